package fields

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Axis is one dimension of a field.
type Axis struct {
	Name string
	// Size is the number of points. Zero means len(Values).
	Size int
	// Values are the coordinates. An axis without them, such as one of layers
	// or components, plays no part in distances.
	Values []float64
	// Period is the length after which a periodic axis repeats, or zero.
	Period float64
	// Units of "degrees_east" and "degrees_north" put the field on the sphere.
	Units string
	// Direction names what the axis measures, so that the faces and centres
	// of a staggered grid can be compared. The default is Name.
	Direction string
}

// Uniform returns an axis of n points, the first at start and step apart.
func Uniform(name string, n int, start, step float64) Axis {
	values := make([]float64, max(n, 0))
	for i := range values {
		values[i] = start + float64(i)*step
	}
	return Axis{Name: name, Size: n, Values: values}
}

// Periodic returns an axis of n evenly spaced points that starts at zero and repeats after length.
func Periodic(name string, n int, length float64) Axis {
	a := Uniform(name, n, 0, length/float64(n))
	a.Period = length
	return a
}

// Ring returns a periodic axis whose coordinates are its indices.
func Ring(name string, n int) Axis { return Periodic(name, n, float64(n)) }

// IsLongitude reports whether the units are one of CF's spellings of degrees east.
func (a Axis) IsLongitude() bool { return a.isDegrees("east") }

// IsLatitude reports whether the units are one of CF's spellings of degrees north.
func (a Axis) IsLatitude() bool { return a.isDegrees("north") }

func (a Axis) isDegrees(towards string) bool {
	rest, ok := strings.CutPrefix(strings.ToLower(a.Units), "degree")
	rest = strings.TrimLeft(strings.TrimPrefix(rest, "s"), "_ ")
	return ok && (rest == towards || rest == towards[:1])
}

func (a Axis) size() int {
	if a.Size == 0 {
		return len(a.Values)
	}
	return a.Size
}

// check allows NaN coordinates if gaps is set.
func (a Axis) check(gaps bool) error {
	switch {
	case a.Name == "":
		return errors.New("an axis has no name")
	case a.size() < 1:
		return fmt.Errorf("axis %q has size %d; it needs at least one point", a.Name, a.size())
	case a.Values != nil && len(a.Values) != a.size():
		return fmt.Errorf("axis %q has size %d but %d coordinates", a.Name, a.size(), len(a.Values))
	case !(a.Period >= 0) || math.IsInf(a.Period, 0):
		return fmt.Errorf("axis %q has period %g; use a positive length, or 0 if it does not repeat", a.Name, a.Period)
	}
	for i, v := range a.Values {
		if math.IsNaN(v) && !gaps || math.IsInf(v, 0) {
			return fmt.Errorf("axis %q has coordinate %g at index %d", a.Name, v, i)
		}
	}
	return nil
}

// Field is a named array in a state. Without axes it is a scalar.
type Field struct {
	Name, Units string
	Axes        []Axis
	// Positions locates the nodes of a mesh, or particles. It has one entry for
	// each direction, whose Values[k] is the coordinate of point k of Axes[0].
	Positions []Axis
	// Curvilinear makes Positions locate the points of the last two axes instead, in row-major order. There are
	// then two, such as latitude and longitude, and they may be NaN at a point that is land at every level.
	Curvilinear bool
	// Land has an entry for each value, which is true where the field does not exist. It is nil if there is no such place.
	Land []bool
}

// Shape returns the sizes of the axes.
func (f Field) Shape() []int {
	shape := make([]int, len(f.Axes))
	for i, a := range f.Axes {
		shape[i] = a.size()
	}
	return shape
}

// Size returns the number of values.
func (f Field) Size() int {
	n := 1
	for _, a := range f.Axes {
		n *= a.size()
	}
	return n
}

// maxSize keeps products of sizes far from overflow.
const maxSize = 1 << 40

// normalized validates f and returns it with every Size filled in.
func (f Field) normalized() (Field, error) {
	f.Axes, f.Positions = slices.Clone(f.Axes), slices.Clone(f.Positions)
	for k, axes := range [][]Axis{f.Axes, f.Positions} {
		for i, a := range axes {
			if err := a.check(k == 1 && f.Curvilinear); err != nil {
				return f, err
			}
			axes[i].Size = a.size()
		}
	}
	size := 1.0
	for _, a := range f.Axes {
		size *= float64(a.Size)
	}
	if size > maxSize {
		return f, fmt.Errorf("shape %v has too many values", f.Shape())
	}
	if f.Land != nil && len(f.Land) != f.Size() {
		return f, fmt.Errorf("its Land has %d entries; it needs one for each of the %d values of shape %v", len(f.Land), f.Size(), f.Shape())
	}
	if !slices.Contains(f.Land, true) {
		f.Land = nil
	}
	if f.Curvilinear {
		return f, f.checkCurvilinear()
	}
	for _, p := range f.Positions {
		if len(f.Axes) == 0 || len(p.Values) != f.Axes[0].Size {
			return f, fmt.Errorf("position %q has %d values; it needs one for each point of the first axis of shape %v, or set Curvilinear if it spans the last two",
				p.Name, len(p.Values), f.Shape())
		}
	}
	return f, nil
}

func (f Field) checkCurvilinear() error {
	shape, rank := f.Shape(), len(f.Axes)
	if len(f.Positions) != 2 || rank < 2 || min(shape[rank-2], shape[rank-1]) < 2 {
		return fmt.Errorf("a curvilinear grid needs 2 positions, and at least 2 points on each of its last two axes, but this has %d positions and shape %v",
			len(f.Positions), shape)
	}
	var dry []bool
	for _, p := range f.Positions {
		if len(p.Values) != shape[rank-2]*shape[rank-1] {
			return fmt.Errorf("position %q has %d values; it needs one for each point of the last two axes of shape %v", p.Name, len(p.Values), shape)
		}
		if p.Period != 0 && !p.IsLongitude() {
			return fmt.Errorf("position %q has a period, which on a curvilinear grid only a longitude may have", p.Name)
		}
		for k, x := range p.Values {
			if !math.IsNaN(x) {
				continue
			}
			if dry == nil {
				dry = f.dryColumns()
			}
			if dry == nil || !dry[k] {
				return fmt.Errorf("position %q is NaN at index %d; give that point a place, or mark it as Land at every level", p.Name, k)
			}
		}
	}
	return nil
}
