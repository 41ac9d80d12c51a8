package experiment

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// slowTwin is the number of values times steps beyond which a twin takes long enough to be worth vetting first.
const slowTwin = 2e8

// refuseOversized stops a twin that could not be assimilated in this machine's memory, before it is simulated.
func (b *builder) refuseOversized(ctx context.Context, w *twin, truth *Truth) error {
	const bytesPerObservation = 16
	need := 0.0
	for i := range b.Instruments {
		count, err := b.Instruments[i].expectedCount(len(truth.observed))
		if err != nil {
			return err
		}
		need += bytesPerObservation * count
	}
	if limit := assimilation.MemoryLimit(); need > float64(limit) {
		return b.At.Key("observations").Errorf("the sampled observations need %s of memory, but there is %s; lower count or probability, or raise every",
			config.Bytes(min(need, 1e18)), config.Bytes(limit))
	}
	steps := len(truth.Times) + *cmp.Or(b.Twin.SpinUp, new(simulators.TraitsOf(w.dynamics).SpinUp))
	if b.Solver == nil || !b.SolverUsesHooks() || b.Decoder.IsSet() || b.At.Key("time").IsSet() || float64(steps)*float64(truth.size) < slowTwin {
		return nil
	}
	defer debug.FreeOSMemory()
	// A method sizes its job before it looks at the context. Any other complaint may be the outline's fault.
	stopped, stop := context.WithCancel(ctx)
	stop()
	if _, err := b.Solver.Run(stopped, b.outline(truth.observed)); errors.Is(err, assimilation.ErrMemory) {
		return b.Method.At.Wrap(err)
	}
	return nil
}

// outline is a problem of the experiment's size, with next to no data.
func (b *builder) outline(times []float64) assimilation.Problem {
	problem := b.Problem
	problem.Times = times
	problem.FirstGuess.State = make([]float64, b.Layout.Size())
	problem.Observations.Groups = []operators.Group{{Time: times[0], Indices: []int{0}, Values: []float64{0}, Sigma: 1}}
	if b.Background != nil {
		problem.Background = prob.Gaussian{Sigma: 1}
	}
	if b.ModelError != nil {
		problem.ModelError = prob.Gaussian{Sigma: 1}
	}
	return problem
}

// expectedCount is about how many values the instrument will sample from a truth with so many times.
func (m *Instrument) expectedCount(times int) (float64, error) {
	if !m.Sampled {
		return 0, nil
	}
	samplings, err := m.samplings()
	each := 0.0
	for _, s := range samplings {
		each += cmp.Or(float64(s.Count), cmp.Or(s.Probability, 1)*float64(cmp.Or(len(s.Indices), m.Layout.Size())))
	}
	return each * float64(max(0, times-m.keys.First)/max(1, m.keys.Every)), err
}
