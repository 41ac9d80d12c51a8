package recorded

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/operators"
)

// Observations returns a group for each time of the records, whose values and
// indices it shares. A record between grid points observes the interpolated
// state. Sigma is the noise of the records that the file gives none.
func Observations(records *dataset.Records, sigma float64) operators.Observations {
	groups := make([]operators.Group, len(records.Times))
	for i, time := range records.Times {
		start, end := records.Starts[i], records.Starts[i+1]
		g := operators.Group{Time: time, Values: records.Values[start:end:end], Indices: records.Indices[start:end:end], Sigma: sigma}
		if records.Sigmas != nil {
			g.Sigma, g.Sigmas = 0, slices.Clone(records.Sigmas[start:end])
		}
		for k, given := range g.Sigmas {
			if math.IsNaN(given) {
				g.Sigmas[k] = sigma
			}
		}
		if records.Interpolated() {
			g.Operator, g.Indices = interpolation(records, start, end), nil
		}
		groups[i] = g
	}
	return operators.Observations{Groups: groups}
}

func interpolation(records *dataset.Records, start, end int) *operators.Sparse {
	rows := &operators.Sparse{Starts: []int{0}}
	for k := start; k < end; k++ {
		index, weight := records.Row(k)
		rows.Indices, rows.Weights = append(rows.Indices, index...), append(rows.Weights, weight...)
		rows.Starts = append(rows.Starts, len(rows.Indices))
	}
	return rows
}
