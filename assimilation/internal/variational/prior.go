package variational

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// prior maps a control vector to the first state and the background's cost.
//
// With a covariance, the control is white noise about the centre, which needs no
// inverse and conditions the problem well. Otherwise it is the increment from the
// guess in the state's own units, so that a learning rate has a physical meaning.
type prior struct {
	controls int
	whitened bool
	spread   func() []float64
	units    []float64    // of the increment's control; nil if they are the state's
	root     *rootInverse // nil unless whitened

	// Each takes the control, guess, centre and factor, and then:
	forward   *program // gives the state and the cost
	backward  *program // takes the state's cotangent, and gives the gradient
	tangent   *program // takes a change of control, and gives that of the state
	curvature *program // takes both, and gives the Gauss-Newton product
	whiten    *program // gives the control at the guess; nil if that is zero or unknown

	factor, cost [1]float64
}

func newPrior(s *Setup) *prior {
	size := s.Dynamics.Layout().Size()
	project := func(v graph.Value) graph.Value { return simulators.ProjectIncrement(s.Dynamics, v) }
	if s.Decode != nil {
		size, project = s.LatentSize, func(v graph.Value) graph.Value { return v }
	}
	gaussian, isGaussian := prob.AsGaussian(s.Background)
	p := &prior{controls: size, spread: s.Spread, whitened: isGaussian && !s.Unscaled && (gaussian.Covariance != nil || !gaussian.Invertible())}
	if p.whitened {
		p.controls, p.root = gaussian.Controls(size), newRootInverse(gaussian, size, s.Compute)
	}
	control, factor := graph.Input("control", p.controls), graph.Input("factor")
	guess, centre := graph.Input("guess", size), graph.Input("centre", size)

	var state, cost graph.Value
	if p.whitened {
		state, cost = centre.Add(project(gaussian.Transform(control)).Mul(factor)), control.Square().Sum().MulConst(0.5)
	} else {
		increment := control
		if !s.Unscaled {
			p.units = relativeSigmas(s.Background)
		}
		if p.units != nil {
			increment = increment.Mul(graph.Const(p.units))
		}
		state = guess.Add(project(increment))
		cost = backgroundCost(s.Background, state, centre, factor)
	}
	if s.Decode != nil {
		state = s.Decode(state).Reshape(-1)
	}

	cotangent, change := graph.Input("cotangent", state.Size()), graph.Input("change", p.controls)
	define := func(output func() []graph.Value, more ...graph.Value) *program {
		return &program{options: s.Compute, trace: func() (inputs, outputs []graph.Value) {
			return append(values(control, guess, centre, factor), more...), output()
		}}
	}
	p.forward = define(func() []graph.Value { return values(state, cost) })
	p.backward = define(func() []graph.Value {
		return graph.VJP(values(state, cost), values(cotangent, graph.Scalar(1)), values(control))
	}, cotangent)
	p.tangent = define(func() []graph.Value { return graph.JVP(values(state), values(control), values(change)) }, change)
	p.curvature = define(func() []graph.Value {
		return graph.VJP(values(state, graph.Grad(cost, control)[0]), values(cotangent, change), values(control))
	}, cotangent, change)
	if p.whitened && gaussian.Invertible() {
		p.whiten = define(func() []graph.Value { return values(gaussian.Whiten(guess.Sub(centre).Div(factor))) })
	}
	return p
}

func backgroundCost(errors prob.Distribution, state, centre, factor graph.Value) graph.Value {
	switch d := errors.(type) {
	case nil:
		return graph.Scalar(0)
	case prob.Conditional: // stretching the error could leave its support
		return d.CostGiven(state, centre).Div(factor.Square()).Reshape()
	}
	return errors.Cost(state.Sub(centre).Div(factor)).Reshape()
}

// relativeSigmas returns a Gaussian's sigmas over the largest, which puts fields
// of different units on one scale, or nil if they are all the same.
func relativeSigmas(d prob.Distribution) []float64 {
	g, ok := prob.AsGaussian(d)
	if !ok || g.Sigmas == nil || slices.Min(g.Sigmas) == slices.Max(g.Sigmas) {
		return nil
	}
	largest := 0.0
	for _, sigma := range g.Sigmas {
		if !math.IsInf(sigma, 0) {
			largest = max(largest, sigma)
		}
	}
	scale := make([]float64, len(g.Sigmas))
	for i, sigma := range g.Sigmas {
		scale[i] = min(sigma/largest, 1)
	}
	return scale
}

// run calls one of the prior's programs on the start of a control vector.
func (p *prior) run(f *program, w *Window, control, a, b, c []float64) error {
	p.factor[0] = w.Factor
	return f.run(control[:p.controls], w.Guess, w.Centre, p.factor[:], a, b, c)
}

// firstState fills in the state and returns the background's cost.
func (p *prior) firstState(w *Window, control, state []float64) (float64, error) {
	err := p.run(p.forward, w, control, state, p.cost[:], nil)
	return p.cost[0], err
}

// start returns a control vector of the given length, zero beyond the prior's part.
func (p *prior) start(w *Window, length int) ([]float64, error) {
	control := make([]float64, length)
	if p.whiten == nil {
		return control, nil
	}
	return control, p.run(p.whiten, w, make([]float64, p.controls), control[:p.controls], nil, nil)
}

// follow sets the start of a control vector to stand for a state, as nearly as the prior allows.
func (p *prior) follow(w *Window, state, control []float64) error {
	control = control[:p.controls]
	switch {
	case p.whiten != nil:
		at := *w
		at.Guess = state
		return p.run(p.whiten, &at, make([]float64, p.controls), control, nil, nil)
	case p.whitened:
		increment := floats.SubTo(make([]float64, len(state)), state, w.Centre)
		floats.Scale(1/w.Factor, increment)
		return p.root.solve(control, increment)
	}
	if floats.SubTo(control, state, w.Guess); p.units != nil {
		floats.Div(control, p.units)
	}
	return nil
}

// scale returns the size of a typical change in each control: the prior's spread, or the limit
// on each element if that is smaller.
func (p *prior) scale(w *Window, limit []float64) []float64 {
	if p.whitened && limit == nil {
		return slices.Repeat([]float64{1}, p.controls)
	}
	scale := slices.Clone(p.spread())
	if floats.Scale(w.Factor, scale); p.whitened {
		share := 0.0
		for i, spread := range scale {
			share += min(limit[i]/spread, 1) / float64(len(scale))
		}
		return slices.Repeat([]float64{share}, p.controls)
	}
	for i, most := range limit {
		scale[i] = min(scale[i], most)
	}
	if p.units != nil {
		floats.Div(scale, p.units)
	}
	return scale
}

// Controls is the length of the first state's part of a control vector.
func (e *Engine) Controls() int { return e.prior.controls }

// StartsFromCentre says whether the control cannot stand for a guess, so that the
// search starts from the background's centre.
func (e *Engine) StartsFromCentre() bool { return e.prior.whitened && e.prior.whiten == nil }
