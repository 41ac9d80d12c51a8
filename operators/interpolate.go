package operators

import (
	"fmt"
	"math"
	"sort"

	"github.com/reckon-da/reckon/fields"
)

// Interpolate returns the operator that reads a field at the given points.
//
// On a grid, a point has one coordinate for each axis of the field, in order,
// and interpolation is multilinear. Axes may be uneven, descending or periodic;
// one without coordinates counts by index. On a mesh, the field's Positions take
// the place of its first axis, and the value is that of a plane fitted to the
// nearest nodes. Both are exact at nodes and for linear fields. A point outside
// the field is an error.
func Interpolate(layout *fields.Layout, field string, points [][]float64) (*Sparse, error) {
	f, ok := layout.Field(field)
	if !ok {
		return nil, unknownField(layout, field)
	}
	locators, dimensions, err := locatorsOf(f)
	if err != nil {
		return nil, fmt.Errorf("interpolating %s: %w", field, err)
	}
	start, _ := layout.Range(field)
	h := &Sparse{Starts: []int{0}}
	for p, point := range points {
		if len(point) != dimensions || firstNotFinite(point) >= 0 {
			return nil, fmt.Errorf("interpolating %s: point %d is %v, but needs %d finite coordinates", field, p, point, dimensions)
		}
		corners, rest := []node{{0, 1}}, point
		for axis, l := range locators {
			nodes, err := l.locate(rest[:l.dimensions()])
			if err != nil {
				return nil, fmt.Errorf("interpolating %s: point %d, at %v, %w", field, p, point, err)
			}
			corners, rest = product(corners, nodes, f.Axes[axis].Size), rest[l.dimensions():]
		}
		for _, c := range corners {
			h.add(start+c.index, c.weight)
		}
		h.endRow()
	}
	return h, nil
}

// A node is a position along an axis with its weight.
type node struct {
	index  int
	weight float64
}

// A locator finds the nodes of one axis around a point.
type locator interface {
	dimensions() int
	locate(point []float64) ([]node, error)
}

func locatorsOf(f fields.Field) (locators []locator, dimensions int, err error) {
	for i, axis := range f.Axes {
		var l locator
		if i == 0 && len(f.Positions) > 0 {
			l = newMesh(f.Positions)
		} else if l, err = newGridAxis(axis); err != nil {
			return nil, 0, err
		}
		locators, dimensions = append(locators, l), dimensions+l.dimensions()
	}
	return locators, dimensions, nil
}

func product(outer, inner []node, innerSize int) []node {
	all := make([]node, 0, len(outer)*len(inner))
	for _, a := range outer {
		for _, b := range inner {
			all = append(all, node{a.index*innerSize + b.index, a.weight * b.weight})
		}
	}
	return all
}

// gridAxis holds an axis's coordinates times sign, so that they increase. If the
// axis wraps around, its first node appears again at the end.
type gridAxis struct {
	fields.Axis
	knots []float64
	sign  float64
}

func newGridAxis(axis fields.Axis) (gridAxis, error) {
	if axis.Values == nil {
		axis.Values = fields.Uniform(axis.Name, axis.Size, 0, 1).Values
	}
	last := axis.Size - 1
	a := gridAxis{Axis: axis, sign: math.Copysign(1, axis.Values[last]-axis.Values[0])}
	for i, v := range axis.Values {
		if a.knots = append(a.knots, a.sign*v); i > 0 && a.knots[i] <= a.knots[i-1] {
			return a, fmt.Errorf("the coordinates of axis %s neither rise nor fall throughout", axis.Name)
		}
	}
	span, wraps := a.knots[last]-a.knots[0], a.Period > 0
	if !wraps && a.IsLongitude() {
		// Any longitude repeats, but only a global grid has a cell across the seam.
		a.Period, wraps = 360, last > 0 && 360-span < 1.5*span/float64(last)
	}
	if wraps && span < a.Period {
		a.knots = append(a.knots, a.knots[0]+a.Period)
	}
	return a, nil
}

func (gridAxis) dimensions() int { return 1 }

func (a gridAxis) locate(point []float64) ([]node, error) {
	x, first, last := a.sign*point[0], a.knots[0], a.knots[len(a.knots)-1]
	slack := 1e-9 * (last - first)
	if a.Period > 0 {
		x -= a.Period * math.Floor((x-first+slack)/a.Period)
	}
	if x < first-slack || x > last+slack {
		return nil, fmt.Errorf("is outside axis %s, which runs from %g to %g", a.Name, a.Values[0], a.Values[a.Size-1])
	}
	x = min(max(x, first), last)
	above := sort.SearchFloat64s(a.knots, x)
	if above == 0 {
		return []node{{0, 1}}, nil
	}
	share := (x - a.knots[above-1]) / (a.knots[above] - a.knots[above-1])
	return []node{{above - 1, 1 - share}, {above % a.Size, share}}, nil
}
