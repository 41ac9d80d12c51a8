//go:build !cuda

package stock

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// tangent is the transpose of an adjoint. Gorgonia has no forward mode, so it takes one run for each row of the
// Jacobian. Filters and solvers apply it to many directions at one point, so the latest Jacobian is kept.
type tangent struct{ adjoint *machine }

// jacobian is the derivative of an op at its operands, without the zeros.
type jacobian struct {
	operands [][]float64
	entries  []entry
}

type entry struct {
	row, column int32
	value       float64
}

// maxEntries bounds a Jacobian that is kept, to 64 MB.
const maxEntries = 1 << 22

func (t tangent) String() string { return "the tangent of " + t.adjoint.node.String() }

func (t tangent) Do(out []float64, in [][]float64, interrupt ir.Interrupt) error {
	operands, direction := in[:len(in)-1], in[len(in)-1]
	clear(out)
	if j := t.adjoint.latest.Load(); j != nil && slices.EqualFunc(j.operands, operands, sameBits) {
		addProduct(out, j.entries, direction)
		return nil
	}
	unit, row := make([]float64, len(out)), make([]float64, len(direction))
	in = append(slices.Clone(operands), unit)
	j, fits := &jacobian{}, true
	for i := range out {
		unit[i] = 1
		if err := t.adjoint.Do(row, in, interrupt); err != nil {
			return err
		}
		unit[i] = 0
		start := len(j.entries)
		for column, value := range row {
			if value != 0 {
				j.entries = append(j.entries, entry{int32(i), int32(column), value})
			}
		}
		addProduct(out, j.entries[start:], direction)
		if fits = fits && len(j.entries) <= maxEntries; !fits {
			j.entries = j.entries[:0]
		}
	}
	if fits {
		for _, a := range operands {
			j.operands = append(j.operands, slices.Clone(a))
		}
		t.adjoint.latest.Store(j)
	}
	return nil
}

func addProduct(out []float64, entries []entry, direction []float64) {
	for _, e := range entries {
		out[e.row] += e.value * direction[e.column]
	}
}

func (t tangent) Derive(n *ir.Node, i int, cotangent *ir.Node) (*ir.Node, error) {
	return deriveLinear(t.adjoint, n, i, cotangent)
}
