package variational

import (
	"math"
	"math/rand/v2"
	"slices"
)

// probes is the number of steps at which the model's sensitivity is measured.
const probes = 8

// Coupling returns how far one step moves a variable, in sigmas of its model error, for a change
// of one sigma in the other variables or in a parameter. It is that of the variable that moves most.
func (c *Weak) Coupling(control []float64) (float64, error) {
	if err := c.setStates(control); err != nil {
		return 0, err
	}
	sigmas := c.drawnErrorScales()
	effects, err := c.probeStates(sigmas)
	if err != nil {
		return 0, err
	}
	largest := slices.Max(effects)
	err = c.probeParameters(sigmas, func(_ int, effects []float64) { largest = max(largest, slices.Max(effects)) })
	return math.Sqrt(largest), err
}

// probeStates returns the mean square, in sigmas, of what one step adds to a change of one sigma in every variable.
func (c *Weak) probeStates(sigmas []float64) ([]float64, error) {
	rng := rand.New(rand.NewPCG(1, 1))
	return c.probe(sigmas, c.window.Parameters, c.window.Parameters, func(i int) float64 { return sigmas[i] * randomSign(rng) })
}

// probeParameters shows visit the same for a change of one sigma in each parameter, which has so many elements.
func (c *Weak) probeParameters(sigmas []float64, visit func(count int, effects []float64)) error {
	const nudge = 0.01 // a whole sigma might leave the model's domain
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range c.Setup.Parameters.Names() {
		start, end := c.Setup.Parameters.Range(name)
		moved := slices.Clone(c.extras)
		for i := start; i < end; i++ {
			moved[i] += nudge * c.scale[i] * randomSign(rng)
		}
		effects, err := c.probe(sigmas, c.extras, moved, func(int) float64 { return 0 })
		if err != nil {
			return err
		}
		for i := range effects {
			effects[i] /= nudge * nudge
		}
		visit(end-start, effects)
	}
	return nil
}

// probe takes one step from several states of the window, and another with the moved parameters from a changed copy.
func (c *Weak) probe(sigmas, parameters, moved []float64, draw func(i int) float64) ([]float64, error) {
	runners := [2]*Runner{c.Runner(parameters), c.Runner(moved)}
	states, change, effects := [2][]float64{make([]float64, c.size), make([]float64, c.size)}, make([]float64, c.size), make([]float64, c.size)
	for probe := range probes {
		k := probe * (c.window.Last - c.window.First) / probes
		for i, v := range c.state(k) {
			change[i] = draw(i)
			states[0][i], states[1][i] = v, v+change[i]
		}
		for j, runner := range runners {
			if err := runner.Step(c.window.First+k, states[j]); err != nil {
				return nil, err
			}
		}
		for i, sigma := range sigmas {
			effect := (states[1][i] - states[0][i] - change[i]) / sigma
			effects[i] += effect * effect / probes
		}
	}
	return effects, nil
}

func randomSign(rng *rand.Rand) float64 { return float64(2*rng.IntN(2) - 1) }
