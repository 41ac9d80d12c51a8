package simulators

import (
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Dynamics advances a state by one time step. An implementation may also have
// the method Describe() Traits.
type Dynamics interface {
	// Layout lists the fields of the state.
	Layout() *fields.Layout
	// TimeStep is the usual length of a step, and the longest.
	TimeStep() float64
	// Step builds the graph of the next state, with a value for every field.
	Step(in Inputs) fields.Values
}

// Inputs holds all that one step may depend on.
type Inputs struct {
	// State has the fields at the start of the step.
	State fields.Values
	// Forcing has the fields of Traits.Forcing at the start of the step.
	Forcing fields.Values
	// Parameters has every one of Traits.Parameters.
	Parameters fields.Values
	// Time is the start of the step and Dt its length. Both are scalars.
	Time, Dt graph.Value
	// Noise is a vector of Traits.Noise standard normal draws, or of zeros in
	// a deterministic run.
	Noise graph.Value
}

// Traits is what a model can say about itself beyond its step. Every field is
// optional.
type Traits struct {
	// Name stands for the model in messages.
	Name string
	// Parameters are the constants that a method may estimate.
	Parameters []Parameter
	// Forcing declares the forcing fields by its Layout. Its values, if it has
	// any, serve when a run gives none.
	Forcing *Forcing
	// Noise is the number of standard normal draws that a step takes.
	Noise int
	// FixedStep marks a model that accepts only its own time step.
	FixedStep bool
	// Start writes a start state for twin experiments and checks into dst,
	// which holds zeros. The default is standard normal.
	Start func(rng *rand.Rand, dst []float64)
	// SpinUp is the number of steps to discard after Start.
	SpinUp int
	// MaxStep returns the longest stable time step near a state, or 0 if that
	// is unknown. It is only used to explain a blow-up.
	MaxStep func(state []float64) float64
	// Project is a linear projection onto the increments that respect the
	// model's constraints.
	Project func(increment fields.Values) fields.Values
}

// TraitsOf returns the result of d's Describe method, or zero Traits if it has
// none.
func TraitsOf(d Dynamics) Traits {
	if described, ok := d.(interface{ Describe() Traits }); ok {
		return described.Describe()
	}
	return Traits{}
}

// label names the model at the start of a message.
func (t Traits) label() string {
	if t.Name == "" {
		return "the model"
	}
	return "model " + t.Name
}

// drawStart returns a fresh start state of the given size.
func (t Traits) drawStart(rng *rand.Rand, size int) []float64 {
	state := make([]float64, size)
	if t.Start != nil {
		t.Start(rng, state)
	} else {
		fillNormal(rng, state)
	}
	return state
}

func fillNormal(rng *rand.Rand, dst []float64) {
	for i := range dst {
		dst[i] = rng.NormFloat64()
	}
}
