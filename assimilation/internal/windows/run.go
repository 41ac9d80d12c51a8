// Package windows takes a variational method through time: it divides the axis into windows, gives each its
// prior and its observations, has it searched, and hands on the result. A [Method] supplies what differs.
package windows

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
)

// A Method is what sets one variational method apart. Each value serves one run.
type Method interface {
	// plan checks that the method can take the problem, and gives the run its windows.
	plan(r *Run) (needs, error)
	// open gives a window its prior, and builds its cost.
	open(r *Run, s *stage) error
	// minimise searches the window from a control vector.
	minimise(ctx context.Context, s *stage, start []float64) (optim.Result, error)
}

// needs is what a method asks of the run.
type needs struct {
	// modelError is nil under the strong constraint.
	modelError prob.Distribution
	// unscaled makes the controls the states themselves.
	unscaled bool
	// memory gives the bytes that a window holds, beside what every method does.
	memory func() (int64, error)
	// iterations is how many each window takes, or 0 if that is not known.
	iterations int
}

// A Run takes a Method through the windows of a Problem.
type Run struct {
	Problem
	Host
	method  Method
	needs   needs
	layout  *fields.Layout
	size    int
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
	search     search.State
	fits       windowFits
	handed     []float64 // the state at the next window's start
	parameters []float64
	freeRun    []float64 // from the first guess; nil if there is none, or once it blows up
}

// A stage is one window on its way to being solved.
type stage struct {
	span
	search.Search
	rejected int
	// guess is the first guess at every step, or nil if the free run stands for it.
	guess []float64
	// still keeps the free run where it is.
	still bool
}

// New validates a problem for a method, and plans its run.
func New(p Problem, host Host, m Method) (r *Run, err error) {
	r = &Run{Problem: p, Host: host, method: m, layout: p.Dynamics.Layout(), observed: make([]bool, len(p.Axis.Times)), parameters: p.ParameterMean}
	r.size = r.layout.Size()
	if r.needs, err = m.plan(r); err != nil {
		return nil, err
	}
	if r.Background == nil && r.BackgroundCheck > 0 {
		return nil, fault.Inputf("the background check needs a background")
	}
	if err := r.preparePrior(); err != nil {
		return nil, err
	}
	setup := variational.Setup{
		Dynamics: p.Dynamics, Axis: p.Axis, Forcing: p.Forcing, Parameters: p.Parameters, ParameterSigma: p.ParameterSigma,
		Background: r.backgroundErrors, ModelError: r.needs.modelError, Unscaled: r.needs.unscaled,
		Spread: sync.OnceValue(r.priorSpread), ObservedSigmas: sync.OnceValue(r.leastSigmas),
		Compute: p.Compute, Memory: p.Memory, Pulse: r.pulse,
	}
	if p.Decoder != nil {
		setup.Decode, setup.LatentSize = p.Decoder.Decode, p.Decoder.LatentSize()
	}
	r.engine = variational.NewEngine(setup)
	return r, r.checkMemory()
}

// Solve goes through the windows, from a restart if the Host has one. It returns the state at the last time.
func (r *Run) Solve(ctx context.Context) (last []float64, err error) {
	if err := r.resume(); err != nil {
		return nil, err
	}
	for r.index < len(r.spans) {
		err := r.solveWindow(ctx)
		if err != nil && len(r.spans) > 1 {
			return nil, fmt.Errorf("window %d of %d, from time %.13g: %w", r.index+1, len(r.spans), r.Axis.Times[r.spans[r.index].first], err)
		}
		if r.index++; err == nil && r.index < len(r.spans) {
			if r.RestartDue(ctx) {
				err = r.save(&optim.State{})
			}
			err = cmp.Or(err, ctx.Err())
		}
		if err != nil {
			return nil, err
		}
	}
	r.judgeFit()
	return r.handed, nil
}

// open builds the cost of the present window, and returns the control at its first guess.
func (r *Run) open() (s *stage, start []float64, err error) {
	s = &stage{span: r.spans[r.index], Search: search.Search{State: &r.search, Engine: r.engine}}
	s.Window = variational.Window{First: s.first, Last: s.last, Centre: r.firstCentre, Guess: r.encodedGuess, Parameters: r.ParameterMean, Factor: 1}
	if err := r.method.open(r, s); err != nil {
		return nil, nil, err
	}
	start, err = r.firstControl(s)
	return s, start, err
}

func (r *Run) solveWindow(ctx context.Context) error {
	s, start, err := r.open()
	if err != nil {
		return err
	}
	s.Observe = func(state *optim.State) error {
		r.Iterated(state.Cost)
		if r.Progress(r.progressAt(state)); state.X != nil && r.RestartDue(ctx) {
			return r.save(state)
		}
		return nil
	}
	found, err := r.method.minimise(ctx, s, start)
	if interrupted, wantsStates := r.Interrupted(err); interrupted {
		r.keepUnfinished(s, wantsStates)
	}
	if err == nil {
		err = r.addFit(s, found)
	}
	if err != nil {
		return err
	}
	r.search = search.State{}
	return r.emit(s, found.X, r.record(s, found))
}

// First returns the first window with its cost, and the control at its first guess.
func (r *Run) First() (window *search.Search, start []float64, err error) {
	s, start, err := r.open()
	if err != nil {
		return nil, nil, err
	}
	return &s.Search, start, nil
}
