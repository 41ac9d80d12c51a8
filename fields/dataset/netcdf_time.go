package dataset

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

func standardName(c *netcdf.Variable) string { return c.Attributes.Text("standard_name") }

func isNamed(c *netcdf.Variable, names ...string) bool { return isOneOf(path.Base(c.Name), names...) }

func hasEpoch(c *netcdf.Variable) bool { return calendar.HasEpoch(c.Attributes.Text("units")) }

// isTime does not go by the name T, which is as often a temperature.
func isTime(c *netcdf.Variable) bool { return hasEpoch(c) || saysTime(c) }

func saysTime(c *netcdf.Variable) bool {
	return isNamed(c, "time", "times", "valid_time") || strings.EqualFold(c.Attributes.Text("axis"), "T") || standardName(c) == "time"
}

// isReference recognises the start of a forecast.
func isReference(c *netcdf.Variable) bool {
	if name := standardName(c); name != "" {
		return name == "forecast_reference_time"
	}
	return isNamed(c, "reftime", "ref_time", "reference_time", "forecast_reference_time", "init_time", "initial_time") ||
		strings.HasPrefix(path.Base(c.Name), "initial_time")
}

// isLead recognises the time since the start of a forecast.
func isLead(c *netcdf.Variable) bool {
	_, timed := calendar.UnitNamed(c.Attributes.Text("units"))
	return c.Type.Numeric() && timed && (standardName(c) == "forecast_period" ||
		isNamed(c, "step", "lead", "leadtime", "lead_time", "forecast_period") || strings.HasPrefix(path.Base(c.Name), "forecast_time"))
}

// findTime sets the variables and dimensions that date the values. The name is that of the key `time`.
func (v *variable) findTime(name string) error {
	if name != "" {
		return v.useNamedTime(name)
	}
	axis := v.timeAxis()
	times, lead := v.chooseTimes(axis)
	if times != nil && v.useTimes(times, lead) && (v.timeDim >= 0 || v.recordsArePlaces(times)) {
		return nil
	}
	if axis < 0 && len(v.Dims) > 0 && v.Dims[0].Unlimited && !isOneOf(v.names[0], memberNames...) {
		axis = 0
	}
	if _, fixed := v.selected[axis]; axis >= 0 && !fixed {
		v.useDimension(axis)
	}
	return nil
}

// timeAxis returns the dimension that is time by its name or its coordinate, or -1.
func (v *variable) timeAxis() int {
	for d, name := range v.names {
		_, fixed := v.selected[d]
		if c := v.coordinate(d); !fixed && (c != nil && isTime(c) || isOneOf(name, "time", "times", "t")) {
			return d
		}
	}
	return -1
}

// recordsArePlaces reports whether an unlimited first dimension counts points or levels of the given time, and not frames.
func (v *variable) recordsArePlaces(times *sibling) bool {
	return v.lists("coordinates", times.Variable) || v.file.Attributes.Text("featureType") != "" ||
		slices.ContainsFunc(v.siblings(isPosition), func(s *sibling) bool { return slices.Contains(s.dims, 0) })
}

func (v *variable) useNamedTime(name string) error {
	d := slices.Index(v.names, name)
	if _, fixed := v.selected[d]; d >= 0 && !fixed {
		v.useDimension(d)
		return nil
	}
	c, err := findVariable(v.file, name, "time")
	if err != nil {
		return err
	}
	times, err := v.newSibling(c)
	if err != nil && len(c.Dims) > 1 && c.Type.Numeric() && slices.ContainsFunc(c.Dims, func(d netcdf.Dim) bool { return slices.Contains(v.Dims, d) }) {
		return fmt.Errorf("`time`: %w", err)
	}
	// A variable with none of its dimensions is constant.
	if err == nil && c != v.Variable {
		v.useTimes(times, nil)
	}
	return nil
}

// useDimension dates the values by the coordinate of a dimension, or counts along it.
func (v *variable) useDimension(d int) {
	v.timeDim, v.timeDims, v.times, v.lead = d, []int{d}, v.coordinate(d), nil
	if c := v.file.Variable(v.names[d]); v.times == nil && c != nil && !c.Type.Numeric() {
		if s, err := v.newSibling(c); err == nil && slices.Equal(s.dims, v.timeDims) {
			v.times = c
		}
	}
}

// chooseTimes prefers the time at which values are valid to a forecast's start, and attributes to the file's order.
func (v *variable) chooseTimes(axis int) (times, lead *sibling) {
	listed := func(s *sibling) bool { return v.lists("coordinates", s.Variable) }
	ofDimension := func(s *sibling) bool { return v.isCoordinate(s) }
	lead = preferred(v.siblings(isLead), ofDimension, listed)
	along := func(s *sibling) bool { return s != nil && slices.Contains(s.dims, axis) }
	candidates := slices.DeleteFunc(v.siblings(func(c *netcdf.Variable) bool {
		name := strings.ToLower(path.Base(c.Name))
		if c.Type == netcdf.Char || c.Type == netcdf.String {
			return saysTime(c) || strings.Contains(name, "time") || strings.Contains(name, "date") || v.lists("coordinates", c)
		}
		return c.Type.Numeric() && !isLead(c) && (isTime(c) || axis >= 0 && c == v.coordinate(axis))
	}), func(s *sibling) bool {
		forecast := isReference(s.Variable) && lead != nil
		if axis >= 0 && !along(s) && (!forecast || !along(lead)) {
			return true
		}
		// Other scalars and maps of dates are data, such as the day of a launch or of a maximum.
		if (s.scalar() || len(s.dims) > 1) && !listed(s) && !forecast && !isNamed(s.Variable, "time", "times", "valid_time") && standardName(s.Variable) != "time" {
			return true
		}
		return !s.Type.Numeric() && !saysTime(s.Variable) && !holdsDates(s)
	})
	times = preferred(candidates,
		func(s *sibling) bool { return isNamed(s.Variable, "valid_time") && !s.scalar() },
		func(s *sibling) bool { return !isReference(s.Variable) },
		ofDimension,
		func(s *sibling) bool { // WRF's XTIME may count from "simulation start"
			_, _, err := calendar.ParseScale(s.Attributes.Text("units"), calendar.Day360)
			_, _, errReal := calendar.ParseScale(s.Attributes.Text("units"), calendar.Standard)
			return err == nil || errReal == nil
		},
		listed,
		func(s *sibling) bool { return !s.scalar() },
		func(s *sibling) bool { return isNamed(s.Variable, "valid_time") },
		func(s *sibling) bool { return standardName(s.Variable) == "time" },
		func(s *sibling) bool { return isNamed(s.Variable, "time") },
		func(s *sibling) bool { return saysTime(s.Variable) },
		func(s *sibling) bool { return !s.ragged() },
		func(s *sibling) bool { return s.Type.Numeric() })
	if times == nil || lead == nil || times.Type.Numeric() && !hasEpoch(times.Variable) {
		return times, nil
	}
	// Times that do not vary with a dimension of steps can only be starts.
	if isReference(times.Variable) || ofDimension(lead) && !slices.Contains(times.dims, lead.dims[0]) && !isNamed(times.Variable, "valid_time") && standardName(times.Variable) == "" {
		return times, lead
	}
	return times, nil
}

// useTimes reports false for a time axis that `select` has fixed, which leaves one frame without a time.
func (v *variable) useTimes(times, lead *sibling) bool {
	dims := slices.Clone(times.dims)
	if lead != nil {
		dims = append(dims, lead.dims...)
	}
	dims = slices.DeleteFunc(dims, func(d int) bool { _, fixed := v.selected[d]; return fixed || d < 0 })
	if len(dims) == 0 && lead == nil && v.isCoordinate(times) {
		return false
	}
	slices.Sort(dims)
	v.times, v.timeDims = times.Variable, slices.Compact(dims)
	if lead != nil {
		v.lead = lead.Variable
	}
	v.timeDim = v.elementDimension()
	return true
}

// elementDimension chooses, among the dimensions that time varies along, the one that counts frames.
func (v *variable) elementDimension() int {
	if len(v.timeDims) == 1 {
		return v.timeDims[0]
	}
	instances := v.siblings(func(c *netcdf.Variable) bool { return isPosition(c) || c.Attributes.Text("cf_role") != "" })
	best, highest := -1, -1
	for _, d := range v.timeDims {
		if c := v.coordinate(d); c != nil && isPosition(c) {
			continue
		}
		rank := 0
		if v.Dims[d].Size > 1 {
			rank += 4
		}
		if !isOneOf(v.names[d], memberNames...) && !slices.ContainsFunc(instances, func(s *sibling) bool { return slices.Equal(s.dims, []int{d}) }) {
			rank += 2
		}
		if isOneOf(v.names[d], "time", "times", "obs") {
			rank++
		}
		if rank >= highest {
			best, highest = d, rank
		}
	}
	return best
}
