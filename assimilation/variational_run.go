package assimilation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
)

// variationalRun takes a variational method through its windows.
type variationalRun struct {
	*prepared
	scheme
	engine  *variational.Engine
	encoder *graph.Program

	spans               []span
	longest, mostValues int    // of any window
	observed            []bool // by step

	backgroundErrors                 prob.Distribution
	guess, encodedGuess, firstCentre []float64

	// Progress through windows so long that it is counted in model steps.
	steps     Progress
	gradients int

	// What a restart holds.
	index      int
	search     search
	handed     []float64 // the state at the next window's start
	parameters []float64
	freeRun    []float64 // from the first guess; nil if there is none, or once it blows up
}

// variationalRestart is the part of a restart that is not arrays.
type variationalRestart struct {
	Window int
	Search search
	// The optimizer's state.
	Iterations, Evaluations int
	Cost                    float64
}

// A stage is one window on its way to being solved.
type stage struct {
	span
	window   variational.Window
	cost     variational.Cost
	guess    []float64 // at every step, if the states are controls
	rejected int

	newton *variational.GaussNewton
}

func (m scheme) run(ctx context.Context, p Problem) (*Result, error) {
	r, err := m.newVariationalRun(ctx, p)
	if err != nil {
		return nil, err
	}
	r.parameters, r.result.Converged, r.result.Stop = r.estimateMean, true, optim.Converged
	if err := r.resume(); err != nil {
		return nil, err
	}
	for r.index < len(r.spans) {
		if err := r.solveWindow(ctx); err != nil {
			if len(r.spans) > 1 && ctx.Err() == nil {
				err = fmt.Errorf("window %d of %d, from time %g: %w", r.index+1, len(r.spans), r.axis.Times[r.spans[r.index].first], err)
			}
			return nil, err
		}
		if r.index++; r.index < len(r.spans) {
			if r.restartDue(ctx) {
				err = r.save(&optim.State{})
			}
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	if r.result.HasCost = true; r.freeRun == nil && !r.shooting() {
		r.result.FirstGuess = nil
	}
	if err := r.emitForecast(ctx, r.handed); err != nil {
		return nil, err
	}
	return r.result, nil
}

// save stores the run with the optimizer's state, which is empty between windows.
func (r *variationalRun) save(s *optim.State) error {
	meta := variationalRestart{r.index, r.search, s.Iterations, s.Evaluations, s.Cost}
	return r.saveRestart(meta, append([][]float64{r.handed, r.parameters, r.freeRun, r.search.best, s.X, s.Scalars}, s.Vectors...)...)
}

func (r *variationalRun) resume() error {
	var meta variationalRestart
	arrays, resumed, err := r.loadRestart(&meta)
	if !resumed {
		return err
	}
	if len(arrays) < 6 || meta.Window >= len(r.spans) {
		return errOtherRestart
	}
	r.index, r.search = meta.Window, meta.Search
	if r.handed, r.parameters, r.freeRun, r.search.best = arrays[0], arrays[1], arrays[2], arrays[3]; arrays[4] != nil {
		r.search.resume = &optim.State{
			Iterations: meta.Iterations, Evaluations: meta.Evaluations, Cost: meta.Cost, X: arrays[4], Scalars: arrays[5], Vectors: arrays[6:],
		}
	}
	return nil
}

// newStage builds the cost of the current window.
func (r *variationalRun) newStage() (s *stage, err error) {
	s = &stage{span: r.spans[r.index]}
	w, first := &s.window, r.guess
	*w = variational.Window{First: s.first, Last: s.last, Centre: r.firstCentre, Guess: r.encodedGuess, Parameters: r.estimateMean, Factor: 1}
	if r.independent || r.threeD && r.index == 0 && r.FirstGuess.State == nil {
		// Interpolating between observations of other times would put them in this analysis.
		w.Guess = w.Centre
	} else if r.index > 0 {
		if w.Centre, err = r.encode(r.handed); err != nil {
			return nil, err
		}
		w.Guess, w.Parameters, w.Factor, first = w.Centre, r.parameters, cmp.Or(r.window.BackgroundFactor, 1), r.handed
	}
	if s.rejected, err = r.observationsOf(w, r.index); err != nil {
		return nil, err
	}
	if r.shooting() {
		if s.guess, err = r.guessTrajectory(w, first); err != nil {
			return nil, err
		}
		s.cost, err = r.engine.Weak(*w, r.stride, s.guess)
		return s, err
	}
	strong, err := r.engine.Strong(*w)
	if s.cost = strong; err != nil || r.index > 0 {
		return s, err
	}
	if err := r.checkMemory(); err != nil {
		return nil, err
	}
	if !r.threeD {
		err = r.chooseStart(strong, w)
	} else if r.FirstGuess.State == nil && r.FirstGuess.Method == "" && !r.BackgroundOnGuess {
		var centre []float64
		if centre, err = r.backgroundState(); centre != nil {
			r.guess = centre
		}
	}
	r.freeRun = slices.Clone(r.guess)
	return s, err
}

func (r *variationalRun) solveWindow(ctx context.Context) error {
	s, err := r.newStage()
	if err != nil {
		return err
	}
	found, err := r.searchWindow(ctx, s)
	if err != nil {
		return err
	}
	r.search = search{}
	r.tally(s, found)
	return r.emitWindow(s, found.X)
}
