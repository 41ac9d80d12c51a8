package operators

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// OnLand marks the outputs of a valid operator that read land and nothing else. The operator takes so many
// states of the layout end to end, and nil is those states themselves. The result is nil if the layout has no land.
func OnLand(h Operator, layout *fields.Layout, states int) []bool {
	if layout.Land() == nil {
		return nil
	}
	// A NaN shows which outputs an input reaches, even where the derivative is zero.
	reached := func(sea, land float64) []float64 {
		x := slices.Repeat([]float64{sea}, states*layout.Size())
		if layout.FillLand(x, land); h != nil {
			x, _ = h.Apply(graph.Const(x)).Constant()
		}
		return x
	}
	bySea, byLand := reached(math.NaN(), 1), reached(1, math.NaN())
	if h != nil && len(bySea) != h.Outputs() {
		return make([]bool, h.Outputs())
	}
	onLand := make([]bool, len(bySea))
	for i := range byLand {
		onLand[i] = math.IsNaN(byLand[i]) && !math.IsNaN(bySea[i])
	}
	return onLand
}

// zeroOnLand copies states only if the layout has land.
func zeroOnLand(layout *fields.Layout, states []float64) []float64 {
	if layout.Land() != nil {
		states = slices.Clone(states)
		layout.FillLand(states, 0)
	}
	return states
}
