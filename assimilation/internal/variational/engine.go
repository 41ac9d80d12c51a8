// Package variational evaluates the cost of variational assimilation over one window,
// which cost.go writes out, and its Gauss-Newton steps. An Engine holds what is compiled once and serves
// every window of a run, on one goroutine.
package variational

import (
	"github.com/reckon-da/reckon/assimilation/internal/timeline"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// A Setup is the part of a problem that is the same in every window.
type Setup struct {
	Dynamics simulators.Dynamics
	Axis     timeline.Axis
	Forcing  *simulators.Forcing

	// Parameters are those to estimate, or nil. A sigma of 0 is a flat prior.
	Parameters     *fields.Layout
	ParameterSigma []float64

	// Background is the distribution of errors about a window's Centre, or nil.
	Background prob.Distribution
	// Decode, if set, gives the first state from a vector of LatentSize.
	Decode     func(graph.Value) graph.Value
	LatentSize int
	// Spread gives the size of a plausible change in each element that the Background describes.
	Spread func() []float64
	// ObservedSigmas gives the least sigma with which each variable is observed directly, or 0.
	ObservedSigmas func() []float64
	// ModelError is nil under the strong constraint.
	ModelError prob.Distribution
	// Unscaled makes the controls the states themselves, as GaussNewton needs.
	Unscaled bool

	Compute graph.Options
	// Memory is the budget for stored states, in bytes.
	Memory int64
	// Pulse is called at each step of a window so long that one gradient takes a while. It is given
	// the work of that step and of a whole gradient, both in forward steps.
	Pulse func(work, perGradient int)
}

// An Engine builds the costs of a problem's windows.
type Engine struct {
	Setup
	size     int
	model    *model
	prior    *prior
	observer *observer
	tape     *tape // of the latest Strong, for reuse
}

// NewEngine traces the problem. Programs are compiled when first needed.
func NewEngine(s Setup) *Engine {
	e := &Engine{Setup: s, size: s.Dynamics.Layout().Size()}
	e.model, e.prior, e.observer = newModel(&e.Setup), newPrior(&e.Setup), newObserver(s.Compute)
	return e
}

// Bytes is the scratch memory of the model's programs compiled so far.
func (e *Engine) Bytes() (bytes int64) {
	for _, p := range e.model.programs {
		bytes += p.bytes()
	}
	return bytes
}

// parameters maps a control's last elements to the window's parameters.
type parameters struct {
	mean, scale []float64
	bounded     []bool // has a prior
}

func (e *Engine) parametersOf(w *Window) parameters {
	p := parameters{mean: w.Parameters}
	for i, sigma := range e.ParameterSigma {
		scale := sigma * w.Factor
		if sigma == 0 {
			if scale = 0.1 * max(p.mean[i], -p.mean[i]); scale == 0 {
				scale = 1
			}
		}
		p.scale, p.bounded = append(p.scale, scale), append(p.bounded, sigma > 0)
	}
	return p
}

func (p *parameters) part(control []float64) []float64 { return control[len(control)-len(p.mean):] }

// Parameters implements [Cost].
func (p *parameters) Parameters(control []float64) []float64 {
	values := make([]float64, len(p.mean))
	p.set(control, values)
	return values
}

// follow makes a control vector stand for the given parameters.
func (p *parameters) follow(control, values []float64) {
	for i, v := range values {
		p.part(control)[i] = (v - p.mean[i]) / p.scale[i]
	}
}

// set fills in the parameters and returns the cost of their prior.
func (p *parameters) set(control, values []float64) (cost float64) {
	for i, c := range p.part(control) {
		if values[i] = p.mean[i] + p.scale[i]*c; p.bounded[i] {
			cost += c * c / 2
		}
	}
	return cost
}

// finishGradient turns the derivative by the parameters, in the gradient's last
// elements, into that by their control, and adds the prior's.
func (p *parameters) finishGradient(control, gradient []float64) {
	g := p.part(gradient)
	for i, c := range p.part(control) {
		if g[i] *= p.scale[i]; p.bounded[i] {
			g[i] += c
		}
	}
}
