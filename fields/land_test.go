package fields_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
)

func TestLandIsValidated(t *testing.T) {
	f := fields.Field{Name: "u", Axes: []fields.Axis{fields.Ring("x", 3)}, Land: []bool{true}}
	_, err := fields.NewLayout(f)
	require.ErrorContains(t, err, "Land has 1 entries")

	f.Land = make([]bool, 3)
	sea, err := fields.NewLayout(f)
	require.NoError(t, err)
	assert.Nil(t, sea.Fields()[0].Land)

	f.Land = []bool{false, true, false}
	coast, err := fields.NewLayout(fields.Field{Name: "a"}, f)
	require.NoError(t, err)
	assert.Equal(t, []int{2}, coast.Land())
}

func TestPointsBesideLandUseTheSea(t *testing.T) {
	locator, err := fields.NewLocator(fields.Field{
		Axes: []fields.Axis{fields.Uniform("y", 2, 0, 1), fields.Uniform("x", 3, 0, 1)},
		Land: []bool{false, true, true, false, true, true},
	})
	require.NoError(t, err)
	var s fields.Stencil
	require.NoError(t, locator.Locate([]float64{0.25, 0.75}, &s))
	assert.Equal(t, []int{0, 3}, s.Indices)
	assert.Equal(t, []float64{0.75, 0.25}, s.Weights)
	assert.Zero(t, s.Nearest)
	for _, x := range []float64{0.995, 1, 1.5, 2.3} {
		err := locator.Locate([]float64{0.25, x}, &s)
		require.ErrorIs(t, err, fields.ErrOutside)
		require.ErrorContains(t, err, "on land")
	}
}

func TestMeshStencilsHoldNoLand(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y, land := make([]float64, 200), make([]float64, 200), make([]bool, 200)
	for i := range x {
		x[i], y[i] = random.Float64(), random.Float64()
		land[i] = x[i] > 0.5
	}
	locator, err := fields.NewLocator(fields.Field{
		Axes: []fields.Axis{{Name: "node", Size: 200}}, Positions: []fields.Axis{{Name: "x", Values: x}, {Name: "y", Values: y}}, Land: land,
	})
	require.NoError(t, err)
	var s fields.Stencil
	for range 300 {
		point := []float64{0.2 + 0.6*random.Float64(), 0.2 + 0.6*random.Float64()}
		if err := locator.Locate(point, &s); err != nil {
			require.Greater(t, point[0], 0.4)
			continue
		}
		require.Less(t, point[0], 0.6)
		require.InDelta(t, 1, floats.Sum(s.Weights), 1e-12)
		for _, i := range append(s.Indices, s.Nearest) {
			require.False(t, land[i])
		}
	}
}
