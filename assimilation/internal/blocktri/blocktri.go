// Package blocktri solves symmetric positive definite block-tridiagonal systems.
//
// The Cholesky factorisation is twisted: one elimination runs up from the first
// block and one down from the last, on a goroutine each, and they meet in the
// middle. Diagonal factors are stored inverted, so that nearly all the work is in
// matrix products.
package blocktri

import (
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/reckon-da/reckon/assimilation/internal/memory"
	"github.com/reckon-da/reckon/graph/dense"
)

// A Matrix has Blocks diagonal blocks of Size × Size.
type Matrix struct {
	Blocks, Size int
	// Diagonal and Upper hold the blocks (k, k) and (k, k+1), each row-major.
	// Factorize overwrites them.
	Diagonal, Upper []float64
	// Interrupt, if set, is called before each block is factorised, from either goroutine. An error makes Factorize fail.
	Interrupt func() error
}

// Interrupted returns the error of Interrupt, if there is one.
func (m *Matrix) Interrupted() error {
	if m.Interrupt == nil {
		return nil
	}
	return m.Interrupt()
}

// New returns a zero matrix.
func New(blocks, size int) *Matrix {
	return &Matrix{blocks, size, memory.Floats(blocks * size * size), memory.Floats((blocks - 1) * size * size), nil}
}

// Bytes is the memory that New takes.
func Bytes(blocks, size int) int64 { return 16 * int64(blocks) * int64(size) * int64(size) }

// Square views block k of data as a matrix.
func Square(data []float64, k, size int) blas64.General {
	return blas64.General{Rows: size, Cols: size, Stride: size, Data: data[k*size*size:][:size*size]}
}

// D returns block (k, k).
func (m *Matrix) D(k int) blas64.General { return Square(m.Diagonal, k, m.Size) }

// U returns block (k, k+1).
func (m *Matrix) U(k int) blas64.General { return Square(m.Upper, k, m.Size) }

// link returns the block that joins k to its neighbour k+step.
func (m *Matrix) link(k, step int) blas64.General { return m.U(min(k, k+step)) }

func (m *Matrix) middle() int { return m.Blocks / 2 }

func (m *Matrix) scratch() blas64.General { return Square(make([]float64, m.Size*m.Size), 0, m.Size) }

// Halves calls half for the blocks end, end+step, ... on each side of the middle
// block, which it leaves out, at the same time if that pays.
func (m *Matrix) Halves(half func(end, step, middle int)) {
	if m.Blocks*(m.Size*m.Size+32) < 1<<15 {
		half(0, 1, m.middle())
		half(m.Blocks-1, -1, m.middle())
		return
	}
	var other sync.WaitGroup
	other.Go(func() { half(m.Blocks-1, -1, m.middle()) })
	half(0, 1, m.middle())
	other.Wait()
}

// Factorize replaces each diagonal block with the inverse W of its Cholesky
// factor, and each link with W times itself. It reports false if the matrix is
// not positive definite to working precision.
func (m *Matrix) Factorize() bool {
	var failed [2]bool
	m.Halves(func(end, step, middle int) {
		f, product := newInverter(m.Size), m.scratch()
		for k := end; k != middle; k += step {
			f.setFloor(m.D(k))
			if k != end {
				subtractGram(m.D(k), m.link(k, -step))
			}
			if m.Interrupted() != nil || !f.invert(m.D(k), 0) {
				failed[(step+1)/2] = true
				return
			}
			transpose := blas.NoTrans
			if step < 0 {
				transpose = blas.Trans
			}
			dense.Gemm(blas.NoTrans, transpose, 1, m.D(k), m.link(k, step), 0, product)
			copy(m.link(k, step).Data, product.Data)
		}
	})
	if failed[0] || failed[1] {
		return false
	}
	f, middle := newInverter(m.Size), m.middle()
	f.setFloor(m.D(middle))
	for _, step := range m.sides() {
		subtractGram(m.D(middle), m.link(middle, step))
	}
	return f.invert(m.D(middle), 0)
}

// sides returns the steps from the middle block to its neighbours.
func (m *Matrix) sides() []int { return []int{-1, 1}[:min(m.Blocks-1, 2)] }

func subtractGram(d, g blas64.General) { dense.Gemm(blas.Trans, blas.NoTrans, -1, g, g, 1, d) }

// Solve replaces b with the solution, after Factorize.
func (m *Matrix) Solve(b []float64) {
	part := func(k int) []float64 { return b[k*m.Size:][:m.Size] }
	m.Halves(func(end, step, middle int) {
		for k := end; k != middle; k += step {
			if k != end {
				subtractTransposed(part(k), m.link(k, -step), part(k-step))
			}
			multiplyLower(m.D(k), part(k))
		}
	})
	middle := m.middle()
	for _, step := range m.sides() {
		subtractTransposed(part(middle), m.link(middle, step), part(middle+step))
	}
	multiplyLower(m.D(middle), part(middle))
	multiplyLowerTransposed(m.D(middle), part(middle))
	m.Halves(func(end, step, middle int) {
		for k := middle - step; k != end-step; k -= step {
			blas64.Gemv(blas.NoTrans, -1, m.link(k, step), vector(part(k+step)), 1, vector(part(k)))
			multiplyLowerTransposed(m.D(k), part(k))
		}
	})
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

func subtractTransposed(y []float64, a blas64.General, x []float64) {
	blas64.Gemv(blas.Trans, -1, a, vector(x), 1, vector(y))
}

func lower(w blas64.General) blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: w.Rows, Stride: w.Stride, Data: w.Data}
}

func multiplyLower(w blas64.General, x []float64) { blas64.Trmv(blas.NoTrans, lower(w), vector(x)) }

func multiplyLowerTransposed(w blas64.General, x []float64) {
	blas64.Trmv(blas.Trans, lower(w), vector(x))
}

// InverseDiagonal returns the diagonal of the inverse, after Factorize. Its blocks
// follow outwards from the middle: C(k) = Wᵀ (I + G C(next) Gᵀ) W, with G the link.
func (m *Matrix) InverseDiagonal() []float64 {
	n := m.Size
	diagonal := make([]float64, m.Blocks*n)
	record := func(k int, c blas64.General) {
		for i := range n {
			diagonal[k*n+i] = c.Data[i*n+i]
		}
	}
	centre := m.scratch()
	dense.Gemm(blas.Trans, blas.NoTrans, 1, m.D(m.middle()), m.D(m.middle()), 0, centre)
	record(m.middle(), centre)
	m.Halves(func(end, step, middle int) {
		c, product := m.scratch(), m.scratch()
		copy(c.Data, centre.Data)
		for k := middle - step; k != end-step; k -= step {
			dense.Gemm(blas.NoTrans, blas.NoTrans, 1, m.link(k, step), c, 0, product)
			dense.Gemm(blas.NoTrans, blas.Trans, 1, product, m.link(k, step), 0, c)
			for i := range n {
				c.Data[i*n+i]++
			}
			dense.Gemm(blas.NoTrans, blas.NoTrans, 1, c, m.D(k), 0, product)
			dense.Gemm(blas.Trans, blas.NoTrans, 1, m.D(k), product, 0, c)
			record(k, c)
		}
	})
	return diagonal
}
