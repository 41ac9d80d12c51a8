package dataset

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// target is the field, or the one value of a field, that a column or row names.
type target struct {
	index int // in the state, or -1 if the row's index or coordinates say
	field fields.Field
	start int
	size  int
	// The columns of the field's coordinates, if the table has them all.
	coordinates []int
	points      *pointPlacer
	axisUnits   []*conversion // nil for a coordinate that stands as it is
	// Its name in the file, the flags that judge it, and its scalings by their units.
	name     string
	flags    []flagColumn
	scalings map[string]scaling
}

// rowReader turns rows into records.
type rowReader struct {
	*columns
	header *header
	table  *table.Reader
	layout *fields.Layout
	words  vocabulary
	fills  fills
	dense  bool // for a Series: members are allowed, sigmas unused, and places exact
	out    *collector

	targets     map[string]*target // by the text of a field cell
	memberIDs   map[string]int32
	place       place
	coordinates []float64
}

func collectTable(out *collector, text io.Reader, layout *fields.Layout, o Options, dense bool) (timeline, error) {
	r, err := newRowReader(out, text, layout, o)
	if err != nil {
		return timeline{}, err
	}
	r.dense = dense
	if r.member >= 0 && !dense {
		return timeline{}, fmt.Errorf("column %q gives ensemble members, which observations do not have: remove it, or list it under `ignore`", r.table.Header[r.member])
	}
	times, err := newTimeReader(r.header, r.time, o)
	if err != nil {
		return timeline{}, err
	}
	// Without a time column a wide table has a frame in each row, and a long one is one frame.
	rowsAreFrames := r.field < 0 && r.index < 0 && r.member < 0 && r.columns.coordinates == nil
	stamp := int32(-1)
	for r.table.Next() {
		switch {
		case r.time != nil:
			stamp, err = times.read()
		case rowsAreFrames || stamp < 0:
			stamp++
		}
		if err == nil {
			err = r.readRow(stamp)
		}
		if err != nil {
			return timeline{}, fmt.Errorf("line %d: %w", r.table.Line, err)
		}
	}
	if err := r.table.Err(); err != nil {
		return timeline{}, err
	}
	if r.time == nil {
		if !dense && o.TimeStep == 0 && stamp >= 0 {
			return timeline{}, fmt.Errorf("there is no time column among %s: add one, name it as `time`, or set `time_step` if the rows are evenly spaced", listed(r.table.Header))
		}
		return countedStamps(int(stamp) + 1).resolve(o)
	}
	s, err := times.stamps()
	if err != nil {
		return timeline{}, err
	}
	return s.resolve(o)
}

func newRowReader(out *collector, text io.Reader, layout *fields.Layout, o Options) (r *rowReader, err error) {
	r = &rowReader{out: out, layout: layout, fills: o.fills(), targets: map[string]*target{}, memberIDs: map[string]int32{}}
	if r.words, err = newVocabulary(layout, o); err != nil {
		return nil, err
	}
	if r.header, err = openTable(text, r.words, o, out.warn); err != nil {
		return nil, err
	}
	r.table = r.header.table
	if r.columns, err = assignColumns(r.header, layout, r.words, o); err != nil {
		return nil, r.header.fault(err)
	}
	for i := range r.values {
		v := &r.values[i]
		if v.label == "" {
			continue
		}
		name := r.table.Header[v.column]
		if v.target, err = r.newTarget(v.label); err != nil {
			return nil, r.header.fault(fmt.Errorf("column %.60q: %w", name, err))
		}
		v.target.name, v.target.scalings = name, map[string]scaling{}
		v.target.flags, v.units = r.flagsOf(v.target), r.scalingOf(v, v.target, r.header.unitsOf(v.column))
	}
	r.doubtIdleFlags()
	return r, nil
}

func (r *rowReader) newTarget(label string) (*target, error) {
	f, isField := r.layout.Field(label)
	if !isField {
		index, err := r.layout.Index(label)
		if err != nil {
			return nil, err
		}
		f, _ = r.layout.FieldAt(index)
		start, _ := r.layout.Range(f.Name)
		return &target{index: index, field: f, start: start}, nil
	}
	t := &target{index: -1, field: f, size: f.Size()}
	t.start, _ = r.layout.Range(label)
	for _, onMesh := range []bool{true, false} {
		if t.points != nil || len(f.Axes) == 0 || onMesh && f.Positions == nil {
			continue
		}
		t.coordinates = nil
		for _, a := range coordinatesOf(f, onMesh) {
			if k := slices.IndexFunc(r.columns.coordinates, func(column int) bool {
				name, _ := splitUnits(r.table.Header[column])
				return isNameOf(name, a)
			}); k >= 0 {
				t.coordinates = append(t.coordinates, r.columns.coordinates[k])
			}
		}
		if len(t.coordinates) == len(coordinatesOf(f, onMesh)) {
			var err error
			if t.points, err = newPointPlacer(f, t.start, onMesh); err != nil {
				return nil, err
			}
			t.axisUnits = r.axisUnitsOf(t.coordinates, coordinatesOf(f, onMesh))
		}
	}
	if t.size > 1 && r.index < 0 && t.points == nil {
		var names []string
		for _, a := range coordinatesOf(f, f.Positions != nil) {
			names = append(names, a.Name)
		}
		return nil, fmt.Errorf("field %q has shape %v: name its values as in %s, or add a column \"index\", or the coordinates %s",
			f.Name, f.Shape(), r.layout.Label(t.start), listed(names))
	}
	return t, nil
}

func (r *rowReader) rowTarget() (*target, error) {
	cell := r.table.Cells[r.field]
	if t := r.targets[cell]; t != nil {
		return t, nil
	}
	name := table.Text(cell)
	label := r.words.label(name, true)
	if label == "" {
		return nil, fmt.Errorf("unknown field %.60q%s: the fields are %s; map one to this name under `variables`, and set `encoding` if the name is garbled",
			name, suggestion(name, r.layout.Names()), listed(r.layout.Names()))
	}
	t, err := r.newTarget(label)
	if err != nil {
		return nil, err
	}
	t.name, t.scalings = strings.Clone(name), map[string]scaling{}
	t.flags, r.targets[strings.Clone(cell)] = r.flagsOf(t), t
	return t, nil
}

func (r *rowReader) number(column int) (float64, error) {
	cell := r.table.Cells[column]
	if cell == "" {
		return math.NaN(), nil
	}
	x, err := r.table.Numbers.Parse(cell)
	if err != nil {
		return 0, r.header.badCell(column, err)
	}
	return x, nil
}

// measurement is a number that the fill value applies to.
func (r *rowReader) measurement(column int) (float64, error) {
	x, err := r.number(column)
	if r.fills.has(x) {
		x = math.NaN()
	}
	return x, err
}

func (r *rowReader) readRow(stamp int32) error {
	cells := r.table.Cells
	for _, column := range r.unnamed {
		if cells[column] != "" {
			return fmt.Errorf("column %d has the value %.60q but no name in the header", column+1, cells[column])
		}
	}
	for i := range r.values {
		if v := &r.values[i]; cells[v.column] != "" {
			if err := r.readValue(stamp, v); err != nil {
				return err
			}
		}
	}
	if r.member >= 0 {
		label := strings.TrimSuffix(cells[r.member], ".0")
		id, seen := r.memberIDs[label]
		if !seen {
			id, label = int32(len(r.out.members)), strings.Clone(label)
			r.memberIDs[label], r.out.members = id, append(r.out.members, label)
		}
		r.out.member = padded(r.out.member, len(r.out.values), id)
	}
	return nil
}

func (r *rowReader) readValue(stamp int32, v *valueColumn) error {
	value, fault := r.measurement(v.column)
	if math.IsNaN(value) {
		r.out.skip(stamp)
		return nil
	}
	t := v.target
	var err error
	if t == nil {
		if t, err = r.rowTarget(); err != nil {
			return err
		}
	}
	if !passes(t.flags, r.table.Cells) { // a rejected cell may hold a word such as Ice
		r.out.skip(stamp)
		return nil
	}
	if fault != nil {
		return fault
	}
	if err := r.locate(t); err != nil {
		return r.skipUnplaced(stamp, err)
	}
	if land := t.field.Land; land != nil && !r.dense && len(r.place.Indices) <= 1 && land[r.place.Nearest-t.start] {
		return r.skipUnplaced(stamp, fmt.Errorf("%s is on land: %w", r.layout.Label(r.place.Nearest), fields.ErrOutside))
	}
	units := v.units
	if v.target == nil || r.units >= 0 {
		units = r.rowScaling(v, t)
	}
	sigma := math.NaN()
	if v.sigma >= 0 && !r.dense {
		if sigma, err = r.measurement(v.sigma); err != nil {
			return err
		}
		if sigma <= 0 {
			return fmt.Errorf("sigma is %g in the column %.60q, but a standard deviation must be positive: if the column is not the error of the observations, list it under `ignore`; otherwise correct the cell, or empty it for the experiment's `sigma` to apply",
				sigma, r.table.Header[v.sigma])
		}
		sigma = units.sigmas.spread(sigma)
	}
	return r.out.add(stamp, &r.place, units.values.value(value), sigma)
}

var errNoPosition = errors.New("is missing")

// skipUnplaced counts an observation that has no place in the domain, and returns any other error.
func (r *rowReader) skipUnplaced(stamp int32, err error) error {
	missing := errors.Is(err, errNoPosition)
	if r.dense || !missing && !errors.Is(err, fields.ErrOutside) {
		return err
	}
	if missing {
		r.out.warn("rows that lack a coordinate are skipped: give every row its position")
	}
	if r.out.outside == nil {
		r.out.outside = fmt.Errorf("line %d: %w", r.table.Line, err)
	}
	r.out.skip(stamp)
	return nil
}

func (r *rowReader) locate(t *target) error {
	switch {
	case t.index >= 0:
		r.place.set(t.index)
	case r.index >= 0 && r.table.Cells[r.index] != "":
		return r.locateByIndex(t)
	case t.points != nil:
		return r.locateByCoordinates(t)
	case t.size == 1:
		r.place.set(t.start)
	default:
		return fmt.Errorf("the index is empty, but field %q has shape %v", t.field.Name, t.field.Shape())
	}
	return nil
}

// locateByIndex takes one index that counts through the field, or one for each axis.
func (r *rowReader) locateByIndex(t *target) error {
	cell := r.table.Cells[r.index]
	if len(t.field.Axes) > 1 && strings.ContainsAny(cell, " ,;[(") {
		parts := strings.FieldsFunc(cell, func(c rune) bool { return strings.ContainsRune(" ,;[]()", c) })
		index, err := r.layout.Index(t.field.Name + "[" + strings.Join(parts, ",") + "]")
		r.place.set(index)
		return err
	}
	x, err := r.table.Numbers.Parse(strings.Trim(cell, "[]"))
	if err != nil || x != math.Floor(x) || x < 0 || x >= float64(t.size) {
		return fmt.Errorf("index %.60q of field %q must be a whole number from 0 to %d", cell, t.field.Name, t.size-1)
	}
	r.place.set(t.start + int(x))
	return nil
}

func (r *rowReader) locateByCoordinates(t *target) error {
	r.coordinates = r.coordinates[:0]
	for k, column := range t.coordinates {
		x, err := r.number(column)
		if err != nil {
			return err
		}
		// A fill value of 99 may be a true longitude, but -999 would wrap round the globe.
		if math.IsNaN(x) || math.Abs(x) > 360 && r.fills.has(x) && t.points.axes[k].IsLongitude() {
			return fmt.Errorf("the coordinate %q %w", r.table.Header[column], errNoPosition)
		}
		if t.axisUnits[k] != nil {
			x = t.axisUnits[k].spread(x)
		}
		r.coordinates = append(r.coordinates, x)
	}
	err := t.points.place(r.coordinates, &r.place)
	switch {
	case errors.Is(err, fields.ErrOutside) && r.dense:
		return fmt.Errorf("field %q: %w: check the coordinate's units, or remove the row", t.field.Name, err)
	case err != nil || !r.dense:
		return err
	case len(r.place.Indices) > 1 && r.place.Offset > t.points.mismatch:
		return fmt.Errorf("the point %v lies between the grid points of field %q: whole states must be on the model's grid", r.coordinates, t.field.Name)
	}
	r.place.set(r.place.Nearest)
	return nil
}
