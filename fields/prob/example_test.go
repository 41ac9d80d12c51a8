package prob_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

func ExampleFull() {
	covariance, err := prob.Full(mat.NewSymDense(2, []float64{2, 1, 1, 2}))
	if err != nil {
		log.Fatal(err)
	}
	cost, _ := prob.Gaussian{Covariance: covariance}.Cost(graph.Const([]float64{1, -1})).Constant()
	fmt.Printf("%.3f\n", cost[0])
	// Output: 1.000
}
