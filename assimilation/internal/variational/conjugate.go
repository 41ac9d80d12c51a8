package variational

import "gonum.org/v1/gonum/floats"

// conjugateGradients solves a symmetric system that is known by its products.
type conjugateGradients struct {
	multiply   func(v, product []float64) error
	iterations int
	// tolerance is the factor by which the residual's norm must fall.
	tolerance float64
	// variance is a diagonal preconditioner, or nil.
	variance []float64

	search, product []float64
}

// solve overwrites the right side with its residual. If the matrix is not positive
// definite it stops there, with an x on the side that the right side points to.
func (c *conjugateGradients) solve(x, residual []float64) error {
	if c.search == nil {
		c.search, c.product = make([]float64, len(x)), make([]float64, len(x))
	}
	scaled := func() []float64 {
		if c.variance == nil {
			return residual
		}
		return floats.MulTo(c.product, c.variance, residual)
	}
	clear(x)
	copy(c.search, scaled())
	norm := floats.Dot(residual, c.search)
	for i, target := 0, c.tolerance*c.tolerance*norm; i < c.iterations && norm > target; i++ {
		if err := c.multiply(c.search, c.product); err != nil {
			return err
		}
		curvature := floats.Dot(c.search, c.product)
		if !(curvature > 0) {
			if i == 0 {
				copy(x, c.search)
			}
			break
		}
		floats.AddScaled(x, norm/curvature, c.search)
		floats.AddScaled(residual, -norm/curvature, c.product)
		previous, next := norm, scaled()
		norm = floats.Dot(residual, next)
		floats.AddScaledTo(c.search, next, norm/previous, c.search)
	}
	return nil
}
