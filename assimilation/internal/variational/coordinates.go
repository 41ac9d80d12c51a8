package variational

import "slices"

// coordinates give the later nodes of a Weak cost from controls other than the nodes themselves.
// They leave J as it is, and change only how soon a gradient method finds its minimum.
type coordinates interface {
	// apply fills in the nodes after the first, which is given.
	apply(nodes, control []float64) error
	// applyAdjoint turns the derivatives by the later nodes into those by their controls,
	// and adds their part to the derivatives by the first node and the parameters.
	applyAdjoint(first, later, parameters []float64) error
	scale() []float64
}

// change adopts coordinates whose origin is the nodes of base, and returns the control that stands for base.
func (c *Weak) change(to coordinates, base []float64) []float64 {
	c.coordinates = to
	start := slices.Clone(base)
	clear(c.nodePart(start))
	return start
}

// Restore undoes Smooth or Chain, and converts a control in place.
func (c *Weak) Restore(control []float64) error {
	err := c.setStates(control)
	copy(c.nodePart(control), c.nodes[c.size:])
	c.coordinates = nil
	return err
}

// Reset returns to the true model error, with the nodes for controls.
func (c *Weak) Reset() {
	c.coordinates = nil
	c.Relax(1)
}

// Scale implements [Cost]. It is nil if the controls are the nodes themselves.
func (c *Weak) Scale() []float64 {
	if c.coordinates == nil {
		return nil
	}
	return c.coordinates.scale()
}
