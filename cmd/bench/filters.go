package main

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// The filters run the Lorenz-96 benchmark of Sakov and Oke (2008). They leave out
// random rotations, so that both sides follow the same path.
const filterSize, filterDt, filterCycles = 40, 0.05, 200

func filterWorks() []work {
	cycling := func(name string, method assimilation.Sequential, members int, tolerance, target float64) work {
		return work{
			name: name, tolerance: tolerance,
			inputs: func(_ *arena, dir folder, rng *rand.Rand) error { return filterInputs(dir, members, rng) },
			reckon: func(dir folder) (task, error) { return filterTask(dir, method) },
			peers:  []peer{{name: "DAPPER", file: "dapper_filters.py", forms: []string{"one-thread"}, target: target}},
		}
	}
	return []work{
		cycling("etkf-200-cycles", assimilation.ETKF{Members: 24, Inflation: 1.013}, 24, 1e-8, 10),
		// DAPPER drops weights below 0.001 and analyses pairs of variables together, so it differs a little.
		cycling("letkf-200-cycles", assimilation.LETKF{Members: 7, Inflation: 1.04, Cutoff: 14.56}, 7, 0.05, 20),
	}
}

func filterModel() (*simulators.Model, error) {
	return simulators.Lorenz96{N: filterSize, Dt: filterDt}.Model()
}

// filterInputs writes the truth from time 0, the observed values from the first step on, and the first members.
func filterInputs(dir folder, members int, rng *rand.Rand) error {
	model, err := filterModel()
	if err != nil {
		return err
	}
	start, err := simulators.SpinUp(context.Background(), model, rng, graph.Options{})
	if err != nil {
		return err
	}
	truth, err := simulators.Trajectory(context.Background(), model, start, simulators.RolloutOptions{Steps: filterCycles})
	if err != nil {
		return err
	}
	var values, first []float64
	for _, v := range truth.Data[filterSize:] {
		values = append(values, v+rng.NormFloat64())
	}
	for i := range members * filterSize {
		first = append(first, truth.Data[i%filterSize]+0.2*rng.NormFloat64())
	}
	return errors.Join(dir.write("truth", truth.Data), dir.write("value", values), dir.write("members", first))
}

// filterTask sets up and runs a filter, with all its scores. The answer is the last analysis.
func filterTask(dir folder, method assimilation.Sequential) (task, error) {
	model, modelErr := filterModel()
	truth, truthErr := dir.read("truth")
	values, valuesErr := dir.read("value")
	first, firstErr := dir.read("members")
	if err := errors.Join(modelErr, truthErr, valuesErr, firstErr); err != nil {
		return task{}, err
	}
	problem := assimilation.Problem{
		Dynamics: model, Background: prob.Gaussian{Sigma: 1},
		Truth: func(time float64) []float64 { return truth[int(time/filterDt+0.5)*filterSize:][:filterSize] },
	}
	members := &fields.State{Layout: model.Layout(), Members: len(first) / filterSize, Data: first}
	var filter *assimilation.Filter
	run := func() (err error) {
		ctx := context.Background()
		if filter, err = assimilation.NewFilter(ctx, method, problem); err != nil {
			return err
		}
		err = filter.SetMembers(members)
		for k := 0; k < filterCycles && err == nil; k++ {
			g := operators.Group{Time: float64(k+1) * filterDt, Values: values[k*filterSize:][:filterSize], Sigma: 1}
			err = errors.Join(filter.Forecast(ctx, g.Time), filter.Analyze(g))
		}
		return err
	}
	return task{run: run, answer: func() []float64 { return filter.Mean() }}, nil
}
