// Package filtering holds what the Kalman, ensemble and particle methods
// share: their interface, the traced model, and the screening of observations.
package filtering

import "github.com/reckon-da/reckon/assimilation/internal/linalg"

// Step is one model step, from time index Index to the next.
type Step struct {
	Index    int
	Time, Dt float64
}

// Label identifies a time at which an estimate is wanted.
type Label struct {
	Index    int
	Observed bool
}

// Estimate is the result at one time. Its slices have the model's Width and are valid until the next call.
type Estimate struct {
	Label
	Mean, Std []float64
	// Members has no rows unless they are equally likely and all at hand.
	Members linalg.Matrix
}

// Estimator carries a distribution of the state forward in time.
type Estimator interface {
	Forecast(Step) error
	// Analyze assimilates the observations that are due at the present time.
	Analyze(due []Observation) (Statistics, error)
	// Moments describes the present state. The slices are valid until it changes.
	Moments() (mean, std []float64, err error)
	// Verify returns the mean CRPS of the present state, and a histogram of the ranks of truth.
	Verify(truth []float64) (crps float64, ranks []int, err error)

	// Hold keeps the present state, which has the given time index, for later observations of it.
	Hold(index int) error
	Release(index int)

	// Mark asks for an estimate of the present state.
	Mark(Label) error
	// Flush hands over, oldest first, the marked estimates that are final, or all of them.
	Flush(all bool, visit func(Estimate) error) error

	Warnings() []string
	Save(Encoder) error
	Load(Decoder) error
}

// RankBins is the size of the rank histogram of methods that have no equally likely members.
const RankBins = 10

// RankBin returns the bin of a cumulative probability.
func RankBin(probability float64) int {
	if !(probability > 0) {
		return 0
	}
	return min(int(probability*RankBins), RankBins-1)
}
