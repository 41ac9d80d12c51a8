package experiment

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
)

// noiseKeys describes the errors of observations, the background or the model.
type noiseKeys struct {
	Block config.Node

	Sigma        config.ByField `yaml:"sigma" check:"nonnegative" doc:"standard deviation, or the scale of a distribution that is not Gaussian"`
	Covariance   [][]float64    `yaml:"covariance" doc:"a full covariance matrix, in place of sigma"`
	Distribution string         `yaml:"distribution" check:"oneof=gaussian student-t huber log-normal" doc:"gaussian by default"`
	Degrees      float64        `yaml:"degrees" check:"positive" doc:"degrees of freedom of student-t; 4 by default"`
	Threshold    float64        `yaml:"threshold" check:"positive" doc:"where huber turns from quadratic to linear, in sigmas; 1.345 by default"`
}

func (k noiseKeys) gaussian() bool { return k.Distribution == "" || k.Distribution == "gaussian" }

// check takes whether some of the variables may be exact, with a sigma of zero.
func (k noiseKeys) check(someExact bool) error {
	sigmas := k.Sigma.Numbers()
	switch {
	case len(sigmas) > 0 && slices.Max(sigmas) == 0, slices.Contains(sigmas, 0) && (!someExact || !k.gaussian()):
		return k.Block.Key("sigma").Errorf("must be positive, but is 0")
	case k.Sigma.IsSet() && k.Covariance != nil:
		return k.Block.Errorf("give either sigma or covariance, not both")
	case k.Covariance != nil && !k.gaussian():
		return k.Block.Key("covariance").Errorf("only a gaussian distribution takes a covariance; give sigma")
	case k.Degrees != 0 && k.Distribution != "student-t":
		return k.Block.Key("degrees").Errorf("this key needs distribution: student-t")
	case k.Threshold != 0 && k.Distribution != "huber":
		return k.Block.Key("threshold").Errorf("this key needs distribution: huber")
	}
	return nil
}

// matrix checks the covariance key against the number of variables.
func (k noiseKeys) matrix(size int) (*mat.SymDense, prob.Covariance, error) {
	at := k.Block.Key("covariance")
	if len(k.Covariance) != size || slices.ContainsFunc(k.Covariance, func(row []float64) bool { return len(row) != size }) {
		return nil, nil, at.Errorf("expected %d rows of %d numbers", size, size)
	}
	data := slices.Concat(k.Covariance...)
	factored, err := prob.Full(mat.NewDense(size, size, data))
	return mat.NewSymDense(size, data), factored, at.Wrap(err)
}

// definiteMatrix is matrix for observations, which are weighed by its inverse.
func (k noiseKeys) definiteMatrix(size int) (*mat.SymDense, error) {
	matrix, factored, err := k.matrix(size)
	if _, invertible := factored.(prob.Whitener); err == nil && !invertible {
		err = k.Block.Key("covariance").Errorf("the covariance of observations is not positive definite, so some combination of them " +
			"would have no noise; add a small variance to its diagonal, or leave out the values that repeat others")
	}
	return matrix, err
}

// likelihood is the distribution as observations take it; nil is Gaussian.
func (k noiseKeys) likelihood() operators.Noise {
	switch k.Distribution {
	case "student-t":
		return operators.StudentT{Nu: k.Degrees}
	case "huber":
		return operators.Huber{Threshold: k.Threshold}
	case "log-normal":
		return operators.LogNormal{}
	}
	return nil
}

// errorKeys describes a distribution over whole states.
type errorKeys struct {
	noiseKeys
	CorrelationLength float64 `yaml:"correlation_length" check:"positive" doc:"length L of a correlation exp(-d²/2L²) in space, in the units of the coordinates (km on the sphere)"`
}

func (k errorKeys) distribution(layout *fields.Layout, mean []float64) (prob.Distribution, error) {
	if err := k.check(true); err != nil {
		return nil, err
	}
	if k.CorrelationLength > 0 && (!k.gaussian() || k.Covariance != nil) {
		return nil, k.Block.Key("correlation_length").Errorf("this key goes with sigma and a gaussian distribution")
	}
	if k.Covariance != nil {
		_, covariance, err := k.matrix(layout.Size())
		return prob.Gaussian{Mean: mean, Covariance: covariance}, err
	}
	if !k.Sigma.IsSet() {
		return nil, k.Block.Errorf("the key \"sigma\" is missing: the standard deviation")
	}
	var sigmas []float64
	var err error
	sigma, uniform := k.Sigma.Scalar()
	if !uniform {
		if sigmas, err = k.Sigma.Expand(layout); err != nil {
			return nil, err
		}
	}
	switch k.Distribution {
	case "student-t":
		return prob.StudentT{Mean: mean, Sigma: sigma, Sigmas: sigmas, Nu: k.Degrees}, nil
	case "huber":
		return prob.Huber{Mean: mean, Sigma: sigma, Sigmas: sigmas, Threshold: k.Threshold}, nil
	case "log-normal":
		return prob.LogNormal{Median: mean, Sigma: sigma, Sigmas: sigmas}, nil
	}
	gaussian := prob.Gaussian{Mean: mean, Sigma: sigma, Sigmas: sigmas}
	if k.CorrelationLength > 0 {
		gaussian.Covariance, err = prob.Correlated(layout, k.CorrelationLength)
	}
	return gaussian, k.Block.Key("correlation_length").Wrap(err)
}
