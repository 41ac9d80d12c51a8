package assimilation_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// rampProblem observes x = 1e6 (t − origin) without error, at times that are spaced by their logarithm.
// Moving any observation to another's time would cost at least its sigma.
func rampProblem(origin float64) (assimilation.Problem, []float64) {
	p := assimilation.Problem{
		Dynamics:   simulators.FromTendency(1, 1e4, func(x graph.Value) graph.Value { return x.MulConst(0).AddConst(1e6) }),
		Background: prob.Gaussian{Sigma: 1},
	}
	times := []float64{origin, origin + 1e-6, origin + 2e-6}
	for power := -5; power <= 5; power++ {
		times = append(times, origin+3*math.Pow10(power))
	}
	for _, time := range times {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: time, Values: []float64{1e6 * (time - origin)}, Sigma: 1})
	}
	return p, times
}

func TestEveryMethodFollowsLogSpacedTimes(t *testing.T) {
	for _, method := range []assimilation.Method{
		assimilation.Strong4DVar{}, assimilation.Weak4DVar{}, assimilation.Incremental4DVar{}, assimilation.Var3D{},
		assimilation.KalmanFilter{}, assimilation.KalmanSmoother{}, assimilation.FixedLagSmoother{Lag: 2}, assimilation.EKF{},
		assimilation.EnKF{Members: 200},
		assimilation.ETKF{Members: 200}, assimilation.EnKS{Members: 200}, assimilation.IEnKS{Members: 200}, assimilation.ParticleFilter{Members: 2000},
	} {
		for _, origin := range []float64{0, 100} {
			for _, given := range []bool{true, false} {
				t.Run(fmt.Sprintf("%T from %g with Times %v", method, origin, given), func(t *testing.T) {
					p, times := rampProblem(origin)
					if given {
						p.Times = times
					}
					if _, weak := method.(assimilation.Weak4DVar); weak {
						p.ModelError = prob.Gaussian{Sigma: 1}
					}
					result, err := method.Run(t.Context(), p)
					require.NoError(t, err)
					assert.Equal(t, len(times), result.ObservationsUsed)
					path, err := simulators.Trajectory(t.Context(), p.Dynamics, []float64{0}, simulators.RolloutOptions{Times: result.Analysis.Times})
					require.NoError(t, err)
					assert.LessOrEqual(t, largestGap(result.Analysis.Data, path.Data), 0.2)
				})
			}
		}
	}
}

func TestAFilterStepsThroughLogSpacedTimes(t *testing.T) {
	for _, origin := range []float64{0, 100} {
		p, _ := rampProblem(origin)
		f, err := assimilation.NewFilter(t.Context(), assimilation.KalmanFilter{}, p)
		require.NoError(t, err)
		for i, g := range p.Observations.Groups {
			if i > 0 {
				require.ErrorContains(t, f.Analyze(g), "forecast to their time first")
			}
			require.NoError(t, f.Forecast(t.Context(), g.Time))
			require.NoError(t, f.Analyze(g))
			assert.InDelta(t, g.Values[0], f.Mean()[0], 1e-3)
			assert.InDelta(t, 1/math.Sqrt(float64(i+2)), f.Std()[0], 1e-6)
		}
	}
}

func TestAFixedStepTakesFloat32Times(t *testing.T) {
	p := assimilation.Problem{
		Dynamics:   simulators.FromStep(1, 0.1, func(x graph.Value) graph.Value { return x.AddConst(1) }),
		Background: prob.Gaussian{Sigma: 1},
	}
	var want []float64
	for k := range 300 {
		p.Times, want = append(p.Times, float64(float32(k)/10)), append(want, float64(k))
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: p.Times[k], Values: want[k:], Sigma: 1})
	}
	f, err := assimilation.NewFilter(t.Context(), assimilation.KalmanFilter{}, p)
	require.NoError(t, err)
	for _, g := range p.Observations.Groups {
		require.NoError(t, f.Forecast(t.Context(), g.Time))
		require.NoError(t, f.Forecast(t.Context(), g.Time))
		require.NoError(t, f.Analyze(g))
		require.InDelta(t, g.Values[0], f.Mean()[0], 1e-9)
	}
	for _, p.Times = range [][]float64{p.Times, nil} {
		result, err := assimilation.KalmanFilter{}.Run(t.Context(), p)
		require.NoError(t, err)
		require.Len(t, result.Analysis.Data, len(want))
		assert.LessOrEqual(t, largestGap(result.Analysis.Data, want), 1e-9)
	}
}
