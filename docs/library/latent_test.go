package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/latent"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

// 4D-Var estimates 12 EOF coefficients of a Kuramoto-Sivashinsky state of 64 points, from 62 noisy values.
func Example_latentSpace() {
	ctx := context.Background()
	model := must(spectral.KS{N: 64, Length: 22}.Model())
	start := must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(1, 0)), graph.Options{}))
	climate := must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 10000, Every: 10}))

	space := must(latent.EOF(climate, 12)) // or latent.VAE{Latent: 12}.Train(ctx, climate, emulators.Training{})

	start = must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(2, 0)), graph.Options{}))
	truth := must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 30}))
	observations := must(operators.Sample(truth, 1, operators.Sampling{Count: 2, Sigma: 0.3}))
	problem := assimilation.Problem{Dynamics: model, Observations: observations, Decoder: space, Background: latent.Prior()}
	result := must(assimilation.Strong4DVar{}.Run(ctx, problem))

	fmt.Println("under the error of the observations:", assimilation.RMSE(result.Analysis.Data, truth.Data) < 0.3)
	// Output: under the error of the observations: true
}
