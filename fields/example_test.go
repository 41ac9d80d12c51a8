package fields_test

import (
	"fmt"
	"log"

	"github.com/reckon-da/reckon/fields"
)

func ExampleNewLayout() {
	x := fields.Periodic("x", 8, 100)
	layout, err := fields.NewLayout(
		fields.Field{Name: "h", Units: "m", Axes: []fields.Axis{{Name: "layer", Size: 2}, x}},
		fields.Field{Name: "drag"},
	)
	if err != nil {
		log.Fatal(err)
	}
	state := fields.NewState(layout, []float64{0, 0.5}, 10)
	fmt.Println(layout.Size(), layout.Label(11), state.Tensor().Shape())
	// Output: 17 h[1,3] (2, 10, 17)
}
