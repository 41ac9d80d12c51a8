package ir

import (
	"math"
	"slices"
)

// rewrite returns a cheaper form of n, whose operands are simple, or nil. Only a sum may round otherwise.
func rewrite(n *Node) *Node {
	switch {
	case n.Op == StopGradient:
		return n.Args[0]
	case n.Op.Elementwise():
		if m := arithmetic(n); m != nil {
			return m
		}
		return beforeBroadcast(n)
	case n.Op == Concat:
		return mergeSlices(n)
	case n.Op.Moves():
		return rearrange(n)
	case n.Op.Reduces():
		return outerAxesFirst(n)
	case n.Op == Gather && n.Args[1].Op == Const:
		return gatherAsSlice(n)
	case n.Op == ScatterAdd && n.Args[1].Op == Const:
		if start, ok := run(n); ok {
			return NewPad(n.Args[0], n.Axis, start, n.IndexedLength()-start-n.Args[1].Size())
		}
	}
	return nil
}

// arithmetic drops neutral operands, and moves signs outwards until a sum or a constant absorbs them.
func arithmetic(n *Node) *Node {
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case Neg:
		if a.Op == Neg {
			return a.Args[0]
		}
	case Add:
		switch {
		case b.is(0):
			return a
		case a.is(0):
			return b
		case b.Op == Neg:
			return Map(Sub, a, b.Args[0])
		case a.Op == Neg:
			return Map(Sub, b, a.Args[0])
		}
	case Sub:
		switch {
		case b.is(0):
			return a
		case b.Op == Neg:
			return Map(Add, a, b.Args[0])
		}
	case Mul:
		if a.Fixed && !b.Fixed {
			return mul(b, a)
		}
		return product(a, b)
	case Div:
		c, ok := b.Splat()
		if fraction, _ := math.Frexp(c); ok && math.Abs(fraction) == 0.5 && !math.IsInf(1/c, 0) {
			return Scale(a, 1/c)
		}
	case Pow:
		switch {
		case b.is(1):
			return a
		case b.is(2):
			return mul(a, a)
		}
	case Select:
		if c, ok := a.Splat(); ok && c != 0 || n.Args[1] == b {
			return n.Args[1]
		} else if ok {
			return b
		}
	}
	return nil
}

func product(a, b *Node) *Node {
	switch {
	case b.is(1):
		return a
	case b.is(-1):
		return neg(a)
	case a.Fixed:
		return nil
	case a.Op == Neg && b.Fixed:
		return mul(a.Args[0], neg(b))
	case a.Op == Neg:
		return neg(mul(a.Args[0], b))
	case b.Op == Neg && !b.Fixed:
		return neg(mul(a, b.Args[0]))
	}
	return nil
}

// regroup joins the constant factors of a product, which changes its rounding, or returns nil.
func regroup(n *Node) *Node {
	if n.Op != Mul || n.Fixed {
		return nil
	}
	a, b := n.Args[0], n.Args[1]
	if a.Op == Mul && a.Args[1].Fixed && b.Fixed && (moderate(a.Args[1]) || moderate(b)) {
		return mul(a.Args[0], mul(a.Args[1], b))
	}
	return nil
}

// moderate reports whether n is a number that is safe to fold into another factor, in float32 too.
func moderate(n *Node) bool {
	c, ok := n.Splat()
	return ok && math.Abs(c) > 1e-9 && math.Abs(c) < 1e9
}

// beforeBroadcast computes on the smallest shape when every operand is repeated.
func beforeBroadcast(n *Node) *Node {
	shape := slices.Repeat([]int{1}, len(n.Shape))
	for _, a := range n.Args {
		if _, ok := a.Splat(); ok {
			continue
		}
		if a.Op != Broadcast {
			return nil
		}
		for d, length := range a.Args[0].Shape {
			shape[d] = max(shape[d], length)
		}
	}
	if slices.Equal(shape, n.Shape) {
		return nil
	}
	args := make([]*Node, len(n.Args))
	for i, a := range n.Args {
		if c, ok := a.Splat(); ok {
			args[i] = Splat(c, shape)
		} else {
			args[i] = NewBroadcast(a.Args[0], shape)
		}
	}
	return NewBroadcast(Map(n.Op, args...), n.Shape)
}

func rearrange(n *Node) *Node {
	x := n.Args[0]
	switch {
	case x.Op == Neg && n.Op != Broadcast:
		return neg(n.With(x.Args[0]))
	case x.Op == Broadcast && n.Op != Broadcast && n.Op != Reshape:
		return throughBroadcast(n, x.Args[0])
	case n.Op == Slice && x.Axis == n.Axis && (x.Op == Concat || x.Op == Pad || x.Op == Roll):
		return slicePiece(n, x)
	case x.Op != n.Op || x.Axis != n.Axis:
		return nil
	}
	inner := x.Args[0]
	switch n.Op {
	case Reshape:
		return NewReshape(inner, n.Shape)
	case Broadcast:
		return NewBroadcast(inner, n.Shape)
	case Transpose:
		return NewTranspose(inner, Permuted(x.Ints, n.Ints))
	case Slice:
		return NewSlice(inner, n.Axis, x.Ints[0]+n.Ints[0]*x.Ints[1], n.Ints[1]*x.Ints[1], n.Shape[n.Axis])
	case Pad:
		before := n.Ints[0] + x.Ints[0]
		return NewPad(inner, n.Axis, before, n.Shape[n.Axis]-before-inner.Shape[n.Axis])
	case Roll:
		return NewRoll(inner, n.Axis, n.Ints[0]+x.Ints[0])
	}
	return nil
}

// throughBroadcast rearranges the small operand of a broadcast in place of the broadcast.
func throughBroadcast(n, small *Node) *Node {
	switch {
	case n.Op == Transpose:
		small = NewTranspose(small, n.Ints)
	case small.Shape[n.Axis] != 1:
		small = build(&Node{Op: n.Op, Args: []*Node{small}, Axis: n.Axis, Ints: n.Ints})
	case n.Op == Pad:
		return nil
	}
	return NewBroadcast(small, n.Shape)
}

// slicePiece looks through x when the slice lies in one of its pieces.
func slicePiece(n, x *Node) *Node {
	start, step, count := n.Ints[0], n.Ints[1], n.Shape[n.Axis]
	last := start + (count-1)*step
	for _, p := range x.Pieces() {
		switch {
		case min(start, last) < p.Start || max(start, last) >= p.End:
		case p.Arg < 0:
			return Splat(0, n.Shape)
		default:
			return NewSlice(x.Args[p.Arg], n.Axis, start+p.Shift, step, count)
		}
	}
	return nil
}

// mergeSlices rejoins neighbouring slices of one array.
func mergeSlices(n *Node) *Node {
	plain := func(x *Node) bool { return x.Op == Slice && x.Axis == n.Axis && x.Ints[1] == 1 }
	args := []*Node{n.Args[0]}
	for _, b := range n.Args[1:] {
		a := args[len(args)-1]
		if plain(a) && plain(b) && a.Args[0] == b.Args[0] && a.Ints[0]+a.Shape[n.Axis] == b.Ints[0] {
			args[len(args)-1] = NewSlice(a.Args[0], n.Axis, a.Ints[0], 1, a.Shape[n.Axis]+b.Shape[n.Axis])
		} else {
			args = append(args, b)
		}
	}
	if len(args) == len(n.Args) {
		return nil
	}
	return NewConcat(n.Axis, args...)
}

// outerAxesFirst splits a reduction of a short last axis and of others apart from it, so that
// the pass over all the data adds whole vectors.
func outerAxesFirst(n *Node) *Node {
	x, last := n.Args[0], len(n.Shape)-1
	run := len(n.Ints)
	for run > 0 && n.Ints[run-1] == last-(len(n.Ints)-run) {
		run--
	}
	if run == 0 || run == len(n.Ints) || Size(x.Shape[n.Ints[run]:]) > 64 {
		return nil
	}
	return NewReduce(n.Op, NewReduce(n.Op, x, n.Ints[:run]), n.Ints[run:])
}

func gatherAsSlice(n *Node) *Node {
	if start, ok := run(n); ok {
		return NewSlice(n.Args[0], n.Axis, start, 1, n.Shape[n.Axis])
	}
	return nil
}

// run reports whether the constant indices of n are consecutive and in range, and from where.
func run(n *Node) (start int, ok bool) {
	index := n.Args[1]
	start = Position(index.Data[0], n.IndexedLength())
	for k, x := range index.Data {
		if Position(x, n.IndexedLength()) != start+k {
			return 0, false
		}
	}
	return start, start >= 0 && len(index.Data) == index.Size()
}
