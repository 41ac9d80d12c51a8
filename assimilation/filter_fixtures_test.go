package assimilation_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func orPanic[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func filtered(t testing.TB, m assimilation.Method, p assimilation.Problem) *assimilation.Result {
	t.Helper()
	r, err := m.Run(context.Background(), p)
	require.NoError(t, err, "%#v", m)
	return r
}

// largestGap is infinite if the lengths differ and NaN if any value is, so that no bound holds then.
// InDeltaSlice would pass a slice that is too short, and NaN against NaN.
func largestGap(got, want []float64) (gap float64) {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	for i := range got {
		gap = max(gap, math.Abs(got[i]-want[i]))
	}
	return gap
}

// stillProblem has n independent unit normals that do not change.
func stillProblem(n int, dt float64, groups ...operators.Group) assimilation.Problem {
	return assimilation.Problem{
		Dynamics:     simulators.FromStep(n, dt, func(x graph.Value) graph.Value { return x }),
		Background:   prob.Gaussian{Sigma: 1},
		Observations: operators.Observations{Groups: groups},
	}
}

// cyclingTwin observes every variable of a model at regular times, and starts near the truth.
func cyclingTwin(model simulators.Dynamics, cycles, every int, sigma float64, seed uint64) assimilation.Problem {
	rng, ctx := rand.New(rand.NewPCG(seed, 99)), context.Background()
	start := orPanic(simulators.SpinUp(ctx, model, rng, graph.Options{}))
	truth := orPanic(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: cycles * every, Every: every}))
	p := assimilation.Problem{
		Dynamics: model, Times: truth.Times, Seed: seed, Background: prob.Gaussian{Mean: truth.At(0), Sigma: sigma / 4},
		Truth: func(time float64) []float64 { return truth.At(int(math.Round(time / truth.Times[1]))) },
	}
	for k := 1; k <= cycles; k++ {
		values := slices.Clone(truth.At(k))
		for i := range values {
			values[i] += sigma * rng.NormFloat64()
		}
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: truth.Times[k], Values: values, Sigma: sigma})
	}
	return p
}

// ringTwin is the Lorenz-96 set-up of Sakov and Oke (2008), on a ring of any size.
func ringTwin(n, cycles int, seed uint64) assimilation.Problem {
	return cyclingTwin(orPanic(simulators.Lorenz96{N: n, Dt: 0.05}.Model()), cycles, 1, 1, seed)
}
