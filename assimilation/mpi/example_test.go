package mpi_test

import (
	"context"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/assimilation/mpi"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleStart() {
	model, err := simulators.Lorenz96{N: 1000}.Model()
	if err != nil {
		log.Fatal(err)
	}
	problem := assimilation.Problem{
		Dynamics:     model,
		Background:   prob.Gaussian{Sigma: 1},
		Observations: operators.Observations{Groups: []operators.Group{{Indices: []int{0}, Values: []float64{2}, Sigma: 0.01}}},
	}
	ctx, world, err := mpi.Start(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	result, err := assimilation.LETKF{Members: 20, Cutoff: 15}.Run(ctx, problem)
	if err == nil && world.Rank() == 0 {
		fmt.Printf("%.1f\n", result.Analysis.At(0)[0])
	}
	if err := world.Close(err); err != nil {
		log.Fatal(err)
	}
	// Output: 2.0
}
