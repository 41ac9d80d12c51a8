package variational

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// smoothing preconditions a Weak cost along time.
//
// A model changes little in one step, so the cost penalises rough changes to a
// trajectory far more than smooth ones, and a gradient method spends most of its
// iterations on that imbalance. With smoothing, the controls drive a first-order
// autoregression, whose output is added to a base trajectory:
//
//	change[k] = memory × change[k-1] + gain × control[k]
//
// Each field's memory is as long as its changes persist under the model and the
// observations.
type smoothing struct {
	memory, gain   []float64 // by variable
	base           []float64 // the nodes that changes are added to
	change, scales []float64
}

func (s *smoothing) scale() []float64 { return s.scales }

// Smooth makes the later states' controls stand for smooth changes from those of base.
// It returns the control that now stands for base.
func (c *Weak) Smooth(base []float64) ([]float64, error) {
	if err := c.setStates(base); err != nil {
		return nil, err
	}
	n, sigmas := c.size, c.errorScales()
	decay, err := c.decayRates(sigmas)
	if err != nil {
		return nil, err
	}
	s := &smoothing{memory: make([]float64, n), gain: make([]float64, n), base: slices.Clone(c.nodes), change: make([]float64, n)}
	reach := make([]float64, n) // the standard deviation of the autoregression
	for i, rate := range decay {
		s.memory[i] = max(1-math.Sqrt(rate)-1/float64(c.segments+1), 0)
		reach[i] = sigmas[i] / math.Sqrt(1-s.memory[i]*s.memory[i])
	}
	largest, jump := slices.Max(reach), math.Sqrt(c.variance(0))
	for i, sigma := range sigmas {
		s.gain[i] = sigma / largest
	}
	if floats.Scale(jump, reach); c.Decode != nil {
		reach = nil
	}
	s.scales = append(c.prior.scale(&c.window, reach), slices.Repeat([]float64{jump * largest}, len(c.arrival))...)
	// A parameter that changes while the states stay as they are adds to the model error of every step.
	err = c.probeParameters(sigmas, func(count int, effects []float64) {
		curvature := 1 + floats.Sum(effects)*float64(c.window.Last-c.window.First)*c.steps[0]/c.variance(0)/float64(count)
		s.scales = append(s.scales, slices.Repeat([]float64{1 / math.Sqrt(curvature)}, count)...)
	})
	if err != nil {
		return nil, err
	}
	return c.change(s, base), nil
}

// errorScales returns the size of one step's model error in each variable.
func (c *Weak) errorScales() []float64 {
	if sigmas := Sigmas(c.ModelError, c.size); sigmas != nil && finite(0, sigmas) {
		return sigmas
	}
	return slices.Repeat([]float64{1e-3 * max(slices.Max(c.nodes), -slices.Min(c.nodes), 1e-30)}, c.size)
}

// decayRates returns, for each variable, its field's mean squared rate per segment
// at which a change is lost: altered by the model, or pulled back by observations.
func (c *Weak) decayRates(sigmas []float64) ([]float64, error) {
	rates, err := c.probeStates(sigmas)
	if err != nil {
		return nil, err
	}
	floats.Scale(float64(c.stride*c.stride), rates)
	for _, p := range c.misfit.points {
		rates[p.index] += p.precision * sigmas[p.index] * sigmas[p.index] * c.variance(0) / float64(c.segments)
	}
	layout := c.Dynamics.Layout()
	for _, name := range layout.Names() {
		start, end := layout.Range(name)
		mean := 0.0
		for _, rate := range rates[start:end] {
			mean += rate / float64(end-start)
		}
		for i := start; i < end; i++ {
			rates[i] = mean
		}
	}
	return rates, nil
}

func (s *smoothing) apply(nodes, control []float64) error {
	n := len(s.change)
	change, memory, gain := s.change[:n], s.memory[:n], s.gain[:n]
	for i := range change {
		change[i] = nodes[i] - s.base[i]
	}
	for k := range len(control) / n {
		node, base, control := row(nodes, k+1, n), row(s.base, k+1, n), row(control, k, n)
		for i := range change {
			change[i] = memory[i]*change[i] + gain[i]*control[i]
			node[i] = base[i] + change[i]
		}
	}
	return nil
}

func (s *smoothing) applyAdjoint(first, later, _ []float64) error {
	n := len(s.change)
	carried, memory, gain := s.change[:n], s.memory[:n], s.gain[:n]
	clear(carried)
	for k := len(later)/n - 1; k >= 0; k-- {
		node := row(later, k, n)
		for i := range carried {
			total := carried[i] + node[i]
			node[i], carried[i] = gain[i]*total, memory[i]*total
		}
	}
	for i, v := range carried {
		first[i] += v
	}
	return nil
}
