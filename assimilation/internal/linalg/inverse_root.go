package linalg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// ErrNotFinite reports that a matrix holds NaN or has overflowed.
var ErrNotFinite = errors.New("the spread has overflowed, relative to the observation sigmas: the model is blowing up, or the sigmas are far too small")

// ErrStiff reports that G is too large for its small eigenvalues to be trusted. [Orthogonal.Orthogonalize] works without G.
var ErrStiff = errors.New("the matrix is too large beside the identity")

// InverseRoot computes Z = (I + G)^(-1/2), the symmetric root, for positive semi-definite G.
type InverseRoot struct {
	// Z is the result.
	Z Matrix
	// Interrupt, if set, is called before each iteration, and its error ends Compute.
	Interrupt func() error

	buffers [4]Matrix
}

// stiff is the norm of G beyond which the iteration loses too many digits.
const stiff = 1e7

// Compute finds the root of I + g.
//
// It uses the coupled Newton-Schulz iteration, which is all matrix products,
// and rescales each step to the interval known to hold the eigenvalues.
func (r *InverseRoot) Compute(g Matrix) error {
	n := g.Rows
	for i := range r.buffers {
		r.buffers[i].Resize(n, n)
	}
	norm := normBound(g)
	switch {
	case math.IsNaN(norm) || math.IsInf(norm, 0):
		return ErrNotFinite
	case norm > stiff:
		return ErrStiff
	}
	// z tends to the root, and rest, which is z (I + G) z, to the identity.
	z, rest, factor, spare := &r.buffers[0], &r.buffers[1], &r.buffers[2], &r.buffers[3]
	rest.Copy(g)
	rest.AddDiagonal(1)
	low, high := 1.0, math.Sqrt(1+norm) // the square roots of the extreme eigenvalues
	for first := true; ; first = false {
		if r.Interrupt != nil {
			if err := r.Interrupt(); err != nil {
				return err
			}
		}
		// x (b square - b x²) is the odd cubic closest to 1 on [low, high].
		square := low*low + low*high + high*high
		peak, edge := 2*square/3*math.Sqrt(square/3), low*high*(low+high)
		b := 2 / (peak + edge)
		low, high = b*edge, b*peak
		floats.ScaleTo(factor.Data, -b, rest.Data)
		factor.AddDiagonal(b * square)
		if first {
			copy(z.Data, factor.Data)
		} else {
			spare.Mul(*z, *factor)
			z, spare = spare, z
		}
		if high-low < 1e-13 {
			r.Z = *z
			return nil
		}
		spare.Mul(*rest, *factor)
		rest.Mul(*factor, *spare)
	}
}

// normBound returns the Frobenius norm, which no eigenvalue exceeds.
func normBound(g Matrix) float64 {
	sum := 0.0
	for i := range g.Rows {
		row := 0.0
		for _, v := range g.Row(i) {
			row += v * v
		}
		sum += row
	}
	return math.Sqrt(sum)
}
