package variational

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/fields/prob"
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
	memory, gain []float64 // by variable
	base         []float64 // the nodes that changes are added to
	change       []float64
}

// probes is the number of steps at which the model's sensitivity is measured.
const probes = 8

// Roughness returns the mean squared model error at a control, in units of its variance.
func (c *Weak) Roughness(control []float64) (float64, error) {
	_, err := c.Evaluate(control, nil)
	sum := 0.0
	for _, cost := range c.costs {
		sum += cost
	}
	return 2 * sum / float64(max(len(c.arrival), 1)), err
}

// Precondition makes the later states' controls stand for smooth changes from
// those of base. It returns the control that now stands for base.
func (c *Weak) Precondition(base []float64) ([]float64, error) {
	if _, err := c.setStates(base); err != nil {
		return nil, err
	}
	n, sigmas := c.size, c.errorScales()
	decay, err := c.decayRates(sigmas)
	if err != nil {
		return nil, err
	}
	s := &smoothing{make([]float64, n), make([]float64, n), slices.Clone(c.nodes), make([]float64, n)}
	largest := 0.0
	for i, rate := range decay {
		s.memory[i] = max(1-math.Sqrt(rate)-1/float64(c.segments+1), 0)
		largest = max(largest, sigmas[i]/math.Sqrt(1-s.memory[i]*s.memory[i]))
	}
	for i, sigma := range sigmas {
		s.gain[i] = sigma / largest // a unit control moves a state about as far as the first state's does
	}
	c.smoothing = s
	start := slices.Clone(base)
	clear(c.nodePart(start))
	return start, nil
}

// Restore undoes Precondition, and converts a control in place.
func (c *Weak) Restore(control []float64) error {
	_, err := c.setStates(control)
	copy(c.nodePart(control), c.nodes[c.size:])
	c.smoothing = nil
	return err
}

// errorScales returns the size of one step's model error in each variable.
func (c *Weak) errorScales() []float64 {
	var sigma float64
	var sigmas []float64
	switch d := c.ModelError.(type) {
	case prob.StudentT:
		sigma, sigmas = d.Sigma, d.Sigmas
	case prob.Huber:
		sigma, sigmas = d.Sigma, d.Sigmas
	default:
		if g, ok := prob.AsGaussian(d); ok {
			sigmas, _ = g.Std(c.size)
		}
	}
	if sigmas != nil && finite(0, sigmas) {
		return sigmas
	}
	if sigma == 0 {
		sigma = 1e-3 * max(slices.Max(c.nodes), -slices.Min(c.nodes), 1e-30)
	}
	return slices.Repeat([]float64{sigma}, c.size)
}

// decayRates returns, for each variable, its field's mean squared rate per segment
// at which a change is lost: altered by the model, or pulled back by observations.
func (c *Weak) decayRates(sigmas []float64) ([]float64, error) {
	rates, stride := make([]float64, c.size), float64(c.stride)
	runner, rng := c.Runner(c.window.Parameters), rand.New(rand.NewPCG(1, 1))
	base, moved, change := make([]float64, c.size), make([]float64, c.size), make([]float64, c.size)
	for probe := range probes {
		k := probe * (c.window.Last - c.window.First) / probes
		for i, v := range c.state(k) {
			change[i] = sigmas[i] * float64(2*rng.IntN(2)-1)
			base[i], moved[i] = v, v+change[i]
		}
		for _, state := range [][]float64{base, moved} {
			if err := runner.Step(c.window.First+k, state); err != nil {
				return nil, err
			}
		}
		for i := range rates {
			rate := stride * (moved[i] - base[i] - change[i]) / sigmas[i]
			rates[i] += rate * rate / probes
		}
	}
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

// apply fills in the nodes after the first, which is given.
func (s *smoothing) apply(nodes, control []float64) {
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
}

// applyAdjoint turns the derivatives by the later nodes into those by their
// controls, and adds their part to the derivative by the first node.
func (s *smoothing) applyAdjoint(first, later []float64) {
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
}
