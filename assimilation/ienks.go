package assimilation

import (
	"cmp"
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/simulators"
)

// IEnKS is the iterative ensemble Kalman smoother, for models that are strongly nonlinear
// between observations. At each analysis it fits the ensemble at the start of a window to the
// newest observations by Gauss-Newton, with no adjoint. It takes the model to be exact.
type IEnKS struct {
	// Members is the size of the ensemble. The default is 50.
	Members int
	// Lag is the length of the window, in analyses. The default, 1, is the iterative filter (IEnKF).
	Lag int
	// Iterations bounds the Gauss-Newton steps of an analysis. The default is 10.
	Iterations int
	// Tolerance ends them at a step of less than this many prior standard deviations. The default is 0.001.
	Tolerance float64
	// Inflation multiplies the anomalies after each analysis. The default is 1.
	Inflation float64
	// Adaptive also estimates an inflation within each analysis, by the finite-size method (EnKF-N).
	Adaptive bool
	// Rotate mixes the members at random after each analysis, keeping their mean and covariance.
	Rotate bool
}

// Run implements [Method].
func (m IEnKS) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

func (m IEnKS) start(s *prepared, t team.Team) (*filterCore, error) {
	settings := ensemble.IterativeSettings{
		Lag: cmp.Or(m.Lag, 1), Iterations: cmp.Or(m.Iterations, 10), Tolerance: cmp.Or(m.Tolerance, 1e-3),
		Inflation: cmp.Or(m.Inflation, 1), FiniteSize: m.Adaptive, Rotate: m.Rotate, BackgroundCheck: s.BackgroundCheck,
	}
	g, gaussian := prob.AsGaussian(s.ModelError)
	exact := s.ModelError == nil || gaussian && g.Sigma == 0 && g.Sigmas == nil && g.Covariance == nil
	switch {
	case !exact || simulators.TraitsOf(s.Dynamics).Noise > 0:
		return nil, fault.Inputf("the IEnKS needs a deterministic model with no model error; remove that, or use enks or weak-4dvar")
	case s.Decoder != nil:
		return nil, fault.Inputf("the IEnKS cannot use a decoder; etkf and strong-4dvar can")
	case settings.Iterations < 0 || !(settings.Tolerance > 0):
		return nil, fault.Inputf("the IEnKS has %d iterations and tolerance %g, but both must be positive", settings.Iterations, settings.Tolerance)
	}
	if err := cmp.Or(checkLag(m.Lag), checkInflation(settings.Inflation)); err != nil {
		return nil, err
	}
	members := cmp.Or(m.Members, defaultMembers)
	c, err := startCloud(s, t, members, 1, s.analysisBytes(members, true))
	if err != nil {
		return nil, err
	}
	c.remedy = "more members or inflation, or a shorter lag"
	c.estimator, err = ensemble.NewIterative(c.cloud, settings)
	return c, err
}
