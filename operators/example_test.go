package operators_test

import (
	"fmt"
	"log"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

func ExampleGroup() {
	speed := &operators.Function{Size: 1, F: func(x graph.Value) graph.Value { return x.Square().Sum().Sqrt() }}
	week := []float64{0, 1, 2, 3, 4, 5, 6}
	observations := operators.Observations{Groups: []operators.Group{
		{Time: 0, Indices: []int{1}, Values: []float64{4.1}, Sigma: 0.2},
		{Time: 2.5, Operator: speed, Values: []float64{5.3}, Sigma: 0.5, Noise: operators.StudentT{Nu: 4}},
		{Times: week, Weights: operators.MeanOver(week), Values: []float64{3.2, 3.9}, Sigma: 0.1},
	}}
	predicted, _ := observations.Groups[1].Predict(graph.Const([]float64{3, 4})).Constant()
	fmt.Println(observations.Count(), predicted)
	// Output: 4 [5]
}

func ExampleInterpolate() {
	layout, err := fields.NewLayout(fields.Field{Name: "h", Axes: []fields.Axis{fields.Periodic("x", 4, 100)}})
	if err != nil {
		log.Fatal(err)
	}
	gauges, err := operators.Interpolate(layout, "h", [][]float64{{12.5}, {93.75}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(gauges.Row(1))
	// Output: [3 0] [0.25 0.75]
}
