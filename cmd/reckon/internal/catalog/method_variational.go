package catalog

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/graph/optim"
)

type optimizerKeys struct {
	Optimizer     string        `yaml:"optimizer" check:"oneof=lbfgs adam sgd" doc:"lbfgs (the default), adam or sgd"`
	MaxIterations int           `yaml:"max_iterations" check:"positive" doc:"limit for each window: by default 10000 for lbfgs, 200 for Gauss-Newton, and 1000 for adam and sgd, which take them all"`
	Tolerance     float64       `yaml:"tolerance" check:"positive" doc:"relative decrease in cost that counts as converged: by default 1e-9 over ten iterations of lbfgs, 1e-8 for Gauss-Newton"`
	History       int           `yaml:"history" check:"positive" doc:"steps that lbfgs remembers, at two control vectors each; 10 by default"`
	LearningRate  float64       `yaml:"learning_rate" check:"positive" doc:"rate of adam or sgd, or the highest of a schedule; 0.01 by default"`
	Schedule      *scheduleKeys `yaml:"schedule" doc:"how the learning rate changes"`
	Momentum      float64       `yaml:"momentum" check:"fraction" doc:"share of the last step that sgd keeps"`
}

type scheduleKeys struct {
	Name   string  `yaml:"name" check:"required,oneof=cyclic cosine step" doc:"cyclic, cosine or step"`
	Lowest float64 `yaml:"lowest" check:"nonnegative" doc:"rate at which a cycle starts, or at which the cosine ends"`
	Period int     `yaml:"period" check:"positive" doc:"iterations in a cycle, or between steps; 20 by default"`
	Factor float64 `yaml:"factor" check:"positive" doc:"multiplies the rate at each step; 0.1 by default"`
}

func (k optimizerKeys) build() (optim.Optimizer, error) {
	name := cmp.Or(k.Optimizer, "lbfgs")
	for _, key := range []struct {
		name            string
		given, suitable bool
	}{
		{"learning_rate", k.LearningRate != 0, name != "lbfgs"},
		{"schedule", k.Schedule != nil, name != "lbfgs"},
		{"momentum", k.Momentum != 0, name == "sgd"},
		{"tolerance", k.Tolerance != 0, name == "lbfgs"},
		{"history", k.History != 0, name == "lbfgs"},
	} {
		if key.given && !key.suitable {
			return nil, fmt.Errorf("the optimizer %s has no %s; remove that key, or choose another optimizer", name, key.name)
		}
	}
	iterations := cmp.Or(k.MaxIterations, 1000)
	switch schedule := k.Schedule.build(cmp.Or(k.LearningRate, 0.01), iterations); name {
	case "adam":
		return optim.Adam{Schedule: schedule, Iterations: iterations}, nil
	case "sgd":
		return optim.SGD{Schedule: schedule, Iterations: iterations, Momentum: k.Momentum}, nil
	}
	return optim.LBFGS{History: k.History, Iterations: k.MaxIterations, Tolerance: k.Tolerance}, nil
}

func (k *scheduleKeys) build(rate float64, iterations int) optim.Schedule {
	switch {
	case k == nil:
		return optim.Constant(rate)
	case k.Name == "cyclic":
		return optim.Cyclic{Low: k.Lowest, High: rate, Period: k.Period}
	case k.Name == "cosine":
		return optim.Cosine{Start: rate, End: k.Lowest, Steps: iterations}
	}
	return optim.StepDecay{Start: rate, Factor: k.Factor, Every: cmp.Or(k.Period, 20)}
}

type windowKeys struct {
	Window int     `yaml:"window" check:"positive" doc:"length of sliding windows in model steps; by default one window spans all the times"`
	Shift  int     `yaml:"shift" check:"positive" doc:"model steps between the starts of windows; by default they do not overlap"`
	Factor float64 `yaml:"background_factor" check:"positive" doc:"multiplies the background's sigma in every window after the first"`
}

func (k windowKeys) window() assimilation.Window {
	return assimilation.Window{Steps: k.Window, Shift: k.Shift, BackgroundFactor: k.Factor}
}

type strongKeys struct {
	Stages int `yaml:"stages" check:"positive" doc:"lengthen each window in this many stages, to avoid local minima; by default only after converging to a poor fit"`
	windowKeys
	optimizerKeys
}

type weakKeys struct {
	Solver string `yaml:"solver" check:"oneof=gauss-newton gradient" doc:"gauss-newton or gradient; by default Gauss-Newton for small states, unless an optimizer is named"`
	Stride int    `yaml:"stride" check:"positive" doc:"multiple shooting: model steps between the states that are free"`
	windowKeys
	optimizerKeys
}

type incrementalKeys struct {
	MaxIterations   int     `yaml:"max_iterations" check:"positive" doc:"limit on outer iterations"`
	InnerIterations int     `yaml:"inner_iterations" check:"positive" doc:"limit on conjugate-gradient iterations in each"`
	Tolerance       float64 `yaml:"tolerance" check:"positive" doc:"expected relative decrease in cost that counts as converged"`
	windowKeys
}

type var3DKeys struct {
	Independent bool `yaml:"independent" doc:"analyse every time against the same background, without cycling"`
	optimizerKeys
}

func (k weakKeys) build(registry.Env) (assimilation.Method, error) {
	method := assimilation.Weak4DVar{
		Solver: assimilation.Solver(k.Solver), Iterations: k.MaxIterations, Tolerance: k.Tolerance, Stride: k.Stride, Window: k.window(),
	}
	optimizer, err := k.optimizerKeys.build()
	if k.Optimizer != "" || k.History != 0 {
		if method.Optimizer = optimizer; method.Solver == assimilation.GaussNewton {
			err = errors.New("the solver gauss-newton takes no optimizer; remove one of the two")
		}
	}
	return method, err
}

func init() {
	once := windowKeys{Factor: 1}
	registry.Method("strong-4dvar", "strong-constraint 4D-Var: fits the first state, with a perfect model", strongKeys{windowKeys: once},
		func(k strongKeys, _ registry.Env) (assimilation.Method, error) {
			optimizer, err := k.build()
			return assimilation.Strong4DVar{Optimizer: optimizer, Stages: k.Stages, Window: k.window()}, err
		})
	registry.Method("weak-4dvar", "weak-constraint 4D-Var: fits every state, with model error", weakKeys{Stride: 1, windowKeys: once}, weakKeys.build)
	registry.Method("incremental-4dvar", "strong-constraint 4D-Var by matrix-free Gauss-Newton",
		incrementalKeys{MaxIterations: 30, InnerIterations: 50, Tolerance: 1e-8, windowKeys: once},
		func(k incrementalKeys, _ registry.Env) (assimilation.Method, error) {
			return assimilation.Incremental4DVar{Iterations: k.MaxIterations, InnerIterations: k.InnerIterations, Tolerance: k.Tolerance, Window: k.window()}, nil
		})
	registry.Method("3dvar", "3D-Var: analyses each observation time with a fixed background covariance", var3DKeys{},
		func(k var3DKeys, _ registry.Env) (assimilation.Method, error) {
			optimizer, err := k.build()
			return assimilation.Var3D{Optimizer: optimizer, Independent: k.Independent}, err
		})
}
