package ir

import "slices"

// Map applies an elementwise op to operands of one shape.
func Map(op Op, args ...*Node) *Node {
	return build(&Node{Op: op, Args: args})
}

// Scale multiplies by a number.
func Scale(x *Node, c float64) *Node { return Map(Mul, x, Splat(c, x.Shape)) }

// NewReshape keeps the elements in order.
func NewReshape(x *Node, shape []int) *Node {
	if slices.Equal(shape, x.Shape) {
		return x
	}
	if x.Op == Const {
		return finish(&Node{Op: Const, Data: x.Data, Shape: shape})
	}
	return build(&Node{Op: Reshape, Args: []*Node{x}, Ints: shape})
}

// NewBroadcast adds leading axes and stretches those of length 1.
func NewBroadcast(x *Node, shape []int) *Node {
	x = NewReshape(x, slices.Concat(slices.Repeat([]int{1}, len(shape)-len(x.Shape)), x.Shape))
	if slices.Equal(shape, x.Shape) {
		return x
	}
	return build(&Node{Op: Broadcast, Args: []*Node{x}, Ints: shape})
}

// NewTranspose takes axis d of the result from axis perm[d] of x.
func NewTranspose(x *Node, perm []int) *Node {
	if slices.IsSorted(slices.DeleteFunc(slices.Clone(perm), func(d int) bool { return x.Shape[d] == 1 })) {
		return NewReshape(x, Permuted(x.Shape, perm))
	}
	return build(&Node{Op: Transpose, Args: []*Node{x}, Ints: perm})
}

// Permuted returns s[perm[0]], s[perm[1]] and so on.
func Permuted[T any](s []T, perm []int) []T {
	out := make([]T, len(perm))
	for d, p := range perm {
		out[d] = s[p]
	}
	return out
}

// Axes returns 0 to rank-1.
func Axes(rank int) []int {
	axes := make([]int, rank)
	for d := range axes {
		axes[d] = d
	}
	return axes
}

// Swap exchanges two axes.
func Swap(x *Node, a, b int) *Node {
	perm := Axes(len(x.Shape))
	perm[a], perm[b] = b, a
	return NewTranspose(x, perm)
}

// NewSlice takes count elements along an axis. The step may be negative.
func NewSlice(x *Node, axis, start, step, count int) *Node {
	if count == 1 {
		step = 1
	}
	if step == 1 && count == x.Shape[axis] {
		return x
	}
	return build(&Node{Op: Slice, Args: []*Node{x}, Axis: axis, Ints: []int{start, step, count}})
}

// Part takes index i of an axis, and drops the axis.
func Part(x *Node, axis, i int) *Node {
	return NewReshape(NewSlice(x, axis, i, 1, 1), slices.Delete(slices.Clone(x.Shape), axis, axis+1))
}

// Expand inserts an axis of length 1.
func Expand(x *Node, axis int) *Node {
	return NewReshape(x, slices.Insert(slices.Clone(x.Shape), axis, 1))
}

// NewPad adds zeros along an axis.
func NewPad(x *Node, axis, before, after int) *Node {
	if before+after == 0 {
		return x
	}
	n := &Node{Op: Pad, Args: []*Node{x}, Axis: axis, Ints: []int{before, after}}
	if x.Size() == 0 || x.is(0) {
		return Splat(0, paddedShape(n))
	}
	return build(n)
}

// Dilate puts step-1 zeros between neighbours along an axis.
func Dilate(x *Node, axis, step int) *Node {
	n := x.Shape[axis]
	if step == 1 || n <= 1 {
		return x
	}
	spaced := NewReshape(NewPad(Expand(x, axis+1), axis+1, 0, step-1), Resized(x.Shape, axis, n*step))
	return NewSlice(spaced, axis, 0, 1, (n-1)*step+1)
}

// NewRoll moves element i to i+shift, periodically.
func NewRoll(x *Node, axis, shift int) *Node {
	n := max(x.Shape[axis], 1)
	if shift = (shift%n + n) % n; shift == 0 {
		return x
	}
	return build(&Node{Op: Roll, Args: []*Node{x}, Axis: axis, Ints: []int{shift}})
}

// NewConcat joins along an axis.
func NewConcat(axis int, xs ...*Node) *Node {
	args := slices.DeleteFunc(slices.Clone(xs), func(x *Node) bool { return x.Shape[axis] == 0 })
	switch len(args) {
	case 0:
		return Splat(0, xs[0].Shape)
	case 1:
		return args[0]
	}
	return build(&Node{Op: Concat, Args: args, Axis: axis})
}

// NewReduce combines along sorted axes, which stay with length 1.
func NewReduce(op Op, x *Node, axes []int) *Node {
	axes = slices.DeleteFunc(slices.Clone(axes), func(d int) bool { return x.Shape[d] == 1 })
	if len(axes) == 0 {
		return x
	}
	n := &Node{Op: op, Args: []*Node{x}, Ints: axes}
	if x.Size() == 0 {
		return Splat(op.Combiner().Neutral(), reducedShape(n))
	}
	return build(n)
}

// NewGather reads x at a vector of indices along an axis. An index out of range reads zero.
func NewGather(x, index *Node, axis int) *Node { return indexed(Gather, x, index, axis, index.Size()) }

// NewScatterAdd is the transpose of NewGather from an axis of the given length.
func NewScatterAdd(x, index *Node, axis, length int) *Node {
	return indexed(ScatterAdd, x, index, axis, length)
}

func indexed(op Op, x, index *Node, axis, length int) *Node {
	n := &Node{Op: op, Args: []*Node{x, index}, Axis: axis, Ints: []int{length}}
	if x.Size() == 0 {
		return Splat(0, indexedShape(n))
	}
	return build(n)
}

// NewMatMul multiplies [..., m, k] by [..., k, n].
func NewMatMul(a, b *Node) *Node {
	n := &Node{Op: MatMul, Args: []*Node{a, b}}
	switch a.Shape[len(a.Shape)-1] {
	case 0:
		return Splat(0, productShape(n))
	case 1:
		return Map(Mul, NewBroadcast(a, productShape(n)), NewBroadcast(b, productShape(n)))
	}
	return build(n)
}

// NewFourier transforms the last axes. Lengths are those of the real or full array.
func NewFourier(op Op, lengths []int, args ...*Node) *Node {
	return build(&Node{Op: op, Args: args, Ints: lengths})
}

// Planes returns the real and imaginary parts of a complex result with some transformed axes.
func Planes(x *Node, axes int) (re, im *Node) {
	axis := len(x.Shape) - axes - 1
	return Part(x, axis, 0), Part(x, axis, 1)
}

// NewSine is the unscaled type-I sine transform, which is symmetric.
func NewSine(x *Node, axis int) *Node {
	return build(&Node{Op: Sine, Args: []*Node{x}, Axis: axis})
}

// NewTridiagonal solves along an axis. All operands have one shape.
func NewTridiagonal(axis int, lower, diagonal, upper, rhs *Node) *Node {
	return build(&Node{Op: Tridiagonal, Args: []*Node{lower, diagonal, upper, rhs}, Axis: axis})
}

// NewCustom applies an opaque operation, whose dynamic type must be comparable.
func NewCustom(impl Opaque, shape []int, args ...*Node) *Node {
	return build(&Node{Op: Custom, Args: args, Ints: shape, Impl: impl})
}

// Copy returns a node with the value of x that is neither x nor folded, so it can have memory of its own.
func Copy(x *Node) *Node {
	return &Node{Op: StopGradient, Args: []*Node{x}, Shape: x.Shape, ID: lastID.Add(1)}
}
