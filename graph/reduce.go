package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Sum adds along axes and drops them. Like every reduction, it takes all axes when given none.
func (v Value) Sum(axes ...int) Value { return v.reduce(ir.ReduceSum, axes) }

// Mean averages along axes.
func (v Value) Mean(axes ...int) Value {
	sum := v.Sum(axes...)
	return sum.MulConst(float64(sum.Size()) / float64(v.Size()))
}

// ReduceMax returns the largest element along axes.
func (v Value) ReduceMax(axes ...int) Value { return v.reduce(ir.ReduceMax, axes) }

// ReduceMin returns the smallest element along axes.
func (v Value) ReduceMin(axes ...int) Value { return v.reduce(ir.ReduceMin, axes) }

// Prod multiplies along axes.
func (v Value) Prod(axes ...int) Value {
	return v.collapse("Prod", axes, func(axes []int) *ir.Node {
		// A tree of products has the right derivative at zeros too.
		for _, d := range axes {
			if v.n.Shape[d] == 0 {
				v = Full(1, ir.Resized(v.shape(), d, 1)...)
			}
			for n := v.n.Shape[d]; n > 1; n = v.n.Shape[d] {
				half := n / 2
				v = Concat(d, v.Slice(d, 0, half).Mul(v.Slice(d, half, 2*half)), v.Slice(d, 2*half, n))
			}
		}
		return v.n
	})
}

func (v Value) reduce(op ir.Op, axes []int) Value {
	return v.collapse(op.String(), axes, func(axes []int) *ir.Node { return ir.NewReduce(op, v.n, axes) })
}

// collapse drops the axes that f has reduced to length 1.
func (v Value) collapse(op string, list []int, f func(axes []int) *ir.Node) Value {
	if bad, ok := check(op, v); !ok {
		return bad
	}
	axes, ok := v.axes(list)
	if !ok {
		return Errorf("%s: %v are not distinct axes of shape %v", op, list, v.shape())
	}
	slices.Sort(axes)
	kept := slices.DeleteFunc(ir.Axes(v.Rank()), func(d int) bool { return slices.Contains(axes, d) })
	return Value{n: ir.NewReshape(f(axes), ir.Permuted(v.shape(), kept))}
}
