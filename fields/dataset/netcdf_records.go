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

// collectNetCDF reads gridded variables, CF point data and station series.
func collectNetCDF(out *collector, file *netcdf.File, layout *fields.Layout, o Options) (timeline, error) {
	variables, err := fieldVariables(file, layout, o)
	if err != nil {
		return timeline{}, err
	}
	// Variables may have times of their own, so all the stamps go in one list.
	var all stamps
	firstStamps := make([]int32, len(variables))
	for i, v := range variables {
		if v == nil {
			continue
		}
		if k := slices.IndexFunc(variables[:i], func(w *variable) bool { return w != nil && w.times == v.times && w.frames() == v.frames() }); k >= 0 {
			firstStamps[i] = firstStamps[k]
			continue
		}
		s, err := v.stamps(o)
		if err != nil {
			return timeline{}, err
		}
		if firstStamps[i] = int32(len(all.numbers) + len(all.dates)); firstStamps[i] == 0 {
			all = s
		} else if (s.dates == nil) != (all.dates == nil) || s.calendar != all.calendar || s.unit != all.unit {
			return timeline{}, fmt.Errorf("the times of %s are not of the same kind as those of the other variables", v)
		} else {
			all.numbers, all.dates = append(all.numbers, s.numbers...), append(all.dates, s.dates...)
		}
	}
	line, err := all.resolve(o)
	if err != nil {
		return line, err
	}
	for i, f := range layout.Fields() {
		if v := variables[i]; v != nil {
			start, _ := layout.Range(f.Name)
			p, err := v.newPlacer(f, start, o)
			if err != nil {
				return line, err
			}
			if err := v.collect(out, p, firstStamps[i], line); err != nil {
				return line, err
			}
		}
	}
	return line, nil
}

func (v *variable) newPlacer(f fields.Field, start int, o Options) (placer, error) {
	if v.memberDim >= 0 && v.Dims[v.memberDim].Size > 1 {
		return placer{}, fmt.Errorf("the variable %s has ensemble members, which observations do not have: choose one with `select: {%s: 0}`", v, v.names[v.memberDim])
	}
	byPoint, ownCoordinates := v.placeByCoordinates(f, start)
	if ownCoordinates && !o.ByIndex {
		return byPoint, nil
	}
	if p, ok := v.placeByIndex(f, start); ok {
		return p, nil
	}
	g, err := newGrid(v, f, start, o, false)
	if err == nil {
		return placer{place: g.place}, nil
	}
	if _, mismatch := v.matchDimensions(f); mismatch == nil && byPoint.place != nil && !o.ByIndex {
		return byPoint, nil // on another grid than the model's
	}
	return placer{}, err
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

// placeByCoordinates uses a variable for each coordinate of the field, if the
// file has them all. It also reports whether they are auxiliary ones, as at
// stations, which place the values whatever the dimensions are.
func (v *variable) placeByCoordinates(f fields.Field, start int) (p placer, auxiliary bool) {
	onMesh := f.Positions != nil
	for _, axis := range coordinatesOf(f, onMesh) {
		var found *sibling
		for _, c := range v.file.Variables {
			if c == v.Variable || !c.Type.Numeric() || !sameDirection(axisOf(path.Base(c.Name), c), axis) {
				continue
			}
			if s, err := v.newSibling(c); err == nil && (found == nil || isNameOf(c.Name, axis)) {
				found = s
			}
		}
		if found == nil {
			return placer{}, false
		}
		if onMesh && len(p.siblings) < len(f.Positions) {
			if values, err := readCoordinates(v.file, found.Variable); err == nil && slices.Equal(values, axis.Values) {
				return placer{}, false // the model's own nodes need no search
			}
		}
		p.siblings = append(p.siblings, found)
		auxiliary = auxiliary || len(found.Dims) != 1 || found.dims[0] < 0 || v.coordinate(found.dims[0]) != found.Variable
	}
	points, err := newPointPlacer(f, start, onMesh)
	if err != nil {
		return placer{}, false
	}
	coordinates, siblings := make([]float64, len(p.siblings)), p.siblings
	p.place = func(_ block, at []int, where *place) (bool, error) {
		for k, s := range siblings {
			if coordinates[k] = s.at(at); math.IsNaN(coordinates[k]) || math.IsInf(coordinates[k], 0) {
				return false, nil
			}
		}
		err := points.place(coordinates, where)
		if errors.Is(err, fields.ErrOutside) {
			return false, nil
		}
		return err == nil, err
	}
	// A dimension that no coordinate varies along would pile its values on one point.
	for _, d := range v.space {
		if v.Dims[d].Size > 1 && !slices.ContainsFunc(siblings, func(s *sibling) bool { return slices.Contains(s.dims, d) }) {
			return placer{}, false
		}
	}
	return p, auxiliary
}

// collect reads a variable in blocks along its first dimension.
func (v *variable) collect(out *collector, p placer, firstStamp int32, line timeline) error {
	const blockSize = 1 << 18
	var sigmas *sibling
	for _, suffix := range sigmaSuffixes {
		if raw := v.file.Variable(v.Name + suffix); raw != nil && sigmas == nil {
			var err error
			if sigmas, err = v.newSibling(raw); err != nil {
				return err
			}
			p.siblings = append(slices.Clip(p.siblings), sigmas)
		}
	}
	b := v.wholeBlock()
	if b.size() > 16*maxValues {
		return fmt.Errorf("the variable %s is over the limit of %d points: split the file by time", v, 16*maxValues)
	}
	if len(b.count) == 0 {
		return v.collectBlock(out, p, sigmas, b, firstStamp, line, new([]float64))
	}
	var buffer []float64
	end, rows := b.start[0]+b.count[0], max(1, blockSize/(b.size()/b.count[0]))
	for ; b.start[0] < end; b.start[0] += rows {
		b.count[0] = min(rows, end-b.start[0])
		if v.timeDim == 0 && slices.Max(line.frame[int(firstStamp)+b.start[0]:][:b.count[0]]) < 0 {
			continue
		}
		if err := v.collectBlock(out, p, sigmas, b, firstStamp, line, &buffer); err != nil {
			return err
		}
	}
	return nil
}

func (v *variable) collectBlock(out *collector, p placer, sigmas *sibling, b block, firstStamp int32, line timeline, buffer *[]float64) (err error) {
	if *buffer, err = v.read(b, *buffer); err != nil {
		return err
	}
	for _, s := range p.siblings {
		if err := s.load(b); err != nil {
			return err
		}
	}
	var where place
	at := make([]int, len(b.count))
	for _, value := range *buffer {
		stamp := firstStamp
		if v.timeDim >= 0 {
			stamp += int32(b.start[v.timeDim] + at[v.timeDim])
		}
		placed := false
		if line.frame[stamp] >= 0 && !math.IsNaN(value) {
			placed, err = p.place(b, at, &where)
		}
		if !placed {
			out.skip(stamp)
		} else if sigmas == nil {
			err = out.add(stamp, &where, value, math.NaN())
		} else {
			err = out.add(stamp, &where, value, sigmas.at(at))
		}
		if err != nil {
			for d := range at {
				at[d] += b.start[d]
			}
			return fmt.Errorf("variable %q at index %v: %w", v.Name, at, err)
		}
		b.advance(at)
	}
	return nil
}
