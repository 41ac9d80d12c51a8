package variational

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/observe"
	"github.com/reckon-da/reckon/assimilation/internal/timeline"
	"github.com/reckon-da/reckon/operators"
)

// misfit is the observations' part of the cost over a window. A caller calls
// begin, visit on every state, and finish; then addAdjoint on the states in any
// order. It keeps no states of its own, so it works under checkpointing.
type misfit struct {
	*observer
	first, size int

	// Direct Gaussian observations on a step are the common case, and are kept in
	// flat arrays: those of step first+k lie from starts[k] to starts[k+1].
	points []point
	starts []int
	cost   float64

	terms []*term
	taps  [][]tap // by step from first; nil without terms
	spare []float64
}

type point struct {
	index            int
	value, precision float64
	pull             float64 // the cost's derivative
}

// A term is any other group.
type term struct {
	group *operators.Group
	taps  []tap
	// pull is the cost's derivative by predicted.
	predicted, pull []float64
	cost            float64
	// One of these is set unless the noise is Gaussian and independent.
	density *program
	factor  *blas64.Triangular
	// weights stand in for the curvature of non-Gaussian noise.
	weights []float64
	// An operator that cannot be applied to one state at a time gathers its input,
	// and keeps the derivative by that input.
	input, inputPull []float64
}

// A tap adds a weighted state to one slot of a term's input.
type tap struct {
	term       *term
	step, slot int
	weight     float64
}

// tapsOf interpolates each of a group's times between the steps around it.
func tapsOf(g *operators.Group, axis timeline.Axis, taps []tap) []tap {
	add := func(time, weight float64, slot int) {
		step, fraction := axis.Locate(time)
		if taps = append(taps, tap{nil, step, slot, weight * (1 - fraction)}); fraction > 0 {
			taps = append(taps, tap{nil, step + 1, slot, weight * fraction})
		}
	}
	if len(g.Times) == 0 {
		add(g.Time, 1, 0)
	}
	for i, time := range g.Times {
		if len(g.Weights) > 0 {
			add(time, g.Weights[i], 0)
		} else {
			add(time, 1, i)
		}
	}
	return taps
}

// Span returns the first and last steps that a group depends on.
func Span(g *operators.Group, axis timeline.Axis) (first, last int) {
	earliest := g.Time
	if len(g.Times) > 0 {
		earliest = slices.Min(g.Times)
	}
	first, _ = axis.Locate(earliest)
	last, fraction := axis.Locate(g.Time)
	if fraction > 0 {
		last++
	}
	return first, last
}

func isPoints(g *operators.Group, taps []tap) bool {
	return g.Operator == nil && g.Noise == nil && g.Covariance == nil && len(g.Times) == 0 && len(taps) == 1
}

// newMisfit makes every group a term if allTerms is set, so that each has its
// predicted values.
func (e *Engine) newMisfit(w *Window, allTerms bool) *misfit {
	m := &misfit{observer: e.observer, first: w.First, size: e.size, starts: make([]int, w.Last-w.First+2)}
	if !allTerms {
		m.points = make([]point, 0, operators.Observations{Groups: w.Groups}.Count())
	}
	var taps []tap
	for i := range w.Groups {
		g := &w.Groups[i]
		if taps = tapsOf(g, e.Axis, taps[:0]); allTerms || !isPoints(g, taps) {
			m.addTerm(g, slices.Clone(taps))
			continue
		}
		for j, value := range g.Values {
			sigma := g.SigmaAt(j)
			m.points = append(m.points, point{index: g.Output(j), value: value, precision: 1 / (sigma * sigma)})
		}
		m.starts[taps[0].step-w.First+1] = len(m.points)
	}
	for k := 1; k < len(m.starts); k++ {
		m.starts[k] = max(m.starts[k], m.starts[k-1])
	}
	return m
}

func (m *misfit) addTerm(g *operators.Group, taps []tap) {
	count, slots := len(g.Values), taps[len(taps)-1].slot+1
	t := &term{group: g, taps: taps, predicted: make([]float64, count), pull: make([]float64, count)}
	if slots > 1 || !observe.Linear(g) && len(g.Times)+len(taps) > 1 {
		t.input, t.inputPull = make([]float64, slots*m.size), make([]float64, slots*m.size)
	}
	if g.Noise != nil {
		t.density = m.density(g)
	} else if g.Covariance != nil {
		t.factor = m.factor(g.Covariance)
	}
	if m.taps == nil {
		m.taps = make([][]tap, len(m.starts)-1)
	}
	for i := range taps {
		taps[i].term = t
		m.taps[taps[i].step-m.first] = append(m.taps[taps[i].step-m.first], taps[i])
	}
	if m.terms = append(m.terms, t); count > len(m.spare) {
		m.spare = make([]float64, count)
	}
}

func (m *misfit) pointsAt(k int) []point { return m.points[m.starts[k-m.first]:m.starts[k-m.first+1]] }

func (m *misfit) begin() {
	m.cost = 0
	for _, t := range m.terms {
		clear(t.predicted)
		clear(t.input)
	}
}

func (m *misfit) visit(k int, state []float64) error {
	sum, points := 0.0, m.pointsAt(k)
	for i := range points {
		p := &points[i]
		residual := state[p.index] - p.value
		p.pull = p.precision * residual
		sum += p.pull * residual
	}
	if m.cost += sum / 2; m.taps == nil {
		return nil
	}
	for _, tap := range m.taps[k-m.first] {
		t := tap.term
		if t.input != nil {
			floats.AddScaled(row(t.input, tap.slot, m.size), tap.weight, state)
			continue
		}
		part := m.spare[:len(t.predicted)]
		if err := m.Predict(t.group, state, part); err != nil {
			return err
		}
		floats.AddScaled(t.predicted, tap.weight, part)
	}
	return nil
}

// finish returns the cost.
func (m *misfit) finish() (float64, error) {
	for _, t := range m.terms {
		if t.input != nil {
			if err := m.Predict(t.group, t.input, t.predicted); err != nil {
				return 0, err
			}
		}
		cost, err := m.noiseCost(t)
		if err == nil {
			err = m.pullInput(t)
		}
		if err != nil {
			return 0, err
		}
		t.cost = cost
		m.cost += cost
	}
	return m.cost, nil
}

func (m *misfit) pullInput(t *term) error {
	if t.input == nil {
		return nil
	}
	clear(t.inputPull)
	return m.Adjoint(t.group, t.input, t.pull, t.inputPull)
}

// addAdjoint adds the cost's derivative by the state at step k to sum.
func (m *misfit) addAdjoint(k int, state, sum []float64) error {
	points := m.pointsAt(k)
	for i := range points {
		sum[points[i].index] += points[i].pull
	}
	if m.taps == nil {
		return nil
	}
	for _, tap := range m.taps[k-m.first] {
		t := tap.term
		if t.input != nil {
			floats.AddScaled(sum, tap.weight, row(t.inputPull, tap.slot, m.size))
		} else if err := m.Adjoint(t.group, state, floats.ScaleTo(m.spare[:len(t.pull)], tap.weight, t.pull), sum); err != nil {
			return err
		}
	}
	return nil
}
