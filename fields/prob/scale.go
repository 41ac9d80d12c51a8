package prob

import (
	"errors"
	"fmt"
	"math"

	"github.com/reckon-da/reckon/graph"
)

// locationScale is the centre and width of each of several independent variables.
type locationScale struct {
	mean   []float64
	sigma  float64
	sigmas []float64
}

func (s locationScale) at(i int) float64 {
	if s.sigmas != nil {
		return s.sigmas[i]
	}
	return s.sigma
}

func (s locationScale) check(n int) error {
	switch {
	case s.mean != nil && len(s.mean) != n:
		return fmt.Errorf("the mean has %d values, but there are %d variables", len(s.mean), n)
	case s.sigmas != nil && len(s.sigmas) != n:
		return fmt.Errorf("there are %d sigmas for %d variables", len(s.sigmas), n)
	case s.sigmas != nil && s.sigma != 0:
		return errors.New("both Sigma and Sigmas are set; choose one")
	case !(s.sigma >= 0):
		return fmt.Errorf("sigma is %g; it must be a positive standard deviation", s.sigma)
	}
	for i, sigma := range s.sigmas {
		if !(sigma >= 0) {
			return fmt.Errorf("sigma %d is %g; it must be a positive standard deviation", i, sigma)
		}
	}
	for i, m := range s.mean {
		if math.IsNaN(m) || math.IsInf(m, 0) {
			return fmt.Errorf("value %d of the mean is %g", i, m)
		}
	}
	return nil
}

// standardize returns (x - mean) / sigma.
func (s locationScale) standardize(x graph.Value) graph.Value {
	if x.Err() != nil {
		return x
	}
	n := x.Size()
	if err := s.check(n); err != nil {
		return graph.Errorf("%v", err)
	}
	x = x.Reshape(n)
	if s.mean != nil {
		x = x.Sub(graph.Const(s.mean))
	}
	if s.sigmas == nil {
		if s.sigma == 0 {
			return graph.Errorf("sigma is 0, so there is no density; give a positive sigma")
		}
		return x.MulConst(1 / s.sigma)
	}
	inverse := make([]float64, n)
	for i, sigma := range s.sigmas {
		if sigma == 0 {
			return graph.Errorf("sigma %d is 0, so there is no density; give a positive sigma", i)
		}
		inverse[i] = 1 / sigma
	}
	return x.Mul(graph.Const(inverse))
}

// draw sets dst to base + mean + sigma * unit(). A nil base is zero.
func (s locationScale) draw(dst, base []float64, unit func() float64) error {
	if err := s.check(len(dst)); err != nil {
		return err
	}
	for i := range dst {
		sigma := s.at(i)
		if math.IsInf(sigma, 0) {
			return fmt.Errorf("variable %d has an infinite sigma, which cannot be sampled", i)
		}
		v := sigma * unit()
		if s.mean != nil {
			v += s.mean[i]
		}
		if base != nil {
			v += base[i]
		}
		dst[i] = v
	}
	return nil
}

func (s locationScale) marginal(keep []int) (locationScale, error) {
	mean, err := pick(s.mean, keep)
	if err != nil {
		return s, err
	}
	sigmas, err := pick(s.sigmas, keep)
	return locationScale{mean, s.sigma, sigmas}, err
}

func pick(values []float64, keep []int) ([]float64, error) {
	if values == nil {
		return nil, nil
	}
	picked := make([]float64, len(keep))
	for k, i := range keep {
		if i < 0 || i >= len(values) {
			return nil, fmt.Errorf("there is no variable %d in a distribution of %d", i, len(values))
		}
		picked[k] = values[i]
	}
	return picked, nil
}
