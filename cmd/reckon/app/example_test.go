package app_test

import (
	"context"
	"fmt"
	"log"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/app"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

func ExampleLoad() {
	ctx := context.Background()
	e, err := app.Load(ctx, "l96-enkf", "twin.steps=100")
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	e.Method = assimilation.ETKF{Members: 30, Inflation: 1.02}
	e.Problem.Forecast = 10
	summary, err := e.Run(ctx, app.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.RMSE < 1, summary.Result.Forecast.Len())
	// Output: true 10
}

func ExampleRegisterMethod() {
	type settings struct {
		Members int `yaml:"members" check:"min=2" doc:"size of the ensemble"`
	}
	app.RegisterMethod("tuned-etkf", "The ETKF as we run it", settings{Members: 30},
		func(s settings, _ app.Env) (assimilation.Method, error) {
			return assimilation.ETKF{Members: s.Members, Inflation: 1.02}, nil
		})

	e, err := app.Load(context.Background(), "l96-enkf", "twin.steps=10", "method={name: tuned-etkf, members: 24}")
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	fmt.Println(e.Method.(assimilation.ETKF).Members)
	// Output: 24
}

// squares observes the square of each of so many variables.
type squares int

func (s squares) Outputs() int                      { return int(s) }
func (squares) Apply(state graph.Value) graph.Value { return state.Mul(state) }

func ExampleRegisterOperator() {
	app.RegisterOperator("squares", "The square of each variable", struct{}{},
		func(_ struct{}, env app.Env) (operators.Operator, error) { return squares(env.Layout.Size()), nil })

	e, err := app.Load(context.Background(), "l96-enkf", "twin.steps=10", "observations={sigma: 1, operator: squares}")
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	fmt.Println(len(e.Problem.Observations.Groups[0].Values))
	// Output: 40
}
