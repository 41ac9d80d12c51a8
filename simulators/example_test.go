package simulators_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func ExampleFromTendency() {
	ctx := context.Background()
	model := simulators.FromTendency(40, 0.01, func(x graph.Value) graph.Value {
		return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).AddConst(8)
	})
	start := make([]float64, 40)
	start[0] = 1
	path, err := simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: 100, Every: 50})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("times %v, last x[0] %.3f\n", path.Times, path.At(2)[0])
	// Output: times [0 0.5 1], last x[0] 4.392
}

// A predator and its prey, with a parameter to estimate and a seasonal harvest.
func ExampleModel() {
	state, _ := fields.NewLayout(fields.Field{Name: "prey"}, fields.Field{Name: "predator"})
	forcing, _ := fields.NewLayout(fields.Field{Name: "harvest"})
	model := &simulators.Model{
		Fields: state,
		Dt:     0.01,
		Tendency: func(in simulators.Inputs) fields.Values {
			prey, predator := in.State["prey"], in.State["predator"]
			eaten := prey.Mul(predator)
			return fields.Values{
				"prey":     prey.Mul(in.Parameters["growth"].Sub(in.Forcing["harvest"])).Sub(eaten),
				"predator": eaten.Sub(predator),
			}
		},
		Traits: simulators.Traits{
			Parameters: []simulators.Parameter{{Name: "growth", Value: []float64{1.5}}},
			Forcing: &simulators.Forcing{Layout: forcing, Func: func(t float64, dst []float64) {
				dst[0] = 0.2 * (1 + math.Sin(2*math.Pi*t))
			}},
		},
	}

	report, err := simulators.Check(context.Background(), model, simulators.CheckOptions{State: []float64{2, 1}})
	if err != nil {
		log.Fatal(err)
	}
	for _, test := range report {
		fmt.Println(test.Name, test.Passed)
	}
	// Output:
	// Taylor test (state) true
	// adjoint identity (state) true
	// Taylor test (parameters) true
	// adjoint identity (parameters) true
	// Taylor test (forcing) true
	// adjoint identity (forcing) true
	// batched equals unbatched true
}

// A rollout holds one state at a time, however long it runs.
func ExampleRollout() {
	ctx := context.Background()
	model, err := simulators.Lorenz96{N: 200, Dt: 0.05}.Model()
	if err != nil {
		log.Fatal(err)
	}
	start, err := simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(1, 0)), graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sum, count := 0.0, 0
	err = simulators.Rollout(ctx, model, start, simulators.RolloutOptions{Steps: 1000}, func(_ int, _ float64, x []float64) error {
		for _, v := range x {
			sum, count = sum+v, count+1
		}
		return nil
	})
	fmt.Printf("the climate's mean is about %.0f, %v\n", sum/float64(count), err)
	// Output: the climate's mean is about 2, <nil>
}

func ExampleBlowUpError() {
	stiff := simulators.FromTendency(1, 0.1, func(x graph.Value) graph.Value { return x.MulConst(-100) })
	fmt.Println(simulators.Rollout(context.Background(), stiff, []float64{1}, simulators.RolloutOptions{Steps: 1000}, nil))
	// Output: the model blew up at step 125 (time 12.5): field "x" at x[0] is not finite; the likely cause is the time step, 0.1, which is past the stability limit of about 0.028: use a smaller dt
}
