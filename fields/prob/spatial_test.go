package prob_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

func twoFields(axes ...fields.Axis) *fields.Layout {
	return must(fields.NewLayout(fields.Field{Name: "u", Axes: axes}, fields.Field{Name: "v", Axes: axes}))
}

func globe(rows, columns int, width float64) *fields.Layout {
	lat, lon := fields.Uniform("lat", rows, -90, 180/float64(rows-1)), fields.Uniform("lon", columns, 20, width/float64(columns))
	lat.Units, lon.Units = "degrees_north", "degrees_east"
	return twoFields(lat, lon)
}

func randomMembers(l *fields.Layout, count int) *fields.State {
	s, rng := fields.NewState(l, nil, count), rand.New(rand.NewPCG(5, 6))
	for i := range s.Data {
		s.Data[i] = rng.NormFloat64()
	}
	return s
}

// product returns the program that multiplies a vector by the covariance matrix.
func product(c prob.Covariance) *graph.Program {
	x, control := graph.Input("x", c.Size()), graph.Input("control", c.Controls())
	adjoint := graph.VJP([]graph.Value{c.Transform(control)}, []graph.Value{x}, []graph.Value{control})[0]
	return must(graph.Compile([]graph.Value{x}, []graph.Value{c.Transform(adjoint)}, graph.Options{}))
}

func checkColumns(t *testing.T, c prob.Covariance, want func(i, j int) float64) {
	t.Helper()
	n, program := c.Size(), product(c)
	for _, j := range []int{0, n / 3, n - 2} {
		unit, column := make([]float64, n), make([]float64, n)
		unit[j] = 1
		require.NoError(t, program.Run([][]float64{unit}, [][]float64{column}))
		for i, got := range column {
			if !(math.Abs(got-want(i, j)) < 1e-3) {
				t.Fatalf("entry (%d, %d) is %g, want %g", i, j, got, want(i, j))
			}
		}
	}
}

func TestSpatialCovariancesMatchTheirFormulas(t *testing.T) {
	face := fields.Uniform("face", 9, -0.5, 1)
	face.Direction = "x"
	x, y := fields.Uniform("x", 8, 0, 1), fields.Uniform("y", 5, 0, 2)
	scattered := randomMembers(twoFields(fields.Ring("node", 30)), 1)
	for name, c := range map[string]struct {
		layout *fields.Layout
		length float64
	}{
		"ring":      {twoFields(fields.Ring("x", 40)), 3},
		"long ring": {twoFields(fields.Ring("x", 600)), 3},
		"long line": {twoFields(fields.Uniform("x", 600, 0, 1)), 3},
		"staggered": {must(fields.NewLayout(
			fields.Field{Name: "h", Axes: []fields.Axis{y, x}}, fields.Field{Name: "u", Axes: []fields.Axis{y, face}})), 2},
		"globe":  {globe(9, 12, 360), 3000},
		"region": {globe(7, 6, 90), 3000},
		"mesh": {must(fields.NewLayout(fields.Field{Name: "c", Axes: []fields.Axis{{Name: "node", Size: 30}}, Positions: []fields.Axis{
			{Name: "x", Values: scattered.Data[:30]}, {Name: "y", Values: scattered.Data[30:]}}})), 0.7},
	} {
		t.Run(name, func(t *testing.T) {
			g := must(fields.NewGeometry(c.layout))
			taper := func(i, j int) float64 {
				d := g.Distance(g.Position(nil, i), g.Position(nil, j))
				if g.Spherical() {
					d = 2 * fields.EarthRadius * math.Sin(d/fields.EarthRadius/2)
				}
				return math.Exp(-d * d / (2 * c.length * c.length))
			}
			static := func(i, j int) float64 {
				a, _ := c.layout.FieldAt(i)
				if b, _ := c.layout.FieldAt(j); a.Name != b.Name {
					return 0
				}
				return taper(i, j)
			}
			members := randomMembers(c.layout, 4)
			sample := func(i, j int) float64 {
				return stat.Covariance(mat.Col(nil, i, members.Matrix()), mat.Col(nil, j, members.Matrix()), nil)
			}
			checkColumns(t, must(prob.Ensemble(members, 0)), sample)
			hybrid := must(prob.Hybrid(
				prob.Gaussian{Sigma: 2, Covariance: must(prob.Correlated(c.layout, c.length))},
				prob.Gaussian{Covariance: must(prob.Ensemble(members, c.length))}, 0.75))
			checkColumns(t, hybrid, func(i, j int) float64 { return static(i, j) + 0.75*sample(i, j)*taper(i, j) })
		})
	}
}

func TestLayersAreIndependent(t *testing.T) {
	l := must(fields.NewLayout(fields.Field{Name: "p", Axes: []fields.Axis{fields.Uniform("x", 5, 0, 1), {Name: "layer", Size: 2}}}, fields.Field{Name: "s"}))
	checkColumns(t, must(prob.Correlated(l, 1)), func(i, j int) float64 {
		if i%2 != j%2 || i == 10 {
			return 0
		}
		return math.Exp(-math.Pow(float64(i/2-j/2), 2) / 2)
	})
}

func BenchmarkGlobalLocalizedEnsemble(b *testing.B) {
	members := randomMembers(globe(73, 144, 360), 108)
	program := product(must(prob.Ensemble(members, 3000)))
	in, out := [][]float64{members.Member(0, 0)}, [][]float64{make([]float64, members.Layout.Size())}
	for b.Loop() {
		if err := program.Run(in, out); err != nil {
			b.Fatal(err)
		}
	}
}
