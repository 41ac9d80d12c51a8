package prob

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// AtSea returns the distribution of those variables of a layout that are not on land, in order. What d holds
// on land plays no part, and need not be valid. A d without a Marginal method is given whole states, with zero on land.
func AtSea(d Distribution, l *fields.Layout) (Distribution, error) {
	if d == nil || l.Land() == nil {
		return d, nil
	}
	c := newCoast(l)
	if err := c.check(d); err != nil {
		return nil, err
	}
	if g, ok := AsGaussian(d); ok && g.Covariance != nil {
		return c.gaussian(g)
	}
	switch d := d.(type) {
	case StateDependent:
		return StateDependent{func(predicted graph.Value) graph.Value { return d.sigmas(c.whole(predicted)).Take(0, c.sea) }}, nil
	case interface {
		Marginal(keep []int) (Distribution, error)
	}:
		return d.Marginal(c.sea)
	case Conditional:
		return conditionalAtSea{atSea{d, c}, d}, nil
	}
	return atSea{d, c}, nil
}

type coast struct {
	layout *fields.Layout
	// sea lists the variables at sea. place gives each variable's position in that list, or -1.
	sea, place []int
}

func newCoast(l *fields.Layout) *coast {
	c := &coast{layout: l, place: make([]int, l.Size())}
	for _, i := range l.Land() {
		c.place[i] = -1
	}
	for i, place := range c.place {
		if place == 0 {
			c.place[i], c.sea = len(c.sea), append(c.sea, i)
		}
	}
	return c
}

// whole puts zeros on land, as Take reads them at -1.
func (c *coast) whole(x graph.Value) graph.Value { return x.Take(0, c.place) }

// check looks at the whole of d, so that a message numbers the variables as the layout does.
func (c *coast) check(d Distribution) error {
	scaled, ok := d.(interface{ scale() locationScale })
	if !ok {
		return Check(d, len(c.place))
	}
	s := scaled.scale()
	s.mean, s.sigmas = slices.Clone(s.mean), slices.Clone(s.sigmas)
	c.layout.FillLand(s.mean, 0)
	c.layout.FillLand(s.sigmas, 1)
	return s.check(len(c.place))
}

// maxDenseMarginal is the most variables for which a user's Whitener is worth a matrix, to keep it invertible.
const maxDenseMarginal = 4096

// gaussian keeps the rows of the square root that are at sea, and forms a matrix only to invert it.
func (c *coast) gaussian(g Gaussian) (Distribution, error) {
	whole, n := evaluatorOf(g.Covariance), len(c.place)
	if whole.size != n {
		return nil, fmt.Errorf("the covariance is of %d variables, not %d", whole.size, n)
	}
	if _, invertible := g.Covariance.(Whitener); whole.matrix != nil || invertible && n <= maxDenseMarginal {
		return g.Marginal(c.sea)
	}
	s, err := g.scale().marginal(c.sea)
	if err != nil {
		return nil, err
	}
	rows := &root{size: len(c.sea), controls: whole.controls}
	rows.transform = func(control graph.Value) graph.Value { return whole.transform(control).Take(0, c.sea) }
	rows.variances, err = pick(whole.variances, c.sea)
	return Gaussian{Mean: s.mean, Sigma: s.sigma, Sigmas: s.sigmas, Covariance: rows}, err
}

// atSea is the sea's part of a distribution that knows only whole states.
type atSea struct {
	states Distribution
	*coast
}

func (a atSea) Cost(x graph.Value) graph.Value { return a.states.Cost(a.whole(x)) }

func (a atSea) Sample(rng *rand.Rand, dst []float64) error {
	state := make([]float64, len(a.place))
	err := a.states.Sample(rng, state)
	a.keep(dst, state)
	return err
}

func (a atSea) keep(dst, state []float64) {
	for k, i := range a.sea {
		dst[k] = state[i]
	}
}

type conditionalAtSea struct {
	atSea
	given Conditional
}

func (a conditionalAtSea) CostGiven(value, predicted graph.Value) graph.Value {
	return a.given.CostGiven(a.whole(value), a.whole(predicted))
}

func (a conditionalAtSea) SampleGiven(rng *rand.Rand, dst, predicted []float64) error {
	state := make([]float64, len(a.place))
	for k, i := range a.sea {
		state[i] = predicted[k]
	}
	err := a.given.SampleGiven(rng, state, state)
	a.keep(dst, state)
	return err
}

// landOf marks the land among the variables from start to end, and is nil if there is none.
func landOf(l *fields.Layout, start, end int) (land []bool) {
	for _, i := range l.Land() {
		if i < start || i >= end {
			continue
		}
		if land == nil {
			land = make([]bool, end-start)
		}
		land[i-start] = true
	}
	return land
}
