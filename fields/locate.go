package fields

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// ErrOutside is wrapped by the error for a point that lies beyond a field's nodes, or on land.
var ErrOutside = errors.New("outside the model's domain")

// A Stencil gives the value of a field at a point, as a weighted sum of its values.
type Stencil struct {
	// Indices count from the start of the field. Weights has one for each, and they sum to 1.
	Indices []int
	Weights []float64
	// Nearest is the index of the nearest node or, if that is land, of the sea node with the most weight.
	Nearest int
	// Offset is how far the point is from the nearest node, in spacings of the nodes, along the axis where that is most.
	Offset float64
}

// A Locator finds where points lie in a field. It is safe for concurrent use.
//
// On a grid, interpolation is multilinear. Axes may be uneven, in any order or periodic, and one without
// coordinates counts by index. Longitudes may differ by whole turns. An end node stands for the half cell beyond it.
//
// On a curvilinear grid, it is bilinear within the cell, and the edge stands for half a cell likewise. Cells across
// a periodic seam or a tripolar fold are found from the positions.
//
// On a mesh, the value is that of a plane fitted to the nearest nodes. Where they do not settle one, the nearest
// node stands for the points that are no further from it than its neighbour is.
//
// A point whose coordinates are a node's but for rounding is on that node.
//
// Beside land, the sea nodes share all the weight. A point is on land if they would have had under a hundredth of
// it or, on a mesh, if its nearest node is land.
type Locator struct {
	land        []bool
	scattered   bool
	axes        []axisLocator
	sizes       []int
	coordinates int
}

// axisLocator finds the nodes round a point along one axis of a field's array.
type axisLocator interface {
	dimensions() int
	locate(point []float64) (neighbours, error)
}

// neighbours are the nodes that a point depends on, the nearest among them, and its offset as in [Stencil].
type neighbours struct {
	nodes   []node
	nearest int
	offset  float64
}

type node struct {
	index  int
	weight float64
}

func onNode(index int, offset float64) neighbours {
	return neighbours{[]node{{index, 1}}, index, offset}
}

// NewLocator prepares a field for searches, each of which takes a time that grows as the logarithm of its size.
func NewLocator(f Field) (*Locator, error) {
	f, err := f.normalized()
	if err != nil {
		return nil, fmt.Errorf("field %q: %w", f.Name, err)
	}
	l := &Locator{land: f.Land, scattered: len(f.Positions) > 0 && !f.Curvilinear}
	for i, axis := range f.Axes {
		switch {
		case i == 0 && l.scattered:
			l.add(newMesh(f.Positions), axis.Size)
		case !f.Curvilinear || i < len(f.Axes)-2:
			l.add(newRuler(axis), axis.Size)
		}
	}
	if f.Curvilinear {
		l.add(newCurvilinear(f), f.Positions[0].Size)
	}
	return l, nil
}

func (l *Locator) add(axis axisLocator, size int) {
	l.axes, l.sizes, l.coordinates = append(l.axes, axis), append(l.sizes, size), l.coordinates+axis.dimensions()
}

// Locate writes the stencil of a point into s, reusing its storage. The point has a coordinate for each axis of the
// field, in order. The field's Positions take the place of a mesh's first axis, or a curvilinear grid's last two.
func (l *Locator) Locate(point []float64, s *Stencil) error {
	finite := true
	for _, x := range point {
		finite = finite && !math.IsNaN(x) && !math.IsInf(x, 0)
	}
	if !finite || len(point) != l.coordinates {
		return fmt.Errorf("the point %v needs %d finite coordinates", point, l.coordinates)
	}
	*s = Stencil{Indices: append(s.Indices[:0], 0), Weights: append(s.Weights[:0], 1)}
	rest := point
	for i, axis := range l.axes {
		found, err := axis.locate(rest[:axis.dimensions()])
		if err != nil {
			return err
		}
		s.extend(found, l.sizes[i])
		rest = rest[axis.dimensions():]
	}
	if l.land != nil && (l.scattered && l.land[s.Nearest] || !s.keepSea(l.land)) {
		return fmt.Errorf("the point %v is on land, and so %w", point, ErrOutside)
	}
	return nil
}

// extend takes the product of the stencil with the nodes along one more axis, of the given size.
func (s *Stencil) extend(found neighbours, size int) {
	count := len(s.Indices)
	for _, n := range found.nodes[1:] {
		for k := range count {
			s.Indices, s.Weights = append(s.Indices, s.Indices[k]*size+n.index), append(s.Weights, s.Weights[k]*n.weight)
		}
	}
	for k := range count {
		s.Indices[k], s.Weights[k] = s.Indices[k]*size+found.nodes[0].index, s.Weights[k]*found.nodes[0].weight
	}
	s.Nearest, s.Offset = s.Nearest*size+found.nearest, max(s.Offset, found.offset)
}

// leastSea keeps a point that misses a land node by a hair from standing for the sea a whole cell away.
const leastSea = 0.01

// keepSea gives the weight of the land nodes to the others. It reports false if those have too little.
func (s *Stencil) keepSea(land []bool) bool {
	if !slices.ContainsFunc(s.Indices, func(i int) bool { return land[i] }) {
		return true
	}
	kept, sea := 0, 0.0
	for k, i := range s.Indices {
		// A plane's negative weights balance nodes that are now gone, and could bring the sum near zero.
		if w := s.Weights[k]; !land[i] && w > 0 {
			s.Indices[kept], s.Weights[kept] = i, w
			kept, sea = kept+1, sea+w
		}
	}
	if s.Indices, s.Weights = s.Indices[:kept], s.Weights[:kept]; sea < leastSea {
		return false
	}
	for k := range s.Weights {
		s.Weights[k] /= sea
	}
	if land[s.Nearest] {
		s.Nearest = s.Indices[floats.MaxIdx(s.Weights)]
	}
	return true
}

// isRounding reports whether the coordinate x misses a node's only because it was computed, stored in float32 or
// printed to few digits. No miss of more than a thousandth of the nodes' spacing is put down to that.
func isRounding(x, miss, spacing float64) bool {
	switch miss = math.Abs(miss); {
	case miss > 1e-3*spacing:
		return false
	case miss <= 1e-12*spacing+0x1p-23*math.Abs(x):
		return true
	}
	_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return miss <= math.Pow10(-len(decimals))/2
}

// isOnLoneNode is isRounding where there is no spacing to compare with.
func isOnLoneNode(x, miss float64) bool { return math.Abs(miss) <= 1e-6*math.Abs(x) }
