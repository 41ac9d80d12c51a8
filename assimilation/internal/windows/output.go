package windows

import (
	"errors"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/simulators"
)

// record gives the Host the outcome of a window, and returns the spread at each of its steps, or nil.
func (r *Run) record(s *stage, found optim.Result) (std []float64) {
	r.parameters = s.Objective.Parameters(found.X)
	outcome := Outcome{Result: found, Rejected: s.rejected, Parameters: r.parameters}
	if s.Newton != nil {
		var ok bool
		if std, outcome.ParameterStd, ok = s.Newton.Std(); !ok {
			std, outcome.ParameterStd = nil, nil
			r.Warn("the observations leave part of the state undetermined, so there is no standard deviation; a background would settle it")
		}
	}
	r.Solved(outcome)
	return std
}

// keepUnfinished gives the Host the best that an interrupted search has reached, as far as time allows.
func (r *Run) keepUnfinished(s *stage, withStates bool) {
	best, err := s.BestSoFar()
	if err != nil {
		return
	}
	if r.record(s, best); withStates {
		s.next = s.last + 1
		_ = r.emit(s, best.X, nil) // the interruption is the error to report
	}
}

// emit outputs the window's part of the analysis, and hands on its end.
func (r *Run) emit(s *stage, control, std []float64) error {
	guessRunner, last := r.engine.Runner(r.ParameterMean), min(s.next, r.Axis.Steps())
	at := func(states []float64, k int, otherwise []float64) []float64 {
		if states == nil {
			return otherwise
		}
		return states[(k-s.first)*r.size:][:r.size]
	}
	visit := func(k int, state []float64) error {
		if k == last {
			r.handed = slices.Clone(state)
		}
		if k == s.next {
			return nil
		}
		if r.Axis.Reported(k) {
			if err := r.Emit(Estimate{k, state, at(std, k, nil), at(s.guess, k, r.freeRun), r.observed[k]}); err != nil {
				return err
			}
		}
		if s.still {
			return nil
		}
		return r.advanceFreeRun(guessRunner, k)
	}
	// The model fills any gap before the next window.
	walked, state := min(last, s.last), make([]float64, r.size)
	err := s.Objective.Walk(control, walked, func(k int, x []float64) error {
		if k == walked {
			copy(state, x)
		}
		return visit(k, x)
	})
	if walked < last {
		runner := r.engine.Runner(r.parameters)
		for k := walked; k < last && err == nil; k++ {
			if err = runner.Step(k, state); err == nil {
				err = visit(k+1, state)
			}
		}
	}
	return err
}

// advanceFreeRun keeps the first guess's trajectory in step with the analysis.
func (r *Run) advanceFreeRun(runner *variational.Runner, k int) error {
	if r.freeRun == nil || k == r.Axis.Steps() {
		return nil
	}
	err := runner.Step(k, r.freeRun)
	if errors.As(err, new(*simulators.BlowUpError)) {
		r.freeRun, err = nil, nil
		r.Warn("the run from the first guess blew up at time %.13g, so it is not reported", r.Axis.Times[k+1])
	}
	return err
}
