package windows

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
)

// diffuse is how many times wider than its observations' noise a prior can be, and still say how far a variable will move.
const diffuse = 100

// priorSpread returns the size of a plausible change in each element that the background describes:
// its sigma if it has one, else that of the observations, else a tenth of the guess.
func (r *Run) priorSpread() []float64 {
	spread := variational.Sigmas(r.Background, len(r.encodedGuess))
	if g, ok := prob.AsGaussian(r.Background); ok && g.Covariance != nil {
		return spread
	}
	if spread == nil {
		spread = slices.Repeat([]float64{math.Inf(1)}, len(r.encodedGuess))
	}
	if r.Decoder != nil {
		narrow(spread, make([]float64, len(spread)), 1)
		return spread
	}
	for _, name := range r.layout.Names() {
		start, end := r.layout.Range(name)
		narrow(spread[start:end], r.engine.ObservedSigmas()[start:end], cmp.Or(rootMeanSquare(r.guess[start:end])/10, 1))
	}
	return spread
}

// narrow replaces the sigmas of a field that are flat or diffuse, given those of its observations.
func narrow(spread, observed []float64, otherwise float64) {
	typical := rootMeanSquare(slices.DeleteFunc(slices.Clone(observed), func(sigma float64) bool { return sigma == 0 }))
	oneUnit := slices.Min(spread) == slices.Max(spread)
	for i, sigma := range spread {
		switch noise := cmp.Or(observed[i], typical); {
		case math.IsInf(sigma, 1):
			spread[i] = cmp.Or(noise, otherwise)
		case observed[i] > 0 || oneUnit && typical > 0:
			spread[i] = min(sigma, diffuse*noise)
		}
	}
}

// leastSigmas returns the least sigma with which each variable is observed directly, or 0.
func (r *Run) leastSigmas() []float64 {
	sigmas := make([]float64, r.size)
	for k := range r.Observations.Groups {
		g := &r.Observations.Groups[k]
		for j := range g.Values {
			_, weights, linear := g.Row(j)
			if !linear || len(g.Times) > 0 {
				continue
			}
			i, located := g.Location(j)
			if sigma := variational.AbsoluteSigma(g, j) / floats.Norm(weights, 2); located && sigma > 0 {
				sigmas[i] = min(cmp.Or(sigmas[i], sigma), sigma)
			}
		}
	}
	return sigmas
}

func rootMeanSquare(values []float64) float64 {
	return floats.Norm(values, 2) / math.Sqrt(float64(max(len(values), 1)))
}
