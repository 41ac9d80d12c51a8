package variational

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/prob"
)

// chain takes the model errors for the controls, and runs the model from each node to the next:
//
//	node[k+1] = base[k+1] + M(node[k]) − M(base[k]) + sigma × control[k]
//
// Where one variable's error moves another by many times that one's own, a change of one state alone
// costs a great deal, and a search among the states crawls. Here every change follows the model, so
// the priors' part of the Hessian is the identity. But the steps run in sequence, and chaos amplifies
// them as under the strong constraint.
type chain struct {
	cost           *Weak
	base, forecast []float64 // the later nodes, and the model's forecasts of them
	sigmas         []float64

	drivers, extraGradient []float64
	states                 [2][]float64
}

// newChain takes the cost's present nodes for its base.
func newChain(c *Weak) *chain {
	return &chain{
		cost: c, base: slices.Clone(c.nodes[c.size:]), sigmas: c.drawnErrorScales(),
		drivers: make([]float64, c.model.drivers.Size()), extraGradient: make([]float64, len(c.extras)),
		states: [2][]float64{make([]float64, c.size), make([]float64, c.size)},
	}
}

// Tether returns the control of a run of the model that is drawn towards the nodes of base
// by no more than plausible model errors.
func (c *Weak) Tether(base []float64) ([]float64, error) {
	const plausible = 2 // sigmas
	if err := c.setStates(base); err != nil {
		return nil, err
	}
	h, control, state := newChain(c), slices.Clone(base), c.nodes[:c.size]
	for segment := range c.segments {
		next, err := h.run(segment, state)
		if err != nil {
			return nil, err
		}
		state = row(c.nodePart(control), segment, c.size)
		for i, forecast := range next {
			most := plausible * math.Sqrt(c.variance(segment)) * h.sigmas[i]
			state[i] = min(max(state[i], forecast-most), forecast+most)
		}
	}
	return control, nil
}

// Chain makes the later states' controls stand for changes in the model errors of base.
// It returns the control that now stands for base.
func (c *Weak) Chain(base []float64) ([]float64, error) {
	if err := c.setStates(base); err != nil {
		return nil, err
	}
	h := newChain(c)
	for segment := range c.segments {
		next, err := h.run(segment, row(c.nodes, segment, c.size))
		if err != nil {
			return nil, err
		}
		h.forecast = append(h.forecast, next...)
	}
	return c.change(h, base), nil
}

// drawnErrorScales is errorScales, measured by drawing from a density that states no sigmas.
func (c *Weak) drawnErrorScales() []float64 {
	const draws = 64
	if sigmas := Sigmas(c.ModelError, c.size); sigmas != nil {
		return c.errorScales()
	}
	sigmas, drawn, rng := make([]float64, c.size), make([]float64, c.size), rand.New(rand.NewPCG(1, 3))
	for draw := range draws {
		node := row(c.nodes, draw*c.segments/draws, c.size)
		if prob.Perturb(c.ModelError, rng, drawn, node) != nil {
			return c.errorScales()
		}
		for i, v := range drawn {
			sigmas[i] += math.Abs(v-node[i]) / draws
		}
	}
	if !finite(0, sigmas) || slices.Min(sigmas) == 0 {
		return c.errorScales()
	}
	return sigmas
}

func (h *chain) scale() []float64 {
	c := h.cost
	return append(c.prior.scale(&c.window, nil), slices.Repeat([]float64{1}, len(h.base)+c.model.parameters)...)
}

// run returns the model's forecast over a segment, which is valid until the next call.
func (h *chain) run(segment int, state []float64) ([]float64, error) {
	c := h.cost
	for k := c.nodeStep(segment); k < c.nodeStep(segment+1); k++ {
		if err := c.model.drive(c.window.First+k, h.drivers); err != nil {
			return nil, err
		}
		if err := c.model.forward(0).run(state, h.drivers, c.extras, h.states[k&1]); err != nil {
			return nil, err
		}
		state = h.states[k&1]
	}
	return state, nil
}

func (h *chain) apply(nodes, control []float64) error {
	c, n := h.cost, h.cost.size
	for segment := range c.segments {
		next, err := h.run(segment, row(nodes, segment, n))
		if err != nil {
			return err
		}
		node, length := row(nodes, segment+1, n), math.Sqrt(c.variance(segment))
		for i, at := 0, segment*n; i < n; i, at = i+1, at+1 {
			node[i] = h.base[at] + (next[i] - h.forecast[at]) + length*h.sigmas[i]*control[at]
		}
	}
	return nil
}

func (h *chain) applyAdjoint(first, later, parameters []float64) error {
	c, n := h.cost, h.cost.size
	for segment := c.segments - 1; segment >= 0; segment-- {
		node := row(later, segment, n)
		carried := node
		for k := c.nodeStep(segment+1) - 1; k >= c.nodeStep(segment); k-- {
			if err := c.model.drive(c.window.First+k, h.drivers); err != nil {
				return err
			}
			if err := c.model.adjoint(0).run(c.state(k), h.drivers, c.extras, carried, h.states[k&1], h.extraGradient); err != nil {
				return err
			}
			carried = h.states[k&1]
			floats.Add(parameters, h.extraGradient[:len(parameters)])
		}
		if segment > 0 {
			floats.Add(row(later, segment-1, n), carried)
		} else {
			floats.Add(first, carried)
		}
		floats.Mul(node, h.sigmas)
		floats.Scale(math.Sqrt(c.variance(segment)), node)
	}
	return nil
}
