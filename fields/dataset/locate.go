package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// place is a point of the state. With several indices it lies between grid points.
type place struct {
	nearest int
	index   []int
	weights []float64
}

func (p *place) set(index int) { p.nearest, p.index, p.weights = index, p.index[:0], p.weights[:0] }

var errOutside = errors.New("outside the model's domain")

// snap is how near a grid point, in grid spacings, a coordinate is taken to be
// on it. It absorbs float32 and the rounding of printed coordinates.
const snap = 1e-3

// ruler finds coordinates along one axis.
type ruler struct {
	axis   fields.Axis
	order  []int // of the axis's points by coordinate
	sorted []float64
}

func newRuler(a fields.Axis) *ruler {
	r := &ruler{axis: a, order: make([]int, len(a.Values))}
	for i := range r.order {
		r.order[i] = i
	}
	slices.SortStableFunc(r.order, func(i, j int) int { return cmp.Compare(a.Values[i], a.Values[j]) })
	for _, i := range r.order {
		r.sorted = append(r.sorted, a.Values[i])
	}
	if a.Period > 0 && len(r.order) > 0 && r.sorted[0]+a.Period > r.sorted[len(r.sorted)-1] {
		r.order, r.sorted = append(r.order, r.order[0]), append(r.sorted, r.sorted[0]+a.Period)
	}
	return r
}

// bracket returns the points on either side of x and the weight of the second.
// The weight is zero, and exact is true, if x is on the first. An end point also
// stands for the half cell beyond it.
func (r *ruler) bracket(x float64) (i, j int, weight float64, exact bool, err error) {
	if r.axis.Values == nil {
		if x != math.Floor(x) || x < 0 || x >= float64(r.axis.Size) {
			return 0, 0, 0, false, fmt.Errorf("%s = %g is not an index from 0 to %d, and that axis has no coordinates", r.axis.Name, x, r.axis.Size-1)
		}
		return int(x), int(x), 0, true, nil
	}
	given, last := x, len(r.sorted)-1
	low, high := r.sorted[0], r.sorted[last]
	period := r.axis.Period
	if r.axis.IsLongitude() {
		period = 360
	}
	if period > 0 && (x < low || x > high) {
		x -= period * math.Round((x-(low+high)/2)/period)
	}
	if last == 0 {
		if math.Abs(x-low) <= 1e-6*math.Abs(low) {
			return 0, 0, 0, true, nil
		}
	} else {
		k, _ := slices.BinarySearch(r.sorted, x)
		k = min(max(k, 1), last)
		i, j, weight = r.order[k-1], r.order[k], (x-r.sorted[k-1])/(r.sorted[k]-r.sorted[k-1])
		switch {
		case x == r.sorted[k-1]:
			return i, i, 0, true, nil
		case weight > snap && weight < 1-snap:
			return i, j, weight, false, nil
		case math.Abs(weight) <= 0.5:
			return i, i, 0, weight >= -snap, nil
		case math.Abs(weight-1) <= 0.5:
			return j, j, 0, weight <= 1+snap, nil
		}
	}
	return 0, 0, 0, false, fmt.Errorf("%s = %g is %w, which runs from %g to %g", r.axis.Name, given, errOutside, low, high)
}

// isNameOf reports whether a column or variable name means the given axis.
func isNameOf(name string, a fields.Axis) bool {
	return strings.EqualFold(name, a.Name) ||
		a.IsLongitude() && isOneOf(name, "lon", "long", "longitude") ||
		a.IsLatitude() && isOneOf(name, "lat", "latitude")
}

// locator turns coordinates into a place within one field.
type locator struct {
	field  fields.Field
	start  int
	rulers []*ruler // by axis; the first is unused if onMesh
	onMesh bool
	nodes  map[[3]float64]int
}

// newLocator takes one coordinate for each axis or, with onMesh, one for each
// position and then one for each axis after the first.
func newLocator(f fields.Field, start int, onMesh bool) *locator {
	l := &locator{field: f, start: start, onMesh: onMesh, nodes: map[[3]float64]int{}}
	for _, a := range f.Axes {
		l.rulers = append(l.rulers, newRuler(a))
	}
	return l
}

// coordinatesOf lists the axes that a locator needs.
func coordinatesOf(f fields.Field, onMesh bool) []fields.Axis {
	if onMesh {
		return slices.Concat(f.Positions, f.Axes[1:])
	}
	return f.Axes
}

// locate interpolates multilinearly on a grid, and takes the nearest node of a mesh.
func (l *locator) locate(coordinates []float64, p *place) error {
	p.nearest, p.index, p.weights = 0, append(p.index[:0], 0), append(p.weights[:0], 1)
	rulers := l.rulers
	if l.onMesh {
		n := len(l.field.Positions)
		node, err := l.nearestNode(coordinates[:n])
		if err != nil {
			return err
		}
		p.nearest, p.index[0], rulers, coordinates = node, node, rulers[1:], coordinates[n:]
	}
	for a, r := range rulers {
		i, j, weight, _, err := r.bracket(coordinates[a])
		if err != nil {
			return err
		}
		for k, base := range p.index {
			p.index[k] = base*r.axis.Size + i
			if i != j {
				p.index, p.weights = append(p.index, base*r.axis.Size+j), append(p.weights, p.weights[k]*weight)
				p.weights[k] *= 1 - weight
			}
		}
		if weight > 0.5 {
			i = j
		}
		p.nearest = p.nearest*r.axis.Size + i
	}
	p.nearest += l.start
	for k := range p.index {
		p.index[k] += l.start
	}
	return nil
}

func (l *locator) nearestNode(point []float64) (int, error) {
	var key [3]float64
	copy(key[:], point)
	if node, ok := l.nodes[key]; ok && len(point) <= len(key) {
		return node, nil
	}
	node, distance := l.search(point, -1)
	// A point further from its node than that node's neighbour is has left the mesh.
	home := make([]float64, len(point))
	for d, p := range l.field.Positions {
		home[d] = p.Values[node]
	}
	if _, spacing := l.search(home, node); !(distance <= spacing) {
		return 0, fmt.Errorf("the point %v is %w: no node of field %q is near it", point, errOutside, l.field.Name)
	}
	l.nodes[key] = node
	return node, nil
}

// search returns the node nearest to a point, but for one, and its squared distance.
func (l *locator) search(point []float64, except int) (node int, distance float64) {
	scales, periods := make([]float64, len(point)), make([]float64, len(point))
	latitude := slices.IndexFunc(l.field.Positions, fields.Axis.IsLatitude)
	for d, p := range l.field.Positions {
		scales[d], periods[d] = 1, p.Period
		if p.IsLongitude() && latitude >= 0 {
			scales[d], periods[d] = math.Cos(point[latitude]*math.Pi/180), 360
		}
	}
	distance = math.Inf(1)
	for k := range l.field.Axes[0].Size {
		sum := 0.0
		for d := range point {
			step := point[d] - l.field.Positions[d].Values[k]
			if periods[d] > 0 {
				step -= periods[d] * math.Round(step/periods[d])
			}
			sum += step * step * scales[d] * scales[d]
		}
		if sum < distance && k != except {
			node, distance = k, sum
		}
	}
	return node, distance
}
