package assimilation

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// ETKF is the ensemble transform Kalman filter, a square-root filter that adds no noise to the observations.
// With a Problem.Decoder, which must be an [Encoder], it updates the members in latent space.
type ETKF struct {
	// Members is the size of the ensemble. The default is 50.
	Members int
	// Inflation multiplies the anomalies after each analysis. The default is 1.
	Inflation float64
	// Adaptive starts from Inflation, and adjusts it so that the spread accounts for the innovations.
	Adaptive bool
	// Relaxation, from 0 to 1, restores this share of the spread that an analysis removes (RTPS).
	Relaxation float64
	// Rotate mixes the members at random after each analysis, keeping their mean and covariance.
	Rotate bool
	// Lag makes it a smoother that uses the observations of this many later times.
	Lag int
	// Linearize applies the tangent of a nonlinear operator at the mean, and not the operator to each member.
	Linearize bool
}

// etkf is the analysis of Bishop, Etherton and Majumdar (2001), Mon. Wea. Rev. 129, 420-436,
// with the symmetric root, which keeps the anomalies centred:
//
//	x̄ᵃ = x̄ + A G s
//	Aᵃ = A (I + SᵀS)^(-1/2)
type etkf struct{}

func (etkf) Update(e *Ensemble) error {
	_, s := e.Departures()
	e.AddGain(1, s)
	e.AddRoot(1)
	return nil
}

// Run implements [Method].
func (m ETKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

func (m ETKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return EnsembleFilter{
		Analysis: etkf{}, Members: m.Members, Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation,
		Rotate: m.Rotate, Lag: m.Lag, Linearize: m.Linearize,
	}.start(s, t)
}
