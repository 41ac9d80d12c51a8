package variational

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/observe"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// observer holds the compiled operators and densities that windows share.
type observer struct {
	*observe.Evaluator
	compute   graph.Options
	densities map[densityKey]*program
	factors   map[any]*blas64.Triangular
	sigmas    []float64
	result    [1]float64
}

type densityKey struct {
	noise any
	count int
}

func newObserver(compute graph.Options) *observer {
	return &observer{
		Evaluator: observe.NewEvaluator(compute), compute: compute,
		densities: map[densityKey]*program{}, factors: map[any]*blas64.Triangular{},
	}
}

// noiseCost returns the cost of a term's predicted values, and sets their pull.
func (o *observer) noiseCost(t *term) (cost float64, err error) {
	g := t.group
	if g.Noise == nil {
		o.weigh(t, floats.SubTo(t.pull, t.predicted, g.Values))
		for i, pull := range t.pull {
			cost += pull * (t.predicted[i] - g.Values[i]) / 2
		}
		return cost, nil
	}
	o.sigmas = o.sigmas[:0]
	for i := range g.Values {
		o.sigmas = append(o.sigmas, g.SigmaAt(i))
	}
	if err := t.density.run(g.Values, t.predicted, o.sigmas, o.result[:], t.pull); err != nil {
		return 0, fmt.Errorf("the noise of the %s: %w", g.Label(), err)
	}
	if reweighted(g.Noise) {
		t.reweigh()
	}
	return o.result[0], nil
}

func (o *observer) density(g *operators.Group) *program {
	key := densityKey{observe.Identity(g.Noise), len(g.Values)}
	if additive, ok := g.Noise.(operators.Additive); ok {
		key.noise = observe.Identity(additive.Distribution)
	}
	if p := o.densities[key]; p != nil {
		return p
	}
	noise, n := g.Noise, len(g.Values)
	o.densities[key] = &program{options: o.compute, trace: func() (inputs, outputs []graph.Value) {
		observed, predicted, sigma := graph.Input("observed", n), graph.Input("predicted", n), graph.Input("sigma", n)
		cost := noise.Cost(observed, predicted, sigma)
		return values(observed, predicted, sigma), values(cost, graph.Grad(cost, predicted)[0])
	}}
	return o.densities[key]
}

// reweighted says whether the noise's pull has the sign of the residual, so that
// their ratio can stand in for its curvature, as in reweighted least squares.
func reweighted(noise operators.Noise) bool {
	switch noise.(type) {
	case operators.StudentT, operators.Huber, operators.LogNormal:
		return true
	}
	return false
}

// HasCurvature says whether Gauss-Newton methods can take a group.
func HasCurvature(g *operators.Group) bool { return g.Noise == nil || reweighted(g.Noise) }

func (t *term) reweigh() {
	if t.weights == nil {
		t.weights = make([]float64, len(t.pull))
	}
	_, relative := t.group.Noise.(operators.LogNormal)
	for i, pull := range t.pull {
		residual, sigma := t.predicted[i]-t.group.Values[i], t.group.SigmaAt(i)
		if relative {
			sigma *= t.predicted[i]
		}
		if t.weights[i] = pull / residual; math.Abs(residual) < 1e-6*sigma {
			t.weights[i] = 1 / (sigma * sigma)
		}
	}
}

// weigh multiplies v by the inverse covariance of a term's noise, or its stand-in.
func (o *observer) weigh(t *term, v []float64) {
	switch g := t.group; {
	case t.weights != nil:
		floats.Mul(v, t.weights)
	case t.factor != nil:
		factor, x := *t.factor, blas64.Vector{N: len(v), Inc: 1, Data: v}
		blas64.Trsv(blas.Trans, factor, x)
		blas64.Trsv(blas.NoTrans, factor, x)
	default:
		for i := range v {
			sigma := g.SigmaAt(i)
			v[i] /= sigma * sigma
		}
	}
}

// factor returns the upper Cholesky factor of a covariance that Clean has accepted.
func (o *observer) factor(covariance mat.Symmetric) *blas64.Triangular {
	key := observe.Identity(covariance)
	if factor, ok := o.factors[key]; ok {
		return factor
	}
	var cholesky mat.Cholesky
	var upper mat.TriDense
	cholesky.Factorize(covariance)
	cholesky.UTo(&upper)
	o.factors[key] = new(upper.RawTriangular())
	return o.factors[key]
}
