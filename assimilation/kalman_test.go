package assimilation_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func TestKalmanEqualsStatsmodelsOnTheNile(t *testing.T) {
	var want struct {
		LogLikelihood float64   `json:"log_likelihood"`
		FilterMean    []float64 `json:"filter_mean"`
		FilterStd     []float64 `json:"filter_std"`
		SmootherMean  []float64 `json:"smoother_mean"`
		SmootherStd   []float64 `json:"smoother_std"`
	}
	require.NoError(t, json.Unmarshal(orPanic(os.ReadFile("../testdata/cases/nile/expected.json")), &want))
	p := stillProblem(1, 1)
	p.Background, p.ModelError = prob.Gaussian{Mean: []float64{1000}, Sigma: 1000}, prob.Gaussian{Sigma: 38.329}
	rows := orPanic(csv.NewReader(strings.NewReader(string(orPanic(os.ReadFile("../testdata/cases/nile/nile.csv"))))).ReadAll())
	for year, row := range rows[1:] {
		volume := orPanic(strconv.ParseFloat(row[1], 64))
		p.Observations.Groups = append(p.Observations.Groups, operators.Group{Time: float64(year), Values: []float64{volume}, Sigma: 122.878})
	}
	filter, smoother := filtered(t, assimilation.KalmanFilter{}, p), filtered(t, assimilation.KalmanSmoother{}, p)
	assert.LessOrEqual(t, largestGap(filter.Analysis.Data, want.FilterMean), 1e-5, "the filter's mean")
	assert.LessOrEqual(t, largestGap(filter.Std.Data, want.FilterStd), 1e-5, "the filter's spread")
	assert.LessOrEqual(t, largestGap(smoother.Analysis.Data, want.SmootherMean), 1e-5, "the smoother's mean")
	assert.LessOrEqual(t, largestGap(smoother.Std.Data, want.SmootherStd), 1e-5, "the smoother's spread")
	assert.LessOrEqual(t, largestGap([]float64{filter.LogLikelihood, smoother.LogLikelihood}, slices.Repeat([]float64{want.LogLikelihood}, 2)), 1e-5, "the log-likelihoods")

	p.Background = nil
	flat := filtered(t, assimilation.KalmanSmoother{}, p)
	assert.LessOrEqual(t, largestGap(flat.Analysis.Data, filtered(t, assimilation.Weak4DVar{}, p).Analysis.Data), 1e-5, "the mean under a flat prior")
	assert.False(t, flat.HasLogLikelihood)
}

// jointGaussian is a linear problem together with the distribution of all its states end to end,
// which can be conditioned on the observations directly.
type jointGaussian struct {
	problem    assimilation.Problem
	mean       *mat.VecDense
	covariance *mat.Dense
	// Each observed value has a row of the joint operator, and the step at which a filter can first use it.
	rows   [][]float64
	due    []int
	values []float64
	noise  *mat.Dense
}

const jointSize, jointSteps, jointDt = 3, 12, 0.1

func newJointGaussian(seed uint64, modelError float64) *jointGaussian {
	rng := rand.New(rand.NewPCG(seed, 1))
	random := func(n int, scale float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = scale * rng.NormFloat64()
		}
		return values
	}
	const n, all = jointSize, jointSize * (jointSteps + 1)
	step := mat.NewDense(n, n, random(n*n, 0.2))
	step.Add(step, mat.NewDiagDense(n, []float64{0.9, 0.9, 0.9}))
	push := func(time float64) float64 { return math.Sin(5 * time) }
	model := simulators.FromStep(n, jointDt, nil)
	model.Forcing = &simulators.Forcing{Layout: orPanic(fields.NewLayout(fields.Field{Name: "push"})), Func: func(t float64, dst []float64) { dst[0] = push(t) }}
	model.Advance = func(in simulators.Inputs) fields.Values {
		return fields.Values{"x": graph.Const(step.RawMatrix().Data, n, n).MatMul(in.State["x"]).Add(in.Forcing["push"])}
	}
	correlated := mat.NewSymDense(n, []float64{1, 0.5, 0.2, 0.5, 0.8, -0.1, 0.2, -0.1, 0.6})
	background := prob.Gaussian{Mean: random(n, 1), Covariance: orPanic(prob.Full(correlated))}
	j := &jointGaussian{mean: mat.NewVecDense(all, nil), covariance: mat.NewDense(all, all, nil), noise: mat.NewDense(all, all, nil)}
	j.problem = assimilation.Problem{Dynamics: model, Background: background, Seed: seed}
	if modelError > 0 {
		j.problem.ModelError = prob.Gaussian{Sigma: modelError}
	}
	root := mat.NewDense(all, all, nil)
	root.Slice(0, n, 0, n).(*mat.Dense).Copy(orPanic(background.Root(n)))
	copy(j.mean.RawVector().Data, background.Mean)
	for at := n; at < all; at += n {
		root.Slice(at, at+n, 0, all).(*mat.Dense).Mul(step, mat.DenseCopyOf(root.Slice(at-n, at, 0, all)))
		for i := range n {
			root.Set(at+i, at+i, modelError)
			j.mean.SetVec(at+i, mat.Dot(step.RowView(i), j.mean.SliceVec(at-n, at))+push(float64(at/n-1)*jointDt))
		}
	}
	j.covariance.Mul(root, root.T())

	h := mat.NewDense(2, n, random(2*n, 1))
	difference := &operators.Function{Size: n, F: func(x graph.Value) graph.Value { return x.Slice(0, n, 2*n).Sub(x.Slice(0, 0, n)) }}
	identity := mat.NewDiagDense(n, []float64{1, 1, 1})
	j.observe(operators.Group{Time: 0, Indices: []int{0, 2}, Sigmas: []float64{0.5, 1}}, identity, map[int]float64{0: 1})
	j.observe(operators.Group{Time: 0.3, Covariance: correlated}, identity, map[int]float64{3: 1})
	j.observe(operators.Group{Time: 0.225, Operator: operators.Dense(h), Sigma: 0.7}, h, map[int]float64{2: 0.75, 3: 0.25})
	j.observe(operators.Group{Times: []float64{0.1, 0.4, 0.5}, Weights: []float64{0.2, 0.3, 0.5}, Sigma: 0.6}, identity, map[int]float64{1: 0.2, 4: 0.3, 5: 0.5})
	j.observe(operators.Group{Times: []float64{0.4, 1}, Operator: difference, Sigma: 1}, identity, map[int]float64{4: -1, 10: 1})
	j.observe(operators.Group{Time: 1.2, Indices: []int{1}, Sigma: 0.5}, identity, map[int]float64{12: 1})
	return j
}

// observe adds a group whose operator is h applied to a weighted sum of the states at some steps.
func (j *jointGaussian) observe(g operators.Group, h mat.Matrix, weights map[int]float64) {
	count, _ := h.Dims()
	if g.Indices != nil {
		count = len(g.Indices)
	}
	first := len(j.rows)
	for i := range count {
		row, due := make([]float64, j.mean.Len()), 0
		for step, weight := range weights {
			for k := range jointSize {
				row[step*jointSize+k] = weight * h.At(g.Output(i), k)
			}
			due = max(due, step)
		}
		value := mat.Dot(mat.NewVecDense(len(row), row), j.mean) + math.Cos(float64(first+i))
		j.rows, j.due, j.values, g.Values = append(j.rows, row), append(j.due, due), append(j.values, value), append(g.Values, value)
		j.noise.Set(first+i, first+i, g.SigmaAt(i)*g.SigmaAt(i))
	}
	if g.Covariance != nil {
		j.noise.Slice(first, first+count, first, first+count).(*mat.Dense).Copy(g.Covariance)
	}
	j.problem.Observations.Groups = append(j.problem.Observations.Groups, g)
}

// posterior conditions each time on the values due up to lag steps later. The log-likelihood is of all of them.
func (j *jointGaussian) posterior(lag int) (mean, std []float64, logLikelihood float64) {
	for step := range jointSteps + 1 {
		count := 0
		for count < len(j.due) && j.due[count] <= step+lag {
			count++
		}
		h := mat.NewDense(count, j.mean.Len(), slices.Concat(j.rows[:count]...))
		var cross, spread, gain mat.Dense
		var departure mat.VecDense
		cross.Mul(h, j.covariance)
		spread.Mul(&cross, h.T())
		spread.Add(&spread, j.noise.Slice(0, count, 0, count))
		if err := gain.Solve(&spread, &cross); err != nil {
			panic(err)
		}
		departure.MulVec(h, j.mean)
		normal, _ := distmv.NewNormal(departure.RawVector().Data, mat.NewSymDense(count, spread.RawMatrix().Data), nil)
		logLikelihood = normal.LogProb(j.values[:count])
		departure.SubVec(mat.NewVecDense(count, j.values[:count]), &departure)
		for i := step * jointSize; i < (step+1)*jointSize; i++ {
			mean = append(mean, j.mean.AtVec(i)+mat.Dot(gain.ColView(i), &departure))
			std = append(std, math.Sqrt(j.covariance.At(i, i)-mat.Dot(gain.ColView(i), cross.ColView(i))))
		}
	}
	return mean, std, logLikelihood
}

func TestKalmanEqualsDirectConditioning(t *testing.T) {
	for seed := range uint64(4) {
		j := newJointGaussian(seed, 0.3*float64(seed%2))
		for m, lag := range map[assimilation.Method]int{
			assimilation.KalmanFilter{}: 0, assimilation.EKF{}: 0, assimilation.FixedLagSmoother{Lag: 3}: 3,
			assimilation.FixedLagSmoother{Lag: jointSteps}: jointSteps, assimilation.KalmanSmoother{}: jointSteps,
		} {
			r := filtered(t, m, j.problem)
			mean, std, logLikelihood := j.posterior(lag)
			assert.LessOrEqual(t, largestGap(r.Analysis.Data, mean), 1e-9, "the mean")
			assert.LessOrEqual(t, largestGap(r.Std.Data, std), 1e-9, "the spread")
			assert.LessOrEqual(t, largestGap([]float64{r.LogLikelihood}, []float64{logLikelihood}), 1e-9, "the log-likelihood")
		}
	}
}

func TestEveryFamilyAgreesOnALinearGaussianProblem(t *testing.T) {
	j := newJointGaussian(1, 0.3)
	smoothed, _, _ := j.posterior(jointSteps)
	assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Weak4DVar{}, j.problem).Analysis.Data, smoothed), 1e-4, "weak 4D-Var")
	for _, c := range []struct {
		method assimilation.Method
		lag    int
	}{
		{assimilation.EnKS{Members: 20_000, Lag: jointSteps}, jointSteps},
		{assimilation.ETKF{Members: 20_000, Lag: 3}, 3},
		{assimilation.ParticleFilter{Members: 50_000, Bandwidth: -1}, 0},
	} {
		r := filtered(t, c.method, j.problem)
		mean, std, logLikelihood := j.posterior(c.lag)
		for i := range mean {
			require.LessOrEqual(t, math.Abs(r.Analysis.Data[i]-mean[i]), 0.08*std[i], "%#v: mean %d", c.method, i)
			require.InDelta(t, 1, r.Std.Data[i]/std[i], 0.05, "%#v: spread %d", c.method, i)
		}
		if r.HasLogLikelihood {
			assert.InDelta(t, 0, r.LogLikelihood-logLikelihood, 0.1, "%#v", c.method)
		}
	}
}

// With no model error, a square-root filter is exact for the Gaussian that its first members describe.
func TestSquareRootFiltersAreExactForTheirFirstMembers(t *testing.T) {
	for _, members := range []int{4, 9} { // fewer and more than the values at one time
		p := newJointGaussian(2, 0).problem
		first := orPanic(orPanic(assimilation.NewFilter(context.Background(), assimilation.ETKF{Members: members}, p)).Members())
		exact := p
		mean := make([]float64, jointSize)
		for i, v := range first.Data {
			mean[i%jointSize] += v / float64(members)
		}
		exact.Background = prob.Gaussian{Mean: mean, Covariance: orPanic(prob.Ensemble(first, 0))}
		want := filtered(t, assimilation.KalmanSmoother{}, exact)
		for _, m := range []assimilation.Method{
			assimilation.ETKF{Members: members, Lag: jointSteps},
			assimilation.ETKF{Members: members, Lag: jointSteps, Rotate: true, Linearize: true},
			assimilation.IEnKS{Members: members, Lag: jointSteps, Rotate: true},
		} {
			r := filtered(t, m, p)
			assert.LessOrEqual(t, largestGap(r.Analysis.Data, want.Analysis.Data), 1e-8, "the mean")
			assert.LessOrEqual(t, largestGap(r.Std.Data, want.Std.Data), 1e-8, "the spread")
		}
		given := orPanic(assimilation.NewFilter(context.Background(), assimilation.EnKF{Members: members}, exact))
		assert.LessOrEqual(t, largestGap(orPanic(given.Members()).Data, first.Data), 1e-12, "members from their own covariance")
		short := filtered(t, assimilation.IEnKS{Members: members}, p)
		assert.LessOrEqual(t, largestGap(short.Analysis.At(jointSteps), want.Analysis.At(jointSteps)), 1e-8, "the iterative filter's last mean")
	}
}
