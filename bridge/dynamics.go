package bridge

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// DynamicsOptions says what the arguments of a step function are.
//
// An argument named dt gets the length of the step, and one named time or t its
// start. Parameters and Forcing claim others by name. The rest are the fields of
// the state, and a single one is called x unless Arguments names it.
type DynamicsOptions struct {
	// Dt is the time step, which must be positive. A function with no dt argument takes no other.
	Dt float64
	// Arguments names every argument, in order, in place of the names in the file.
	Arguments []string
	// Parameters holds the values of static arguments, which a method may estimate. One number fills an array.
	Parameters map[string][]float64
	// Forcing lists the arguments that vary in time. A run supplies their values.
	Forcing []string
	// Lengths makes the last axes of every field periodic, with these lengths.
	// Localization and correlated covariances need such coordinates.
	Lengths []float64
}

// Dynamics returns the function as a model. It must return the next value of
// each field of the state: under the field's name, or else in order.
//
// Traits of the model, and the coordinates in its Fields, may be changed before it is used.
func (f *Function) Dynamics(o DynamicsOptions) (*simulators.Model, error) {
	m, err := f.dynamics(o)
	if err != nil {
		return nil, located(f.name, err)
	}
	return m, nil
}

// binding fetches one argument from the inputs of a step.
type binding func(simulators.Inputs) graph.Value

func (f *Function) dynamics(o DynamicsOptions) (*simulators.Model, error) {
	if !(o.Dt > 0) || math.IsInf(o.Dt, 0) {
		return nil, fmt.Errorf("dt is %g: give the positive time that one call of the function advances", o.Dt)
	}
	arguments, err := f.namedArguments(o.Arguments, slices.Concat(slices.Sorted(maps.Keys(o.Parameters)), o.Forcing))
	if err != nil {
		return nil, err
	}
	m := &simulators.Model{Dt: o.Dt, Traits: simulators.Traits{Name: f.name, FixedStep: true}}
	bindings := make([]binding, len(arguments))
	var state, forcing []Array
	for i, a := range arguments {
		_, isParameter := o.Parameters[a.Name]
		switch {
		case isParameter:
			value, err := parameterValue(a, o.Parameters[a.Name])
			if err != nil {
				return nil, err
			}
			m.Parameters = append(m.Parameters, simulators.Parameter{Name: a.Name, Shape: a.Shape, Value: value})
			bindings[i] = func(in simulators.Inputs) graph.Value { return in.Parameters[a.Name] }
		case slices.Contains(o.Forcing, a.Name):
			forcing = append(forcing, a)
			bindings[i] = func(in simulators.Inputs) graph.Value { return in.Forcing[a.Name] }
		case a.Name == "dt" && a.size() == 1:
			m.FixedStep = false
			bindings[i] = func(in simulators.Inputs) graph.Value { return in.Dt }
		case (a.Name == "time" || a.Name == "t") && len(a.Shape) == 0:
			bindings[i] = func(in simulators.Inputs) graph.Value { return in.Time }
		default:
			k := len(state)
			state = append(state, a)
			bindings[i] = func(in simulators.Inputs) graph.Value { return in.State[state[k].Name] }
		}
	}
	sources, err := matchResults(state, f.Results())
	if err != nil {
		return nil, err
	}
	if len(state) == 1 && len(o.Arguments) == 0 {
		state[0].Name = "x"
	}
	grid := axisNames{}
	if m.Fields, err = grid.layout(state, o.Lengths); err != nil {
		return nil, err
	}
	if len(forcing) > 0 {
		m.Forcing = &simulators.Forcing{}
		if m.Forcing.Layout, err = grid.layout(forcing, nil); err != nil {
			return nil, err
		}
	}
	m.Advance = func(in simulators.Inputs) fields.Values {
		values := make([]graph.Value, len(bindings))
		for i, fetch := range bindings {
			values[i] = fetch(in).Reshape(arguments[i].Shape...)
		}
		results, next := f.Call(values...), fields.Values{}
		for k, field := range state {
			next[field.Name] = results[sources[k]]
		}
		return next
	}
	return m, nil
}

// namedArguments applies the user's names, and checks that each of claimed is one of the arguments.
func (f *Function) namedArguments(names, claimed []string) ([]Array, error) {
	arguments := f.Arguments()
	if len(names) > 0 && len(names) != len(arguments) {
		return nil, fmt.Errorf("arguments has %d names, but the function takes %d: %v", len(names), len(arguments), namesOf(arguments))
	}
	for i, name := range names {
		if slices.Index(names, name) != i {
			return nil, fmt.Errorf("arguments has the name %q twice: give each its own", name)
		}
		arguments[i].Name, arguments[i].named = name, true
	}
	for i, name := range claimed {
		if !slices.Contains(namesOf(arguments), name) {
			return nil, fmt.Errorf("the function has no argument %q: use one of %v, or name them with arguments", name, namesOf(arguments))
		}
		if slices.Index(claimed, name) != i {
			return nil, fmt.Errorf("argument %q is claimed twice: make it either a parameter or a forcing", name)
		}
	}
	return arguments, nil
}

func parameterValue(a Array, given []float64) ([]float64, error) {
	switch len(given) {
	case a.size():
		return slices.Clone(given), nil
	case 1:
		return slices.Repeat(given, a.size()), nil
	}
	return nil, fmt.Errorf("parameter %s has shape %v: give it 1 or %d values, not %d", a.Name, a.Shape, a.size(), len(given))
}

// matchResults finds the result that continues each field. A field with no name takes its result's.
func matchResults(state, results []Array) ([]int, error) {
	if len(state) == 0 || len(state) != len(results) {
		return nil, fmt.Errorf("a step must return one array for each field of the state, but the fields are %v and the results are %v: "+
			"name the other arguments dt or time, or list them as parameters or forcing", namesOf(state), namesOf(results))
	}
	byName := slices.ContainsFunc(state, func(a Array) bool { return a.named && slices.Contains(namesOf(results), a.Name) })
	sources := make([]int, len(state))
	for k, field := range state {
		sources[k] = k
		if byName {
			sources[k] = slices.Index(namesOf(results), field.Name)
		}
		if sources[k] < 0 {
			return nil, fmt.Errorf("no result is named %s, like the field: the results are %v; use those names in arguments", field.Name, namesOf(results))
		}
		result := results[sources[k]]
		if !slices.Equal(field.Shape, result.Shape) {
			return nil, fmt.Errorf("field %s has shape %v, but its next value %s has shape %v: return the fields in the order and shapes of the arguments",
				field.Name, field.Shape, result.Name, result.Shape)
		}
		if !field.named && result.named {
			state[k].Name = result.Name
		}
	}
	return sources, nil
}

// axisNames maps the names given to axes to their sizes, so that fields share an axis only where it fits them all.
type axisNames map[string]int

func (sizes axisNames) layout(arrays []Array, lengths []float64) (*fields.Layout, error) {
	var list []fields.Field
	used := len(lengths) == 0
	for _, a := range arrays {
		field := fields.Field{Name: a.Name}
		for d, n := range a.Shape {
			fromEnd := len(a.Shape) - 1 - d
			direction := string(rune('i' + fromEnd))
			axis := fields.Axis{Size: n}
			if fromEnd < len(lengths) && len(a.Shape) >= len(lengths) {
				axis, used = fields.Periodic("", n, lengths[len(lengths)-1-fromEnd]), true
			}
			axis.Name, axis.Direction = direction, direction
			if size, taken := sizes[direction]; taken && size != n || len(a.Shape) < len(lengths) || slices.Contains(namesOf(arrays), direction) {
				axis.Name = a.Name + "_" + direction
			}
			sizes[axis.Name] = n
			field.Axes = append(field.Axes, axis)
		}
		list = append(list, field)
	}
	if !used {
		return nil, fmt.Errorf("lengths has %d entries, but no field has that many axes", len(lengths))
	}
	return fields.NewLayout(list...)
}
