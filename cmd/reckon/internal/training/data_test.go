package training

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators/spectral"
)

func TestLandIsFilledButGapsStay(t *testing.T) {
	layout, _ := fields.NewLayout(fields.Field{Name: "sst", Axes: []fields.Axis{fields.Ring("x", 3)}})
	nan := math.NaN()
	s := &fields.State{Layout: layout, Times: []float64{0, 1}, Data: []float64{1, nan, 2, 6, nan, nan}}
	fillLand(s)
	assert.Equal(t, "[1 3 2 6 3 NaN]", fmt.Sprint(s.Data))
}

// The flow u = sin(x+y), v = -u has vorticity -2cos(x+y). Its means over faces are a multiple of its values at their centres.
func TestCoarseVelocitiesLieWhereTheirCoordinatesSay(t *testing.T) {
	const n, cells = 16, 4
	model, _ := spectral.Kolmogorov{N: n}.Model()
	layout, program, err := coarsening(model, cells, graph.Options{})
	require.NoError(t, err)
	vorticity, got := make([]float64, n*n), make([]float64, layout.Size())
	for i := range vorticity {
		vorticity[i] = -2 * math.Cos(2*math.Pi*float64(i/n+i%n)/n)
	}
	require.NoError(t, program.Run([][]float64{vorticity}, [][]float64{got}))
	var want []float64
	factor := math.Sin(math.Pi/cells) / (math.Pi / cells)
	for _, f := range layout.Fields() {
		for _, y := range f.Axes[0].Values {
			for _, x := range f.Axes[1].Values {
				want = append(want, factor*math.Sin(x+y))
			}
		}
		factor = -factor
	}
	require.Len(t, got, len(want))
	assert.InDeltaSlice(t, want, got, 1e-12)
}

func TestBlockMeansKeepLayers(t *testing.T) {
	f := fields.Field{Name: "p", Axes: []fields.Axis{{Name: "layer", Size: 2}, fields.Ring("x", 4)}}
	f, v := blockMeans(f, graph.Const([]float64{1, 3, 5, 7, 0, 0, 2, 4}, 2, 4), 2)
	got, _ := v.Constant()
	assert.Equal(t, []float64{2, 6, 0, 3}, got)
	assert.Equal(t, []float64{0.5, 2.5}, f.Axes[1].Values)
}
