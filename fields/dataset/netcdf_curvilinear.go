package dataset

import (
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// earthCoordinate says how files mark latitude, or longitude.
type earthCoordinate struct {
	standardName, units string
	is                  func(fields.Axis) bool
	usualNames          *regexp.Regexp
	limit               float64 // anything beyond it is a fill value
}

var earthCoordinates = [2]earthCoordinate{
	{"latitude", "degrees_north", fields.Axis.IsLatitude, regexp.MustCompile(`(?i)^((nav_|geo|[xtu])?lat(itude|s|2d)?(_(rho|psi|[tuvmc]))?|gphi[tuvf])$`), 90.001},
	{"longitude", "degrees_east", fields.Axis.IsLongitude, regexp.MustCompile(`(?i)^((nav_|geo|[xtu])?lon(gitude|g|s|2d)?(_(rho|psi|[tuvmc]))?|glam[tuvf])$`), 720},
}

// rank is 0 if c is not this coordinate of v, and otherwise higher for better evidence.
func (e earthCoordinate) rank(c *netcdf.Variable, v *variable) (rank int) {
	units, standard := c.Attributes.Text("units"), c.Attributes.Text("standard_name")
	inDegrees, usual := units == "" || isOneOf(units, "degrees", "degree", "deg"), e.usualNames.MatchString(path.Base(c.Name))
	if !e.is(fields.Axis{Units: units}) && (!inDegrees || standard != e.standardName && (standard != "" || !usual)) {
		return 0
	}
	if usual {
		rank++
	}
	if v.namesCoordinate(c) {
		rank += 2
	}
	return rank + 1
}

func (v *variable) namesCoordinate(c *netcdf.Variable) bool {
	named := strings.Fields(v.Attributes.Text("coordinates"))
	return slices.Contains(named, c.Name) || slices.Contains(named, path.Base(c.Name))
}

// sheetCoordinates returns the latitude and longitude that vary along both of two dimensions, or reports false.
// They may also vary with time, as WRF's claim to.
func (v *variable) sheetCoordinates(dims [2]int) (found [2]*sibling, ok bool) {
	var best [2]int
	for _, c := range v.file.Variables {
		if c == v.Variable || len(c.Dims) < 2 || !c.Type.Numeric() {
			continue
		}
		s, err := v.newSibling(c)
		if err != nil || !slices.Contains(s.dims, dims[0]) || !slices.Contains(s.dims, dims[1]) ||
			slices.ContainsFunc(v.space, func(d int) bool {
				return d != dims[0] && d != dims[1] && v.Dims[d].Size > 1 && slices.Contains(s.dims, d)
			}) {
			continue
		}
		for k, e := range earthCoordinates {
			if rank := e.rank(c, v); rank > best[k] {
				found[k], best[k] = s, rank
			}
		}
	}
	return found, found[0] != nil && found[1] != nil
}

// lineCoordinates returns the latitude and longitude that are the coordinate variables of two dimensions.
func (v *variable) lineCoordinates(dims [2]int) (found [2]*sibling, ok bool) {
	for _, d := range dims {
		c := v.coordinate(d)
		for k, e := range earthCoordinates {
			if c != nil && e.is(axisOf(v.names[d], c)) {
				found[k] = &sibling{Variable: c, file: v.file, dims: []int{d}}
			}
		}
	}
	return found, found[0] != nil && found[1] != nil
}

// earthCoordinatesOf returns the latitude and longitude over two dimensions, and whether they are two-dimensional.
// Beside coordinate variables in degrees, those count only if the variable names them: MOM's axes are nominal.
func (v *variable) earthCoordinatesOf(dims [2]int) (found [2]*sibling, curved, ok bool) {
	lines, hasLines := v.lineCoordinates(dims)
	sheets, hasSheets := v.sheetCoordinates(dims)
	if hasSheets && (!hasLines || v.namesCoordinate(sheets[0].Variable)) {
		return sheets, true, true
	}
	return lines, false, hasLines
}

// mayMove reports whether coordinates are given for several times. Those of a nest that follows a storm differ.
func (v *variable) mayMove(coordinates [2]*sibling) bool {
	return v.frames() > 1 && slices.Contains(coordinates[0].dims, v.timeDim)
}

// knownGrids lets the fields on one grid share its positions. Its keys name the latitude, longitude and rows.
type knownGrids map[[3]string][]fields.Axis

// curvilinearPositions returns the latitude and longitude of v's last two dimensions, or nil if those do not make
// a curvilinear grid.
func (v *variable) curvilinearPositions(known knownGrids) ([]fields.Axis, error) {
	long := slices.DeleteFunc(slices.Clone(v.space), func(d int) bool { return v.Dims[d].Size == 1 })
	if len(long) < 2 {
		return nil, nil
	}
	dims := [2]int(long[len(long)-2:])
	if _, _, ok := v.earthCoordinatesOf(dims); !ok {
		return v.staggeredPositions(dims, known)
	}
	return v.sheetPositions(dims, known)
}

func (v *variable) sheetPositions(dims [2]int, known knownGrids) ([]fields.Axis, error) {
	coordinates, curved, _ := v.earthCoordinatesOf(dims)
	if !curved {
		return nil, nil
	}
	key := [3]string{coordinates[0].Name, coordinates[1].Name, v.names[dims[0]]}
	if positions, ok := known[key]; ok {
		return positions, nil
	}
	s, err := v.readSurface(coordinates, dims, 0)
	if err != nil || !slices.ContainsFunc(s.values[0], func(x float64) bool { return !math.IsNaN(x) }) {
		return nil, err
	}
	if lines, ok := v.lineCoordinates(dims); ok {
		if regular, err := v.readSurface(lines, dims, 0); err != nil || regular.coincides(s) {
			return nil, err
		}
	}
	if v.mayMove(coordinates) {
		last, err := v.readSurface(coordinates, dims, v.frames()-1)
		if err != nil {
			return nil, err
		}
		if !s.coincides(last) {
			return nil, fmt.Errorf("the grid of %s moves: %q and %q differ between its first and last times; choose one time, as in `select: {%s: 0}`",
				v, coordinates[0].Name, coordinates[1].Name, v.names[v.timeDim])
		}
	}
	for k, c := range coordinates {
		known[key] = append(known[key], fields.Axis{Name: path.Base(c.Name), Units: earthCoordinates[k].units, Values: s.values[k]})
	}
	return known[key], nil
}
