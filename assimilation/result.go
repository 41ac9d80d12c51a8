package assimilation

import (
	"errors"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/memory"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph/optim"
)

// A Result is what a method found, why it stopped and how much work it did.
type Result struct {
	// Analysis is the estimate at the times that Hooks.Keep selects, and Std its
	// standard deviation. FirstGuess is what the method started from, at the same
	// times. Forecast continues past the window. Each is nil if there is none. Land is NaN in
	// these, in Ensemble and in a [Snapshot].
	Analysis, Std, FirstGuess, Forecast *fields.State
	// Parameters and ParameterStd hold the estimated parameters, by name.
	Parameters, ParameterStd map[string][]float64

	// Cost is J at the analysis, summed over windows. Costs holds it after each
	// iteration, one window after another.
	Cost    float64
	HasCost bool
	Costs   []float64

	// LogLikelihood is that of the observations, with its normalising constants.
	LogLikelihood    float64
	HasLogLikelihood bool

	// Converged says that every minimisation converged, or that a filter did not diverge.
	Converged bool
	// Stop is why the method stopped: [Finished] for a filter, and otherwise the
	// optimizer's reason, in the first window that did not converge if there was one.
	Stop optim.Stop
	// Evaluations counts evaluations of the cost with its gradient.
	Iterations, Evaluations, Windows int

	// Each observed value is counted once: as used, as skipped because it is
	// missing, on land or outside the time axis, or as rejected by the background check.
	ObservationsUsed, ObservationsSkipped, ObservationsRejected int

	Warnings []string

	// Scores are a sequential method's. They are nil if no analysis was scored.
	Scores *Scores
	// Ensemble holds the members at the last time of the analysis. It is nil if the
	// method has none, if Hooks.Keep is negative, or if they are spread over several processes.
	Ensemble *fields.State
	// Diverged says that a filter's forecasts were persistently further from the
	// observations than it expected. A warning says when.
	Diverged bool
}

// Finished is the reason that a filter or smoother gives for stopping.
const Finished optim.Stop = "reached the last time"

// Interrupted is the reason in the Result that a method returns with its context's error.
const Interrupted optim.Stop = "interrupted"

// ErrInput is matched, through [errors.Is], by every error that is a fault in
// the problem or in the method's settings.
var ErrInput = fault.ErrInput

// ErrMemory is matched, as well as ErrInput, by the refusal of a job that cannot fit.
var ErrMemory = errors.New("not enough memory")

// MemoryLimit returns the bytes beyond which a job is refused: the least of the
// machine's memory, its container's limit and GOMEMLIMIT.
func MemoryLimit() int64 { return memory.Limit() }

type memoryError struct{ error }

func (e memoryError) Is(target error) bool { return target == ErrMemory || target == ErrInput }
