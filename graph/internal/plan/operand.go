package plan

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

func withoutReshapes(n *ir.Node) *ir.Node {
	for n.Op == ir.Reshape {
		n = n.Args[0]
	}
	return n
}

// strided finds the deepest node whose memory holds n at fixed strides.
func strided(n *ir.Node) (*ir.Node, ir.View) {
	if !n.Op.Affine() {
		return n, ir.Contiguous(n.Shape)
	}
	base, view := strided(n.Args[0])
	if view, ok := view.Through(n); ok {
		return base, view
	}
	return withoutReshapes(n), ir.Contiguous(n.Shape)
}

// operand says in whose memory the library call n finds operand i. It returns nil for one prepared in advance.
func operand(n *ir.Node, i int) (*ir.Node, ir.View) {
	arg := n.Args[i]
	switch {
	case (n.Op == ir.Gather || n.Op == ir.ScatterAdd) && i == 1 && arg.Fixed,
		n.Op == ir.Tridiagonal && i < 3 && n.Args[0].Fixed && n.Args[1].Fixed && n.Args[2].Fixed:
		return nil, ir.View{}
	}
	base, view := strided(arg)
	if n.Op == ir.MatMul {
		return base, view
	}
	block := arg.Size()
	if n.Op.Fourier() {
		block = ir.Size(arg.Shape[len(arg.Shape)-len(n.Ints):])
	}
	blocks, ok := view.Reshaped(arg.Shape, []int{arg.Size() / block, block})
	if !ok || block > 1 && blocks.Strides[1] != 1 || block < arg.Size() && blocks.Strides[0] < block {
		return withoutReshapes(arg), ir.View{Strides: []int{block, 1}}
	}
	return base, blocks
}

// regroups reports whether n is a Reshape that merges or splits axes, and not just one that adds or drops ones.
func regroups(n *ir.Node) bool {
	long := func(shape []int) []int {
		return slices.DeleteFunc(slices.Clone(shape), func(length int) bool { return length == 1 })
	}
	return n.Op == ir.Reshape && !slices.Equal(long(n.Shape), long(n.Args[0].Shape))
}
