//go:build !cuda

package graph

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// Each case is a fault of Gorgonia v0.9.18. That the test binary starts at all covers its panic at start-up,
// and package mirror covers hash collisions.
func TestGorgoniaFaultsDoNotReachGraphs(t *testing.T) {
	x, y := Input("", 5), Input("", 5)
	ramp := make([]float64, 100)
	for i := range ramp {
		ramp[i] = float64(i)
	}
	bumped := slices.Clone(ramp)
	bumped[50]++
	first := x.Index(0, 0)
	for fault, c := range map[string]struct {
		v     Value
		shape []int
		want  []float64
	}{
		"constants merge by name":  {first.Mul(Const(bumped)).Sub(first.Mul(Const(ramp))).Sum(), []int{}, []float64{1}},
		"unnamed inputs merge":     {x.Sub(y), []int{5}, []float64{-9, -8, -7, -6, -5}},
		"strided slices are short": {x.SliceStep(0, 0, 5, 2), []int{3}, []float64{1, 3, 5}},
		"slices drop their axis":   {x.Reshape(1, 5).Slice(0, 0, 1), []int{1, 5}, []float64{1, 2, 3, 4, 5}},
		"second gradients":         {Grad(Grad(x.PowConst(3).Sum(), x)[0].Sum(), x)[0], []int{5}, []float64{6, 12, 18, 24, 30}},
	} {
		assert.Equal(t, c.shape, c.v.Shape(), fault)
		for _, backend := range []Backend{CPU, Reference} {
			got := evaluate(t, []Value{x, y}, []Value{c.v}, Options{Backend: backend}, ramp[1:6], slices.Repeat([]float64{10}, 5))
			require.Equal(t, [][]float64{c.want}, got, fault)
		}
	}
}

func TestNodeWorksWithStockGorgonia(t *testing.T) {
	x := Input("x", 3)
	node, err := x.Roll(1).Mul(x).Mul(Const([]float64{1, 2, 3})).Node()
	require.NoError(t, err)
	leaf := node.Graph().ByName("x")[0]
	grads, err := gorgonia.Grad(gorgonia.Must(gorgonia.Sum(node)), leaf)
	require.NoError(t, err)
	require.NoError(t, gorgonia.Let(leaf, tensor.New(tensor.WithBacking([]float64{1, 2, 3}))))
	require.NoError(t, gorgonia.NewTapeMachine(node.Graph()).RunAll())
	// The sum is x0*x2 + 2*x0*x1 + 3*x1*x2.
	assert.Equal(t, []float64{7, 11, 7}, grads[0].Value().Data())
}
