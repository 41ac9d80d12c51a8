package fields_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/reckon-da/reckon/fields"
)

const degree = math.Pi / 180

func curvilinear(rows, columns int, place func(j, i float64) (lat, lon float64)) fields.Field {
	lat, lon := fields.Axis{Name: "lat", Units: "degrees_north"}, fields.Axis{Name: "lon", Units: "degrees_east"}
	for k := range rows * columns {
		y, x := place(float64(k/columns), float64(k%columns))
		lat.Values, lon.Values = append(lat.Values, y), append(lon.Values, math.Remainder(x, 360))
	}
	return fields.Field{
		Name: "u", Axes: []fields.Axis{{Name: "j", Size: rows}, {Name: "i", Size: columns}},
		Positions: []fields.Axis{lat, lon}, Curvilinear: true,
	}
}

func locatorOf(t *testing.T, f fields.Field) *fields.Locator {
	t.Helper()
	locator, err := fields.NewLocator(f)
	require.NoError(t, err)
	return locator
}

func interpolated(s fields.Stencil, value func(index int) float64) (sum float64) {
	for k, i := range s.Indices {
		sum += s.Weights[k] * value(i)
	}
	return sum
}

// The map is bilinear, so interpolation gives back the indices exactly, whatever its shear, stretch and handedness.
func TestCurvilinearCellsAreBilinear(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		sin, cos := math.Sincos(7 * random.Float64())
		shear, stretch := 6*random.Float64()-3, math.Copysign(math.Pow(50, -random.Float64()), random.NormFloat64())
		place := func(j, i float64) (lat, lon float64) {
			x, y := 0.2*(i+shear*j), 0.2*stretch*j*(1+0.02*i)
			return 30 + sin*x + cos*y, 179 + cos*x - sin*y
		}
		locator := locatorOf(t, curvilinear(9, 13, place))
		var s fields.Stencil
		for range 100 {
			j, i := 10*random.Float64()-1, 14*random.Float64()-1
			lat, lon := place(j, i)
			err := locator.Locate([]float64{lat, lon - 360*float64(random.IntN(2))}, &s)
			if max(-j, j-8, -i, i-12) > 0.5 {
				require.ErrorIs(t, err, fields.ErrOutside)
				continue
			}
			require.NoError(t, err)
			require.InDelta(t, min(max(j, 0), 8), interpolated(s, func(k int) float64 { return float64(k / 13) }), 1e-8)
			require.InDelta(t, min(max(i, 0), 12), interpolated(s, func(k int) float64 { return float64(k % 13) }), 1e-8)
		}
	}
}

// tripolar has elliptic coordinates in the stereographic plane, with poles at 67°N. Its rows would
// reach the fold at j = fold.
func tripolar(columns int, fold float64) func(j, i float64) (lat, lon float64) {
	return func(j, i float64) (lat, lon float64) {
		z := cmplx.Cosh(complex(0.06*(fold-j), 2*math.Pi*(i+0.5)/float64(columns))) * 0.2
		return 90 - 2*math.Atan(cmplx.Abs(z))/degree, cmplx.Phase(z) / degree
	}
}

func TestGlobalGridsHaveNoHoles(t *testing.T) {
	unit := func(lat, lon float64) r3.Vec {
		return r3.Vec{X: math.Cos(lat*degree) * math.Cos(lon*degree), Y: math.Cos(lat*degree) * math.Sin(lon*degree), Z: math.Sin(lat * degree)}
	}
	for name, f := range map[string]fields.Field{
		"fold between rows": curvilinear(40, 120, tripolar(120, 39.5)),
		"fold on a row":     curvilinear(40, 120, tripolar(120, 39)),
		"halos":             curvilinear(41, 122, tripolar(120, 39)),
		"transposed":        curvilinear(120, 40, func(j, i float64) (float64, float64) { return tripolar(120, 39.5)(39-i, j) }),
		"row at the pole":   curvilinear(41, 120, func(j, i float64) (float64, float64) { return 10 + 2*j, 3 * i }),
		"pole in a cell": curvilinear(60, 60, func(j, i float64) (float64, float64) {
			return 90 - 2*math.Hypot(j-29.5, i-29.3), math.Atan2(j-29.5, i-29.3) / degree
		}),
	} {
		locator, random := locatorOf(t, f), rand.New(rand.NewPCG(5, 6))
		var s fields.Stencil
		for k := range 4000 {
			lat, lon := min(40+50.1*random.Float64(), 90), 360*random.Float64()
			if k%2 == 0 { // by the seam and the fold
				lon = float64(k%4)*90 + 2*random.NormFloat64()
			}
			require.NoError(t, locator.Locate([]float64{lat, lon}, &s), name)
			var mean r3.Vec
			for n, i := range s.Indices {
				mean = r3.Add(mean, r3.Scale(s.Weights[n], unit(f.Positions[0].Values[i], f.Positions[1].Values[i])))
			}
			// A point that took the value at an edge would be up to 0.02 away.
			require.Less(t, r3.Norm(r3.Sub(mean, unit(lat, lon))), 1e-3, "%s: %g, %g", name, lat, lon)
		}
		require.ErrorIs(t, locator.Locate([]float64{-60, 0}, &s), fields.ErrOutside, name)
		require.ErrorIs(t, locator.Locate([]float64{91, 0}, &s), fields.ErrOutside, name)
	}
}

func sheared(j, i float64) (lat, lon float64) { return 40 + j + 0.2*i, 10 + i - 0.2*j }

func TestCurvilinearLevelsAndDistances(t *testing.T) {
	f := curvilinear(3, 4, sheared)
	f.Axes = slices.Insert(f.Axes, 0, fields.Uniform("depth", 12, 0, 10)) // as many as a mesh would have nodes
	var s fields.Stencil
	require.NoError(t, locatorOf(t, f).Locate([]float64{15, float64(float32(41.4)), float64(float32(11.8))}, &s))
	assert.Equal(t, []int{18, 30}, s.Indices)

	layout, err := fields.NewLayout(f)
	require.NoError(t, err)
	g, err := fields.NewGeometry(layout)
	require.NoError(t, err)
	assert.Equal(t, []float64{11.8, 41.4}, g.Position(nil, 30))
	assert.InDelta(t, fields.EarthRadius*degree*1.4, g.Distance(g.Position(nil, 30), []float64{11.8, 40}), 1e-9)
}

func TestNodesWithoutAPlace(t *testing.T) {
	f := curvilinear(3, 4, sheared)
	land := make([]bool, 12)
	for _, k := range []int{2, 6, 10} {
		f.Positions[0].Values[k], land[k] = math.NaN(), true
	}
	_, err := fields.NewLayout(f)
	require.ErrorContains(t, err, "mark it as Land")

	f.Land = land
	locator := locatorOf(t, f)
	var s fields.Stencil
	for i, want := range map[float64][]int{0.5: {4, 5}, 1.3: {5}, 1.7: nil, 3: {7}} {
		lat, lon := sheared(1, i)
		if err := locator.Locate([]float64{lat, lon}, &s); want == nil {
			require.ErrorIs(t, err, fields.ErrOutside)
		} else {
			require.NoError(t, err)
			assert.Equal(t, want, s.Indices)
		}
	}
}

func TestAMaskedHaloDoesNotHideTheSea(t *testing.T) {
	f := curvilinear(2, 38, func(j, i float64) (float64, float64) { return j, 10 * i })
	f.Land = make([]bool, 76)
	f.Land[0], f.Land[38] = true, true
	var s fields.Stencil
	require.NoError(t, locatorOf(t, f).Locate([]float64{0, 2.5}, &s))
	assert.Equal(t, []int{36, 37}, s.Indices)
}

func TestCurvilinearGridOnAPlane(t *testing.T) {
	f := curvilinear(3, 4, sheared)
	f.Positions[0].Units, f.Positions[1].Units = "m", "m"
	y, x := sheared(0.5, 2)
	var s fields.Stencil
	require.NoError(t, locatorOf(t, f).Locate([]float64{y, x}, &s))
	assert.Equal(t, []int{2, 6}, s.Indices)
	require.ErrorIs(t, locatorOf(t, f).Locate([]float64{y, x + 360}, &s), fields.ErrOutside)

	f.Positions = f.Positions[:1]
	_, err := fields.NewLayout(f)
	require.ErrorContains(t, err, "needs 2 positions")
}
