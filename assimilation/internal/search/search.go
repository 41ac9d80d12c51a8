// Package search minimises the cost of one window.
//
// A search may make several attempts, each from a start of its own. An attempt may take several passes, each
// an easier problem whose result the next one starts from. It can be saved after any iteration.
package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/fit"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

// A Search minimises the Cost of a Window.
type Search struct {
	*State
	Engine *variational.Engine
	Window variational.Window
	// Objective is the window's cost, or during a pass an easier one.
	Objective variational.Cost
	// Observe is called after each iteration, and may save the search if the optimizer's X is set.
	Observe func(*optim.State) error

	// Newton is set by a weak search that can give the posterior's spread.
	Newton *variational.GaussNewton

	// reached is where the latest pass ended, or was interrupted.
	reached optim.Result
	// observeErr ends the search even in an attempt that is free to fail.
	observeErr error
}

// runPass runs an optimizer on the Objective, or resumes it.
func (s *Search) runPass(ctx context.Context, optimizer optim.Optimizer, start []float64) (optim.Result, error) {
	if s.resume == nil {
		s.sound = nil
	} else if err := s.checkResumed(len(start)); err != nil {
		return optim.Result{}, err
	}
	observe := func(state *optim.State) error {
		drift := s.watchDrift(optimizer, state)
		if drift != nil {
			state = &optim.State{Iterations: state.Iterations, Cost: state.Cost} // no state to resume from
		}
		s.observeErr = s.Observe(state)
		return cmp.Or(s.observeErr, drift)
	}
	found, err := optimizer.Minimize(ctx, optim.Problem{
		Evaluate: s.Objective.Evaluate, Start: start, Scale: s.Objective.Scale(), Observe: observe, Resume: s.resume,
	})
	switch {
	case errors.Is(err, errAdrift):
		found.X, found.Cost, found.Stop, err = s.sound, s.SoundCost, IllPosed, nil
	case errors.Is(err, optim.ErrSetting):
		err = fault.Input(err)
	case err == nil && len(found.X) != len(start):
		err = fmt.Errorf("the optimizer returned %d values for a control vector of %d", len(found.X), len(start))
	}
	if s.reached = found; len(found.X) != len(start) {
		s.reached = optim.Result{X: start, Cost: math.NaN()}
	}
	s.Iterations, s.Evaluations, s.resume = s.Iterations+found.Iterations, s.Evaluations+found.Evaluations, nil
	return found, err
}

// checkResumed uses the cost as a fingerprint of the whole problem, the model included.
func (s *Search) checkResumed(controls int) error {
	if len(s.resume.X) != controls {
		return fault.ErrOtherRestart
	}
	value, err := s.Objective.Evaluate(s.resume.X, nil)
	if err == nil && !(math.Abs(value-s.resume.Cost) <= 1e-6*math.Abs(value)) {
		return fault.ErrOtherRestart
	}
	return err
}

// ExplainOverflow finds out why the cost is not finite at a control.
func (s *Search) ExplainOverflow(control []float64) error {
	runner, next := s.Engine.Runner(s.Objective.Parameters(control)), make([]float64, s.Engine.Dynamics.Layout().Size())
	err := s.Objective.Walk(control, s.Window.Last, func(k int, state []float64) error {
		if copy(next, state); k == s.Window.Last {
			return nil
		}
		return runner.Step(k, next)
	})
	if err != nil {
		return fmt.Errorf("running the first guess: %w", err)
	}
	return errors.New("the cost or its gradient is not finite at the first guess, though its states are: " +
		"check that it lies where the operators and densities are defined, and try a shorter window or a smaller dt")
}

// poorFit says whether a result is worth a second search.
func (s *Search) poorFit(found optim.Result) bool {
	const heavyTails = 1.2 // by which they raise the cost of a good fit
	f := fit.ChiSquared{Squares: 2 * found.Cost, Degrees: s.Window.Values()}
	if !s.Engine.Gaussian(&s.Window) {
		f.Degrees *= heavyTails
	}
	return f.TooPoor()
}

// BestSoFar compares the points of an interrupted search by the window's own cost, which it leaves as the Objective.
func (s *Search) BestSoFar() (best optim.Result, err error) {
	weak, isWeak := s.Objective.(*variational.Weak)
	switch best, s.Newton = s.reached, nil; {
	case best.X == nil:
		return best, errors.New("the search has not begun")
	case isWeak:
		err = weak.Restore(s.reached.X)
		weak.Reset()
	case s.Pass > 0:
		s.Objective, err = s.Engine.Strong(s.Window)
	}
	if err == nil && (isWeak || s.Pass > 0 || math.IsNaN(best.Cost)) {
		if best, err = Cheapest(s.Objective, s.reached.X, s.best, s.kept); best.X == nil {
			err = cmp.Or(err, optim.ErrNotFinite)
		}
	}
	best.Iterations, best.Evaluations = s.Iterations, s.Evaluations
	return best, err
}

// Cheapest returns the control with the lowest cost, or none if no cost is finite.
func Cheapest(cost variational.Cost, controls ...[]float64) (optim.Result, error) {
	best := optim.Result{Cost: math.Inf(1)}
	for _, control := range controls {
		if control == nil {
			continue
		}
		value, err := cost.Evaluate(control, nil)
		if err != nil {
			return best, err
		}
		if value < best.Cost {
			best.X, best.Cost = control, value
		}
	}
	return best, nil
}
