package prob

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/graph"
)

// LogNormal has independent positive variables whose logarithms are Gaussian.
// As observation or model error it is multiplicative: the prediction scales the median.
type LogNormal struct {
	// Median is one if nil.
	Median []float64
	// Sigma, or Sigmas for each variable, is the standard deviation of the logarithm.
	Sigma  float64
	Sigmas []float64
}

func (l LogNormal) scale() locationScale {
	s := locationScale{sigma: l.Sigma, sigmas: l.Sigmas}
	for _, m := range l.Median {
		s.mean = append(s.mean, math.Log(m))
	}
	return s
}

// Check reports whether l is a valid distribution of n variables.
func (l LogNormal) Check(n int) error {
	for _, m := range l.Median {
		if err := positive("a log-normal median", m); err != nil {
			return err
		}
	}
	return l.scale().check(n)
}

// Cost returns minus the log density of x. It is not finite unless x is positive.
func (l LogNormal) Cost(x graph.Value) graph.Value { return l.CostGiven(x, graph.Scalar(1)) }

// CostGiven returns minus the log density of value.
func (l LogNormal) CostGiven(value, predicted graph.Value) graph.Value {
	z := l.scale().standardize(value.Log().Sub(predicted.Log()))
	return z.Square().Sum().MulConst(0.5).Add(value.Log().Sum())
}

// Sample fills dst with one draw.
func (l LogNormal) Sample(rng *rand.Rand, dst []float64) error {
	for i := range dst {
		dst[i] = 1
	}
	return l.SampleGiven(rng, dst, dst)
}

// SampleGiven fills dst with predicted times one draw.
func (l LogNormal) SampleGiven(rng *rand.Rand, dst, predicted []float64) error {
	logs := make([]float64, len(dst))
	if err := l.scale().draw(logs, nil, rng.NormFloat64); err != nil {
		return err
	}
	for i, v := range logs {
		dst[i] = predicted[i] * math.Exp(v)
	}
	return nil
}

// Marginal returns the distribution of the variables that keep lists.
func (l LogNormal) Marginal(keep []int) (Distribution, error) {
	s, err := locationScale{l.Median, l.Sigma, l.Sigmas}.marginal(keep)
	l.Median, l.Sigmas = s.mean, s.sigmas
	return l, err
}

// StateDependent is Gaussian observation or model error whose size depends on the prediction.
type StateDependent struct {
	// Sigma returns a positive standard deviation for each predicted value, or one for all.
	Sigma func(predicted graph.Value) graph.Value
}

var errNoPrediction = errors.New("state-dependent errors need a prediction: use them for observations or model error")

// Check reports whether Sigma is set.
func (s StateDependent) Check(int) error {
	if s.Sigma == nil {
		return errors.New("the state-dependent distribution has no Sigma function")
	}
	return nil
}

// Cost is an error, since there is no prediction.
func (StateDependent) Cost(graph.Value) graph.Value { return graph.Errorf("%v", errNoPrediction) }

// Sample is an error, since there is no prediction.
func (StateDependent) Sample(*rand.Rand, []float64) error { return errNoPrediction }

func (s StateDependent) sigmas(predicted graph.Value) graph.Value {
	if err := s.Check(0); err != nil {
		return graph.Errorf("%v", err)
	}
	return s.Sigma(predicted).Broadcast(predicted.Shape()...)
}

// CostGiven returns minus the log density of value, which includes log sigma.
func (s StateDependent) CostGiven(value, predicted graph.Value) graph.Value {
	sigma := s.sigmas(predicted)
	return value.Sub(predicted).Div(sigma).Square().MulConst(0.5).Add(sigma.Log()).Sum()
}

// SampleGiven fills dst with one draw around predicted.
func (s StateDependent) SampleGiven(rng *rand.Rand, dst, predicted []float64) error {
	sigma := s.sigmas(graph.Const(predicted))
	if err := sigma.Err(); err != nil {
		return err
	}
	sigmas, ok := sigma.Constant()
	if !ok {
		return errors.New("the Sigma function must depend on the prediction alone")
	}
	if err := (locationScale{sigmas: sigmas}).draw(dst, predicted, rng.NormFloat64); err != nil {
		return fmt.Errorf("state-dependent error: %w", err)
	}
	return nil
}
