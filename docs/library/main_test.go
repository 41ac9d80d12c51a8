package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func main() {
	ctx := context.Background()

	// Lorenz-96: 40 variables on a ring, integrated by RK4 with dt = 0.01.
	model := simulators.FromTendency(40, 0.01, func(x graph.Value) graph.Value {
		return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).AddConst(8)
	})
	model.SpinUp = 500

	// A truth, of which a quarter is observed at each step, with noise of s.d. 1.
	start := must(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(1, 0)), graph.Options{}))
	truth := must(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 200}))
	observations := must(operators.Sample(truth, 1, operators.Sampling{Count: 10, Sigma: 1}))

	problem := assimilation.Problem{Dynamics: model, Observations: observations, ModelError: prob.Gaussian{Sigma: 0.01}}
	result := must(assimilation.Weak4DVar{}.Run(ctx, problem))

	fmt.Printf("%s: RMSE %.2f, from %.2f\n", result.Stop,
		assimilation.RMSE(result.Analysis.Data, truth.Data), assimilation.RMSE(result.FirstGuess.Data, truth.Data))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// The program above is that of go-library.md.
func Example_ownModel() {
	main()
	// Output: converged: RMSE 0.15, from 1.03
}
