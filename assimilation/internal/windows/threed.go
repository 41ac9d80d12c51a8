package windows

import (
	"context"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/graph/optim"
)

// ThreeD is 3D-Var: it has a window at each step that has observations on it or just
// after it. The window is one step long if there are any of the second kind.
type ThreeD struct {
	Optimizer   optim.Optimizer
	Independent bool
}

func (m *ThreeD) plan(r *Run) (needs, error) {
	if r.Background == nil && r.Decoder == nil {
		return needs{}, fault.Inputf("3D-Var needs a background; give one, or use strong-4dvar")
	}
	var w span
	firsts, lasts := r.stepsOf()
	for i, first := range firsts {
		if g := &r.Observations.Groups[i]; len(g.Times) > 0 {
			return needs{}, fault.Inputf("3D-Var cannot take the %s, which depend on several times; use strong-4dvar", g.Label())
		}
		if first > w.first {
			r.addSpan(w)
			w = span{first: first, from: i, fresh: i}
		}
		w.last, w.to, r.observed[first] = lasts[i], i+1, true
	}
	r.addSpan(w)
	return needs{memory: r.sequentialMemory(m.Optimizer, 0), iterations: fixedIterations(m.Optimizer, 1)}, nil
}

func (m *ThreeD) open(r *Run, s *stage) (err error) {
	if s.still = m.Independent; m.Independent || r.index == 0 && r.FirstGuess.State == nil {
		// Interpolating between observations of other times would put them in this analysis.
		s.Window.Guess = s.Window.Centre
	} else if err := r.cycle(s, 1); err != nil {
		return err
	}
	if _, err := r.sequentialCost(s); err != nil || r.index > 0 {
		return err
	}
	if r.FirstGuess.State == nil && r.FirstGuess.Method == "" && !r.BackgroundOnGuess {
		r.freeRun, err = r.BackgroundState()
	}
	if r.freeRun == nil {
		r.freeRun = slices.Clone(r.guess)
	}
	return err
}

func (m *ThreeD) minimise(ctx context.Context, s *stage, start []float64) (optim.Result, error) {
	return s.Once(ctx, m.Optimizer, start)
}
