package prob

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/graph"
)

// Distribution is a probability density over flat vectors.
//
// It may also have the methods Check(n int) error and
// Marginal(keep []int) (Distribution, error), which [Check] and [Marginal] call.
type Distribution interface {
	// Cost returns minus the log density of x, up to a constant.
	Cost(x graph.Value) graph.Value
	// Sample fills dst with one draw. It is called from several goroutines, each with its own rng.
	Sample(rng *rand.Rand, dst []float64) error
}

// Conditional is a distribution of errors that depends on what was predicted:
// the observed part of the state, or the forecast.
type Conditional interface {
	Distribution
	// CostGiven returns minus the log density of value, up to a constant.
	CostGiven(value, predicted graph.Value) graph.Value
	// SampleGiven fills dst, which may be predicted itself, with one draw of the value.
	SampleGiven(rng *rand.Rand, dst, predicted []float64) error
}

// ErrorCost returns the cost of value when its error about predicted follows d.
func ErrorCost(d Distribution, value, predicted graph.Value) graph.Value {
	if c, ok := d.(Conditional); ok {
		return c.CostGiven(value, predicted)
	}
	return d.Cost(value.Sub(predicted))
}

// Perturb fills dst, which may be predicted itself, with predicted plus an error drawn from d.
func Perturb(d Distribution, rng *rand.Rand, dst, predicted []float64) error {
	if len(dst) != len(predicted) {
		return fmt.Errorf("cannot perturb %d values into room for %d", len(predicted), len(dst))
	}
	if c, ok := d.(Conditional); ok {
		return c.SampleGiven(rng, dst, predicted)
	}
	if g, ok := AsGaussian(d); ok && g.Covariance == nil {
		return g.scale().draw(dst, predicted, rng.NormFloat64)
	}
	errs := make([]float64, len(dst))
	if err := d.Sample(rng, errs); err != nil {
		return err
	}
	for i, e := range errs {
		dst[i] = predicted[i] + e
	}
	return nil
}

// Check reports whether d is a valid distribution of n variables, as far as d can tell.
func Check(d Distribution, n int) error {
	if d == nil {
		return errors.New("the distribution is nil")
	}
	if c, ok := d.(interface{ Check(n int) error }); ok {
		return c.Check(n)
	}
	return nil
}

// Marginal returns the distribution of the variables that keep lists.
// A Distribution without a Marginal method is taken to treat all its variables alike.
func Marginal(d Distribution, keep []int) (Distribution, error) {
	if m, ok := d.(interface {
		Marginal(keep []int) (Distribution, error)
	}); ok {
		return m.Marginal(keep)
	}
	return d, nil
}

// AsGaussian returns d if it is a Gaussian or a pointer to one.
func AsGaussian(d Distribution) (Gaussian, bool) {
	if p, ok := d.(*Gaussian); ok && p != nil {
		return *p, true
	}
	g, ok := d.(Gaussian)
	return g, ok
}
