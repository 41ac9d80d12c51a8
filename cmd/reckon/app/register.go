package app

import (
	"github.com/reckon-da/reckon/assimilation"
	_ "github.com/reckon-da/reckon/cmd/reckon/internal/catalog" // registers the built-ins before init runs
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func init() { registry.EndBuiltins() }

// Env is what a build function knows of the experiment beyond its own settings.
type Env struct {
	// Seed is the experiment's seed.
	Seed uint64
	// Compute holds the back end and the precision.
	Compute graph.Options
	// Layout lists the model's fields. It is nil while a model is being built.
	Layout *fields.Layout
}

// RegisterModel lets an experiment or a training recipe say model: {name: NAME}, with any keys of the settings S.
// doc is one line for the list command. The package's documentation has the rules, and says when this panics.
func RegisterModel[S any](name, doc string, defaults S, build func(S, Env) (simulators.Dynamics, error)) {
	registry.Model(name, doc, defaults, withEnv(build))
}

// RegisterMethod is [RegisterModel] for the key method.
//
// The method need only return a Result whose Analysis has a state for each of Problem.Times, or for some of them.
// That is scored, written and drawn, with Std, FirstGuess and Forecast if they are set. Of the Problem's Hooks it
// gets only Progress, unless it is a [HookedMethod] or a type of package assimilation.
func RegisterMethod[S any](name, doc string, defaults S, build func(S, Env) (assimilation.Method, error)) {
	registry.Method(name, doc, defaults, withEnv(build))
}

// RegisterOperator is [RegisterModel] for the key operator, in a block of observations.
func RegisterOperator[S any](name, doc string, defaults S, build func(S, Env) (operators.Operator, error)) {
	registry.Operator(name, doc, defaults, withEnv(build))
}

// A HookedMethod honours Problem.Hooks, itself or by passing them to one run of another method. Its output is
// what it streams, so it need not fit in memory, and a run can be resumed from the restarts that it saves.
type HookedMethod interface {
	assimilation.Method
	// UsesHooks marks the type, and is never called.
	UsesHooks()
}

func withEnv[S, T any](build func(S, Env) (T, error)) func(S, registry.Env) (T, error) {
	if build == nil {
		return nil // for the registry to refuse
	}
	return func(settings S, env registry.Env) (T, error) {
		return build(settings, Env{Seed: env.Seed, Compute: env.Compute, Layout: env.Layout})
	}
}
