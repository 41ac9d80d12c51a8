package recorded_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/operators"
)

// bothRoutes locates points as stations and as the rows of a file, and returns the operator if the two agree.
func bothRoutes(t *testing.T, f fields.Field, points [][]float64) *operators.Sparse {
	t.Helper()
	layout, err := fields.NewLayout(fields.Field{Name: "before"}, f)
	require.NoError(t, err)
	axes := f.Axes
	if f.Positions != nil {
		axes = slices.Concat(f.Positions, f.Axes[1:])
	}
	var table strings.Builder
	table.WriteString("time")
	for _, a := range axes {
		table.WriteString("," + a.Name)
	}
	table.WriteString(",u\n")
	for time, point := range slices.Concat(points, points) {
		fmt.Fprintf(&table, "%d,%s,1\n", time, strings.Join(strings.Fields(strings.Trim(fmt.Sprint(point), "[]")), ","))
	}
	path := filepath.Join(t.TempDir(), "points.csv")
	require.NoError(t, os.WriteFile(path, []byte(table.String()), 0o600))
	records, err := dataset.ReadRecords(path, layout, dataset.Options{})
	require.NoError(t, err)
	h, err := operators.Interpolate(layout, "u", points)
	require.NoError(t, err)
	require.Equal(t, 2*len(points), records.Len())
	for k := range records.Len() {
		wantIndex, wantWeights := h.Row(k % len(points))
		index, weights := records.Row(k)
		require.Equal(t, wantIndex, index)
		require.Equal(t, wantWeights, weights)
	}
	return h
}

// interpolated applies one row to a function of the index within the field.
func interpolated(h *operators.Sparse, row int, value func(node int) float64) (sum float64) {
	index, weights := h.Row(row)
	for k, i := range index {
		sum += weights[k] * value(i-1)
	}
	return sum
}

func requireLinear(t *testing.T, f fields.Field, points [][]float64, rng *rand.Rand) {
	t.Helper()
	layout, err := fields.NewLayout(f)
	require.NoError(t, err)
	geometry, err := fields.NewGeometry(layout)
	require.NoError(t, err)
	slope := []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}[:len(points[0])]
	h := bothRoutes(t, f, points)
	for k, point := range points {
		got := interpolated(h, k, func(node int) float64 { return 3 + floats.Dot(slope, geometry.Position(nil, node)) })
		require.InDelta(t, 3+floats.Dot(slope, point), got, 1e-9, "at %v", point)
	}
}

func TestRandomGrids(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 30 {
		f, points := fields.Field{Name: "u"}, make([][]float64, 20)
		for _, name := range []string{"x", "y", "z"}[:1+trial%3] {
			values := []float64{rng.NormFloat64()}
			for range rng.IntN(6) {
				values = append(values, values[len(values)-1]+0.01+rng.ExpFloat64())
			}
			for k := range points {
				points[k] = append(points[k], values[0]+rng.Float64()*(slices.Max(values)-values[0]))
			}
			if rng.IntN(2) == 0 {
				slices.Reverse(values)
			}
			f.Axes = append(f.Axes, fields.Axis{Name: name, Values: values})
		}
		requireLinear(t, f, points, rng)
	}
}

func TestRandomMeshes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 12 {
		const nodes = 300
		f, points := fields.Field{Name: "u", Axes: []fields.Axis{{Name: "node", Size: nodes}}}, make([][]float64, 50)
		for _, name := range []string{"x", "y", "z"}[:1+trial%3] {
			values := make([]float64, nodes)
			for i := range values {
				values[i] = rng.Float64()
			}
			for k := range points {
				points[k] = append(points[k], 0.1+0.8*rng.Float64())
			}
			f.Positions = append(f.Positions, fields.Axis{Name: name, Values: values})
		}
		if trial == 1 {
			f.Axes = append(f.Axes, fields.Axis{Name: "depth", Values: []float64{5, 1, 0}})
			for k := range points {
				points[k] = append(points[k], 5*rng.Float64())
			}
		}
		requireLinear(t, f, points, rng)
	}
}

func TestAMeshOnTheSphere(t *testing.T) {
	const nodes, degree = 4000, math.Pi / 180
	lon, lat := fields.Axis{Name: "lon", Units: "degrees_east"}, fields.Axis{Name: "lat", Units: "degrees_north"}
	for i := range nodes { // a Fibonacci lattice, about 3° apart
		lon.Values = append(lon.Values, math.Mod(float64(i)*180*(3-math.Sqrt(5)), 360))
		lat.Values = append(lat.Values, math.Asin(float64(2*i+1)/nodes-1)/degree)
	}
	rng := rand.New(rand.NewPCG(5, 6))
	points := [][]float64{{0, 90}, {77, -90}, {-180, 0}, {359.99, 10}}
	for range 100 {
		points = append(points, []float64{720*rng.Float64() - 360, 180*rng.Float64() - 90})
	}
	smooth := func(lon, lat float64) float64 {
		return math.Cos(lat*degree)*math.Sin(lon*degree) + math.Sin(lat*degree)
	}
	h := bothRoutes(t, fields.Field{Name: "u", Axes: []fields.Axis{{Name: "node", Size: nodes}}, Positions: []fields.Axis{lon, lat}}, points)
	for k, p := range points {
		// The nearest node would be out by up to 0.04.
		assert.InDelta(t, smooth(p[0], p[1]), interpolated(h, k, func(i int) float64 { return smooth(lon.Values[i], lat.Values[i]) }), 3e-3)
	}
}

func TestEdgesAndSeams(t *testing.T) {
	grid := func(a fields.Axis) fields.Field { return fields.Field{Name: "u", Axes: []fields.Axis{a}} }
	plain := func(values ...float64) fields.Field { return grid(fields.Axis{Name: "x", Values: values}) }
	east := func(values ...float64) fields.Axis {
		return fields.Axis{Name: "lon", Units: "degrees_east", Values: values}
	}
	mesh := func(positions ...fields.Axis) fields.Field {
		return fields.Field{Name: "u", Axes: []fields.Axis{{Name: "node", Size: len(positions[0].Values)}}, Positions: positions}
	}
	region := mesh(east(0, 1, 0, 1), fields.Axis{Name: "lat", Units: "degrees_north", Values: []float64{0, 0, 1, 1}})
	line := mesh(fields.Axis{Name: "x", Values: []float64{0, 1, 2}}, fields.Axis{Name: "y", Values: []float64{0, 0, 0}})
	for name, c := range map[string]struct {
		field fields.Field
		point []float64
		want  map[int]float64 // nil for a point outside
	}{
		"within half a cell":     {plain(4, 2, 1), []float64{4.9}, map[int]float64{0: 1}},
		"beyond half a cell":     {plain(4, 2, 1), []float64{0.4}, nil},
		"a printed node":         {plain(0, 1.0/3, 1), []float64{0.3333}, map[int]float64{1: 1}},
		"just beside a node":     {plain(0, 1), []float64{0.0005}, map[int]float64{0: 0.9995, 1: 0.0005}},
		"a single node":          {plain(0.1), []float64{float64(float32(0.1))}, map[int]float64{0: 1}},
		"beside a single node":   {plain(0.1), []float64{0.2}, nil},
		"a periodic single node": {grid(fields.Periodic("x", 1, 5)), []float64{2}, map[int]float64{0: 1}},
		"descending, periodic":   {grid(fields.Axis{Name: "x", Values: []float64{3, 1, 0}, Period: 4}), []float64{-4.25}, map[int]float64{0: 0.25, 2: 0.75}},
		"a global longitude":     {grid(east(0, 90, 180, 270)), []float64{-22.5}, map[int]float64{3: 0.25, 0: 0.75}},
		"a repeated meridian":    {grid(east(0, 180, 360)), []float64{-45}, map[int]float64{1: 0.25, 2: 0.75}},
		"a region, other turn":   {grid(east(340, 350)), []float64{-12.5}, map[int]float64{0: 0.25, 1: 0.75}},
		"a region over the seam": {grid(east(340, 350, 0, 10)), []float64{-2.5}, map[int]float64{1: 0.25, 2: 0.75}},
		"opposite that region":   {grid(east(340, 350, 0, 10)), []float64{180}, nil},
		"opposite a mesh":        {region, []float64{180.5, -0.5}, nil},
		"beyond the pole":        {region, []float64{180.5, 179.5}, nil},
		"nodes in a line":        {line, []float64{1.2, 0.3}, map[int]float64{1: 1}},
		"far from that line":     {line, []float64{1, 3}, nil},
		"absurdly far":           {line, []float64{1e300, 0}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			if c.want == nil {
				locator, err := fields.NewLocator(c.field)
				require.NoError(t, err)
				assert.ErrorIs(t, locator.Locate(c.point, new(fields.Stencil)), fields.ErrOutside)
				return
			}
			index, weights := bothRoutes(t, c.field, [][]float64{c.point}).Row(0)
			got := map[int]float64{}
			for k, i := range index {
				got[i-1] = weights[k]
			}
			assert.InDeltaMapValues(t, c.want, got, 1e-12)
		})
	}
}
