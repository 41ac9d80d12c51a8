package assimilation_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func TestEveryMethodReturnsItsBestSoFarWhenCancelled(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, c candidate) {
		w := newWorld(c, 3)
		p := w.problem(w.plainView())
		whole := filtered(t, c.method, p)
		_, sequential := c.method.(assimilation.Sequential)

		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var last assimilation.Progress
		p.Hooks.Progress = func(at assimilation.Progress) {
			if last = at; !sequential || at.Done == 5 {
				cancel()
			}
		}
		p.Hooks.Stream = func(s assimilation.Snapshot) error {
			assert.Equal(t, whole.Analysis.At(s.Index), s.Mean, "only what is final is streamed")
			return nil
		}
		r, err := c.method.Run(ctx, p)
		require.ErrorIs(t, err, context.Canceled)
		require.NotErrorIs(t, err, assimilation.ErrInput)
		require.NotNil(t, r.Analysis)
		assert.Equal(t, assimilation.Interrupted, r.Stop)
		assert.False(t, r.Converged)

		switch _, cycling := c.method.(assimilation.Var3D); {
		case sequential: // as if the observations had ended there
			p.Hooks, p.Observations.Groups = assimilation.Hooks{}, p.Observations.Groups[:5]
			shorter := filtered(t, c.method, p)
			assert.Equal(t, shorter.Analysis, r.Analysis)
			assert.Equal(t, shorter.Parameters, r.Parameters)
			assert.Equal(t, 5, r.ObservationsUsed)
		case !cycling:
			objective := orPanic(c.method.(differentiable).Objective(p))
			assert.Equal(t, whole.Analysis.Times, r.Analysis.Times)
			assert.Less(t, r.Cost, orPanic(objective.Evaluate(objective.Start(), nil)), "after %+v", last)
			assert.GreaterOrEqual(t, r.Cost, whole.Cost-1e-6)
		}
	})
}

// The run has one step, of some 10¹² operations, and would finish if nothing interrupted that.
func TestCancellingReachesInsideAStep(t *testing.T) {
	const size, layers = 512, 1000
	mixing := graph.Const(make([]float64, size*size), size, size)
	p := stillProblem(size, 1, scalarAt(0, 1), scalarAt(1, 1))
	for i := range p.Observations.Groups {
		p.Observations.Groups[i].Indices = []int{0}
	}
	p.Dynamics = simulators.FromStep(size, 1, func(x graph.Value) graph.Value {
		for range layers {
			x = mixing.MatMul(x).Tanh()
		}
		return x
	})
	p.ModelError = prob.Gaussian{Sigma: 1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p.Hooks.Stream = func(assimilation.Snapshot) error {
		time.AfterFunc(50*time.Millisecond, cancel)
		return nil
	}
	r, err := assimilation.EnKF{Members: 5000}.Run(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, r.Analysis.Len())
	assert.Equal(t, 1, r.ObservationsUsed)
}

// slowAnalysis takes its time at each place, and ends the run's context at the first.
type slowAnalysis struct {
	cancel func()
	places *atomic.Int64
}

func (a slowAnalysis) Update(*assimilation.Ensemble) error {
	a.cancel()
	a.places.Add(1)
	time.Sleep(20 * time.Millisecond)
	return nil
}

func TestCancellingReachesInsideALocalAnalysis(t *testing.T) {
	const places = 4000
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	analysis := slowAnalysis{cancel, new(atomic.Int64)}
	_, err := assimilation.EnsembleFilter{Analysis: analysis, Members: 4, Cutoff: 3}.Run(ctx, ringTwin(places, 1, 1))
	require.ErrorIs(t, err, context.Canceled)
	assert.Less(t, analysis.places.Load(), int64(places))
}
