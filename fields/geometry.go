package fields

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// EarthRadius is the radius of the sphere, in kilometres.
const EarthRadius = 6371.0

const (
	longitude = "longitude"
	latitude  = "latitude"
)

// Geometry gives the position of each variable of a layout, and distances between positions.
type Geometry struct {
	layout     *Layout
	directions []string
	periods    []float64
	spherical  bool
	lookups    [][]lookup // by field, then direction
}

// lookup finds a coordinate from an offset within a field. Without values, the field lacks the direction.
type lookup struct {
	values []float64
	stride int
}

func (a Axis) direction() string {
	switch {
	case a.IsLongitude():
		return longitude
	case a.IsLatitude():
		return latitude
	case a.Direction != "":
		return a.Direction
	}
	return a.Name
}

// NewGeometry measures along the given directions. By default those are longitude and
// latitude if the layout has both, and otherwise every direction that has coordinates.
func NewGeometry(l *Layout, directions ...string) (*Geometry, error) {
	byField, known, periods, err := survey(l)
	if err != nil {
		return nil, err
	}
	if len(known) == 0 {
		return nil, errors.New("no field has coordinates; give the axes Values, or the fields Positions")
	}
	chosen := slices.Clone(directions)
	if len(chosen) == 0 {
		chosen = known
	}
	for _, d := range chosen {
		if !slices.Contains(known, d) {
			return nil, fmt.Errorf("there is no direction %q; the directions are %s", d, strings.Join(known, ", "))
		}
	}
	g := &Geometry{layout: l, directions: chosen}
	if g.spherical = slices.Contains(chosen, longitude) && slices.Contains(chosen, latitude); g.spherical {
		if len(directions) > 2 {
			return nil, errors.New("distances on the sphere use longitude and latitude alone")
		}
		g.directions, periods[longitude] = []string{longitude, latitude}, 360
	}
	for _, d := range g.directions {
		g.periods = append(g.periods, periods[d])
	}
	for _, lookups := range byField {
		row := make([]lookup, len(g.directions))
		for k, d := range g.directions {
			row[k] = lookups[d]
		}
		g.lookups = append(g.lookups, row)
	}
	return g, nil
}

// survey collects the coordinates of every field, and the directions in order of appearance.
func survey(l *Layout) (byField []map[string]lookup, known []string, periods map[string]float64, err error) {
	periods = map[string]float64{}
	for _, f := range l.Fields() {
		lookups := map[string]lookup{}
		add := func(a Axis, stride int) {
			if a.Values == nil {
				return
			}
			d := a.direction()
			if period, seen := periods[d]; !seen {
				known, periods[d] = append(known, d), a.Period
			} else if period != a.Period && d != longitude {
				err = fmt.Errorf("field %q: direction %q has period %g here and %g earlier", f.Name, d, a.Period, period)
			}
			lookups[d] = lookup{a.Values, stride}
		}
		stride := f.Size()
		for i, a := range f.Axes {
			stride /= a.Size
			if i > 0 || len(f.Positions) == 0 || f.Curvilinear {
				add(a, stride)
			}
			// Positions come after a curvilinear grid's axes, and so replace any nominal longitude and latitude.
			if f.Curvilinear && i == len(f.Axes)-1 || !f.Curvilinear && i == 0 {
				for _, p := range f.Positions {
					add(p, stride)
				}
			}
		}
		byField = append(byField, lookups)
	}
	return byField, known, periods, err
}

// Directions names the coordinates of a position. On the sphere they are "longitude" and "latitude".
func (g *Geometry) Directions() []string { return slices.Clone(g.directions) }

// Periods returns the period of each direction, or zero where it does not repeat.
func (g *Geometry) Periods() []float64 { return slices.Clone(g.periods) }

// Spherical reports whether positions are longitude and latitude in degrees, and distances kilometres.
func (g *Geometry) Spherical() bool { return g.spherical }

// Position returns the coordinates of variable i, reusing the storage of dst.
// A coordinate is NaN along a direction that the variable's field lacks.
func (g *Geometry) Position(dst []float64, i int) []float64 {
	field, offset := g.layout.locate(i)
	dst = dst[:0]
	for _, c := range g.lookups[field] {
		if c.values == nil {
			dst = append(dst, math.NaN())
		} else {
			dst = append(dst, c.values[offset/c.stride%len(c.values)])
		}
	}
	return dst
}

// Distance returns the length of the shortest path between two positions.
// A direction in which either is NaN adds nothing, so a scalar is near everything.
func (g *Geometry) Distance(a, b []float64) float64 {
	if g.spherical {
		return greatCircle(a, b)
	}
	sum := 0.0
	for k, period := range g.periods {
		d := math.Abs(a[k] - b[k])
		if period > 0 && d > period/2 {
			d = math.Abs(d - period*math.Round(d/period))
		}
		if !math.IsNaN(d) {
			sum += d * d
		}
	}
	return math.Sqrt(sum)
}

func greatCircle(a, b []float64) float64 {
	const radian = math.Pi / 180
	north, east := math.Sin((a[1]-b[1])*radian/2), math.Sin((a[0]-b[0])*radian/2)
	if math.IsNaN(north) {
		return 0
	}
	haversine := north * north
	if !math.IsNaN(east) {
		haversine += math.Cos(a[1]*radian) * math.Cos(b[1]*radian) * east * east
	}
	return 2 * EarthRadius * math.Asin(math.Sqrt(min(max(haversine, 0), 1)))
}
