package spectral_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

// A cosine breaks into a train of solitons.
func ExampleKdV() {
	model, err := spectral.KdV{N: 256}.Model()
	if err != nil {
		log.Fatal(err)
	}
	start := make([]float64, model.Layout().Size())
	model.Start(nil, start)
	run, err := simulators.Trajectory(context.Background(), model, start, simulators.RolloutOptions{Steps: 1150, Every: 1150})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("tallest soliton: %.1f\n", floats.Max(run.Data))
	// Output: tallest soliton: 2.2
}

// Burgers' equation, uₜ + u uₓ = 0.1 uₓₓ.
func ExampleEquation() {
	grid, err := spectral.NewGrid(1, 64, 2*math.Pi)
	if err != nil {
		log.Fatal(err)
	}
	k := grid.Wavenumbers()[0]
	burgers := spectral.Equation{
		Growth: grid.Laplacian().MulConst(0.1),
		Nonlinear: func(u graph.Complex) graph.Complex {
			flux := grid.Inverse(grid.Dealias(u)).Square().MulConst(0.5)
			return grid.Dealias(grid.Forward(flux)).MulI().Scale(k.Neg())
		},
	}
	layout, err := fields.NewLayout(fields.Field{Name: "u", Axes: grid.Axes()})
	if err != nil {
		log.Fatal(err)
	}
	model := &simulators.Model{Fields: layout, Dt: 0.01, Advance: func(in simulators.Inputs) fields.Values {
		next := spectral.ETDRK4.Step(burgers, grid.Forward(in.State["u"]), in.Dt)
		return fields.Values{"u": grid.Inverse(next)}
	}}

	report, err := simulators.Check(context.Background(), model, simulators.CheckOptions{})
	fmt.Println(err, report.Err())
	// Output: <nil> <nil>
}
