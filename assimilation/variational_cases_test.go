package assimilation_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

var variationalMethods = []assimilation.Method{
	assimilation.Strong4DVar{}, assimilation.Weak4DVar{}, assimilation.Weak4DVar{Solver: assimilation.Gradient},
	assimilation.Incremental4DVar{}, assimilation.Var3D{},
}

func TestVariationalSkipsMissingValues(t *testing.T) {
	for _, covariance := range []mat.Symmetric{nil, mat.NewSymDense(2, []float64{1, 0.8, 0.8, 1})} {
		p := stillProblem(2, 1, operators.Group{Values: []float64{2, math.NaN()}, Sigma: 1, Covariance: covariance})
		p.ModelError = prob.Gaussian{Sigma: 1}
		for _, m := range variationalMethods {
			r := filtered(t, m, p)
			assert.LessOrEqual(t, largestGap(r.Analysis.Data, []float64{1, 0}), 1e-6, "%#v", m)
			assert.Equal(t, []int{1, 1}, []int{r.ObservationsSkipped, r.ObservationsUsed}, "%#v", m)
		}
	}
}

// The state is the time, and so are the observations, so any that is misplaced has a cost.
func TestVariationalUsesEachValueAtItsOwnTime(t *testing.T) {
	p := stillProblem(1, 0.1, scalarAt(0, 0), scalarAt(0, 0), scalarAt(0.3, 0.3), scalarAt(0.25, 0.25), scalarAt(0.8, 0.8), operators.Group{Time: 0.2})
	p.Dynamics, p.ModelError = simulators.FromStep(1, 0.1, func(x graph.Value) graph.Value { return x.AddConst(0.1) }), prob.Gaussian{Sigma: 1}
	for _, m := range variationalMethods {
		r := filtered(t, m, p)
		assert.LessOrEqual(t, largestGap(r.Analysis.Data, r.Analysis.Times), 1e-5, "%#v", m)
		assert.InDelta(t, 0, r.Cost, 1e-10, "%#v", m)
		assert.Equal(t, []int{5, 9}, []int{r.ObservationsUsed, r.Analysis.Len()}, "%#v", m)
	}
}

func TestVariationalRefusesBadInput(t *testing.T) {
	type problem = assimilation.Problem
	strong, weak := assimilation.Strong4DVar{}, assimilation.Weak4DVar{}
	sliding := assimilation.Strong4DVar{Window: assimilation.Window{Steps: 4}}
	for _, c := range []struct {
		want   string
		method assimilation.Method
		spoil  func(*problem)
	}{
		{"no Dynamics", strong, func(p *problem) { p.Dynamics = nil }},
		{"sigma is -1", strong, func(p *problem) { p.Observations.Groups[2].Sigma = -1 }},
		{"model error", weak, func(p *problem) { p.ModelError = prob.Gaussian{Sigma: -1} }},
		{"strong-4dvar", weak, func(p *problem) { p.ModelError = nil }},
		{"needs a background", assimilation.Var3D{}, nil},
		{"needs a background", strong, func(p *problem) { p.BackgroundCheck = 3 }},
		{"x[1] has no first guess", strong, func(p *problem) {
			p.Observations.Groups = []operators.Group{{Indices: []int{0}, Values: []float64{1}, Sigma: 1}}
		}},
		{`no field "z"`, strong, func(p *problem) { p.FirstGuess.Defaults = map[string]float64{"z": 1} }},
		{"must increase", strong, func(p *problem) { p.Times = []float64{0, 0.1, 0.1} }},
		{"none of the", strong, func(p *problem) { p.Times = []float64{5, 6} }},
		{"same unit", strong, func(p *problem) { p.Observations.Groups[0].Time = -1e12 }},
		{"viscosity", strong, func(p *problem) { p.Estimate = []assimilation.ParameterPrior{{Name: "viscosity"}} }},
		{"decoder returns 3", strong, func(p *problem) { p.Decoder = planeDecoder{} }},
		{"shift", assimilation.Strong4DVar{Window: assimilation.Window{Steps: 2, Shift: 3}}, nil},
		{"no one window", sliding, func(p *problem) {
			g := &p.Observations.Groups[1]
			g.Times, g.Weights = []float64{0.03, 0.05}, []float64{1, 1}
		}},
		{"gradient solver", assimilation.Weak4DVar{Solver: assimilation.GaussNewton, Stride: 2}, nil},
		{"learning rate", assimilation.Strong4DVar{Optimizer: optim.Adam{Rate: -1}}, nil},
		{"at least 128 B", strong, func(p *problem) { p.Memory = 100 }},
		{"TB of memory", weak, func(p *problem) {
			*p = stillProblem(1_000_000, 1, operators.Group{Indices: []int{0}, Values: []float64{1}, Sigma: 1})
			p.Times, p.ModelError = []float64{0, 1e6}, prob.Gaussian{Sigma: 1}
		}},
	} {
		p, _ := smallRing(10)
		if c.spoil != nil {
			c.spoil(&p)
		}
		_, err := c.method.Run(t.Context(), p)
		assert.ErrorIs(t, err, assimilation.ErrInput, c.want)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestVariationalBlowUpIsNamedAndTrialOverflowIsNot(t *testing.T) {
	p := stillProblem(1, 1, scalarAt(0, 900), scalarAt(1, 1), scalarAt(2, 1))
	p.Dynamics, p.Background = simulators.FromStep(1, 1, graph.Value.Exp), prob.Gaussian{Mean: []float64{800}, Sigma: 1}
	p.ModelError = prob.Gaussian{Sigma: 1}
	for _, m := range variationalMethods {
		_, err := m.Run(t.Context(), p)
		var blowUp *simulators.BlowUpError
		require.ErrorAs(t, err, &blowUp, "%#v", m)
		assert.Equal(t, 1, blowUp.Step, "%#v", m)
		assert.Equal(t, "x", blowUp.Field, "%#v", m)
		assert.NotErrorIs(t, err, assimilation.ErrInput, "%#v", m)
	}

	// The first trial step of either method leaves the logarithm's domain.
	p = stillProblem(1, 1, scalarAt(1, -6))
	p.Dynamics, p.Background, p.Times, p.FirstGuess.State = simulators.FromStep(1, 1, graph.Value.Log), nil, []float64{0, 1}, []float64{0.5}
	for _, m := range []assimilation.Method{assimilation.Strong4DVar{}, assimilation.Incremental4DVar{}} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, p).Analysis.Data, []float64{math.Exp(-6), -6}), 1e-3, "%#v", m)
	}
}

func TestUndeterminedStatesHaveNoSpread(t *testing.T) {
	first := operators.Group{Indices: []int{0}, Values: []float64{1}, Sigma: 1}
	last := operators.Group{Time: 3, Indices: []int{0}, Values: []float64{6}, Sigma: 1}
	p := stillProblem(2, 1, first, last)
	p.Background, p.ModelError, p.FirstGuess.Defaults = nil, prob.Gaussian{Sigma: 1}, map[string]float64{"x": 7}
	r := filtered(t, assimilation.Weak4DVar{}, p)
	assert.LessOrEqual(t, largestGap(r.Analysis.Data, []float64{2, 7, 3, 7, 4, 7, 5, 7}), 1e-5)
	assert.Nil(t, r.Std)
	assert.Len(t, r.Warnings, 1)
}

func TestOutputStreamsWholeAndIsKeptThinned(t *testing.T) {
	p, _ := smallRing(10)
	p.Forecast = 4
	method := assimilation.Strong4DVar{Window: assimilation.Window{Steps: 6, Shift: 3}}
	whole := filtered(t, method, p)
	var streamed []float64
	p.Hooks = assimilation.Hooks{Keep: 4, Stream: func(s assimilation.Snapshot) error {
		streamed = append(streamed, s.Mean...)
		return nil
	}}
	thin := filtered(t, method, p)
	assert.Equal(t, slices.Concat(whole.Analysis.Data, whole.Forecast.Data), streamed, "the stream")
	assert.LessOrEqual(t, largestGap(slices.Concat(thin.Analysis.Times, thin.Forecast.Times), []float64{0, 0.04, 0.08, 0.12}), 1e-12, "the kept times")
	assert.Equal(t, whole.Analysis.At(8), thin.Analysis.At(2), "a kept state")
}
