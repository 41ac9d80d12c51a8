package windows

import (
	"context"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

// Strong is strong-constraint 4D-Var: the unknown of each window is its first state.
type Strong struct {
	Sliding
	Optimizer optim.Optimizer
	Stages    int
}

var errNegative = fault.Inputf("the numbers of iterations and stages, and the tolerance, must not be negative")

func (m *Strong) plan(r *Run) (needs, error) {
	if m.Stages < 0 {
		return needs{}, errNegative
	}
	err := m.divide(r)
	m.Stages = min(m.Stages, max(r.longest, 1)) // each stage adds at least a step
	return needs{memory: r.sequentialMemory(m.Optimizer, 0), iterations: fixedIterations(m.Optimizer, m.Stages)}, err
}

func (m *Strong) open(r *Run, s *stage) error { return m.openSequential(r, s) }

func (m *Strong) minimise(ctx context.Context, s *stage, start []float64) (optim.Result, error) {
	return s.Lengthen(ctx, search.Lengthening{Minimiser: search.Fixed(m.Optimizer), Stages: m.Stages}, start)
}

// openSequential opens a sliding window whose states follow one from another.
func (w Sliding) openSequential(r *Run, s *stage) error {
	if err := r.cycle(s, w.BackgroundFactor); err != nil {
		return err
	}
	cost, err := r.sequentialCost(s)
	if err != nil || r.index > 0 {
		return err
	}
	err = r.chooseStart(cost, &s.Window)
	r.freeRun = slices.Clone(r.guess)
	return err
}

// sequentialCost gives a window that has its prior its observations and a Strong cost.
func (r *Run) sequentialCost(s *stage) (cost *variational.Strong, err error) {
	if s.rejected, err = r.observationsOf(&s.Window); err != nil {
		return nil, err
	}
	if cost, err = r.engine.Strong(s.Window); err != nil {
		return nil, err
	}
	if s.Objective = cost; r.index == 0 {
		err = r.checkMemory() // the programs are compiled now
	}
	return cost, err
}

// chooseStart has the first strong window start from the background's centre
// where it must, or where that fits better and the user has not chosen.
func (r *Run) chooseStart(cost *variational.Strong, w *variational.Window) error {
	fromCentre := r.engine.StartsFromCentre()
	chosen := r.FirstGuess.State != nil || r.FirstGuess.Method != ""
	if r.Background == nil || slices.Equal(r.firstCentre, r.encodedGuess) || chosen {
		return nil
	}
	if !fromCentre {
		var costs [2]float64
		for i, guess := range [][]float64{r.encodedGuess, r.firstCentre} {
			cost.SetGuess(guess)
			control, err := cost.Start()
			if err == nil {
				costs[i], err = cost.Evaluate(control, nil)
			}
			if err != nil {
				return err
			}
		}
		fromCentre = costs[1] < costs[0] || math.IsNaN(costs[0])
	}
	if fromCentre {
		if w.Guess = r.firstCentre; r.Decoder == nil {
			r.guess = r.firstCentre
		}
	}
	cost.SetGuess(w.Guess)
	return nil
}
