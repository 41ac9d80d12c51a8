package variational

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

// followFirst puts the first state and the parameters in a control. A latent vector stays as it is.
func (c *windowCost) followFirst(control, states, parameters []float64) error {
	if c.follow(control, parameters); c.Decode != nil {
		return nil
	}
	return c.prior.follow(&c.window, states[:c.size], control)
}

// Follow implements [Cost].
func (c *Weak) Follow(states, parameters []float64) ([]float64, error) {
	control, err := c.Start()
	if err != nil {
		return nil, err
	}
	c.takeNodes(control, states)
	return control, c.followFirst(control, states, parameters)
}

// Follow implements [Cost]. Each step's model error makes up what it can of the way to the next state.
func (s *Strong) Follow(states, parameters []float64) ([]float64, error) {
	control, err := s.Start()
	if err == nil {
		err = s.followFirst(control, states, parameters)
	}
	if err != nil || s.model.noise == 0 {
		return control, err
	}
	if err := s.setPriors(control, s.slots[0], s.extras); err != nil {
		return nil, err
	}
	modelError, _ := prob.AsGaussian(s.ModelError)
	root, state, gap := newRootInverse(modelError, s.size, s.Compute), s.slots[0], make([]float64, s.size)
	for k := range s.steps {
		next := s.spares[k&1]
		if err := s.step(k, control, state, next); err != nil {
			return nil, err
		}
		floats.SubTo(gap, row(states, k+1, s.size), next)
		floats.Scale(math.Sqrt(s.Axis.Step/s.Axis.Dt(s.window.First+k)), gap)
		if err := root.solve(row(s.noise(control), k, s.model.noise), gap); err != nil {
			return nil, err
		}
		if err := s.step(k, control, state, next); err != nil {
			return nil, err
		}
		state = next
	}
	return control, nil
}

// A rootInverse finds the white noise that a Gaussian's square root turns into a given increment,
// or as nearly so as noise of a plausible size can, by conjugate gradients on the normal equations.
type rootInverse struct{ rightSide, product *program }

const (
	rootIterations = 100
	// rootDamping is the variance of a miss that is worth one unit of noise, as a share of the Gaussian's own.
	rootDamping = 1e-6
)

func newRootInverse(g prob.Gaussian, size int, compute graph.Options) *rootInverse {
	g.Mean = nil
	noise, increment := graph.Input("noise", g.Controls(size)), graph.Input("increment", size)
	pull := func(x graph.Value) graph.Value {
		weights, err := g.Std(size)
		if err != nil {
			return graph.Errorf("%v", err)
		}
		for i, sigma := range weights {
			if sigma > 0 {
				weights[i] = 1 / (sigma * sigma)
			}
		}
		return graph.VJP(values(g.Transform(noise)), values(x.Mul(graph.Const(weights))), values(noise))[0]
	}
	return &rootInverse{
		rightSide: &program{options: compute, trace: func() (inputs, outputs []graph.Value) {
			return values(noise, increment), values(pull(increment))
		}},
		product: &program{options: compute, trace: func() (inputs, outputs []graph.Value) {
			return values(noise), values(pull(g.Transform(noise)).Add(noise.MulConst(rootDamping)))
		}},
	}
}

func (r *rootInverse) solve(noise, increment []float64) error {
	rightSide := make([]float64, len(noise))
	if err := r.rightSide.run(noise, increment, rightSide); err != nil {
		return err
	}
	solver := conjugateGradients{iterations: rootIterations, tolerance: rootDamping, multiply: func(v, product []float64) error {
		return r.product.run(v, product)
	}}
	return solver.solve(noise, rightSide)
}
