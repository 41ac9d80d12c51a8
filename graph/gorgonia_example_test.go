//go:build !cuda

package graph_test

import (
	"fmt"
	"log"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph"
)

func ExampleFromGorgonia() {
	// The tendency x - x³, in plain Gorgonia. simulators.FromTendency makes a model of it.
	tendency := graph.FromGorgonia(func(x *gorgonia.Node) (*gorgonia.Node, error) {
		cube, err := gorgonia.Cube(x)
		if err != nil {
			return nil, err
		}
		return gorgonia.Sub(x, cube)
	})

	x := graph.Input("x", 3)
	y := tendency(x)
	program, err := graph.Compile([]graph.Value{x}, []graph.Value{y, graph.Grad(y.Sum(), x)[0]}, graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	value, slope := make([]float64, 3), make([]float64, 3)
	if err := program.Run([][]float64{{1, 2, 3}}, [][]float64{value, slope}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(value, slope)
	// Output: [0 -6 -24] [-2 -11 -26]
}
