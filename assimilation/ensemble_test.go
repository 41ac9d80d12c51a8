package assimilation_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

var longRuns = flag.Bool("long", false, "run the long tests too")

// skipIfShort spares the race detector and the slow kernels a test of statistics over many twins.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs many twins")
	}
}

// seedCount gives a test a few seeds, and more with -long.
func seedCount(quick, long uint64) uint64 {
	if *longRuns {
		return long
	}
	return quick
}

// The cycles and seeds of each case bring the standard error of its mean to 4% or less.
func TestPublishedFilterScores(t *testing.T) {
	skipIfShort(t)
	ring, butterfly := orPanic(simulators.Lorenz96{Dt: 0.05}.Model()), orPanic(simulators.Lorenz63{}.Model())
	for _, c := range []struct {
		method        assimilation.Method
		model         simulators.Dynamics
		every, cycles int
		seeds         uint64
		sigma, want   float64
	}{
		{assimilation.EnKF{Members: 40, Inflation: 1.06}, ring, 1, 400, 4, 1, 0.22},
		{assimilation.ETKF{Members: 24, Inflation: 1.013}, ring, 1, 500, 6, 1, 0.18},
		{assimilation.EnsembleFilter{Analysis: DEnKF{}, Members: 40, Inflation: 1.01}, ring, 1, 500, 4, 1, 0.18},
		{assimilation.LETKF{Members: 7, Inflation: 1.04, Cutoff: 14.6, Rotate: true}, ring, 1, 400, 4, 1, 0.22},
		{assimilation.IEnKS{Members: 20, Lag: 4, Adaptive: true}, ring, 4, 200, 8, 1, 0.31},
		{assimilation.EKF{Inflation: 1.06}, ring, 1, 300, 4, 1, 0.23},
		{assimilation.ETKF{Members: 10, Inflation: 1.02, Rotate: true}, butterfly, 25, 1000, 12, math.Sqrt2, 0.60},
		{assimilation.IEnKS{Members: 10, Inflation: 1.02, Rotate: true}, butterfly, 25, 500, 5, math.Sqrt2, 0.31},
		{assimilation.ParticleFilter{Members: 800, Threshold: 0.2, Bandwidth: 0.9}, butterfly, 25, 300, 8, math.Sqrt2, 0.28},
	} {
		t.Run(fmt.Sprintf("%T at %g", c.method, c.want), func(t *testing.T) {
			t.Parallel()
			if *longRuns {
				c.cycles = 3000
			}
			var scores, innovations []float64
			for seed := range seedCount(c.seeds, max(c.seeds, 10)) {
				p := cyclingTwin(c.model, c.cycles, c.every, c.sigma, seed)
				p.BurnIn = p.Times[c.cycles/10]
				s := filtered(t, c.method, p).Scores
				scores, innovations = append(scores, s.RMSE), append(innovations, s.InnovationRMS)
				assert.Greater(t, s.ForecastRMSE, s.RMSE, "seed %d", seed)
				assert.Less(t, s.CRPS, s.RMSE, "seed %d", seed)
			}
			slices.Sort(innovations) // for the median, since a filter may lose the truth for a while on one seed
			assert.InDelta(t, 1, innovations[len(innovations)/2], 0.2)
			t.Logf("the mean of %.3f is %.3f", scores, stat.Mean(scores, nil))
			assert.InEpsilon(t, c.want, stat.Mean(scores, nil), 0.1)
		})
	}
}

func TestDivergenceIsReportedAndAdaptiveInflationCuresIt(t *testing.T) {
	p := ringTwin(40, 500, 2)
	r := filtered(t, assimilation.ETKF{Members: 8}, p)
	assert.True(t, r.Diverged)
	assert.False(t, r.Converged)
	require.NotEmpty(t, r.Warnings)
	assert.Contains(t, r.Warnings[0], "diverged")
	for _, m := range []assimilation.Method{
		assimilation.ETKF{Members: 24, Adaptive: true}, assimilation.EnKF{Members: 16, Cutoff: 12, Adaptive: true},
		assimilation.LETKF{Members: 8, Cutoff: 12, Relaxation: 0.6},
	} {
		r := filtered(t, m, p)
		assert.Nil(t, r.Warnings, "%#v", m)
		assert.LessOrEqual(t, r.Scores.RMSE, 0.35, "%#v", m)
	}
}

func TestFiltersEstimateTheForcing(t *testing.T) {
	p := ringTwin(20, 300, 3)
	p.Estimate = []assimilation.ParameterPrior{{Name: "forcing", Mean: []float64{6.5}, Sigma: 2}}
	for _, m := range []assimilation.Method{
		assimilation.EKF{Inflation: 1.05}, assimilation.ETKF{Members: 24, Inflation: 1.03},
		assimilation.LETKF{Members: 12, Cutoff: 10, Inflation: 1.03}, assimilation.IEnKS{Members: 20, Inflation: 1.03},
	} {
		r := filtered(t, m, p)
		assert.InDelta(t, 8, r.Parameters["forcing"][0], 0.3, "%T", m)
		assert.Positive(t, r.ParameterStd["forcing"][0], "%T", m)
		assert.Less(t, r.ParameterStd["forcing"][0], 1.0, "%T", m)
	}
}

func TestWideLocalizationIsTheGlobalAnalysis(t *testing.T) {
	p := ringTwin(12, 5, 4)
	p.Estimate = []assimilation.ParameterPrior{{Name: "forcing", Sigma: 1}}
	for _, members := range []int{6, 20} {
		for _, pair := range [][2]assimilation.Method{
			{assimilation.LETKF{Members: members, Cutoff: 1e7, Lag: 2}, assimilation.ETKF{Members: members, Lag: 2}},
			{assimilation.EnKF{Members: members, Cutoff: 1e7}, assimilation.EnKF{Members: members}},
		} {
			local, global := filtered(t, pair[0], p), filtered(t, pair[1], p)
			assert.LessOrEqual(t, largestGap(local.Analysis.Data, global.Analysis.Data), 1e-8, "the mean")
			assert.LessOrEqual(t, largestGap(local.Ensemble.Data, global.Ensemble.Data), 1e-8, "the members")
			assert.LessOrEqual(t, largestGap(local.Parameters["forcing"], global.Parameters["forcing"]), 1e-8, "the forcing")
		}
	}
}

func TestNoiseGrowsWithTimeOverUnevenSteps(t *testing.T) {
	model := simulators.FromTendency(2, 0.5, nil)
	model.Tendency, model.Noise = nil, 2
	model.Advance = func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": in.State["x"].Add(in.Noise.Mul(in.Dt.Sqrt()))}
	}
	p := assimilation.Problem{
		Dynamics: model, Background: prob.Gaussian{Sigma: 1}, ModelError: prob.Gaussian{Sigmas: []float64{0, 1}},
		Times: []float64{0, 0.1, 0.9, 2}, Forecast: 2,
	}
	for _, c := range gaussianFilters {
		r := filtered(t, c.method, p)
		assert.LessOrEqual(t, largestGap(r.Std.At(3), []float64{math.Sqrt(3), math.Sqrt(7)}), c.tolerance, "the last spread")
		assert.Zero(t, largestGap(r.Forecast.Times, []float64{2.5, 3}), "the times of the forecast")
	}
}

func TestNonlinearOperatorIsAppliedOrLinearized(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Values: []float64{5}, Sigma: 1, Operator: &operators.Function{Size: 1, F: graph.Value.Square}})
	p.Background = prob.Gaussian{Mean: []float64{2}, Sigma: 1}
	// The tangent predicts 4 with variance 16, but the square of N(2, 1) has mean 5 and variance 18.
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.EKF{}, p).Analysis.Data, []float64{2 + 4.0/17}), 1e-12, "the EKF")
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.ETKF{Members: 5000, Linearize: true}, p).Analysis.Data, []float64{2 + 4.0/17}), 0.02, "the linearized ETKF")
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.ETKF{Members: 5000}, p).Analysis.Data, []float64{2}), 0.02, "the ETKF")
}

func TestParticleFilterTakesAnyDensity(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Time: 1, Values: []float64{math.Exp(3)}, Sigma: 1, Noise: operators.LogNormal{}})
	p.Background, p.ModelError, p.Times = prob.LogNormal{Sigma: 0.6}, prob.LogNormal{Sigma: 0.8}, []float64{0, 1}
	r := filtered(t, assimilation.ParticleFilter{Members: 20_000}, p)
	// The logarithm has the posterior N(1.5, 0.5).
	assert.InEpsilon(t, math.Exp(1.75), r.Analysis.At(1)[0], 0.06)
	assert.False(t, r.HasLogLikelihood)
	assert.LessOrEqual(t, largestGap([]float64{floats.Sum(r.Ensemble.Data) / 20_000}, r.Analysis.At(1)), 0.02, "the mean of the members")
}

// diagonalCoder keeps only the mean of two variables.
type diagonalCoder struct{}

func (diagonalCoder) LatentSize() int                  { return 1 }
func (diagonalCoder) Decode(z graph.Value) graph.Value { return z.Broadcast(2) }
func (diagonalCoder) Encode(x graph.Value) graph.Value { return x.Mean().Reshape(1) }

func TestLatentUpdateMovesAlongTheDecoderAlone(t *testing.T) {
	p := stillProblem(2, 1, operators.Group{Time: 1, Indices: []int{0}, Values: []float64{3}, Sigma: 1})
	p.Decoder, p.ModelError, p.Times = diagonalCoder{}, prob.Gaussian{Sigma: 1}, []float64{0, 1}
	for _, m := range []assimilation.Method{assimilation.ETKF{Members: 5000}, assimilation.EnKF{Members: 5000}} {
		// The code has covariance 1.5 with the observed value, whose variance is 3.
		assert.LessOrEqual(t, largestGap(filtered(t, m, p).Analysis.At(1), []float64{1.5, 1.5}), 0.1, "the mean")
	}
}

func TestLocalIncrementsObeyTheModelsProjection(t *testing.T) {
	model := orPanic(simulators.Lorenz96{N: 10}.Model())
	model.Project = func(d fields.Values) fields.Values { return fields.Values{"x": d["x"].Sub(d["x"].Mean())} }
	p := stillProblem(10, 1, operators.Group{Indices: []int{0}, Values: []float64{9}, Sigma: 1})
	p.Dynamics, p.Background = model, prob.Gaussian{Mean: slices.Repeat([]float64{2}, 10), Sigma: 1}
	r := filtered(t, assimilation.LETKF{Members: 5, Cutoff: 3, Relaxation: 0.5}, p)
	for member := range 5 {
		assert.InDelta(t, 20, floats.Sum(r.Ensemble.Member(0, member)), 1e-10, "a member's total")
	}
}

func TestCRPSMatchesItsClosedForms(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Values: []float64{0}, Sigma: 1e9})
	p.Truth = func(float64) []float64 { return []float64{1} }
	for _, c := range gaussianFilters {
		s := filtered(t, c.method, p).Scores
		assert.InDelta(t, 0.6024413576276163, s.CRPS, c.tolerance/2, "the CRPS of a unit normal")
		rank := slices.Index(s.RankHistogram, 1)
		assert.InDelta(t, 0.84, (float64(rank)+0.5)/float64(len(s.RankHistogram)), 0.02, "the relative rank")
	}
	ring := ringTwin(300, 1, 1)
	r := filtered(t, assimilation.ETKF{Members: 9}, ring)
	assert.LessOrEqual(t, largestGap([]float64{r.Scores.CRPS}, []float64{assimilation.CRPS(r.Ensemble, ring.Truth(ring.Times[1]))}), 1e-13, "the CRPS by pairs")
	members := &fields.State{Layout: p.Dynamics.Layout(), Members: 2, Data: []float64{0, 2}}
	assert.InDelta(t, 1.5, assimilation.CRPS(members, []float64{3}), 1e-15, "the CRPS of two members")
}

func BenchmarkFilterCycles(b *testing.B) {
	p := ringTwin(40, 1000, 1)
	for _, m := range []assimilation.Method{
		assimilation.EnKF{Members: 40, Inflation: 1.06},
		assimilation.ETKF{Members: 24, Inflation: 1.013, Rotate: true},
		assimilation.LETKF{Members: 7, Inflation: 1.04, Cutoff: 14.6, Rotate: true},
	} {
		b.Run(fmt.Sprintf("%T", m), func(b *testing.B) {
			for b.Loop() {
				filtered(b, m, p)
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(1000*b.N), "µs/cycle")
		})
	}
}

func BenchmarkLETKFScaling(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := stillProblem(n, 1)
			p.Dynamics, p.Hooks.Keep = orPanic(simulators.Lorenz96{N: n, Dt: 0.05}.Model()), -1
			for k := range 3 {
				p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: 0.05 * float64(k), Values: make([]float64, n), Sigma: 1})
			}
			b.ReportAllocs()
			for b.Loop() {
				_, err := assimilation.LETKF{Members: 7, Cutoff: 14.6}.Run(context.Background(), p)
				require.NoError(b, err)
			}
		})
	}
}
