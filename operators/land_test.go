package operators_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

func TestInstrumentsMeasureNoLand(t *testing.T) {
	layout, err := fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{{Name: "i", Size: 4}}, Land: []bool{true, true, false, false}})
	require.NoError(t, err)
	truth := &fields.State{Layout: layout, Times: []float64{0}, Data: []float64{math.NaN(), 99, 2, 3}}
	pairs := &operators.Function{Size: 3, F: func(x graph.Value) graph.Value { return x.Slice(0, 0, 3).Add(x.Slice(0, 1, 4)).Square() }}
	o, err := operators.Sample(truth, 1, operators.Sampling{Count: 2}, operators.Sampling{Operator: pairs})
	require.NoError(t, err)
	assert.Equal(t, []float64{2, 3}, o.Groups[0].Values)
	assert.Equal(t, []float64{4, 25}, o.Groups[1].Values)
	assert.Equal(t, []int{1, 2}, o.Groups[1].Indices)
}
