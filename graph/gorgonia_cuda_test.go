//go:build linux && reckoncuda && !cuda && cgo

package graph_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	G "gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph"
)

func TestCUDARunsAGorgoniaNetwork(t *testing.T) {
	x, at := graph.Input("x", 2, 2, 5, 5), signedDraw(1, 100)
	y := stockFunc(func(x *G.Node) *G.Node {
		y, _ := batchNorm(G.Must(G.Conv2d(x, stockWeights(x, "k", 3, 2, 2, 2), []int{2, 2}, nil, []int{1, 1}, nil)), "a", 1e-5)
		return G.Must(G.MaxPool2D(y, []int{2, 2}, []int{1, 1}, []int{2, 2}))
	}).apply(x)
	gradient := graph.Grad(y.Sin().Sum(), x)
	p, err := graph.Compile([]graph.Value{x}, gradient, graph.Options{Backend: graph.CUDA})
	require.NoError(t, err)
	got := make([]float64, len(at))
	require.NoError(t, p.Run([][]float64{at}, [][]float64{got}))
	assert.InDeltaSlice(t, stockRun(t, x, at, gradient[0]), got, 1e-11)
}
