package command_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// With -long, the slower ones too.
func TestOceanBuiltinsHalveTheirError(t *testing.T) {
	noise := map[string]float64{"tracer-strong": 0.2, "drifters": 0.05}
	if *long {
		noise["tracer-weak"], noise["shallow-water"], noise["mesh-tracer"], noise["qg-sliding"] = 0.2, 0.1, 0.1, 0.05
	}
	for name, sigma := range noise {
		got := run(t, name)
		assert.Less(t, *got.RMSE, min(*got.FirstGuessRMSE/2, sigma), name)
	}
}

func TestZeroIsAValueForAParameter(t *testing.T) {
	// Unforced and at rest, the ring stays at rest. The default forcing would move it.
	got := run(t, "l96-strong", "model.forcing=0", "twin.steps=5", "twin.start.mean=0", "observations={sigma: 1e-6}")
	assert.InDelta(t, 0, got.variable(t, "analysis.nc", "x").At(5)[0], 1e-4, "x")
}

func TestAMeshOfOnesOwn(t *testing.T) {
	file := folder(t, "mesh.yaml", `
model:
  name: mesh-tracer
  nodes: [[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5]]
  triangles: [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
  streamfunction: [0, 0, 0, 0, 0.1]
twin: {steps: 50}
observations: {sigma: 0.1}
method: {name: strong-4dvar}
`)
	assert.LessOrEqual(t, *run(t, file).RMSE, 0.04)
	for text, set := range map[string]string{
		"must be [x, y]":       "model.nodes=[[0, 0, 0]]",
		"three nodes":          "model.triangles=[[0, 1]]",
		"crosses the boundary": "model.streamfunction=[1, 0, 0, 0, 0]",
	} {
		refuse(t, 2, text, "run", file, "--out", t.TempDir(), "--set", set)
	}
}
