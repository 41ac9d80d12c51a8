package assimilation_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

var everyFilter = []assimilation.Sequential{
	assimilation.KalmanFilter{}, assimilation.KalmanSmoother{}, assimilation.EKF{}, assimilation.ETKF{}, assimilation.ETKF{Members: 10},
	assimilation.EnKS{Lag: 2}, assimilation.LETKF{Members: 10, Cutoff: 100}, assimilation.IEnKS{}, assimilation.ParticleFilter{},
}

// stillRing is stillProblem with coordinates.
func stillRing(n int, groups ...operators.Group) assimilation.Problem {
	model := orPanic(simulators.Lorenz96{N: n, Dt: 1}.Model())
	model.Tendency, model.Advance = nil, func(in simulators.Inputs) fields.Values { return in.State }
	p := stillProblem(n, 1, groups...)
	p.Dynamics = model
	return p
}

func fitWarnings(r *assimilation.Result) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool { return !strings.HasPrefix(w, "the fit") }), "\n")
}

func normals(rng *rand.Rand, n int, mean, sigma float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = mean + sigma*rng.NormFloat64()
	}
	return values
}

// repeated observes the first variable, which is 0, at so many times. Its noise is stated to be 1.
func repeated(times int, noise float64) assimilation.Problem {
	p, rng := stillRing(4), rand.New(rand.NewPCG(1, 2))
	for time := range times {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(time), Indices: []int{0}, Values: normals(rng, 1, 0, noise), Sigma: 1})
	}
	return p
}

func TestFiltersWarnOfAFitAtAnyCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	disagreeing := stillRing(4, operators.Group{Indices: make([]int, 16), Values: normals(rng, 16, 0, 1), Sigma: 0.1})
	screened, diluted := repeated(400, 1.45), repeated(10_000, 1)
	screened.BackgroundCheck, diluted.Observations.Groups[700].Values[0] = 3, 44
	for _, c := range []struct {
		problem assimilation.Problem
		want    string
	}{
		{stillRing(4, operators.Group{Indices: []int{0}, Values: []float64{100}, Sigma: 1}), "for 1 value,"},
		{stillRing(16, operators.Group{Values: normals(rng, 16, 0, 20), Sigma: 1}), "for 16 values"},
		{disagreeing, "the fit is poor"},
		{repeated(400, 1.4), "the fit is poor"},
		{screened, "the fit is poor"},
		{diluted, "at time 700"},
		{repeated(30, 0.1), "the fit is too good"},
	} {
		for _, m := range everyFilter {
			if c.want == "at time 700" && m != everyFilter[0] {
				continue
			}
			assert.Contains(t, fitWarnings(filtered(t, m, c.problem)), c.want, "%#v", m)
		}
	}
}

func TestFitWarningGivesTheJointChiSquared(t *testing.T) {
	// The covariance is [[2, 1], [1, 2]], so (10, -10) has a chi-squared of 200.
	p := stillRing(4, operators.Group{Indices: []int{0, 0}, Values: []float64{10, -10}, Sigma: 1})
	for _, m := range everyFilter[:8] {
		f := orPanic(assimilation.NewFilter(t.Context(), m, p))
		require.NoError(t, f.Analyze(p.Observations.Groups...))
		var saved bytes.Buffer
		require.NoError(t, f.Save(&saved))
		f = orPanic(assimilation.NewFilter(t.Context(), m, p))
		require.NoError(t, f.Load(&saved))
		assert.Contains(t, fitWarnings(f.Result()), "chi-squared of 200 for 2 values, so they are 10 times", "%#v", m)
	}
}

func TestFitIsNotJudgedTwiceNorBeforeTheBurnIn(t *testing.T) {
	r := filtered(t, assimilation.KalmanFilter{}, repeated(200, 5))
	assert.True(t, r.Diverged)
	assert.Len(t, r.Warnings, 1)

	p := repeated(30, 1)
	p.ModelError, p.Background = prob.Gaussian{Sigma: 1}, prob.Gaussian{Mean: []float64{50, 0, 0, 0}, Sigma: 1}
	assert.NotEmpty(t, filtered(t, assimilation.KalmanFilter{}, p).Warnings)
	p.BurnIn = 8
	assert.Empty(t, filtered(t, assimilation.KalmanFilter{}, p).Warnings)
}

func TestRightProblemsGetNoFitWarning(t *testing.T) {
	alike := mat.NewSymDense(30, slices.Repeat([]float64{0.99}, 900))
	for i := range 30 {
		alike.SetSym(i, i, 1)
	}
	correlated := prob.Gaussian{Covariance: orPanic(prob.Full(alike))}
	for seed := range seedCount(1, 200) {
		rng := rand.New(rand.NewPCG(seed, 5))
		draw := func(d prob.Distribution, n int) []float64 {
			values := make([]float64, n)
			require.NoError(t, d.Sample(rng, values))
			return values
		}
		with := func(background prob.Distribution, n int, g operators.Group) assimilation.Problem {
			p := stillRing(n, g)
			p.Background, p.Seed = background, seed
			return p
		}
		tight := with(prob.Gaussian{Sigma: 1e-3}, 300, operators.Group{Values: normals(rng, 300, 0, 1), Sigma: 1})
		tight.BackgroundCheck = 1
		exp := &operators.Function{Size: 4, F: graph.Value.Exp}
		for name, p := range map[string]assimilation.Problem{
			"one variable seen often": with(prob.Gaussian{Sigma: 1}, 4, operators.Group{Indices: make([]int, 100), Values: normals(rng, 100, rng.NormFloat64(), 0.1), Sigma: 0.1}),
			"correlated forecasts":    with(correlated, 30, operators.Group{Values: draw(correlated, 30), Sigma: 1e-3}),
			"correlated noise":        with(prob.Gaussian{Sigma: 1e-3}, 30, operators.Group{Values: draw(correlated, 30), Covariance: alike}),
			"a wide prior":            with(prob.Gaussian{Sigma: 1e4}, 30, operators.Group{Values: normals(rng, 30, 0, 1), Sigma: 1}),
			"precise values":          with(prob.Gaussian{Sigma: 1}, 8, operators.Group{Values: normals(rng, 8, 0, 1), Sigma: 1e-3}),
			"a tight check":           tight,
			"a skewed forecast":       with(prob.Gaussian{Sigma: 1}, 4, operators.Group{Operator: exp, Values: draw(prob.LogNormal{Sigma: 1}, 4), Sigma: 1e-2}),
			"heavy tails":             with(prob.StudentT{Sigma: 1, Nu: 3}, 4, operators.Group{Values: draw(prob.StudentT{Sigma: 1, Nu: 3}, 4), Sigma: 1e-2}),
		} {
			methods := append([]assimilation.Sequential{assimilation.ETKF{Members: 2}, assimilation.EnKF{Members: 4}}, everyFilter[3:]...)
			if name != "a skewed forecast" && name != "heavy tails" {
				methods = append(methods, everyFilter[0])
			}
			for _, m := range methods {
				assert.Empty(t, fitWarnings(filtered(t, m, p)), "%s, seed %d, %s", name, seed, fmt.Sprintf("%#v", m))
			}
		}
	}
	robust := repeated(20, 1)
	for k := range robust.Observations.Groups {
		g := &robust.Observations.Groups[k]
		g.Noise, g.Values[0] = operators.StudentT{Nu: 1}, math.Tan(float64(11*k))
	}
	assert.Empty(t, filtered(t, assimilation.ParticleFilter{}, robust).Warnings)
}
