package windows

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
)

// priorSpread returns the size of a plausible change in each element that the background describes:
// its sigma if it has one, else that of the observations, else a tenth of the guess.
func (r *Run) priorSpread() []float64 {
	spread := variational.Sigmas(r.Background, len(r.encodedGuess))
	if spread == nil {
		spread = slices.Repeat([]float64{math.Inf(1)}, len(r.encodedGuess))
	}
	if !slices.Contains(spread, math.Inf(1)) {
		return spread
	}
	otherwise := slices.Repeat([]float64{1}, len(spread))
	if r.Decoder == nil {
		otherwise = slices.Clone(r.engine.ObservedSigmas())
		for _, name := range r.layout.Names() {
			start, end := r.layout.Range(name)
			observed := slices.DeleteFunc(slices.Clone(otherwise[start:end]), func(sigma float64) bool { return sigma == 0 })
			typical := cmp.Or(rootMeanSquare(observed), rootMeanSquare(r.guess[start:end])/10, 1)
			for i := start; i < end; i++ {
				otherwise[i] = cmp.Or(otherwise[i], typical)
			}
		}
	}
	for i, sigma := range spread {
		if math.IsInf(sigma, 1) {
			spread[i] = otherwise[i]
		}
	}
	return spread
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
