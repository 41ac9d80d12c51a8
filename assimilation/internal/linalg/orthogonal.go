package linalg

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Orthogonal applies orthogonal transformations to the rows of matrices.
type Orthogonal struct {
	// Interrupt, if set, is called between the steps of Triangularize, Compress, Reduce and Orthogonalize.
	// Its first error is kept in Err, and leaves their results undefined from then on.
	Interrupt func() error
	Err       error

	v, sum []float64
	gram   Matrix
}

// Interrupted calls Interrupt, and says whether Err is set.
func (o *Orthogonal) Interrupted() bool {
	if o.Interrupt != nil && o.Err == nil {
		o.Err = o.Interrupt()
	}
	return o.Err != nil
}

// reflect multiplies m by the Householder reflection along v.
func (o *Orthogonal) reflect(m Matrix, v []float64) {
	square := floats.Dot(v, v)
	if square == 0 || m.Cols == 0 {
		return
	}
	o.sum = Grow(o.sum, m.Cols)
	sum := blas64.Vector{N: m.Cols, Inc: 1, Data: o.sum}
	along := blas64.Vector{N: m.Rows, Inc: 1, Data: v}
	blas64.Gemv(blas.Trans, 1, blas64.General(m), along, 0, sum)
	blas64.Ger(-2/square, along, sum, blas64.General(m))
}

// Rotate mixes the rows of m by a uniformly random orthogonal matrix that keeps their mean.
func (o *Orthogonal) Rotate(m Matrix, rng *rand.Rand) {
	n := m.Rows
	o.v = Grow(o.v, n)
	// This reflection moves the mean into the first row, and back again.
	swapMean := func() {
		for i := range o.v {
			o.v[i] = 1
		}
		o.v[0] += math.Sqrt(float64(n))
		o.reflect(m, o.v)
	}
	swapMean()
	// Sending an axis to a random direction, in ever more dimensions, gives the Haar measure.
	for k := 1; k < n; k++ {
		v := o.v[:k]
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		v[0] -= math.Sqrt(floats.Dot(v, v))
		o.reflect(m.Block(n-k, n), v)
	}
	swapMean()
}

// negligible is the size below which a number's square is no longer a normal float64.
const negligible = 1e-154

// Triangularize transforms the rows of m until its first cols columns are upper triangular.
// Row pivoting keeps it accurate when rows differ greatly in size.
func (o *Orthogonal) Triangularize(m Matrix, cols int) {
	for j := range min(cols, m.Rows-1) {
		if o.Interrupted() {
			return
		}
		rest := m.Block(j, m.Rows).Columns(j, m.Cols)
		o.v = rest.Column(o.v, 0)
		v := o.v
		column := blas64.Vector{N: len(v), Inc: 1, Data: v}
		if pivot := blas64.Iamax(column); pivot > 0 {
			blas64.Swap(Vector(rest.Row(0)), Vector(rest.Row(pivot)))
			v[0], v[pivot] = v[pivot], v[0]
		}
		// What is left of dependent columns shrinks by a rounding error each time, until its reciprocal would overflow.
		length := 0.0
		if !(math.Abs(v[0]) < negligible) {
			length = math.Copysign(blas64.Nrm2(column), v[0])
			v[0] += length
			floats.Scale(1/length, v)
			o.reflect(rest.Columns(1, rest.Cols), v)
		}
		for i := range rest.Rows {
			rest.Data[i*rest.Stride] = 0
		}
		rest.Data[0] = -length
	}
}

// Vector views data as a BLAS vector.
func Vector(data []float64) blas64.Vector { return blas64.Vector{N: len(data), Inc: 1, Data: data} }

// Compress returns the triangular R with RᵀR = mᵀm, in the top rows of m.
func (o *Orthogonal) Compress(m Matrix) Matrix {
	top := m.Block(0, min(m.Rows, m.Cols))
	if m.Rows < m.Cols || !o.cholesky(m, top) {
		o.Triangularize(m, m.Cols)
	}
	return top
}

// cholesky is several times faster than reflections. It gives up, leaving m alone, if it would lose over four digits.
func (o *Orthogonal) cholesky(m, dst Matrix) bool {
	n := m.Cols
	gram := o.gram.Resize(n, n)
	gram.TMul(m, m)
	o.v = Grow(o.v, n)
	for i := range o.v {
		o.v[i] = gram.Row(i)[i]
	}
	if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: gram.Data}); !ok {
		return false
	}
	for i, before := range o.v {
		if pivot := gram.Row(i)[i]; !(pivot*pivot > 1e-4*before) {
			return false
		}
		clear(gram.Row(i)[:i])
	}
	dst.Copy(gram)
	return true
}

// SolveTransposed sets m to R⁻ᵀ m, for upper triangular r.
func (m Matrix) SolveTransposed(r Matrix) {
	const block = 16 // most of the work then falls to matrix products
	for first := 0; first < m.Rows; first += block {
		end := min(first+block, m.Rows)
		rows := m.Block(first, end)
		if first > 0 {
			rows.product(blas.Trans, blas.NoTrans, -1, r.Block(0, first).Columns(first, end), m.Block(0, first), 1)
		}
		corner := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: end - first, Stride: r.Stride, Data: r.Data[first*r.Stride+first:]}
		blas64.Trsm(blas.Left, blas.Trans, 1, corner, blas64.General(rows))
	}
}
