package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

const maxTimes = maxValues / 8

// dating has a stamp for each index of a variable's time block.
type dating struct {
	stamps
	// missing marks the stamps that the file lacks. They repeat another, so that they add no time.
	missing []bool
	moved   bool // some were taken from the end of their cell to its start
}

func (v *variable) frames() int {
	if v.timeDim < 0 {
		return 1
	}
	return v.Dims[v.timeDim].Size
}

// timeBlock has one index for each time that the variable's values can have.
func (v *variable) timeBlock() block {
	b := v.wholeBlock()
	for d := range b.count {
		if !slices.Contains(v.timeDims, d) {
			b.count[d] = 1
		}
	}
	return b
}

// stamps has one entry for each index of the time dimension, as whole states need.
func (v *variable) stamps(o Options) (stamps, error) {
	if v.timeBlock().size() > v.frames() {
		if v.timeDim < 0 {
			return countedStamps(1), nil // a map with a time for each point
		}
		other := slices.IndexFunc(v.timeDims, func(d int) bool { return d != v.timeDim && v.Dims[d].Size > 1 })
		name := v.names[v.timeDims[other]]
		return stamps{}, fmt.Errorf("the times of %s vary along both %q and %q, but whole states need one time axis: fix one, as in `select: {%s: 0}`, or name one as `time`",
			v, v.names[v.timeDim], name, name)
	}
	d, err := v.dating(o)
	if k := slices.Index(d.missing, true); err == nil && k >= 0 {
		err = fmt.Errorf("variable %q: the time at index %d is missing; set `time_step` to count the frames instead", v.times.Name, k)
	}
	return d.stamps, err
}

// dating reads the times of all the variable's values.
func (v *variable) dating(o Options) (dating, error) {
	n := v.timeBlock().size()
	if n > maxTimes {
		return dating{}, fmt.Errorf("the variable %s is over the limit of %d times", v, maxTimes)
	}
	if v.times == nil {
		return dating{stamps: countedStamps(n)}, nil
	}
	times, err := v.wholeSibling(v.times)
	if err != nil {
		return dating{}, err
	}
	d, err := v.readDating(times, o)
	if err == nil {
		d, err = v.spread(d, times)
	}
	first, frames := slices.Index(d.missing, false), n == v.frames() && !times.ragged()
	if err == nil && first < 0 {
		if frames {
			return dating{stamps: countedStamps(n)}, nil // the variable was never written
		}
		err = errors.New("every time is missing")
	}
	if frames && o.TimeStep > 0 && o.From+o.To == "" && (err != nil || slices.Contains(d.missing, true)) {
		return dating{stamps: countedStamps(n)}, nil
	}
	if err != nil && frames {
		return d, fmt.Errorf("variable %q: %w; name another as `time`, or set `time_step` to count the frames instead", v.times.Name, err)
	} else if err != nil {
		return d, fmt.Errorf("variable %q: %w; correct it, or name another as `time`", v.times.Name, err)
	}
	for i, missing := range d.missing {
		if missing && d.dates != nil {
			d.dates[i] = d.dates[first]
		} else if missing {
			d.numbers[i] = d.numbers[first]
		}
	}
	return d, nil
}

// wholeSibling prepares offsets from the time block into all of another variable.
func (v *variable) wholeSibling(c *netcdf.Variable) (*sibling, error) {
	s, err := v.newSibling(c)
	if err != nil {
		return nil, err
	}
	s.held = true
	return s, s.load(v.timeBlock())
}

// spread goes from the order of the variable of times to that of the time block, and adds a forecast's lead.
func (v *variable) spread(own dating, times *sibling) (d dating, err error) {
	b := v.timeBlock()
	d = own
	if d.missing = make([]bool, b.size()); own.dates != nil {
		d.dates = make([]calendar.Instant, b.size())
	} else {
		d.numbers = make([]float64, b.size())
	}
	var lead *sibling
	scale := calendar.Scale{Calendar: d.calendar}
	if v.lead != nil && own.dates != nil {
		if lead, err = v.wholeSibling(v.lead); err != nil {
			return d, err
		}
		if lead.values, err = readCoordinates(v.file, v.lead); err != nil {
			return d, err
		}
		scale.Unit, _ = calendar.UnitNamed(v.lead.Attributes.Text("units"))
	}
	at := make([]int, len(b.count))
	for i := range d.missing {
		switch k := times.offset(at); {
		case k < 0 || own.missing[k]:
			d.missing[i] = true
		case own.dates == nil:
			d.numbers[i] = own.numbers[k]
		case lead == nil:
			d.dates[i] = own.dates[k]
		default:
			var ok bool
			scale.Epoch = own.dates[k]
			d.dates[i], ok = scale.Instant(lead.at(at))
			d.missing[i] = !ok
		}
		b.advance(at)
	}
	return d, nil
}

// readDating reads the variable of times in its own order.
func (v *variable) readDating(times *sibling, o Options) (d dating, err error) {
	units := times.Attributes.Text("units")
	cal, calendarErr := calendar.Named(cmp.Or(o.Calendar, times.Attributes.Text("calendar"), v.file.Attributes.Text("calendar")))
	if !times.Type.Numeric() {
		texts, err := v.file.ReadText(times.Variable, times.width)
		if err = cmp.Or(err, calendarErr); err != nil {
			return d, err
		}
		return datesOfTexts(texts, cal, o.DateOrder)
	}
	values, err := readCoordinates(v.file, times.Variable)
	if err != nil {
		return d, err
	}
	d.missing = make([]bool, len(values))
	for i, t := range values {
		if math.IsNaN(t) || math.IsInf(t, 0) {
			values[i], d.missing[i] = 0, true
		}
	}
	switch digits := isOneOf(units, "yyyymm", "yyyymmdd", "yyyymmddhh", "yyyymmddhhmm", "yyyymmddhhmmss", "yyyymmddhhmiss"); {
	case !slices.Contains(d.missing, false), !digits && !hasEpoch(times.Variable) && !strings.HasPrefix(units, "day as %Y%m%d"):
		d.stamps = stamps{numbers: values, unit: units}
	case calendarErr != nil:
		err = calendarErr
	case digits:
		texts := make([]string, len(values))
		for i, t := range values {
			if !d.missing[i] {
				texts[i] = fmt.Sprintf("%0*s", len(units), strconv.FormatFloat(t, 'f', -1, 64))
			}
		}
		return datesOfTexts(texts, cal, "")
	case hasEpoch(times.Variable):
		if d.moved, err = v.moveToCellStarts(values, cal); err == nil {
			d.stamps, err = stampsInUnits(values, units, cal)
		}
	default:
		d.stamps, err = absoluteStamps(values, d.missing, cal)
	}
	return d, err
}

// absoluteStamps reads CDO's absolute time axis: 19850131.5 is noon on 31 January 1985.
func absoluteStamps(values []float64, missing []bool, cal calendar.Calendar) (s stamps, err error) {
	s = stamps{dates: make([]calendar.Instant, len(values)), calendar: cal}
	for i, t := range values {
		day, part := math.Modf(min(max(t, 0), 1e9))
		n := int(day)
		if s.dates[i], err = cal.Instant(calendar.Date{Year: n / 10000, Month: n / 100 % 100, Day: n % 100, Second: math.Round(part * 86400)}); err != nil && !missing[i] {
			return s, err
		}
	}
	return s, nil
}

// moveToCellStarts dates a value that is stamped at the end of its cell (CF 7.1), which is already the next month,
// by the start. Unlike the middles of months, their starts are a whole number of months apart.
func (v *variable) moveToCellStarts(times []float64, cal calendar.Calendar) (moved bool, err error) {
	name := v.times.Attributes.Text("bounds")
	c := v.file.Variable(path.Join(path.Dir(v.times.Name), name))
	if name == "" || c == nil || !c.Type.Numeric() || !slices.Equal(c.Shape(), append(v.times.Shape(), 2)) || v.lead != nil {
		return false, nil
	}
	if units := c.Attributes.Text("units"); hasEpoch(c) && units != v.times.Attributes.Text("units") {
		return false, nil // against CF, and so not to be compared with the times
	}
	bounds, err := readCoordinates(v.file, c)
	if err != nil {
		return false, err
	}
	scale, _, _ := calendar.ParseScale(v.times.Attributes.Text("units"), cal) // a fault is reported with the times
	seconds, shortest := scale.Unit.Seconds+float64(scale.Unit.Months)*30*86400, v.shortestCell()
	for i, t := range times {
		start, end := min(bounds[2*i], bounds[2*i+1]), max(bounds[2*i], bounds[2*i+1])
		if math.Abs(t-end) < 1e-4*(end-start) && (end-start)*seconds >= shortest {
			times[i], moved = start, true
		}
	}
	return moved, nil
}

// shortestCell is the length in seconds from which a cell makes a value a mean or a sum. Models give snapshots the
// bounds of their means, so a variable that names no method needs a month, and no neighbour that names one.
func (v *variable) shortestCell() float64 {
	if v.times == nil || v.times.Attributes.Text("bounds") == "" {
		return math.Inf(1)
	}
	isMean := func(c *netcdf.Variable) bool { return !isOneOf(cellMethod(c, v.times), "", "point") }
	switch {
	case isMean(v.Variable):
		return 0
	case cellMethod(v.Variable, v.times) == "" && !slices.ContainsFunc(v.file.Variables, isMean):
		return 27 * 86400
	}
	return math.Inf(1)
}

// cellMethod finds "mean" in "area: time: mean" (CF 7.3).
func cellMethod(c, times *netcdf.Variable) string {
	named := false
	for word := range strings.FieldsSeq(strings.ReplaceAll(c.Attributes.Text("cell_methods"), ":", ": ")) {
		if named && !strings.HasSuffix(word, ":") {
			return word
		}
		named = named || isOneOf(word, "time:", path.Base(times.Name)+":")
	}
	return ""
}
