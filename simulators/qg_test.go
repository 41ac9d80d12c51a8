package simulators_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func TestQGDefaultsFollowTheSpacing(t *testing.T) {
	for nx, want := range map[int][]float64{97: {121, 1200, 5e11}, 769: {961, 600, 2e9}} {
		m := modelOf(t, simulators.QG{Nx: nx})
		got := []float64{float64(m.Fields.Fields()[0].Shape()[2]), m.Dt, m.Parameters[0].Value[0]}
		assert.Equal(t, want, got, "ny, dt and hyperviscosity for nx %d", nx)
	}
}

// qgConstraints returns the spread along the walls, and the interfaces' mean jumps.
func qgConstraints(p []float64, nx, ny int) (spread float64, jumps []float64) {
	var means []float64
	for layer := range slices.Chunk(p, nx*ny) {
		for i, v := range layer {
			if i < ny || i >= (nx-1)*ny || i%ny == 0 || i%ny == ny-1 {
				spread = max(spread, math.Abs(v-layer[0]))
			}
		}
		means = append(means, stat.Mean(layer, nil))
	}
	return spread, []float64{means[0] - means[1], means[1] - means[2]}
}

func noiseOf(n int, sigma float64) []float64 {
	rng, noise := source(9), make([]float64, n)
	for i := range noise {
		noise[i] = sigma * rng.NormFloat64()
	}
	return noise
}

func TestQGKeepsVolumesAndLevelsWalls(t *testing.T) {
	const nx, ny = 25, 31
	m := modelOf(t, simulators.QG{Nx: nx})
	start := startOf(m, 1)
	floats.Add(start, noiseOf(len(start), 0.02))
	_, before := qgConstraints(start, nx, ny)
	spread, after := qgConstraints(endOf(t, m, start, stepsOf(50)), nx, ny)
	assert.InDeltaSlice(t, before, after, 1e-14, "volumes")
	assert.Zero(t, spread, "pressure varies along a wall")
}

func TestQGProjectionIsOrthogonal(t *testing.T) {
	const nx, ny = 9, 11
	m := modelOf(t, simulators.QG{Nx: nx})
	noise := noiseOf(m.Fields.Size(), 1)
	projected, ok := simulators.ProjectIncrement(m, graph.Const(noise)).Constant()
	require.True(t, ok, "the projection of a constant is not constant")
	spread, jumps := qgConstraints(projected, nx, ny)
	assert.InDeltaSlice(t, []float64{0, 0, 0}, append(jumps, spread), 1e-14, "constraints")
	assert.InDelta(t, 0, floats.Dot(projected, projected)-floats.Dot(projected, noise), 1e-10, "what is removed is not orthogonal to what is kept")
	assert.GreaterOrEqual(t, floats.Norm(projected, 2), floats.Norm(noise, 2)/2)
}

// Without wind and friction only the time step changes the energy.
func TestQGConservesEnergy(t *testing.T) {
	const nx, ny = 25, 31
	m := modelOf(t, simulators.QG{Nx: nx, Dt: 300})
	for _, name := range []string{"hyperviscosity", "wind_stress", "bottom_drag"} {
		require.NoError(t, m.SetParameter(name, 0))
	}
	square := func(x float64) float64 { return x * x }
	energy := func(p []float64) (sum float64) {
		thickness, gravity, area := []float64{350, 750, 2900}, []float64{0.025, 0.0125}, square(160e3*9.375e-5)
		for i, v := range p {
			layer := i / (nx * ny)
			if i%ny > 0 && i/ny%nx > 0 {
				sum += thickness[layer] * (square(v-p[i-1]) + square(v-p[i-ny]))
			}
			if layer < 2 {
				sum += area * square(v-p[i+nx*ny]) / gravity[layer]
			}
		}
		return sum
	}
	start := startOf(m, 4)
	end := endOf(t, m, start, stepsOf(200))
	assert.InEpsilon(t, energy(start), energy(end), 1e-6)
	assert.GreaterOrEqual(t, maxGap(start, end), 1e-3, "the pressure has not changed")
}

// BenchmarkQG times one step, and one step's adjoint with the step recomputed.
func BenchmarkQG(b *testing.B) {
	for _, nx := range []int{97, 769} {
		b.Run(fmt.Sprint(nx), func(b *testing.B) {
			m := modelOf(b, simulators.QG{Nx: nx})
			size := m.Fields.Size()
			state, weights := graph.Input("state", size), graph.Input("weights", size)
			next := simulators.Apply(m, simulators.Flat{State: state})
			adjoint := graph.VJP([]graph.Value{next}, []graph.Value{weights}, []graph.Value{state})[0]
			in, out := [][]float64{startOf(m, 1), noiseOf(size, 1)}, [][]float64{make([]float64, size)}
			for i, name := range []string{"step", "adjoint"} {
				b.Run(name, func(b *testing.B) {
					program, err := graph.Compile([]graph.Value{state, weights}, []graph.Value{next, adjoint}[i:i+1], graph.Options{})
					for err == nil && b.Loop() {
						err = program.Run(in, out)
					}
					require.NoError(b, err)
					b.ReportMetric(float64(program.Bytes())/1e6, "scratch-MB")
				})
			}
		})
	}
}
