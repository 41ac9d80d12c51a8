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

func ExampleField_curvilinear() {
	const rows, columns = 2, 2
	lat, lon := []float64{50, 50.2, 51, 51.2}, []float64{10, 11.5, 9.8, 11.3}
	depths, land := []float64{0, 100}, []bool{false, false, false, true, false, false, true, true}
	temp := fields.Field{
		Name:        "temp",
		Axes:        []fields.Axis{{Name: "depth", Values: depths}, {Name: "eta", Size: rows}, {Name: "xi", Size: columns}},
		Curvilinear: true,
		Positions:   []fields.Axis{{Name: "lat", Units: "degrees_north", Values: lat}, {Name: "lon", Units: "degrees_east", Values: lon}},
		Land:        land, // optional
	}
	locator, err := fields.NewLocator(temp)
	if err != nil {
		log.Fatal(err)
	}
	var centre fields.Stencil
	err = locator.Locate([]float64{0, 50.6, 10.65}, &centre)
	fmt.Printf("%.2f %v\n", centre.Weights, err)
	// Output: [0.33 0.33 0.33] <nil>
}
