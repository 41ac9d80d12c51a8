package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

func (d *Description) addReading(format string, a ...any) {
	d.Readings = append(d.Readings, fmt.Sprintf(format, a...))
}

func (d *Description) describeTime(v *variable, o Options) {
	if v.times == nil && v.timeDim < 0 {
		d.addReading("The file gives no time, so its values are at time 0.")
		return
	}
	s, err := v.dating(o)
	d.setTimes(s.stamps, err, o)
	if v.times == nil {
		d.Time = v.names[v.timeDim]
		d.addReading("No variable gives the time, so the frames along %q are counted from 0.", d.Time)
		return
	}
	if d.Time = v.times.Name; err != nil {
		return
	}
	how := "as plain numbers"
	switch units := v.times.Attributes.Text("units"); {
	case s.dates != nil && !v.times.Type.Numeric():
		how = fmt.Sprintf("as dates in text, in the %s calendar", s.calendar)
	case s.dates != nil:
		how = fmt.Sprintf("in %s, in the %s calendar", units, s.calendar)
	case s.unit != "":
		how += " in " + s.unit
	}
	d.addReading("The time is read from %q, %s.", d.Time, how)
	if v.lead != nil {
		d.addReading("That is the start of a forecast, and %q is added to it.", v.lead.Name)
	} else if isReference(v.times) {
		d.addReading("That is the start of a forecast, and no step is added to it.")
	}
	if s.moved {
		d.addReading("Values stamped at the end of their period in %q are dated by its start.", v.times.Attributes.Text("bounds"))
	}
	if n := len(slices.DeleteFunc(s.missing, func(missing bool) bool { return !missing })); n > 0 {
		d.addReading("Missing times: %d. Observations without a time are skipped.", n)
	}
}

func (d *Description) describePlaces(v *variable) {
	var names []string
	layout := "a grid"
	for _, wanted := range []func(*netcdf.Variable) bool{
		func(c *netcdf.Variable) bool { return axisOf("", c).IsLatitude() },
		func(c *netcdf.Variable) bool { return axisOf("", c).IsLongitude() },
		isVertical,
	} {
		s := v.preferredCoordinate(v.siblings(func(c *netcdf.Variable) bool { return c.Type.Numeric() && wanted(c) }))
		if s == nil {
			continue
		}
		if names = append(names, withUnits(s.Variable)); isPosition(s.Variable) && !v.isCoordinate(s) {
			layout = "a set of points"
			if len(s.dims) > 1 {
				layout = "a swath or a curvilinear grid"
			}
		}
	}
	if names == nil {
		layout = "an array"
		d.addReading("No variable gives a latitude, a longitude or a level, so values are placed by the names or order of their dimensions.")
	} else {
		d.addReading("Positions are read from %s.", strings.Join(names, ", "))
	}
	if feature := v.file.Attributes.Text("featureType"); feature != "" {
		layout = "CF's " + feature
	}
	d.addReading("The layout is %s, as in %s.", layout, v)
	for _, l := range v.links {
		if _, err := l.owners(); err != nil && !slices.Contains(d.Problems, err.Error()) {
			d.Problems = append(d.Problems, err.Error())
		}
		d.addReading("The array is ragged: %q says which %q each value belongs to.", l.by.Name, l.instances.Name)
	}
}

func withUnits(c *netcdf.Variable) string {
	return fmt.Sprintf("%q (%s)", c.Name, cmp.Or(c.Attributes.Text("units"), "no units"))
}

// describeValues groups the variables that are read alike.
func (d *Description) describeValues(variables []*variable) {
	for _, reading := range []func(*variable) string{unitsReading, missingReading} {
		var sentences []string
		names := map[string][]string{}
		for _, v := range variables {
			if isFlag(v.Variable) || isPosition(v.Variable) || isTime(v.Variable) {
				continue
			}
			text := reading(v)
			if names[text] = append(names[text], v.Name); len(names[text]) == 1 {
				sentences = append(sentences, text)
			}
		}
		const most = 6
		for _, text := range sentences[:min(most, len(sentences))] {
			d.addReading("In %s, %s.", listed(names[text]), text)
		}
	}
	var flags []string
	for _, c := range variables[0].file.Variables {
		if isFlag(c) {
			flags = append(flags, c.Name)
		}
	}
	if flags != nil {
		d.addReading("Quality flags apply only where `keep` names them. The file has %s.", listed(flags))
	}
}

func unitsReading(v *variable) string {
	text := "values have no stated units"
	if units := v.Attributes.Text("units"); units != "" {
		text = "values are in " + units
	}
	if v.Attributes.Get("scale_factor").Name+v.Attributes.Get("add_offset").Name != "" {
		text += ", once unpacked"
	}
	return text
}

func missingReading(v *variable) string {
	var marks []string
	bits := 64
	if v.Type == netcdf.Float {
		bits = 32
	}
	for _, name := range []string{"_FillValue", "missing_value", "valid_range", "valid_min", "valid_max"} {
		if a := v.Attributes.Get(name); a.Name != "" {
			marks = append(marks, name+" "+cmp.Or(v.Attributes.Text(name), joinNumbers(a.Numbers, bits)))
		}
	}
	if len(v.fills) > 0 {
		marks = append(marks, "`fill_value` "+joinNumbers(v.fills, 64))
	}
	for _, s := range v.screens {
		marks = append(marks, fmt.Sprintf("%q", s.Name))
	}
	if marks == nil {
		return "only NaN and values never written are missing"
	}
	return "missing values are marked by " + strings.Join(marks, ", ")
}

func joinNumbers(numbers []float64, bits int) string {
	texts := make([]string, len(numbers))
	for i, x := range numbers {
		texts[i] = strconv.FormatFloat(x, 'g', -1, bits)
	}
	return strings.Join(texts, " and ")
}
