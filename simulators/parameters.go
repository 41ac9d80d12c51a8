package simulators

import (
	"fmt"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Parameter is a named constant of a model, with its default value.
type Parameter struct {
	Name  string
	Value []float64
	// Shape defaults to a scalar for one value, and to a vector for more.
	Shape []int
}

func scalarParameter(name string, value float64) Parameter {
	return Parameter{Name: name, Value: []float64{value}}
}

func (p Parameter) shape() []int {
	if p.Shape == nil && len(p.Value) != 1 {
		return []int{len(p.Value)}
	}
	return p.Shape
}

func (p Parameter) constant() graph.Value {
	if len(p.Value) == 1 {
		return graph.Full(p.Value[0], p.shape()...)
	}
	return graph.Const(p.Value, p.shape()...)
}

// parameterIndex finds a parameter, or else lists those that there are.
func (t Traits) parameterIndex(name string) (int, error) {
	names := make([]string, len(t.Parameters))
	for i, p := range t.Parameters {
		if p.Name == name {
			return i, nil
		}
		names[i] = p.Name
	}
	if len(names) == 0 {
		names = []string{"none"}
	}
	return 0, fmt.Errorf("%s has no parameter %q: it has %s", t.label(), name, strings.Join(names, ", "))
}

// parameterValues lays overrides over the defaults.
func (t Traits) parameterValues(overrides fields.Values) (fields.Values, error) {
	values := make(fields.Values, len(t.Parameters))
	for _, p := range t.Parameters {
		if _, repeated := values[p.Name]; repeated {
			return nil, fmt.Errorf("%s declares parameter %q twice", t.label(), p.Name)
		}
		if len(p.Value) == 0 || firstNonFinite(p.Value) >= 0 {
			return nil, fmt.Errorf("parameter %q of %s needs a finite value, not %v", p.Name, t.label(), p.Value)
		}
		values[p.Name] = p.constant()
	}
	for name, v := range overrides {
		i, err := t.parameterIndex(name)
		if err != nil {
			return nil, err
		}
		values[name] = v.Reshape(t.Parameters[i].shape()...)
	}
	return values, nil
}

// ParameterLayout lays out the named parameters of d as one flat vector, and
// returns it with their default values. With no names, both results are nil.
func ParameterLayout(d Dynamics, names ...string) (layout *fields.Layout, defaults []float64, err error) {
	if len(names) == 0 {
		return nil, nil, nil
	}
	traits := TraitsOf(d)
	list := make([]fields.Field, len(names))
	for n, name := range names {
		i, err := traits.parameterIndex(name)
		if err != nil {
			return nil, nil, err
		}
		list[n].Name = name
		for axis, size := range traits.Parameters[i].shape() {
			list[n].Axes = append(list[n].Axes, fields.Axis{Name: fmt.Sprintf("%s_%d", name, axis), Size: size})
		}
		defaults = append(defaults, traits.Parameters[i].Value...)
	}
	layout, err = fields.NewLayout(list...)
	if err != nil {
		return nil, nil, fmt.Errorf("parameters of %s: %w", traits.label(), err)
	}
	return layout, defaults, nil
}

// SetParameter changes the default value of a parameter. It is also the way to
// give a built-in system a zero, which its settings read as "the default".
func (m *Model) SetParameter(name string, value ...float64) error {
	i, err := m.parameterIndex(name)
	if err != nil {
		return err
	}
	if want := len(m.Parameters[i].Value); len(value) != want || firstNonFinite(value) >= 0 {
		return fmt.Errorf("parameter %q of %s takes %d finite values, not %v", name, m.label(), want, value)
	}
	m.Parameters = slices.Clone(m.Parameters) // copies of the Model keep their own values
	m.Parameters[i].Value = slices.Clone(value)
	return nil
}
