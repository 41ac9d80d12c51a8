package assimilation_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func TestCheckpointsGiveTheSameGradient(t *testing.T) {
	for _, p := range []assimilation.Problem{awkwardRing(), newJointGaussian(1, 0).problem} {
		gradient := func() []float64 {
			o := orPanic(assimilation.Strong4DVar{}.Objective(p))
			g := make([]float64, len(o.Start()))
			return append(g, orPanic(o.Evaluate(o.Start(), g)))
		}
		stored, incremental := gradient(), filtered(t, assimilation.Incremental4DVar{Iterations: 1, InnerIterations: 3}, p)
		for _, states := range []int{2, 4, 15} {
			p.Memory = int64(8 * states * p.Dynamics.Layout().Size())
			assert.LessOrEqual(t, largestGap(gradient(), stored), 1e-11, fmt.Sprint("the gradient with ", states, " states"))
		}
		p.Memory /= 5
		assert.LessOrEqual(t, largestGap(filtered(t, assimilation.Incremental4DVar{Iterations: 1, InnerIterations: 3}, p).Analysis.Data, incremental.Analysis.Data), 1e-10, "an incremental step")
	}
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	ring, _ := smallRing(20)
	tight := ring
	tight.Memory = 256
	for _, p := range []assimilation.Problem{ring, tight, awkwardRing()} {
		for _, m := range []differentiable{assimilation.Strong4DVar{}, assimilation.Weak4DVar{Stride: 3}} {
			o := orPanic(m.Objective(p))
			control, gradient := o.Start(), o.Start()
			assert.Zero(t, testing.AllocsPerRun(5, func() { orPanic(o.Evaluate(control, gradient)) }), "%#v", m)
		}
	}
}

func TestVariationalResumesBitForBit(t *testing.T) {
	window := assimilation.Window{Steps: 10, Shift: 8, BackgroundFactor: 0.5}
	for _, m := range []assimilation.Method{
		assimilation.Strong4DVar{Window: window, Stages: 2},
		assimilation.Strong4DVar{Window: window, Optimizer: optim.Adam{Iterations: 9}},
		assimilation.Weak4DVar{Window: window},
		assimilation.Weak4DVar{Window: window, Stride: 2, Iterations: 12},
		assimilation.Incremental4DVar{Window: window},
		assimilation.Var3D{},
	} {
		p, _ := smallRing(20)
		p.Background, p.BackgroundOnGuess, p.BackgroundCheck, p.Forecast = prob.Gaussian{Sigma: 1}, true, 2, 2
		p.Estimate = []assimilation.ParameterPrior{{Name: "forcing", Sigma: 1}}
		resumeEverywhere(t, m, p, 4)
	}
}

// Between them these save in a smoother's attempt, in both coordinates of a stiff search, and while a first state drifts.
func TestLongerSearchesResumeBitForBit(t *testing.T) {
	trapped, _ := sparseRing(16, 60, 0)
	resumeEverywhere(t, assimilation.Weak4DVar{}, trapped, 6)
	resumeEverywhere(t, assimilation.Weak4DVar{Solver: assimilation.Gradient}, epidemic(1, 20, 1), 8)
	diffusion, _ := backwardDiffusion()
	resumeEverywhere(t, assimilation.Strong4DVar{}, diffusion, 6)
	resumeEverywhere(t, assimilation.Weak4DVar{}, diffusion, 6)
}

// resumeEverywhere resumes a run from its first restart, its last, and evenly between them.
func resumeEverywhere(t *testing.T, m assimilation.Method, p assimilation.Problem, parts int) {
	var saves [][]byte
	p.Hooks.Restart = assimilation.Restart{Every: -1, Save: func(write func(io.Writer) error) error {
		var b bytes.Buffer
		err := write(&b)
		saves = append(saves, b.Bytes())
		return err
	}}
	whole := filtered(t, m, p)
	for part := range parts + 1 {
		i := part * (len(saves) - 1) / parts
		p.Hooks.Restart = assimilation.Restart{From: bytes.NewReader(saves[i])}
		assert.Equal(t, whole, filtered(t, m, p), "%#v, resumed from save %d of %d", m, i, len(saves))
	}
}

func TestCancellingSavesARestartThatFitsOnlyItsProblem(t *testing.T) {
	p, _ := smallRing(20)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved bytes.Buffer
	p.Hooks.Progress = func(assimilation.Progress) { cancel() }
	p.Hooks.Restart.Save = func(write func(io.Writer) error) error { return write(&saved) }
	_, err := assimilation.Strong4DVar{}.Run(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
	require.NotZero(t, saved.Len())
	resume := func(p assimilation.Problem, from []byte) error {
		p.Hooks = assimilation.Hooks{Restart: assimilation.Restart{From: bytes.NewReader(from)}}
		_, err := assimilation.Strong4DVar{}.Run(t.Context(), p)
		return err
	}
	otherModel := p
	otherModel.Dynamics = orPanic(simulators.Lorenz96{N: 8, Forcing: 9}.Model())
	otherData, _ := smallRing(21)
	assert.NoError(t, resume(p, saved.Bytes()))
	for _, err := range []error{resume(otherModel, saved.Bytes()), resume(otherData, saved.Bytes()), resume(p, saved.Bytes()[:saved.Len()-9])} {
		assert.ErrorIs(t, err, assimilation.ErrInput)
	}
}

func paperRing(steps int) assimilation.Problem {
	p, _ := sampledTwin(orPanic(simulators.Lorenz96{}.Model()), steps, 1, operators.Sampling{Count: 10, Sigma: 1})
	p.ModelError = prob.Gaussian{Sigma: 0.01}
	return p
}

func TestVariationalGivesTheSameBitsOnAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := paperRing(150)
	for _, m := range []assimilation.Method{assimilation.Weak4DVar{}, assimilation.Weak4DVar{Solver: assimilation.Gradient, Iterations: 20}} {
		runtime.GOMAXPROCS(1)
		one := filtered(t, m, p)
		runtime.GOMAXPROCS(3)
		assert.Equal(t, one, filtered(t, m, p), "%#v", m)
	}
}

func BenchmarkVariationalGradient(b *testing.B) {
	for _, m := range []differentiable{assimilation.Strong4DVar{}, assimilation.Weak4DVar{}} {
		for _, times := range []int{100, 1000} {
			b.Run(fmt.Sprintf("%T/%d", m, times), func(b *testing.B) {
				p := paperRing(times - 1)
				start := time.Now()
				o := orPanic(m.Objective(p))
				control, gradient := o.Start(), o.Start()
				orPanic(o.Evaluate(control, gradient))
				setup := time.Since(start)
				for b.Loop() {
					orPanic(o.Evaluate(control, gradient))
				}
				b.ReportMetric(setup.Seconds()*1e3, "ms-to-set-up")
			})
		}
	}
}

func BenchmarkWeak4DVar(b *testing.B) {
	p := paperRing(799)
	for _, solver := range []assimilation.Solver{assimilation.GaussNewton, assimilation.Gradient} {
		b.Run(string(solver), func(b *testing.B) {
			for b.Loop() {
				filtered(b, assimilation.Weak4DVar{Solver: solver}, p)
			}
		})
	}
}

func TestSlowGradientsReportBeforeTheFirstIteration(t *testing.T) {
	const size, steps = 50_000, 1000
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []assimilation.Progress
	p := assimilation.Problem{
		Dynamics:     simulators.FromStep(size, 1, graph.Value.Neg),
		Observations: operators.Observations{Groups: []operators.Group{{Time: 0, Indices: []int{0}, Values: []float64{1}, Sigma: 1}, {Time: steps, Indices: []int{1}, Values: []float64{1}, Sigma: 1}}},
		FirstGuess:   operators.FirstGuess{State: make([]float64, size)},
		Memory:       20 << 20,
		Hooks: assimilation.Hooks{Progress: func(at assimilation.Progress) {
			if seen = append(seen, at); len(seen) == 20 {
				cancel()
			}
		}},
	}
	_, err := assimilation.Strong4DVar{Optimizer: optim.LBFGS{Iterations: 5}}.Run(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
	require.Len(t, seen, 20)
	assert.Zero(t, seen[19].Iteration)
	assert.Equal(t, 20, seen[19].Done)
	assert.GreaterOrEqual(t, seen[19].Total, 5*3*steps, "the steps of five gradients")
}
