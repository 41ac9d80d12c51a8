package assimilation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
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

	// What one window hands to the next, which is what a restart holds.
	index      int
	handed     []float64 // the state at the next window's start
	parameters []float64
	freeRun    []float64 // from the first guess; nil if there is none, or once it blows up
}

// variationalRestart is the part of a restart that is not arrays.
type variationalRestart struct {
	Window int
	// Minimising is false between windows.
	Minimising                        bool
	Iterations, Evaluations, Products int
	Cost                              float64
}

// A stage is one window on its way to being solved.
type stage struct {
	span
	window   variational.Window
	cost     variational.Cost
	guess    []float64 // at every step, if the states are controls
	rejected int

	newton      *variational.GaussNewton
	incremental *variational.Incremental
}

func (m scheme) run(ctx context.Context, p Problem) (*Result, error) {
	r, err := m.newVariationalRun(ctx, p)
	if err != nil {
		return nil, err
	}
	r.parameters, r.result.Converged, r.result.Stop = r.estimateMean, true, string(optim.Converged)
	resume, products, err := r.resume()
	if err != nil {
		return nil, err
	}
	for r.index < len(r.spans) {
		if err := r.solveWindow(ctx, resume, products); err != nil {
			if len(r.spans) > 1 && ctx.Err() == nil {
				err = fmt.Errorf("window %d of %d, from time %g: %w", r.index+1, len(r.spans), r.axis.Times[r.spans[r.index].first], err)
			}
			return nil, err
		}
		if resume, products, r.index = nil, 0, r.index+1; r.index < len(r.spans) {
			if r.restartDue(ctx) {
				err = r.save(&optim.State{}, 0)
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

func (r *variationalRun) save(s *optim.State, products int) error {
	meta := variationalRestart{r.index, s.X != nil, s.Iterations, s.Evaluations, products, s.Cost}
	return r.saveRestart(meta, append([][]float64{r.handed, r.parameters, r.freeRun, s.X, s.Scalars}, s.Vectors...)...)
}

func (r *variationalRun) resume() (state *optim.State, products int, err error) {
	var meta variationalRestart
	arrays, resumed, err := r.loadRestart(&meta)
	if !resumed {
		return nil, 0, err
	}
	if len(arrays) < 5 || meta.Window >= len(r.spans) {
		return nil, 0, errOtherRestart
	}
	if r.index, r.handed, r.parameters, r.freeRun = meta.Window, arrays[0], arrays[1], arrays[2]; !meta.Minimising {
		return nil, 0, nil
	}
	return &optim.State{
		Iterations: meta.Iterations, Evaluations: meta.Evaluations, Cost: meta.Cost, X: arrays[3], Scalars: arrays[4], Vectors: arrays[5:],
	}, meta.Products, nil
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
		w.Guess, w.Parameters, w.Factor, first = w.Centre, r.parameters, cmp.Or(r.window.Factor, 1), r.handed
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
		err = r.chooseStart(strong)
	} else if r.FirstGuess.State == nil && r.FirstGuess.Method == "" && !r.BackgroundOnGuess {
		var centre []float64
		if centre, err = r.backgroundState(); centre != nil {
			r.guess = centre
		}
	}
	r.freeRun = slices.Clone(r.guess)
	return s, err
}

func (r *variationalRun) solveWindow(ctx context.Context, resume *optim.State, products int) error {
	s, err := r.newStage()
	if err != nil {
		return err
	}
	optimizer, tolerance := r.optimizer, cmp.Or(r.tolerance, 1e-8)
	switch cost := s.cost.(type) {
	case *variational.Weak:
		if r.solver == GaussNewton {
			if s.newton, err = variational.NewGaussNewton(cost); err != nil {
				return err
			}
			optimizer = s.newton.Optimizer(cmp.Or(r.iterations, 200), tolerance)
		}
	case *variational.Strong:
		if r.incremental {
			s.incremental = variational.NewIncremental(cost, r.inner)
			s.incremental.Products, optimizer = products, s.incremental.Optimizer(r.iterations, tolerance)
		}
	}
	found, err := r.minimiseWindow(ctx, s, optimizer, resume)
	if err != nil {
		return err
	}
	r.tally(s, found)
	return r.emitWindow(s, found.X)
}

func (s *stage) products() int {
	if s.incremental == nil {
		return 0
	}
	return s.incremental.Products
}

func (r *variationalRun) minimiseWindow(ctx context.Context, s *stage, optimizer optim.Optimizer, resume *optim.State) (optim.Result, error) {
	start, err := s.cost.Start()
	if err != nil {
		return optim.Result{}, err
	}
	if resume != nil {
		// The cost is a fingerprint of everything in the problem, the model included.
		if len(resume.X) != len(start) {
			return optim.Result{}, errOtherRestart
		}
		if cost, err := s.cost.Evaluate(resume.X, nil); err != nil || math.Abs(cost-resume.Cost) > 1e-6*math.Abs(cost) {
			return optim.Result{}, cmp.Or(err, errOtherRestart)
		}
	}
	progress := Progress{Stage: "minimising"}
	if len(r.spans) > 1 {
		progress = Progress{Stage: "window", Done: r.index, Total: len(r.spans)}
	}
	observe := func(state *optim.State) error {
		r.result.Costs = append(r.result.Costs, state.Cost)
		progress.Iteration, progress.Cost = state.Iterations, state.Cost
		if limit := r.fixedIterations(); limit > 0 {
			progress.Done, progress.Total = r.index*limit+state.Iterations, len(r.spans)*limit
		}
		if r.progress(progress); r.restartDue(ctx) && state.X != nil {
			return r.save(state, s.products())
		}
		return nil
	}
	found, err := optimizer.Minimize(ctx, optim.Problem{Evaluate: s.cost.Evaluate, Start: start, Observe: observe, Resume: resume})
	switch {
	case errors.Is(err, optim.ErrNotFinite):
		err = r.explainOverflow(s, start)
	case errors.Is(err, optim.ErrSetting):
		err = inputError{err}
	case err == nil && len(found.X) != len(start):
		err = fmt.Errorf("the optimizer returned %d values for a control vector of %d", len(found.X), len(start))
	}
	return found, err
}

// fixedIterations is the number of iterations that each window takes, if known.
func (r *variationalRun) fixedIterations() int {
	switch o := r.optimizer.(type) {
	case optim.Adam:
		return o.Iterations
	case optim.SGD:
		return o.Iterations
	}
	return 0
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
