package recorded_test

import (
	"fmt"
	"log"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators/recorded"
)

// One of the gauges lies halfway between two grid points, and has no sigma of its own.
func ExampleObservations() {
	layout, err := fields.NewLayout(fields.Field{Name: "h", Axes: []fields.Axis{fields.Uniform("x", 4, 0, 10)}})
	if err != nil {
		log.Fatal(err)
	}
	records, err := dataset.ReadRecords("testdata/gauges.csv", layout, dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	observations := recorded.Observations(records, 0.5)

	for _, g := range observations.Groups {
		predicted, _ := g.Predict(graph.Const([]float64{0, 1, 2, 3})).Constant()
		fmt.Println(g.Time, g.Values, g.Sigmas, predicted)
	}
	// Output:
	// 0 [1.2 2.4] [0.1 0.5] [1 2.5]
	// 6 [3.1] [0.2] [3]
}
