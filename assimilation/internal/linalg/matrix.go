// Package linalg holds the small dense factorisations of the filters, written
// around fast matrix products and free of allocation once warm.
package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/reckon-da/reckon/graph/dense"
)

// Matrix is a row-major matrix, or a view of part of one.
type Matrix blas64.General

// View returns data as a matrix.
func View(rows, cols int, data []float64) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix { return View(rows, cols, make([]float64, rows*cols)) }

// Grow returns a slice of length n with unspecified contents, reusing the storage of s if it can.
func Grow[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Resize gives m a new shape with unspecified contents, and returns it.
func (m *Matrix) Resize(rows, cols int) Matrix {
	*m = View(rows, cols, Grow(m.Data, rows*cols))
	return *m
}

// Row returns row i without copying.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Columns views the columns from first up to end.
func (m Matrix) Columns(first, end int) Matrix {
	m.Cols, m.Data = end-first, m.Data[min(first, len(m.Data)):]
	return m
}

// Block views the rows from first up to end.
func (m Matrix) Block(first, end int) Matrix {
	m.Rows, m.Data = end-first, m.Data[min(first*m.Stride, len(m.Data)):]
	return m
}

// Copy sets m to from, which has the same shape.
func (m Matrix) Copy(from Matrix) {
	if m.Cols == 0 {
		return
	}
	for i := range m.Rows {
		copy(m.Row(i), from.Row(i))
	}
}

// Clone returns a contiguous copy.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	c.Copy(m)
	return c
}

// AddDiagonal adds v to each diagonal entry.
func (m Matrix) AddDiagonal(v float64) {
	for i := range min(m.Rows, m.Cols) {
		m.Data[i*m.Stride+i] += v
	}
}

// Trace returns the sum of the diagonal.
func (m Matrix) Trace() (sum float64) {
	for i := range min(m.Rows, m.Cols) {
		sum += m.Data[i*m.Stride+i]
	}
	return sum
}

// SetIdentity puts ones on the diagonal and zeros elsewhere.
func (m Matrix) SetIdentity() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
	m.AddDiagonal(1)
}

func (m Matrix) product(tA, tB blas.Transpose, alpha float64, a, b Matrix, beta float64) {
	dense.Gemm(tA, tB, alpha, blas64.General(a), blas64.General(b), beta, blas64.General(m))
}

// Mul sets m to a b.
func (m Matrix) Mul(a, b Matrix) { m.product(blas.NoTrans, blas.NoTrans, 1, a, b, 0) }

// MulAdd sets m to alpha a b + beta m.
func (m Matrix) MulAdd(alpha float64, a, b Matrix, beta float64) {
	m.product(blas.NoTrans, blas.NoTrans, alpha, a, b, beta)
}

// TMul sets m to aᵀ b.
func (m Matrix) TMul(a, b Matrix) { m.product(blas.Trans, blas.NoTrans, 1, a, b, 0) }

// MulT sets m to a bᵀ.
func (m Matrix) MulT(a, b Matrix) { m.product(blas.NoTrans, blas.Trans, 1, a, b, 0) }

// MulVec sets dst to m x.
func (m Matrix) MulVec(dst, x []float64) {
	x = x[:m.Cols]
	for i := range dst[:m.Rows] {
		sum := 0.0
		for j, v := range m.Row(i) {
			sum += v * x[j]
		}
		dst[i] = sum
	}
}

// Column copies column j into dst, which it grows as needed.
func (m Matrix) Column(dst []float64, j int) []float64 {
	dst = Grow(dst, m.Rows)
	for i := range dst {
		dst[i] = m.Data[i*m.Stride+j]
	}
	return dst
}
