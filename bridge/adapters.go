package bridge

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// Operator returns the function as an observation operator on states of the
// given layout. The observed vector is its results, flattened and joined in order.
//
// The names say which field each argument is. Without them, arguments are
// matched with fields by their own names, or else in order, and a single
// argument of the state's size gets the whole state.
func (f *Function) Operator(layout *fields.Layout, names ...string) (*operators.Function, error) {
	observe, err := f.observer(layout, names)
	if err != nil {
		return nil, err
	}
	traced := observe(graph.Input("state", layout.Size()))
	if err := traced.Err(); err != nil {
		return nil, err
	}
	return &operators.Function{Size: traced.Size(), F: observe}, nil
}

func (f *Function) observer(layout *fields.Layout, names []string) (func(state graph.Value) graph.Value, error) {
	arguments, err := f.namedArguments(names, nil)
	if err != nil {
		return nil, located(f.name, err)
	}
	if len(names) == 0 {
		names = namesOf(arguments)
		if !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(layout.Names(), name) }) {
			if len(arguments) == 1 && arguments[0].size() == layout.Size() {
				return func(state graph.Value) graph.Value { return joined(f.callReshaped(state)) }, nil
			}
			if len(arguments) == len(layout.Names()) {
				names = layout.Names()
			}
		}
	}
	if err := f.fitFields(arguments, names, layout); err != nil {
		return nil, err
	}
	return func(flat graph.Value) graph.Value {
		state, values := layout.Split(flat), make([]graph.Value, len(names))
		for i, name := range names {
			values[i] = state[name]
		}
		return joined(f.callReshaped(values...))
	}, nil
}

// fitFields checks that each array has the shape of the named field, apart from axes of length 1, or that one of them is flat.
func (f *Function) fitFields(arrays []Array, names []string, layout *fields.Layout) error {
	for i, name := range names {
		field, ok := layout.Field(name)
		if !ok {
			return fmt.Errorf("%s: %s is not a field of the state: use the names %v", f.name, name, layout.Names())
		}
		long := func(shape []int) []int {
			return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
		}
		a, b := long(arrays[i].Shape), long(field.Shape())
		if arrays[i].size() != field.Size() || min(len(a), len(b)) > 1 && !slices.Equal(a, b) {
			return fmt.Errorf("%s: %s has shape %v, but field %s has shape %v: export the function for that shape",
				f.name, arrays[i].Name, arrays[i].Shape, name, field.Shape())
		}
	}
	return nil
}

func (f *Function) callReshaped(values ...graph.Value) []graph.Value {
	for i, v := range values {
		values[i] = v.Reshape(f.inputs[i].Shape()...)
	}
	return f.Call(values...)
}

func joined(values []graph.Value) graph.Value {
	flat := make([]graph.Value, len(values))
	for i, v := range values {
		flat[i] = v.Reshape(v.Size())
	}
	return graph.Concat(0, flat...)
}

// Decoder is an imported map from a latent vector to a state. It satisfies assimilation.Decoder.
type Decoder struct {
	function *Function
	order    []int // of the results in the state
}

// Decoder returns the function as a decoder into states of the given layout.
// The latent vector is its arguments, flattened and joined in order. Its results
// are the fields, by name or else in order, or one array of the state's size.
func (f *Function) Decoder(layout *fields.Layout) (*Decoder, error) {
	results, names := f.Results(), layout.Names()
	switch {
	case len(f.inputs) == 0:
		return nil, fmt.Errorf("%s: a decoder takes the latent vector, but this function has no arguments", f.name)
	case len(results) == 1 && len(names) > 1 && results[0].size() == layout.Size():
		return &Decoder{f, []int{0}}, nil
	case len(results) != len(names):
		return nil, fmt.Errorf("%s: a decoder must return the fields %v, or one array of %d values, but its results are %v",
			f.name, names, layout.Size(), namesOf(results))
	case slices.ContainsFunc(results, func(a Array) bool { return slices.Contains(names, a.Name) }):
		names = namesOf(results)
	}
	if err := f.fitFields(results, names, layout); err != nil {
		return nil, err
	}
	d := &Decoder{function: f}
	for _, name := range layout.Names() {
		d.order = append(d.order, slices.Index(names, name))
	}
	return d, nil
}

// LatentSize returns the length of the latent vector.
func (d *Decoder) LatentSize() int {
	size := 0
	for _, v := range d.function.inputs {
		size += v.Size()
	}
	return size
}

// Decode returns the flat state for a latent vector.
func (d *Decoder) Decode(latent graph.Value) graph.Value {
	if latent.Err() == nil && !slices.Equal(latent.Shape(), []int{d.LatentSize()}) {
		return graph.Errorf("%s: the latent vector must have shape [%d], not %v", d.function.name, d.LatentSize(), latent.Shape())
	}
	var values, state []graph.Value
	start := 0
	for _, v := range d.function.inputs {
		values = append(values, latent.Slice(0, start, start+v.Size()))
		start += v.Size()
	}
	results := d.function.callReshaped(values...)
	for _, i := range d.order {
		state = append(state, results[i])
	}
	return joined(state)
}
