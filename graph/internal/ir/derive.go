package ir

import (
	"math"
	"slices"
)

// Differentiable reports whether a change in operand i can change n smoothly.
func (n *Node) Differentiable(i int) bool {
	switch n.Op {
	case StopGradient, Sign, Floor, Ceil, Round:
		return false
	case Select:
		return i > 0
	case Gather, ScatterAdd:
		return i == 0
	}
	return !n.Op.Compares()
}

// Derive returns the cotangents of the wanted operands of n, given its own cotangent g.
// They are made of the same primitives, so they can be differentiated in turn.
func (n *Node) Derive(g *Node, wanted []bool) ([]*Node, error) {
	switch n.Op {
	case FFT, InverseFFT, RealFFT, InverseRealFFT:
		return n.deriveFourier(g), nil
	case Tridiagonal:
		return n.deriveTridiagonal(g), nil
	case Concat:
		var parts []*Node
		for _, p := range n.Pieces() {
			parts = append(parts, NewSlice(g, n.Axis, p.Start, 1, p.End-p.Start))
		}
		return parts, nil
	}
	out := make([]*Node, len(n.Args))
	for i := range out {
		var err error
		switch {
		case !wanted[i]:
		case n.Op == Custom:
			out[i], err = n.Impl.Derive(n, i, g)
		case n.Op.Elementwise() && len(n.Args) == 1:
			out[i] = n.deriveUnary(g)
		case n.Op.Elementwise():
			out[i] = n.deriveBinary(i, g)
		default:
			out[i] = n.deriveArray(i, g)
		}
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

func mul(a, b *Node) *Node { return Map(Mul, a, b) }
func div(a, b *Node) *Node { return Map(Div, a, b) }
func neg(a *Node) *Node    { return Map(Neg, a) }

func (n *Node) deriveUnary(g *Node) *Node {
	x, one := n.Args[0], Splat(1, n.Shape)
	switch n.Op {
	case Neg:
		return neg(g)
	case Abs:
		return mul(g, Map(Sign, x))
	case Sqrt:
		return div(Scale(g, 0.5), n)
	case Cbrt:
		return div(g, Scale(mul(n, n), 3))
	case Exp:
		return mul(g, n)
	case Expm1:
		return mul(g, Map(Exp, x))
	case Log:
		return div(g, x)
	case Log1p:
		return div(g, Map(Add, x, one))
	case Tanh:
		return mul(g, Map(Sub, one, mul(n, n)))
	case Erf:
		return mul(g, Scale(Map(Exp, neg(mul(x, x))), 2/math.SqrtPi))
	case Erfc:
		return mul(g, Scale(Map(Exp, neg(mul(x, x))), -2/math.SqrtPi))
	case Sin:
		return mul(g, Map(Cos, x))
	case Cos:
		return neg(mul(g, Map(Sin, x)))
	case Tan:
		return mul(g, Map(Add, one, mul(n, n)))
	case Asin:
		return div(g, Map(Sqrt, Map(Sub, one, mul(x, x))))
	case Acos:
		return neg(div(g, Map(Sqrt, Map(Sub, one, mul(x, x)))))
	case Atan:
		return div(g, Map(Add, one, mul(x, x)))
	case Sinh:
		return mul(g, Map(Cosh, x))
	}
	return mul(g, Map(Sinh, x)) // Cosh
}

func (n *Node) deriveBinary(i int, g *Node) *Node {
	a, b, zero := n.Args[0], n.Args[1], Splat(0, n.Shape)
	first := i == 0
	switch {
	case n.Op == Add, first && (n.Op == Sub || n.Op == Rem):
		return g
	case n.Op == Sub:
		return neg(g)
	case n.Op == Mul:
		return mul(g, n.Args[1-i])
	case n.Op == Div && first:
		return div(g, b)
	case n.Op == Div:
		return neg(mul(div(g, b), n))
	case n.Op == Rem:
		return mul(g, Map(Round, div(Map(Sub, n, a), b)))
	case n.Op == Min || n.Op == Max:
		// Equal operands share the cotangent, as in JAX and PyTorch.
		wins := Map(Less, n.Args[1-i], n.Args[i])
		if n.Op == Min {
			wins = Map(Less, n.Args[i], n.Args[1-i])
		}
		return Map(Select, wins, g, Map(Select, Map(Equal, a, b), Scale(g, 0.5), zero))
	case n.Op == Pow && first:
		slope := mul(b, Map(Pow, a, Map(Sub, b, Splat(1, n.Shape))))
		return mul(g, Map(Select, b, slope, zero))
	case n.Op == Pow:
		return mul(g, mul(n, Map(Log, Map(Select, a, a, Splat(1, n.Shape)))))
	case n.Op == Atan2:
		scaled := div(g, Map(Add, mul(a, a), mul(b, b)))
		if first {
			return mul(scaled, b)
		}
		return neg(mul(scaled, a))
	case i == 1: // Select
		return Map(Select, a, g, zero)
	}
	return Map(Select, a, zero, g)
}

func (n *Node) deriveArray(i int, g *Node) *Node {
	x := n.Args[0]
	switch n.Op {
	case Reshape:
		return NewReshape(g, x.Shape)
	case Broadcast:
		return NewReduce(ReduceSum, g, slices.DeleteFunc(Axes(len(x.Shape)), func(d int) bool { return x.Shape[d] != 1 }))
	case Transpose:
		inverse := make([]int, len(n.Ints))
		for d, p := range n.Ints {
			inverse[p] = d
		}
		return NewTranspose(g, inverse)
	case Slice:
		start, step, count := n.Ints[0], n.Ints[1], n.Shape[n.Axis]
		if step < 0 {
			g, start, step = NewSlice(g, n.Axis, count-1, -1, count), start+(count-1)*step, -step
		}
		g = Dilate(g, n.Axis, step)
		return NewPad(g, n.Axis, start, x.Shape[n.Axis]-start-g.Shape[n.Axis])
	case Pad:
		return NewSlice(g, n.Axis, n.Ints[0], 1, x.Shape[n.Axis])
	case Roll:
		return NewRoll(g, n.Axis, -n.Ints[0])
	case ReduceSum:
		return NewBroadcast(g, x.Shape)
	case ReduceMax, ReduceMin:
		hit := Map(Equal, x, NewBroadcast(n, x.Shape))
		return mul(hit, NewBroadcast(div(g, NewReduce(ReduceSum, hit, n.Ints)), x.Shape))
	case Gather:
		return NewScatterAdd(g, n.Args[1], n.Axis, x.Shape[n.Axis])
	case ScatterAdd:
		return NewGather(g, n.Args[1], n.Axis)
	case Sine:
		return NewSine(g, n.Axis)
	}
	last := len(n.Shape) - 1 // MatMul
	if i == 0 {
		return NewMatMul(g, Swap(n.Args[1], last-1, last))
	}
	return NewMatMul(Swap(x, last-1, last), g)
}

func (n *Node) deriveFourier(g *Node) []*Node {
	axes, length := len(n.Ints), n.Ints[len(n.Ints)-1]
	weigh := func(x *Node, power float64) *Node {
		weights := make([]float64, length/2+1)
		for k := range weights {
			weights[k] = math.Pow(multiplicity(k, length), power)
		}
		return mul(x, NewBroadcast(NewConst(weights, []int{len(weights)}), x.Shape))
	}
	if n.Op == InverseRealFFT {
		re, im := Planes(NewFourier(RealFFT, n.Ints, g), axes)
		return []*Node{weigh(re, 1), weigh(im, 1)}
	}
	re, im := Planes(g, axes)
	if n.Op == RealFFT {
		return []*Node{NewFourier(InverseRealFFT, n.Ints, weigh(re, -1), weigh(im, -1))}
	}
	re, im = Planes(NewFourier(FFT+InverseFFT-n.Op, n.Ints, re, im), axes)
	return []*Node{re, im}
}

func (n *Node) deriveTridiagonal(g *Node) []*Node {
	axis, rest := n.Axis, n.Shape[n.Axis]-1
	down := func(x *Node) *Node { return NewPad(NewSlice(x, axis, 0, 1, rest), axis, 1, 0) }
	up := func(x *Node) *Node { return NewPad(NewSlice(x, axis, 1, 1, rest), axis, 0, 1) }
	adjoint := NewTridiagonal(axis, down(n.Args[2]), n.Args[1], up(n.Args[0]), g)
	return []*Node{neg(mul(adjoint, down(n))), neg(mul(adjoint, n)), neg(mul(adjoint, up(n))), adjoint}
}

// Accumulate adds cotangents. Those of disjoint slices are concatenated, not padded and added,
// so that a later slice of the sum finds its part again.
func Accumulate(terms []*Node) *Node {
	if joined := joinPads(terms); joined != nil {
		return joined
	}
	sum := terms[0]
	for _, t := range terms[1:] {
		sum = Map(Add, sum, t)
	}
	return sum
}

func joinPads(terms []*Node) *Node {
	axis, shape := terms[0].Axis, terms[0].Shape
	if len(terms) < 2 || slices.ContainsFunc(terms, func(t *Node) bool { return t.Op != Pad || t.Axis != axis }) {
		return nil
	}
	terms = slices.SortedStableFunc(slices.Values(terms), func(a, b *Node) int { return a.Ints[0] - b.Ints[0] })
	zeros := func(n int) *Node { return Splat(0, Resized(shape, axis, n)) }
	var parts []*Node
	lastStart, end := -1, 0
	for _, t := range terms {
		x, start := t.Args[0], t.Ints[0]
		switch {
		case start == lastStart && start+x.Shape[axis] == end:
			parts[len(parts)-1] = Map(Add, parts[len(parts)-1], x)
		case start >= end:
			parts = append(parts, zeros(start-end), x)
		default:
			return nil
		}
		lastStart, end = start, start+x.Shape[axis]
	}
	return NewConcat(axis, append(parts, zeros(shape[axis]-end))...)
}
