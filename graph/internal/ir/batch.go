package ir

import "slices"

// Batch rebuilds roots with a leading axis of the given size. Members maps some nodes to their
// batched forms; whatever does not depend on those is shared.
func Batch(roots []*Node, members map[*Node]*Node, size int) []*Node {
	b := batcher{size: size, image: map[*Node]*Node{}}
	for _, n := range Sort(roots, func(n *Node) bool { return members[n] != nil }) {
		if members[n] != nil {
			b.image[n] = members[n]
		} else if slices.ContainsFunc(n.Args, b.varies) {
			b.image[n] = ops[n.Op].batch(b, n, b.all(n.Args))
		}
	}
	return b.all(roots)
}

type batcher struct {
	size  int
	image map[*Node]*Node
}

func (b batcher) varies(n *Node) bool     { return b.image[n] != nil }
func (b batcher) shape(shape []int) []int { return slices.Concat([]int{b.size}, shape) }

func (b batcher) all(nodes []*Node) []*Node {
	out := Images(b.image, nodes)
	for i, n := range nodes {
		if out[i] == nil {
			out[i] = NewBroadcast(n, b.shape(n.Shape))
		}
	}
	return out
}

// batchLeading serves an op that treats all leading axes alike.
func batchLeading(_ batcher, n *Node, args []*Node) *Node {
	return build(&Node{Op: n.Op, Args: args, Ints: n.Ints})
}

// batchAxis serves an op that works along its Axis.
func batchAxis(_ batcher, n *Node, args []*Node) *Node {
	return build(&Node{Op: n.Op, Args: args, Axis: n.Axis + 1, Ints: n.Ints})
}

// batchAxes serves an op whose Ints are axes.
func batchAxes(_ batcher, n *Node, args []*Node) *Node {
	return build(&Node{Op: n.Op, Args: args, Ints: nextAxes(n.Ints)})
}

// batchShape serves an op whose Ints are its shape.
func batchShape(b batcher, n *Node, args []*Node) *Node {
	return build(&Node{Op: n.Op, Args: args, Ints: b.shape(n.Shape)})
}

func batchTranspose(_ batcher, n *Node, args []*Node) *Node {
	return build(&Node{Op: Transpose, Args: args, Ints: slices.Concat([]int{0}, nextAxes(n.Ints))})
}

func nextAxes(axes []int) []int {
	axes = slices.Clone(axes)
	for i := range axes {
		axes[i]++
	}
	return axes
}

// batchOneByOne serves any op, by applying it to each member.
func batchOneByOne(b batcher, n *Node, args []*Node) *Node {
	results := make([]*Node, b.size)
	for i := range results {
		member := make([]*Node, len(args))
		for j, a := range args {
			member[j] = Part(a, 0, i)
		}
		results[i] = Expand(n.With(member...), 0)
	}
	return NewConcat(0, results...)
}

// batchMatMul turns a batch of products with a shared factor into larger products.
func batchMatMul(b batcher, n *Node, args []*Node) *Node {
	left, right := n.Args[0], n.Args[1]
	rank := len(n.Shape)
	rows, cols, depth := n.Shape[rank-2], n.Shape[rank-1], left.Shape[rank-1]
	switch {
	case !b.varies(right) && rank == 2:
		return NewReshape(NewMatMul(NewReshape(args[0], []int{b.size * rows, depth}), right), b.shape(n.Shape))
	case !b.varies(right) && rows == 1:
		return Swap(Expand(NewMatMul(Part(Swap(args[0], 0, rank-1), 0, 0), right), 0), 0, rank-1)
	case !b.varies(left) && rank == 2 && cols == 1:
		return Expand(NewMatMul(Part(args[1], 2, 0), Swap(left, 0, 1)), 2)
	}
	return batchLeading(b, n, args)
}

func batchIndexed(b batcher, n *Node, args []*Node) *Node {
	if b.varies(n.Args[1]) {
		return b.ownIndices(n, args[0], args[1])
	}
	return batchAxis(b, n, []*Node{args[0], n.Args[1]})
}

// ownIndices merges the batch into the indexed axis, when each member has its own indices.
func (b batcher) ownIndices(n, x, index *Node) *Node {
	length, shape := n.IndexedLength(), index.Shape
	starts := make([]float64, b.size)
	for i := range starts {
		starts[i] = float64(i * length)
	}
	valid := mul(Map(LessEq, Splat(0, shape), index), Map(Less, index, Splat(float64(length), shape)))
	moved := Map(Add, Map(Floor, index), NewBroadcast(NewConst(starts, []int{b.size, 1}), shape))
	flat := NewReshape(Map(Select, valid, moved, Splat(-1, shape)), []int{index.Size()})

	outer, from, inner := Around(n.Args[0].Shape, n.Axis)
	to := n.Shape[n.Axis]
	merged := NewReshape(Swap(NewReshape(x, []int{b.size, outer, from, inner}), 0, 1), []int{outer, b.size * from, inner})
	result := NewReshape(indexed(n.Op, merged, flat, 1, b.size*to), []int{outer, b.size, to, inner})
	return NewReshape(Swap(result, 0, 1), b.shape(n.Shape))
}
