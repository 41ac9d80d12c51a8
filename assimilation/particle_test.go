package assimilation_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// pushedWalk observes a, which follows a' = a/2 + push × b + noise. The constant b starts as a unit normal.
func pushedWalk(seed uint64, times int, push, sigma float64) assimilation.Problem {
	rng := rand.New(rand.NewPCG(seed, 3))
	p := stillProblem(2, 1)
	p.Dynamics = orPanic(simulators.Linear{Variables: []string{"a", "b"}, Matrix: [][]float64{{0.5, push}, {0, 1}}}.Model())
	p.ModelError, p.Seed = prob.Gaussian{Sigmas: []float64{1, 0}}, seed
	a, b := rng.NormFloat64(), rng.NormFloat64()
	for time := range times {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(time), Indices: []int{0}, Values: normals(rng, 1, a, sigma), Sigma: sigma})
		a = a/2 + push*b + rng.NormFloat64()
	}
	return p
}

func TestParticlesLeaveAnUnobservedConstantAtItsPrior(t *testing.T) {
	for seed := range seedCount(2, 4) {
		p := pushedWalk(seed, 200, 0, 0.3)
		p.Observations.Groups[100].Values[0] = 9 // far enough to widen the particles
		first := &operators.Function{Size: 2, F: func(x graph.Value) graph.Value { return x.Take(0, []int{0, 0}) }}
		for k := 0; seed%2 == 1 && k < 200; k++ {
			p.Observations.Groups[k].Operator = first
		}
		r := filtered(t, assimilation.ParticleFilter{}, p)
		assert.InDelta(t, 0, r.Analysis.At(199)[1], 1e-9)
		assert.InDelta(t, 1, r.Std.At(199)[1], 0.1)
		assert.InDelta(t, 1, orPanic(prob.Gaussian{Covariance: orPanic(prob.Ensemble(r.Ensemble, 0))}.Std(2))[1], 0.1)
	}
}

func TestParticlesLearnWhateverIsTiedToTheObservations(t *testing.T) {
	tie := prob.Gaussian{Covariance: orPanic(prob.Full(mat.NewSymDense(2, []float64{1, 0.8, 0.8, 1})))}
	for name, change := range map[string]func(p *assimilation.Problem){
		"background":  func(p *assimilation.Problem) { p.Background = tie },
		"model error": func(p *assimilation.Problem) { p.ModelError = tie },
		"pushing":     func(p *assimilation.Problem) { *p = pushedWalk(1, 6, 0.7, 0.5) },
		"pushed": func(p *assimilation.Problem) {
			p.Dynamics = orPanic(simulators.Linear{Matrix: [][]float64{{0.5, 0}, {1, 1}}}.Model())
		},
		"shared draw": func(p *assimilation.Problem) {
			model := simulators.FromStep(2, 1, nil)
			model.Noise, model.Advance = 1, func(in simulators.Inputs) fields.Values { return fields.Values{"x": in.State["x"].Add(in.Noise)} }
			p.Dynamics = model
		},
		"seen late": func(p *assimilation.Problem) {
			p.Observations.Groups[4].Operator = &operators.Function{Size: 1, F: func(x graph.Value) graph.Value { return x.Sum() }}
		},
	} {
		p := pushedWalk(1, 6, 0, 0.5)
		change(&p)
		want, got := filtered(t, assimilation.KalmanFilter{}, p), filtered(t, assimilation.ParticleFilter{Members: 20_000}, p)
		assert.Less(t, sigmasApart(got.Analysis.Data, want.Analysis.Data, want.Std.Data), 0.1, name)
		assert.Less(t, sigmasApart(got.Std.Data, want.Std.Data, want.Std.Data), 0.1, name)
	}
}

func TestParticlesLearnThroughASwitch(t *testing.T) {
	// Only the sign of b reaches a, so b ends as the positive half of a unit normal.
	p := stillProblem(2, 1, operators.Group{Time: 1, Indices: []int{0}, Values: []float64{1}, Sigma: 0.1})
	p.Times, p.Dynamics = []float64{0, 1}, simulators.FromStep(2, 1, func(x graph.Value) graph.Value {
		b := x.Slice(0, 1, 2)
		return graph.Concat(0, b.Div(b.Abs()), b)
	})
	r := filtered(t, assimilation.ParticleFilter{Members: 10_000}, p)
	assert.InDelta(t, math.Sqrt(2/math.Pi), r.Analysis.At(1)[1], 0.03)
	assert.InDelta(t, math.Sqrt(1-2/math.Pi), r.Std.At(1)[1], 0.03)
}

func TestJitterKeepsTheMeanAndCovariance(t *testing.T) {
	// The posterior is skewed and curved, and the third variable is the sum of the others.
	product := &operators.Function{Size: 1, F: func(x graph.Value) graph.Value { return x.Index(0, 0).Exp().Add(x.Index(0, 1)) }}
	p := stillProblem(3, 1, operators.Group{Operator: product, Values: []float64{3}, Sigma: 0.5})
	p.Background, p.Forecast = prob.Gaussian{Covariance: orPanic(prob.Full(mat.NewSymDense(3, []float64{1, 0, 1, 0, 1, 1, 1, 1, 2})))}, 1
	for _, bandwidth := range []float64{1, 3, 100} {
		r := filtered(t, assimilation.ParticleFilter{Members: 20_000, Threshold: 1, Bandwidth: bandwidth}, p)
		assert.LessOrEqual(t, largestGap(r.Forecast.Data, r.Analysis.Data), 1e-10)
		f := orPanic(assimilation.NewFilter(t.Context(), assimilation.ParticleFilter{Members: 20_000, Threshold: 1, Bandwidth: bandwidth}, p))
		require.NoError(t, errors.Join(f.Analyze(p.Observations.Groups...), f.Forecast(t.Context(), 1)))
		assert.InEpsilonSlice(t, r.Std.Data, f.Std(), 0.02)
		member := orPanic(f.Members()).Member(0, 0)
		assert.InDelta(t, member[0]+member[1], member[2], 1e-9)
	}
}

func TestParticlesEstimateAParameterAsTheKalmanFilterDoes(t *testing.T) {
	var misses, ratios []float64
	for seed := range seedCount(6, 60) {
		p := pushedWalk(seed, 100, 0.3, 1)
		want := filtered(t, assimilation.KalmanFilter{}, p)
		model := simulators.FromStep(1, 1, nil)
		model.Parameters = []simulators.Parameter{{Name: "b", Value: []float64{0}}}
		model.Advance = func(in simulators.Inputs) fields.Values {
			return fields.Values{"x": in.State["x"].MulConst(0.5).Add(in.Parameters["b"].MulConst(0.3))}
		}
		p.Dynamics, p.ModelError, p.Estimate = model, prob.Gaussian{Sigma: 1}, []assimilation.ParameterPrior{{Name: "b", Sigma: 1}}
		got, std := filtered(t, assimilation.ParticleFilter{Members: 2000}, p), want.Std.At(99)[1]
		misses, ratios = append(misses, math.Abs(got.Parameters["b"][0]-want.Analysis.At(99)[1])/std), append(ratios, got.ParameterStd["b"][0]/std)
		assert.Empty(t, got.Warnings)
	}
	t.Logf("the mean is off by %.3f sigmas, and the spread is %.3f of the exact one", stat.Mean(misses, nil), stat.Mean(ratios, nil))
	assert.Less(t, stat.Mean(misses, nil), 0.4)
	assert.InDelta(t, 1, stat.Mean(ratios, nil), 0.15)
}

func TestWideningSparesWhatTheValuesDoNotSee(t *testing.T) {
	p := stillProblem(2, 1,
		operators.Group{Indices: []int{1}, Values: []float64{0}, Sigma: 1},
		operators.Group{Time: 1, Indices: []int{0}, Values: []float64{8}, Sigma: 1})
	r := filtered(t, assimilation.ParticleFilter{Members: 20_000}, p)
	assert.Contains(t, strings.Join(r.Warnings, "\n"), "widened")
	assert.InDelta(t, math.Sqrt(0.5), r.Std.At(1)[1], 0.05)
}

func TestCollapsedParticlesAreWarnedOf(t *testing.T) {
	once := pushedWalk(1, 30, 0.3, 1)
	once.Observations.Groups[10].Sigma = 1e-4
	for _, c := range []struct {
		method  assimilation.ParticleFilter
		problem assimilation.Problem
		want    string
	}{
		{assimilation.ParticleFilter{}, once, "collapsed at 1 of 30 analyses"},
		{assimilation.ParticleFilter{Members: 200}, pushedWalk(1, 600, 0.01, 1), "too few for b"},
		{assimilation.ParticleFilter{Members: 200, Bandwidth: -1}, pushedWalk(1, 600, 0.3, 1), "values of b"},
	} {
		assert.Contains(t, strings.Join(filtered(t, c.method, c.problem).Warnings, "\n"), c.want)
	}
}

func TestBystandersSurviveASave(t *testing.T) {
	m, p := assimilation.ParticleFilter{Members: 100}, pushedWalk(1, 20, 0, 0.3)
	f := orPanic(assimilation.NewFilter(t.Context(), m, p))
	for _, g := range p.Observations.Groups {
		var saved bytes.Buffer
		require.NoError(t, errors.Join(f.Forecast(t.Context(), g.Time), f.Analyze(g), f.Save(&saved)))
		f = orPanic(assimilation.NewFilter(t.Context(), m, p))
		require.NoError(t, f.Load(&saved))
	}
	assert.Equal(t, filtered(t, m, p).Analysis.At(19), f.Mean())
}
