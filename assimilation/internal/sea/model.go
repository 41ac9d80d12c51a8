package sea

import (
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Dynamics returns a model of the sea alone. At each step d sees zero on land.
func (m *Map) Dynamics(d simulators.Dynamics) simulators.Dynamics {
	if !m.HasLand() {
		return d
	}
	return model{d, m}
}

type model struct {
	simulators.Dynamics
	m *Map
}

func (d model) Layout() *fields.Layout { return d.m.Layout }

// VariableLabel lets a message name a variable as the user's model does.
func (d model) VariableLabel(i int) string { return d.m.Label(i) }

func (d model) Step(in simulators.Inputs) fields.Values {
	return d.m.through(in.State, func(state fields.Values) fields.Values {
		in.State = state
		return d.Dynamics.Step(in)
	})
}

func (d model) Describe() simulators.Traits {
	whole := simulators.TraitsOf(d.Dynamics)
	traits := whole
	if traits.Start = nil; whole.MaxStep != nil {
		traits.MaxStep = func(state []float64) float64 { return whole.MaxStep(d.m.restore(state, 0)) }
	}
	if whole.Project != nil {
		traits.Project = func(increment fields.Values) fields.Values { return d.m.through(increment, whole.Project) }
	}
	return traits
}

// through applies a function of whole states to the fields at sea.
func (m *Map) through(values fields.Values, f func(fields.Values) fields.Values) fields.Values {
	return m.Layout.Split(m.keep(m.Whole.Join(f(m.Whole.Split(m.whole(m.Layout.Join(values)))))))
}

// A Decoder maps a latent vector to a state. It may also have the method Encode.
type Decoder interface {
	LatentSize() int
	Decode(latent graph.Value) graph.Value
}

type encoder interface {
	Encode(state graph.Value) graph.Value
}

// Decoder returns one that gives the sea alone.
func (m *Map) Decoder(d Decoder) Decoder {
	if !m.HasLand() || d == nil {
		return d
	}
	if e, ok := d.(encoder); ok {
		return autoencoder{decoder{d, m}, e}
	}
	return decoder{d, m}
}

type decoder struct {
	Decoder
	m *Map
}

func (d decoder) Decode(latent graph.Value) graph.Value { return d.m.keep(d.Decoder.Decode(latent)) }

type autoencoder struct {
	decoder
	encoder encoder
}

// Encode fills the land from the origin of the latent space, since the encoder may never have seen zero there.
func (a autoencoder) Encode(state graph.Value) graph.Value {
	land := make([]float64, len(a.m.place))
	a.m.Whole.FillLand(land, 1)
	usual := a.Decoder.Decode(graph.Full(0, a.LatentSize())).Reshape(-1)
	return a.encoder.Encode(graph.Select(graph.Const(land), usual, a.m.whole(state)))
}
