package ensemble

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// gaussNewton minimises over the weights of the anchor's anomalies. It takes the
// sensitivity of the observations from a trial ensemble with the latest posterior's shape.
// If that is far narrower than the prior in some direction, undoing the shape would magnify nonlinearity and
// rounding, so the trial is then a bundle: the anchor, shrunk alike in every direction.
type gaussNewton struct {
	finiteSize bool
	weights    []float64 // scaled so that their prior cost is half their square
	precision  float64   // of that prior, which is 1 but for the finite-size method

	// bundle is the spread of the trial over the anchor's, or 0 while the trial has the posterior's shape.
	bundle        float64
	lopsidedSteps int
	rounding      float64 // the relative error of one operation of the model

	root                                   linalg.InverseRoot
	spectrum                               spectrum
	unshape, work, gram, recombined, first linalg.Matrix
	gradient, vector                       []float64
}

const (
	// lopsided is the squared response of the observations, in their sigmas, that calls for a bundle. Up to
	// shapedSteps come first, since their wider trials are the surer guide far from the minimum.
	lopsided, shapedSteps = 1e3, 3
	// A bundle spans bundleResponse sigmas, but at least bundleMargin times the square root of the rounding error.
	bundleResponse, bundleMargin = 0.01, 10
	// Two rows agree within roundingGrowth rounding errors, which allows for long windows and large means, up to maxConfirmed.
	roundingGrowth, maxConfirmed = 1e4, 1e-4
	// longestStep is how far a bundle's tangent is trusted, in prior standard deviations.
	longestStep = 1
	// settledShift is the step, in posterior standard deviations, that ends the iterations of a bundle.
	settledShift = 0.1
)

func (g *gaussNewton) reset(members int, finiteSize bool) {
	g.finiteSize, g.bundle, g.lopsidedSteps = finiteSize, 0, 0
	g.weights, g.gradient = linalg.Grow(g.weights, members), linalg.Grow(g.gradient, members)
	clear(g.weights)
	g.unshape.Resize(members, members).SetIdentity()
}

// step moves the weights, given the departures of the trial ensemble. It reports
// whether their root mean square change was below the tolerance.
func (g *gaussNewton) step(d *departures, tolerance float64) (settled bool, err error) {
	products, err := d.allProducts()
	if err != nil {
		return false, err
	}
	if floats.HasNaN(products.Data) {
		return false, linalg.ErrNotFinite
	}
	if g.bundle == 0 && g.lopsidedSteps < shapedSteps {
		if settled, err = g.stepByProducts(products, tolerance); !errors.Is(err, linalg.ErrStiff) {
			return settled && g.lopsidedSteps == 0, err // a lopsided trial may only have stalled
		}
	}
	return g.stepByBundle(d.table, d.cloud.Team, tolerance)
}

func (g *gaussNewton) stepByProducts(products linalg.Matrix, tolerance float64) (settled bool, err error) {
	n := products.Rows
	work, gram := g.work.Resize(n, n+1), g.gram.Resize(n, n)
	work.Mul(g.unshape, products)
	gram.MulT(work.Columns(0, n), g.unshape)
	if floats.Dot(gram.Data, gram.Data) > lopsided*lopsided {
		g.lopsidedSteps++
	}
	if g.precision = 1; g.finiteSize {
		if err := g.root.Compute(gram); err != nil {
			return false, err
		}
		g.precision = g.priorPrecision(floats.Dot(g.root.Z.Data, g.root.Z.Data))
	}
	// The Hessian is precision × (I + gram), from here on.
	floats.Scale(1/g.precision, gram.Data)
	if err := g.root.Compute(gram); err != nil {
		return false, err
	}
	g.vector = work.Column(g.vector, n)
	floats.AddScaled(g.vector, -g.precision, g.weights)
	g.root.Z.MulVec(g.gradient, g.vector)
	g.root.Z.MulVec(g.vector, g.gradient)
	floats.Scale(1/g.precision, g.vector)
	floats.Add(g.weights, g.vector)

	gram.AddDiagonal(1)
	g.unshape.MulAdd(math.Sqrt(g.precision), gram, g.root.Z, 0)
	return floats.Norm(g.vector, 2) < tolerance*math.Sqrt(float64(n)), nil
}

// stepByBundle takes this process's share of the table.
func (g *gaussNewton) stepByBundle(share linalg.Matrix, t team.Team, tolerance float64) (settled bool, err error) {
	n, s := len(g.weights), &g.spectrum
	table, fromBundle := g.sensitivities(share), g.bundle > 0
	if err := s.decompose(table, n, t); err != nil {
		return false, err
	}
	if g.precision = 1; g.finiteSize {
		unconstrained := float64(n)
		for _, response := range s.responses {
			unconstrained -= 1 - 1/(1+response*response)
		}
		g.precision = g.priorPrecision(unconstrained)
	}
	// What no observation sees goes back to the prior's mean.
	step, shift := g.gradient, 0.0
	floats.ScaleTo(step, -1, g.weights)
	for k, response := range s.responses {
		weight := floats.Dot(s.direction(k), g.weights)
		change := (response*s.innovation(k) - g.precision*weight) / (g.precision + response*response)
		floats.AddScaled(step, weight+change, s.direction(k))
		shift = max(shift, math.Abs(response*change))
	}
	if length := floats.Norm(step, 2); fromBundle && length > longestStep {
		floats.Scale(longestStep/length, step)
	}
	floats.Add(g.weights, step)
	g.bundle = max(bundleResponse/max(floats.Norm(s.responses, 2), 1), math.Sqrt(g.rounding)*bundleMargin)
	return fromBundle && floats.Norm(step, 2) < tolerance*math.Sqrt(float64(n)) && shift < settledShift, nil
}

// sensitivities returns the table as the anchor's own anomalies would give it. Where a bundle
// only confirms a row of the first table, that row stands, since it has more digits.
func (g *gaussNewton) sensitivities(share linalg.Matrix) linalg.Matrix {
	n := len(g.weights)
	table := g.work.Resize(share.Rows, n+1)
	if table.Copy(share); table.Rows == 0 {
		return table
	}
	if g.bundle == 0 {
		table.Columns(0, n).Mul(share.Columns(0, n), g.unshape)
		g.first.Resize(table.Rows, n).Copy(table.Columns(0, n))
		return table
	}
	for k := range table.Rows {
		row, first := table.Row(k)[:n], g.first.Row(k)
		floats.Scale(1/g.bundle, row)
		if floats.Distance(row, first, 2) < min(roundingGrowth*g.rounding/g.bundle, maxConfirmed)*floats.Norm(first, 2) {
			copy(row, first)
		}
	}
	return table
}

// trial returns the transform of the anchor into the next trial ensemble.
func (g *gaussNewton) trial() Update {
	if g.bundle == 0 {
		return g.posterior()
	}
	w := g.recombined.Resize(len(g.weights), len(g.weights))
	clear(w.Data)
	w.AddDiagonal(g.bundle)
	return g.centred(w)
}

// posterior returns the transform of the anchor into the analysis.
func (g *gaussNewton) posterior() Update {
	w := g.recombined.Resize(len(g.weights), len(g.weights))
	if g.bundle == 0 {
		floats.ScaleTo(w.Data, 1/math.Sqrt(g.precision), g.root.Z.Data)
	} else {
		g.spectrum.stretch(w, func(response float64) float64 { return 1 / math.Sqrt(g.precision+response*response) })
	}
	return g.centred(w)
}

func (g *gaussNewton) centred(w linalg.Matrix) Update {
	shiftMean(w, anomalyScale(w.Rows), g.weights)
	return Update{Left: w}
}

// confidence makes the hyperprior of the finite-size method as firm as if the ensemble
// were this many times larger, which suits an ensemble that has been cycled.
const confidence = 2

// priorPrecision is one over the squared inflation of the finite-size method (EnKF-N). The
// further the weights are from zero, the likelier it is that the spread was too small.
// It takes the trace of the posterior covariance of the weights, as it would be with no inflation.
func (g *gaussNewton) priorPrecision(unconstrained float64) float64 {
	n := float64(len(g.weights))
	offset, count := (n+1)/n, n/(n-1)
	// Where the observations say little, the prior's mode is moved to no inflation.
	correction := math.Pow(offset/count, unconstrained/n/2)
	return confidence * count * correction / (confidence*offset/correction + floats.Dot(g.weights, g.weights)/(n-1))
}
