package operators

import (
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

// Noise is the density of observations, given their prediction.
type Noise interface {
	// Cost returns the negative log density as a scalar, without the terms that
	// do not depend on predicted. The arguments are vectors of one length, and
	// sigma holds the group's Sigma or Sigmas.
	Cost(observed, predicted, sigma graph.Value) graph.Value
}

// A NoiseSampler is a Noise that a [Sampler] can draw from.
type NoiseSampler interface {
	Noise
	// Perturb replaces predicted values with noisy ones.
	Perturb(rng *rand.Rand, values []float64, sigma float64) error
}

// StudentT is heavy-tailed noise of scale sigma with Nu degrees of freedom
// (default 4). An outlier's pull fades as it grows.
type StudentT struct{ Nu float64 }

// Cost implements [Noise].
func (n StudentT) Cost(observed, predicted, sigma graph.Value) graph.Value {
	return prob.StudentT{Sigma: 1, Nu: n.Nu}.Cost(observed.Sub(predicted).Div(sigma))
}

// Perturb implements [NoiseSampler].
func (n StudentT) Perturb(rng *rand.Rand, values []float64, sigma float64) error {
	return prob.Perturb(prob.StudentT{Sigma: sigma, Nu: n.Nu}, rng, values, values)
}

// Huber is Gaussian within Threshold sigmas (default 1.345) and has exponential
// tails. An outlier's pull is bounded, and the cost stays convex.
type Huber struct{ Threshold float64 }

// Cost implements [Noise].
func (n Huber) Cost(observed, predicted, sigma graph.Value) graph.Value {
	return prob.Huber{Sigma: 1, Threshold: n.Threshold}.Cost(observed.Sub(predicted).Div(sigma))
}

// Perturb implements [NoiseSampler].
func (n Huber) Perturb(rng *rand.Rand, values []float64, sigma float64) error {
	return prob.Perturb(prob.Huber{Sigma: sigma, Threshold: n.Threshold}, rng, values, values)
}

// LogNormal is multiplicative noise on positive values: the prediction is the
// median, and sigma is the standard deviation of the logarithm.
type LogNormal struct{}

// Cost implements [Noise].
func (LogNormal) Cost(observed, predicted, sigma graph.Value) graph.Value {
	return observed.Div(predicted).Log().Div(sigma).Square().Sum().MulConst(0.5)
}

// Perturb implements [NoiseSampler].
func (LogNormal) Perturb(rng *rand.Rand, values []float64, sigma float64) error {
	for i := range values {
		values[i] *= math.Exp(sigma * rng.NormFloat64())
	}
	return nil
}

// Additive takes the density of observed minus predicted from a distribution,
// which has its own scale, so the group needs no Sigma. A [prob.Conditional]
// distribution makes the noise depend on the prediction.
type Additive struct{ Distribution prob.Distribution }

// Cost implements [Noise].
func (n Additive) Cost(observed, predicted, _ graph.Value) graph.Value {
	return prob.ErrorCost(n.Distribution, observed, predicted)
}

// Perturb implements [NoiseSampler].
func (n Additive) Perturb(rng *rand.Rand, values []float64, _ float64) error {
	return prob.Perturb(n.Distribution, rng, values, values)
}

// SigmaAt returns the scale of the noise on value i.
func (g *Group) SigmaAt(i int) float64 {
	switch {
	case g.Covariance != nil:
		return math.Sqrt(g.Covariance.At(i, i))
	case g.Sigmas != nil:
		return g.Sigmas[i]
	}
	return g.Sigma
}
