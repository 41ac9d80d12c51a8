package assimilation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleWeak4DVar() {
	logistic := simulators.FromTendency(1, 0.1, func(x graph.Value) graph.Value { return x.Sub(x.Square()) })
	problem := assimilation.Problem{
		Dynamics: logistic,
		Observations: operators.Observations{Groups: []operators.Group{
			{Time: 0, Values: []float64{0.13}, Sigma: 0.05},
			{Time: 1.25, Values: []float64{0.25}, Sigma: 0.05},
			{Time: 3, Values: []float64{0.71}, Sigma: 0.05},
		}},
		ModelError: prob.Gaussian{Sigma: 0.005},
	}
	result, err := assimilation.Weak4DVar{}.Run(context.Background(), problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x(2) = %.2f ± %.2f, %s\n", result.Analysis.At(20)[0], result.Std.At(20)[0], result.Stop)
	// Output: x(2) = 0.45 ± 0.04, converged
}

func ExampleObjective() {
	decay := simulators.FromStep(1, 1, func(x graph.Value) graph.Value { return x.MulConst(0.5) })
	problem := assimilation.Problem{
		Dynamics: decay,
		Observations: operators.Observations{Groups: []operators.Group{
			{Time: 0, Values: []float64{8}, Sigma: 1},
			{Time: 1, Values: []float64{2}, Sigma: 1},
		}},
	}
	objective, err := assimilation.Strong4DVar{}.Objective(problem)
	if err != nil {
		log.Fatal(err)
	}
	control := objective.Start()
	gradient := make([]float64, len(control))
	cost, err := objective.Evaluate(control, gradient)
	fmt.Println(cost, gradient, err)
	// Output: 2 [1] <nil>
}
