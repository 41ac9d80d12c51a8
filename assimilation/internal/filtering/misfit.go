package filtering

import (
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/fit"
)

// Misfit is what the kept innovations of one analysis say about the stated errors.
type Misfit struct {
	// Plain takes each innovation over its own standard deviation, as if they were independent.
	Plain fit.ChiSquared
	// Joint takes them with their full covariance, if the method knows that, and
	// GuardedJoint is the least that it may be once the forecast's spread is doubted.
	Joint, GuardedJoint fit.ChiSquared
	// Noise takes them over the noise alone, where that is not swamped by the forecast's
	// spread. However wrong that spread is, this is no smaller than chi-squared.
	Noise fit.ChiSquared
	// Worst is the innovation that stands out most once the spread is doubted, and GuardedWorst is its square then.
	Worst, GuardedWorst float64

	guarded float64 // Plain's squares, once the spread is doubted
	// The largest eigenvalue of the innovations' correlations is at most the sum of these parts, from the forecast and the noise.
	shared, private float64
}

// swamped is the forecast's variance, over the noise's, from which an innovation says little of the noise.
const swamped = 9

// addValue takes a departure, the variances of its noise and forecast, and the factor by which the latter may be too small.
func (m *Misfit) addValue(departure, noise, forecast, doubt float64) {
	square, total := departure*departure, noise+doubt*forecast
	m.Plain.Add(fit.ChiSquared{Squares: square / (noise + forecast), Degrees: 1})
	m.guarded += square / total
	m.shared += 1 - noise/total
	if square > m.GuardedWorst*total {
		m.Worst, m.GuardedWorst = departure/math.Sqrt(noise+forecast), square/total
	}
}

// Merge adds other values of the same analysis.
func (m *Misfit) Merge(other Misfit) {
	m.Plain.Add(other.Plain)
	m.Noise.Add(other.Noise)
	m.guarded, m.shared, m.private = m.guarded+other.guarded, m.shared+other.shared, max(m.private, other.private)
	if other.GuardedWorst > m.GuardedWorst {
		m.Worst, m.GuardedWorst = other.Worst, other.GuardedWorst
	}
}

// Guarded is Plain with the spread doubted, and with as few degrees of freedom as correlations could leave.
func (m *Misfit) Guarded() fit.ChiSquared {
	alike := max(min(m.shared+m.private, m.Plain.Degrees), 1)
	return fit.ChiSquared{Squares: m.guarded / alike, Degrees: m.Plain.Degrees / alike}
}

// SetJoint takes the squares of the kept values under their full covariance, and the factor by which those may be too large.
func (m *Misfit) SetJoint(squares, doubt float64) {
	m.Joint, m.GuardedJoint = fit.ChiSquared{Squares: squares, Degrees: m.Plain.Degrees}, fit.ChiSquared{Squares: squares / doubt, Degrees: m.Plain.Degrees}
}

// Sample describes the members whose spread stands for that of a forecast. Its zero value is an exact Gaussian.
type Sample struct {
	Members float64
	// HeavyTails says that the background or the model error is not Gaussian.
	HeavyTails bool
}

// A forecast that is not Gaussian may lie many standard deviations out, so its variance is doubted by these factors.
const heavyTailDoubt, nonlinearDoubt = 100, 10

// Doubt returns the factor by which the sample may understate the variance of a forecast of so many
// dimensions. It is the ratio of Hotelling's quantile to that of chi-squared, at a chance of about 1e-5.
func (s Sample) Doubt(dimensions int, linear bool) float64 {
	if s.Members == 0 {
		return 1
	}
	n, k := max(s.Members, 2), float64(dimensions)
	quantile := k + 4.265*math.Sqrt(2*k) + 12.5
	doubt := (1 + 1/n) * (n - 1) * math.Expm1(quantile/(n-1-k/2)) / quantile // after Bartlett
	switch {
	case s.HeavyTails:
		return doubt * heavyTailDoubt
	case !linear:
		return doubt * nonlinearDoubt
	}
	return doubt
}
