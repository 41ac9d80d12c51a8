package latent_test

import (
	"context"
	"fmt"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/latent"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
	"gonum.org/v1/gonum/floats"
)

// A wave moves round a ring of 16 points. One thermometer, read eight times, recovers all of it.
func Example() {
	ctx, climate, truth := context.Background(), waves(1, 200, 16), waves(2, 1, 16).Data
	model := simulators.FromStep(16, 1, func(x graph.Value) graph.Value { return x.Roll(-2) })
	var observations operators.Observations
	for step := range 8 {
		observations.Groups = append(observations.Groups,
			operators.Group{Time: float64(step), Indices: []int{0}, Values: []float64{truth[2*step]}, Sigma: 0.01})
	}

	space := must(latent.EOF(climate, 4)) // or latent.VAE{Latent: 4}.Train(ctx, climate, emulators.Training{})
	problem := assimilation.Problem{Dynamics: model, Observations: observations, Decoder: space, Background: latent.Prior()}
	result := must(assimilation.Strong4DVar{}.Run(ctx, problem))

	fmt.Println(floats.EqualApprox(result.Analysis.At(0), truth, 0.001))
	// Output: true
}

// A decoder that keeps the state positive, although the observations say otherwise.
func ExampleFunction() {
	positive := latent.Function{Size: 2, F: graph.Value.Exp}
	result := must(assimilation.Var3D{}.Run(context.Background(), assimilation.Problem{
		Dynamics:     simulators.FromStep(2, 1, func(x graph.Value) graph.Value { return x }),
		Observations: operators.Observations{Groups: []operators.Group{{Values: []float64{3, -0.1}, Sigma: 0.1}}},
		Decoder:      positive,
		Background:   latent.Prior(),
	}))
	fmt.Printf("%.1f\n", result.Analysis.At(0))
	// Output: [3.0 0.1]
}
