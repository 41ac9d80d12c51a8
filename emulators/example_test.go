package emulators_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
	"gonum.org/v1/gonum/floats"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// simulate returns a trajectory of Lorenz-96, from a random start on its attractor.
func simulate(seed uint64, steps int) *fields.State {
	ctx := context.Background()
	model := must(simulators.Lorenz96{N: 12, Dt: 0.05}.Model())
	start := must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(seed, 0)), graph.Options{}))
	return must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: steps}))
}

// Train an emulator, and then assimilate observations of a trajectory that it has not seen.
func Example() {
	ctx, trajectory, truth := context.Background(), simulate(1, 1000), simulate(2, 12)
	observations := must(operators.Sample(truth, 1, operators.Sampling{Sigma: 1}))

	emulator, err := emulators.Train(ctx, emulators.CNN{Width: 16, Layers: 1, Kernel: 5}, trajectory, emulators.Training{Steps: 600, Rate: 0.02})
	if err != nil {
		log.Fatal(err)
	}
	problem := assimilation.Problem{Dynamics: emulator, Observations: observations, Background: prob.Gaussian{Sigma: 4}}
	result, err := assimilation.Strong4DVar{}.Run(ctx, problem)
	if err != nil {
		log.Fatal(err)
	}

	distance := floats.Distance(result.Analysis.Data, truth.Data, 2)
	fmt.Println("under half the error of the observations:", distance*distance/float64(len(truth.Data)) < 0.25)
	// Output: under half the error of the observations: true
}

// gated is a network of one's own.
type gated struct{ Width int }

func (gated) Name() string { return "gated" }

func (g gated) Apply(l *emulators.Layers, x graph.Value) graph.Value {
	grid := l.Grid(x) // [batch, space..., channels]
	h := l.Conv("value", grid, g.Width, 5, 1).Mul(l.Conv("gate", grid, g.Width, 5, 1))
	return l.Flat(l.Dense("output", h, 1))
}

func ExampleArchitecture() {
	var best float64
	training := emulators.Training{Steps: 400, Rate: 0.03, Progress: func(p emulators.Progress) { best = p.Best }}
	must(emulators.Train(context.Background(), gated{Width: 8}, simulate(1, 500), training))
	fmt.Println("a twentieth of the loss of persistence:", best < 0.05)
	// Output: a twentieth of the loss of persistence: true
}
