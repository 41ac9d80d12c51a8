package assimilation

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/reckon-da/reckon/simulators"
)

// tuned is a model with other default parameters.
type tuned struct {
	simulators.Dynamics
	traits simulators.Traits
}

func (t tuned) Describe() simulators.Traits { return t.traits }

// withParameters returns d with the given values as its defaults.
func withParameters(d simulators.Dynamics, values map[string][]float64) (simulators.Dynamics, error) {
	if len(values) == 0 {
		return d, nil
	}
	traits := simulators.TraitsOf(d)
	traits.Parameters = slices.Clone(traits.Parameters)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		_, defaults, err := simulators.ParameterLayout(d, name)
		if err != nil {
			return nil, err
		}
		if err := setParameter(name, defaults, values[name]); err != nil {
			return nil, err
		}
		i := slices.IndexFunc(traits.Parameters, func(p simulators.Parameter) bool { return p.Name == name })
		traits.Parameters[i].Value = defaults
	}
	return tuned{d, traits}, nil
}

// setParameter copies values into dst, or repeats a single one.
func setParameter(name string, dst, values []float64) error {
	if len(values) != len(dst) && len(values) != 1 {
		return fmt.Errorf("parameter %q has %d values, but %d were given", name, len(dst), len(values))
	}
	for i := range dst {
		if dst[i] = values[i%len(values)]; dst[i]*0 != 0 {
			return fmt.Errorf("parameter %q is %g", name, dst[i])
		}
	}
	return nil
}

func (s *prepared) prepareParameters() (err error) {
	if s.Dynamics, err = withParameters(s.Dynamics, s.Parameters); err != nil {
		return err
	}
	var names []string
	for _, p := range s.Estimate {
		if slices.Contains(names, p.Name) {
			return fmt.Errorf("parameter %q is estimated twice", p.Name)
		}
		names = append(names, p.Name)
	}
	if s.estimate, s.estimateMean, err = simulators.ParameterLayout(s.Dynamics, names...); err != nil {
		return err
	}
	s.estimateSigma = make([]float64, len(s.estimateMean))
	for _, p := range s.Estimate {
		if !(p.Sigma >= 0) || math.IsInf(p.Sigma, 0) {
			return fmt.Errorf("parameter %q has sigma %g; use a positive one, or 0 for a flat prior", p.Name, p.Sigma)
		}
		start, end := s.estimate.Range(p.Name)
		for i := start; i < end; i++ {
			s.estimateSigma[i] = p.Sigma
		}
		if p.Mean != nil {
			if err := setParameter(p.Name, s.estimateMean[start:end], p.Mean); err != nil {
				return err
			}
		}
	}
	return nil
}

// setParameters puts the estimated parameters in the Result. std may be nil.
func (s *prepared) setParameters(mean, std []float64) {
	byName := func(flat []float64) map[string][]float64 {
		if len(flat) == 0 {
			return nil
		}
		values := map[string][]float64{}
		for _, name := range s.estimate.Names() {
			start, end := s.estimate.Range(name)
			values[name] = slices.Clone(flat[start:end])
		}
		return values
	}
	s.result.Parameters, s.result.ParameterStd = byName(mean), byName(std)
}
