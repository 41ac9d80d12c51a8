package main

import (
	"errors"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// lorenz is written as a user would write it, to show that the built-in model has no advantage.
func lorenz(n int) func(folder) (*simulators.Model, error) {
	return func(folder) (*simulators.Model, error) {
		model := simulators.FromTendency(n, 0.01, func(x graph.Value) graph.Value {
			return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).AddConst(8)
		})
		model.SpinUp = 1000
		return model, nil
	}
}

func lorenzWorks() []work {
	strong := twin{model: lorenz(40), steps: 100, observed: 0.25, sigma: 1}
	weak := twin{model: lorenz(40), steps: 800, observed: 0.25, sigma: 1}
	const size, members = 10_000, 100
	return []work{{
		name: "l96-strong-gradient", inputs: strong.inputs, reckon: strong.gradient, tolerance: 1e-10,
		peers: []peer{{"JAX", "jax_lorenz.py", []string{"stored", "recomputed"}, 3}, {"C", "lorenz.c", nil, 1. / 3}},
	}, {
		name: "l96-weak-gradient", reckon: weak.weakGradient, tolerance: 1e-10,
		inputs: func(a *arena, dir folder, rng *rand.Rand) error {
			return errors.Join(weak.inputs(a, dir, rng), dir.write("trajectory", normal(rng, 40*(weak.steps+1))))
		},
		peers: []peer{{"JAX", "jax_lorenz.py", []string{"roll", "halo"}, 2}},
	}, {
		name: "l96-ensemble-10-steps", reckon: twin{model: lorenz(size), steps: 10}.forecast, tolerance: 1e-12,
		inputs: func(_ *arena, dir folder, rng *rand.Rand) error { return dir.write("start", normal(rng, members*size)) },
		peers:  []peer{{"JAX", "jax_lorenz.py", []string{"roll", "halo", "one member at a time"}, 2}},
	}}
}

func normal(rng *rand.Rand, n int) []float64 {
	data := make([]float64, n)
	for i := range data {
		data[i] = rng.NormFloat64()
	}
	return data
}

// weakGradient is the weak-constraint cost and its gradient at the states in trajectory.
func (t twin) weakGradient(dir folder) (task, error) {
	p, err := t.problem(dir)
	if err != nil {
		return task{}, err
	}
	p.ModelError = prob.Gaussian{Sigma: 0.01}
	objective, err := assimilation.Weak4DVar{}.Objective(p)
	if err != nil {
		return task{}, err
	}
	control, err := dir.read("trajectory")
	if err != nil {
		return task{}, err
	}
	floats.Sub(control[:len(p.FirstGuess.State)], p.FirstGuess.State) // the first state is an increment
	return evaluation(objective, control), nil
}
