package graph_test

import (
	"fmt"
	"log"

	"github.com/reckon-da/reckon/graph"
)

func Example() {
	x := graph.Input("x", 4)
	roughness := x.Sub(x.Roll(1)).Square().Sum().MulConst(0.5)
	gradient := graph.Grad(roughness, x)[0]

	program, err := graph.Compile([]graph.Value{x}, []graph.Value{roughness, gradient}, graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	out := [][]float64{make([]float64, 1), make([]float64, 4)}
	if err := program.Run([][]float64{{0, 1, 0, 0}}, out); err != nil {
		log.Fatal(err)
	}
	fmt.Println(out)
	// Output: [[1] [-1 2 -1 0]]
}

func ExampleBatch() {
	rows := graph.Const([]float64{3, 4, 5, 12}, 2, 2)
	norms := graph.Batch(func(args []graph.Value) []graph.Value {
		return []graph.Value{args[0].Square().Sum().Sqrt()}
	}, rows)
	fmt.Println(norms[0].Constant())
	// Output: [5 13] true
}
