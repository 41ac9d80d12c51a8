package blocktri

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/reckon-da/reckon/graph/dense"
)

// leaf is the size up to which scalar loops beat further splitting.
const leaf = 8

// An inverter replaces a matrix with the inverse of its lower Cholesky factor.
// At these sizes LAPACK's routines in Go are several times slower than a
// recursion on vectorised products.
type inverter struct {
	floor   []float64 // pivots at or below these are rounding error
	scratch []float64
}

func newInverter(size int) *inverter {
	return &inverter{make([]float64, size), make([]float64, size*size)}
}

// setFloor is given a block before anything is subtracted from it.
func (f *inverter) setFloor(a blas64.General) {
	for i := range f.floor {
		f.floor[i] = 1e-14 * math.Abs(a.Data[i*a.Stride+i])
	}
}

func slice(a blas64.General, row, column, rows, columns int) blas64.General {
	return blas64.General{Rows: rows, Cols: columns, Stride: a.Stride, Data: a.Data[row*a.Stride+column:]}
}

// invert reads the lower triangle of a, which starts at the given row of its block.
func (f *inverter) invert(a blas64.General, row int) bool {
	n := a.Rows
	if n <= leaf {
		return invertLeaf(a, f.floor[row:])
	}
	p := (n/2 + leaf - 1) / leaf * leaf
	q := n - p
	top, corner, bottom := slice(a, 0, 0, p, p), slice(a, p, 0, q, p), slice(a, p, p, q, q)
	if !f.invert(top, row) {
		return false
	}
	factor := blas64.General{Rows: q, Cols: p, Stride: p, Data: f.scratch}
	dense.Gemm(blas.NoTrans, blas.Trans, 1, corner, top, 0, factor)
	dense.Gemm(blas.NoTrans, blas.Trans, -1, factor, factor, 1, bottom)
	dense.Gemm(blas.NoTrans, blas.NoTrans, 1, factor, top, 0, corner)
	if !f.invert(bottom, row+p) {
		return false
	}
	dense.Gemm(blas.NoTrans, blas.NoTrans, -1, bottom, corner, 0, factor)
	for i := range q {
		copy(corner.Data[i*a.Stride:][:p], factor.Data[i*p:])
	}
	for i := range p {
		clear(a.Data[i*a.Stride+p:][:q])
	}
	return true
}

// invertLeaf eliminates in place: row operations that reduce a to a diagonal turn
// the identity into the inverse of its unit factor, in the entries that they free.
func invertLeaf(a blas64.General, floor []float64) bool {
	n := a.Rows
	var w [leaf][leaf]float64
	for i := range n {
		copy(w[i][:i+1], a.Data[i*a.Stride:])
	}
	for j := range n {
		pivot := w[j][j]
		if !(pivot > floor[j]) || math.IsInf(pivot, 0) {
			return false
		}
		inverse, source := 1/pivot, w[j]
		source[j] = 1
		scale, out := math.Sqrt(inverse), a.Data[j*a.Stride:][:n]
		for k := range out {
			out[k] = 0
			if k <= j {
				out[k] = source[k] * scale
			}
		}
		for i := j + 1; i < n; i++ {
			source[i] = w[i][j]
			r := &w[i]
			c := r[j] * inverse
			r[j] = 0
			r[0], r[1], r[2], r[3] = r[0]-c*source[0], r[1]-c*source[1], r[2]-c*source[2], r[3]-c*source[3]
			if i >= 4 {
				r[4], r[5], r[6], r[7] = r[4]-c*source[4], r[5]-c*source[5], r[6]-c*source[6], r[7]-c*source[7]
			}
		}
	}
	return true
}
