package variational

import (
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph/optim"
)

// Incremental minimises a Strong cost by Gauss-Newton steps, each found by
// conjugate gradients with the tangent and the adjoint, so that it forms no matrix.
type Incremental struct {
	cost     *Strong
	products *int
	solver   conjugateGradients

	control, residual []float64
	changes           [2][]float64
	extraChange       []float64
}

// innerTolerance is the factor by which an inner loop lowers the gradient's norm.
// The quadratic model is not worth solving more closely than that.
const innerTolerance = 1e-2

// NewIncremental returns the solver of a cost, with at most inner iterations for each
// step. It counts its products with the Hessian in products.
func NewIncremental(cost *Strong, inner int, products *int) *Incremental {
	c := &Incremental{
		cost: cost, products: products, extraChange: make([]float64, len(cost.extras)),
		changes: [2][]float64{make([]float64, cost.size), make([]float64, cost.size)},
	}
	variance := cost.Scale()
	floats.Mul(variance, variance)
	c.solver, c.residual = conjugateGradients{multiply: c.multiply, iterations: inner, tolerance: innerTolerance, variance: variance}, make([]float64, len(variance))
	return c
}

// Optimizer returns the minimiser, as [GaussNewton.Optimizer] does.
func (c *Incremental) Optimizer(iterations int, tolerance float64) optim.Optimizer {
	return Newton{c.direction, iterations, tolerance}
}

func (c *Incremental) direction(control, gradient, dst []float64) error {
	c.control = control
	return c.solver.solve(dst, floats.ScaleTo(c.residual, -1, gradient))
}

// multiply applies the Gauss-Newton Hessian at the control last evaluated.
func (c *Incremental) multiply(direction, product []float64) error {
	*c.products++
	s, control := c.cost, c.control
	if err := c.tangentSweep(control, direction); err != nil {
		return err
	}
	resume, err := 0, s.misfit.finishTangent()
	if err == nil && s.plan != nil {
		resume, err = s.forwardSweep(control, false)
	}
	if err == nil {
		err = s.reverseSweep(control, direction, product, resume)
	}
	if err != nil {
		return err
	}
	controls := s.prior.controls
	return s.prior.run(s.prior.curvature, &s.window, control, s.cotangents[0], direction[:controls], product[:controls])
}

func (c *Incremental) tangentSweep(control, direction []float64) error {
	s := c.cost
	if err := s.prior.run(s.prior.tangent, &s.window, control, direction[:s.prior.controls], c.changes[0], nil); err != nil {
		return err
	}
	floats.MulTo(c.extraChange[:s.model.parameters], s.part(direction), s.scale)
	s.misfit.beginTangent()
	state, tangent := s.slots[0], s.model.tangent()
	for k := 0; ; k++ {
		if err := s.misfit.visitTangent(s.window.First+k, state, c.changes[k&1]); err != nil || k == s.steps {
			return err
		}
		if err := s.load(k, control, adjointWork); err != nil {
			return err
		}
		copy(c.extraChange[s.model.parameters:], row(s.noise(direction), k, s.model.noise))
		if err := tangent.run(state, s.drivers, s.extras, c.changes[k&1], c.extraChange, s.spares[k&1], c.changes[(k+1)&1]); err != nil {
			return err
		}
		state = s.spares[k&1]
	}
}
