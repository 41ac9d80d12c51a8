//go:build !cuda

package graph_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	G "gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// The observations come from Gorgonia's own tape machine.
func TestAssimilationRecoversTheKernelOfAGorgoniaNetwork(t *testing.T) {
	const size = 12
	truth := []float64{0.6, 0.8, -0.5}
	step := func(x *G.Node) *G.Node {
		kernel := G.NodeFromAny(x.Graph(), stockTensor(truth, 1, 1, 1, 3), G.WithName("kernel"))
		y := G.Must(G.Conv1d(G.Must(G.Reshape(x, []int{1, 1, 1, size})), kernel, 3, 1, 1, 1))
		return G.Must(G.Reshape(G.Must(G.Tanh(y)), []int{size}))
	}
	start := signedDraw(1, size)
	problem := assimilation.Problem{
		Background: prob.Gaussian{Mean: start, Sigma: 0.01},
		Estimate:   []assimilation.ParameterPrior{{Name: "kernel", Sigma: 0.3}},
	}
	for time, x := 0.0, start; time < 8; time, x = time+1, inGorgonia(t, step, x, []int{size}) {
		problem.Observations.Groups = append(problem.Observations.Groups, operators.Group{Time: time, Values: x, Sigma: 0.01})
	}
	network := graph.FromGorgoniaWithWeights(func(x *G.Node) (*G.Node, error) { return step(x), nil })
	model := simulators.FromStep(size, 1, nil)
	model.Parameters = []simulators.Parameter{{Name: "kernel", Value: []float64{0.3, 0.6, -0.2}, Shape: []int{1, 1, 1, 3}}}
	model.Advance = func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": network(in.State["x"], in.Parameters)}
	}
	problem.Dynamics = model
	for _, method := range []assimilation.Method{assimilation.Strong4DVar{}, assimilation.ETKF{Members: 40}} {
		result, err := method.Run(t.Context(), problem)
		require.NoError(t, err)
		assert.InDeltaSlice(t, truth, result.Parameters["kernel"], 0.02, "%T", method)
	}
}
