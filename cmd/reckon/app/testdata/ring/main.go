package main

import (
	"github.com/reckon-da/reckon/cmd/reckon/app"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

type ring struct {
	N       int     `yaml:"n" check:"min=4" doc:"number of variables"`
	Forcing float64 `yaml:"forcing" doc:"the constant forcing"`
}

func main() {
	app.RegisterModel("ring", "Waves on a ring", ring{N: 40, Forcing: 8},
		func(s ring, _ app.Env) (simulators.Dynamics, error) {
			return simulators.FromTendency(s.N, 0.05, func(x graph.Value) graph.Value {
				return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).AddConst(s.Forcing)
			}), nil
		})
	app.Main()
}
