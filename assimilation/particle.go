package assimilation

import (
	"cmp"
	"context"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/particle"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/operators"
)

// ParticleFilter is the regularised bootstrap particle filter. It assumes nothing of the
// distributions, but the number of particles that it needs grows exponentially with the size of the state.
// If all the observation noise is Gaussian, it estimates the log-likelihood.
type ParticleFilter struct {
	// Members is the number of particles. The default is 1000.
	Members int
	// Threshold is the effective share of the particles below which they are resampled. The default is 0.3.
	Threshold float64
	// Bandwidth scales the Gaussian jitter that separates resampled copies, relative to
	// Scott's rule. It keeps their mean and covariance. The default is 1. A negative value turns the jitter off.
	Bandwidth float64
}

// Run implements [Method].
func (m ParticleFilter) Run(ctx context.Context, p Problem) (*Result, error) {
	return runFilter(ctx, m, p)
}

func (m ParticleFilter) start(s *prepared, t team.Team) (*filterCore, error) {
	settings := particle.Settings{Threshold: cmp.Or(m.Threshold, 0.3), Bandwidth: max(cmp.Or(m.Bandwidth, 1), 0), BackgroundCheck: s.BackgroundCheck}
	switch {
	case !(settings.Threshold > 0 && settings.Threshold <= 1):
		return nil, fault.Inputf("the resampling threshold is %g, but must be above 0 and at most 1", m.Threshold)
	case math.IsNaN(settings.Bandwidth) || math.IsInf(settings.Bandwidth, 0):
		return nil, fault.Inputf("the bandwidth is %g, but must be finite", m.Bandwidth)
	case s.Decoder != nil:
		return nil, fault.Inputf("the particle filter cannot use a decoder; etkf and strong-4dvar can")
	}
	if err := needsOneProcess(t); err != nil {
		return nil, err
	}
	c, err := startCloud(s, t, cmp.Or(m.Members, 1000), 2, 0)
	if err != nil {
		return nil, err
	}
	if c.estimator, err = particle.New(c.cloud, settings); err != nil {
		return nil, err
	}
	c.remedy = "more particles or a wider bandwidth, or etkf"
	s.result.HasLogLikelihood = true
	c.accepts = func(g *operators.Group) error {
		// The costs of other densities lack their normalising constants.
		s.result.HasLogLikelihood = s.result.HasLogLikelihood && g.Noise == nil
		return nil
	}
	return c, nil
}
