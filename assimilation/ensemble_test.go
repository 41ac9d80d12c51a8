package assimilation_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

var longRuns = flag.Bool("long", false, "run the long tests too")

func TestPublishedFilterScores(t *testing.T) {
	cycles, seeds, tolerance := 300, uint64(1), 0.3
	if *longRuns {
		cycles, seeds, tolerance = 3000, 10, 0.1
	}
	ring, butterfly := orPanic(simulators.Lorenz96{Dt: 0.05}.Model()), orPanic(simulators.Lorenz63{}.Model())
	for _, c := range []struct {
		method      assimilation.Method
		model       simulators.Dynamics
		every       int
		sigma, want float64
	}{
		{assimilation.EnKF{Members: 40, Inflation: 1.06}, ring, 1, 1, 0.22},
		{assimilation.ETKF{Members: 24, Inflation: 1.013}, ring, 1, 1, 0.18},
		{assimilation.LETKF{Members: 7, Inflation: 1.04, Cutoff: 14.6, Rotate: true}, ring, 1, 1, 0.22},
		{assimilation.IEnKS{Members: 20, Lag: 4, Adaptive: true}, ring, 4, 1, 0.31},
		{assimilation.EKF{Inflation: 1.06}, ring, 1, 1, 0.23},
		{assimilation.ETKF{Members: 10, Inflation: 1.02, Rotate: true}, butterfly, 25, math.Sqrt2, 0.60},
		{assimilation.IEnKS{Members: 10, Inflation: 1.02, Rotate: true}, butterfly, 25, math.Sqrt2, 0.31},
		{assimilation.ParticleFilter{Members: 800, Threshold: 0.2, Bandwidth: 0.9}, butterfly, 25, math.Sqrt2, 0.28},
	} {
		var scores []float64
		for seed := range seeds {
			p := cyclingTwin(c.model, cycles, c.every, c.sigma, seed)
			p.BurnIn = p.Times[cycles/10]
			s := filtered(t, c.method, p).Scores
			if scores = append(scores, s.RMSE); s.ForecastRMSE <= s.RMSE || s.CRPS >= s.RMSE || math.Abs(s.InnovationRMS-1) > 0.2 && s.RMSE < 1.1*c.want {
				t.Errorf("%#v has forecast RMSE %g, CRPS %g and innovations of %g", c.method, s.ForecastRMSE, s.CRPS, s.InnovationRMS)
			}
		}
		t.Logf("%T: %.3f", c.method, scores)
		if mean := floats.Sum(scores) / float64(seeds); math.Abs(mean/c.want-1) > tolerance {
			t.Errorf("%#v scores %.3f, want %.2f", c.method, mean, c.want)
		}
	}
}

func TestDivergenceIsReportedAndAdaptiveInflationCuresIt(t *testing.T) {
	p := ringTwin(40, 500, 2)
	if r := filtered(t, assimilation.ETKF{Members: 8}, p); !r.Diverged || r.Converged || !strings.Contains(r.Warnings[0], "diverged") {
		t.Errorf("with RMSE %g the warnings are %q", r.Scores.RMSE, r.Warnings)
	}
	for _, m := range []assimilation.Method{
		assimilation.ETKF{Members: 24, Adaptive: true}, assimilation.EnKF{Members: 16, Cutoff: 12, Adaptive: true},
		assimilation.LETKF{Members: 8, Cutoff: 12, Relaxation: 0.6},
	} {
		if r := filtered(t, m, p); r.Warnings != nil || r.Scores.RMSE > 0.35 {
			t.Errorf("%#v has RMSE %g and warns %q", m, r.Scores.RMSE, r.Warnings)
		}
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
		if got, std := r.Parameters["forcing"][0], r.ParameterStd["forcing"][0]; math.Abs(got-8) > 0.3 || !(std > 0 && std < 1) {
			t.Errorf("%T finds a forcing of %g ± %g", m, got, std)
		}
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
			wantWithin(t, "the mean", local.Analysis.Data, global.Analysis.Data, 1e-8)
			wantWithin(t, "the members", local.Ensemble.Data, global.Ensemble.Data, 1e-8)
			wantWithin(t, "the forcing", local.Parameters["forcing"], global.Parameters["forcing"], 1e-8)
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
		wantWithin(t, "the last spread", r.Std.At(3), []float64{math.Sqrt(3), math.Sqrt(7)}, c.tolerance)
		wantWithin(t, "the times of the forecast", r.Forecast.Times, []float64{2.5, 3}, 0)
	}
}

func TestNonlinearOperatorIsAppliedOrLinearized(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Values: []float64{5}, Sigma: 1, Operator: &operators.Function{Size: 1, F: graph.Value.Square}})
	p.Background = prob.Gaussian{Mean: []float64{2}, Sigma: 1}
	// The tangent predicts 4 with variance 16, but the square of N(2, 1) has mean 5 and variance 18.
	wantWithin(t, "the EKF", filtered(t, assimilation.EKF{}, p).Analysis.Data, []float64{2 + 4.0/17}, 1e-12)
	wantWithin(t, "the linearized ETKF", filtered(t, assimilation.ETKF{Members: 5000, Linearize: true}, p).Analysis.Data, []float64{2 + 4.0/17}, 0.02)
	wantWithin(t, "the ETKF", filtered(t, assimilation.ETKF{Members: 5000}, p).Analysis.Data, []float64{2}, 0.02)
}

func TestParticleFilterTakesAnyDensity(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Time: 1, Values: []float64{math.Exp(3)}, Sigma: 1, Noise: operators.LogNormal{}})
	p.Background, p.ModelError, p.Times = prob.LogNormal{Sigma: 0.6}, prob.LogNormal{Sigma: 0.8}, []float64{0, 1}
	r := filtered(t, assimilation.ParticleFilter{Members: 20_000}, p)
	// The logarithm has the posterior N(1.5, 0.5).
	if got, want := r.Analysis.At(1)[0], math.Exp(1.75); math.Abs(got/want-1) > 0.06 || r.HasLogLikelihood {
		t.Errorf("the mean is %g, want %g", got, want)
	}
	wantWithin(t, "the mean of the members", []float64{floats.Sum(r.Ensemble.Data) / 20_000}, r.Analysis.At(1), 0.02)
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
		wantWithin(t, "the mean", filtered(t, m, p).Analysis.At(1), []float64{1.5, 1.5}, 0.1)
	}
}

func TestLocalIncrementsObeyTheModelsProjection(t *testing.T) {
	model := orPanic(simulators.Lorenz96{N: 10}.Model())
	model.Project = func(d fields.Values) fields.Values { return fields.Values{"x": d["x"].Sub(d["x"].Mean())} }
	p := stillProblem(10, 1, operators.Group{Indices: []int{0}, Values: []float64{9}, Sigma: 1})
	p.Dynamics, p.Background = model, prob.Gaussian{Mean: slices.Repeat([]float64{2}, 10), Sigma: 1}
	r := filtered(t, assimilation.LETKF{Members: 5, Cutoff: 3, Relaxation: 0.5}, p)
	for member := range 5 {
		wantWithin(t, "a member's total", []float64{floats.Sum(r.Ensemble.Member(0, member))}, []float64{20}, 1e-10)
	}
}

func TestCRPSMatchesItsClosedForms(t *testing.T) {
	p := stillProblem(1, 1, operators.Group{Values: []float64{0}, Sigma: 1e9})
	p.Truth = func(float64) []float64 { return []float64{1} }
	for _, c := range gaussianFilters {
		s := filtered(t, c.method, p).Scores
		wantWithin(t, "the CRPS of a unit normal", []float64{s.CRPS}, []float64{0.6024413576276163}, c.tolerance/2)
		rank := slices.Index(s.RankHistogram, 1)
		wantWithin(t, "the relative rank", []float64{(float64(rank) + 0.5) / float64(len(s.RankHistogram))}, []float64{0.84}, 0.02)
	}
	ring := ringTwin(300, 1, 1)
	r := filtered(t, assimilation.ETKF{Members: 9}, ring)
	wantWithin(t, "the CRPS by pairs", []float64{r.Scores.CRPS}, []float64{assimilation.CRPS(r.Ensemble, ring.Truth(ring.Times[1]))}, 1e-13)
	members := &fields.State{Layout: p.Dynamics.Layout(), Members: 2, Data: []float64{0, 2}}
	wantWithin(t, "the CRPS of two members", []float64{assimilation.CRPS(members, []float64{3})}, []float64{1.5}, 1e-15)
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
				if _, err := (assimilation.LETKF{Members: 7, Cutoff: 14.6}).Run(context.Background(), p); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
