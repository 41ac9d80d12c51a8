package assimilation

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// firstControl returns the control at the window's first guess.
func (r *variationalRun) firstControl(s *stage) ([]float64, error) {
	plain, err := s.cost.Start()
	if err != nil || !r.search.Guided {
		return plain, err
	}
	// A covariance with no inverse may follow the trajectory only at a great cost.
	guided, err := s.cost.Follow(s.guess, s.window.Parameters)
	if err != nil {
		return nil, err
	}
	best, err := cheapest(s.cost, guided, plain)
	if best.X == nil {
		return plain, err
	}
	return best.X, err
}

// guessTrajectory returns the first guess at every step of a weak window. Observed
// variables are interpolated in time. The others follow the model from the first
// state, or keep their values if the model blows up on the way.
func (r *variationalRun) guessTrajectory(w *variational.Window, first []float64) ([]float64, error) {
	rule := r.FirstGuess
	if r.index > 0 {
		rule.Defaults = nil // the last window knows better
	}
	guess, err := rule.Interpolate(r.layout, operators.Observations{Groups: w.Groups}, r.axis.Times[w.First:w.Last+1])
	if err != nil {
		return nil, inputError{err}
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
func (r *variationalRun) placeTrajectory(w *variational.Window, guess []float64) {
	end := r.trajectory.Times[len(r.trajectory.Times)-1]
	for k := w.First; k <= w.Last; k++ {
		state, given := guess[(k-w.First)*r.size:][:r.size], r.givenState(k)
		for i := range state {
			if given != nil && !math.IsNaN(given[i]) {
				state[i] = given[i]
			} else if k > w.First && r.axis.Times[k] <= end {
				state[i] = math.NaN()
			}
		}
	}
}
