package lower

import (
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// triangle says which system a triangular solve means.
type triangle struct{ left, lower, unit, transposed, conjugated bool }

func (l *lowerer) triangularSolve(op *mlir.Op, in []tensor) tensor {
	how := op.Attributes["transpose_a"].Text
	require(how == "NO_TRANSPOSE" || how == "TRANSPOSE" || how == "ADJOINT", "it has no transpose_a")
	return l.solveTriangular(in, triangle{
		left: flag(op, "left_side"), lower: flag(op, "lower"), unit: flag(op, "unit_diagonal"),
		transposed: how != "NO_TRANSPOSE", conjugated: how == "ADJOINT",
	})
}

// lapackTriangular lowers the trsm call that JAX emits for a CPU. Its options are BLAS's letters.
func (l *lowerer) lapackTriangular(op *mlir.Op, in []tensor) []tensor {
	is := func(name string, letter rune) bool {
		option, ok := op.Attributes["mhlo.backend_config"].Members[name]
		if !ok {
			option, ok = op.Attributes["backend_config"].Members[name]
		}
		require(ok, "its backend_config lacks %s", name)
		return option.Text == strconv.Itoa(int(letter))
	}
	if len(in) == 3 { // older versions pass a factor for the right-hand side
		in = []tensor{in[0], l.elementwise("multiply", []tensor{in[1], in[2].spread(in[1].shape)})}
	}
	return []tensor{l.solveTriangular(in, triangle{
		left: is("side", 'L'), lower: is("uplo", 'L'), unit: is("diag", 'U'),
		transposed: !is("trans_x", 'N'), conjugated: is("trans_x", 'C'),
	})}
}

func (t tensor) matrixTranspose() tensor {
	return t.transpose(append(otherAxes(t.rank()-2), t.rank()-1, t.rank()-2))
}

func (l *lowerer) solveTriangular(in []tensor, how triangle) tensor {
	requireOperands(in, 2)
	a, b := in[0], in[1]
	require(a.rank() >= 2 && a.rank() == b.rank() && a.Element == b.Element && !a.Discrete(), "it takes two stacks of matrices of one float type")
	if b.empty() {
		return b
	}
	if how.conjugated {
		a = l.elementwise("conj", []tensor{a})
	}
	// x A = b is the transpose of Aᵀ xᵀ = bᵀ.
	if how.transposed == how.left {
		a, how.lower = a.matrixTranspose(), !how.lower
	}
	if !how.left {
		return l.substitute(a, b.matrixTranspose(), how).matrixTranspose()
	}
	return l.substitute(a, b, how)
}

// substitute solves A x = b by halves, so that most of the work is in matrix products.
func (l *lowerer) substitute(a, b tensor, how triangle) tensor {
	rows, columns := a.rank()-2, a.rank()-1
	n := a.shape[rows]
	require(slices.Equal(a.shape, resized(b.shape, columns, n)), "its operands' shapes do not fit")
	l.spend(10)
	if n == 1 {
		if how.unit {
			return b
		}
		return l.elementwise("divide", []tensor{b, a.broadcast(b.shape)})
	}
	first, second := [2]int{0, n / 2}, [2]int{n / 2, n}
	if !how.lower {
		first, second = second, first
	}
	block := func(r, c [2]int) tensor { return a.slice(rows, r[0], r[1]).slice(columns, c[0], c[1]) }
	batch := otherAxes(rows)
	x := l.substitute(block(first, first), b.slice(rows, first[0], first[1]), how)
	known := l.contract(block(second, first), x, batch, batch, []int{columns}, []int{rows})
	y := l.substitute(block(second, second), l.elementwise("subtract", []tensor{b.slice(rows, second[0], second[1]), known}), how)
	if !how.lower {
		x, y = y, x
	}
	return concat(rows, x, y)
}

// lapackTridiagonal lowers the gtsv call that JAX emits for a CPU, without its pivoting.
// JAX reads only the solution and the status, so the diagonals are passed through.
func (l *lowerer) lapackTridiagonal(op *mlir.Op, in []tensor) []tensor {
	requireOperands(in, 4)
	requireAlike(in[:3]...)
	b := in[3]
	axis := b.rank() - 2
	require(axis >= 0 && b.Element == in[0].Element && !b.Discrete() && slices.Equal(in[0].shape, b.shape[:axis+1]) && len(op.Results) == 5,
		"it takes three diagonals and a matrix, and has five results")
	bands := each(in[:3], func(t tensor) tensor { return t.reshape(resized(b.shape, axis+1, 1)...) })
	switch {
	case b.empty():
	case !bands[0].im.Defined() && !bands[1].im.Defined() && !bands[2].im.Defined():
		b = b.move(b.shape, func(v graph.Value) graph.Value {
			return graph.SolveTridiagonal(axis, bands[0].real(), bands[1].real(), bands[2].real(), v)
		})
	default:
		b = l.eliminate(axis, broadcastAll(bands, b.shape), b)
	}
	status := op.Results[4].Type
	return []tensor{in[0], in[1], in[2], b, filled(status.Element, 0, status.Shape)}
}

// eliminate is the Thomas algorithm, unrolled, for complex diagonals.
func (l *lowerer) eliminate(axis int, bands []tensor, b tensor) tensor {
	n := b.shape[axis]
	l.spend(20 * n)
	row := func(t tensor, i int) tensor { return t.slice(axis, i, i+1) }
	less := func(t, x, y tensor) tensor { return complexOp("subtract", t, complexOp("multiply", x, y)) }
	upper, x := make([]tensor, n), make([]tensor, n)
	for i := range n {
		pivot, right := row(bands[1], i), row(b, i)
		if i > 0 {
			pivot, right = less(pivot, row(bands[0], i), upper[i-1]), less(right, row(bands[0], i), x[i-1])
		}
		upper[i], x[i] = complexOp("divide", row(bands[2], i), pivot), complexOp("divide", right, pivot)
	}
	for i := n - 2; i >= 0; i-- {
		x[i] = less(x[i], upper[i], x[i+1])
	}
	return concat(axis, x...)
}
