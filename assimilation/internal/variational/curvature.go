package variational

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/blocktri"
	"github.com/reckon-da/reckon/graph/dense"
)

// beginTangent, visitTangent and finishTangent follow an evaluation. They make
// addAdjoint apply the misfit's Gauss-Newton Hessian to the changes visited.
func (m *misfit) beginTangent() {
	for _, t := range m.terms {
		clear(t.pull)
		clear(t.inputPull)
	}
}

func (m *misfit) visitTangent(k int, state, change []float64) error {
	points := m.pointsAt(k)
	for i := range points {
		points[i].pull = points[i].precision * change[points[i].index]
	}
	if m.taps == nil {
		return nil
	}
	for _, tap := range m.taps[k-m.first] {
		t := tap.term
		if t.input != nil {
			floats.AddScaled(row(t.inputPull, tap.slot, m.size), tap.weight, change)
			continue
		}
		part := m.spare[:len(t.pull)]
		if err := m.Tangent(t.group, state, change, part); err != nil {
			return err
		}
		floats.AddScaled(t.pull, tap.weight, part)
	}
	return nil
}

func (m *misfit) finishTangent() error {
	for _, t := range m.terms {
		if t.input != nil {
			if err := m.Tangent(t.group, t.input, t.inputPull, t.pull); err != nil {
				return err
			}
		}
		m.weigh(t, t.pull)
		if err := m.pullInput(t); err != nil {
			return err
		}
	}
	return nil
}

// addCurvature adds the misfit's Gauss-Newton Hessian, at the states last
// evaluated, to h. No group may span more than one step, or have several slots.
func (m *misfit) addCurvature(h *blocktri.Matrix, states []float64) error {
	n := m.size
	for k := range h.Blocks {
		block := h.D(k).Data
		for _, p := range m.pointsAt(m.first + k) {
			block[p.index*(n+1)] += p.precision
		}
	}
	if m.terms == nil {
		return nil
	}
	gram := blocktri.Square(make([]float64, n*n), 0, n)
	rows, weighted := make([]float64, len(m.spare)*n), make([]float64, len(m.spare)*n)
	for _, t := range m.terms {
		count, at := len(t.pull), t.input
		if at == nil {
			at = row(states, t.taps[0].step-m.first, n)
		}
		if err := m.operatorRows(t, at, rows[:count*n], weighted[:count*n]); err != nil {
			return err
		}
		dense.Gemm(blas.Trans, blas.NoTrans, 1, matrix(rows, count, n), matrix(weighted, count, n), 0, gram)
		for _, a := range t.taps {
			for _, b := range t.taps {
				if k := a.step - m.first; b.step == a.step {
					floats.AddScaled(h.D(k).Data, a.weight*b.weight, gram.Data)
				} else if b.step > a.step {
					floats.AddScaled(h.U(k).Data, a.weight*b.weight, gram.Data)
				}
			}
		}
	}
	return nil
}

// operatorRows fills in a term's Jacobian H at a state, and R⁻¹H.
func (m *misfit) operatorRows(t *term, state, rows, weighted []float64) error {
	clear(rows)
	clear(weighted)
	unit := m.spare[:len(t.pull)]
	for i := range unit {
		clear(unit)
		unit[i] = 1
		if err := m.Adjoint(t.group, state, unit, row(rows, i, m.size)); err != nil {
			return err
		}
		m.weigh(t, unit)
		for j, weight := range unit {
			if weight != 0 {
				floats.AddScaled(row(weighted, j, m.size), weight, row(rows, i, m.size))
			}
		}
	}
	return nil
}

func matrix(data []float64, rows, columns int) blas64.General {
	return blas64.General{Rows: rows, Cols: columns, Stride: columns, Data: data[:rows*columns]}
}
