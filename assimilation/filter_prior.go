package assimilation

import (
	"errors"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
)

// filterBackground returns the prior of the first state, or of the latent vector. A filter cannot start from a
// flat one, so in its place comes a Gaussian about the first guess, as wide as the observation noise.
func (s *prepared) filterBackground() (prob.Distribution, error) {
	background, err := s.background()
	if err != nil || background != nil {
		if g, ok := prob.AsGaussian(background); ok && hasFlatPart(g) {
			return nil, fault.Inputf("the background has an infinite sigma, which this method cannot start from; give a finite one, or use weak-4dvar")
		}
		return background, err
	}
	if s.Decoder != nil {
		return prob.Gaussian{Sigma: 1}, nil
	}
	guess, err := s.firstState()
	if err != nil {
		return nil, err
	}
	s.warn("there is no background, so the filter starts at the first guess with the spread of the observation noise; give a background sigma to change that")
	return prob.Gaussian{Mean: guess, Sigmas: s.observationScales()}, nil
}

func hasFlatPart(g prob.Gaussian) bool {
	return math.IsInf(g.Sigma, 1) || slices.Contains(g.Sigmas, math.Inf(1))
}

// observationScales returns, for each variable, the root mean square sigma of the
// observations of its field, or of all of them if there are none such.
func (s *prepared) observationScales() []float64 {
	const enough = 100_000
	type meanSquare struct{ sum, count float64 }
	var all meanSquare
	byField := map[string]meanSquare{}
	for k := 0; k < len(s.Observations.Groups) && all.count < enough; k++ {
		g := &s.Observations.Groups[k]
		for i, value := range g.Values {
			sigma := g.SigmaAt(i)
			if _, relative := g.Noise.(operators.LogNormal); relative {
				sigma *= value
			}
			all = meanSquare{all.sum + sigma*sigma, all.count + 1}
			if element, ok := g.Location(i); ok {
				field, _ := s.layout.FieldAt(element % s.size)
				byField[field.Name] = meanSquare{byField[field.Name].sum + sigma*sigma, byField[field.Name].count + 1}
			}
		}
	}
	if all.sum == 0 {
		all = meanSquare{1, 1}
	}
	scales := map[string]float64{}
	for name, m := range byField {
		if m.sum > 0 {
			scales[name] = math.Sqrt(m.sum / m.count)
		}
	}
	flat, _ := s.layout.Fill(scales, math.Sqrt(all.sum/all.count)) // the names are the layout's own
	return flat
}

// filterParameters returns the prior of the estimated parameters, with a finite spread in place of a flat one.
func (s *prepared) filterParameters() prob.Gaussian {
	sigmas := slices.Clone(s.estimateSigma)
	for i, sigma := range sigmas {
		if sigma > 0 {
			continue
		}
		if sigmas[i] = math.Abs(s.estimateMean[i]) / 4; sigmas[i] == 0 {
			sigmas[i] = 1
		}
		field, _ := s.estimate.FieldAt(i)
		s.warn("parameter %q has no prior sigma, so the filter starts with a quarter of its value, or 1 if that is zero", field.Name)
	}
	return prob.Gaussian{Mean: s.estimateMean, Sigmas: sigmas}
}

// checkSampledError refuses model error that cannot be drawn.
func (s *prepared) checkSampledError() error {
	if g, ok := prob.AsGaussian(s.ModelError); ok && hasFlatPart(g) {
		return fault.Inputf("the model error has an infinite sigma, which a filter cannot use; give a finite one, or use weak-4dvar")
	}
	return nil
}

func needsGaussianNoise(g *operators.Group) error {
	if g.Noise != nil {
		return errors.New("this method needs Gaussian noise with sigmas or a covariance; particle-filter and weak-4dvar take any")
	}
	return nil
}
