package bridge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleFunction_Dynamics() {
	step, err := bridge.Load("testdata/lorenz96.mlir")
	if err != nil {
		log.Fatal(err)
	}
	model, err := step.Dynamics(bridge.DynamicsOptions{Dt: 0.05})
	if err != nil {
		log.Fatal(err)
	}

	// The model goes wherever a native one does, such as in an assimilation.Problem.
	states, err := simulators.Trajectory(context.Background(), model, make([]float64, 40), simulators.RolloutOptions{Steps: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s is %.4f at time %g\n", model.Layout().Label(0), states.Data[20*40], states.Times[20])
	// Output: x[0] is 5.0570 at time 1
}

func ExampleFunction_Call() {
	speed, err := bridge.Load("testdata/speed.mlir") // sqrt(1 + u[::2]**2)
	if err != nil {
		log.Fatal(err)
	}
	u := graph.Input("u", 8)
	gradient := graph.Grad(speed.Call(u)[0].Sum(), u)
	program, err := graph.Compile([]graph.Value{u}, gradient, graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]float64, 8)
	if err := program.Run([][]float64{{0.75, 1, 0, 1, 0, 1, 2.4, 1}}, [][]float64{out}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", out)
	// Output: [0.600 0.000 0.000 0.000 0.000 0.000 0.923 0.000]
}

func ExampleCheck() {
	verdict, err := bridge.Check("testdata/exponax_ks2d.mlir", bridge.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range verdict.Differences {
		fmt.Println(d.Name, "matches JAX:", d.Error <= d.Tolerance)
	}
	// Output:
	// value of result0 matches JAX: true
	// gradient for u matches JAX: true
}
