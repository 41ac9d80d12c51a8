package simulators

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// probe is a few steps of a model, as a function that Check can perturb.
type probe struct {
	controls []control   // the state first
	output   graph.Value // the last state, with each field scaled to about 1
	base     []float64   // the output at the controls' own values
	forward  *graph.Program
	compute  graph.Options
	rng      *rand.Rand
}

// control is one input of a probe.
type control struct {
	name         string
	input        graph.Value
	value, scale []float64
}

// direction draws a perturbation of the control's own size.
func (c control) direction(rng *rand.Rand) []float64 {
	v := make([]float64, len(c.scale))
	fillNormal(rng, v)
	floats.Mul(v, c.scale)
	return v
}

// relativeControl is perturbed in proportion to each value, which keeps signs.
func relativeControl(name string, value []float64) control {
	scale := tabulate(len(value), func(i int) float64 { return math.Abs(value[i]) })
	fallback := cmp.Or(floats.Max(scale)/100, 1)
	for i, s := range scale {
		scale[i] = cmp.Or(s, fallback)
	}
	return control{name, graph.Input(name, len(value)), value, scale}
}

// fieldScales gives each value the root mean square of its field, or else 1.
func fieldScales(layout *fields.Layout, state []float64) []float64 {
	scale := make([]float64, len(state))
	for _, field := range layout.Fields() {
		start, end := layout.Range(field.Name)
		floats.AddConst(cmp.Or(floats.Norm(state[start:end], 2)/math.Sqrt(float64(end-start)), 1), scale[start:end])
	}
	return scale
}

func newProbe(ctx context.Context, d Dynamics, o CheckOptions) (*probe, error) {
	if err := Validate(d); err != nil {
		return nil, err
	}
	if o.Steps < 0 {
		return nil, fmt.Errorf("a check cannot take %d steps", o.Steps)
	}
	o.Steps = cmp.Or(o.Steps, 2)
	p := &probe{rng: checkSource(o.Seed), compute: graph.Options{Backend: o.Compute.Backend, Precision: o.Compute.Precision, Interrupt: o.Compute.Interrupt}}
	layout, state := d.Layout(), o.State
	if state == nil {
		state = TraitsOf(d).drawStart(p.rng, layout.Size())
		floats.AddScaled(state, 0.01, control{scale: fieldScales(layout, state)}.direction(p.rng))
	}
	// A plain run refuses a bad state or forcing, and explains a blow-up.
	run := RolloutOptions{Start: o.Time, Steps: o.Steps, Every: o.Steps, Forcing: o.Forcing, Compute: p.compute}
	ends, err := Trajectory(ctx, d, state, run)
	if err != nil {
		return nil, err
	}
	p.controls = []control{{"state", graph.Input("state", len(state)), state, fieldScales(layout, state)}}
	last, err := p.trace(d, o)
	if err != nil {
		return nil, err
	}
	p.output = last.Div(graph.Const(fieldScales(layout, ends.Data[len(state):])))
	inputs, values := p.arguments()
	if p.forward, err = graph.Compile(inputs, []graph.Value{p.output}, p.compute); err != nil {
		return nil, err
	}
	p.base = make([]float64, len(state))
	return p, p.forward.Run(values, [][]float64{p.base})
}

// trace adds the parameters and the forcing to the controls, and chains the steps.
func (p *probe) trace(d Dynamics, o CheckOptions) (graph.Value, error) {
	traits := TraitsOf(d)
	in := Flat{State: p.controls[0].input}
	var names []string
	for _, parameter := range traits.Parameters {
		names = append(names, parameter.Name)
	}
	layout, defaults, err := ParameterLayout(d, names...)
	if err != nil {
		return graph.Value{}, err
	}
	if layout != nil {
		c := relativeControl("parameters", defaults)
		p.controls, in.Parameters = append(p.controls, c), layout.Split(c.input)
	}
	forcing, err := ForcingFor(d, o.Forcing)
	if err != nil {
		return graph.Value{}, err
	}
	size := forcing.Size()
	timeOf := func(step int) float64 { return o.Time + float64(step)*d.TimeStep() }
	if size > 0 {
		series := make([]float64, o.Steps*size)
		for step := range o.Steps {
			if err := forcing.At(timeOf(step), series[step*size:][:size]); err != nil {
				return graph.Value{}, err
			}
		}
		p.controls = append(p.controls, relativeControl("forcing", series))
	}
	for step := range o.Steps {
		in.Time = graph.Scalar(timeOf(step))
		if size > 0 {
			in.Forcing = p.controls[len(p.controls)-1].input.Slice(0, step*size, (step+1)*size)
		}
		if traits.Noise > 0 {
			in.Noise = graph.Const(tabulate(traits.Noise, func(int) float64 { return p.rng.NormFloat64() }))
		}
		in.State = Apply(d, in)
	}
	return in.State, nil
}

func (p *probe) arguments() (inputs []graph.Value, values [][]float64) {
	for _, c := range p.controls {
		inputs, values = append(inputs, c.input), append(values, c.value)
	}
	return inputs, values
}

// evaluate computes result, which depends on the controls and one more input.
func (p *probe) evaluate(result, extra graph.Value, extraValue []float64) ([]float64, error) {
	inputs, values := p.arguments()
	program, err := graph.Compile(append(inputs, extra), []graph.Value{result}, p.compute)
	if err != nil {
		return nil, err
	}
	out := make([]float64, result.Size())
	return out, program.Run(append(values, extraValue), [][]float64{out})
}

// runDisplaced returns the output with control i moved by h·v.
func (p *probe) runDisplaced(i int, v []float64, h float64) ([]float64, error) {
	_, values := p.arguments()
	values[i] = floats.AddScaledTo(make([]float64, len(v)), values[i], h, v)
	out := make([]float64, len(p.base))
	return out, p.forward.Run(values, [][]float64{out})
}

func (p *probe) tolerance(double, single float64) float64 {
	if p.compute.Precision == graph.Float32 {
		return single
	}
	return double
}
