package windows

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// firstControl returns the control at the window's first guess.
func (r *Run) firstControl(s *stage) ([]float64, error) {
	plain, err := s.Objective.Start()
	if err != nil || !r.search.Guided {
		return plain, err
	}
	// A covariance with no inverse may follow the trajectory only at a great cost.
	guided, err := s.Objective.Follow(s.guess, s.Window.Parameters)
	if err != nil {
		return nil, err
	}
	best, err := search.Cheapest(s.Objective, guided, plain)
	if best.X == nil {
		return plain, err
	}
	return best.X, err
}

// guessTrajectory returns the first guess at every step of a weak window. Observed
// variables are interpolated in time. The others follow the model from the first
// state, or keep their values if the model blows up on the way.
func (r *Run) guessTrajectory(w *variational.Window) ([]float64, error) {
	rule, first := r.FirstGuess, r.guess
	if r.index > 0 {
		rule.Defaults, first = nil, r.handed // the last window knows better
	}
	guess, err := rule.Interpolate(r.layout, operators.Observations{Groups: w.Groups}, r.Axis.Times[w.First:w.Last+1])
	if err != nil {
		return nil, fault.Input(err)
	}
	if copy(guess.Data, first); r.search.Guided {
		r.placeTrajectory(w, guess.Data)
	}
	known, runner, state := slices.Clone(guess.Data), r.engine.Runner(w.Parameters), make([]float64, r.size)
	anyKnown := slices.ContainsFunc(known[r.size:], func(v float64) bool { return !math.IsNaN(v) })
	for k, running := 1, true; k < len(guess.Times); k++ {
		given := known[k*r.size:][:r.size]
		if copy(state, guess.At(k-1)); running && slices.ContainsFunc(given, math.IsNaN) {
			err := runner.Step(w.First+k-1, state)
			if errors.As(err, new(*simulators.BlowUpError)) && anyKnown {
				running, k = false, 0
				continue
			} else if err != nil {
				return nil, fmt.Errorf("running the first guess: %w", err)
			}
		}
		for i, v := range given {
			if math.IsNaN(v) {
				guess.At(k)[i] = state[i]
			}
		}
	}
	return guess.Data, nil
}

// placeTrajectory puts the user's states in a window's guess, and NaN at the steps between them.
func (r *Run) placeTrajectory(w *variational.Window, guess []float64) {
	end := r.Trajectory.Times[len(r.Trajectory.Times)-1]
	for k := w.First; k <= w.Last; k++ {
		frame, found := r.Axis.Frame(r.Trajectory.Times, k)
		state, given := guess[(k-w.First)*r.size:][:r.size], r.Trajectory.At(frame)
		for i := range state {
			if found && !math.IsNaN(given[i]) {
				state[i] = given[i]
			} else if k > w.First && r.Axis.Times[k] <= end {
				state[i] = math.NaN()
			}
		}
	}
}
