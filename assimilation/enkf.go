package assimilation

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// EnKF is the ensemble Kalman filter with perturbed observations. Its fields are as in
// [ETKF] and [LETKF], except that a Cutoff of zero means no localization.
type EnKF struct {
	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Linearize  bool
	Cutoff     float64
	Directions []string
}

// EnKS is the fixed-lag ensemble Kalman smoother with perturbed observations. The other fields are as in [EnKF].
type EnKS struct {
	// Lag is the number of later times whose observations an estimate uses. Zero is the filter.
	Lag int

	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Linearize  bool
	Cutoff     float64
	Directions []string
}

// enkf is the analysis of Burgers, van Leeuwen and Evensen (1998), Mon. Wea. Rev. 126, 1719-1724.
// Each member assimilates its own perturbed copy of the observations, xᵢ += K (y + εᵢ - H xᵢ), which is
//
//	x̄ᵃ = x̄ + A G s
//	Aᵃ = A + A G (D - S)
type enkf struct{}

func (enkf) Update(e *Ensemble) error {
	S, s := e.Departures()
	D := e.Perturbations()
	e.AddGain(1, s)
	e.AddGain(1, D)
	e.AddGain(-1, S)
	return nil
}

// Run implements [Method].
func (m EnKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

// Run implements [Method].
func (m EnKS) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

func (m EnKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return EnKS{0, m.Members, m.Inflation, m.Adaptive, m.Relaxation, m.Linearize, m.Cutoff, m.Directions}.start(s, t)
}

func (m EnKS) start(s *prepared, t team.Team) (*filterCore, error) {
	return EnsembleFilter{
		Analysis: enkf{}, Members: m.Members, Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation,
		Lag: m.Lag, Linearize: m.Linearize, Cutoff: m.Cutoff, Directions: m.Directions,
	}.start(s, t)
}
