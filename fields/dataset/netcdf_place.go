package dataset

import (
	"errors"
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// placer finds the place in the state of each value of a variable.
type placer struct {
	siblings []*sibling // to be loaded with each block
	// place takes an index within the block. It reports false for a value that has no place.
	place func(b block, at []int, p *place) (bool, error)
}

func (v *variable) newPlacer(out *collector, f fields.Field, start int, o Options) (placer, error) {
	if v.memberDim >= 0 && v.Dims[v.memberDim].Size > 1 {
		return placer{}, fmt.Errorf("the variable %s has ensemble members, which observations do not have: choose one with `select: {%s: 0}`", v, v.names[v.memberDim])
	}
	c := v.findCoordinates(f, f.Positions != nil, o)
	if f.Curvilinear && !c.complete() {
		if own := v.findCoordinates(f, false, o); own.complete() { // such as those about a rotated pole
			c = own
		}
	}
	usable := !o.ByIndex && c.complete() && !c.ownNodes() && c.unplaced() < 0
	if usable && (c.auxiliary() || c.converted()) {
		return c.placer(out, start)
	}
	if p, ok := v.placeByIndex(f, start); ok {
		return p, nil
	}
	g, err := newGrid(v, f, start, o, false)
	if err == nil {
		return placer{place: g.place}, v.checkAxisUnits(f, o)
	}
	if _, mismatch := v.matchDimensions(f); mismatch == nil && usable {
		return c.placer(out, start) // on another grid than the model's
	}
	if fault := c.fault(); fault != nil && !o.ByIndex {
		return placer{}, fault
	}
	return placer{}, err
}

// atSea gives no place to a value on a land node. A point between the nodes has been judged by the locator.
func (p placer) atSea(f fields.Field, start int) placer {
	if f.Land == nil {
		return p
	}
	return placer{p.siblings, func(b block, at []int, where *place) (bool, error) {
		placed, err := p.place(b, at, where)
		return placed && !f.Land[where.Nearest-start], err
	}}
}

func (g *grid) place(b block, at []int, p *place) (bool, error) {
	offset := 0
	for a, d := range g.dims {
		if d >= 0 {
			i := g.points[a][b.start[d]+at[d]]
			if i < 0 {
				return false, nil
			}
			offset = offset*g.field.Axes[a].Size + i
		}
	}
	p.set(g.start + offset)
	return true, nil
}

// placeByIndex uses a variable "index" that counts through the field.
func (v *variable) placeByIndex(f fields.Field, start int) (placer, bool) {
	raw := v.file.Variable("index")
	if raw == nil || len(f.Axes) == 0 || len(v.space) > 1 || len(raw.Dims) == 0 || slices.ContainsFunc(f.Axes, func(a fields.Axis) bool { return a.Name == "index" }) {
		return placer{}, false
	}
	if raw.Attributes.Text("instance_dimension") != "" && len(f.Axes) > 1 {
		return placer{}, false // it counts the stations of a ragged array
	}
	index, err := v.newSibling(raw)
	size := f.Size()
	return placer{[]*sibling{index}, func(_ block, at []int, p *place) (bool, error) {
		x := index.at(at)
		if x != math.Floor(x) || x < 0 || x >= float64(size) {
			return false, fmt.Errorf("index %g must be a whole number from 0 to %d", x, size-1)
		}
		p.set(start + int(x))
		return true, nil
	}}, err == nil
}

func isPosition(c *netcdf.Variable) bool {
	a := axisOf("", c)
	return c.Type.Numeric() && (a.IsLatitude() || a.IsLongitude())
}

// pointCoordinates are the variables that say where in a field each value of another lies.
type pointCoordinates struct {
	v      *variable
	field  fields.Field
	axes   []fields.Axis
	found  []*sibling // for each axis, or nil
	onMesh bool       // the axes start with the field's Positions
}

func (v *variable) findCoordinates(f fields.Field, onMesh bool, o Options) pointCoordinates {
	c := pointCoordinates{v: v, field: f, axes: coordinatesOf(f, onMesh), onMesh: onMesh}
	for _, axis := range c.axes {
		c.found = append(c.found, v.coordinateFor(axis, o))
	}
	return c
}

// coordinateFor goes by `variables`, and then by the file's attributes before its names and its order.
func (v *variable) coordinateFor(axis fields.Axis, o Options) *sibling {
	same := func(c *netcdf.Variable) bool { return sameDirection(axisOf(path.Base(c.Name), c), axis) }
	wanted := func(c *netcdf.Variable) bool { return same(c) || v.givesLevels(c, axis) }
	if name, ok := o.Variables[axis.Name]; ok {
		named := v.file.Variable(name)
		wanted = func(c *netcdf.Variable) bool { return c == named }
	}
	return v.preferredCoordinate(v.siblings(func(c *netcdf.Variable) bool { return c.Type.Numeric() && wanted(c) }),
		func(s *sibling) bool { _, err := toAxis(s.Variable, axis); return err == nil },
		func(s *sibling) bool { return same(s.Variable) },
		func(s *sibling) bool { convert, _ := toAxis(s.Variable, axis); return convert == nil })
}

// preferredCoordinate ranks what the variable itself declares above the given tests, and other hints below them.
func (v *variable) preferredCoordinate(candidates []*sibling, tests ...func(*sibling) bool) *sibling {
	declared := []func(*sibling) bool{v.isCoordinate, func(s *sibling) bool { return v.lists("coordinates", s.Variable) }}
	return preferred(candidates, append(append(declared, tests...),
		func(s *sibling) bool { return standardName(s.Variable) != "" },
		func(s *sibling) bool { return isNamed(s.Variable, "lat", "latitude", "lon", "long", "longitude") },
		func(s *sibling) bool { return !s.scalar() },
		func(s *sibling) bool { return s.Attributes.Text("axis") != "" })...)
}

func (c pointCoordinates) complete() bool { return !slices.Contains(c.found, nil) }

// auxiliary reports whether some are not those of dimensions. They place the values whatever the dimensions are.
func (c pointCoordinates) auxiliary() bool {
	return slices.ContainsFunc(c.found, func(s *sibling) bool { return s != nil && !c.v.isCoordinate(s) })
}

func (c pointCoordinates) converted() bool {
	for k, s := range c.found {
		if convert, _ := toAxis(s.Variable, c.axes[k]); convert != nil {
			return true
		}
	}
	return false
}

// ownNodes reports whether the values are at the model's own nodes, which need no search.
func (c pointCoordinates) ownNodes() bool {
	if _, err := c.v.matchDimensions(c.field); err != nil || c.converted() || !c.onMesh {
		return false
	}
	for k, axis := range c.field.Positions {
		if netcdf.Product(c.found[k].Shape()) != len(axis.Values) {
			return false
		}
		if values, err := readCoordinates(c.v.file, c.found[k].Variable); err != nil || !slices.Equal(values, axis.Values) {
			return false
		}
	}
	return len(c.field.Positions) > 0
}

// unplaced returns a dimension that no coordinate varies along, which would pile its values on one point, or -1.
func (c pointCoordinates) unplaced() int {
	for _, d := range c.v.space {
		if c.v.Dims[d].Size > 1 && !slices.ContainsFunc(c.found, func(s *sibling) bool { return slices.Contains(s.dims, d) }) {
			return d
		}
	}
	return -1
}

// fault says why values that have a latitude or longitude of their own cannot be placed. It is nil for a grid.
func (c pointCoordinates) fault() error {
	if !slices.ContainsFunc(c.found, func(s *sibling) bool { return s != nil && isPosition(s.Variable) && !c.v.isCoordinate(s) }) {
		return nil
	}
	if k := slices.Index(c.found, nil); k >= 0 {
		var names []string
		for _, s := range c.v.siblings(func(other *netcdf.Variable) bool { return other.Type.Numeric() && !isFlag(other) && !isTime(other) }) {
			if !slices.ContainsFunc(c.found, func(f *sibling) bool { return f != nil && f.Variable == s.Variable }) {
				names = append(names, s.Name)
			}
		}
		err := fmt.Errorf("no variable says where %s lies along axis %q of field %q: name one, as in `variables: {%s: NAME}`", c.v, c.axes[k].Name, c.field.Name, c.axes[k].Name)
		if names != nil {
			err = fmt.Errorf("%w; those that go with it are %s", err, listed(names))
		}
		return err
	}
	if d := c.unplaced(); d >= 0 {
		return fmt.Errorf("the variable %s has several values at each point of field %q, along %q: choose one, as in `select: {%s: 0}`", c.v, c.field.Name, c.v.names[d], c.v.names[d])
	}
	return nil
}

// checkLevels catches profiles given to a field without levels, where no dimension shows that they pile up.
func (c pointCoordinates) checkLevels(out *collector) error {
	v := c.v
	if len(c.axes) == 0 || slices.ContainsFunc(c.found, func(s *sibling) bool { return !isPosition(s.Variable) }) {
		return nil
	}
	for _, s := range v.siblings(func(z *netcdf.Variable) bool {
		return isVertical(z) && (declaresVertical(z) || v.lists("coordinates", z))
	}) {
		if s.ragged() || v.timeDim < 0 || !slices.Contains(s.dims, v.timeDim) || v.times == nil {
			continue
		}
		if slices.ContainsFunc(v.screens, func(flag screen) bool { return flag.Variable == s.Variable }) {
			continue
		}
		if times, err := v.newSibling(v.times); err == nil && times.ragged() {
			return fmt.Errorf("the variable %s holds profiles along %q, but field %q has no vertical axis: give it one, or choose a level with `keep: {%s: [VALUE]}`", v, s.Name, c.field.Name, s.Name)
		}
		if senseOf(s.Variable) < 0 {
			out.warn("variable %q has depths in %q, but field %q has no vertical axis: values from every depth are used", v.Name, s.Name, c.field.Name)
		}
	}
	return nil
}

func (c pointCoordinates) placer(out *collector, start int) (placer, error) {
	points, err := newPointPlacer(c.field, start, c.onMesh)
	if err != nil {
		return placer{}, err
	}
	converters := make([]func(x, latitude float64) float64, len(c.found))
	for k, s := range c.found {
		if converters[k], err = toAxis(s.Variable, c.axes[k]); err != nil {
			return placer{}, err
		}
		from, to := s.Attributes.Text("units"), c.axes[k].Units
		if from != "" && to != "" && (axisUnitNamed(from).size > 0) != (axisUnitNamed(to).size > 0) {
			out.warn("variable %q is in %s and axis %q in %s, which cannot be converted: the numbers are taken as they stand", s.Name, from, c.axes[k].Name, to)
		}
	}
	point := make([]float64, len(c.found))
	north, east := slices.IndexFunc(c.axes, fields.Axis.IsLatitude), slices.IndexFunc(c.axes, fields.Axis.IsLongitude)
	return placer{c.found, func(_ block, at []int, where *place) (bool, error) {
		for k, s := range c.found {
			if point[k] = s.at(at); math.IsNaN(point[k]) || math.IsInf(point[k], 0) {
				return false, nil
			}
			// Taken round the globe, the likes of -9999 would land somewhere.
			if k == east && math.Abs(point[k]) > 720 {
				out.warn("%q has longitudes beyond ±720°, which are taken for missing: their values are skipped", s.Name)
				return false, nil
			}
		}
		latitude := 45.0 // gravity differs from that by 0.3% at most
		if north >= 0 {
			latitude = point[north]
		}
		for k, convert := range converters {
			if convert != nil {
				point[k] = convert(point[k], latitude)
			}
		}
		err := points.place(point, where)
		if errors.Is(err, fields.ErrOutside) {
			return false, nil
		}
		return err == nil, err
	}}, c.checkLevels(out)
}
