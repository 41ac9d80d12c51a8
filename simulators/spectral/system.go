package spectral

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// system is what the built-in models have in common: one field that obeys an Equation.
type system struct {
	name, field   string
	dimensions, n int
	length, dt    float64
	integrator    Integrator
	parameters    []simulators.Parameter
	spinUp        float64 // in units of time

	equation func(g *Grid, parameters fields.Values) Equation
	start    func(rng *rand.Rand, dst []float64)
	// speed is the local speed at which the nonlinear term carries a disturbance.
	speed func(g *Grid, parameters fields.Values, u graph.Complex) graph.Value
}

func parameter(name string, value float64) simulators.Parameter {
	return simulators.Parameter{Name: name, Value: []float64{value}}
}

func (s system) model() (*simulators.Model, error) {
	g, err := NewGrid(s.dimensions, s.n, s.length)
	switch {
	case err != nil:
		return nil, fmt.Errorf("model %s: %w", s.name, err)
	case !(s.dt > 0) || math.IsInf(s.dt, 0):
		return nil, fmt.Errorf("model %s: dt must be positive and finite, not %g", s.name, s.dt)
	case s.integrator != ETDRK2 && s.integrator != ETDRK4:
		return nil, fmt.Errorf("model %s: unknown integrator %q: use %s or %s", s.name, s.integrator, ETDRK2, ETDRK4)
	}
	for _, p := range s.parameters {
		if strings.HasSuffix(p.Name, "viscosity") && p.Value[0] < 0 {
			return nil, fmt.Errorf("model %s: %s must not be negative, but is %g", s.name, p.Name, p.Value[0])
		}
	}
	layout, err := fields.NewLayout(fields.Field{Name: s.field, Axes: g.Axes()})
	if err != nil {
		return nil, fmt.Errorf("model %s: %w", s.name, err)
	}
	m := &simulators.Model{Fields: layout, Dt: s.dt, Traits: simulators.Traits{
		Name: s.name, Parameters: s.parameters, Start: s.start,
		SpinUp: int(min(math.Ceil(s.spinUp/s.dt-1e-9), math.MaxInt32)),
	}}
	m.Advance = func(in simulators.Inputs) fields.Values {
		u := g.Forward(in.State[s.field])
		return fields.Values{s.field: g.Inverse(s.integrator.Step(s.equation(g, in.Parameters), u, in.Dt))}
	}
	m.MaxStep = func(state []float64) float64 {
		return s.maxStep(g, m.Parameters, graph.Const(state, layout.Fields()[0].Shape()...))
	}
	if err := simulators.Validate(m); err != nil {
		return nil, err
	}
	return m, nil
}

// maxStep is a CFL limit, over the modes that advection moves faster than the linear part damps them.
func (s system) maxStep(g *Grid, parameters []simulators.Parameter, state graph.Value) float64 {
	values := fields.Values{}
	for _, p := range parameters {
		values[p.Name] = graph.Scalar(p.Value[0])
	}
	advection := g.Laplacian().Neg().Sqrt().Mul(g.kept).Mul(s.speed(g, values, g.Forward(state)).ReduceMax())
	undamped := advection.Add(s.equation(g, values).Growth).Greater(graph.Scalar(0))
	rate, ok := advection.Mul(undamped).ReduceMax().Constant()
	if !ok || !(rate[0] > 0) {
		return 0
	}
	// The fastest speed is reached in few places, so the models last until a Courant number of about 4.
	return 4 / rate[0]
}

// addNoise adds white noise whose mean over the grid is exactly zero.
func addNoise(rng *rand.Rand, dst []float64, sigma float64) {
	sum := 0.0
	for i := range dst {
		draw := sigma * rng.NormFloat64()
		dst[i], sum = dst[i]+draw, sum+draw
	}
	for i := range dst {
		dst[i] -= sum / float64(len(dst))
	}
}

// fillWaves writes so many periods of a cosine.
func fillWaves(dst []float64, waves int, phase float64) {
	for i := range dst {
		dst[i] = math.Cos(2*math.Pi*float64(waves*i)/float64(len(dst)) + phase)
	}
}
