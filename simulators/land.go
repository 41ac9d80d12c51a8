package simulators

import (
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// withoutLand returns values that are zero on land. It selects, since a product would let a NaN through.
func withoutLand(l *fields.Layout, values fields.Values) fields.Values {
	cleared := make(fields.Values, len(values))
	for _, f := range l.Fields() {
		if cleared[f.Name] = values[f.Name]; f.Land == nil {
			continue
		}
		land := make([]float64, len(f.Land))
		for i := range land {
			if f.Land[i] {
				land[i] = 1
			}
		}
		cleared[f.Name] = graph.Select(graph.Const(land).Reshape(f.Shape()...), graph.Scalar(0), values[f.Name])
	}
	return cleared
}

// zeroOnLand returns states as a model sees them, and copies them only if it has land.
func zeroOnLand(l *fields.Layout, states []float64) []float64 {
	if l.Land() != nil {
		states = slices.Clone(states)
		l.FillLand(states, 0)
	}
	return states
}
