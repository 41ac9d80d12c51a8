package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/fit"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

const (
	mostSmoothers = 3
	// A fit that chance would give so seldom, over the window or any stretch of it, may be a local minimum.
	doubtful = 0.002
	// roundingError is the relative difference of two costs that means nothing.
	roundingError = 1e-12
)

// WeakSolver says how a weak window is searched.
type WeakSolver struct {
	// GaussNewton takes the steps in place of LBFGS, within its Iterations and Tolerance if those are set.
	GaussNewton bool
	LBFGS       optim.LBFGS
	// Smooth returns the mean of an ensemble smoother at every step, and of its parameters, or nil if it fails.
	Smooth func(ctx context.Context, attempt int) (states, parameters []float64, err error)
}

// weak is a Search whose Objective is a Weak cost.
type weak struct {
	*Search
	cost *variational.Weak
	with WeakSolver
}

// Weak minimises from the first guess, and then from other starts while the result is in doubt.
func (s *Search) Weak(ctx context.Context, with WeakSolver, guess []float64) (_ optim.Result, err error) {
	w := &weak{s, s.Objective.(*variational.Weak), with}
	if with.GaussNewton {
		if s.Newton, err = variational.NewGaussNewton(w.cost); err != nil {
			return optim.Result{}, err
		}
	}
	return w.attempts(ctx, guess)
}

func (s *weak) attempts(ctx context.Context, guess []float64) (found optim.Result, err error) {
	for again := true; again; {
		start := guess
		if s.origin != nil {
			start = s.origin
		}
		// Only the first attempt must succeed.
		found, err = s.anneal(ctx, start)
		if err != nil && (s.kept == nil || ctx.Err() != nil || s.observeErr != nil || errors.Is(err, fault.ErrInput)) {
			return found, err
		}
		confirmed := err == nil && math.Abs(found.Cost-s.KeptCost) < 1
		if err == nil && s.prefers(found) {
			s.kept, s.KeptCost, s.KeptStop = found.X, found.Cost, found.Stop
		}
		s.cost.Reset()
		if again, err = s.planAttempt(ctx, guess, confirmed); err != nil {
			return found, err
		}
	}
	if s.KeptStop == IllPosed {
		s.Newton = nil
	} else if s.Newton != nil && (s.Gradual || found.Cost != s.KeptCost) {
		err = s.Newton.Linearize(s.kept)
	}
	s.best, s.Cost, s.Stop = s.kept, s.KeptCost, s.KeptStop
	return s.result(), err
}

// prefers says whether an attempt's result is the best so far. Of an ill-posed problem, the lowest cost is not.
func (s *weak) prefers(found optim.Result) bool {
	return s.kept == nil || s.Direct || found.Cost < s.KeptCost || s.Gradual && s.Smoothers == 0 && found.Stop == IllPosed
}

// newton returns what takes the attempt's steps, or nil for L-BFGS.
func (s *weak) newton() *variational.GaussNewton {
	if s.Gradual {
		return nil
	}
	return s.Newton
}

// planAttempt prepares the next attempt, if one is called for. The last one may have found the same minimum as one before it.
func (s *weak) planAttempt(ctx context.Context, guess []float64, confirmed bool) (again bool, err error) {
	limited := s.with.LBFGS.Iterations > 0 // by the user, whose limit covers all the attempts
	if limited && s.Iterations >= s.iterationLimit() && !s.Guided {
		return false, nil
	}
	given, err := s.Objective.Evaluate(guess, nil)
	if err != nil {
		return false, err
	}
	wild, err := s.leapt(guess)
	if err != nil {
		return false, err
	}
	switch s.Direct, s.origin = given < s.KeptCost-roundingError*max(math.Abs(given), 1), nil; {
	case s.Direct: // widening the model error led away from a good guess
		s.kept, s.KeptCost, s.KeptStop = guess, given, optim.IterationLimit
	case wild:
		s.Gradual, s.Smoothers = true, 0
	default:
		if doubt, err := s.inDoubt(confirmed); !doubt {
			return false, err
		}
		s.Smoothers++
		states, parameters, err := s.with.Smooth(ctx, s.Smoothers)
		if states != nil {
			s.origin, err = s.cost.Follow(states, parameters)
		}
		if states == nil || err != nil {
			return false, err
		}
	}
	if s.Pass, s.best, s.Stiff, s.Stalled = 0, nil, false, false; !limited {
		s.Spent = s.Iterations
	}
	return s.Iterations-s.Spent < s.iterationLimit(), nil
}

// inDoubt says whether the result so far may be a local minimum that another start would avoid.
func (s *weak) inDoubt(confirmed bool) (bool, error) {
	linear := s.Newton != nil && s.Iterations <= 1
	switch {
	case linear || s.Smoothers == mostSmoothers || s.Engine.Decode != nil || s.Window.Last == s.Window.First:
		return false, nil
	case s.Smoothers > 0: // two minima suggest a third
		return !confirmed, nil
	case s.Hard && !s.Gradual:
		return true, nil
	}
	squares, err := s.Objective.Squares(s.kept)
	return worstStretch(squares) < doubtful, err
}

// worstStretch returns the chance of so poor a fit over the whole window or some part of it. A local
// minimum tends to lose the truth for a while only, which the total hides.
func worstStretch(s variational.Squares) float64 {
	const highMeanSquare, fewestValues, fewestSteps = 1.1, 20, 8
	sums, values := floats.CumSum(slices.Clone(s.Sums), s.Sums), floats.CumSum(slices.Clone(s.Values), s.Values)
	sums, values = slices.Insert(sums, 0, 0), slices.Insert(values, 0, 0)
	chance, steps := 1.0, len(s.Sums)
	for parts := 1; parts == 1 || parts <= steps/fewestSteps; parts *= 2 {
		for half := range 2*parts - 1 {
			from, to := half*steps/(2*parts), (half+2)*steps/(2*parts)
			f := fit.ChiSquared{Squares: sums[to] - sums[from], Degrees: values[to] - values[from]}
			if f.MeanSquare() > highMeanSquare && (parts == 1 || f.Degrees >= fewestValues) {
				chance = min(chance, f.ChanceOfWorse()*float64(2*parts-1))
			}
		}
	}
	return chance
}
