package filtering

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Model advances rows that hold a state and then the parameters being estimated.
type Model struct {
	Dynamics simulators.Dynamics
	Estimate *fields.Layout
	Forcing  *simulators.Forcing
	Error    prob.Distribution
	Compute  graph.Options
	Seed     uint64
	// StateLabel names a variable of the state, if its layout does not.
	StateLabel func(i int) string

	kernels [2]*Kernel // for the model's own dt, and for any
	shared  [][]float64
}

// Size returns the number of state variables.
func (m *Model) Size() int { return m.Dynamics.Layout().Size() }

// Width returns the length of a row.
func (m *Model) Width() int { return m.Size() + m.Estimate.Size() }

// Label names column i of a row.
func (m *Model) Label(i int) string {
	switch {
	case i >= m.Size():
		return m.Estimate.Label(i - m.Size())
	case m.StateLabel != nil:
		return m.StateLabel(i)
	}
	return m.Dynamics.Layout().Label(i)
}

// Draws returns the number of normal draws that the dynamics take at each step.
func (m *Model) Draws() int { return simulators.TraitsOf(m.Dynamics).Noise }

// Additive reports whether there is model error that does not depend on the forecast.
func (m *Model) Additive() bool {
	_, conditional := m.Error.(prob.Conditional)
	return m.Error != nil && !conditional
}

// ErrorScale returns the size of the model error of a step, relative to that of a whole one.
func (m *Model) ErrorScale(s Step) float64 { return math.Sqrt(s.Dt / m.Dynamics.TimeStep()) }

// Kernel returns a step's kernel and its shared arguments. Its own inputs are the row, then
// the draws if the dynamics take any, and then the model error if that is additive.
func (m *Model) Kernel(s Step) (*Kernel, [][]float64, error) {
	variant := 0
	if s.Dt != m.Dynamics.TimeStep() {
		variant = 1
	}
	if m.kernels[variant] == nil {
		m.kernels[variant] = m.trace(variant == 1)
	}
	if m.shared == nil {
		m.shared = [][]float64{{0}, {0}}
		if m.Forcing != nil {
			m.shared = append(m.shared, make([]float64, m.Forcing.Size()))
		}
	}
	m.shared[0][0], m.shared[1][0] = s.Time, s.Dt
	if m.Forcing != nil {
		if err := m.Forcing.At(s.Time, m.shared[2]); err != nil {
			return nil, nil, err
		}
	}
	return m.kernels[variant], m.shared, nil
}

func (m *Model) trace(anyStep bool) *Kernel {
	row, time, dt := graph.Input("member", m.Width()), graph.Input("time"), graph.Input("dt")
	k := &Kernel{Own: []graph.Value{row}, Shared: []graph.Value{time, dt}}
	in := simulators.Flat{State: m.State(row), Time: time}
	if anyStep {
		in.Dt = dt
	}
	if m.Estimate != nil {
		in.Parameters = m.Estimate.Split(row.Slice(0, m.Size(), m.Width()))
	}
	if m.Forcing != nil {
		in.Forcing = graph.Input("forcing", m.Forcing.Size())
		k.Shared = append(k.Shared, in.Forcing)
	}
	if m.Draws() > 0 {
		in.Noise = graph.Input("draws", m.Draws())
		k.Own = append(k.Own, in.Noise)
	}
	next := simulators.Apply(m.Dynamics, in)
	if m.Additive() {
		added := graph.Input("model error", m.Size())
		k.Own, next = append(k.Own, added), next.Add(simulators.ProjectIncrement(m.Dynamics, added))
	}
	k.Output = m.WithState(row, next)
	return k
}

// State returns the state in a row.
func (m *Model) State(row graph.Value) graph.Value { return row.Slice(0, 0, m.Size()) }

// WithState returns row with its state replaced.
func (m *Model) WithState(row, state graph.Value) graph.Value {
	if m.Estimate == nil {
		return state
	}
	return graph.Concat(0, state, row.Slice(0, m.Size(), m.Width()))
}

// Noise holds the random arguments of a step for a range of members.
type Noise struct {
	draws, errors linalg.Matrix
	streams       []*Streams
	arguments     [][]float64
}

// Each calls draw for the members from first up to end, each of which needs about so many random numbers.
func (n *Noise) Each(seed uint64, first, end, numbers int, draw func(member int, streams *Streams) error) error {
	workers := Workers(16 * numbers * (end - first))
	for len(n.streams) < workers {
		n.streams = append(n.streams, NewStreams(seed))
	}
	return Parallel(end-first, workers, func(task, worker int) error { return draw(first+task, n.streams[worker]) })
}

// Arguments returns a step's kernel and every argument but the members, which run from first up to end.
func (n *Noise) Arguments(m *Model, s Step, first, end int) (*Kernel, [][]float64, error) {
	k, shared, err := m.Kernel(s)
	if err != nil || len(k.Own) == 1 {
		return k, shared, err
	}
	n.arguments = n.arguments[:0]
	draws, additive, scale := n.draws.Resize(end-first, m.Draws()), m.Additive(), m.ErrorScale(s)
	if draws.Cols > 0 {
		n.arguments = append(n.arguments, draws.Data)
	}
	if additive {
		n.arguments = append(n.arguments, n.errors.Resize(end-first, m.Size()).Data)
	}
	err = n.Each(m.Seed, first, end, draws.Cols+n.errors.Cols, func(member int, streams *Streams) error {
		rng, row := streams.At(ModelNoise, s.Index, member), draws.Row(member-first)
		for i := range row {
			row[i] = rng.NormFloat64()
		}
		if !additive {
			return nil
		}
		row = n.errors.Row(member - first)
		if err := m.Error.Sample(rng, row); err != nil {
			return fmt.Errorf("model error: %w", err)
		}
		floats.Scale(scale, row)
		return nil
	})
	n.arguments = append(n.arguments, shared...)
	return k, n.arguments, err
}
