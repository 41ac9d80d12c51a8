package prob

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// Gaussian is the normal distribution.
//
// A sigma of zero can be sampled but has no cost. An infinite sigma is a flat
// prior, which has a cost but cannot be sampled.
type Gaussian struct {
	// Mean is zero if nil.
	Mean []float64
	// Sigma is the standard deviation of every variable.
	Sigma float64
	// Sigmas replaces Sigma with a standard deviation for each variable.
	Sigmas []float64
	// Covariance relates the variables, which are independent without it.
	// Sigma or Sigmas, if set as well, scale its standard deviations.
	Covariance Covariance
}

func (g Gaussian) scale() locationScale {
	s := locationScale{g.Mean, g.Sigma, g.Sigmas}
	if g.Covariance != nil && g.Sigma == 0 && g.Sigmas == nil {
		s.sigma = 1
	}
	return s
}

// Check reports whether g is a valid distribution of n variables.
func (g Gaussian) Check(n int) error {
	if g.Covariance != nil && g.Covariance.Size() != n {
		return fmt.Errorf("the covariance is of %d variables, not %d", g.Covariance.Size(), n)
	}
	return g.scale().check(n)
}

// Cost returns half the squared Mahalanobis distance of x from the mean.
func (g Gaussian) Cost(x graph.Value) graph.Value {
	return g.Whiten(x).Square().Sum().MulConst(0.5)
}

// Invertible reports whether Whiten and Cost are available. If not, minimise over the control of Transform.
func (g Gaussian) Invertible() bool {
	if _, ok := g.Covariance.(Whitener); !ok && g.Covariance != nil {
		return false
	}
	s := g.scale()
	if s.sigmas == nil {
		return s.sigma > 0
	}
	return len(s.sigmas) == 0 || floats.Min(s.sigmas) > 0
}

// Whiten is the inverse of Transform.
func (g Gaussian) Whiten(x graph.Value) graph.Value {
	x = g.scale().standardize(x)
	if g.Covariance == nil {
		return x
	}
	if w, ok := g.Covariance.(Whitener); ok {
		return w.Whiten(x)
	}
	return graph.Errorf("this covariance has no inverse, so it can be sampled or be a background but has no cost; use sigmas, or prob.Full of a positive definite matrix, here")
}

// Controls returns the length of the control vector for n variables.
func (g Gaussian) Controls(n int) int {
	if g.Covariance != nil {
		return g.Covariance.Controls()
	}
	return n
}

// Transform maps a control vector of independent unit normals to a draw from g.
func (g Gaussian) Transform(control graph.Value) graph.Value {
	x, s := control, g.scale()
	if g.Covariance != nil {
		x = g.Covariance.Transform(control)
	}
	if x.Err() != nil {
		return x
	}
	if err := g.Check(x.Size()); err != nil {
		return graph.Errorf("%v", err)
	}
	if s.sigmas != nil {
		x = x.Mul(graph.Const(s.sigmas))
	} else if s.sigma != 1 {
		x = x.MulConst(s.sigma)
	}
	if s.mean != nil {
		x = x.Add(graph.Const(s.mean))
	}
	return x
}

// Sample fills dst with one draw.
func (g Gaussian) Sample(rng *rand.Rand, dst []float64) error {
	if g.Covariance == nil {
		return g.scale().draw(dst, nil, rng.NormFloat64)
	}
	if err := g.Check(len(dst)); err != nil {
		return err
	}
	control := make([]float64, g.Covariance.Controls())
	for i := range control {
		control[i] = rng.NormFloat64()
	}
	if err := evaluatorOf(g.Covariance).apply(dst, control); err != nil {
		return err
	}
	i := -1
	return g.scale().draw(dst, nil, func() float64 { i++; return dst[i] })
}

// Root returns the n × Controls(n) matrix of Transform, whose product with its transpose is the covariance.
func (g Gaussian) Root(n int) (*mat.Dense, error) {
	if err := g.Check(n); err != nil {
		return nil, err
	}
	if n < 1 {
		return nil, fmt.Errorf("there is no square root of %d variables", n)
	}
	root, s := mat.NewDense(n, g.Controls(n), nil), g.scale()
	if g.Covariance == nil {
		for i := range n {
			root.Set(i, i, s.at(i))
		}
		return root, nil
	}
	return root, eachColumn(g.Covariance, func(j int, column []float64) {
		for i, v := range column {
			root.Set(i, j, s.at(i)*v)
		}
	})
}

// Std returns the standard deviation of each of n variables.
func (g Gaussian) Std(n int) ([]float64, error) {
	if err := g.Check(n); err != nil {
		return nil, err
	}
	out, s := make([]float64, n), g.scale()
	for i := range out {
		out[i] = s.at(i)
	}
	if g.Covariance == nil {
		return out, nil
	}
	variances, err := variancesOf(g.Covariance)
	for i, v := range variances {
		out[i] *= math.Sqrt(v)
	}
	return out, err
}

// Marginal returns the distribution of the variables that keep lists.
func (g Gaussian) Marginal(keep []int) (Distribution, error) {
	s, err := g.scale().marginal(keep)
	if err != nil {
		return nil, err
	}
	out := Gaussian{Mean: s.mean, Sigma: s.sigma, Sigmas: s.sigmas}
	if g.Covariance == nil || len(keep) == 0 {
		return out, nil
	}
	rows := mat.NewDense(len(keep), g.Covariance.Controls(), nil)
	if _, err := pick(make([]float64, g.Covariance.Size()), keep); err != nil {
		return nil, err
	}
	if err := eachColumn(g.Covariance, func(j int, column []float64) {
		for k, i := range keep {
			rows.Set(k, j, column[i])
		}
	}); err != nil {
		return nil, err
	}
	var block mat.SymDense
	block.SymOuterK(1, rows)
	out.Covariance, err = Full(&block)
	return out, err
}
