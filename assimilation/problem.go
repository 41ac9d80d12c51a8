package assimilation

import (
	"context"
	"io"
	"time"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// A Method solves assimilation problems. It does not modify the Problem's data.
//
// When the context ends, this package's methods return its error together with their
// best Result so far, which may end before the last time. Hooks.Stream gets only final estimates.
type Method interface {
	Run(ctx context.Context, p Problem) (*Result, error)
}

// A Problem describes what to estimate, apart from the method. Only Dynamics and
// Observations are always needed.
//
// Where the model's fields have Land, the methods solve the problem with those variables left out. States and
// distributions are still given whole, and may hold anything on land. The model and the operators see zero there.
type Problem struct {
	Dynamics     simulators.Dynamics
	Observations operators.Observations

	// Background is the prior of the first state, or of the latent vector if
	// there is a Decoder. Nil is a flat prior.
	Background prob.Distribution
	// BackgroundOnGuess centres the Background on the first guess.
	BackgroundOnGuess bool
	// ModelError is the distribution of state minus forecast over one model
	// step. Over a shorter step its variance shrinks in proportion.
	ModelError prob.Distribution
	FirstGuess operators.FirstGuess

	// Times are the increasing times of the analysis, which may be uneven. A gap
	// longer than the model's time step is split into equal steps. The default
	// runs from the first observation to the last in whole steps.
	Times []float64
	// Forecast is the number of model steps to run past the last time.
	Forecast int

	// Forcing and Parameters replace the model's own.
	Forcing    *simulators.Forcing
	Parameters map[string][]float64
	// Estimate lists the parameters to estimate together with the states.
	Estimate []ParameterPrior

	// Decoder makes the first state a function of a latent vector, which is
	// estimated in its place.
	Decoder Decoder
	// BackgroundCheck rejects the observed values that are further than this many
	// standard deviations from the background's prediction. Zero rejects none.
	BackgroundCheck float64

	// Truth returns the true state at a time, or nil if it is unknown. Filters use
	// it for scores alone, and leave out the first BurnIn of model time.
	Truth  func(time float64) []float64
	BurnIn float64

	// Compute selects the back end and the precision.
	Compute graph.Options
	// Memory is the budget in bytes for the states that a gradient stores. Beyond
	// it they are recomputed from checkpoints. The default is 1.5 GB, or a quarter
	// of the machine's memory if that is less.
	Memory int64
	Seed   uint64
	Hooks  Hooks
}

// A ParameterPrior names one of the model's parameters, to be estimated, and gives its Gaussian prior.
type ParameterPrior struct {
	Name string
	// Mean is also the first guess. The default is the model's value.
	Mean []float64
	// Sigma is the standard deviation of the prior. Zero is a flat prior, which
	// filters replace with a quarter of the mean.
	Sigma float64
}

// A Decoder maps a latent vector to a flat state.
type Decoder interface {
	LatentSize() int
	Decode(latent graph.Value) graph.Value
}

// An Encoder is a Decoder with an approximate inverse. Without one, the latent
// vector of a state is found by least squares.
type Encoder interface {
	Decoder
	Encode(state graph.Value) graph.Value
}

// Hooks attach output to a run. They are called from the goroutine that called Run.
type Hooks struct {
	// Progress is called after each iteration or cycle.
	Progress func(Progress)
	// Stream receives the analysis at every time, in order, and then the
	// forecast. An error from it ends the run.
	Stream func(Snapshot) error
	// Keep thins the Result to every Keep-th time. Zero keeps all of them, and a
	// negative number none.
	Keep    int
	Restart Restart
}

// Progress says how far a run has come.
type Progress struct {
	Stage string
	// Done counts towards Total, which is zero if it is not known.
	Done, Total int
	// Iteration and Cost describe the current minimisation, if there is one.
	Iteration int
	Cost      float64
}

// A Snapshot is the estimate at one time. Its slices are nil where the method
// has no such thing, and valid only during the call that receives them.
type Snapshot struct {
	// Index counts the snapshots of a run from 0.
	Index                 int
	Time                  float64
	Mean, Std, FirstGuess []float64
	Members               [][]float64
	// Observed marks a time with observations, and Forecast one past the window.
	Observed, Forecast bool
}

// Restart lets a run be stopped and resumed with the same result, bit for bit.
type Restart struct {
	// Save is called from time to time, and when the context is cancelled between
	// iterations. It should call write on a temporary file, and then rename that.
	Save func(write func(io.Writer) error) error
	// Every is the time between saves: one minute if zero, and no time if negative.
	Every time.Duration
	// From resumes from what an earlier run of the same problem and method saved.
	// That holds the Result's times so far. Stream continues after the last
	// snapshot that it received before that save.
	From io.Reader
}
