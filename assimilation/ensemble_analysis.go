package assimilation

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
)

// An EnsembleAnalysis is the update of an ensemble Kalman filter. [EnsembleFilter] does the rest.
type EnsembleAnalysis interface {
	// Update says how the members move, by calling the Add methods of e. With localization it is called for each
	// place, from several goroutines at once. It must depend only on e and on settings that do not change.
	Update(e *Ensemble) error
}

// Ensemble is a forecast of N members, as p observations see it. With A the anomalies of the members, a
// column for each, H the observation operator and R the covariance of the errors of the observations y,
//
//	S = R^(-1/2) H A / √(N-1)          p × N
//	s = R^(-1/2) (y - H x̄) / √(N-1)    p
//	G = (I + SᵀS)⁻¹ Sᵀ                 N × p, so that the Kalman increment is A G s
//
// An analysis moves the members by A W. The weights W start at zero, and the Add methods add to them. A wrong
// shape or a value that is not finite ends the run with an error. With localization the observations are those
// near one place, and R is divided by their Gaspari-Cohn weights.
//
// An Ensemble and all that it returns are valid only during Update, on its goroutine, and the matrices are read-only.
type Ensemble ensemble.Workspace

func (e *Ensemble) workspace() *ensemble.Workspace { return (*ensemble.Workspace)(e) }

// Departures returns S and s. There is at least one observation.
func (e *Ensemble) Departures() (S mat.Matrix, s mat.Vector) { return e.workspace().Departures() }

// Perturbations returns D, p × N: an observation error for each member, centred and scaled as S is.
// An observation has the same row at every place.
func (e *Ensemble) Perturbations() mat.Matrix { return e.workspace().Perturbations() }

// Rand returns random numbers that depend only on the problem's seed and the number of the analysis.
// Every place gets the same sequence, so that neighbours move alike.
func (e *Ensemble) Rand() *rand.Rand { return e.workspace().Rand() }

// AddGain adds alpha G V to the weights. V is p × N, or a vector of p that moves every member alike.
// It never forms G, works in the smaller of p and N, and keeps the digits of observations of any precision.
func (e *Ensemble) AddGain(alpha float64, V mat.Matrix) { e.workspace().AddGain(alpha, V) }

// AddRoot adds alpha (T - I) to the weights, where T = (I + SᵀS)^(-1/2) is the symmetric root.
// With an alpha of 1 the anomalies become A T. It works as AddGain does.
func (e *Ensemble) AddRoot(alpha float64) { e.workspace().AddRoot(alpha) }

// AddWeights adds W itself, which is N × N, or a vector of N that moves every member alike.
func (e *Ensemble) AddWeights(W mat.Matrix) { e.workspace().AddWeights(W) }
