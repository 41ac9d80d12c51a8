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

// Prior is N(0, I), which the latent vectors of a [Space]'s training data follow.
func Prior() prob.Distribution { return prob.Gaussian{Sigma: 1} }

// Function is a decoder of your own, from Size latent values to a flat state. It has no encoder,
// which ensemble filters need: implement assimilation.Encoder to supply one.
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

// Space is a latent space learnt from data. It is an assimilation.Encoder.
type Space struct {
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
func Load(path string) (*Space, error) {
	w, err := emulators.LoadWeights(path)
	if err != nil {
		return nil, err
	}
	s, err := New(w)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// New returns the VAE or EOF basis that the weights describe.
func New(w *emulators.Weights) (*Space, error) {
	if w == nil {
		return nil, errors.New("no weights were given")
	}
	s := &Space{weights: w}
	vae := new(VAE)
	switch w.Architecture {
	case vaeName:
		s.network = vae
	case eofName:
		s.network = new(basis)
	default:
		return nil, fmt.Errorf("the weights are of architecture %q, not of a %s or an %s basis", w.Architecture, vaeName, eofName)
	}
	if err := json.Unmarshal(w.Settings, s.network); err != nil {
		return nil, fmt.Errorf("the settings of architecture %s are damaged: %w", w.Architecture, err)
	}
	if err := w.Match(func(l *emulators.Layers) []graph.Value {
		x := l.Standardize(graph.Input("state", 1, w.Layout.Size()))
		outputs := []graph.Value{s.network.decode(l, s.network.encode(l, x), w.Layout.Size())}
		if w.Architecture == vaeName {
			_, logVariance := vae.posterior(l, x)
			outputs = append(outputs, logVariance)
		}
		return outputs
	}); err != nil {
		return nil, err
	}
	return s, nil
}

// Weights returns what [emulators.Weights.Save] stores. Do not change them.
func (s *Space) Weights() *emulators.Weights { return s.weights }

// Layout is that of the states.
func (s *Space) Layout() *fields.Layout { return s.weights.Layout }

// LatentSize returns the length of the latent vector.
func (s *Space) LatentSize() int { return s.network.latentSize() }

// Encode returns the latent vector of a flat state. A VAE gives the mean of its posterior.
func (s *Space) Encode(x graph.Value) graph.Value {
	if size := s.Layout().Size(); x.Err() == nil && x.Size() != size {
		return graph.Errorf("the %s was trained on states of %d values, but this one has %d", s.weights.Architecture, size, x.Size())
	}
	l := s.weights.Layers()
	return s.network.encode(l, l.Standardize(x.Reshape(1, -1))).Reshape(-1)
}

// Decode returns the flat state of a latent vector.
func (s *Space) Decode(z graph.Value) graph.Value {
	if z.Err() == nil && z.Size() != s.LatentSize() {
		return graph.Errorf("the %s has %d latent values, not %d", s.weights.Architecture, s.LatentSize(), z.Size())
	}
	l := s.weights.Layers()
	return l.Restore(s.network.decode(l, z.Reshape(1, -1), s.Layout().Size())).Reshape(-1)
}
