package assimilation_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

type differentiable interface {
	Objective(assimilation.Problem) (*assimilation.Objective, error)
}

func TestVariationalEqualsDirectConditioning(t *testing.T) {
	perfect := newJointGaussian(2, 0)
	mean, _, _ := perfect.posterior(jointSteps)
	for _, m := range []assimilation.Method{assimilation.Strong4DVar{}, assimilation.Strong4DVar{Stages: 3}, assimilation.Incremental4DVar{Tolerance: 1e-14}} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, perfect.problem).Analysis.Data, mean), 1e-5, "%#v", m)
	}

	// Without the groups of several times, Gauss-Newton applies and gives the spread.
	j := newJointGaussian(3, 0.3)
	j.problem.Observations.Groups, j.problem.Times = j.problem.Observations.Groups[:3], []float64{0, 0.1, 0.2, 0.3}
	j.due = j.due[:7]
	mean, std, _ := j.posterior(jointSteps)
	r := filtered(t, assimilation.Weak4DVar{}, j.problem)
	assert.LessOrEqual(t, largestGap(r.Analysis.Data, mean[:12]), 1e-9, "the mean")
	assert.LessOrEqual(t, largestGap(r.Std.Data, std[:12]), 1e-9, "the spread")
}

func TestGradientsMatchDifferences(t *testing.T) {
	ring, _ := smallRing(11)
	correlated := prob.Gaussian{Sigma: 0.1, Covariance: orPanic(prob.Correlated(ring.Dynamics.Layout(), 1))}
	dependent := prob.StateDependent{Sigma: func(x graph.Value) graph.Value { return x.Square().AddConst(1).Sqrt() }}
	for name, change := range map[string]func(*assimilation.Problem){
		"awkward": func(*assimilation.Problem) {},
		"robust": func(p *assimilation.Problem) {
			p.Background, p.ModelError = prob.Huber{Sigma: 2}, prob.StudentT{Sigma: 0.1}
		},
		"roots": func(p *assimilation.Problem) { p.Background, p.ModelError = correlated, correlated },
		"dependent": func(p *assimilation.Problem) {
			p.ModelError, p.Observations.Groups[3].Noise = dependent, operators.Additive{Distribution: dependent}
		},
	} {
		p := awkwardRing()
		change(&p)
		for _, m := range []differentiable{assimilation.Strong4DVar{}, assimilation.Weak4DVar{}, assimilation.Weak4DVar{Stride: 5}} {
			if name == "roots" && m == (assimilation.Weak4DVar{Stride: 5}) {
				continue
			}
			assert.InDelta(t, 0, orPanic(orPanic(m.Objective(p)).CheckGradient(1)), 1e-6, "%s, %#v", name, m)
		}
	}
}

func TestSolversFindTheSameMinimum(t *testing.T) {
	p := awkwardRing()
	for _, pair := range [][2]assimilation.Method{
		{assimilation.Weak4DVar{Solver: assimilation.GaussNewton, Tolerance: 1e-13}, assimilation.Weak4DVar{Solver: assimilation.Gradient}},
		{assimilation.Incremental4DVar{Tolerance: 1e-13}, assimilation.Strong4DVar{}},
		{assimilation.Strong4DVar{Optimizer: optim.Adam{Schedule: optim.Cosine{Start: 0.1, Steps: 1000}}}, assimilation.Strong4DVar{}},
	} {
		a, b := filtered(t, pair[0], p), filtered(t, pair[1], p)
		assert.LessOrEqual(t, largestGap(a.Analysis.Data, b.Analysis.Data), 1e-3, "%#v", pair[0])
		assert.LessOrEqual(t, largestGap(a.Parameters["forcing"], b.Parameters["forcing"]), 1e-3, "the forcing")
		assert.Equal(t, p.Times, a.Analysis.Times)
	}
}

// A drift b with x(1) = x(0) + b + error, where all of x(0), b, the error and the noise are unit normals.
func TestParameterPosteriorInClosedForm(t *testing.T) {
	model := simulators.FromStep(1, 1, nil)
	model.Parameters = []simulators.Parameter{{Name: "drift", Value: []float64{5}}}
	model.Advance = func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": in.State["x"].Add(in.Parameters["drift"])}
	}
	p := stillProblem(1, 1, scalarAt(1, 4))
	p.Dynamics, p.Times, p.ModelError, p.Forecast = model, []float64{0, 1}, prob.Gaussian{Sigma: 1}, 2
	p.Estimate = []assimilation.ParameterPrior{{Name: "drift", Mean: []float64{0}, Sigma: 1}}
	r := filtered(t, assimilation.Weak4DVar{}, p)
	assert.LessOrEqual(t, largestGap(slices.Concat(r.Analysis.Data, r.Parameters["drift"], r.Forecast.Data), []float64{1, 3, 1, 4, 5}), 1e-9, "the means")
	assert.LessOrEqual(t, largestGap(slices.Concat(r.Std.Data, r.ParameterStd["drift"]), slices.Repeat([]float64{math.Sqrt(0.75)}, 3)), 1e-9, "the spreads")
}

// On a random walk, a segment's one jump has the variance of all its steps.
func TestMultipleShootingIsExactAtItsNodes(t *testing.T) {
	p := stillProblem(1, 1, scalarAt(0, 1), scalarAt(3, 4), scalarAt(6, -2), scalarAt(8, 3))
	p.ModelError = prob.Gaussian{Sigma: 0.7}
	every, sparse := filtered(t, assimilation.Weak4DVar{}, p), filtered(t, assimilation.Weak4DVar{Stride: 3}, p)
	for k, node := range []int{0, 0, 0, 3, 3, 3, 6, 6, 8} {
		assert.LessOrEqual(t, largestGap(sparse.Analysis.At(k), every.Analysis.At(node)), 1e-5, fmt.Sprint("state ", k))
	}
}

// A model error with no inverse is estimated as a forcing.
func TestModelErrorOnSomeVariablesOnly(t *testing.T) {
	p := newJointGaussian(5, 0).problem
	p.ModelError = prob.Gaussian{Sigmas: []float64{0.3, 0, 0.1}}
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Weak4DVar{}, p).Analysis.Data, filtered(t, assimilation.KalmanSmoother{}, p).Analysis.Data), 1e-4, "the mean")
}

func TestCovariancesAndDecodersShapeTheIncrement(t *testing.T) {
	p, _ := smallRing(0)
	p.Observations.Groups = []operators.Group{{Indices: []int{0}, Values: []float64{2}, Sigma: 1}}
	background := prob.Gaussian{Covariance: orPanic(prob.Correlated(p.Dynamics.Layout(), 1))}
	p.Background = background
	var b mat.SymDense
	b.SymOuterK(1, orPanic(background.Root(8)))
	latent := stillProblem(3, 1, operators.Group{Indices: []int{2}, Values: []float64{3}, Sigma: 1})
	latent.Decoder = planeDecoder{}
	for _, m := range []assimilation.Method{assimilation.Var3D{}, assimilation.Strong4DVar{}, assimilation.Incremental4DVar{}} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, p).Analysis.Data, mat.Col(nil, 0, &b)), 1e-5, "the increment from one observation")
		assert.LessOrEqual(t, largestGap(filtered(t, m, latent).Analysis.Data, []float64{1, 1, 2}), 1e-5, "the decoded state")
	}
	// The second window starts from z = (1, 1), and moves each by a third of the new departure.
	latent.Observations.Groups = append(latent.Observations.Groups, operators.Group{Time: 2, Indices: []int{2}, Values: []float64{5}, Sigma: 1})
	for _, m := range []assimilation.Method{assimilation.Var3D{}, assimilation.Strong4DVar{Window: assimilation.Window{Steps: 1}}} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, latent).Analysis.At(2), []float64{2, 2, 4}), 1e-4, "the cycled state")
	}
}

// userNormal is a unit normal about 2 that the methods cannot see into.
type userNormal struct{}

func (userNormal) Cost(x graph.Value) graph.Value { return x.AddConst(-2).Square().Sum().MulConst(0.5) }

func (userNormal) Sample(rng *rand.Rand, dst []float64) error {
	dst[0] = 2 + rng.NormFloat64()
	return nil
}

func TestWindowsUseEachValueOnceAndTheFactorDoesNotCompound(t *testing.T) {
	p := stillProblem(1, 1, scalarAt(0, 3), scalarAt(6, 4), scalarAt(12, 8), scalarAt(18, 9))
	want := slices.Concat(slices.Repeat([]float64{3}, 6), slices.Repeat([]float64{4}, 6), slices.Repeat([]float64{5}, 7))
	window := assimilation.Window{Steps: 6, BackgroundFactor: 0.5}
	p.ModelError = prob.Gaussian{Sigma: 1e-3}
	for _, p.Background = range []prob.Distribution{prob.Gaussian{Mean: []float64{2}, Sigma: 1}, userNormal{}} {
		for _, m := range []assimilation.Method{
			assimilation.Strong4DVar{Window: window}, assimilation.Incremental4DVar{Window: window}, assimilation.Weak4DVar{Window: window},
		} {
			r := filtered(t, m, p)
			assert.LessOrEqual(t, largestGap(r.Analysis.Data, want), 1e-3, "%#v", m)
			assert.Equal(t, []int{3, 4}, []int{r.Windows, r.ObservationsUsed}, "%#v", m)
		}
	}
}

// With exact observations every window must find the truth, which it can only do with the right forcing.
func TestForcingStaysAlignedAcrossWindows(t *testing.T) {
	model := newJointGaussian(1, 0).problem.Dynamics
	p, truth := sampledTwin(model, 17, 1, operators.Sampling{Sigma: 1e-7})
	for i := range p.Observations.Groups {
		p.Observations.Groups[i].Sigma = 1
	}
	window := assimilation.Window{Steps: 7, Shift: 4}
	for _, m := range []assimilation.Method{
		assimilation.Strong4DVar{Window: window}, assimilation.Weak4DVar{Window: window}, assimilation.Weak4DVar{Window: window, Stride: 3},
	} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, p).Analysis.Data, truth.Data), 1e-4, "%#v", m)
	}
}

func TestVar3DWarnsThatItLearnsNoParameters(t *testing.T) {
	p := ringTwin(8, 3, 1)
	p.Estimate = []assimilation.ParameterPrior{{Name: "forcing", Mean: []float64{7}, Sigma: 1}}
	r := orPanic(assimilation.Var3D{}.Run(t.Context(), p))
	assert.LessOrEqual(t, largestGap(r.Parameters["forcing"], []float64{7}), 1e-12, "the forcing")
	assert.Contains(t, strings.Join(r.Warnings, " "), "nothing of the parameters")
}

func TestVar3DCyclesOrNot(t *testing.T) {
	p := stillProblem(1, 1, scalarAt(1, 2), scalarAt(3, 5))
	p.Times = []float64{0, 1, 2, 3, 4}
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Var3D{}, p).Analysis.Data, []float64{0, 1, 1, 3, 3}), 1e-6, "cycled")
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Var3D{Independent: true}, p).Analysis.Data, []float64{0, 1, 1, 2.5, 2.5}), 1e-6, "independent")
}

func TestOutliersAreRejectedOrDiscounted(t *testing.T) {
	clean, truth := smallRing(40)
	clean.Background = prob.Gaussian{Mean: truth.At(0), Sigma: 0.5}
	spoil := func(noise operators.Noise, limit float64) *assimilation.Result {
		p, _ := smallRing(40)
		p.Background, p.BackgroundCheck = clean.Background, limit
		for i := range p.Observations.Groups {
			g := &p.Observations.Groups[i]
			if g.Noise = noise; i%10 == 5 {
				g.Values[0] += 50
			}
		}
		return filtered(t, assimilation.Strong4DVar{Window: assimilation.Window{Steps: 20, Shift: 10}}, p)
	}
	miss := func(r *assimilation.Result) float64 { return floats.Distance(r.Analysis.Data, truth.Data, 2) }
	plain, checked, robust := spoil(nil, 0), spoil(nil, 5), spoil(operators.StudentT{}, 0)
	assert.Equal(t, []int{4, 160}, []int{checked.ObservationsRejected, checked.ObservationsUsed})
	assert.InDelta(t, 0, miss(checked), miss(plain)/4)
	assert.InDelta(t, 0, miss(robust), miss(plain)/4)
}

func TestStagesEscapeLocalMinima(t *testing.T) {
	trapped := 0
	for seed := range uint64(8) {
		p, truth := sampledTwin(orPanic(simulators.Lorenz63{}.Model()), 199, seed, operators.Sampling{Indices: []int{0, 1}, Sigma: 1})
		p.FirstGuess.Defaults = map[string]float64{"z": 25}
		if direct := filtered(t, assimilation.Strong4DVar{Stages: 1, Optimizer: optim.LBFGS{Iterations: 200}}, p); len(direct.Warnings) > 0 {
			trapped++
		}
		assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Strong4DVar{}, p).Analysis.Data, truth.Data), 2.0, "the analysis")
	}
	assert.Positive(t, trapped, "no direct search was warned of a local minimum")
}

// With long steps the first guess is too rough for Gauss-Newton's first linearisation.
func TestAnnealingRescuesARoughFirstGuess(t *testing.T) {
	annealed := 0
	for seed := range uint64(3) {
		p, truth := sampledTwin(orPanic(simulators.Lorenz96{N: 12, Dt: 0.05}.Model()), 400, seed, operators.Sampling{Count: 3, Sigma: 1})
		p.ModelError = prob.Gaussian{Sigma: 0.01}
		r := filtered(t, assimilation.Weak4DVar{}, p)
		assert.LessOrEqual(t, largestGap(r.Analysis.Data, truth.Data), 3.0)
		if !slices.IsSortedFunc(r.Costs, func(a, b float64) int { return cmp.Compare(b, a) }) {
			annealed++ // only narrowing the model error raises the cost
		}
	}
	assert.Positive(t, annealed, "no run needed annealing")
}

// halfStep is a user's optimizer, exact for a cost whose curvature is 2.
type halfStep struct{}

func (halfStep) Minimize(_ context.Context, p optim.Problem) (optim.Result, error) {
	x, gradient := slices.Clone(p.Start), make([]float64, len(p.Start))
	if _, err := p.Evaluate(x, gradient); err != nil {
		return optim.Result{}, err
	}
	floats.AddScaled(x, -0.5, gradient)
	cost, err := p.Evaluate(x, gradient)
	return optim.Result{X: x, Cost: cost, Iterations: 1, Stop: "took its step"}, err
}

func TestUsersOwnOptimizer(t *testing.T) {
	r := filtered(t, assimilation.Strong4DVar{Optimizer: halfStep{}}, stillProblem(1, 1, scalarAt(0, 4)))
	assert.LessOrEqual(t, largestGap(append(r.Analysis.Data, r.Cost), []float64{2, 4}), 1e-12)
	assert.EqualValues(t, "took its step", r.Stop)
}
