package assimilation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleFilter() {
	ctx := context.Background()
	model, err := simulators.Linear{Variables: []string{"position", "speed"}, Matrix: [][]float64{{1, 1}, {0, 1}}}.Model()
	if err != nil {
		log.Fatal(err)
	}
	problem := assimilation.Problem{Dynamics: model, Background: prob.Gaussian{Sigma: 10}}
	filter, err := assimilation.NewFilter(ctx, assimilation.KalmanFilter{}, problem)
	if err != nil {
		log.Fatal(err)
	}
	for step, position := range []float64{0.1, 1.9, 4.2, 5.8} {
		seen := operators.Group{Time: float64(step), Indices: []int{0}, Values: []float64{position}, Sigma: 0.2}
		if err := filter.Forecast(ctx, seen.Time); err != nil {
			log.Fatal(err)
		}
		if err := filter.Analyze(seen); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("speed %.2f ± %.2f\n", filter.Mean()[1], filter.Std()[1])
	// Output: speed 1.94 ± 0.09
}

func ExampleLETKF() {
	problem := ringTwin(40, 200, 1) // Lorenz-96, with every variable observed at each step with noise 1
	method := assimilation.LETKF{Members: 10, Cutoff: 15, Inflation: 1.04}
	result, err := method.Run(context.Background(), problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("RMSE %.1f, diverged %t\n", result.Scores.RMSE, result.Diverged)
	// Output: RMSE 0.2, diverged false
}
