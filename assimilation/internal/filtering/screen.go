package filtering

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/fit"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// Statistics describes one analysis.
type Statistics struct {
	// Innovations are the departures of the values from the forecast, rejected
	// ones included, over their expected standard deviations.
	Innovations []float64
	Rejected    int
	Misfit      Misfit
	// LogLikelihood is of the values that were kept, for the methods that know it.
	LogLikelihood float64
}

// Screen applies the background check to the values of one analysis, and whitens those that pass.
type Screen struct {
	// Limit is the largest innovation accepted, in standard deviations. Zero accepts all.
	Limit  float64
	Sample Sample
	// Kept lists the values that passed, numbered through all the groups.
	Kept []int

	values, sigmas, innovations, whitened, scratch []float64
	blocks                                         []correlatedBlock
	active                                         int // blocks in use; the rest are remembered
}

// correlatedBlock whitens a run of kept values that have been divided by their sigmas.
type correlatedBlock struct {
	first          int
	correlation    []float64
	inverseRoot    linalg.Matrix
	logDeterminant float64
	largest        float64 // eigenvalue
}

// Check compares the values with the mean and variance of their forecasts.
func (s *Screen) Check(due []Observation, mean, variance []float64) (Statistics, error) {
	n := len(mean)
	s.Kept, s.values, s.active = linalg.Grow(s.Kept, n)[:0], linalg.Grow(s.values, n)[:0], 0
	s.sigmas, s.innovations = linalg.Grow(s.sigmas, n)[:0], linalg.Grow(s.innovations, n)[:0]
	misfit := Misfit{private: 1}
	for _, o := range due {
		offset, first, doubt := len(s.values), len(s.Kept), s.Sample.Doubt(1, IsLinear(o.Group))
		s.values = append(s.values, o.Values...)
		for i, value := range o.Values {
			sigma := o.SigmaAt(i)
			z := (value - mean[offset+i]) / math.Sqrt(sigma*sigma+variance[offset+i])
			if math.IsNaN(z) || math.IsInf(z, 0) {
				return Statistics{}, fmt.Errorf("the forecast of observed value %d is not finite: check the observation operator", i)
			}
			s.innovations = append(s.innovations, z)
			if s.Limit == 0 || math.Abs(z) <= s.Limit {
				s.Kept, s.sigmas = append(s.Kept, offset+i), append(s.sigmas, sigma)
				misfit.addValue(value-mean[offset+i], sigma*sigma, variance[offset+i], doubt)
			}
		}
		if o.Covariance != nil && len(s.Kept) > first {
			if err := s.addBlock(o.Covariance, first, offset); err != nil {
				return Statistics{}, err
			}
			misfit.private = max(misfit.private, s.blocks[s.active-1].largest)
		}
	}
	misfit.Noise = s.noiseMisfit(mean, variance)
	return Statistics{Innovations: s.innovations, Rejected: len(s.values) - len(s.Kept), Misfit: misfit}, nil
}

// tightLimit is the background check below which the values that pass are small for that reason alone.
const tightLimit = 2

func (s *Screen) noiseMisfit(mean, variance []float64) (sum fit.ChiSquared) {
	if s.Limit > 0 && s.Limit < tightLimit {
		return sum
	}
	s.whitened = append(s.whitened[:0], mean...)
	for k, d := range s.Innovation(s.whitened) {
		if variance[s.Kept[k]] < swamped*s.sigmas[k]*s.sigmas[k] {
			sum.Add(fit.ChiSquared{Squares: d * d, Degrees: 1})
		}
	}
	return sum
}

// addBlock uses the symmetric root, under which a whitened value stays closest to its own place.
func (s *Screen) addBlock(covariance mat.Symmetric, first, offset int) error {
	kept, sigmas := s.Kept[first:], s.sigmas[first:]
	n := len(kept)
	s.scratch = s.scratch[:0]
	for a, i := range kept {
		for b, j := range kept {
			s.scratch = append(s.scratch, covariance.At(i-offset, j-offset)/(sigmas[a]*sigmas[b]))
		}
	}
	if s.active == len(s.blocks) {
		s.blocks = append(s.blocks, correlatedBlock{})
	}
	block := &s.blocks[s.active]
	block.first, s.active = first, s.active+1
	if slices.Equal(block.correlation, s.scratch) {
		return nil
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, s.scratch), true) || !(eigen.Values(nil)[0] > 0) {
		return errors.New("the observation covariance is not positive definite")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	half := linalg.Matrix(vectors.RawMatrix())
	block.correlation, block.logDeterminant = slices.Clone(s.scratch), 0
	for j, value := range eigen.Values(nil) {
		block.logDeterminant += math.Log(value)
		for i := range n {
			half.Row(i)[j] /= math.Sqrt(math.Sqrt(value))
		}
	}
	block.largest = eigen.Values(nil)[n-1]
	block.inverseRoot.Resize(n, n).MulT(half, half)
	return nil
}

// Whiten maps a departure of every value to the kept ones with independent unit errors, in place.
func (s *Screen) Whiten(departure []float64) []float64 {
	for k, i := range s.Kept {
		departure[k] = departure[i] / s.sigmas[k]
	}
	for _, block := range s.blocks[:s.active] {
		part := departure[block.first:][:block.inverseRoot.Rows]
		s.scratch = append(s.scratch[:0], part...)
		block.inverseRoot.MulVec(part, s.scratch)
	}
	return departure[:len(s.Kept)]
}

// Innovation replaces a forecast of every value by the whitened departure of the kept ones from it.
func (s *Screen) Innovation(predicted []float64) []float64 {
	for i, value := range s.values {
		predicted[i] = value - predicted[i]
	}
	return s.Whiten(predicted)
}

// LogNormalizer returns the log of the Gaussian density of the kept values at zero error.
func (s *Screen) LogNormalizer() float64 {
	sum := float64(len(s.Kept)) * math.Log(2*math.Pi) / 2
	for _, sigma := range s.sigmas {
		sum += math.Log(sigma)
	}
	for _, block := range s.blocks[:s.active] {
		sum += block.logDeterminant / 2
	}
	return -sum
}
