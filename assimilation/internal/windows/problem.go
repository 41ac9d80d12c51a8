package windows

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/timeline"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// A Problem is the public one once it has been validated. Its Observations are clean, and lie on the Axis.
type Problem struct {
	Dynamics        simulators.Dynamics
	Axis            timeline.Axis
	Forcing         *simulators.Forcing
	ModelError      prob.Distribution
	Observations    operators.Observations
	BackgroundCheck float64

	Background        prob.Distribution
	BackgroundOnGuess bool
	// Centre is the Background's mean or median, or nil if it does not state one.
	Centre  []float64
	Decoder interface {
		LatentSize() int
		Decode(graph.Value) graph.Value
	}

	FirstGuess operators.FirstGuess
	// Trajectory is the user's first guess at several times, or nil.
	Trajectory *fields.State
	// FirstState gives the first guess at the first time, and BackgroundState the state at the Centre, or nil.
	FirstState, BackgroundState func() ([]float64, error)

	// Parameters are those to estimate, or nil. A sigma of 0 is a flat prior.
	Parameters                    *fields.Layout
	ParameterMean, ParameterSigma []float64

	Compute graph.Options
	// Memory is the budget for stored states, in bytes.
	Memory int64
	Seed   uint64
}

// A Host takes what a run finds, and keeps its restarts.
type Host interface {
	// RequireMemory refuses a job that needs so many bytes beside its output.
	RequireMemory(bytes int64, what string) error
	Warn(format string, a ...any)
	Progress(Progress)
	// Iterated takes the cost after each iteration, Solved the outcome of each window, and Emit then its estimates.
	Iterated(cost float64)
	Solved(Outcome)
	Emit(Estimate) error

	// Interrupted says whether an error is the end of the run's context, and if so whether the Host
	// wants the unfinished window's states. Programs can then run for a little longer.
	Interrupted(error) (interrupted, wantsStates bool)

	RestartDue(context.Context) bool
	SaveRestart(meta any, arrays ...[]float64) error
	LoadRestart(meta any) (arrays [][]float64, resumed bool, err error)
}

// An Outcome is how the search of a window ended.
type Outcome struct {
	optim.Result
	// Rejected counts the values that the background check rejected here first.
	Rejected                 int
	Parameters, ParameterStd []float64
}

// An Estimate is the analysis at one step. Its slices may be nil, and are valid only during the call that receives them.
type Estimate struct {
	Step                  int
	Mean, Std, FirstGuess []float64
	Observed              bool
}
