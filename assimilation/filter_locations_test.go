package assimilation_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// ownOperator has no way to give locations.
type ownOperator struct{ *operators.Function }

func TestOperatorsAreLocatedByTheirDerivatives(t *testing.T) {
	places := []int{7, 2, 11, 0}
	for name, f := range map[string]func(graph.Value) graph.Value{
		"square": graph.Value.Square,
		// Only the later members come near this narrow bump.
		"bump": func(x graph.Value) graph.Value { return x.AddConst(-1000).Square().MulConst(-1).Exp() },
	} {
		model := orPanic(simulators.Lorenz96{N: 12, Dt: 1}.Model())
		model.Tendency, model.Advance = nil, func(in simulators.Inputs) fields.Values { return fields.Values{"x": in.State["x"].AddConst(500)} }
		observe := func(x graph.Value) graph.Value { return graph.Concat(0, f(x.Take(0, places)), graph.Full(1, 1)) }
		problem := func(h operators.Operator) assimilation.Problem {
			p := assimilation.Problem{Dynamics: model, Background: prob.Gaussian{Sigma: 1}}
			for time := range 3 {
				p.Observations.Groups = append(p.Observations.Groups, operators.Group{
					Time: float64(time), Operator: h, Indices: []int{4, 0, 2}, Values: []float64{1, 0.5, 0.7}, Sigma: 0.3})
			}
			return p
		}
		given := problem(&operators.Function{Size: 5, F: observe, Locations: append(slices.Clone(places), 0)})
		found := problem(ownOperator{&operators.Function{Size: 5, F: observe}})
		for _, m := range []assimilation.Method{assimilation.LETKF{Members: 6, Cutoff: 2}, assimilation.EnKF{Members: 6, Cutoff: 2}} {
			want, got := filtered(t, m, given), filtered(t, m, found)
			assert.Equal(t, want.Analysis.Data, got.Analysis.Data, name)
			shared, err := onRanks(2, func(ctx context.Context, _ int) (*assimilation.Result, error) { return m.Run(ctx, found) })
			require.NoError(t, err)
			assert.LessOrEqual(t, largestGap(shared.Analysis.Data, want.Analysis.Data), 1e-6, name)
		}
	}
}

func TestAnOperatorWithNoDerivativeNeedsLocations(t *testing.T) {
	p := ringTwin(8, 1, 1)
	steps := &operators.Function{Size: 8, F: func(x graph.Value) graph.Value { return x.MulConst(10).Floor() }}
	p.Observations.Groups[0].Operator = steps
	_, err := assimilation.LETKF{Cutoff: 2}.Run(t.Context(), p)
	assert.ErrorIs(t, err, assimilation.ErrInput)
	assert.ErrorContains(t, err, "Locations")
}
