package assimilation_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

type filterCase struct {
	method  assimilation.Sequential
	problem assimilation.Problem
}

// statefulFilters have between them every kind of state that a restart must carry.
func statefulFilters() []filterCase {
	exact := cyclingTwin(orPanic(simulators.Lorenz96{N: 11, Dt: 0.05}.Model()), 10, 2, 1, 5)
	exact.Estimate, exact.Forecast, exact.BackgroundCheck = []assimilation.ParameterPrior{{Name: "forcing", Sigma: 0.5}}, 2, 2.5
	exact.Observations.Groups = append(exact.Observations.Groups,
		operators.Group{Times: []float64{0.2, 0.725}, Weights: []float64{0.01, -0.01}, Indices: []int{3}, Values: []float64{0}, Sigma: 1})
	noisy, linear := exact, newJointGaussian(1, 0.3).problem
	noisy.ModelError = prob.Gaussian{Sigma: 0.05}
	return []filterCase{
		{assimilation.EnKS{Members: 14, Lag: 3, Adaptive: true}, noisy},
		{assimilation.EnKF{Members: 7, Cutoff: 3}, noisy},
		{assimilation.ETKF{Members: 7, Inflation: 1.1, Rotate: true}, noisy},
		{assimilation.LETKF{Members: 5, Cutoff: 3, Relaxation: 0.5, Rotate: true, Lag: 1}, noisy},
		{assimilation.IEnKS{Members: 6, Lag: 2, Adaptive: true, Inflation: 1.01, Tolerance: 1e-300, Iterations: 3}, exact},
		{assimilation.EnsembleFilter{Analysis: DEnKF{}, Members: 7, Inflation: 1.05, Lag: 2}, noisy},
		{assimilation.EnsembleFilter{Analysis: DEnKF{}, Members: 5, Cutoff: 3, Adaptive: true, Rotate: true, Lag: 1}, noisy},
		{assimilation.EnsembleFilter{Analysis: &serial{jitter: new(0.01)}, Members: 7}, noisy},
		{assimilation.EnsembleFilter{Analysis: &serial{jitter: new(0.01)}, Members: 5, Cutoff: 3}, noisy},
		{assimilation.ParticleFilter{Members: 30}, noisy},
		{assimilation.EKF{Inflation: 1.1}, noisy},
		{assimilation.KalmanSmoother{}, linear},
		{assimilation.FixedLagSmoother{Lag: 2}, linear},
	}
}

// interruptedAt returns hooks that cancel a run after so many steps, and save its restart.
func interruptedAt(ctx context.Context, steps int, saved *bytes.Buffer) (context.Context, assimilation.Hooks) {
	ctx, cancel := context.WithCancel(ctx)
	return ctx, assimilation.Hooks{
		Restart: assimilation.Restart{Save: func(write func(io.Writer) error) error { return write(saved) }},
		Progress: func(at assimilation.Progress) {
			if at.Done == steps {
				cancel()
			}
		},
	}
}

func TestFiltersResumeBitForBit(t *testing.T) {
	for _, c := range statefulFilters() {
		want := filtered(t, c.method, c.problem)
		for _, steps := range []int{1, 10, 11} {
			var saved bytes.Buffer
			ctx, hooks := interruptedAt(context.Background(), steps, &saved)
			p := c.problem
			p.Hooks = hooks
			_, err := c.method.Run(ctx, p)
			require.ErrorIs(t, err, context.Canceled, "%T", c.method)
			p.Hooks = assimilation.Hooks{Restart: assimilation.Restart{From: bytes.NewReader(saved.Bytes())}}
			assert.Equal(t, want, filtered(t, c.method, p), "%T, resumed after %d steps", c.method, steps)
			damaged := saved.Bytes()
			damaged[len(damaged)-20]++
			p.Hooks.Restart.From = bytes.NewReader(damaged)
			_, err = c.method.Run(context.Background(), p)
			assert.ErrorIs(t, err, assimilation.ErrInput, "%T, with a damaged restart", c.method)
		}
	}
}

func TestOwnLoopEqualsRunAcrossASave(t *testing.T) {
	ctx := context.Background()
	for _, c := range statefulFilters()[:11] {
		p := c.problem
		p.Observations.Groups = p.Observations.Groups[:10]
		f := orPanic(assimilation.NewFilter(ctx, c.method, p))
		for cycle, g := range p.Observations.Groups {
			err := errors.Join(f.Forecast(ctx, g.Time), f.Analyze(g))
			if cycle == 4 {
				var saved bytes.Buffer
				err = errors.Join(err, f.Save(&saved))
				f = orPanic(assimilation.NewFilter(ctx, c.method, p))
				err = errors.Join(err, f.Load(&saved))
			}
			require.NoError(t, err)
		}
		want, got := filtered(t, c.method, p), f.Result()
		assert.Equal(t, want.Analysis.At(10), f.Mean(), "%T", c.method)
		assert.Equal(t, want.Scores, got.Scores, "%T", c.method)
		assert.Equal(t, want.ObservationsUsed, got.ObservationsUsed, "%T", c.method)
		for _, err := range []error{f.Forecast(ctx, 0), f.Analyze(p.Observations.Groups[0])} {
			assert.ErrorIs(t, err, assimilation.ErrInput, "going back in time")
		}
	}
}

func TestFiltersGiveTheSameBitsOnAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := ringTwin(2000, 2, 6)
	p.ModelError, p.Estimate = prob.Gaussian{Sigma: 0.1}, []assimilation.ParameterPrior{{Name: "forcing", Sigma: 1}}
	for _, m := range []assimilation.Method{
		assimilation.EnKS{Members: 40, Lag: 1}, assimilation.LETKF{Members: 8, Cutoff: 8, Rotate: true},
		assimilation.EnsembleFilter{Analysis: &serial{jitter: new(0.01)}, Members: 5, Cutoff: 3},
	} {
		runtime.GOMAXPROCS(1)
		want := filtered(t, m, p)
		for _, threads := range []int{2, 5} {
			runtime.GOMAXPROCS(threads)
			assert.Equal(t, want, filtered(t, m, p), "%T on %d threads", m, threads)
		}
	}
}

// The file holds an ETKF and then a Kalman filter, each saved after observing 2 in the first of two unit normals.
func TestStoredFiltersStillLoad(t *testing.T) {
	saved := bytes.NewReader(orPanic(os.ReadFile("../testdata/formats/filters-v1.restart")))
	for _, m := range []assimilation.Sequential{assimilation.ETKF{Members: 6}, assimilation.KalmanFilter{}} {
		f := orPanic(assimilation.NewFilter(t.Context(), m, stillProblem(2, 1)))
		require.NoError(t, f.Load(saved))
		assert.Equal(t, 3.0, f.Time(), "%T", m)
		assert.Equal(t, 1, f.Result().ObservationsUsed, "%T", m)
		assert.InDelta(t, 1, f.Mean()[0], 0.7, "%T", m)
	}
}
