package dataset

import (
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// ReadLayout returns the layout of a file's own grid, from NetCDF or the header
// of a wide table. Its fields are the keys of o.Variables, sorted, or else all
// the file's data variables. A longitude that circles the globe is periodic.
// Two-dimensional latitudes and longitudes make a field curvilinear.
// Land is where a NetCDF variable is missing in every frame and member, or where o.Mask is 0.
// Several files give all their fields, with the land that they share.
func ReadLayout(path string, o Options) (*fields.Layout, error) {
	paths, err := inputFiles(path, o)
	if err != nil {
		return nil, err
	}
	var list []fields.Field
	o.oneOfSeveral = len(paths) > 1
	for _, path := range paths {
		own, err := fileFields(path, o)
		if err != nil {
			return nil, inFile(path, err)
		}
		list = joinFields(list, own)
	}
	layout, err := layoutOfFields(list, o)
	return layout, inFile(inputName(paths), err)
}

func fileFields(path string, o Options) ([]fields.Field, error) {
	src, err := openSource(path, o)
	if err != nil {
		return nil, err
	}
	defer src.close()
	if src.nc != nil {
		return netcdfFields(src.nc, o)
	}
	return tableFields(src, o)
}

// joinFields leaves it to the reading of the values to refuse a field whose grid changes.
func joinFields(list, more []fields.Field) []fields.Field {
	for _, f := range more {
		k := slices.IndexFunc(list, func(known fields.Field) bool { return known.Name == f.Name })
		switch {
		case k < 0:
			list = append(list, f)
		case len(f.Land) != len(list[k].Land):
			list[k].Land = nil
		default:
			for i, land := range f.Land {
				list[k].Land[i] = list[k].Land[i] && land
			}
		}
	}
	return list
}

func layoutOfFields(list []fields.Field, o Options) (*fields.Layout, error) {
	for _, name := range sortedKeys(o.Variables) {
		if !slices.ContainsFunc(list, func(f fields.Field) bool { return f.Name == name }) {
			return nil, notInAnyFile(name, o)
		}
	}
	if len(list) == 0 {
		return nil, errors.New("the file has no data variables: name some under `variables`")
	}
	if len(o.Variables) > 0 {
		slices.SortFunc(list, func(a, b fields.Field) int { return strings.Compare(a.Name, b.Name) })
	}
	layout, err := fields.NewLayout(list...)
	if err == nil && layout.Size() > maxValues {
		return nil, fmt.Errorf("a state of %d values is over the limit of %d: choose fewer with `variables` and `select`", layout.Size(), maxValues)
	}
	return layout, err
}

// dataVariables leaves out coordinates, bounds, standard deviations and the like.
func dataVariables(file *netcdf.File, o Options) (data []*netcdf.Variable) {
	support := map[string]bool{o.Mask: true, o.Time: true}
	for _, v := range file.Variables {
		for _, key := range []string{"coordinates", "bounds", "edges", "grid_mapping", "ancillary_variables", "climatology"} {
			for name := range strings.FieldsSeq(v.Attributes.Text(key)) {
				support[name] = true
			}
		}
		for _, suffix := range sigmaSuffixes {
			support[v.Name+suffix] = true
		}
	}
	for _, v := range file.Variables {
		isCoordinate := len(v.Dims) == 1 && (v.Dims[0].Name == path.Base(v.Name) || isTime(v))
		if v.Type.Numeric() && len(v.Dims) > 0 && !isCoordinate && !isRaggedIndex(v) && !saysTime(v) && !support[v.Name] {
			data = append(data, v)
		}
	}
	return data
}

func netcdfFields(file *netcdf.File, o Options) (list []fields.Field, err error) {
	names := sortedKeys(o.Variables)
	if len(names) == 0 {
		for _, raw := range dataVariables(file, o) {
			names = append(names, raw.Name)
		}
	}
	if o.oneOfSeveral {
		names = slices.DeleteFunc(names, func(name string) bool { return file.Variable(o.nameInFile(name)) == nil })
	}
	var all []*variable
	timed := false
	for _, name := range names {
		raw, err := findVariable(file, o.nameInFile(name), "variables")
		if err != nil {
			return nil, err
		}
		v, err := newVariable(file, raw, -1, o)
		if err != nil {
			return nil, err
		}
		if all = append(all, v); v.timeDim >= 0 {
			timed = true
		}
	}
	grids := knownGrids{}
	for i, v := range all {
		// Beside variables that change, constant ones describe the setting and not the state.
		if len(o.Variables) == 0 && timed && v.timeDim < 0 {
			continue
		}
		f, err := v.asField(names[i], grids)
		if err != nil {
			return nil, err
		}
		list = append(list, f)
	}
	if len(o.Variables) == 0 {
		list = withoutPositions(list)
	}
	return list, nil
}

// withoutPositions drops the fields that turned out to be the coordinates of a curvilinear grid.
func withoutPositions(list []fields.Field) []fields.Field {
	used := map[string]bool{}
	for _, f := range list {
		for _, p := range f.Positions {
			used[p.Name] = used[p.Name] || f.Curvilinear
		}
	}
	return slices.DeleteFunc(list, func(f fields.Field) bool { return used[path.Base(f.Name)] })
}

func (v *variable) asField(name string, grids knownGrids) (fields.Field, error) {
	f := fields.Field{Name: name, Units: v.Attributes.Text("units")}
	for _, d := range v.space {
		if v.Dims[d].Size == 1 {
			continue
		}
		c := v.coordinate(d)
		a := axisOf(v.names[d], c)
		a.Size = v.Dims[d].Size
		if c != nil {
			var err error
			if a.Values, err = readCoordinates(v.file, c); err != nil {
				return f, err
			}
			a.Period = periodOf(a, c)
		} else if len(f.Axes) == 0 {
			f.Positions = v.positions(d)
		}
		f.Axes = append(f.Axes, a)
	}
	positions, err := v.curvilinearPositions(grids)
	if err != nil {
		return f, err
	}
	if f.Land, err = v.land(); positions != nil {
		f.Positions, f.Curvilinear = positions, true
		f.Land = withPlaceless(f)
	}
	return f, err
}

func periodOf(a fields.Axis, c *netcdf.Variable) float64 {
	if modulo := c.Attributes.Get("modulo").Numbers; len(modulo) == 1 && modulo[0] > 0 && !a.IsLongitude() {
		return modulo[0]
	}
	span := slices.Max(a.Values) - slices.Min(a.Values)
	if a.IsLongitude() && span+1.5*span/float64(a.Size-1) > 360 {
		return 360
	}
	return 0
}

// positions returns the auxiliary coordinates that place the nodes of a mesh along dimension d.
func (v *variable) positions(d int) (list []fields.Axis) {
	named := strings.Fields(v.Attributes.Text("coordinates"))
	for _, c := range v.file.Variables {
		a := axisOf(path.Base(c.Name), c)
		wanted := slices.Contains(named, c.Name) || len(named) == 0 && (a.IsLongitude() || a.IsLatitude())
		if !wanted || v.along(c) != d || isTime(c) {
			continue
		}
		var err error
		if a.Values, err = readCoordinates(v.file, c); err == nil && !slices.ContainsFunc(a.Values, math.IsNaN) {
			list = append(list, a)
		}
	}
	return list
}
