package simulators_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

func TestUnevenWallsGetAWarning(t *testing.T) {
	m, err := simulators.QG{Nx: 9, Ny: 9}.Model()
	require.NoError(t, err)
	state := make([]float64, m.Fields.Size())
	state[81+4] = 32 // one of the 32 nodes on the middle layer's wall, which all become 1
	assert.Contains(t, simulators.StartWarning(m, state, 0, nil), "changes p by up to 31 (at p[1,0,4]")

	m.Start(rand.New(rand.NewPCG(1, 2)), state)
	for i := range state {
		state[i] = single(state[i] + float64(i/81)) // layers need not have one mean, though increments do
	}
	assert.Empty(t, simulators.StartWarning(m, state, 0, nil))
}

func TestOtherModelsKeepAnyStart(t *testing.T) {
	for _, system := range []interface {
		Model() (*simulators.Model, error)
	}{
		spectral.KS{N: 16}, spectral.KdV{N: 16}, spectral.Kolmogorov{N: 16}, simulators.ShallowWater{}, simulators.Tracer{},
		simulators.MeshTracer{}, simulators.Drifters{}, simulators.Lorenz96{Diffusion: 1}, simulators.Linear{Matrix: [][]float64{{0}}},
	} {
		m, err := system.Model()
		require.NoError(t, err)
		noise := noiseOf(m.Fields.Size(), 1)
		assert.Empty(t, simulators.StartWarning(m, noise, 0, nil), m.Name)
		if !m.FixedStep {
			path, err := simulators.Trajectory(t.Context(), m, noise, simulators.RolloutOptions{Times: []float64{0, 1e-18 * m.Dt}})
			require.NoError(t, err)
			assert.InDeltaSlice(t, noise, path.At(1), 1e-9, m.Name)
		}
	}
}

func TestConstraintsOfOnesOwnModel(t *testing.T) {
	centred := func(x graph.Value) graph.Value { return x.Sub(x.Mean()) }
	warning := func(fixed bool, step func(graph.Value) graph.Value) string {
		m := simulators.FromStep(2, 1, step)
		m.FixedStep, m.Project = fixed, func(d fields.Values) fields.Values { return fields.Values{"x": centred(d["x"])} }
		return simulators.StartWarning(m, []float64{1, 5}, 0, nil)
	}
	assert.Contains(t, warning(true, func(x graph.Value) graph.Value { return centred(x.Square()) }), "x by up to 3 ")
	assert.Empty(t, warning(true, func(x graph.Value) graph.Value { return x.Reverse(0) }), "it conserves the total, whatever that is")
	assert.Empty(t, warning(false, func(x graph.Value) graph.Value { return x.MulConst(0.5) }), "it ignores Dt")
}
