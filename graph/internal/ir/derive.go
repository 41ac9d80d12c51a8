package ir

import (
	"fmt"
	"math"
	"slices"
)

// Differentiable reports whether a change in operand i can change n smoothly.
func (n *Node) Differentiable(i int) bool { return n.Op.role(i).differentiable() }

// Derive returns the cotangents of the wanted operands of n, given its own cotangent g.
// They are made of the same primitives, so they can be differentiated in turn.
func (n *Node) Derive(g *Node, wanted []bool) ([]*Node, error) {
	if !slices.Contains(wanted, true) {
		return make([]*Node, len(n.Args)), nil
	}
	if ops[n.Op].derive == nil {
		return nil, fmt.Errorf("%v has no derivative", n.Op)
	}
	return ops[n.Op].derive(n, g, wanted)
}

// partials makes a derivative of one rule for each operand, nil for one that is not differentiable.
func partials(rules ...func(y, g *Node) *Node) derivative {
	return func(y, g *Node, wanted []bool) ([]*Node, error) {
		out := make([]*Node, len(y.Args))
		for i := range out {
			if !wanted[i] {
				continue
			}
			if i >= len(rules) || rules[i] == nil {
				return nil, fmt.Errorf("%v has no derivative for operand %d", y.Op, i)
			}
			out[i] = rules[i](y, g)
		}
		return out, nil
	}
}

func mul(a, b *Node) *Node          { return Map(Mul, a, b) }
func div(a, b *Node) *Node          { return Map(Div, a, b) }
func neg(a *Node) *Node             { return Map(Neg, a) }
func zeros(like *Node) *Node        { return Splat(0, like.Shape) }
func ones(like *Node) *Node         { return Splat(1, like.Shape) }
func bell(x *Node) *Node            { return Map(Exp, neg(mul(x, x))) }
func onePlusSquare(x *Node) *Node   { return Map(Add, ones(x), mul(x, x)) }
func oneMinusSquare(x *Node) *Node  { return Map(Sub, ones(x), mul(x, x)) }
func sumOfSquares(a, b *Node) *Node { return Map(Add, mul(a, a), mul(b, b)) }

func unchanged(g, _, _, _ *Node) *Node { return g }

// toWinner gives g to an operand of Min or Max where it wins. Equal operands share it, as in JAX and PyTorch.
func toWinner(g, wins, a, b *Node) *Node {
	return Map(Select, wins, g, Map(Select, Map(Equal, a, b), Scale(g, 0.5), zeros(g)))
}

func deriveReshape(y, g *Node) *Node    { return NewReshape(g, y.Args[0].Shape) }
func derivePad(y, g *Node) *Node        { return NewSlice(g, y.Axis, y.Ints[0], 1, y.Args[0].Shape[y.Axis]) }
func deriveRoll(y, g *Node) *Node       { return NewRoll(g, y.Axis, -y.Ints[0]) }
func deriveSum(y, g *Node) *Node        { return NewBroadcast(g, y.Args[0].Shape) }
func deriveGather(y, g *Node) *Node     { return NewScatterAdd(g, y.Args[1], y.Axis, y.IndexedLength()) }
func deriveScatterAdd(y, g *Node) *Node { return NewGather(g, y.Args[1], y.Axis) }
func deriveSine(y, g *Node) *Node       { return NewSine(g, y.Axis) }

func deriveLeftFactor(y, g *Node) *Node  { return NewMatMul(g, transposed(y.Args[1])) }
func deriveRightFactor(y, g *Node) *Node { return NewMatMul(transposed(y.Args[0]), g) }
func transposed(m *Node) *Node           { return Swap(m, len(m.Shape)-2, len(m.Shape)-1) }

func deriveBroadcast(y, g *Node) *Node {
	from := y.Args[0].Shape
	return NewReduce(ReduceSum, g, slices.DeleteFunc(Axes(len(from)), func(d int) bool { return from[d] != 1 }))
}

func deriveTranspose(y, g *Node) *Node {
	inverse := make([]int, len(y.Ints))
	for d, p := range y.Ints {
		inverse[p] = d
	}
	return NewTranspose(g, inverse)
}

func deriveSlice(y, g *Node) *Node {
	start, step, count := y.Ints[0], y.Ints[1], y.Ints[2]
	if step < 0 {
		g, start, step = NewSlice(g, y.Axis, count-1, -1, count), start+(count-1)*step, -step
	}
	g = Dilate(g, y.Axis, step)
	return NewPad(g, y.Axis, start, y.Args[0].Shape[y.Axis]-start-g.Shape[y.Axis])
}

func deriveConcat(y, g *Node, _ []bool) (parts []*Node, _ error) {
	for _, p := range y.Pieces() {
		parts = append(parts, NewSlice(g, y.Axis, p.Start, 1, p.End-p.Start))
	}
	return parts, nil
}

// deriveExtremum shares g among the elements that equal the result.
func deriveExtremum(y, g *Node) *Node {
	x := y.Args[0]
	hit := Map(Equal, x, NewBroadcast(y, x.Shape))
	return mul(hit, NewBroadcast(div(g, NewReduce(ReduceSum, hit, y.Ints)), x.Shape))
}

func deriveCustom(y, g *Node, wanted []bool) (parts []*Node, err error) {
	parts = make([]*Node, len(y.Args))
	for i := 0; i < len(parts) && err == nil; i++ {
		if wanted[i] {
			parts[i], err = y.Impl.Derive(y, i, g)
		}
	}
	return parts, err
}

// deriveComplexFFT applies the opposite transform, which is the adjoint since neither is scaled.
func deriveComplexFFT(opposite Op) derivative {
	return func(y, g *Node, _ []bool) ([]*Node, error) {
		re, im := Planes(g, len(y.Ints))
		re, im = Planes(NewFourier(opposite, y.Ints, re, im), len(y.Ints))
		return []*Node{re, im}, nil
	}
}

func deriveRealFFT(y, g *Node) *Node {
	re, im := Planes(g, len(y.Ints))
	return NewFourier(InverseRealFFT, y.Ints, weighModes(re, y.Ints, -1), weighModes(im, y.Ints, -1))
}

func deriveInverseRealFFT(y, g *Node, _ []bool) ([]*Node, error) {
	re, im := Planes(NewFourier(RealFFT, y.Ints, g), len(y.Ints))
	return []*Node{weighModes(re, y.Ints, 1), weighModes(im, y.Ints, 1)}, nil
}

// weighModes multiplies each mode of a half spectrum by a power of its multiplicity.
func weighModes(x *Node, lengths []int, power float64) *Node {
	length := lengths[len(lengths)-1]
	weights := make([]float64, length/2+1)
	for k := range weights {
		weights[k] = math.Pow(multiplicity(k, length), power)
	}
	return mul(x, NewBroadcast(NewConst(weights, []int{len(weights)}), x.Shape))
}

func deriveTridiagonal(n, g *Node, _ []bool) ([]*Node, error) {
	axis, rest := n.Axis, n.Shape[n.Axis]-1
	down := func(x *Node) *Node { return NewPad(NewSlice(x, axis, 0, 1, rest), axis, 1, 0) }
	up := func(x *Node) *Node { return NewPad(NewSlice(x, axis, 1, 1, rest), axis, 0, 1) }
	adjoint := NewTridiagonal(axis, down(n.Args[2]), n.Args[1], up(n.Args[0]), g)
	return []*Node{neg(mul(adjoint, down(n))), neg(mul(adjoint, n)), neg(mul(adjoint, up(n))), adjoint}, nil
}
