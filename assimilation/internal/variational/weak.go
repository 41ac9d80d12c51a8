package variational

import (
	"gonum.org/v1/gonum/floats"
)

// Weak is the cost of a trajectory with a jump at the end of each segment of
// stride steps. The state at each end is a control, and the segments run as one
// batch. If the last is short it joins the batch late, so that all end together.
type Weak struct {
	windowCost

	stride, segments int
	late             int         // the substep at which the last segment starts
	coordinates      coordinates // nil if the controls are the later states themselves
	jump             *program

	nodes            []float64   // the states at the ends of the segments
	stages, drivers  [][]float64 // of the segments before each substep; stages[0] is part of nodes
	steps, costs     []float64   // by segment
	lengths          []float64   // of each segment, as jump takes them
	extras, extraSum []float64
	departure, spare []float64 // cotangents of a stage
	arrival          []float64 // cotangents of the nodes after the first
	guess            []float64 // the states to start from
}

// WeakValues is the number of state-sized vectors that a Weak holds, beside its
// control vector, which has one for each segment.
func WeakValues(steps, stride int) int { return steps + 7*(steps/stride+1) }

// Weak returns the cost of a window, given a first guess at each of its steps.
func (e *Engine) Weak(w Window, stride int, guess []float64) (*Weak, error) {
	steps, n := w.Last-w.First, e.size
	stride = max(min(stride, steps), 1)
	segments := (steps + stride - 1) / stride
	c := &Weak{
		windowCost: e.newWindowCost(w),
		stride:     stride, segments: segments, late: segments*stride - steps,
		jump:  e.model.jump(segments),
		nodes: make([]float64, (segments+1)*n), departure: make([]float64, (segments+1)*n), arrival: make([]float64, segments*n),
		steps: make([]float64, segments), costs: make([]float64, segments),
		extras: make([]float64, e.model.extras.Size()), extraSum: make([]float64, segments*e.model.extras.Size()),
	}
	c.stages = [][]float64{c.nodes[:segments*n]}
	for j := range stride {
		if c.drivers = append(c.drivers, make([]float64, segments*e.model.drivers.Size())); j > 0 {
			c.stages = append(c.stages, make([]float64, segments*n))
		}
	}
	if c.guess = guess; stride > 1 {
		c.spare = make([]float64, len(c.departure))
	}
	for k := range steps {
		segment, substep := c.place(k)
		c.steps[segment] += e.Axis.Dt(w.First+k) / e.Axis.Step
		if err := e.model.drive(w.First+k, row(c.drivers[substep], segment, e.model.drivers.Size())); err != nil {
			return nil, err
		}
	}
	c.Relax(1)
	return c, nil
}

// Relax multiplies the variance of the model error.
func (c *Weak) Relax(factor float64) {
	c.lengths = c.lengths[:0]
	for _, steps := range c.steps {
		c.lengths = append(c.lengths, steps, factor*steps)
	}
}

// Roughness returns the mean squared model error at a control, in units of its variance.
func (c *Weak) Roughness(control []float64) (float64, error) {
	_, err := c.Evaluate(control, nil)
	return 2 * c.terms.modelError / float64(max(len(c.arrival), 1)), err
}

// variance is that of a segment's jump, in units of one whole step's.
func (c *Weak) variance(segment int) float64 { return c.lengths[2*segment+1] }

// place says where step k of the window is taken.
func (c *Weak) place(k int) (segment, substep int) {
	if segment, substep = k/c.stride, k%c.stride; segment == c.segments-1 {
		substep += c.late
	}
	return segment, substep
}

// state returns state k of the window, after setStates.
func (c *Weak) state(k int) []float64 {
	if c.stride == 1 {
		return row(c.nodes, k, c.size)
	}
	if c.window.First+k == c.window.Last {
		return row(c.nodes, c.segments, c.size)
	}
	segment, substep := c.place(k)
	return row(c.stages[substep], segment, c.size)
}

// running is the number of segments that take a substep.
func (c *Weak) running(substep int) int {
	if substep < c.late {
		return c.segments - 1
	}
	return c.segments
}

// nodePart returns the part of a control vector for the nodes after the first.
func (c *Weak) nodePart(control []float64) []float64 {
	return control[c.prior.controls:][:c.segments*c.size]
}

// Start implements [Cost].
func (c *Weak) Start() ([]float64, error) {
	control, err := c.prior.start(&c.window, c.prior.controls+c.segments*c.size+c.model.parameters)
	c.takeNodes(control, c.guess)
	return control, err
}

// nodeStep is the step of the window at which a node lies.
func (c *Weak) nodeStep(node int) int { return min(node*c.stride, c.window.Last-c.window.First) }

// takeNodes fills in a control's later nodes from the states at every step.
func (c *Weak) takeNodes(control, states []float64) {
	for i := range c.segments {
		copy(row(c.nodePart(control), i, c.size), row(states, c.nodeStep(i+1), c.size))
	}
}

// setStates finds every state.
func (c *Weak) setStates(control []float64) error {
	n := c.size
	err := c.setPriors(control, c.nodes[:n], c.extras)
	if c.coordinates == nil {
		copy(c.nodes[n:], c.nodePart(control))
	} else if err == nil {
		err = c.coordinates.apply(c.nodes, c.nodePart(control))
	}
	for j := 0; j < c.stride-1 && err == nil; j++ {
		count := c.running(j)
		err = c.model.forward(count).run(c.stages[j][:count*n], c.driversOf(j), c.extras, c.stages[j+1][:count*n])
		copy(c.stages[j+1][count*n:], c.stages[j][count*n:])
	}
	return err
}

func (c *Weak) driversOf(substep int) []float64 {
	return c.drivers[substep][:c.running(substep)*c.model.drivers.Size()]
}

// Evaluate implements [Cost].
func (c *Weak) Evaluate(control, gradient []float64) (float64, error) {
	err := c.setStates(control)
	if err != nil {
		return 0, err
	}
	c.misfit.begin()
	for k := c.window.First; k <= c.window.Last; k++ {
		if err := c.misfit.visit(k, c.state(k-c.window.First)); err != nil {
			return 0, err
		}
	}
	c.terms.observations, err = c.misfit.finish()
	if err == nil && c.segments > 0 {
		last := c.stride - 1
		err = c.jump.run(c.stages[last], c.drivers[last], c.extras, c.nodes[c.size:], c.lengths,
			c.costs, c.arrival, c.departure[:len(c.arrival)], c.extraSum)
	}
	if c.terms.modelError = floats.Sum(c.costs); err == nil && gradient != nil {
		err = c.gradient(control, gradient)
	}
	return c.terms.J(), err
}

func (c *Weak) gradient(control, gradient []float64) error {
	clear(c.part(gradient))
	c.addExtraSum(gradient, c.segments)
	for j := c.stride - 1; j > 0; j-- {
		if err := c.substepBack(j, gradient); err != nil {
			return err
		}
	}
	n, nodes := c.size, c.nodePart(gradient)
	clear(row(c.departure, c.segments, n))
	floats.AddTo(nodes, c.arrival, c.departure[n:])
	for i := 0; i <= c.segments; i++ {
		sum := c.departure[:n]
		if i > 0 {
			sum = row(nodes, i-1, n)
		}
		if err := c.misfit.addAdjoint(c.window.First+c.nodeStep(i), row(c.nodes, i, n), sum); err != nil {
			return err
		}
	}
	if c.coordinates != nil {
		if err := c.coordinates.applyAdjoint(c.departure[:n], nodes, c.part(gradient)); err != nil {
			return err
		}
	}
	c.finishGradient(control, gradient)
	return c.prior.run(c.prior.backward, &c.window, control, c.departure[:n], gradient[:c.prior.controls], nil)
}

// substepBack turns departure from the cotangent of stage j into that of the one before.
func (c *Weak) substepBack(j int, gradient []float64) error {
	n, count := c.size, c.running(j-1)
	for segment := range count {
		k := segment*c.stride + j
		if segment == c.segments-1 {
			k -= c.late
		}
		if err := c.misfit.addAdjoint(c.window.First+k, row(c.stages[j], segment, n), row(c.departure, segment, n)); err != nil {
			return err
		}
	}
	err := c.model.adjoint(count).run(c.stages[j-1][:count*n], c.driversOf(j-1), c.extras, c.departure[:count*n],
		c.spare[:count*n], c.extraSum[:count*len(c.extras)])
	copy(c.spare[count*n:], c.departure[count*n:])
	c.departure, c.spare = c.spare, c.departure
	c.addExtraSum(gradient, count)
	return err
}

func (c *Weak) addExtraSum(gradient []float64, segments int) {
	for i := 0; c.model.parameters > 0 && i < segments; i++ {
		floats.Add(c.part(gradient), row(c.extraSum, i, c.model.parameters))
	}
}

// Walk implements [Cost].
func (c *Weak) Walk(control []float64, last int, visit func(k int, state []float64) error) error {
	if err := c.setStates(control); err != nil {
		return err
	}
	for k := c.window.First; k <= min(last, c.window.Last); k++ {
		state := c.state(k - c.window.First)
		if err := c.model.checkFinite(k, state, c.nodes[:c.size]); err != nil {
			return err
		}
		if err := visit(k, state); err != nil {
			return err
		}
	}
	return nil
}
