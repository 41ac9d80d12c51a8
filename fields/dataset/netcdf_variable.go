package dataset

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// variable is a NetCDF variable with the role of each dimension worked out.
type variable struct {
	*netcdf.Variable
	file  *netcdf.File
	names []string // of the dimensions, as the user calls them
	fills fills

	timeDim, memberDim int              // -1 for none
	times              *netcdf.Variable // nil if the frames have no times
	selected           map[int]int      // dimension to index
	space              []int            // the other dimensions
	mask               *sibling
}

func numericNames(file *netcdf.File) (names []string) {
	for _, v := range file.Variables {
		if v.Type.Numeric() {
			names = append(names, v.Name)
		}
	}
	return names
}

// findVariable looks up a name that the given key of the options supplied.
func findVariable(file *netcdf.File, name, key string) (*netcdf.Variable, error) {
	if v := file.Variable(name); v != nil {
		return v, nil
	}
	names := numericNames(file)
	return nil, fmt.Errorf("`%s` names the variable %q, which the file lacks%s: it has %s", key, name, suggestion(name, names), listed(names))
}

// fieldVariables returns the variable of each field, or nil where the file has none.
func fieldVariables(file *netcdf.File, layout *fields.Layout, o Options) ([]*variable, error) {
	for _, key := range sortedKeys(o.Variables) {
		if _, ok := layout.Field(key); !ok {
			return nil, fmt.Errorf("`variables` maps each field to its name in the file, but there is no field %q; the fields are %s", key, listed(layout.Names()))
		}
		if _, err := findVariable(file, o.Variables[key], "variables"); err != nil {
			return nil, err
		}
	}
	variables, found := make([]*variable, len(layout.Names())), false
	for i, f := range layout.Fields() {
		name := o.nameInFile(f.Name)
		raw := cmp.Or(file.Variable(name), file.Variable(legalName(name)))
		// The variable X is not the field x if that is another field's name.
		if raw == nil || raw.Name != name && slices.Contains(layout.Names(), raw.Name) {
			continue
		}
		v, err := newVariable(file, raw, len(f.Axes), o)
		if err != nil {
			return nil, err
		}
		variables[i], found = v, true
	}
	if !found {
		return nil, fmt.Errorf("the file has no variable for the fields %s: map them under `variables` to some of %s", listed(layout.Names()), listed(numericNames(file)))
	}
	return variables, nil
}

// newVariable takes the rank of the field that is to be read, or -1 if that is open.
func newVariable(file *netcdf.File, raw *netcdf.Variable, rank int, o Options) (*variable, error) {
	if !raw.Type.Numeric() {
		return nil, fmt.Errorf("variable %q holds %s values, not numbers", raw.Name, raw.Type)
	}
	v := &variable{Variable: raw, file: file, fills: o.fills(), timeDim: -1, memberDim: -1, selected: map[int]int{}}
	for _, d := range raw.Dims {
		v.names = append(v.names, d.Name)
	}
	if len(o.Dimensions) == len(raw.Dims) {
		v.names = o.Dimensions
	} else if o.Dimensions != nil {
		return nil, fmt.Errorf("`dimensions` has %d names, but the variable is %s", len(o.Dimensions), v)
	}
	if slices.Contains(raw.Shape(), 0) {
		return nil, fmt.Errorf("the variable %s has no data", v)
	}
	if err := v.applySelect(o.Select); err != nil {
		return nil, err
	}
	if err := v.findTime(o.Time); err != nil {
		return nil, err
	}
	for d, name := range v.names {
		if _, fixed := v.selected[d]; fixed || d == v.timeDim {
			continue
		}
		if v.memberDim < 0 && isOneOf(name, memberNames...) {
			v.memberDim = d
		} else {
			v.space = append(v.space, d)
		}
	}
	// Plain HDF5 names nothing: a leading dimension that the field lacks counts frames.
	if v.timeDim < 0 && len(v.space) > 0 && v.space[0] == 0 && v.coordinate(0) == nil {
		if rank >= 0 && len(v.space) > rank || rank < 0 && len(v.space) > 1 && strings.HasPrefix(v.names[0], "phony_dim") {
			v.timeDim, v.space = 0, v.space[1:]
		}
	}
	if o.Mask != "" {
		mask, err := findVariable(file, o.Mask, "mask")
		if err != nil {
			return nil, err
		}
		if v.mask, err = v.newSibling(mask); err != nil {
			return nil, fmt.Errorf("`mask`: %w", err)
		}
	}
	return v, nil
}

func (v *variable) String() string {
	var dims []string
	for d, name := range v.names {
		dims = append(dims, fmt.Sprintf("%s=%d", name, v.Dims[d].Size))
	}
	return fmt.Sprintf("%s(%s)", v.Name, strings.Join(dims, ", "))
}

func (v *variable) applySelect(selection map[string]int) error {
	for _, name := range sortedKeys(selection) {
		d := slices.IndexFunc(v.names, func(n string) bool { return strings.EqualFold(n, name) })
		if d < 0 {
			if !slices.ContainsFunc(v.file.Dims, func(d netcdf.Dim) bool { return strings.EqualFold(d.Name, name) }) {
				return fmt.Errorf("`select` names the dimension %q, but the variable is %s", name, v)
			}
			continue
		}
		if v.selected[d] = selection[name]; v.selected[d] < 0 || v.selected[d] >= v.Dims[d].Size {
			return fmt.Errorf("`select` asks for index %d of %q, which has indices 0 to %d", v.selected[d], name, v.Dims[d].Size-1)
		}
	}
	return nil
}

// coordinate returns the CF coordinate variable of a dimension, or nil.
func (v *variable) coordinate(d int) *netcdf.Variable {
	for group := path.Dir(v.Name); ; group = path.Dir(group) {
		c := v.file.Variable(path.Join(group, v.names[d]))
		if c != nil && c != v.Variable && c.Type.Numeric() && len(c.Dims) == 1 && c.Dims[0].Size == v.Dims[d].Size {
			return c
		}
		if group == path.Dir(group) {
			return nil
		}
	}
}

// isTime does not go by the name T, which is as often a temperature.
func isTime(c *netcdf.Variable) bool {
	return strings.Contains(strings.ToLower(c.Attributes.Text("units")), " since ") || isOneOf(path.Base(c.Name), "time", "times") ||
		strings.EqualFold(c.Attributes.Text("axis"), "T") || c.Attributes.Text("standard_name") == "time"
}

// along returns the dimension of v that a vector runs along, or -1.
func (v *variable) along(c *netcdf.Variable) int {
	if len(c.Dims) != 1 || c == v.Variable || !c.Type.Numeric() {
		return -1
	}
	return slices.Index(v.Dims, c.Dims[0])
}

func (v *variable) findTime(name string) error {
	use := func(d int, times *netcdf.Variable) bool {
		if _, fixed := v.selected[d]; d < 0 || fixed {
			return false
		}
		v.timeDim, v.times = d, times
		return true
	}
	if name != "" {
		if d := slices.Index(v.names, name); d >= 0 && use(d, v.coordinate(d)) {
			return nil
		}
		c, err := findVariable(v.file, name, "time")
		if err != nil {
			return err
		}
		if len(c.Dims) > 1 {
			return fmt.Errorf("`time` names the variable %q, which has %d dimensions instead of one", name, len(c.Dims))
		}
		if !use(v.along(c), c) && len(c.Dims) == 0 {
			v.times = c
		}
		return nil
	}
	for d, name := range v.names {
		if c := v.coordinate(d); (c != nil && isTime(c) || isOneOf(name, "time", "times", "t")) && use(d, c) {
			break
		}
	}
	if v.times != nil {
		return nil
	}
	// Point data keeps its times in an auxiliary variable, and a single frame in a scalar.
	for _, named := range []bool{true, false} {
		for _, c := range v.file.Variables {
			if !c.Type.Numeric() || !isTime(c) || named != isOneOf(path.Base(c.Name), "time") || c == v.Variable {
				continue
			}
			if d := v.along(c); (v.timeDim < 0 || d == v.timeDim) && use(d, c) {
				return nil
			}
			if len(c.Dims) == 0 && v.timeDim < 0 && named {
				v.times = c
			}
		}
	}
	if v.timeDim < 0 && len(v.Dims) > 0 && v.Dims[0].Unlimited && !isOneOf(v.names[0], memberNames...) {
		use(0, v.coordinate(0))
	}
	return nil
}

// readCoordinates gives float32 values the decimal that their author meant:
// 0.1, not 0.10000000149.
func readCoordinates(file *netcdf.File, c *netcdf.Variable) ([]float64, error) {
	values, err := file.ReadAll(c)
	if c.Type == netcdf.Float {
		var text [32]byte
		for i, x := range values {
			if x != math.Floor(x) && math.Abs(x) < 1e4 {
				values[i], _ = strconv.ParseFloat(string(strconv.AppendFloat(text[:0], x, 'g', -1, 32)), 64)
			}
		}
	}
	return values, err
}

func (v *variable) frames() int {
	if v.timeDim < 0 {
		return 1
	}
	return v.Dims[v.timeDim].Size
}

// stamps has one entry for each index of the time dimension.
func (v *variable) stamps(o Options) (stamps, error) {
	if v.frames() > maxValues/8 {
		return stamps{}, fmt.Errorf("the variable %s is over the limit of %d times", v, maxValues/8)
	}
	if v.times == nil {
		return countedStamps(v.frames()), nil
	}
	s, err := readStamps(v.file, v.times, o)
	if err != nil && o.TimeStep > 0 && o.From+o.To == "" {
		return countedStamps(v.frames()), nil
	}
	if err != nil {
		return s, fmt.Errorf("variable %q: %w; set `time_step` to count the frames instead", v.times.Name, err)
	}
	return s, nil
}

func readStamps(file *netcdf.File, times *netcdf.Variable, o Options) (stamps, error) {
	values, err := readCoordinates(file, times)
	if err != nil {
		return stamps{}, err
	}
	if !slices.ContainsFunc(values, func(t float64) bool { return !math.IsNaN(t) }) {
		return countedStamps(len(values)), nil // the variable was never written
	}
	if k := slices.IndexFunc(values, func(t float64) bool { return math.IsNaN(t) || math.IsInf(t, 0) }); k >= 0 {
		return stamps{}, fmt.Errorf("the time at index %d is missing", k)
	}
	units := times.Attributes.Text("units")
	if !strings.Contains(strings.ToLower(units), " since ") && !strings.HasPrefix(units, "day as %Y%m%d") {
		return stamps{numbers: values, unit: units}, nil
	}
	cal, err := calendar.Named(cmp.Or(o.Calendar, times.Attributes.Text("calendar"), file.Attributes.Text("calendar")))
	if err != nil {
		return stamps{}, err
	}
	if !strings.HasPrefix(units, "day as") {
		return stampsInUnits(values, units, cal)
	}
	// CDO's absolute time axis: 19850131.5 is noon on 31 January 1985.
	s := stamps{dates: make([]calendar.Instant, len(values)), calendar: cal}
	for i, t := range values {
		day, part := math.Modf(min(max(t, 0), 1e9))
		n := int(day)
		if s.dates[i], err = cal.Instant(calendar.Date{Year: n / 10000, Month: n / 100 % 100, Day: n % 100, Second: math.Round(part * 86400)}); err != nil {
			return s, err
		}
	}
	return s, nil
}

// axisOf describes a coordinate variable as an axis, with CF's units for longitude and latitude.
func axisOf(name string, c *netcdf.Variable) fields.Axis {
	a := fields.Axis{Name: name}
	if c == nil {
		return a
	}
	a.Units, a.Direction = c.Attributes.Text("units"), c.Attributes.Text("direction")
	inDegrees := a.Units == "" || isOneOf(a.Units, "degrees", "degree", "deg")
	switch {
	case a.IsLongitude(), inDegrees && isOneOf(path.Base(c.Name), "lon", "longitude"):
		a.Units = "degrees_east"
	case a.IsLatitude(), inDegrees && isOneOf(path.Base(c.Name), "lat", "latitude"):
		a.Units = "degrees_north"
	}
	return a
}

// sameDirection reports whether a file's axis is the given axis of a field.
func sameDirection(inFile, a fields.Axis) bool {
	return isNameOf(inFile.Name, a) || inFile.Name == legalName(a.Name) ||
		inFile.IsLongitude() && a.IsLongitude() || inFile.IsLatitude() && a.IsLatitude()
}
