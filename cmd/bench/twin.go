package main

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// twin is a window of sparse observations, and a state near the truth at its start.
type twin struct {
	model           func(dir folder) (*simulators.Model, error)
	steps           int
	observed, sigma float64
}

// inputs writes start, and the observations as four lists: step, index, value and the one sigma.
func (t twin) inputs(_ *arena, dir folder, rng *rand.Rand) error {
	model, err := t.model(dir)
	if err != nil {
		return err
	}
	start, err := simulators.SpinUp(context.Background(), model, rng, graph.Options{})
	if err != nil {
		return err
	}
	var steps, indices, values []float64
	err = simulators.Rollout(context.Background(), model, start, simulators.RolloutOptions{Steps: t.steps}, func(step int, _ float64, state []float64) error {
		for _, i := range rng.Perm(len(state))[:int(t.observed*float64(len(state)))] {
			steps, indices, values = append(steps, float64(step)), append(indices, float64(i)), append(values, state[i]+t.sigma*rng.NormFloat64())
		}
		return nil
	})
	return errors.Join(err, dir.write("start", start), dir.write("step", steps), dir.write("index", indices),
		dir.write("value", values), dir.write("sigma", []float64{t.sigma}))
}

func (t twin) problem(dir folder) (p assimilation.Problem, err error) {
	model, err := t.model(dir)
	if err != nil {
		return p, err
	}
	var lists [4][]float64
	for i, name := range []string{"start", "step", "index", "value"} {
		if lists[i], err = dir.read(name); err != nil {
			return p, err
		}
	}
	groups := make([]operators.Group, t.steps+1)
	for k, step := range lists[1] {
		g := &groups[int(step)]
		g.Time, g.Sigma = step*model.TimeStep(), t.sigma
		g.Indices, g.Values = append(g.Indices, int(lists[2][k])), append(g.Values, lists[3][k])
	}
	p.Dynamics, p.Observations.Groups, p.FirstGuess.State = model, groups, lists[0]
	return p, nil
}

// gradient is the strong-constraint cost and its gradient.
func (t twin) gradient(dir folder) (task, error) {
	p, err := t.problem(dir)
	if err != nil {
		return task{}, err
	}
	objective, err := assimilation.Strong4DVar{}.Objective(p)
	if err != nil {
		return task{}, err
	}
	return evaluation(objective, objective.Start()), nil
}

// evaluation has for its answer the gradient, and then the cost per element of it.
func evaluation(objective *assimilation.Objective, control []float64) task {
	n := len(control)
	answer := make([]float64, n+1)
	return task{
		run: func() error {
			cost, err := objective.Evaluate(control, answer[:n])
			answer[n] = cost / float64(n)
			return err
		},
		answer: func() []float64 { return answer },
	}
}

// forecast steps the members in start on by the twin's steps.
func (t twin) forecast(dir folder) (task, error) {
	model, err := t.model(dir)
	if err != nil {
		return task{}, err
	}
	start, err := dir.read("start")
	if err != nil {
		return task{}, err
	}
	x := graph.Input("state", model.Layout().Size())
	step, err := graph.Compile([]graph.Value{x}, []graph.Value{simulators.Apply(model, simulators.Flat{State: x})}, graph.Options{Batch: len(start) / x.Size()})
	states := [][]float64{make([]float64, len(start)), make([]float64, len(start)), start}
	return task{
		run: func() (err error) {
			for k, from := 0, 2; k < t.steps && err == nil; k, from = k+1, k%2 {
				err = step.Run(states[from:from+1], states[k%2:k%2+1])
			}
			return err
		},
		answer: func() []float64 { return states[(t.steps-1)%2] },
	}, err
}
