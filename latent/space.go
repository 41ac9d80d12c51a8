package latent

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

// A Space maps flat states to latent vectors and back.
type Space interface {
	LatentSize() int
	Encode(x graph.Value) graph.Value
	Decode(z graph.Value) graph.Value
}

// Prior is N(0, I), which the latent vectors of a [Model]'s training data follow.
func Prior() prob.Distribution { return prob.Gaussian{Sigma: 1} }

// Function is a decoder of your own, from Size latent values to a flat state. It has no encoder,
// which ensemble filters need: implement [Space] to supply one.
type Function struct {
	Size int
	F    func(z graph.Value) graph.Value
}

// LatentSize returns Size.
func (f Function) LatentSize() int { return f.Size }

// Decode returns F(z).
func (f Function) Decode(z graph.Value) graph.Value {
	if f.F == nil {
		return graph.Errorf("the latent.Function has no F")
	}
	return f.F(z)
}

// Model is a [Space] learnt from data.
type Model struct {
	weights *emulators.Weights
	network network
}

// network works on batches of standardised states [batch, size] and latent vectors [batch, latent].
type network interface {
	latentSize() int
	encode(l *emulators.Layers, x graph.Value) graph.Value
	decode(l *emulators.Layers, z graph.Value, size int) graph.Value
}

// Load reads a VAE or an EOF basis from a weights file.
func Load(path string) (*Model, error) {
	w, err := emulators.LoadWeights(path)
	if err != nil {
		return nil, err
	}
	m, err := New(w)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// New returns the VAE or EOF basis that the weights describe.
func New(w *emulators.Weights) (*Model, error) {
	if w == nil {
		return nil, errors.New("no weights were given")
	}
	m := &Model{weights: w}
	vae := new(VAE)
	switch w.Architecture {
	case vaeName:
		m.network = vae
	case eofName:
		m.network = new(basis)
	default:
		return nil, fmt.Errorf("the weights are of architecture %q, not of a %s or an %s basis", w.Architecture, vaeName, eofName)
	}
	if err := json.Unmarshal(w.Settings, m.network); err != nil {
		return nil, fmt.Errorf("the settings of architecture %s are damaged: %w", w.Architecture, err)
	}
	if err := w.Match(func(l *emulators.Layers) []graph.Value {
		x := l.Standardize(graph.Input("state", 1, w.Layout.Size()))
		outputs := []graph.Value{m.network.decode(l, m.network.encode(l, x), w.Layout.Size())}
		if w.Architecture == vaeName {
			_, logVariance := vae.posterior(l, x)
			outputs = append(outputs, logVariance)
		}
		return outputs
	}); err != nil {
		return nil, err
	}
	return m, nil
}

// Weights returns what [emulators.Weights.Save] stores. Do not change them.
func (m *Model) Weights() *emulators.Weights { return m.weights }

// Layout is that of the states.
func (m *Model) Layout() *fields.Layout { return m.weights.Layout }

// LatentSize implements [Space].
func (m *Model) LatentSize() int { return m.network.latentSize() }

// Encode implements [Space]. A VAE gives the mean of its posterior.
func (m *Model) Encode(x graph.Value) graph.Value {
	if size := m.Layout().Size(); x.Err() == nil && x.Size() != size {
		return graph.Errorf("the %s was trained on states of %d values, but this one has %d", m.weights.Architecture, size, x.Size())
	}
	l := m.weights.Layers()
	return m.network.encode(l, l.Standardize(x.Reshape(1, -1))).Reshape(-1)
}

// Decode implements [Space].
func (m *Model) Decode(z graph.Value) graph.Value {
	if z.Err() == nil && z.Size() != m.LatentSize() {
		return graph.Errorf("the %s has %d latent values, not %d", m.weights.Architecture, m.LatentSize(), z.Size())
	}
	l := m.weights.Layers()
	return l.Restore(m.network.decode(l, z.Reshape(1, -1), m.Layout().Size())).Reshape(-1)
}
