package simulators

import (
	"errors"
	"fmt"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Model is a [Dynamics] made of a function. Set Fields, Dt, and either Tendency
// or Advance.
type Model struct {
	// Fields is the layout of the state.
	Fields *fields.Layout
	// Dt is the time step.
	Dt float64
	// Tendency returns the time derivative of each field. A field that it
	// leaves out is constant.
	Tendency func(in Inputs) fields.Values
	// Integrator turns Tendency into a step. The default is RK4.
	Integrator Integrator
	// Advance returns the whole of the next state.
	Advance func(in Inputs) fields.Values

	Traits

	err error // a mistake made in FromTendency or FromStep
}

// FromTendency returns the model dx/dt = f(x), for one field "x" of n values.
func FromTendency(n int, dt float64, f func(x graph.Value) graph.Value) *Model {
	m := vectorModel(n, dt)
	m.Tendency = onVector(f)
	return m
}

// FromStep returns the model x ← f(x), for one field "x" of n values. Each call
// of f advances the time by dt.
func FromStep(n int, dt float64, f func(x graph.Value) graph.Value) *Model {
	m := vectorModel(n, dt)
	m.Advance, m.FixedStep = onVector(f), true
	return m
}

func vectorModel(n int, dt float64) *Model {
	layout, err := fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{{Name: "i", Size: n}}})
	return &Model{Fields: layout, Dt: dt, err: err}
}

func onVector(f func(graph.Value) graph.Value) func(Inputs) fields.Values {
	if f == nil {
		return nil
	}
	return func(in Inputs) fields.Values { return fields.Values{"x": f(in.State["x"])} }
}

// Layout returns m.Fields.
func (m *Model) Layout() *fields.Layout { return m.Fields }

// TimeStep returns m.Dt.
func (m *Model) TimeStep() float64 { return m.Dt }

// Step calls Advance, or integrates Tendency.
func (m *Model) Step(in Inputs) fields.Values {
	if err := m.mistake(); err != nil {
		return poisoned(in.State, err)
	}
	if m.Advance != nil {
		return m.Advance(in)
	}
	return m.Integrator.Step(m.Tendency, in)
}

// Describe returns m.Traits. For a Tendency with no MaxStep, it supplies one
// that estimates the limit from the Jacobian.
func (m *Model) Describe() Traits {
	traits := m.Traits
	if traits.MaxStep == nil && m.Tendency != nil {
		traits.MaxStep = m.estimateMaxStep
	}
	return traits
}

func (m *Model) mistake() error {
	switch {
	case m == nil:
		return errors.New("the model is nil")
	case m.err != nil:
		return m.err
	case (m.Tendency == nil) == (m.Advance == nil):
		return fmt.Errorf("%s needs either a Tendency or an Advance function, and not both", m.label())
	}
	return nil
}

// poisoned returns values, named like state, that all carry err.
func poisoned(state fields.Values, err error) fields.Values {
	values := make(fields.Values, len(state))
	for name := range state {
		values[name] = graph.Errorf("%w", err)
	}
	return values
}
