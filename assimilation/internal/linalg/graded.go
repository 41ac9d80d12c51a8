package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// dependent is the share of a row below which what is left of it is rounding error.
const dependent = 1e-14

// Reduce transforms the rows of m until, in its first cols columns, the first rank are independent and
// the rest are zero. With complete pivoting each row keeps its digits, however much larger the others are.
func (o *Orthogonal) Reduce(m Matrix, cols int) (rank int) {
	sizes := make([]float64, m.Rows)
	for ; rank < min(m.Rows, cols) && !o.Interrupted(); rank++ {
		pivotRow, pivotColumn, largest := 0, 0, 0.0
		for i := rank; i < m.Rows; i++ {
			row := m.Row(i)[:cols]
			j := blas64.Iamax(Vector(row))
			size := math.Abs(row[j])
			if sizes[i] = max(sizes[i], size); size < dependent*sizes[i] || size < negligible {
				clear(row)
			} else if size > largest {
				pivotRow, pivotColumn, largest = i, j, size
			}
		}
		if largest == 0 {
			break
		}
		blas64.Swap(Vector(m.Row(rank)), Vector(m.Row(pivotRow)))
		sizes[pivotRow] = sizes[rank]
		rest := m.Block(rank, m.Rows)
		o.v = rest.Column(o.v, pivotColumn)
		length := math.Copysign(blas64.Nrm2(Vector(o.v)), o.v[0])
		o.v[0] += length
		floats.Scale(1/length, o.v)
		o.reflect(rest, o.v)
		for i := 1; i < rest.Rows; i++ {
			rest.Row(i)[pivotColumn] = 0
		}
	}
	return rank
}

// Orthogonalize rotates pairs of rows until their first cols columns are orthogonal. This is Jacobi's singular
// value decomposition, which finds small singular values to full accuracy when the rows differ greatly in size.
func (o *Orthogonal) Orthogonalize(m Matrix, cols int) {
	const maxSweeps = 30
	tolerance := 1e-15 * math.Sqrt(float64(cols))
	squares := make([]float64, m.Rows)
	for sweep, rotated := 0, true; rotated && sweep < maxSweeps; sweep++ {
		rotated = false
		for i := 0; i < m.Rows && !o.Interrupted(); i++ {
			a := m.Row(i)
			squares[i] = floats.Dot(a[:cols], a[:cols])
			for j := range i {
				b := m.Row(j)
				product := floats.Dot(a[:cols], b[:cols])
				if !(math.Abs(product) > tolerance*math.Sqrt(squares[i])*math.Sqrt(squares[j])) {
					continue
				}
				cotangent := (squares[i] - squares[j]) / (2 * product) // of twice the angle
				tangent := math.Copysign(1, cotangent) / (math.Abs(cotangent) + math.Hypot(1, cotangent))
				cosine := 1 / math.Sqrt(1+tangent*tangent)
				blas64.Rot(Vector(a), Vector(b), cosine, cosine*tangent)
				squares[i], squares[j], rotated = floats.Dot(a[:cols], a[:cols]), floats.Dot(b[:cols], b[:cols]), true
			}
		}
	}
}
