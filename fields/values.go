package fields

import (
	"maps"
	"slices"

	"github.com/reckon-da/reckon/graph"
)

// Values holds a graph expression for each field, by name.
type Values map[string]graph.Value

// Split divides a flat vector into its fields, each in its own shape.
func (l *Layout) Split(flat graph.Value) Values {
	values := Values{}
	if l.Size() == 0 {
		return values
	}
	if flat.Err() == nil && !slices.Equal(flat.Shape(), []int{l.Size()}) {
		flat = graph.Errorf("the layout needs a vector of %d values, not shape %v", l.Size(), flat.Shape())
	}
	for i, f := range l.fields {
		values[f.Name] = flat.Slice(0, l.starts[i], l.starts[i+1]).Reshape(f.Shape()...)
	}
	return values
}

// Join is the inverse of Split. A scalar fills its field. A field that is
// missing, unknown or of the wrong shape gives a Value that carries the error.
func (l *Layout) Join(values Values) graph.Value {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, ok := l.find(name); !ok {
			return graph.Errorf("%v", l.unknown(name))
		}
	}
	var parts []graph.Value
	for _, f := range l.Fields() {
		v := values[f.Name]
		switch {
		case !v.Defined():
			return graph.Errorf("field %q has no value", f.Name)
		case v.Err() != nil:
			return v
		case v.Rank() == 0:
			v = v.Broadcast(f.Size())
		case slices.Equal(v.Shape(), f.Shape()), v.Size() == 1 && f.Size() == 1:
			v = v.Reshape(f.Size())
		default:
			return graph.Errorf("field %q must have shape %v, not %v", f.Name, f.Shape(), v.Shape())
		}
		parts = append(parts, v)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return graph.Concat(0, parts...)
}
