package prob

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// full is a covariance matrix that has an inverse.
type full struct {
	*root
	inverse graph.Value
}

func (f full) Whiten(x graph.Value) graph.Value { return f.inverse.MatMul(x) }

// Both limits apply to the matrix of correlations, so that units play no part.
const (
	// determined is the share of its variance below which the other variables are taken to fix a variable.
	determined = 1e-12
	// roundedCorrelation is the error of a correlation whose covariances were written with six digits.
	roundedCorrelation = 1e-5
)

// Full returns the covariance with matrix c, which must be symmetric and positive semi-definite, up to
// rounding to six digits. It is a [Whitener] unless c is singular, and then has as many controls as its rank.
func Full(c mat.Matrix) (Covariance, error) {
	symmetric, err := symmetrize(c)
	if err != nil {
		return nil, err
	}
	if f, ok := definite(symmetric); ok {
		return f, nil
	}
	factor, err := semidefiniteRoot(symmetric)
	if err != nil {
		return nil, fmt.Errorf("the covariance is not positive definite, nor semi-definite: %w; check its entries", err)
	}
	return matrixRoot(factor), nil
}

func symmetrize(c mat.Matrix) (*mat.SymDense, error) {
	n, cols := c.Dims()
	if n != cols || n == 0 {
		return nil, fmt.Errorf("the covariance is %d × %d; it must be square", n, cols)
	}
	symmetric := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			upper, lower := c.At(i, j), c.At(j, i)
			if sum := upper + lower; math.IsNaN(sum) || math.IsInf(sum, 0) {
				return nil, fmt.Errorf("the covariance is not finite at (%d, %d)", i, j)
			}
			if math.Abs(upper-lower) > roundedCorrelation*math.Sqrt(math.Abs(c.At(i, i)*c.At(j, j))) {
				return nil, fmt.Errorf("the covariance is not symmetric: (%d, %d) is %g but (%d, %d) is %g", i, j, upper, j, i, lower)
			}
			symmetric.SetSym(i, j, (upper+lower)/2)
		}
	}
	return symmetric, nil
}

// definite factors c unless it is singular. Rounding alone lets many singular matrices through Cholesky's method.
func definite(c *mat.SymDense) (full, bool) {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(c) {
		return full{}, false
	}
	var lower, inverse mat.TriDense
	cholesky.LTo(&lower)
	// A large condition number is no fault here: variables may be in very different units.
	if err := inverse.InverseTri(&lower); err != nil && !errors.As(err, new(mat.Condition)) {
		return full{}, false
	}
	whiten := mat.DenseCopyOf(&inverse)
	for j := range c.SymmetricDim() {
		column := whiten.ColView(j)
		if unexplained := 1 / (mat.Dot(column, column) * c.At(j, j)); !(unexplained > determined) {
			return full{}, false
		}
	}
	return full{matrixRoot(mat.DenseCopyOf(&lower)), constant(whiten)}, true
}

// semidefiniteRoot returns a column for each eigenvector of the correlations that stands above their rounding errors.
func semidefiniteRoot(c *mat.SymDense) (*mat.Dense, error) {
	correlations, sigmas, err := correlationsOf(c)
	if err != nil {
		return nil, err
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlations, true) {
		return nil, errors.New("its eigenvalues cannot be found")
	}
	n, values := len(sigmas), eigen.Values(nil)
	if values[0] < -roundedCorrelation*math.Sqrt(float64(n)) {
		return nil, fmt.Errorf("its correlations have the eigenvalue %.3g", values[0])
	}
	// A negative eigenvalue shows the size of the errors. A matrix of zeros keeps one column.
	noise, rank := max(determined, 1e-15*float64(n)*values[n-1], -2*values[0]), 1
	for rank < n && values[n-1-rank] > noise {
		rank++
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	factor := mat.NewDense(n, rank, nil)
	factor.Apply(func(i, j int, _ float64) float64 {
		return sigmas[i] * vectors.At(i, n-1-j) * math.Sqrt(values[n-1-j])
	}, factor)
	return factor, nil
}

// correlationsOf leaves zeros in the rows of variables that have no variance.
func correlationsOf(c *mat.SymDense) (correlations *mat.SymDense, sigmas []float64, err error) {
	n := c.SymmetricDim()
	correlations, sigmas = mat.NewSymDense(n, nil), make([]float64, n)
	for i := range n {
		if c.At(i, i) < 0 {
			return nil, nil, fmt.Errorf("the variance at (%d, %d) is %g", i, i, c.At(i, i))
		}
		sigmas[i] = math.Sqrt(c.At(i, i))
		for j := range i + 1 {
			covariance, largest := c.At(i, j), sigmas[i]*sigmas[j]
			if math.Abs(covariance) > largest*(1+roundedCorrelation) {
				return nil, nil, fmt.Errorf("(%d, %d) is %g, but the variances allow at most %g", j, i, covariance, largest)
			}
			if covariance != 0 {
				correlations.SetSym(i, j, covariance/largest)
			}
		}
	}
	return correlations, sigmas, nil
}

func matrixRoot(m *mat.Dense) *root {
	size, controls := m.Dims()
	return &root{size: size, controls: controls, transform: constant(m).MatMul, matrix: m}
}

func constant(m *mat.Dense) graph.Value {
	raw := m.RawMatrix()
	return graph.Const(raw.Data, raw.Rows, raw.Cols)
}
