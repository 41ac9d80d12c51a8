package optim_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/optim"
)

func rosenbrock(x, gradient []float64) (float64, error) {
	clear(gradient)
	cost := 0.0
	for i := range len(x) - 1 {
		a, b := x[i+1]-x[i]*x[i], 1-x[i]
		cost += 100*a*a + b*b
		gradient[i] += -400*a*x[i] - 2*b
		gradient[i+1] += 200 * a
	}
	return cost, nil
}

func ExampleLBFGS() {
	problem := optim.Problem{Evaluate: rosenbrock, Start: []float64{-1.2, 1}}
	result, err := optim.LBFGS{}.Minimize(context.Background(), problem)
	fmt.Printf("%.4f %s %v\n", result.X, result.Stop, err)
	// Output: [1.0000 1.0000] converged <nil>
}

var optimizers = []optim.Optimizer{
	optim.LBFGS{History: 3},
	optim.Adam{Schedule: optim.Cosine{Start: 0.5, Steps: 400}, Iterations: 400},
	optim.SGD{Rate: 1e-3, Momentum: 0.5, Iterations: 400},
}

func TestBacksOffFromOverflow(t *testing.T) {
	for _, o := range optimizers {
		overflows := 0
		narrow := func(x, gradient []float64) (float64, error) {
			if math.Abs(x[0]) > 0.02 {
				overflows++
				return math.NaN(), nil
			}
			gradient[0] = 1e4 * (x[0] - 0.01)
			return 5e3 * (x[0] - 0.01) * (x[0] - 0.01), nil
		}
		r, err := o.Minimize(t.Context(), optim.Problem{Evaluate: narrow, Start: []float64{0}})
		require.NoError(t, err, "%T", o)
		assert.Positive(t, overflows, "%T", o)
		assert.InDelta(t, 0.01, r.X[0], 1e-5, "%T", o)
		_, err = o.Minimize(t.Context(), optim.Problem{Evaluate: narrow, Start: []float64{1}})
		assert.ErrorIs(t, err, optim.ErrNotFinite, "%T", o)
	}
}

func TestResumeIsBitwise(t *testing.T) {
	for _, o := range optimizers {
		var saved optim.State
		p := optim.Problem{Evaluate: rosenbrock, Start: []float64{-1, 1, 0.5, 0, 1}}
		p.Observe = func(s *optim.State) error {
			if s.Iterations == 12 {
				saved = *s
				saved.X, saved.Scalars, saved.Vectors = slices.Clone(s.X), slices.Clone(s.Scalars), nil
				for _, v := range s.Vectors {
					saved.Vectors = append(saved.Vectors, slices.Clone(v))
				}
			}
			return nil
		}
		whole, err := o.Minimize(t.Context(), p)
		require.NoError(t, err, "%T", o)
		p.Resume, p.Observe = &saved, nil
		resumed, err := o.Minimize(t.Context(), p)
		require.NoError(t, err, "%T", o)
		assert.Equal(t, whole.X, resumed.X, "%T", o)
		assert.Equal(t, whole.Evaluations, resumed.Evaluations, "%T", o)
	}
}

// On a constant gradient each of Adam's steps has the length of the rate.
func TestAdamStepsInClosedForm(t *testing.T) {
	slope := func(x, gradient []float64) (float64, error) { gradient[0] = 7; return 7 * x[0], nil }
	r, err := optim.Adam{Rate: 0.1, Iterations: 2, WeightDecay: 0.5}.Minimize(t.Context(), optim.Problem{Evaluate: slope, Start: []float64{2}})
	require.NoError(t, err)
	assert.InDelta(t, (2*0.95-0.1)*0.95-0.1, r.X[0], 1e-8)
}

func TestSchedules(t *testing.T) {
	for _, c := range []struct {
		schedule optim.Schedule
		want     []float64
	}{
		{optim.Cyclic{Low: 1, High: 3, Period: 4}, []float64{1, 2, 3, 2, 1, 2}},
		{optim.Cosine{Start: 4, End: 2, Steps: 4, Warmup: 2}, []float64{2, 4, 4, 3, 2, 2}},
		{optim.StepDecay{Start: 8, Factor: 0.5, Every: 2}, []float64{8, 8, 4, 4, 2}},
	} {
		for step, want := range c.want {
			assert.InDelta(t, want, c.schedule.Rate(step), 1e-12, "%+v at step %d", c.schedule, step)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, o := range []optim.Optimizer{optim.LBFGS{History: -1}, optim.Adam{Rate: -1}, optim.Adam{Beta1: 1}, optim.SGD{Momentum: 1}} {
		_, err := o.Minimize(t.Context(), optim.Problem{Evaluate: rosenbrock, Start: []float64{0, 0}})
		assert.ErrorIs(t, err, optim.ErrSetting, "%+v", o)
	}
}

func TestScaleMakesLBFGSBlindToUnits(t *testing.T) {
	solve := func(units ...float64) optim.Result {
		evaluate := func(x, gradient []float64) (float64, error) { // Rosenbrock's function
			a, b := x[0]/units[0], x[1]/units[1]
			gradient[0], gradient[1] = (2*(a-1)-400*a*(b-a*a))/units[0], 200*(b-a*a)/units[1]
			return (a-1)*(a-1) + 100*(b-a*a)*(b-a*a), nil
		}
		found, err := optim.LBFGS{}.Minimize(t.Context(), optim.Problem{Evaluate: evaluate, Start: []float64{-units[0], units[1]}, Scale: units})
		require.NoError(t, err)
		assert.InEpsilonSlice(t, units, found.X, 1e-5)
		return found
	}
	assert.Equal(t, solve(1, 1).Evaluations, solve(0x1p-60, 0x1p70).Evaluations)
}
