package assimilation_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// gaussianFilters gives each method the error that it may have on a small linear problem.
var gaussianFilters = []struct {
	method    assimilation.Sequential
	tolerance float64
}{
	{assimilation.KalmanFilter{}, 1e-12},
	{assimilation.EnKF{Members: 10_000}, 0.06},
	{assimilation.ETKF{Members: 10_000}, 0.06},
	{assimilation.ParticleFilter{Members: 10_000, Threshold: 0.01}, 0.08},
}

func TestFiltersSkipMissingValues(t *testing.T) {
	for _, c := range gaussianFilters {
		for _, covariance := range []mat.Symmetric{nil, mat.NewSymDense(2, []float64{1, 0.8, 0.8, 1})} {
			r := filtered(t, c.method, stillProblem(2, 1, operators.Group{Values: []float64{2, math.NaN()}, Sigma: 1, Covariance: covariance}))
			assert.LessOrEqual(t, largestGap(r.Analysis.Data, []float64{1, 0}), c.tolerance, "the mean")
			assert.LessOrEqual(t, largestGap(r.Std.Data, []float64{math.Sqrt(0.5), 1}), c.tolerance, "the spread")
			assert.Equal(t, 1, r.ObservationsUsed, "%T", c.method)
			assert.Equal(t, 1, r.ObservationsSkipped, "%T", c.method)
		}
	}
}

func TestFiltersUseEachValueAtItsOwnTime(t *testing.T) {
	p := stillProblem(3, 1,
		operators.Group{Time: 7, Values: []float64{1, 1, 1}, Sigma: 1},
		operators.Group{Time: 2},
		operators.Group{Time: 0, Values: []float64{1, 1}, Indices: []int{0, 1}, Sigma: 1})
	for _, c := range gaussianFilters {
		r := filtered(t, c.method, p)
		assert.LessOrEqual(t, largestGap(r.Analysis.At(6), []float64{0.5, 0.5, 0}), c.tolerance, "the mean before the last values")
		assert.LessOrEqual(t, largestGap(r.Analysis.At(7), []float64{2.0 / 3, 2.0 / 3, 0.5}), c.tolerance, "the last mean")
	}
}

func TestFiltersNeverSnapTimes(t *testing.T) {
	at := func(time float64) operators.Group {
		return operators.Group{Time: time, Values: []float64{10*time + 1}, Sigma: 1}
	}
	p := stillProblem(1, 0.1, at(0), at(0.3), at(0.25))
	p.Dynamics = simulators.FromStep(1, 0.1, func(x graph.Value) graph.Value { return x.AddConst(1) })
	for _, c := range gaussianFilters {
		// Each value says that the first state is 1, and the background says 0.
		assert.LessOrEqual(t, largestGap(filtered(t, c.method, p).Analysis.Data, []float64{0.5, 1.5, 2.5, 3.75}), c.tolerance, "the means")
	}
}

func TestFiltersSurviveTinyObservationErrors(t *testing.T) {
	p := stillProblem(2, 1)
	p.Dynamics, p.ModelError = orPanic(simulators.Linear{Matrix: [][]float64{{1, 1}, {0, 1}}}.Model()), prob.Gaussian{Sigma: 0.1}
	for _, m := range []assimilation.Sequential{
		assimilation.KalmanFilter{}, assimilation.ETKF{Members: 3}, assimilation.ETKF{Members: 10}, assimilation.EnKF{Members: 3}, assimilation.EnKF{Members: 10},
	} {
		f := orPanic(assimilation.NewFilter(context.Background(), m, p))
		for cycle := range 1000 {
			time := float64(cycle)
			g := operators.Group{Time: time, Indices: []int{0, 0, 0, 0}, Values: []float64{time, time, time, time}, Sigma: 1e-6}
			require.NoError(t, errors.Join(f.Forecast(context.Background(), time), f.Analyze(g)))
		}
		mean, std := f.Mean(), f.Std()
		assert.InDelta(t, 999, mean[0], 1e-5, "%#v", m)
		assert.InDelta(t, 1, mean[1], 1, "%#v", m)
		assert.Greater(t, std[0], 1e-8, "%#v", m)
		assert.Less(t, std[0], 3e-6, "%#v", m)
		if c := f.Covariance(); c != nil {
			assert.True(t, new(mat.Cholesky).Factorize(c), "the covariance is %v", mat.Formatted(c))
			assert.InEpsilon(t, 0.25e-12, c.At(0, 0), 1e-6)
		}
	}
}

func TestLocalizationIsEvenRoundARing(t *testing.T) {
	p := stillProblem(40, 1)
	p.Dynamics = orPanic(simulators.Lorenz96{N: 40}.Model())
	f := orPanic(assimilation.NewFilter(context.Background(), assimilation.LETKF{Members: 2, Cutoff: 4}, p))
	members := fields.NewState(p.Dynamics.Layout(), nil, 2)
	floats.AddConst(1, members.Member(0, 0))
	floats.AddConst(-1, members.Member(0, 1))
	require.NoError(t, errors.Join(f.SetMembers(members), f.Analyze(operators.Group{Indices: []int{0}, Values: []float64{1}, Sigma: 1})))
	want := make([]float64, 40)
	for distance, weight := range []float64{1, 263.0 / 384, 5.0 / 24, 19.0 / 1152} {
		want[distance] = 2 * weight / (2*weight + 1)
		want[(40-distance)%40] = want[distance]
	}
	assert.LessOrEqual(t, largestGap(f.Mean(), want), 1e-12, "the increments")
}

func TestFiltersRefuseWhatTheyCannotDo(t *testing.T) {
	ring := ringTwin(8, 2, 1)
	seen := func(change func(g *operators.Group)) assimilation.Problem {
		g := operators.Group{Values: []float64{1, 1}, Sigma: 1}
		change(&g)
		return stillProblem(2, 1, g)
	}
	plain, noisy, huge := seen(func(*operators.Group) {}), ring, stillProblem(3_000_000, 1)
	noisy.ModelError, huge.Times = prob.StudentT{Sigma: 1}, []float64{0}
	plain.Dynamics = orPanic(simulators.Linear{Variables: []string{"a", "b"}, Matrix: [][]float64{{1, 0}, {0, 1}}}.Model())
	for _, c := range []struct {
		method  assimilation.Method
		problem assimilation.Problem
		want    string
	}{
		{assimilation.LETKF{}, ring, "cutoff is 0"},
		{assimilation.LETKF{Cutoff: -1}, ring, "cutoff is -1"},
		{assimilation.EnKF{Cutoff: math.NaN()}, ring, "cutoff is NaN"},
		{assimilation.LETKF{Cutoff: 1}, plain, "coordinates"},
		{assimilation.KalmanFilter{}, ring, "use ekf"},
		{assimilation.KalmanSmoother{}, ring, "use enks"},
		{assimilation.KalmanFilter{}, seen(func(g *operators.Group) { g.Operator = &operators.Function{Size: 2, F: graph.Value.Abs} }), "linear operators"},
		{assimilation.KalmanFilter{}, seen(func(g *operators.Group) { g.Covariance = mat.NewSymDense(2, []float64{1, 2, 2, 1}) }), "not positive definite"},
		{assimilation.ETKF{}, seen(func(g *operators.Group) { g.Noise = operators.Huber{} }), "particle-filter"},
		{assimilation.EKF{}, noisy, "Gaussian model error"},
		{assimilation.IEnKS{}, noisy, "use enks"},
		{assimilation.EKF{}, huge, "letkf"},
		{assimilation.ETKF{Members: 1 << 40}, ring, "memory"},
		{assimilation.ETKF{Members: 1}, ring, "at least 2"},
		{assimilation.ETKF{Inflation: -1}, ring, "inflation"},
		{assimilation.ETKF{Relaxation: 2}, ring, "relaxation"},
		{assimilation.EnKS{Lag: -1}, ring, "lag"},
		{assimilation.ParticleFilter{Threshold: 2}, ring, "threshold"},
	} {
		_, err := c.method.Run(context.Background(), c.problem)
		assert.ErrorIs(t, err, assimilation.ErrInput, "%#v", c.method)
		assert.ErrorContains(t, err, c.want, "%#v", c.method)
	}
}

func TestInflationOfAnUnobservedVariableIsNamed(t *testing.T) {
	p := stillProblem(2, 1)
	for k := range 200 {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(k), Indices: []int{0}, Values: []float64{math.Sin(float64(k))}, Sigma: 1})
	}
	for _, m := range []assimilation.Method{
		assimilation.EKF{Inflation: 1.1}, assimilation.ETKF{Inflation: 1.1}, assimilation.EnKF{Inflation: 1.1}, assimilation.IEnKS{Members: 10, Inflation: 1.1},
	} {
		r := filtered(t, m, p)
		require.Len(t, r.Warnings, 1, "%T", m)
		assert.Contains(t, r.Warnings[0], "x[1]", "%T", m)
	}
	r := filtered(t, assimilation.ETKF{Relaxation: 0.9}, p)
	assert.LessOrEqual(t, r.Std.At(199)[1], 1.5)
	assert.Nil(t, r.Warnings)
}

func TestNeutralInflationChangesNothing(t *testing.T) {
	p := ringTwin(12, 10, 1)
	plain := filtered(t, assimilation.ETKF{Members: 8}, p)
	assert.Zero(t, largestGap(filtered(t, assimilation.ETKF{Members: 8, Inflation: 1, Relaxation: 0}, p).Ensemble.Data, plain.Ensemble.Data), "the members")
	assert.Zero(t, largestGap(filtered(t, assimilation.EnKS{Members: 8}, p).Analysis.Data, filtered(t, assimilation.EnKF{Members: 8}, p).Analysis.Data), "the EnKS of lag 0")
}

func TestInflationAndRelaxationScaleTheAnalysisSpread(t *testing.T) {
	p := stillProblem(2, 1, operators.Group{Values: []float64{1, 2}, Sigma: 1})
	prior := orPanic(assimilation.NewFilter(context.Background(), assimilation.ETKF{}, p)).Std()
	plain, widened := filtered(t, assimilation.ETKF{}, p), filtered(t, assimilation.ETKF{Inflation: 1.5, Relaxation: 0.25}, p)
	want := []float64{1.5 * (0.25*prior[0] + 0.75*plain.Std.Data[0]), 1.5 * (0.25*prior[1] + 0.75*plain.Std.Data[1])}
	assert.LessOrEqual(t, largestGap(widened.Std.Data, want), 1e-12, "the spread")
	assert.LessOrEqual(t, largestGap(orPanic(prob.Gaussian{Covariance: orPanic(prob.Ensemble(widened.Ensemble, 0))}.Std(2)), want), 1e-12, "the members' spread")
	assert.LessOrEqual(t, largestGap(widened.Analysis.Data, plain.Analysis.Data), 1e-12, "the mean")
}

func TestKalmanFilterKeepsNoHistory(t *testing.T) {
	const n = 97
	steps := 300
	if *longRuns {
		steps = 35_000
	}
	p := stillProblem(n, 1)
	p.ModelError, p.Hooks.Keep = prob.Gaussian{Sigma: 0.1}, -1
	for k := range steps {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(k), Indices: []int{k % n}, Values: []float64{0}, Sigma: 1})
	}
	var heap []float64
	p.Hooks.Progress = func(at assimilation.Progress) {
		if at.Done == 10 || at.Done == at.Total {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, float64(stats.HeapAlloc))
		}
	}
	filtered(t, assimilation.KalmanFilter{}, p)
	assert.LessOrEqual(t, (heap[1]-heap[0])/(8*n*n), 20.0, "the growth of the heap, in covariances")
}

func TestBackgroundCheckRejectsAnOutlier(t *testing.T) {
	covariance := mat.NewSymDense(2, []float64{1, 0.5, 0.5, 1})
	spoilt := stillProblem(2, 1, operators.Group{Values: []float64{50, 2}, Covariance: covariance}, operators.Group{Time: 1, Values: []float64{50, -50}, Sigma: 1})
	spoilt.BackgroundCheck = 4
	for _, c := range gaussianFilters {
		r := filtered(t, c.method, spoilt)
		assert.LessOrEqual(t, largestGap(r.Analysis.Data, []float64{0, 1, 0, 1}), c.tolerance, "the means")
		assert.Equal(t, 3, r.ObservationsRejected, "%T", c.method)
		assert.Equal(t, 1, r.ObservationsUsed, "%T", c.method)
	}
}

func TestFilterBlowUpNamesTheField(t *testing.T) {
	p := ringTwin(8, 3, 1)
	p.Dynamics, p.Times, p.Truth = orPanic(simulators.Lorenz96{N: 8, Dt: 1}.Model()), []float64{0, 50}, nil
	for _, m := range []assimilation.Method{assimilation.EKF{}, assimilation.ETKF{}, assimilation.ParticleFilter{Members: 10}} {
		p.Observations.Groups = slices.Clone(p.Observations.Groups[:1])
		p.Observations.Groups[0].Time = 50
		_, err := m.Run(context.Background(), p)
		var blowUp *simulators.BlowUpError
		require.ErrorAs(t, err, &blowUp, "%T", m)
		assert.Equal(t, "x", blowUp.Field, "%T", m)
		assert.NotErrorIs(t, err, assimilation.ErrInput, "%T", m)
	}
}
