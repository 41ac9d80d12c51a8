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
	lead               *netcdf.Variable // added to times, in a forecast
	timeDims           []int            // all that the time varies along
	selected           map[int]int      // dimension to index
	space              []int            // the other dimensions
	links              []link
	mask               *sibling // also among the screens
	screens            []screen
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

// fieldVariables returns the variable of each field of a whole state, or nil where the file has none.
func fieldVariables(file *netcdf.File, layout *fields.Layout, o Options) ([]*variable, error) {
	variables, _, err := findFieldVariables(file, layout, o)
	if err != nil {
		return nil, err
	}
	for i, f := range layout.Fields() {
		if v := variables[i]; v != nil {
			if err := v.checkAxisUnits(f, o); err != nil {
				return nil, err
			}
		}
	}
	return variables, nil
}

func hasAxis(layout *fields.Layout, name string) bool {
	return slices.ContainsFunc(layout.Fields(), func(f fields.Field) bool {
		return slices.ContainsFunc(slices.Concat(f.Axes, f.Positions), func(a fields.Axis) bool { return a.Name == name })
	})
}

// findFieldVariables also returns the flags of `keep` that judge none of the variables.
func findFieldVariables(file *netcdf.File, layout *fields.Layout, o Options) (variables []*variable, idle []string, err error) {
	for _, key := range sortedKeys(o.Variables) {
		if _, ok := layout.Field(key); !ok && !hasAxis(layout, key) {
			return nil, nil, fmt.Errorf("`variables` maps each field to its name in the file, but there is no field %q; the fields are %s", key, listed(layout.Names()))
		}
		if _, err := findVariable(file, o.Variables[key], "variables"); err != nil {
			return nil, nil, err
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
			return nil, nil, err
		}
		variables[i], found = v, true
	}
	if !found {
		return nil, nil, fmt.Errorf("the file has no variable for the fields %s: map them under `variables` to some of %s", listed(layout.Names()), listed(numericNames(file)))
	}
	idle, err = idleFlags(file, variables, o.Keep)
	return variables, idle, err
}

// newVariable takes the rank of the field that is to be read, or -1 if that is open.
func newVariable(file *netcdf.File, raw *netcdf.Variable, rank int, o Options) (*variable, error) {
	if !raw.Type.Numeric() {
		return nil, fmt.Errorf("variable %q holds %s values, not numbers", raw.Name, raw.Type)
	}
	v := &variable{Variable: raw, file: file, fills: o.fills(), timeDim: -1, memberDim: -1, selected: map[int]int{}, links: findLinks(file, raw.Dims)}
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
	if v.timeDim < 0 && v.times == nil && len(v.space) > 0 && v.space[0] == 0 && v.coordinate(0) == nil {
		if rank >= 0 && len(v.space) > rank || rank < 0 && len(v.space) > 1 && strings.HasPrefix(v.names[0], "phony_dim") {
			v.timeDim, v.timeDims, v.space = 0, []int{0}, v.space[1:]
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
		v.screens = append(v.screens, screen{v.mask, isSet})
	}
	return v, v.addFlags(o.Keep)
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

// isCoordinate reports whether a sibling is the coordinate variable of a dimension.
func (v *variable) isCoordinate(s *sibling) bool {
	return len(s.dims) == 1 && s.dims[0] >= 0 && v.coordinate(s.dims[0]) == s.Variable
}

// lists reports whether an attribute such as `coordinates` names another variable.
func (v *variable) lists(attribute string, c *netcdf.Variable) bool {
	for name := range strings.FieldsSeq(strings.ReplaceAll(v.Attributes.Text(attribute), ",", " ")) {
		if path.Base(name) == path.Base(c.Name) {
			return true
		}
	}
	return false
}

// along returns the dimension of v that a vector runs along, or -1.
func (v *variable) along(c *netcdf.Variable) int {
	if len(c.Dims) != 1 || c == v.Variable || !c.Type.Numeric() {
		return -1
	}
	return slices.Index(v.Dims, c.Dims[0])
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

// axisOf describes a coordinate variable as an axis, with CF's units for longitude and latitude.
func axisOf(name string, c *netcdf.Variable) fields.Axis {
	a := fields.Axis{Name: name}
	if c == nil {
		return a
	}
	a.Units, a.Direction = c.Attributes.Text("units"), c.Attributes.Text("direction")
	inDegrees := a.Units == "" || isOneOf(a.Units, "degrees", "degree", "deg")
	switch {
	case a.IsLongitude(), inDegrees && (isNamed(c, "lon", "longitude") || standardName(c) == "longitude"):
		a.Units = "degrees_east"
	case a.IsLatitude(), inDegrees && (isNamed(c, "lat", "latitude") || standardName(c) == "latitude"):
		a.Units = "degrees_north"
	}
	return a
}

// sameDirection reports whether a file's axis is the given axis of a field.
func sameDirection(inFile, a fields.Axis) bool {
	return isNameOf(inFile.Name, a) || inFile.Name == legalName(a.Name) ||
		inFile.IsLongitude() && a.IsLongitude() || inFile.IsLatitude() && a.IsLatitude()
}
