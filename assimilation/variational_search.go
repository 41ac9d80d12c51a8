package assimilation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
)

// search is how far the minimisation of one window has come. It may make several attempts, each from
// a start of its own. An attempt may take several passes, each an easier problem whose result the
// next one starts from. Restarts hold the exported fields by name.
type search struct {
	Pass int
	// The work of the passes before. Evaluations includes all Hessian products.
	Iterations, Evaluations int
	// The attempt's result so far: the best over the whole window, or the last pass's in annealing.
	Cost float64
	Stop optim.Stop
	best []float64

	// Guided says that the first guess is the user's trajectory.
	Guided bool
	// Stiff says that the gradient solver must search among model errors too, and
	// Stalled that its last pass ended before its limit.
	Stiff, Stalled bool

	// Direct says that the attempt does not widen the model error, and Smoothers counts those from a smoother.
	Direct    bool
	Smoothers int
	// Hard says that Gauss-Newton did not go straight to a minimum, and Gradual that L-BFGS has taken over from it.
	Hard, Gradual bool
	// Spent is the number of iterations that do not count towards the attempt's limit.
	Spent  int
	origin []float64 // of the attempt, unless that is the first guess

	// The best result of the attempts before.
	kept     []float64
	KeptCost float64
	KeptStop optim.Stop

	// sound is the pass's last point whose first state the observations supported.
	sound     []float64
	SoundCost float64
	Adrift    driftingField

	resume *optim.State
}

// retryStages is the number of stages with which a poor minimum is tried again.
const retryStages = 8

// searchWindow minimises the cost of a window.
func (r *variationalRun) searchWindow(ctx context.Context, s *stage) (optim.Result, error) {
	start, err := r.firstControl(s)
	if err != nil {
		return optim.Result{}, err
	}
	s.reached = optim.Result{X: start, Cost: math.NaN()}
	if weak, ok := s.cost.(*variational.Weak); ok {
		if _, lbfgs := r.optimizer.(optim.LBFGS); r.solver == GaussNewton || lbfgs && s.last > s.first {
			return r.searchWeak(ctx, s, weak, start)
		}
	}
	return r.lengthen(ctx, s, start)
}

// lengthen minimises over the whole window in pass 0. Passes 1 to n, if there are
// any, are the quasi-static method of Pires, Vautard and Talagrand (1996): pass i
// fits the first i/n of the window, and so follows one minimum while chaos adds
// others around it.
func (r *variationalRun) lengthen(ctx context.Context, s *stage, start []float64) (_ optim.Result, err error) {
	q, stages := &r.search, cmp.Or(r.stages, retryStages)
	if r.stages > 1 {
		q.Pass = max(q.Pass, 1)
	}
	for ; q.Pass <= stages; q.Pass++ {
		whole := q.Pass == 0 || q.Pass == stages
		if q.Pass > 0 {
			if s.cost, err = r.engine.Strong(r.shortened(s.window, q.Pass, stages)); err != nil {
				return optim.Result{}, err
			}
		}
		found, err := r.runPass(ctx, s, r.minimiser(s, whole), start)
		if errors.Is(err, optim.ErrNotFinite) {
			if q.best != nil { // the retry led nowhere
				s.cost, err = r.engine.Strong(s.window)
				return q.result(), err
			}
			err = r.explainOverflow(s, start)
		}
		if err != nil {
			return optim.Result{}, err
		}
		if whole && (q.best == nil || found.Cost < q.Cost) {
			q.best, q.Cost, q.Stop = found.X, found.Cost, found.Stop
		}
		if q.Pass > 0 {
			start = found.X
		} else if !r.worthRetrying(s, found) {
			break
		}
	}
	return q.result(), nil
}

func (q *search) result() optim.Result {
	return optim.Result{X: q.best, Cost: q.Cost, Iterations: q.Iterations, Evaluations: q.Evaluations, Stop: q.Stop}
}

// worthRetrying leaves alone a search that the user's limit on iterations ended.
func (r *variationalRun) worthRetrying(s *stage, found optim.Result) bool {
	return !r.weak && r.stages == 0 && s.last-s.first >= retryStages && (found.Stop != optim.IterationLimit || r.incremental) && r.poorFit(s, found)
}

func (r *variationalRun) shortened(w variational.Window, pass, stages int) variational.Window {
	w.Last = w.First + (w.Last-w.First)*pass/stages
	w.Groups = slices.DeleteFunc(slices.Clone(w.Groups), func(g operators.Group) bool {
		_, last := variational.Span(&g, r.axis)
		return last > w.Last
	})
	return w
}

// minimiser returns what minimises the stage's cost. A pass over part of the
// window need only come near its minimum.
func (r *variationalRun) minimiser(s *stage, whole bool) optim.Optimizer {
	tolerance := cmp.Or(r.tolerance, 1e-8)
	if !whole {
		tolerance = 1e-4
	}
	if strong, ok := s.cost.(*variational.Strong); ok && r.incremental {
		return variational.NewIncremental(strong, r.inner, &r.search.Evaluations).Optimizer(r.iterations, tolerance)
	}
	if lbfgs, ok := r.optimizer.(optim.LBFGS); ok && !whole {
		lbfgs.Tolerance = tolerance
		return lbfgs
	}
	return r.optimizer
}

func (r *variationalRun) runPass(ctx context.Context, s *stage, optimizer optim.Optimizer, start []float64) (optim.Result, error) {
	q := &r.search
	if q.resume == nil {
		q.sound = nil
	} else if err := checkResumed(s.cost, q.resume, len(start)); err != nil {
		return optim.Result{}, err
	}
	observe := func(state *optim.State) error {
		r.result.Costs = append(r.result.Costs, state.Cost)
		r.progress(r.progressAt(state))
		if state.X == nil {
			return nil
		}
		if err := r.watchDrift(s, state); err != nil || !r.restartDue(ctx) {
			return err
		}
		return r.save(state)
	}
	found, err := optimizer.Minimize(ctx, optim.Problem{Evaluate: s.cost.Evaluate, Start: start, Scale: s.cost.Scale(), Observe: observe, Resume: q.resume})
	switch {
	case errors.Is(err, errAdrift):
		found.X, found.Cost, found.Stop, err = q.sound, q.SoundCost, illPosed, nil
	case errors.Is(err, optim.ErrSetting):
		err = inputError{err}
	case err == nil && len(found.X) != len(start):
		err = fmt.Errorf("the optimizer returned %d values for a control vector of %d", len(found.X), len(start))
	}
	if s.reached = found; len(found.X) != len(start) {
		s.reached = optim.Result{X: start, Cost: math.NaN()}
	}
	q.Iterations, q.Evaluations, q.resume = q.Iterations+found.Iterations, q.Evaluations+found.Evaluations, nil
	return found, err
}

// bestSoFar compares the points of an interrupted search by the window's own cost.
func (r *variationalRun) bestSoFar(s *stage) (best optim.Result, err error) {
	q := &r.search
	weak, isWeak := s.cost.(*variational.Weak)
	switch best = s.reached; {
	case best.X == nil:
		return best, errors.New("the search has not begun")
	case isWeak:
		err = weak.Restore(s.reached.X)
		weak.Reset()
	case q.Pass > 0:
		s.cost, err = r.engine.Strong(s.window)
	}
	if err == nil && (isWeak || q.Pass > 0 || math.IsNaN(best.Cost)) {
		if best, err = cheapest(s.cost, s.reached.X, q.best, q.kept); best.X == nil {
			err = cmp.Or(err, optim.ErrNotFinite)
		}
	}
	best.Iterations, best.Evaluations = q.Iterations, q.Evaluations
	return best, err
}

// cheapest returns the control with the lowest cost, or none if no cost is finite.
func cheapest(cost variational.Cost, controls ...[]float64) (optim.Result, error) {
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

// checkResumed uses the cost as a fingerprint of the whole problem, the model included.
func checkResumed(cost variational.Cost, state *optim.State, controls int) error {
	if len(state.X) != controls {
		return errOtherRestart
	}
	value, err := cost.Evaluate(state.X, nil)
	if err == nil && !(math.Abs(value-state.Cost) <= 1e-6*math.Abs(value)) {
		return errOtherRestart
	}
	return err
}

// explainOverflow finds out why the cost is not finite at a control.
func (r *variationalRun) explainOverflow(s *stage, control []float64) error {
	runner, next := r.engine.Runner(s.cost.Parameters(control)), make([]float64, r.size)
	err := s.cost.Walk(control, s.last, func(k int, state []float64) error {
		if copy(next, state); k == s.last {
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
