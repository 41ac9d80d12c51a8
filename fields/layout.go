package fields

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// Layout places fields one after another in a flat vector. It does not change once built.
type Layout struct {
	fields []Field
	starts []int // one more than fields
	byName map[string]int
}

// NewLayout returns the layout of the given fields, in order.
func NewLayout(fields ...Field) (*Layout, error) {
	if len(fields) == 0 {
		return nil, errors.New("a layout needs at least one field")
	}
	l := &Layout{starts: []int{0}, byName: make(map[string]int, len(fields))}
	axisSizes := map[string]int{}
	for i, f := range fields {
		if f.Name == "" {
			return nil, fmt.Errorf("field %d has no name", i)
		}
		if _, seen := l.byName[f.Name]; seen {
			return nil, fmt.Errorf("two fields are named %q", f.Name)
		}
		f, err := f.normalized()
		if err != nil {
			return nil, fmt.Errorf("field %q: %w", f.Name, err)
		}
		for _, a := range f.Axes {
			if size, seen := axisSizes[a.Name]; seen && size != a.Size {
				return nil, fmt.Errorf("field %q: axis %q has size %d here and %d earlier; give the two axes different names",
					f.Name, a.Name, a.Size, size)
			}
			axisSizes[a.Name] = a.Size
		}
		l.byName[f.Name] = i
		l.fields = append(l.fields, f)
		l.starts = append(l.starts, l.starts[i]+f.Size())
	}
	return l, nil
}

// Size returns the length of the flat vector. A nil Layout has no fields and size zero.
func (l *Layout) Size() int {
	if l == nil {
		return 0
	}
	return l.starts[len(l.fields)]
}

// Fields returns the fields in order. Their axes are shared with l and must not be changed.
func (l *Layout) Fields() []Field {
	if l == nil {
		return nil
	}
	return slices.Clone(l.fields)
}

// Names returns the names of the fields in order.
func (l *Layout) Names() []string {
	var names []string
	for _, f := range l.Fields() {
		names = append(names, f.Name)
	}
	return names
}

func (l *Layout) find(name string) (int, bool) {
	if l == nil {
		return 0, false
	}
	i, ok := l.byName[name]
	return i, ok
}

// Field returns the field of the given name.
func (l *Layout) Field(name string) (Field, bool) {
	if i, ok := l.find(name); ok {
		return l.fields[i], true
	}
	return Field{}, false
}

// Range returns the part of the flat vector that holds a field. It is empty for an unknown name.
func (l *Layout) Range(name string) (start, end int) {
	if i, ok := l.find(name); ok {
		return l.starts[i], l.starts[i+1]
	}
	return 0, 0
}

// Land returns the variables that are on land, in ascending order.
func (l *Layout) Land() (indices []int) {
	for i, f := range l.Fields() {
		for offset, land := range f.Land {
			if land {
				indices = append(indices, l.starts[i]+offset)
			}
		}
	}
	return indices
}

func (l *Layout) locate(i int) (field, offset int) {
	field = sort.SearchInts(l.starts, i+1) - 1
	return field, i - l.starts[field]
}

// FieldAt returns the field that holds variable i, which must be in range, and the offset of i within it.
func (l *Layout) FieldAt(i int) (f Field, offset int) {
	field, offset := l.locate(i)
	return l.fields[field], offset
}

// Label names variable i, as in "volume", "x[3]" or "p[0,4,7]".
func (l *Layout) Label(i int) string {
	if i < 0 || i >= l.Size() {
		return fmt.Sprintf("[%d]", i)
	}
	f, offset := l.FieldAt(i)
	if len(f.Axes) == 0 {
		return f.Name
	}
	indices := make([]string, len(f.Axes))
	for a := len(f.Axes) - 1; a >= 0; a-- {
		indices[a] = strconv.Itoa(offset % f.Axes[a].Size)
		offset /= f.Axes[a].Size
	}
	return f.Name + "[" + strings.Join(indices, ",") + "]"
}

// Index is the inverse of Label. A single index counts through a field of any rank in row-major order.
func (l *Layout) Index(label string) (int, error) {
	if f, ok := l.Field(label); ok {
		if f.Size() > 1 {
			return 0, fmt.Errorf("field %q has shape %v; name one of its values, as in %s",
				label, f.Shape(), l.Label(l.starts[l.byName[label]]))
		}
		return l.starts[l.byName[label]], nil
	}
	open := strings.LastIndexByte(label, '[')
	if open < 0 || !strings.HasSuffix(label, "]") {
		return 0, l.unknown(label)
	}
	name := strings.TrimSpace(label[:open])
	f, ok := l.Field(name)
	if !ok {
		return 0, l.unknown(name)
	}
	indices, shape := strings.Split(label[open+1:len(label)-1], ","), f.Shape()
	if len(indices) == 1 {
		shape = []int{f.Size()}
	}
	if len(indices) != len(shape) {
		return 0, fmt.Errorf("%q has %d indices, but field %q has shape %v", label, len(indices), name, shape)
	}
	offset := 0
	for a, text := range indices {
		k, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || k < 0 || k >= shape[a] {
			return 0, fmt.Errorf("%q: index %q must be a whole number from 0 to %d", label, text, shape[a]-1)
		}
		offset = offset*shape[a] + k
	}
	return l.starts[l.byName[name]] + offset, nil
}

func (l *Layout) unknown(name string) error {
	return fmt.Errorf("there is no field %q; the fields are %s", name, strings.Join(l.Names(), ", "))
}

// Equal reports whether two layouts have the same fields, by name and shape, in the same order.
// Coordinates and land play no part, since they do not change where a value is stored.
func (l *Layout) Equal(m *Layout) bool {
	return l == m || slices.EqualFunc(l.Fields(), m.Fields(), func(a, b Field) bool {
		return a.Name == b.Name && slices.Equal(a.Shape(), b.Shape())
	})
}

// Fill returns a flat vector that is constant within each field. Fields that byField omits get otherwise.
func (l *Layout) Fill(byField map[string]float64, otherwise float64) ([]float64, error) {
	flat := make([]float64, l.Size())
	for i := range flat {
		flat[i] = otherwise
	}
	for _, name := range slices.Sorted(maps.Keys(byField)) {
		start, end := l.Range(name)
		if start == end {
			return nil, l.unknown(name)
		}
		value := byField[name]
		for i := start; i < end; i++ {
			flat[i] = value
		}
	}
	return flat, nil
}
