package simulators_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/simulators"
)

func TestAModelSeesZeroOnLand(t *testing.T) {
	layout, err := fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("i", 3)}, Land: []bool{true, false, false}})
	require.NoError(t, err)
	model := &simulators.Model{Fields: layout, Dt: 1, Advance: func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": in.State["x"].Add(in.State["x"].Roll(1))}
	}}
	states, err := simulators.Trajectory(t.Context(), model, []float64{math.NaN(), 1, 2}, simulators.RolloutOptions{Steps: 2})
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 1, 2, 0, 1, 3, 0, 1, 4}, states.Data)
}
