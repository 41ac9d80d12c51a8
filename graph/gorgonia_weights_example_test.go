//go:build !cuda

package graph_test

import (
	"context"
	"fmt"
	"log"
	"math"

	G "gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleFromGorgoniaWithWeights() {
	// Observations of x ← tanh(Wx), where W is [0.9 -0.6; 0.7 1.1].
	var observations operators.Observations
	for time, x := 0.0, []float64{0.8, -0.3}; time < 12; time++ {
		observations.Groups = append(observations.Groups, operators.Group{Time: time, Values: x, Sigma: 0.01})
		x = []float64{math.Tanh(0.9*x[0] - 0.6*x[1]), math.Tanh(0.7*x[0] + 1.1*x[1])}
	}

	network := graph.FromGorgoniaWithWeights(func(x *G.Node) (*G.Node, error) {
		w := G.NewMatrix(x.Graph(), G.Float64, G.WithShape(2, 2), G.WithName("w"))
		return G.Tanh(G.Must(G.Mul(w, x)))
	})
	model := simulators.FromStep(2, 1, nil)
	model.Parameters = []simulators.Parameter{{Name: "w", Value: []float64{1, -0.4, 0.4, 1}}}
	model.Advance = func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": network(in.State["x"], in.Parameters)}
	}
	result, err := assimilation.Strong4DVar{}.Run(context.Background(), assimilation.Problem{
		Dynamics:     model,
		Observations: observations,
		Estimate:     []assimilation.ParameterPrior{{Name: "w", Sigma: 1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.Parameters["w"])
	// Output: [0.90 -0.60 0.70 1.10]
}
