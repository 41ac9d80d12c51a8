package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// grid ties the points of a variable to those of a field.
type grid struct {
	*variable
	field  fields.Field
	start  int     // of the field in the state
	dims   []int   // the dimension of each axis, or -1 for an axis of length 1
	points [][]int // for each axis, the field's index of each of the file's points; -1 if it has none
}

// matchDimensions pairs axes with dimensions: by name or kind, and the rest in order.
func (v *variable) matchDimensions(f fields.Field) ([]int, error) {
	dims, free := make([]int, len(f.Axes)), slices.Clone(v.space)
	var open []int
	for a, axis := range f.Axes {
		k := slices.IndexFunc(free, func(d int) bool { return sameDirection(axisOf(v.names[d], v.coordinate(d)), axis) })
		if dims[a] = -1; k >= 0 {
			dims[a] = free[k]
			free = slices.Delete(free, k, k+1)
		} else if axis.Size > 1 {
			open = append(open, a)
		}
	}
	free = slices.DeleteFunc(free, func(d int) bool { return v.Dims[d].Size == 1 })
	if len(free) > len(open) {
		return nil, fmt.Errorf("the variable %s has more dimensions than field %q of shape %v: fix the others at an index, as in `select: {%s: 0}`, or name one as `time`",
			v, f.Name, f.Shape(), v.names[free[0]])
	}
	if len(free) < len(open) {
		return nil, fmt.Errorf("the variable %s has no dimension for axis %q of field %q, whose shape is %v", v, f.Axes[open[len(free)]].Name, f.Name, f.Shape())
	}
	for k, a := range open {
		dims[a] = free[k]
	}
	return dims, nil
}

// newGrid matches points by their coordinates, which takes care of descending
// axes, shifted longitudes and regions. With whole, the variable must cover the
// field; without, each of its points within the field's domain must be one of the field's.
func newGrid(v *variable, f fields.Field, start int, o Options, whole bool) (*grid, error) {
	dims, err := v.matchDimensions(f)
	if err != nil {
		return nil, err
	}
	g := &grid{variable: v, field: f, start: start, dims: dims, points: make([][]int, len(dims))}
	for a, d := range dims {
		axis := f.Axes[a]
		if d < 0 {
			continue
		}
		if c := v.coordinate(d); c != nil && axis.Values != nil && !o.ByIndex {
			values, err := readCoordinates(v.file, c)
			if err != nil {
				return nil, err
			}
			if g.points[a], err = matchPoints(values, axis, whole); err != nil {
				return nil, fmt.Errorf("dimension %q of %s does not fit axis %q of field %q: %w; regrid the data, or set `by_index: true` to pair the points in order", v.names[d], v, axis.Name, f.Name, err)
			}
			continue
		}
		if v.Dims[d].Size != axis.Size {
			return nil, fmt.Errorf("the variable %s does not fit field %q of shape %v: %q has %d points and axis %q has %d; if the order differs, name the file's dimensions under `dimensions`",
				v, f.Name, f.Shape(), v.names[d], v.Dims[d].Size, axis.Name, axis.Size)
		}
		g.points[a] = identity(axis.Size)
	}
	if !o.ByIndex {
		if err := g.checkPlaces(); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func identity(n int) []int {
	points := make([]int, n)
	for i := range points {
		points[i] = i
	}
	return points
}

func matchPoints(values []float64, axis fields.Axis, whole bool) ([]int, error) {
	if slices.Equal(values, axis.Values) {
		return identity(len(values)), nil
	}
	locator, err := fields.NewLocator(fields.Field{Axes: []fields.Axis{axis}})
	if err != nil {
		return nil, err
	}
	points, covered := make([]int, len(values)), make([]bool, axis.Size)
	var at fields.Stencil
	for k, x := range values {
		inside := locator.Locate(values[k:k+1], &at) == nil
		i, exact := at.Nearest, inside && at.Offset <= gridMismatch
		if inside && !exact && !whole {
			return nil, fmt.Errorf("%g is not a grid point", x)
		}
		// A column that repeats the first at 360 degrees adds nothing.
		if points[k] = -1; exact && !covered[i] {
			points[k], covered[i] = i, true
		}
	}
	if i := slices.Index(covered, false); i >= 0 && (whole || !slices.Contains(covered, true)) {
		return nil, fmt.Errorf("the file has %d points from %g to %g, and none at %g", len(values), values[0], values[len(values)-1], axis.Values[i])
	}
	return points, nil
}

// frame reads one time of one member into the field's part of a state.
func (g *grid) frame(time, member int, state, buffer []float64) ([]float64, error) {
	b := g.wholeBlock()
	if g.timeDim >= 0 {
		b.start[g.timeDim], b.count[g.timeDim] = time, 1
	}
	if g.memberDim >= 0 {
		b.start[g.memberDim], b.count[g.memberDim] = member, 1
	}
	values, err := g.read(b, buffer)
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(values, func(x float64) bool { return math.IsInf(x, 0) }); k >= 0 {
		return nil, fmt.Errorf("variable %q has the value %g in frame %d: correct it, or declare it as `fill_value`", g.Name, values[k], time)
	}
	g.scatter(0, values, b.strides(), state[g.start:][:g.field.Size()])
	return values, nil
}

// scatter copies from the file's order to the field's, from axis a on.
func (g *grid) scatter(a int, src []float64, strides []int, dst []float64) {
	switch {
	case a == len(g.dims):
		dst[0] = src[0]
	case g.dims[a] < 0:
		g.scatter(a+1, src, strides, dst)
	default:
		stride, inner := strides[g.dims[a]], len(dst)/g.field.Axes[a].Size
		for k, i := range g.points[a] {
			if i >= 0 && a == len(g.dims)-1 {
				dst[i] = src[k*stride]
			} else if i >= 0 {
				g.scatter(a+1, src[k*stride:], strides, dst[i*inner:][:inner])
			}
		}
	}
}

// gridReader reads whole states from a NetCDF file.
type gridReader struct {
	file    *netcdf.File
	grids   []*grid
	size    int
	sources []int // the file's index of each frame
	partial bool  // some fields are absent
	buffer  []float64
}

func (r *Reader) openGrids(file *netcdf.File, o Options) error {
	variables, err := fieldVariables(file, r.layout, o)
	if err != nil {
		return err
	}
	g := &gridReader{file: file, size: r.layout.Size()}
	var timed *variable
	for i, f := range r.layout.Fields() {
		v := variables[i]
		if v == nil {
			r.absent, g.partial = append(r.absent, f.Name), true
			continue
		}
		start, _ := r.layout.Range(f.Name)
		one, err := newGrid(v, f, start, o, true)
		if err != nil {
			return err
		}
		g.grids = append(g.grids, one)
		if timed == nil || timed.timeDim < 0 {
			timed = v
		} else if v.timeDim >= 0 && v.Dims[v.timeDim] != timed.Dims[timed.timeDim] {
			return fmt.Errorf("the variables %s and %s have different times: whole states need one time axis", timed, v)
		}
		if v.memberDim >= 0 {
			if r.members > 0 && r.members != v.Dims[v.memberDim].Size {
				return fmt.Errorf("the variable %s has not the %d members of the others", v, r.members)
			}
			r.members = v.Dims[v.memberDim].Size
		}
	}
	s, err := timed.stamps(o)
	if err != nil {
		return err
	}
	if r.line, err = s.resolve(o); err != nil {
		return err
	}
	g.sources = slices.Repeat([]int{-1}, len(r.line.times))
	for k, frame := range r.line.frame {
		if frame < 0 {
			continue
		}
		if g.sources[frame] >= 0 {
			return fmt.Errorf("frames %d and %d of %s are both at time %s: remove one", g.sources[frame], k, timed, r.line.clock.Date(r.line.times[frame]))
		}
		g.sources[frame] = k
	}
	r.grids = g
	return nil
}

func (g *gridReader) read(frame int, dst []float64) (err error) {
	if g.partial {
		fillNaN(dst)
	}
	for member := range len(dst) / g.size {
		for _, one := range g.grids {
			if g.buffer, err = one.frame(g.sources[frame], member, dst[member*g.size:], g.buffer); err != nil {
				return err
			}
		}
	}
	return nil
}
