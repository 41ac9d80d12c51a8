package emulators

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/reckon-da/reckon/graph"
)

// An Architecture is a network that predicts how a state changes in one step.
// Its exported fields are saved with its weights, as JSON.
type Architecture interface {
	// Name identifies the architecture in a weights file.
	Name() string
	// Apply maps standardised states [batch, size] to their changes [batch, size], in units of the
	// root mean square change in the training data.
	Apply(l *Layers, x graph.Value) graph.Value
}

// maxDepth bounds settings that set the length of a loop.
const maxDepth = 256

// FNO is the Fourier neural operator of Li et al. (2021), on a 1-D or 2-D grid.
type FNO struct {
	// Width is the number of hidden channels (default 32).
	Width int `json:"width"`
	// Layers is the number of Fourier layers (default 4).
	Layers int `json:"layers"`
	// Modes is as in [Layers.SpectralConv] (default 8, which in 2-D is a block of 16 × 16).
	Modes int `json:"modes"`
	// Kernel is the width of the first layer (default 1). A wider one gives the network
	// derivatives of the scales that Modes leaves out.
	Kernel int `json:"kernel"`
	// Harmonics is the number of sine and cosine pairs along each axis that tell the network where it is.
	// With none it treats all places alike, so it cannot learn a forcing that varies in space.
	Harmonics int `json:"harmonics"`
}

// Name implements [Architecture].
func (FNO) Name() string { return "fno" }

func (n FNO) withDefaults() Architecture {
	return FNO{cmp.Or(n.Width, 32), cmp.Or(n.Layers, 4), cmp.Or(n.Modes, 8), cmp.Or(n.Kernel, 1), n.Harmonics}
}

// Apply implements [Architecture].
func (n FNO) Apply(l *Layers, x graph.Value) graph.Value {
	n = n.withDefaults().(FNO)
	x = l.Grid(needDepth(x, n.Layers))
	h := l.lift(x, n.Width, n.Kernel, n.Harmonics)
	for i := 0; i < n.Layers && h.Err() == nil; i++ {
		h = GELU(l.SpectralConv(fmt.Sprint("spectral", i), h, n.Width, n.Modes).Add(l.Dense(fmt.Sprint("local", i), h, n.Width)))
	}
	return l.Flat(l.dense("output", GELU(l.Dense("project", h, n.Width)), channels(x), 0))
}

// CNN is a residual convolutional network, on a grid with any number of axes.
type CNN struct {
	// Width is the number of hidden channels (default 32).
	Width int `json:"width"`
	// Layers is the number of residual blocks, each a convolution, GELU and a dense layer (default 3).
	Layers int `json:"layers"`
	// Kernel is the width of the convolutions (default 3).
	Kernel int `json:"kernel"`
	// Harmonics is as in [FNO].
	Harmonics int `json:"harmonics"`
}

// Name implements [Architecture].
func (CNN) Name() string { return "cnn" }

func (n CNN) withDefaults() Architecture {
	return CNN{cmp.Or(n.Width, 32), cmp.Or(n.Layers, 3), cmp.Or(n.Kernel, 3), n.Harmonics}
}

// Apply implements [Architecture].
func (n CNN) Apply(l *Layers, x graph.Value) graph.Value {
	n = n.withDefaults().(CNN)
	x = l.Grid(needDepth(x, n.Layers))
	h := l.lift(x, n.Width, n.Kernel, n.Harmonics)
	for i := 0; i < n.Layers && h.Err() == nil; i++ {
		h = h.Add(l.Dense(fmt.Sprint("mix", i), GELU(l.Conv(fmt.Sprint("conv", i), h, n.Width, n.Kernel, 1)), n.Width))
	}
	return l.Flat(l.dense("output", h, channels(x), 0))
}

// MLP is a stack of dense layers with SiLU, for any layout.
type MLP struct {
	// Width is the number of hidden units (default 64).
	Width int `json:"width"`
	// Layers is the number of hidden layers (default 2).
	Layers int `json:"layers"`
}

// Name implements [Architecture].
func (MLP) Name() string { return "mlp" }

func (n MLP) withDefaults() Architecture { return MLP{cmp.Or(n.Width, 64), cmp.Or(n.Layers, 2)} }

// Apply implements [Architecture].
func (n MLP) Apply(l *Layers, x graph.Value) graph.Value {
	n = n.withDefaults().(MLP)
	h := needDepth(x, n.Layers)
	for i := 0; i < n.Layers && h.Err() == nil; i++ {
		h = SiLU(l.Dense(fmt.Sprint("hidden", i), h, n.Width))
	}
	return l.dense("output", h, channels(x), 0)
}

func needDepth(x graph.Value, layers int) graph.Value {
	if layers < 1 || layers > maxDepth {
		return graph.Errorf("the network has %d layers; use 1 to %d", layers, maxDepth)
	}
	return x
}

// lift takes the fields, and optionally the position, to the hidden channels.
func (l *Layers) lift(x graph.Value, width, kernel, harmonics int) graph.Value {
	if harmonics < 0 || harmonics > maxDepth {
		return graph.Errorf("the network has %d harmonics; use 0 to %d", harmonics, maxDepth)
	}
	h := l.Conv("lift", x, width, kernel, 1)
	if harmonics == 0 || h.Err() != nil {
		return h
	}
	position := waves(spaceShape(x), harmonics)
	return h.Add(position.MatMul(l.Parameter("position.weight", 0, 0, channels(position), width)))
}

// storedArchitecture rebuilds one of this package's architectures.
func storedArchitecture(w *Weights) (Architecture, error) {
	for _, a := range []Architecture{&FNO{}, &CNN{}, &MLP{}} {
		if a.Name() != w.Architecture {
			continue
		}
		if err := json.Unmarshal(w.Settings, a); err != nil {
			return nil, fmt.Errorf("the settings of architecture %s are damaged: %w", a.Name(), err)
		}
		return a, nil
	}
	return nil, fmt.Errorf("the weights are of architecture %q, not of an fno, cnn or mlp emulator", w.Architecture)
}
