package simulators

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Flat holds the inputs of one step as flat vectors. Only State is always
// needed.
type Flat struct {
	// State has the size of the model's layout.
	State graph.Value
	// Time is a scalar. It may be absent unless the model [UsesTime].
	Time graph.Value
	// Dt is a scalar. The default is the model's time step, and a model with
	// Traits.FixedStep refuses any other.
	Dt graph.Value
	// Forcing has the size of Traits.Forcing. An unforced model ignores it.
	Forcing graph.Value
	// Parameters replaces default values, by name.
	Parameters fields.Values
	// Noise has Traits.Noise values. The default is zeros.
	Noise graph.Value
}

// Apply traces one step of d and returns the next flat state. A mistake
// poisons the result. On land the model sees zero, and the result is zero.
func Apply(d Dynamics, in Flat) graph.Value {
	next, err := traceStep(d, in)
	if err != nil {
		return graph.Errorf("%w", err)
	}
	return next
}

func traceStep(d Dynamics, in Flat) (graph.Value, error) {
	inputs, err := unflatten(d, in)
	if err != nil {
		return graph.Value{}, err
	}
	inputs.State = withoutLand(d.Layout(), inputs.State)
	next := d.Step(inputs)
	if err := checkStep(d.Layout(), next, inputs.State); err != nil {
		return graph.Value{}, fmt.Errorf("%s: %w", TraitsOf(d).label(), err)
	}
	flat := d.Layout().Join(withoutLand(d.Layout(), next))
	return flat, flat.Err()
}

func unflatten(d Dynamics, in Flat) (Inputs, error) {
	if err := checkBasics(d); err != nil {
		return Inputs{}, err
	}
	traits := TraitsOf(d)
	if err := checkVector(traits, "state", in.State, d.Layout().Size()); err != nil {
		return Inputs{}, err
	}
	out := Inputs{State: d.Layout().Split(in.State), Time: in.Time, Dt: in.Dt, Noise: in.Noise}
	if !out.Time.Defined() {
		out.Time = graph.Errorf("it reads the time, and none was given")
	}
	if !out.Dt.Defined() {
		out.Dt = graph.Scalar(d.TimeStep())
	} else if traits.FixedStep {
		if dt, ok := in.Dt.Constant(); !ok || len(dt) != 1 || math.Abs(dt[0]/d.TimeStep()-1) > 1e-9 {
			return Inputs{}, fmt.Errorf("%s takes only steps of %g: use times that are whole steps apart", traits.label(), d.TimeStep())
		}
	}
	if traits.Noise > 0 {
		if !out.Noise.Defined() {
			out.Noise = graph.Full(0, traits.Noise)
		}
		if err := checkVector(traits, "noise", out.Noise, traits.Noise); err != nil {
			return Inputs{}, err
		}
	}
	if size := traits.Forcing.Size(); size > 0 {
		if err := checkVector(traits, "forcing", in.Forcing, size); err != nil {
			return Inputs{}, err
		}
		out.Forcing = traits.Forcing.Layout.Split(in.Forcing)
	}
	var err error
	out.Parameters, err = traits.parameterValues(in.Parameters)
	return out, err
}

// checkBasics refuses a model that cannot even be traced.
func checkBasics(d Dynamics) error {
	if d == nil {
		return errors.New("there is no model: set the dynamics")
	}
	if m, ok := d.(*Model); ok {
		if err := m.mistake(); err != nil {
			return err
		}
	}
	traits := TraitsOf(d)
	switch dt := d.TimeStep(); {
	case d.Layout() == nil:
		return fmt.Errorf("%s has no layout: give it its fields", traits.label())
	case !(dt > 0) || math.IsInf(dt, 0):
		return fmt.Errorf("%s has time step %g: dt must be positive and finite", traits.label(), dt)
	case traits.Noise < 0 || traits.SpinUp < 0:
		return fmt.Errorf("%s has Noise %d and SpinUp %d: neither may be negative", traits.label(), traits.Noise, traits.SpinUp)
	case traits.Forcing != nil && traits.Forcing.Layout == nil:
		return fmt.Errorf("the forcing of %s has no layout: give it its fields", traits.label())
	}
	return nil
}

func checkVector(traits Traits, what string, v graph.Value, size int) error {
	switch {
	case !v.Defined():
		return fmt.Errorf("%s needs a %s of %d values, and none was given", traits.label(), what, size)
	case v.Err() != nil:
		return v.Err()
	case !slices.Equal(v.Shape(), []int{size}):
		return fmt.Errorf("%s needs a flat %s of %d values, not one of shape %v", traits.label(), what, size, v.Shape())
	}
	return nil
}

func checkStep(layout *fields.Layout, next, state fields.Values) error {
	for _, name := range slices.Sorted(maps.Keys(next)) {
		if _, ok := state[name]; !ok {
			return fmt.Errorf("its step returns %q, which is not a field of its layout", name)
		}
	}
	for _, field := range layout.Fields() {
		switch v, want := next[field.Name], state[field.Name].Shape(); {
		case !v.Defined():
			return fmt.Errorf("its step returns no value for field %q", field.Name)
		case v.Err() != nil:
			return v.Err()
		case !slices.Equal(v.Shape(), want):
			return fmt.Errorf("its step returns shape %v for field %q, which has shape %v", v.Shape(), field.Name, want)
		}
	}
	return nil
}

// placeholders returns graph inputs for the state, time, forcing and noise of
// a model that has passed checkBasics.
func placeholders(d Dynamics) Flat {
	traits := TraitsOf(d)
	in := Flat{State: graph.Input("state", d.Layout().Size()), Time: graph.Input("time")}
	if size := traits.Forcing.Size(); size > 0 {
		in.Forcing = graph.Input("forcing", size)
	}
	if traits.Noise > 0 {
		in.Noise = graph.Input("noise", traits.Noise)
	}
	return in
}

// Validate traces one step of d, and returns the first mistake in its layout,
// time step, parameters or shapes.
func Validate(d Dynamics) error {
	if err := checkBasics(d); err != nil {
		return err
	}
	_, err := traceStep(d, placeholders(d))
	return err
}

// UsesTime reports whether the step of a valid model depends on Inputs.Time.
func UsesTime(d Dynamics) bool {
	if checkBasics(d) != nil {
		return false
	}
	in := placeholders(d)
	in.Time = graph.Value{}
	return Apply(d, in).Err() != nil
}

// ProjectIncrement passes a flat increment through Traits.Project, if d has one.
func ProjectIncrement(d Dynamics, increment graph.Value) graph.Value {
	project := TraitsOf(d).Project
	if project == nil {
		return increment
	}
	return d.Layout().Join(project(d.Layout().Split(increment)))
}
