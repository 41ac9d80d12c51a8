package prob

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/reckon-da/reckon/graph"
)

// StudentT has independent variables with heavy tails, so that outliers count for little.
type StudentT struct {
	// Mean is the centre, zero if nil.
	Mean []float64
	// Sigma, or Sigmas for each variable, is the scale: the standard deviation in the limit of large Nu.
	Sigma  float64
	Sigmas []float64
	// Nu is the number of degrees of freedom. The default is 4.
	Nu float64
}

func (t StudentT) scale() locationScale { return locationScale{t.Mean, t.Sigma, t.Sigmas} }
func (t StudentT) nu() float64          { return cmp.Or(t.Nu, 4) }

// Check reports whether t is a valid distribution of n variables.
func (t StudentT) Check(n int) error {
	return cmp.Or(positive("Student-t's nu", t.nu()), t.scale().check(n))
}

// Cost returns minus the log density of x.
func (t StudentT) Cost(x graph.Value) graph.Value {
	if err := positive("Student-t's nu", t.nu()); err != nil {
		return graph.Errorf("%v", err)
	}
	return t.scale().standardize(x).Square().MulConst(1 / t.nu()).Log1p().Sum().MulConst((t.nu() + 1) / 2)
}

// Sample fills dst with one draw.
func (t StudentT) Sample(rng *rand.Rand, dst []float64) error {
	if err := t.Check(len(dst)); err != nil {
		return err
	}
	return t.scale().draw(dst, nil, distuv.StudentsT{Sigma: 1, Nu: t.nu(), Src: rng}.Rand)
}

// Marginal returns the distribution of the variables that keep lists.
func (t StudentT) Marginal(keep []int) (Distribution, error) {
	s, err := t.scale().marginal(keep)
	t.Mean, t.Sigmas = s.mean, s.sigmas
	return t, err
}

// Huber has independent variables that are Gaussian near the centre, with exponential tails.
type Huber struct {
	// Mean is zero if nil.
	Mean []float64
	// Sigma, or Sigmas for each variable, is the standard deviation of the Gaussian part.
	Sigma  float64
	Sigmas []float64
	// Threshold is where the tails begin, in sigmas. The default is 1.345.
	Threshold float64
}

func (h Huber) scale() locationScale { return locationScale{h.Mean, h.Sigma, h.Sigmas} }
func (h Huber) threshold() float64   { return cmp.Or(h.Threshold, 1.345) }

// Check reports whether h is a valid distribution of n variables.
func (h Huber) Check(n int) error {
	return cmp.Or(positive("Huber's threshold", h.threshold()), h.scale().check(n))
}

// Cost returns minus the log density of x.
func (h Huber) Cost(x graph.Value) graph.Value {
	threshold := h.threshold()
	if err := positive("Huber's threshold", threshold); err != nil {
		return graph.Errorf("%v", err)
	}
	z := h.scale().standardize(x)
	tail := z.Abs().AddConst(-threshold / 2).MulConst(threshold)
	return graph.Select(z.Abs().LessEq(graph.Scalar(threshold)), z.Square().MulConst(0.5), tail).Sum()
}

// Sample fills dst with one draw.
func (h Huber) Sample(rng *rand.Rand, dst []float64) error {
	if err := h.Check(len(dst)); err != nil {
		return err
	}
	threshold := h.threshold()
	inside := math.Erf(threshold / math.Sqrt2)
	core, tails := math.Sqrt(2*math.Pi)*inside, 2*math.Exp(-threshold*threshold/2)/threshold
	return h.scale().draw(dst, nil, func() float64 {
		u := 2*rng.Float64() - 1
		if rng.Float64()*(core+tails) < core {
			return math.Sqrt2 * math.Erfinv(u*inside)
		}
		return math.Copysign(threshold+rng.ExpFloat64()/threshold, u)
	})
}

// Marginal returns the distribution of the variables that keep lists.
func (h Huber) Marginal(keep []int) (Distribution, error) {
	s, err := h.scale().marginal(keep)
	h.Mean, h.Sigmas = s.mean, s.sigmas
	return h, err
}

func positive(name string, v float64) error {
	if !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("%s is %g; it must be positive and finite", name, v)
	}
	return nil
}
