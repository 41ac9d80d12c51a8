package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// surface is the latitude and the longitude of each point of two dimensions, in row-major order, or NaN for both.
type surface struct {
	rows, columns int
	values        [2][]float64
}

func (v *variable) readSurface(coordinates [2]*sibling, dims [2]int, frame int) (surface, error) {
	s := surface{rows: v.Dims[dims[0]].Size, columns: v.Dims[dims[1]].Size}
	b := v.wholeBlock()
	for d := range b.count {
		if d != dims[0] && d != dims[1] {
			b.count[d] = 1
		}
	}
	if v.timeDim >= 0 {
		b.start[v.timeDim] = frame
	}
	at := make([]int, len(b.count))
	for k, c := range coordinates {
		var err error
		if s.values[k], err = resized(nil, b); err == nil {
			err = c.load(b)
		}
		if err != nil {
			return s, fmt.Errorf("variable %q: %w", c.Name, err)
		}
		for n := range s.values[k] {
			at[dims[0]], at[dims[1]] = n/s.columns, n%s.columns
			s.values[k][n] = c.at(at)
		}
	}
	s.dropFills()
	return s, nil
}

// dropFills also finds the fill values that nothing declares: NEMO leaves blocks of 0 or -1 where it ran no processor.
func (s surface) dropFills() {
	lat, lon := s.values[0], s.values[1]
	var missing []int
	for n, x := range lat {
		repeats := func(m int) bool { return m >= 0 && m < len(lat) && lat[m] == x && lon[m] == x }
		if !(math.Abs(x) <= earthCoordinates[0].limit && math.Abs(lon[n]) <= earthCoordinates[1].limit) ||
			(x == 0 || x == -1) && repeats(n) && (repeats(n-1) || repeats(n+1) || repeats(n-s.columns) || repeats(n+s.columns)) {
			missing = append(missing, n)
		}
	}
	for _, n := range missing {
		lat[n], lon[n] = math.NaN(), math.NaN()
	}
}

// squaredTo is the squared distance in degrees from point n to a place nearby.
func (s surface) squaredTo(n int, lat, lon float64) float64 {
	north, east := s.values[0][n]-lat, s.values[1][n]-lon
	if north == 0 && east == 0 {
		return 0
	}
	east = math.Remainder(east, 360) * math.Cos(lat*math.Pi/180)
	return north*north + east*east
}

// isAt reports whether point n is at a place, to a share of the spacing there. A missing place is at any.
func (s surface) isAt(n int, lat, lon float64) bool {
	const rounding = 3e-5 // of a longitude in float32
	miss := s.squaredTo(n, lat, lon)
	if !(miss > rounding*rounding) {
		return true
	}
	spacing := math.Inf(1)
	for _, m := range []int{n - 1, n + 1, n - s.columns, n + s.columns} {
		if m >= 0 && m < len(s.values[0]) {
			if d := s.squaredTo(m, s.values[0][n], s.values[1][n]); d > rounding*rounding {
				spacing = min(spacing, d)
			}
		}
	}
	return miss <= meshMismatch*meshMismatch*spacing
}

// coincides reports whether two surfaces of one shape have the same places.
func (s surface) coincides(other surface) bool {
	for n, lat := range other.values[0] {
		if !s.isAt(n, lat, other.values[1][n]) {
			return false
		}
	}
	return true
}

// earthAxes returns the two axes of a field whose points have a latitude and a longitude, or reports false.
func earthAxes(f fields.Field) (axes [2]int, ok bool) {
	if f.Curvilinear {
		return [2]int{len(f.Axes) - 2, len(f.Axes) - 1},
			slices.ContainsFunc(f.Positions, fields.Axis.IsLatitude) && slices.ContainsFunc(f.Positions, fields.Axis.IsLongitude)
	}
	axes = [2]int{slices.IndexFunc(f.Axes, fields.Axis.IsLatitude), slices.IndexFunc(f.Axes, fields.Axis.IsLongitude)}
	return axes, axes[0] >= 0 && axes[1] >= 0 && axesInDegrees(f, axes)
}

func axesInDegrees(f fields.Field, axes [2]int) bool {
	lat, lon := f.Axes[axes[0]], f.Axes[axes[1]]
	return lat.IsLatitude() && lon.IsLongitude() && lat.Values != nil && lon.Values != nil
}

func surfaceOf(f fields.Field, axes [2]int) surface {
	rows, columns := f.Axes[axes[0]], f.Axes[axes[1]]
	s := surface{rows: rows.Size, columns: columns.Size}
	if f.Curvilinear {
		for k, e := range earthCoordinates {
			s.values[k] = f.Positions[slices.IndexFunc(f.Positions, e.is)].Values
		}
		return s
	}
	for _, lat := range rows.Values {
		s.values[0] = append(s.values[0], slices.Repeat([]float64{lat}, s.columns)...)
	}
	s.values[1] = slices.Repeat(columns.Values, s.rows)
	return s
}

// checkPlaces refuses a pairing of points that the latitudes and longitudes contradict, where either grid is
// curvilinear. A file that does not say where it is has only its order to go by.
func (g *grid) checkPlaces() error {
	axes, ok := earthAxes(g.field)
	if !ok || g.dims[axes[0]] < 0 || g.dims[axes[1]] < 0 {
		return nil
	}
	dims := [2]int{g.dims[axes[0]], g.dims[axes[1]]}
	coordinates, curved, ok := g.earthCoordinatesOf(dims)
	// Axes in degrees on both sides were matched by their coordinates.
	if !ok || !curved && axesInDegrees(g.field, axes) {
		return nil
	}
	model := surfaceOf(g.field, axes)
	file, err := g.readSurface(coordinates, dims, 0)
	if err == nil {
		err = g.comparePlaces(file, model, axes)
	}
	if err != nil || !g.mayMove(coordinates) {
		return err
	}
	if file, err = g.readSurface(coordinates, dims, g.frames()-1); err != nil {
		return err
	}
	return g.comparePlaces(file, model, axes)
}

func (g *grid) comparePlaces(file, model surface, axes [2]int) error {
	for n, lat := range file.values[0] {
		j, i, lon := g.points[axes[0]][n/file.columns], g.points[axes[1]][n%file.columns], file.values[1][n]
		if m := j*model.columns + i; j >= 0 && i >= 0 && !model.isAt(m, lat, lon) {
			return fmt.Errorf("the variable %s is not on the grid of field %q: its point [%d,%d] is at latitude %.7g, longitude %.7g, and the field's at %.7g, %.7g; regrid the data, or set `by_index: true` to pair the points in order",
				g.variable, g.field.Name, n/file.columns, n%file.columns, lat, lon, model.values[0][m], model.values[1][m])
		}
	}
	return nil
}
