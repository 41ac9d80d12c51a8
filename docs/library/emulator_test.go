package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// A small network learns Lorenz-63 from one run, and then stands in for it in 4D-Var on another.
func Example_emulator() {
	ctx := context.Background()
	model := must(simulators.Lorenz63{Dt: 0.02}.Model())
	start := must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(1, 0)), graph.Options{}))
	history := must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 3000}))

	emulator := must(emulators.Train(ctx, emulators.MLP{Width: 32}, history, emulators.Training{Steps: 1500, Rate: 0.02}))

	start = must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(2, 0)), graph.Options{}))
	truth := must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 30}))
	observations := must(operators.Sample(truth, 1, operators.Sampling{Sigma: 2}))
	result := must(assimilation.Strong4DVar{}.Run(ctx, assimilation.Problem{Dynamics: emulator, Observations: observations}))

	fmt.Println("under half the error of the observations:", assimilation.RMSE(result.Analysis.Data, truth.Data) < 1)
	// Output: under half the error of the observations: true
}
