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

// normal says whether the noise of a group has a cost of half a chi-squared.
func normal(g *operators.Group) bool {
	switch noise := g.Noise.(type) {
	case nil, operators.LogNormal:
		return true
	case operators.Additive:
		_, ok := prob.AsGaussian(noise.Distribution)
		return ok
	}
	return false
}

// Gaussian says whether J is half a sum of squares in a window.
func (e *Engine) Gaussian(w *Window) bool {
	return (e.Background == nil || isGaussian(e.Background)) && (e.ModelError == nil || isGaussian(e.ModelError)) &&
		!slices.ContainsFunc(w.Groups, func(g operators.Group) bool { return !normal(&g) })
}

// squares follows an evaluation, and leaves out the model error.
func (c *windowCost) squares() Squares {
	w, m := &c.window, c.misfit
	s := Squares{make([]float64, w.Last-w.First+1), make([]float64, w.Last-w.First+1)}
	if s.Sums[0] = 2 * c.terms.parameters; isGaussian(c.Background) {
		s.Sums[0] += 2 * c.terms.background
	}
	for k := range s.Sums {
		for _, point := range m.pointsAt(w.First + k) {
			s.Sums[k] += point.pull * point.pull / point.precision
			s.Values[k]++
		}
	}
	for _, t := range m.terms {
		g, k := t.group, t.taps[0].step-w.First
		if s.Values[k] += float64(len(g.Values)); normal(g) {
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
	squares := s.squares()
	for k := range s.steps {
		noise := row(s.noise(control), k, s.model.noise)
		squares.Sums[k+1] += floats.Dot(noise, noise)
	}
	return squares, err
}

// Squares implements [Cost].
func (c *Weak) Squares(control []float64) (Squares, error) {
	_, err := c.Evaluate(control, nil)
	squares := c.squares()
	for segment := 0; segment < c.segments && isGaussian(c.ModelError); segment++ {
		squares.Sums[c.nodeStep(segment+1)] += 2 * c.costs[segment]
	}
	return squares, err
}
