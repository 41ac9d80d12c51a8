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
			b.image[n] = b.rule(n)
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

func (b batcher) rule(n *Node) *Node {
	args := b.all(n.Args)
	m := Node{Op: n.Op, Args: args, Shape: b.shape(n.Shape), Ints: n.Ints}
	shifted := func() []int {
		axes := slices.Clone(n.Ints)
		for i := range axes {
			axes[i]++
		}
		return axes
	}
	switch n.Op {
	case Transpose:
		m.Ints = slices.Concat([]int{0}, shifted())
	case ReduceSum, ReduceMax, ReduceMin:
		m.Ints = shifted()
	case Slice, Pad, Roll, Concat, Sine, Tridiagonal:
		m.Axis = n.Axis + 1
	case Gather, ScatterAdd:
		if b.varies(n.Args[1]) {
			return b.ownIndices(n, args[0], args[1])
		}
		m.Args[1], m.Axis = n.Args[1], n.Axis+1
	case MatMul:
		if merged := b.oneProduct(n, args); merged != nil {
			return merged
		}
	case Custom:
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
	return finish(m)
}

// oneProduct turns a batch of products with a shared factor into larger products.
func (b batcher) oneProduct(n *Node, args []*Node) *Node {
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
	return nil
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
