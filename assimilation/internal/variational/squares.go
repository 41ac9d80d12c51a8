package variational

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
)

// Squares holds, for each step of a window, the squared departures that it adds to 2J, and the
// number of values observed there. Densities whose cost has no known distribution are left out.
type Squares struct{ Sums, Values []float64 }

// A heavy-tailed departure counts for at most five sigmas, and is so discounted that Cauchy noise averages about 1.
const robustLimit, robustDiscount = 25, 5

// Normal says whether the noise of a group has a cost of half a chi-squared.
func Normal(g *operators.Group) bool {
	switch noise := g.Noise.(type) {
	case nil, operators.LogNormal:
		return true
	case operators.Additive:
		_, ok := prob.AsGaussian(noise.Distribution)
		return ok
	}
	return false
}

// squares follows an evaluation at the control.
func (e *Engine) squares(w *Window, m *misfit, p *parameters, control []float64) Squares {
	steps := w.Last - w.First
	s := Squares{make([]float64, steps+1), make([]float64, steps+1)}
	if s.Sums[0] = 2 * p.set(control, make([]float64, len(p.mean))); isGaussian(e.Background) {
		s.Sums[0] += 2 * e.prior.cost[0]
	}
	for k := range s.Sums {
		for _, point := range m.pointsAt(w.First + k) {
			s.Sums[k] += point.pull * point.pull / point.precision
			s.Values[k]++
		}
	}
	for _, t := range m.terms {
		g, k := t.group, t.taps[0].step-w.First
		if s.Values[k] += float64(len(g.Values)); Normal(g) {
			s.Sums[k] += 2 * t.cost
		} else if reweighted(g.Noise) {
			for i, value := range g.Values {
				z := (value - t.predicted[i]) / g.SigmaAt(i)
				s.Sums[k] += min(z*z, robustLimit) / robustDiscount
			}
		}
	}
	return s
}

func isGaussian(d prob.Distribution) bool {
	_, ok := prob.AsGaussian(d)
	return ok
}

// Squares implements [Cost].
func (s *Strong) Squares(control []float64) (Squares, error) {
	_, err := s.Evaluate(control, nil)
	squares := s.squares(&s.window, s.misfit, &s.parameters, control)
	for k := range s.steps {
		noise := row(s.noise(control), k, s.model.noise)
		squares.Sums[k+1] += floats.Dot(noise, noise)
	}
	return squares, err
}

// Squares implements [Cost].
func (c *Weak) Squares(control []float64) (Squares, error) {
	_, err := c.Evaluate(control, nil)
	squares := c.squares(&c.window, c.misfit, &c.parameters, control)
	for segment := 0; segment < c.segments && isGaussian(c.ModelError); segment++ {
		squares.Sums[c.nodeStep(segment+1)] += 2 * c.costs[segment]
	}
	return squares, err
}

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
