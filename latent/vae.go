package latent

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

const (
	vaeName   = "vae"
	maxLayers = 32
)

// VAE is a β-variational autoencoder. Each layer of its encoder is a convolution of stride 2, group
// normalisation and GELU; linear heads follow, and the decoder mirrors the encoder.
type VAE struct {
	// Latent is the size of the latent vector (default 32).
	Latent int `json:"latent"`
	// Width is the number of hidden channels (default 32).
	Width int `json:"width"`
	// Layers is the depth of the encoder (default 3). Every axis of the grid must halve this many times.
	Layers int `json:"layers"`
	// Kernel is the width of the convolutions (default 6), and Groups the number of normalised groups (default 4).
	Kernel int `json:"kernel"`
	Groups int `json:"groups"`
	// Dense replaces the convolutions by dense layers of Width units, which suit any layout.
	Dense bool `json:"dense"`
	// Beta weighs the divergence from the prior against half the sum of the squared, standardised
	// errors (default 0.1). It acts as the variance of what the decoder leaves unexplained.
	Beta float64 `json:"beta"`
}

// Train fits the VAE to every time and member of data. The loss is given per variable of the state.
func (v VAE) Train(ctx context.Context, data *fields.State, t emulators.Training) (*Space, error) {
	v = VAE{cmp.Or(v.Latent, 32), cmp.Or(v.Width, 32), cmp.Or(v.Layers, 3), cmp.Or(v.Kernel, 6), cmp.Or(v.Groups, 4), v.Dense, cmp.Or(v.Beta, 0.1)}
	if !(v.Beta > 0) || v.Latent < 0 {
		return nil, fmt.Errorf("the VAE's beta (%g) and latent size (%d) must be positive", v.Beta, v.Latent)
	}
	w, err := t.Fit(ctx, data, emulators.Objective{Architecture: vaeName, Settings: v, Noise: v.Latent, Anomalies: v.Dense, Loss: v.loss})
	if err != nil {
		return nil, err
	}
	return New(w)
}

func (v VAE) loss(l *emulators.Layers, frames, noise graph.Value) graph.Value {
	x := frames.Index(1, 0)
	mean, logVariance := v.posterior(l, x)
	sigma := logVariance.MulConst(0.5).Exp()
	misfit := v.decode(l, mean.Add(sigma.Mul(noise)), x.Shape()[1]).Sub(x).Square().Sum()
	divergence := mean.Square().Add(sigma.Square()).Sub(logVariance).AddConst(-1).Sum()
	return misfit.Add(divergence.MulConst(v.Beta)).MulConst(0.5 / float64(x.Size()))
}

func (v VAE) latentSize() int { return v.Latent }

func (v VAE) encode(l *emulators.Layers, x graph.Value) graph.Value {
	mean, _ := v.posterior(l, x)
	return mean
}

func (v VAE) posterior(l *emulators.Layers, x graph.Value) (mean, logVariance graph.Value) {
	h := x
	if v.Layers < 1 || v.Layers > maxLayers {
		h = graph.Errorf("the VAE has %d layers; use 1 to %d", v.Layers, maxLayers)
	} else if !v.Dense {
		h = l.Grid(x)
	}
	for i := 0; i < v.Layers && h.Err() == nil; i++ {
		name := fmt.Sprint("encoder", i)
		if v.Dense {
			h = emulators.GELU(l.Dense(name, h, v.Width))
		} else {
			h = v.activate(l, name, l.Conv(name, h, v.Width, v.Kernel, 2))
		}
	}
	if h.Err() != nil {
		return h, h
	}
	h = h.Reshape(x.Shape()[0], -1)
	// A narrow first posterior lets the decoder see the signal before it learns to ignore the latent vector.
	const firstLogVariance = -4
	return l.Dense("mean", h, v.Latent), l.Dense("log_variance", h, v.Latent).AddConst(firstLogVariance)
}

func (v VAE) activate(l *emulators.Layers, name string, h graph.Value) graph.Value {
	return emulators.GELU(l.GroupNorm(name+".norm", h, v.Groups))
}

func (v VAE) decode(l *emulators.Layers, z graph.Value, size int) graph.Value {
	if z.Err() != nil {
		return z
	}
	if v.Dense {
		for i := range v.Layers {
			z = emulators.GELU(l.Dense(fmt.Sprint("decoder", i), z, v.Width))
		}
		// The weights start at zero. Random outputs are noise, which training removes fastest by silencing the hidden units for good.
		return z.MatMul(l.Parameter("output.weight", 0, 0, v.Width, size)).Add(l.Parameter("output.bias", 0, 0, size))
	}
	grid := l.Grid(graph.Input("state", z.Shape()[0], size))
	if grid.Err() != nil {
		return grid
	}
	shape := slices.Clone(grid.Shape())
	last, channels := len(shape)-1, shape[len(shape)-1]
	features := v.Width
	for axis := 1; axis < last; axis++ {
		if shape[axis]%(1<<v.Layers) != 0 {
			return graph.Errorf("a grid of %v cannot be halved %d times; give the VAE fewer layers, or make it dense", grid.Shape()[1:last], v.Layers)
		}
		shape[axis] >>= v.Layers
		features *= shape[axis]
	}
	shape[last] = v.Width
	h := l.Dense("expand", z, features).Reshape(shape...)
	for i := range v.Layers {
		name, outputs := fmt.Sprint("decoder", i), v.Width
		if i == v.Layers-1 {
			outputs = channels
		}
		h = l.ConvTranspose(name, v.activate(l, name, h), outputs, v.Kernel, 2)
	}
	return l.Flat(h)
}
