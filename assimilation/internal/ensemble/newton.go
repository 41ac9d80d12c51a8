package ensemble

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// gaussNewton minimises over the weights of the anchor's anomalies. It takes the
// sensitivity of the observations from a trial ensemble with the latest posterior's shape.
type gaussNewton struct {
	finiteSize bool
	weights    []float64 // scaled so that their prior cost is half their square

	root                            linalg.InverseRoot
	unshape, work, gram, recombined linalg.Matrix
	gradient, vector                []float64
}

func (g *gaussNewton) reset(members int, finiteSize bool) {
	g.finiteSize = finiteSize
	g.weights, g.gradient = linalg.Grow(g.weights, members), linalg.Grow(g.gradient, members)
	clear(g.weights)
	g.unshape.Resize(members, members).SetIdentity()
}

// step takes the products of the trial ensemble's departures. It returns the next
// trial's transform, and the root mean square change of the weights.
func (g *gaussNewton) step(products linalg.Matrix) (u Update, change float64, err error) {
	n := products.Rows
	work, gram := g.work.Resize(n, n+1), g.gram.Resize(n, n)
	work.Mul(g.unshape, products)
	gram.MulT(work.Columns(0, n), g.unshape)
	precision := 1.0
	if g.finiteSize {
		if precision, err = g.priorPrecision(gram); err != nil {
			return u, 0, err
		}
	}
	// The Hessian is precision × (I + gram), from here on.
	floats.Scale(1/precision, gram.Data)
	if err := g.root.Compute(gram); err != nil {
		return u, 0, err
	}
	g.vector = work.Column(g.vector, n)
	g.root.Gain.MulVec(g.gradient, g.vector)
	g.root.Z.MulVec(g.vector, g.weights)
	floats.AddScaledTo(g.gradient, g.gradient, -precision, g.vector)
	g.root.Z.MulVec(g.vector, g.gradient)
	floats.AddScaled(g.weights, 1/precision, g.vector)

	gram.AddDiagonal(1)
	g.unshape.MulAdd(math.Sqrt(precision), gram, g.root.Z, 0)
	w := g.recombined.Resize(n, n)
	floats.ScaleTo(w.Data, 1/math.Sqrt(precision), g.root.Z.Data[:n*n])
	shiftMean(w, 1/math.Sqrt(float64(n-1)), g.weights)
	return Update{Left: w}, math.Sqrt(floats.Dot(g.vector, g.vector)/float64(n)) / precision, nil
}

// confidence makes the hyperprior of the finite-size method as firm as if the ensemble
// were this many times larger, which suits an ensemble that has been cycled.
const confidence = 2

// priorPrecision is one over the squared inflation of the finite-size method (EnKF-N). The
// further the weights are from zero, the likelier it is that the spread was too small.
func (g *gaussNewton) priorPrecision(gram linalg.Matrix) (float64, error) {
	if err := g.root.Compute(gram); err != nil {
		return 0, err
	}
	n := float64(gram.Rows)
	offset, count := (n+1)/n, n/(n-1)
	// Where the observations say little, the prior's mode is moved to no inflation.
	z := g.root.Z.Data[:len(gram.Data)]
	correction := math.Pow(offset/count, floats.Dot(z, z)/n/2)
	return confidence * count * correction / (confidence*offset/correction + floats.Dot(g.weights, g.weights)/(n-1)), nil
}
