package assimilation_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"testing"
	"time"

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
			wantWithin(t, fmt.Sprint("the gradient with ", states, " states"), gradient(), stored, 1e-11)
		}
		p.Memory /= 5
		wantWithin(t, "an incremental step", filtered(t, assimilation.Incremental4DVar{Iterations: 1, InnerIterations: 3}, p).Analysis.Data, incremental.Analysis.Data, 1e-10)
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
			if n := testing.AllocsPerRun(5, func() { orPanic(o.Evaluate(control, gradient)) }); n != 0 {
				t.Errorf("%#v allocates %g times", m, n)
			}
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
		var saves [][]byte
		p.Hooks.Restart = assimilation.Restart{Every: -1, Save: func(write func(io.Writer) error) error {
			var b bytes.Buffer
			err := write(&b)
			saves = append(saves, b.Bytes())
			return err
		}}
		whole := filtered(t, m, p)
		for _, i := range []int{0, len(saves) / 4, len(saves) / 2, len(saves) - 1} {
			p.Hooks.Restart = assimilation.Restart{From: bytes.NewReader(saves[i])}
			if !reflect.DeepEqual(filtered(t, m, p), whole) {
				t.Errorf("%#v differs when resumed from save %d of %d", m, i, len(saves))
			}
		}
	}
}

func TestCancellingSavesARestartThatFitsOnlyItsProblem(t *testing.T) {
	p, _ := smallRing(20)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved bytes.Buffer
	p.Hooks.Progress = func(assimilation.Progress) { cancel() }
	p.Hooks.Restart.Save = func(write func(io.Writer) error) error { return write(&saved) }
	if _, err := (assimilation.Strong4DVar{}).Run(ctx, p); !errors.Is(err, context.Canceled) || saved.Len() == 0 {
		t.Fatalf("%v, with %d bytes saved", err, saved.Len())
	}
	resume := func(p assimilation.Problem, from []byte) error {
		p.Hooks = assimilation.Hooks{Restart: assimilation.Restart{From: bytes.NewReader(from)}}
		_, err := assimilation.Strong4DVar{}.Run(t.Context(), p)
		return err
	}
	otherModel := p
	otherModel.Dynamics = orPanic(simulators.Lorenz96{N: 8, Forcing: 9}.Model())
	otherData, _ := smallRing(21)
	if err := resume(p, saved.Bytes()); err != nil {
		t.Error(err)
	}
	for _, err := range []error{resume(otherModel, saved.Bytes()), resume(otherData, saved.Bytes()), resume(p, saved.Bytes()[:saved.Len()-9])} {
		if !errors.Is(err, assimilation.ErrInput) {
			t.Errorf("got %v, want bad input", err)
		}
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
		if runtime.GOMAXPROCS(3); !reflect.DeepEqual(filtered(t, m, p), one) {
			t.Errorf("%#v depends on the number of threads", m)
		}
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
	if !errors.Is(err, context.Canceled) || len(seen) != 20 {
		t.Fatalf("got %v after %d reports, want to be cancelled after 20", err, len(seen))
	}
	if last := seen[19]; last.Iteration != 0 || last.Done != 20 || last.Total < 5*3*steps {
		t.Errorf("the last report is %+v, want 20 steps of at least five gradients", last)
	}
}
