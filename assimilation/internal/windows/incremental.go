package windows

import (
	"cmp"
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

// Incremental minimises the cost of Strong by Gauss-Newton steps, each found by conjugate gradients.
type Incremental struct {
	Sliding
	Iterations, InnerIterations int
	Tolerance                   float64
}

func (m *Incremental) plan(r *Run) (needs, error) {
	if m.Iterations < 0 || m.InnerIterations < 0 || !(m.Tolerance >= 0) {
		return needs{}, errNegative
	}
	for i := range r.Observations.Groups {
		if g := &r.Observations.Groups[i]; !variational.HasCurvature(g) {
			return needs{}, fault.Inputf("incremental 4D-Var cannot take the noise of the %s; use strong-4dvar", g.Label())
		}
	}
	return needs{memory: r.sequentialMemory(nil, 0)}, m.divide(r)
}

func (m *Incremental) open(r *Run, s *stage) error { return m.openSequential(r, s) }

func (m *Incremental) minimise(ctx context.Context, s *stage, start []float64) (optim.Result, error) {
	newton := func(tolerance float64) optim.Optimizer {
		steps := variational.NewIncremental(s.Objective.(*variational.Strong), m.InnerIterations, &s.Evaluations)
		return steps.Optimizer(m.Iterations, cmp.Or(tolerance, m.Tolerance))
	}
	return s.Lengthen(ctx, search.Lengthening{Minimiser: newton, Persist: true}, start)
}
