package emulators

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Emulator is a trained network as [simulators.Dynamics]. It accepts only the time step of its training data.
type Emulator struct {
	weights *Weights
	network Architecture
}

// Train fits an emulator to evenly spaced frames. Each member of data is a separate trajectory.
// The loss is the mean square error in units of the mean square change in one step, so that
// persistence scores about 1 with a rollout of one.
func Train(ctx context.Context, network Architecture, data *fields.State, t Training) (*Emulator, error) {
	if network == nil {
		return nil, errors.New("no architecture was given to train")
	}
	if t.Rollout < 0 || t.Rollout > maxDepth || !(t.InputNoise >= 0) {
		return nil, fmt.Errorf("rollout is %d and input noise %g; use a rollout of 1 to %d, and noise that is not negative", t.Rollout, t.InputNoise, maxDepth)
	}
	if err := data.Check(); err != nil {
		return nil, err
	}
	if builtIn, ok := network.(interface{ withDefaults() Architecture }); ok {
		network = builtIn.withDefaults() // so that the file does not depend on today's defaults
	}
	size, rollout := data.Layout.Size(), cmp.Or(t.Rollout, 1)
	objective := Objective{Architecture: network.Name(), Settings: network, Frames: rollout + 1}
	if t.InputNoise > 0 {
		objective.Noise = size + 1
	}
	objective.Loss = func(l *Layers, frames, noise graph.Value) graph.Value {
		x := frames.Index(1, 0)
		if t.InputNoise > 0 {
			// The last draw varies the amount, so that clean states are seen too.
			x = x.Add(noise.Slice(1, 0, size).Mul(noise.Slice(1, size, size+1).MulConst(t.InputNoise)))
		}
		loss := graph.Scalar(0)
		for step := 1; step <= rollout; step++ {
			x = x.Add(change(network, l, x))
			loss = loss.Add(x.Sub(frames.Index(1, step)).Div(l.state(incrementTensor)).Square().Mean())
		}
		return loss.MulConst(1 / float64(rollout))
	}
	w, err := t.fit(ctx, data, objective)
	if err != nil {
		return nil, err
	}
	return New(w, network)
}

// change is the step from standardised states [batch, size].
func change(network Architecture, l *Layers, x graph.Value) graph.Value {
	y := network.Apply(l, x)
	if y.Err() == nil && (y.Rank() != 2 || y.Size() != x.Size()) {
		return graph.Errorf("architecture %s returns shape %v for states of shape %v", network.Name(), y.Shape(), x.Shape())
	}
	return y.Mul(l.state(incrementTensor))
}

// Load reads an [FNO], [CNN] or [MLP] emulator from a weights file.
func Load(path string) (*Emulator, error) {
	w, err := LoadWeights(path)
	if err != nil {
		return nil, err
	}
	e, err := New(w, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return e, nil
}

// New joins weights to their architecture. A nil network is the [FNO], [CNN] or [MLP] that the weights describe.
func New(w *Weights, network Architecture) (*Emulator, error) {
	err := w.check()
	if err == nil && network == nil {
		network, err = storedArchitecture(w)
	}
	switch {
	case err != nil:
		return nil, err
	case network.Name() != w.Architecture:
		return nil, fmt.Errorf("the weights are of architecture %q, not %q", w.Architecture, network.Name())
	case !(w.TimeStep > 0):
		return nil, errors.New("the weights have no time step, so they are not an emulator's")
	}
	e := &Emulator{w, network}
	if err := w.Match(func(l *Layers) []graph.Value {
		return []graph.Value{e.advance(l, graph.Input("state", w.Layout.Size())), l.state(sampleTensor)}
	}); err != nil {
		return nil, err
	}
	return e, nil
}

// Weights returns what [Weights.Save] stores. Do not change them.
func (e *Emulator) Weights() *Weights { return e.weights }

// Layout implements [simulators.Dynamics].
func (e *Emulator) Layout() *fields.Layout { return e.weights.Layout }

// TimeStep implements [simulators.Dynamics].
func (e *Emulator) TimeStep() float64 { return e.weights.TimeStep }

// Step implements [simulators.Dynamics].
func (e *Emulator) Step(in simulators.Inputs) fields.Values {
	return e.Layout().Split(e.advance(e.weights.Layers(), e.Layout().Join(in.State)))
}

func (e *Emulator) advance(l *Layers, x graph.Value) graph.Value {
	return x.Add(change(e.network, l, l.Standardize(x).Reshape(1, -1)).Reshape(-1).Mul(l.state(scaleTensor)))
}

// Describe gives twin experiments a start: a frame of the training data, perturbed and spun up.
func (e *Emulator) Describe() simulators.Traits {
	const perturbation, spinUp = 0.05, 100
	sample, scale := e.weights.Tensors[sampleTensor].Data, e.weights.Tensors[scaleTensor].Data
	return simulators.Traits{Name: e.weights.Architecture + " emulator", FixedStep: true, SpinUp: spinUp,
		Start: func(rng *rand.Rand, dst []float64) {
			for i := range dst {
				dst[i] = sample[i] + perturbation*scale[i]*rng.NormFloat64()
			}
		}}
}
