package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// observed is a variable that is read as observations.
type observed struct {
	*variable
	firstStamp int32  // in the list that all the variables share
	undated    []bool // by stamp from firstStamp on, or nil
	strides    []int  // of the stamps along the variable's dimensions

	placer           placer
	sigmas           *sibling
	toValue, toSigma func(float64) float64 // in the units of the field
	lacking          map[string]int        // counts the values without a time or a coordinate, by the variable of that
	buffer           []float64
}

// collectNetCDF reads gridded variables, swaths and CF's discrete sampling geometries.
func collectNetCDF(out *collector, file *netcdf.File, layout *fields.Layout, o Options) (timeline, error) {
	variables, idle, err := findFieldVariables(file, layout, o)
	if err != nil {
		return timeline{}, err
	}
	for _, flag := range idle {
		out.warn("`keep` names %q, which is the flag of a variable that is not read: it rejects nothing", flag)
	}
	list, all, err := dateAll(variables, o)
	if err != nil {
		return timeline{}, err
	}
	line, err := all.resolve(o)
	if err != nil {
		return line, err
	}
	for i, f := range layout.Fields() {
		if v := list[i]; v != nil {
			start, _ := layout.Range(f.Name)
			if err := v.prepare(out, f, start, o); err != nil {
				return line, err
			}
			before := len(out.values)
			if err := v.collect(out, line); err != nil {
				return line, err
			}
			v.explainLosses(out, len(out.values) > before)
		}
	}
	return line, nil
}

// dateAll puts all the stamps in one list, as variables may have times of their own.
func dateAll(variables []*variable, o Options) (list []*observed, all stamps, err error) {
	list = make([]*observed, len(variables))
	for i, v := range variables {
		if v == nil {
			continue
		}
		one := &observed{variable: v, lacking: map[string]int{}, strides: v.timeBlock().strides()}
		for d := range one.strides {
			if !slices.Contains(v.timeDims, d) {
				one.strides[d] = 0
			}
		}
		k := slices.IndexFunc(list, func(w *observed) bool { return w != nil && v.sharesTimes(w.variable) })
		if list[i] = one; k >= 0 {
			one.firstStamp, one.undated = list[k].firstStamp, list[k].undated
			continue
		}
		s, err := v.dating(o)
		if err != nil {
			return nil, all, err
		}
		if one.firstStamp, one.undated = int32(len(all.numbers)+len(all.dates)), s.missing; one.firstStamp == 0 {
			all = s.stamps
		} else if (s.dates == nil) != (all.dates == nil) || s.calendar != all.calendar || s.unit != all.unit {
			return nil, all, fmt.Errorf("the times of %s are not of the same kind as those of the other variables", v)
		} else {
			all.numbers, all.dates = append(all.numbers, s.numbers...), append(all.dates, s.dates...)
		}
	}
	return list, all, nil
}

func (v *variable) sharesTimes(w *variable) bool {
	return v.times == w.times && v.lead == w.lead && v.shortestCell() == w.shortestCell() &&
		slices.EqualFunc(v.timeDims, w.timeDims, func(a, b int) bool { return v.Dims[a] == w.Dims[b] })
}

func (v *observed) prepare(out *collector, f fields.Field, start int, o Options) (err error) {
	if v.placer, err = v.newPlacer(out, f, start, o); err != nil {
		return err
	}
	units := v.Attributes.Text("units")
	convert := out.conversion(v.Name, units, f)
	v.toValue, v.toSigma = convert.value, convert.spread
	for _, suffix := range sigmaSuffixes {
		if raw := v.file.Variable(v.Name + suffix); raw != nil {
			if v.sigmas, err = v.newSibling(raw); err != nil {
				return err
			}
			v.placer.siblings = append(slices.Clip(v.placer.siblings), v.sigmas)
			if own := cmp.Or(raw.Attributes.Text("units"), units); own != units {
				v.toSigma = out.conversion(raw.Name, own, f).spread
			}
			break
		}
	}
	return nil
}

// collect reads a variable in blocks along its first dimension.
func (v *observed) collect(out *collector, line timeline) error {
	const blockSize = 1 << 18
	b := v.wholeBlock()
	if b.size() > 16*maxValues {
		return fmt.Errorf("the variable %s is over the limit of %d points: split the file by time", v, 16*maxValues)
	}
	if len(b.count) == 0 {
		return v.collectBlock(out, b, line)
	}
	end, rows := b.start[0]+b.count[0], max(1, blockSize/(b.size()/b.count[0]))
	for ; b.start[0] < end; b.start[0] += rows {
		b.count[0] = min(rows, end-b.start[0])
		if stride := v.strides[0]; stride > 0 && slices.Max(line.frame[int(v.firstStamp)+b.start[0]*stride:][:b.count[0]*stride]) < 0 {
			continue
		}
		if err := v.collectBlock(out, b, line); err != nil {
			return err
		}
	}
	return nil
}

func (v *observed) collectBlock(out *collector, b block, line timeline) (err error) {
	if v.buffer, err = v.read(b, v.buffer); err != nil {
		return err
	}
	for _, s := range v.placer.siblings {
		if err := s.load(b); err != nil {
			return err
		}
	}
	var where place
	at := make([]int, len(b.count))
	for _, value := range v.buffer {
		own := 0
		for _, d := range v.timeDims {
			own += (b.start[d] + at[d]) * v.strides[d]
		}
		stamp, dated, placed := v.firstStamp+int32(own), v.undated == nil || !v.undated[own], false
		if dated && line.frame[stamp] >= 0 && !math.IsNaN(value) {
			placed, err = v.placer.place(b, at, &where)
		}
		switch {
		case placed && v.sigmas == nil:
			err = out.add(stamp, &where, v.toValue(value), math.NaN())
		case placed:
			err = out.add(stamp, &where, v.toValue(value), v.toSigma(v.sigmas.at(at)))
		case dated || !math.IsNaN(value): // with neither time nor value it only pads a short series
			if out.skip(stamp); !math.IsNaN(value) && (!dated || line.frame[stamp] >= 0) {
				v.noteLack(at, dated)
			}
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

func (v *observed) noteLack(at []int, dated bool) {
	if !dated {
		v.lacking[v.times.Name]++
	} else if k := slices.IndexFunc(v.placer.siblings, func(s *sibling) bool { return s != v.sigmas && math.IsNaN(s.at(at)) }); k >= 0 {
		v.lacking[v.placer.siblings[k].Name]++
	}
}

// explainLosses tells the causes that a count of skipped values would hide.
func (v *observed) explainLosses(out *collector, anyKept bool) {
	for _, name := range sortedKeys(v.lacking) {
		out.warn("%q is missing for %d of the values of %q, which are skipped", name, v.lacking[name], v.Name)
	}
	if !anyKept && len(v.lacking) == 0 && slices.ContainsFunc(v.screens, func(s screen) bool { return s.sibling != v.mask }) {
		out.warn("no value of %q is left: check the flags that `keep` lists", v.Name)
	}
}
