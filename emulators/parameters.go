package emulators

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/graph"
)

// The tensors that describe the training data. Each has one value for each variable of the state.
const (
	statePrefix     = "state."
	meanTensor      = statePrefix + "mean"
	scaleTensor     = statePrefix + "scale"
	incrementTensor = statePrefix + "increment" // the typical change in one step, standardised
	sampleTensor    = statePrefix + "sample"    // the last frame trained on
)

// maxParameter bounds one tensor, so that a mistyped size is an error and not an exhausted machine.
const maxParameter = 1 << 28

// Layers builds a network from named parameters: inputs while it is trained, and constants afterwards.
// Layers with one name share their parameters. Arrays have the batch first and the channels last.
// As everywhere in a graph, a mistake poisons the result.
type Layers struct {
	weights  *Weights
	training bool
	values   map[string]graph.Value
	trained  []parameter
}

// parameter is a tensor that is being trained.
type parameter struct {
	name         string
	input        graph.Value
	mean, spread float64
}

// Layers returns layers that read their parameters from w.
func (w *Weights) Layers() *Layers { return &Layers{weights: w, values: map[string]graph.Value{}} }

// Match reports whether network, which returns its outputs, uses exactly the tensors of w.
func (w *Weights) Match(network func(*Layers) []graph.Value) error {
	if err := w.check(); err != nil {
		return err
	}
	l := w.Layers()
	for _, output := range network(l) {
		if err := output.Err(); err != nil {
			return fmt.Errorf("the weights do not fit architecture %s %s: %w", w.Architecture, w.Settings, err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.Tensors)) {
		if _, used := l.values[name]; !used && !strings.HasPrefix(name, statePrefix) {
			return fmt.Errorf("the weights do not fit architecture %s %s: it has no use for tensor %q", w.Architecture, w.Settings, name)
		}
	}
	return nil
}

// Parameter returns the named tensor. Training starts it from normal draws with this mean and spread.
func (l *Layers) Parameter(name string, mean, spread float64, shape ...int) graph.Value {
	size := 1.0
	for _, n := range shape {
		size *= float64(max(n, 0))
	}
	if size == 0 || size > maxParameter {
		return graph.Errorf("parameter %q would have shape %v: sizes must be positive, with at most %d values in all", name, shape, maxParameter)
	}
	v, known := l.values[name]
	if !known {
		switch t, stored := l.weights.Tensors[name]; {
		case stored && len(t.Shape) == 0 && len(t.Data) == 1:
			v = graph.Scalar(t.Data[0])
		case stored:
			v = graph.Const(t.Data, t.Shape...)
		case l.training:
			v = graph.Input(name, shape...)
			l.trained = append(l.trained, parameter{name, v, mean, spread})
		default:
			return graph.Errorf("tensor %q is missing", name)
		}
		l.values[name] = v
	}
	if v.Err() == nil && !slices.Equal(v.Shape(), shape) {
		return graph.Errorf("tensor %q has shape %v, but the layer needs %v", name, v.Shape(), shape)
	}
	return v
}

func (l *Layers) state(name string) graph.Value {
	return l.Parameter(name, 0, 0, l.weights.Layout.Size())
}

// Standardize takes flat states to the units that the network was trained in.
func (l *Layers) Standardize(x graph.Value) graph.Value {
	return x.Sub(l.state(meanTensor)).Div(l.state(scaleTensor))
}

// Restore undoes [Layers.Standardize].
func (l *Layers) Restore(x graph.Value) graph.Value {
	return x.Mul(l.state(scaleTensor)).Add(l.state(meanTensor))
}
