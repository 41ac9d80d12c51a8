package search

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
)

// RetryStages is the number of stages with which a poor minimum is tried again.
const RetryStages = 8

// roughTolerance serves a pass over part of the window, which need only come near its minimum.
const roughTolerance = 1e-4

// A Minimiser returns the optimizer for the present Objective. A tolerance of 0 leaves it its own.
type Minimiser func(tolerance float64) optim.Optimizer

// Fixed is the Minimiser that always uses one optimizer.
func Fixed(o optim.Optimizer) Minimiser {
	return func(tolerance float64) optim.Optimizer {
		if lbfgs, ok := o.(optim.LBFGS); ok {
			lbfgs.Tolerance = cmp.Or(tolerance, lbfgs.Tolerance)
			return lbfgs
		}
		return o
	}
}

// Lengthening says how a strong window is searched.
type Lengthening struct {
	Minimiser
	// Stages of 0 is one pass, and RetryStages more if its fit is poor.
	Stages int
	// Persist retries even a pass that ended at its limit of iterations, which is otherwise taken as the user's wish.
	Persist bool
}

// Once is a single pass over the whole window.
func (s *Search) Once(ctx context.Context, o optim.Optimizer, start []float64) (optim.Result, error) {
	return s.Lengthen(ctx, Lengthening{Minimiser: Fixed(o), Stages: 1}, start)
}

// Lengthen minimises over the whole window in pass 0. Passes 1 to n, if there are
// any, are the quasi-static method of Pires, Vautard and Talagrand (1996): pass i
// fits the first i/n of the window, and so follows one minimum while chaos adds
// others around it.
func (s *Search) Lengthen(ctx context.Context, l Lengthening, start []float64) (_ optim.Result, err error) {
	stages := cmp.Or(l.Stages, RetryStages)
	if l.Stages > 1 {
		s.Pass = max(s.Pass, 1)
	}
	for ; s.Pass <= stages; s.Pass++ {
		tolerance, whole := 0.0, s.Pass == 0 || s.Pass == stages
		if !whole {
			tolerance = roughTolerance
		}
		if s.Pass > 0 {
			if s.Objective, err = s.Engine.Strong(s.shortened(stages)); err != nil {
				return optim.Result{}, err
			}
		}
		found, err := s.runPass(ctx, l.Minimiser(tolerance), start)
		if errors.Is(err, optim.ErrNotFinite) {
			if s.best != nil { // the retry led nowhere
				s.Objective, err = s.Engine.Strong(s.Window)
				return s.result(), err
			}
			err = s.ExplainOverflow(start)
		}
		if err != nil {
			return optim.Result{}, err
		}
		if whole && (s.best == nil || found.Cost < s.Cost) {
			s.best, s.Cost, s.Stop = found.X, found.Cost, found.Stop
		}
		if s.Pass > 0 {
			start = found.X
		} else if !s.worthRetrying(l, found) {
			break
		}
	}
	return s.result(), nil
}

func (s *Search) worthRetrying(l Lengthening, found optim.Result) bool {
	return l.Stages == 0 && s.Window.Last-s.Window.First >= RetryStages && (found.Stop != optim.IterationLimit || l.Persist) && s.poorFit(found)
}

// shortened is the part of the window that the present pass fits.
func (s *Search) shortened(stages int) variational.Window {
	w := s.Window
	w.Last = w.First + (w.Last-w.First)*s.Pass/stages
	w.Groups = slices.DeleteFunc(slices.Clone(w.Groups), func(g operators.Group) bool {
		_, last := variational.Span(&g, s.Engine.Axis)
		return last > w.Last
	})
	return w
}
