package graph

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// MatMul multiplies matrices in the last two axes and broadcasts the others. As in NumPy, a vector
// is a row on the left and a column on the right. Transposed and sliced operands are not copied.
func (v Value) MatMul(w Value) Value {
	if bad, ok := check("MatMul", v, w); !ok {
		return bad
	}
	a, b := v.shape(), w.shape()
	if len(a) == 0 || len(b) == 0 || a[len(a)-1] != b[max(len(b)-2, 0)] {
		return Errorf("MatMul: shapes %v and %v do not multiply; the columns of the first must match the rows of the second", a, b)
	}
	lead, depth := a[:len(a)-1], a[len(a)-1]
	switch {
	case len(b) == 1:
		return v.MatMul(w.Reshape(depth, 1)).Index(-1, 0)
	case len(b) == 2:
		product := ir.NewMatMul(ir.NewReshape(v.n, []int{ir.Size(lead), depth}), w.n)
		return Value{n: ir.NewReshape(product, slices.Concat(lead, b[1:]))}
	case len(a) == 1:
		return v.Reshape(1, depth).MatMul(w).Index(-2, 0)
	}
	batch, ok := commonShape(a[:len(a)-2], b[:len(b)-2])
	if !ok {
		return Errorf("MatMul: the leading axes of shapes %v and %v do not broadcast", a, b)
	}
	left, right := slices.Concat(batch, a[len(a)-2:]), slices.Concat(batch, b[len(b)-2:])
	return Value{n: ir.NewMatMul(ir.NewBroadcast(v.n, left), ir.NewBroadcast(w.n, right))}
}

// SolveTridiagonal returns x such that lower[i]*x[i-1] + diagonal[i]*x[i] + upper[i]*x[i+1] = rhs[i] along
// an axis. The operands broadcast, and the first of lower and the last of upper are unused. It does not
// pivot, so the matrix should be diagonally dominant or definite. Constant matrices are factored once.
func SolveTridiagonal(axis int, lower, diagonal, upper, rhs Value) Value {
	const op = "SolveTridiagonal"
	return broadcast(op, []Value{lower, diagonal, upper, rhs}, func(args ...*ir.Node) Value {
		return Value{n: args[3]}.along(op, axis, func(axis, _ int) Value {
			return Value{n: ir.NewTridiagonal(axis, args[0], args[1], args[2], args[3])}
		})
	})
}

// Boundary says what a stencil does at the edges.
type Boundary int

// The boundaries of a stencil.
const (
	Periodic Boundary = iota // the axes wrap around
	Interior                 // the result is smaller: it has only the points where the stencil fits
	ZeroWall                 // values beyond the edges are zero
)

// Stencil returns the weighted sum of each point's neighbours in the last two axes. Weights has odd numbers
// of rows and columns, with the point itself in the middle. A single row also applies to a vector.
func (v Value) Stencil(weights [][]float64, edge Boundary) Value {
	if bad, ok := check("Stencil", v); !ok {
		return bad
	}
	if len(weights)%2 == 0 || slices.ContainsFunc(weights, func(row []float64) bool { return len(row)%2 == 0 || len(row) != len(weights[0]) }) {
		return Errorf("Stencil: the weights must be a rectangle with odd numbers of rows and columns")
	}
	if edge < Periodic || edge > ZeroWall {
		return Errorf("Stencil: boundary %d is not Periodic, Interior or ZeroWall", edge)
	}
	at := func(i, j int) Value {
		return v.neighbour(-2, i, len(weights), edge).neighbour(-1, j, len(weights[0]), edge)
	}
	// Neighbours with equal weights share one multiplication.
	var order []float64
	sums := map[float64]Value{}
	for i, row := range weights {
		for j, w := range row {
			if sum, seen := sums[w]; seen {
				sums[w] = sum.Add(at(i, j))
			} else if w != 0 {
				order, sums[w] = append(order, w), at(i, j)
			}
		}
	}
	centre := at(len(weights)/2, len(weights[0])/2)
	if centre.err != nil {
		return centre
	}
	total := Full(0, centre.shape()...)
	for _, w := range order {
		total = total.Add(sums[w].MulConst(w))
	}
	return total
}

// neighbour returns, for each point, element i of the window of the given width around it.
func (v Value) neighbour(axis, i, width int, edge Boundary) Value {
	if width == 1 {
		return v
	}
	return v.along("Stencil", axis, func(axis, length int) Value {
		switch {
		case edge == Periodic:
			return v.RollAxis(axis, width/2-i)
		case edge == ZeroWall:
			return v.Pad(axis, width/2, width/2).Slice(axis, i, i+length)
		case length < width:
			return Errorf("Stencil: a width of %d does not fit in axis %d of shape %v", width, axis, v.shape())
		}
		return v.Slice(axis, i, i+length-width+1)
	})
}
