package variational

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
)

// Sigmas returns the scale that one of prob's additive distributions states for each of n variables, or nil.
func Sigmas(d prob.Distribution, n int) []float64 {
	var sigma float64
	var sigmas []float64
	switch d := d.(type) {
	case prob.StudentT:
		sigma, sigmas = d.Sigma, d.Sigmas
	case prob.Huber:
		sigma, sigmas = d.Sigma, d.Sigmas
	default:
		if g, ok := prob.AsGaussian(d); ok {
			sigmas, _ = g.Std(n)
		}
		return sigmas
	}
	if sigmas == nil {
		return slices.Repeat([]float64{sigma}, n)
	}
	return slices.Clone(sigmas)
}

// AbsoluteSigma is the scale of the noise on value j in that value's units, or 0 if the group states none.
func AbsoluteSigma(g *operators.Group, j int) float64 {
	if _, relative := g.Noise.(operators.LogNormal); relative {
		return g.SigmaAt(j) * g.Values[j]
	}
	return g.SigmaAt(j)
}

// Flat says which variables of the first state have no prior. It is nil if all have one, or if a decoder gives them.
func (e *Engine) Flat() []bool {
	g, _ := prob.AsGaussian(e.Background)
	everywhere := e.Background == nil || math.IsInf(g.Sigma, 1)
	if e.Decode != nil || !everywhere && !slices.Contains(g.Sigmas, math.Inf(1)) {
		return nil
	}
	flat := make([]bool, e.size)
	for i := range flat {
		flat[i] = everywhere || math.IsInf(g.Sigmas[i], 1)
	}
	return flat
}
