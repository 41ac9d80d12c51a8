package assimilation_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

// epidemic is an SEIR model of a million people, who are counted in the given unit. Its
// transmission rate wanders, its recovery rate is unknown, and the ill and the recovered are counted.
func epidemic(unit float64, days int, seed uint64) assimilation.Problem {
	people := 1e6 / unit
	model := simulators.FromTendency(5, 1, nil)
	model.Parameters = []simulators.Parameter{{Name: "recovery", Value: []float64{0.2}}}
	model.Tendency = func(in simulators.Inputs) fields.Values {
		x := in.State["x"]
		s, e, i, logRate := x.Index(0, 0), x.Index(0, 1), x.Index(0, 2), x.Index(0, 4)
		infections, onsets, recoveries := logRate.Exp().Mul(s).Mul(i).MulConst(1/people), e.MulConst(0.25), i.Mul(in.Parameters["recovery"].Reshape())
		return fields.Values{"x": graph.Stack(0, infections.Neg(), infections.Sub(onsets), onsets.Sub(recoveries), recoveries, graph.Scalar(0))}
	}
	start := []float64{people - 300/unit, 200 / unit, 100 / unit, 0, math.Log(0.5)}
	p := assimilation.Problem{
		Dynamics:   model,
		Background: prob.Gaussian{Mean: slices.Clone(start), Sigmas: []float64{100 / unit, 100 / unit, 50 / unit, 1 / unit, 0.3}},
		ModelError: prob.Gaussian{Sigmas: []float64{1 / unit, 1 / unit, 1 / unit, 1 / unit, 0.06}},
		Estimate:   []assimilation.ParameterPrior{{Name: "recovery", Mean: []float64{0.14}, Sigma: 0.05}},
	}
	rng, state := rand.New(rand.NewPCG(seed, 3)), start
	for day := range days {
		g := operators.Group{Time: float64(day), Indices: []int{2, 3}}
		for _, i := range g.Indices {
			sigma := 0.05*state[i] + 10/unit
			g.Values, g.Sigmas = append(g.Values, state[i]+sigma*rng.NormFloat64()), append(g.Sigmas, sigma)
		}
		p.Observations.Groups = append(p.Observations.Groups, g)
		state = orPanic(simulators.Trajectory(context.Background(), model, state, simulators.RolloutOptions{Steps: 1})).At(1)
		state[4] += 0.06 * rng.NormFloat64()
	}
	return p
}

func TestWeakSolversAgreeInAnyUnits(t *testing.T) {
	for seed, unit := range []float64{1, 1e6, 1e-4} {
		p := epidemic(unit, 80, uint64(seed))
		want := filtered(t, assimilation.Weak4DVar{Solver: assimilation.GaussNewton}, p)
		got := filtered(t, assimilation.Weak4DVar{Solver: assimilation.Gradient}, p)
		assert.InDelta(t, want.Cost, got.Cost, 1e-3)
		assert.InDelta(t, want.Parameters["recovery"][0], got.Parameters["recovery"][0], 0.02*want.ParameterStd["recovery"][0])
		assert.True(t, got.Converged)
	}
}

// Gauss-Newton takes neither of these, but Huber's density is Gaussian near its centre, and the stride moves the minimum little.
func TestStiffCostsThatOnlyTheGradientSolverTakes(t *testing.T) {
	p := epidemic(1, 50, 4)
	want := filtered(t, assimilation.Weak4DVar{}, p)
	shooting := filtered(t, assimilation.Weak4DVar{Stride: 3}, p)
	assert.InDelta(t, want.Parameters["recovery"][0], shooting.Parameters["recovery"][0], want.ParameterStd["recovery"][0])
	assert.True(t, shooting.Converged)
	p.ModelError = prob.Huber{Sigmas: p.ModelError.(prob.Gaussian).Sigmas, Threshold: 10}
	assert.InDelta(t, want.Cost, filtered(t, assimilation.Weak4DVar{}, p).Cost, 1e-3)
}

// sparseRing is the set-up of Fablet et al. (2021), on a ring of any size.
func sparseRing(n, steps int, seed uint64) (assimilation.Problem, *fields.State) {
	model := orPanic(simulators.Lorenz96{N: n, Dt: 0.05}.Model())
	p, truth := sampledTwin(model, steps, seed, operators.Sampling{Count: n / 2, Sigma: math.Sqrt2})
	p.Observations.Groups = slices.DeleteFunc(p.Observations.Groups, func(g operators.Group) bool { return int(math.Round(g.Time/0.05))%4 != 0 })
	p.Background, p.ModelError = prob.Gaussian{Mean: slices.Repeat([]float64{2.3}, n), Sigma: 3.6}, prob.Gaussian{Sigma: 0.1}
	return p, truth
}

func TestWeakSearchReachesTheBasinOfTheTruth(t *testing.T) {
	rescued := 0
	for seed := range uint64(6) {
		p, truth := sparseRing(16+16*int(seed%2), 100, seed) // the smaller is not localized
		method := assimilation.Weak4DVar{Solver: []assimilation.Solver{assimilation.GaussNewton, assimilation.Gradient}[seed/2%2]}
		var before float64
		p.Hooks.Progress = func(at assimilation.Progress) {
			if at.Iteration > 0 && at.Stage == "minimising" && before >= 0 {
				before = at.Cost
			} else if before > 0 {
				before = -before
			}
		}
		found := filtered(t, method, p)
		p.Hooks, p.FirstGuess.Trajectory = assimilation.Hooks{}, truth
		assert.Less(t, found.Cost, filtered(t, method, p).Cost+3, "seed %d", seed)
		if -before > found.Cost+10 {
			rescued++
		}
	}
	assert.Positive(t, rescued, "no first search ended in a local minimum")
}

func TestWeakSearchStartsFromAWholeTrajectory(t *testing.T) {
	base, truth := sparseRing(12, 40, 1)
	coarse := fields.NewState(truth.Layout, []float64{truth.Times[0], truth.Times[10], truth.Times[20], truth.Times[40]}, 0)
	coarse.Data = slices.Concat(truth.At(0), truth.At(10), truth.At(20), truth.At(40))
	coarse.At(1)[3] = math.NaN()
	for _, m := range []assimilation.Weak4DVar{
		{}, {Solver: assimilation.Gradient}, {Solver: assimilation.Gradient, Iterations: 1}, {Stride: 3}, {Window: assimilation.Window{Steps: 16}},
	} {
		for _, trajectory := range []*fields.State{truth, coarse} {
			if trajectory == coarse && m.Window.Steps > 0 {
				continue // a window that starts between two frames starts from the last analysis
			}
			p := base
			p.FirstGuess.Trajectory = trajectory
			r := filtered(t, m, p)
			assert.LessOrEqual(t, largestGap(r.FirstGuess.Data, truth.Data), 1e-9, "%+v", m)
			if objective := orPanic(m.Objective(p)); m.Window.Steps == 0 {
				assert.LessOrEqual(t, r.Cost, orPanic(objective.Evaluate(objective.Start(), nil)), "%+v", m)
			}
		}
	}
}

// A trajectory whose jumps the model error covers is followed even where that has no inverse.
func TestTrajectoryIsFollowedThroughASquareRoot(t *testing.T) {
	p := stillProblem(2, 1, operators.Group{Values: []float64{0, 1}, Sigma: 0.1}, operators.Group{Time: 2, Values: []float64{4, 1}, Sigma: 0.1})
	p.ModelError = prob.Gaussian{Sigmas: []float64{2, 0}}
	p.FirstGuess.Trajectory = &fields.State{Layout: p.Dynamics.Layout(), Times: []float64{0, 1, 2}, Data: []float64{0, 1, 2, 1, 4, 1}}
	objective := orPanic(assimilation.Weak4DVar{}.Objective(p))
	assert.InDelta(t, 1.5, orPanic(objective.Evaluate(objective.Start(), nil)), 1e-4) // three departures of one sigma
}

func TestBadTrajectoriesAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*operators.FirstGuess){
		"none is the start": func(f *operators.FirstGuess) {
			f.Trajectory.Times, f.Trajectory.Data = f.Trajectory.Times[2:], f.Trajectory.Data[16:]
		},
		"not both":    func(f *operators.FirstGuess) { f.State = f.Trajectory.At(0) },
		"x[1] is NaN": func(f *operators.FirstGuess) { f.Trajectory.Data[1] = math.NaN() },
		"frame 1":     func(f *operators.FirstGuess) { f.Trajectory.Data[9] = math.Inf(1) },
	} {
		p, truth := smallRing(5)
		p.FirstGuess.Trajectory = truth
		spoil(&p.FirstGuess)
		_, err := assimilation.Weak4DVar{}.Run(t.Context(), p)
		require.ErrorIs(t, err, assimilation.ErrInput)
		assert.ErrorContains(t, err, want)
	}
}

func TestIllPosedSearchStopsEarly(t *testing.T) {
	model := orPanic(spectral.KS{N: 64, Length: 32, Dt: 0.1}.Model())
	for seed, m := range []assimilation.Method{
		assimilation.Strong4DVar{}, assimilation.Incremental4DVar{}, assimilation.Weak4DVar{}, assimilation.Weak4DVar{Solver: assimilation.Gradient},
	} {
		p, truth := sampledTwin(model, 60, uint64(seed), operators.Sampling{Count: 8, Sigma: 1})
		p.FirstGuess.Defaults, p.ModelError = map[string]float64{"u": 0}, prob.Gaussian{Sigma: 0.01}
		r := filtered(t, m, p)
		assert.Less(t, r.Cost, 0.6*float64(r.ObservationsUsed), "%#v", m)
		assert.Less(t, assimilation.RMSE(r.Analysis.Data, truth.Data), 0.5, "%#v", m)
		assert.Contains(t, strings.Join(r.Warnings, " "), "give a background", "%#v", m)
	}
}

// backwardDiffusion observes a diffusing wave from the fourth step on. It returns the true first state too.
func backwardDiffusion() (assimilation.Problem, []float64) {
	model := simulators.FromStep(24, 1, func(x graph.Value) graph.Value { return x.Roll(1).Add(x.Roll(-1)).MulConst(0.22).Add(x.MulConst(0.56)) })
	start, rng := make([]float64, 24), rand.New(rand.NewPCG(5, 5))
	for i := range start {
		start[i] = math.Sin(2 * math.Pi * float64(i) / 24)
	}
	truth := orPanic(simulators.Trajectory(context.Background(), model, start, simulators.RolloutOptions{Steps: 20}))
	p := assimilation.Problem{Dynamics: model, Times: truth.Times, ModelError: prob.Gaussian{Sigma: 0.01}}
	for k := 4; k <= 20; k++ {
		g := operators.Group{Time: float64(k), Sigma: 0.1}
		for _, v := range truth.At(k) {
			g.Values = append(g.Values, v+0.1*rng.NormFloat64())
		}
		p.Observations.Groups = append(p.Observations.Groups, g)
	}
	return p, start
}

// Diffusion is linear, so one step of Gauss-Newton would reach the least-squares fit, whose first state is huge.
func TestBackwardDiffusionIsIllPosed(t *testing.T) {
	p, start := backwardDiffusion()
	for _, m := range variationalMethods[:4] {
		r := filtered(t, m, p)
		assert.Less(t, assimilation.RMSE(r.Analysis.At(0), start), 0.7, "%#v", m)
		assert.Contains(t, strings.Join(r.Warnings, " "), "give a background", "%#v", m)
	}
}

func TestWellPosedSearchWithNoBackgroundConverges(t *testing.T) {
	for seed := range uint64(5) {
		p, _ := sampledTwin(orPanic(simulators.Lorenz96{N: 20}.Model()), 99, seed, operators.Sampling{Count: 5, Sigma: 1})
		r := filtered(t, assimilation.Strong4DVar{}, p)
		assert.True(t, r.Converged)
		assert.Empty(t, r.Warnings)
	}
}

// offsetNormal is a unit normal whose cost has a large constant.
type offsetNormal struct{}

func (offsetNormal) Cost(observed, predicted, _ graph.Value) graph.Value {
	return observed.Sub(predicted).Square().Sum().MulConst(0.5).AddConst(1000)
}

func TestVariationalFitIsTestedAtAnyCount(t *testing.T) {
	for _, c := range []struct {
		count         int
		spread, limit float64
		noise         operators.Noise
		want          string
	}{
		{1, 300, 0, nil, "expected from 1 observed value: the sigmas may be too small"},
		{16, 300, 0, nil, "too small"},
		{16, 300, 0, operators.Huber{}, "too small"},
		{16, 300, 3, nil, "rejected 16 of 16"},
		{200, 0.05, 0, nil, "too large"},
		{200, 1, 3, nil, ""},
		{200, 1, 0, operators.StudentT{}, ""},
		{200, 1, 0, offsetNormal{}, ""},
	} {
		p, rng := stillProblem(1, 1), rand.New(rand.NewPCG(1, uint64(c.count)))
		p.ModelError, p.BackgroundCheck = prob.Gaussian{Sigma: 0.01}, c.limit
		for k := range c.count {
			g := scalarAt(float64(k/100), c.spread*rng.NormFloat64())
			g.Noise = c.noise
			p.Observations.Groups = append(p.Observations.Groups, g)
		}
		for _, m := range variationalMethods {
			if _, incremental := m.(assimilation.Incremental4DVar); incremental && c.noise == (offsetNormal{}) {
				continue
			}
			if warnings := filtered(t, m, p).Warnings; c.want == "" {
				assert.Empty(t, warnings, "%+v, %#v", c, m)
			} else {
				assert.Contains(t, strings.Join(warnings, " "), c.want, "%+v, %#v", c, m)
			}
		}
	}
}

func TestOneBadWindowIsNamed(t *testing.T) {
	p, rng := stillProblem(1, 1), rand.New(rand.NewPCG(1, 2))
	for k := range 1000 {
		p.Observations.Groups = append(p.Observations.Groups, scalarAt(float64(k), rng.NormFloat64()))
	}
	p.Observations.Groups[705].Values[0] = 12
	r := filtered(t, assimilation.Strong4DVar{Window: assimilation.Window{Steps: 10}}, p)
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "in 1 of 100 windows, the first from time 700")
}
