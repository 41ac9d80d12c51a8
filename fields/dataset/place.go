package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// place is a point of the state, so its indices count from the state's start. With several it lies between nodes.
type place struct{ fields.Stencil }

func (p *place) set(index int) {
	p.Stencil = fields.Stencil{Nearest: index, Indices: p.Indices[:0], Weights: p.Weights[:0]}
}

// The points of a whole state may miss the nodes by these shares of their spacing, as printed coordinates do.
// A mesh's are not round numbers, and its spacing can be far finer in one place than another.
const gridMismatch, meshMismatch = 1e-3, 0.1

// isNameOf reports whether a column or variable name means the given axis.
func isNameOf(name string, a fields.Axis) bool {
	return strings.EqualFold(name, a.Name) ||
		a.IsLongitude() && isOneOf(name, "lon", "long", "longitude") ||
		a.IsLatitude() && isOneOf(name, "lat", "latitude")
}

// coordinatesOf lists the axes that give a point: the field's own or, with onMesh, its positions and then the
// axes that those do not span. A curvilinear grid counts as a mesh here.
func coordinatesOf(f fields.Field, onMesh bool) []fields.Axis {
	switch {
	case !onMesh:
		return f.Axes
	case f.Curvilinear:
		return slices.Concat(f.Positions, f.Axes[:len(f.Axes)-2])
	}
	return slices.Concat(f.Positions, f.Axes[1:])
}

// pointPlacer turns the coordinates in a file into places within one field.
type pointPlacer struct {
	locator  *fields.Locator
	axes     []fields.Axis
	start    int
	mismatch float64
	// reordered is set for a curvilinear grid, whose locator takes the positions last.
	reordered []float64
	// stations remembers points on a mesh, which take a fit each and mostly come again at every time.
	stations map[station]fields.Stencil
}

type station [4]float64

const maxStations = 1 << 16

func newPointPlacer(f fields.Field, start int, onMesh bool) (*pointPlacer, error) {
	p := &pointPlacer{axes: coordinatesOf(f, onMesh), start: start, mismatch: meshMismatch}
	switch {
	case !onMesh:
		f.Positions, f.Curvilinear, p.mismatch = nil, false, gridMismatch
	case f.Curvilinear:
		p.reordered = make([]float64, len(p.axes))
	case len(p.axes) <= len(station{}):
		p.stations = map[station]fields.Stencil{}
	}
	var err error
	p.locator, err = fields.NewLocator(f)
	return p, err
}

func (p *pointPlacer) place(point []float64, at *place) error {
	for k, a := range p.axes {
		// A fraction here is more likely a depth or a height than a place between two layers.
		if x := point[k]; a.Values == nil && (x != math.Floor(x) || x < 0 || x >= float64(a.Size)) {
			return fmt.Errorf("%s = %g is not an index from 0 to %d, and that axis has no coordinates", a.Name, x, a.Size-1)
		}
	}
	var key station
	copy(key[:], point)
	if known, ok := p.stations[key]; ok {
		at.Stencil = copyStencil(at.Stencil, known)
		return nil
	}
	if p.reordered != nil {
		point = append(append(p.reordered[:0], point[2:]...), point[:2]...)
	}
	if err := p.locator.Locate(point, &at.Stencil); err != nil {
		return err
	}
	at.Nearest += p.start
	for k := range at.Indices {
		at.Indices[k] += p.start
	}
	if p.stations != nil && len(p.stations) < maxStations {
		p.stations[key] = copyStencil(fields.Stencil{}, at.Stencil)
	}
	return nil
}

// copyStencil returns a copy of s that reuses the slices of storage.
func copyStencil(storage, s fields.Stencil) fields.Stencil {
	s.Indices, s.Weights = append(storage.Indices[:0], s.Indices...), append(storage.Weights[:0], s.Weights...)
	return s
}
