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
	limited bool // the user has set the limit on iterations

	spans               []span
	longest, mostValues int    // of any window
	observed            []bool // by step

	backgroundErrors                 prob.Distribution
	guess, encodedGuess, firstCentre []float64
	observedSigmas                   func() []float64

	// Progress through windows so long that it is counted in model steps.
	steps     Progress
	gradients int

	// What a restart holds.
	index      int
	search     search
	fits       windowFits
	handed     []float64 // the state at the next window's start
	parameters []float64
	freeRun    []float64 // from the first guess; nil if there is none, or once it blows up
}

// variationalRestart is the part of a restart that is not arrays.
type variationalRestart struct {
	Window int
	Search search
	Fits   windowFits
	// Later counts the search's arrays that follow the optimizer's.
	Later int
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
	// reached is where the latest pass ended, or was interrupted.
	reached optim.Result
}

func (m scheme) run(ctx context.Context, p Problem) (*Result, error) {
	r, err := m.newVariationalRun(ctx, p)
	if err != nil {
		return nil, err
	}
	return r.conclude(r.solveWindows(ctx))
}

func (r *variationalRun) solveWindows(ctx context.Context) error {
	r.parameters, r.result.Converged, r.result.Stop = r.estimateMean, true, optim.Converged
	if err := r.resume(); err != nil {
		return err
	}
	for r.index < len(r.spans) {
		err := r.solveWindow(ctx)
		if err != nil && len(r.spans) > 1 {
			return fmt.Errorf("window %d of %d, from time %.13g: %w", r.index+1, len(r.spans), r.axis.Times[r.spans[r.index].first], err)
		}
		if r.index++; err == nil && r.index < len(r.spans) {
			if r.restartDue(ctx) {
				err = r.save(&optim.State{})
			}
			err = cmp.Or(err, ctx.Err())
		}
		if err != nil {
			return err
		}
	}
	if r.judgeFit(); r.freeRun == nil && !r.shooting() {
		r.result.FirstGuess = nil
	}
	return r.emitForecast(ctx, r.handed)
}

// save stores the run with the optimizer's state, which is empty between windows.
func (r *variationalRun) save(s *optim.State) error {
	q := &r.search
	later := [][]float64{q.origin, q.kept, q.sound}
	meta := variationalRestart{r.index, *q, r.fits, len(later), s.Iterations, s.Evaluations, s.Cost}
	return r.saveRestart(meta, slices.Concat([][]float64{r.handed, r.parameters, r.freeRun, q.best, s.X, s.Scalars}, s.Vectors, later)...)
}

func (r *variationalRun) resume() error {
	var meta variationalRestart
	arrays, resumed, err := r.loadRestart(&meta)
	if !resumed {
		return err
	}
	if len(arrays) < 6+meta.Later || meta.Window >= len(r.spans) {
		return errOtherRestart
	}
	r.index, r.search, r.fits = meta.Window, meta.Search, meta.Fits
	if meta.Later > 0 {
		later := arrays[len(arrays)-meta.Later:]
		r.search.origin, r.search.kept, r.search.sound, arrays = later[0], later[1], later[2], arrays[:len(arrays)-meta.Later]
	}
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
	// A search that the first release saved goes on from the guess that it had.
	r.search.Guided = r.search.Guided || r.weak && r.trajectory != nil && r.search.resume == nil
	if r.shooting() || r.search.Guided {
		if s.guess, err = r.guessTrajectory(w, first); err != nil {
			return nil, err
		}
	}
	if r.shooting() {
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
	if r.interruptedBy(err) {
		r.keepUnfinished(s)
	}
	if err == nil {
		err = r.tally(s, found)
	}
	if err != nil {
		return err
	}
	r.search = search{}
	return r.emitWindow(s, found.X)
}
