package bridge_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/operators"
)

var timed = flag.String("step", "../cmd/reckon/internal/builtin/experiments/data/ks2d.mlir", "the step function that BenchmarkGradient times")

// BenchmarkGradient times the cost and gradient of ks2d-jax: 16 times, with a
// quarter of the state observed. testdata/time_gradient.py does the same in JAX.
func BenchmarkGradient(b *testing.B) {
	f, err := bridge.Load(*timed)
	if err != nil {
		b.Fatal(err)
	}
	model, err := f.Dynamics(bridge.DynamicsOptions{Dt: 1})
	if err != nil {
		b.Fatal(err)
	}
	problem := assimilation.Problem{Dynamics: model, FirstGuess: operators.FirstGuess{Defaults: map[string]float64{"x": 0}}}
	rng, n := rand.New(rand.NewPCG(1, 1)), model.Layout().Size()
	for step := range 16 {
		group := operators.Group{Time: float64(step), Sigma: 1}
		for i := range n {
			if rng.IntN(4) == 0 {
				group.Indices, group.Values = append(group.Indices, i), append(group.Values, rng.NormFloat64())
			}
		}
		problem.Observations.Groups = append(problem.Observations.Groups, group)
	}
	objective, err := assimilation.Strong4DVar{}.Objective(problem)
	if err != nil {
		b.Fatal(err)
	}
	control, gradient := objective.Start(), make([]float64, n)
	for b.Loop() {
		if _, err := objective.Evaluate(control, gradient); err != nil {
			b.Fatal(err)
		}
	}
}
