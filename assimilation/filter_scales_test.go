package assimilation_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// longDigits is the textbook Kalman update, in 600 bits so that no scale can trouble it.
type longDigits struct {
	mean       []*big.Float
	covariance [][]*big.Float
}

func long(v float64) *big.Float { return big.NewFloat(v).SetPrec(600) }

func addProduct(sum, a, b *big.Float) { sum.Add(sum, long(0).Mul(a, b)) }

func newLongDigits(mean []float64, root *mat.Dense) (l longDigits) {
	for i, m := range mean {
		l.mean, l.covariance = append(l.mean, long(m)), append(l.covariance, nil)
		for j := range mean {
			l.covariance[i] = append(l.covariance[i], long(0))
			for k, v := range root.RawRowView(i) {
				addProduct(l.covariance[i][j], long(v), long(root.At(j, k)))
			}
		}
	}
	return l
}

// observe takes a value with unit noise.
func (l longDigits) observe(row []float64, value float64) {
	cross, variance, innovation := make([]*big.Float, len(row)), long(1), long(value)
	for i := range row {
		cross[i] = long(0)
		for j, h := range row {
			addProduct(cross[i], l.covariance[i][j], long(h))
		}
		addProduct(variance, cross[i], long(row[i]))
		addProduct(innovation, l.mean[i], long(-row[i]))
	}
	for i := range row {
		gain := long(0).Quo(cross[i], variance)
		addProduct(l.mean[i], gain, innovation)
		gain.Neg(gain)
		for j := range row {
			addProduct(l.covariance[i][j], gain, cross[j])
		}
	}
}

// gradedProblem has constants whose units differ by up to 1e12, and observations whose responses go from 1 to largest.
// Its background is that of so many members.
func gradedProblem(seed uint64, members, values int, largest float64) (p assimilation.Problem, mean, std []float64) {
	rng := rand.New(rand.NewPCG(seed, 7))
	n := 4 + rng.IntN(5)
	model := orPanic(simulators.Lorenz96{N: n, Dt: 1}.Model())
	model.Tendency, model.Advance = nil, func(in simulators.Inputs) fields.Values { return in.State }
	units, centre, ensemble := make([]float64, n), make([]float64, n), fields.NewState(model.Layout(), nil, members)
	for j := range units {
		units[j] = math.Pow(10, 12*rng.Float64()-6)
		for i := range members {
			ensemble.Member(0, i)[j] = units[j] * rng.NormFloat64()
			centre[j] += ensemble.Member(0, i)[j] / float64(members)
		}
	}
	background, truth := prob.Gaussian{Mean: centre, Covariance: orPanic(prob.Ensemble(ensemble, 0))}, ensemble.Member(0, 0)
	p = assimilation.Problem{Dynamics: model, Background: background, Seed: seed}
	exact := newLongDigits(centre, orPanic(background.Root(n)))
	for time := range 2 {
		h, g := mat.NewDense(values, n, nil), operators.Group{Time: float64(time), Sigma: 1}
		for k := range values {
			response := 1.0
			if k == 0 && time == 0 {
				response = largest
			} else if rng.IntN(2*values) < n/2 {
				response = math.Pow(largest, rng.Float64())
			}
			for j, unit := range units {
				if j == k%n || rng.IntN(2) == 0 {
					h.Set(k, j, response*rng.NormFloat64()/unit)
				}
			}
			if k == values-1 && seed%2 == 0 {
				h.SetRow(k, h.RawRowView(0))
			}
			g.Values = append(g.Values, floats.Dot(h.RawRowView(k), truth)+rng.NormFloat64())
			exact.observe(h.RawRowView(k), g.Values[k])
		}
		g.Operator = operators.Dense(h)
		p.Observations.Groups = append(p.Observations.Groups, g)
	}
	for i := range n {
		m, _ := exact.mean[i].Float64()
		variance, _ := exact.covariance[i][i].Float64()
		mean, std = append(mean, m), append(std, math.Sqrt(variance))
	}
	return p, mean, std
}

func sigmasApart(got, want, std []float64) float64 {
	apart := floats.SubTo(make([]float64, len(got)), got, want)
	floats.Div(apart, std)
	return floats.Norm(apart, math.Inf(1))
}

func TestFiltersSolveResponsesOfAnySize(t *testing.T) {
	const members = 12
	for _, largest := range []float64{1e3, 1e5, 1e8, 1e12} {
		tolerance := 2e-3 + 2e-14*largest // in posterior sigmas; at 1e12 a value itself is rounded by 1e-4
		for seed := range seedCount(4, 100) {
			p, mean, std := gradedProblem(seed, members, []int{3, 3, 20, 20}[seed%4], largest)
			for _, m := range []assimilation.Method{
				assimilation.KalmanSmoother{}, assimilation.FixedLagSmoother{Lag: 1},
				assimilation.ETKF{Members: members, Lag: 1, Rotate: true}, assimilation.LETKF{Members: members, Cutoff: 1e9, Lag: 1},
				assimilation.IEnKS{Members: members, Lag: 2},
			} {
				r, what := filtered(t, m, p), fmt.Sprintf("%T, seed %d, responses to %g", m, seed, largest)
				for time := range 2 {
					assert.Less(t, sigmasApart(r.Analysis.At(time), mean, std), tolerance, what)
					assert.Less(t, sigmasApart(r.Std.At(time), std, std), tolerance, what)
				}
				assert.Empty(t, r.Warnings, what)
			}
			// Perturbations have no mean, so the first analysis is exact too.
			first := filtered(t, assimilation.KalmanFilter{}, p)
			for _, m := range []assimilation.Method{assimilation.EnKS{Members: members}, assimilation.EnKF{Members: members, Cutoff: 1e9}} {
				assert.Less(t, sigmasApart(filtered(t, m, p).Analysis.At(0), first.Analysis.At(0), first.Std.At(0)), tolerance, "%#v, seed %d", m, seed)
			}
			assert.Less(t, sigmasApart(filtered(t, assimilation.IEnKS{Members: members, Adaptive: true}, p).Analysis.At(1), mean, std), 1.5)
		}
	}
}

func TestPerturbedObservationsKeepTheSpreadOfAnyScale(t *testing.T) {
	p := stillProblem(3, 1, operators.Group{Values: []float64{1, 1}, Indices: []int{0, 1}, Sigmas: []float64{1e-12, 1}})
	want := []float64{1e-12, math.Sqrt(0.5), 1}
	assert.Less(t, sigmasApart(filtered(t, assimilation.EnKF{Members: 5000}, p).Std.Data, want, want), 0.05)
}

func TestRanksAgreeOnResponsesOfAnySize(t *testing.T) {
	for _, values := range []int{2, 30} {
		p, mean, std := gradedProblem(1, 12, values, 1e10)
		for _, m := range []assimilation.Method{assimilation.ETKF{Members: 12}, assimilation.IEnKS{Members: 12}} {
			r, err := onRanks(3, func(ctx context.Context, _ int) (*assimilation.Result, error) { return m.Run(ctx, p) })
			require.NoError(t, err)
			assert.Less(t, sigmasApart(r.Analysis.At(1), mean, std), 1e-3, "%T", m)
		}
	}
}

func TestIEnKSFitsAPreciseNonlinearValue(t *testing.T) {
	for _, sigma := range []float64{1e-2, 1e-3, 1e-5, 1e-10} {
		p := stillProblem(1, 1, operators.Group{Values: []float64{math.Exp(0.7)}, Sigma: sigma, Operator: &operators.Function{Size: 1, F: graph.Value.Exp}})
		for p.Seed = range 6 {
			if p.Compute.Precision = graph.Float64; sigma > 1e-3 && p.Seed%2 == 0 {
				p.Compute.Precision = graph.Float32
			}
			r, std := filtered(t, assimilation.IEnKS{Members: 10}, p), sigma/math.Exp(0.7)
			assert.InDelta(t, 0.7, r.Analysis.Data[0], std/10, "sigma %g", sigma)
			assert.InDelta(t, std, r.Std.Data[0], std/5+1e-6, "sigma %g", sigma) // a bundle's curvature sets a floor
		}
	}
}

func TestContradictoryPreciseValuesMoveNothingElse(t *testing.T) {
	p := stillProblem(2, 1, operators.Group{Indices: []int{0, 0, 1}, Values: []float64{0, 1, 1}, Sigmas: []float64{1e-12, 1e-12, 1}})
	agreed := p
	agreed.Observations.Groups = slices.Clone(p.Observations.Groups)
	agreed.Observations.Groups[0].Values = []float64{0.5, 0.5, 1}
	for _, m := range []assimilation.Method{assimilation.KalmanFilter{}, assimilation.ETKF{Members: 3}, assimilation.EnKF{}, assimilation.IEnKS{}} {
		assert.LessOrEqual(t, largestGap(filtered(t, m, p).Analysis.Data, filtered(t, m, agreed).Analysis.Data), 0.1, "%T", m)
	}
}

// One precise instrument must not blind the adaptive inflation to the others.
func TestAdaptiveInflationWeighsEveryValueAlike(t *testing.T) {
	for seed := range seedCount(1, 2) {
		p := ringTwin(40, 400, seed)
		ring, background := p.Dynamics, p.Background.(prob.Gaussian)
		p.Dynamics = simulators.FromStep(41, 0.05, func(x graph.Value) graph.Value {
			return graph.Concat(0, simulators.Apply(ring, simulators.Flat{State: x.Slice(0, 0, 40)}), graph.Full(0, 1))
		})
		background.Mean = append(slices.Clone(background.Mean), 0)
		p.Background, p.ModelError = background, prob.Gaussian{Sigmas: append(make([]float64, 40), 1)}
		truth, rng := p.Truth, rand.New(rand.NewPCG(seed, 1))
		p.Truth = func(time float64) []float64 { return append(slices.Clone(truth(time)), math.NaN()) }
		for k := range p.Observations.Groups {
			g := &p.Observations.Groups[k]
			g.Values, g.Sigma, g.Sigmas = append(g.Values, rng.NormFloat64()), 0, append(slices.Repeat([]float64{1}, 40), 1e-9)
		}
		r := filtered(t, assimilation.ETKF{Members: 40, Adaptive: true}, p)
		assert.InEpsilon(t, r.Scores.RMSE, r.Scores.Spread, 0.12)
		assert.Less(t, r.Scores.RMSE, 0.3)
	}
}

// trackIn is a body of nearly constant velocity, whose position and velocity are multiplied by units.
// Its model error has rank 1.
func trackIn(units []float64) assimilation.Problem {
	a, b := units[0], units[1]
	p := assimilation.Problem{
		Dynamics:   orPanic(simulators.Linear{Matrix: [][]float64{{1, a / b}, {0, 1}}}.Model()),
		Background: prob.Gaussian{Sigmas: []float64{3 * a, 3 * b}},
		ModelError: prob.Gaussian{Covariance: orPanic(prob.Full(mat.NewSymDense(2, []float64{a * a / 4, a * b / 2, a * b / 2, b * b})))},
	}
	position := operators.Dense(mat.NewDense(1, 2, []float64{1 / a, 0}))
	for time, value := range []float64{0, 1.2, 1.9, 3.4, 5.1} {
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(time), Values: []float64{value}, Sigma: 0.5, Operator: position})
	}
	return p
}

func TestFiltersDoNotDependOnUnits(t *testing.T) {
	for _, units := range [][]float64{{1, 1e12}, {1e12, 1}, {1e-12, 1}, {1, 1e-12}, {1e-6, 1e6}, {1e9, 1e9}} {
		check := func(m assimilation.Method, tolerance float64, change func(*assimilation.Problem)) {
			plain, scaled := trackIn([]float64{1, 1}), trackIn(units)
			change(&plain)
			change(&scaled)
			want, got, all := filtered(t, m, plain), filtered(t, m, scaled), slices.Repeat(units, 5)
			floats.Div(got.Analysis.Data, all)
			floats.Div(got.Std.Data, all)
			assert.LessOrEqual(t, largestGap(got.Analysis.Data, want.Analysis.Data), tolerance, "%T in units %v", m, units)
			assert.LessOrEqual(t, largestGap(got.Std.Data, want.Std.Data), tolerance, "%T in units %v", m, units)
			assert.Equal(t, want.Warnings, got.Warnings)
		}
		for _, m := range []assimilation.Method{
			assimilation.KalmanSmoother{}, assimilation.EKF{}, assimilation.ETKF{Adaptive: true}, assimilation.EnKS{Lag: 2}, assimilation.ParticleFilter{},
		} {
			check(m, 1e-9, func(*assimilation.Problem) {})
		}
		check(assimilation.IEnKS{Lag: 2}, 1e-9, func(p *assimilation.Problem) { p.ModelError = nil })
		check(assimilation.KalmanSmoother{}, 1e-6, func(p *assimilation.Problem) { p.Background = nil })
	}
}

func TestEveryMethodTakesSingularCovariances(t *testing.T) {
	for _, units := range [][]float64{{1, 1}, {1e-6, 1e6}, {0.1, 0.7}} {
		for _, background := range [][]float64{{4, 0, 0, 4}, {1, 2, 2, 4}, {0, 0, 0, 4}, {0, 0, 0, 0}} {
			p := trackIn(units)
			c := mat.NewDense(2, 2, nil)
			c.Apply(func(i, j int, _ float64) float64 { return background[2*i+j] * units[i] * units[j] }, c)
			p.Background = prob.Gaussian{Covariance: orPanic(prob.Full(c))}
			check := func(m assimilation.Method, tolerance float64) {
				got, want := filtered(t, m, p).Analysis.At(4), filtered(t, assimilation.KalmanSmoother{}, p).Analysis.At(4)
				assert.Less(t, sigmasApart(got, want, units), tolerance, "%T with %v in units %v", m, background, units)
			}
			check(assimilation.EKF{}, 1e-9)
			check(assimilation.Weak4DVar{}, 1e-3)
			check(assimilation.ETKF{Members: 4000}, 0.1)
			check(assimilation.EnKS{Members: 4000, Lag: 1}, 0.1)
			check(assimilation.ParticleFilter{Members: 10_000}, 0.1)
			p.ModelError = nil
			check(assimilation.Strong4DVar{}, 1e-3)
			check(assimilation.IEnKS{Members: 100}, 0.1)
		}
	}
}

func TestIEnKSFindsAChaoticStateFromPreciseValues(t *testing.T) {
	for seed := range uint64(8) {
		p := cyclingTwin(orPanic(simulators.Lorenz63{}.Model()), 6, 25, 1e-4, seed)
		p.Background, p.BurnIn = prob.Gaussian{Mean: floats.AddTo(make([]float64, 3), p.Truth(0), []float64{2, -2, 1}), Sigma: 3}, 1
		assert.Less(t, filtered(t, assimilation.IEnKS{Members: 10}, p).Scores.RMSE, 3e-4, "seed %d", seed)
	}
}
