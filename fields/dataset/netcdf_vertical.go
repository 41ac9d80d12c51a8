package dataset

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// axisUnit is a length in metres or a pressure in pascals. The zero value is neither.
type axisUnit struct {
	size     float64
	pressure bool
}

func axisUnitNamed(units string) axisUnit {
	switch strings.ToLower(units) {
	case "m", "meter", "meters", "metre", "metres":
		return axisUnit{1, false}
	case "cm", "centimeter", "centimeters", "centimetre", "centimetres":
		return axisUnit{0.01, false}
	case "km", "kilometer", "kilometers", "kilometre", "kilometres":
		return axisUnit{1000, false}
	case "ft", "foot", "feet":
		return axisUnit{0.3048, false}
	case "pa", "pascal", "pascals":
		return axisUnit{1, true}
	case "hpa", "hectopascal", "hectopascals", "mb", "mbar", "millibar", "millibars":
		return axisUnit{100, true}
	case "kpa":
		return axisUnit{1000, true}
	case "db", "dbar", "dbars", "decibar", "decibars":
		return axisUnit{1e4, true}
	case "bar", "bars":
		return axisUnit{1e5, true}
	}
	return axisUnit{}
}

func isSeaPressure(c *netcdf.Variable) bool {
	return strings.HasPrefix(standardName(c), "sea_water_pressure") || axisUnitNamed(c.Attributes.Text("units")) == axisUnit{1e4, true}
}

// declaresVertical goes by the attributes of CF 4.3.
func declaresVertical(c *netcdf.Variable) bool {
	return strings.EqualFold(c.Attributes.Text("axis"), "Z") || c.Attributes.Text("positive") != ""
}

func isVertical(c *netcdf.Variable) bool {
	if name := standardName(c); strings.HasPrefix(name, "sea_floor_") || strings.HasPrefix(name, "surface_") {
		return false // the ground, and not the level of a value
	}
	return declaresVertical(c) || isOneOf(standardName(c), "depth", "height", "altitude", "sea_water_pressure") ||
		isNamed(c, "depth", "height", "altitude") || isNamed(c, "pres", "pressure") && isSeaPressure(c)
}

// senseOfName is 1 for upwards, -1 for downwards and 0 if the name does not say.
func senseOfName(name string) float64 {
	switch name = strings.ToLower(name); {
	case name == "down" || strings.HasPrefix(name, "depth"):
		return -1
	case name == "up" || strings.HasPrefix(name, "height") || name == "alt" || name == "altitude":
		return 1
	}
	return 0
}

func senseOf(c *netcdf.Variable) float64 {
	if isSeaPressure(c) {
		return -1
	}
	return cmp.Or(senseOfName(c.Attributes.Text("positive")), senseOfName(standardName(c)), senseOfName(path.Base(c.Name)))
}

// senseOfAxis takes levels that are all negative for heights below the surface.
func senseOfAxis(a fields.Axis) float64 {
	sense := cmp.Or(senseOfName(a.Name), senseOfName(a.Direction))
	if (sense != 0 || isOneOf(a.Name, "z", "lev", "level")) && len(a.Values) > 0 && slices.Min(a.Values) < 0 && slices.Max(a.Values) <= 0 {
		return 1
	}
	return sense
}

// givesLevels reports whether a variable of another name is the vertical coordinate for an axis.
func (v *variable) givesLevels(c *netcdf.Variable, a fields.Axis) bool {
	from, to := axisUnitNamed(c.Attributes.Text("units")), axisUnitNamed(a.Units)
	if from.size == 0 || to.size == 0 || a.Values == nil {
		return false
	}
	if to.pressure {
		return isVertical(c) || from.pressure && (v.lists("coordinates", c) || len(c.Dims) == 1 && c.Dims[0].Name == path.Base(c.Name))
	}
	return isVertical(c) && senseOfAxis(a) != 0 && (from.pressure || senseOf(c) != 0)
}

// toAxis returns what takes a coordinate at some latitude to an axis's units and sense, or nil if it has them.
func toAxis(c *netcdf.Variable, a fields.Axis) (func(x, latitude float64) float64, error) {
	from, to := axisUnitNamed(c.Attributes.Text("units")), axisUnitNamed(a.Units)
	if from.size == 0 || to.size == 0 {
		return nil, nil
	}
	sign := 1.0
	if !to.pressure && (from.pressure || !isNameOf(path.Base(c.Name), a)) && senseOf(c)*senseOfAxis(a) < 0 {
		sign = -1
	}
	switch {
	case from == to && sign > 0:
		return nil, nil
	case from.pressure == to.pressure:
		return func(x, _ float64) float64 { return sign * x * from.size / to.size }, nil
	case isSeaPressure(c):
		return func(x, latitude float64) float64 { return sign * seaDepth(x*from.size/1e4, latitude) / to.size }, nil
	}
	return nil, fmt.Errorf("variable %q is in %s and axis %q in %s, and one does not follow from the other: name a variable in %s, as in `variables: {%s: NAME}`",
		c.Name, c.Attributes.Text("units"), a.Name, a.Units, a.Units, a.Name)
}

// seaDepth is the depth in metres at p decibars in the standard ocean, by the UNESCO formula of 1983.
func seaDepth(p, latitude float64) float64 {
	x := math.Pow(math.Sin(latitude*math.Pi/180), 2)
	gravity := 9.780318*(1+(5.2788e-3+2.36e-5*x)*x) + 1.092e-6*p
	return (((-1.82e-15*p+2.279e-10)*p-2.2512e-5)*p + 9.72659) * p / gravity
}

// checkAxisUnits refuses a grid whose points would be paired with a field's by numbers in other units.
func (v *variable) checkAxisUnits(f fields.Field, o Options) error {
	dims, _ := v.matchDimensions(f) // a mismatch is reported where the grid is made
	for a, d := range dims {
		if d < 0 || o.ByIndex || v.coordinate(d) == nil || f.Axes[a].Values == nil {
			continue
		}
		units, axis := v.coordinate(d).Attributes.Text("units"), f.Axes[a]
		if from, to := axisUnitNamed(units), axisUnitNamed(axis.Units); from != to && from.size > 0 && to.size > 0 {
			return fmt.Errorf("dimension %q of %s is in %s, but axis %q of field %q is in %s: convert the coordinate, or set `by_index: true` to pair the points in order",
				v.names[d], v, units, axis.Name, f.Name, axis.Units)
		}
	}
	return nil
}
