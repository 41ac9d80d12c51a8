package config

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// ByField is a setting with a value for each variable of a state. It is written as one number, a list
// with a number for each variable, or a map from field names to either.
type ByField struct {
	at     Node
	all    []float64
	fields map[string][]float64
}

// Kind says what the key takes.
func (ByField) Kind() string { return "by field" }

// String is the setting as it was written.
func (b ByField) String() string {
	if value, ok := b.Scalar(); ok {
		return fmt.Sprint(value)
	}
	return b.at.String()
}

func (b *ByField) decode(n Node, checks string) error {
	*b = ByField{at: n}
	if n.IsBlock() {
		return n.decode(reflect.ValueOf(&b.fields).Elem(), checks)
	}
	if !n.IsList() {
		value, err := n.number(checks)
		b.all = []float64{value}
		return err
	}
	return n.decode(reflect.ValueOf(&b.all).Elem(), checks)
}

// IsSet reports whether any value was given.
func (b ByField) IsSet() bool { return b.all != nil || b.fields != nil }

// Scalar returns the value if one number was given for everything.
func (b ByField) Scalar() (float64, bool) {
	if len(b.all) != 1 {
		return 0, false
	}
	return b.all[0], true
}

// Numbers lists every number that was written, in no fixed order.
func (b ByField) Numbers() []float64 {
	return slices.Concat(append(slices.Collect(maps.Values(b.fields)), b.all)...)
}

// Names lists the fields that a map names, in the order written. It is nil for a number or a list.
func (b ByField) Names() []string { return b.at.Keys() }

// Field returns the numbers that a map gives for one field, or else those given for everything.
func (b ByField) Field(name string) []float64 {
	if b.fields != nil {
		return b.fields[name]
	}
	return b.all
}

// Expand returns a value for every variable of the layout. A map must name every field.
func (b ByField) Expand(layout *fields.Layout) ([]float64, error) {
	values, err := b.ExpandOr(layout, 0)
	if err != nil {
		return nil, err
	}
	for _, field := range layout.Fields() {
		if b.Field(field.Name) == nil {
			return nil, b.at.Errorf("no value is given for the field %q", field.Name)
		}
	}
	return values, nil
}

// ExpandOr is [ByField.Expand] with a fallback for fields that have no value.
func (b ByField) ExpandOr(layout *fields.Layout, fallback float64) ([]float64, error) {
	values := slices.Repeat([]float64{fallback}, layout.Size())
	if b.all != nil {
		return values, spread(b.at, values, b.all)
	}
	for _, name := range b.Names() {
		if err := CheckField(b.at, name, layout); err != nil {
			return nil, err
		}
		start, end := layout.Range(name)
		if err := spread(b.at.Key(name), values[start:end], b.fields[name]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func spread(at Node, dst, given []float64) error {
	if len(given) != 1 && len(given) != len(dst) {
		return at.Errorf("expected one number or %d, but found %d", len(dst), len(given))
	}
	for i := range dst {
		dst[i] = given[i%len(given)]
	}
	return nil
}

// CheckField returns an error at the given place unless the layout has a field of that name.
func CheckField(at Node, name string, layout *fields.Layout) error {
	if _, ok := layout.Field(name); ok {
		return nil
	}
	var names []string
	for _, field := range layout.Fields() {
		names = append(names, field.Name)
	}
	return at.Errorf("there is no field %q; %s", name, Suggest(name, names))
}
