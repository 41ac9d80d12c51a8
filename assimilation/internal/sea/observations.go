package sea

import (
	"fmt"
	"maps"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/observe"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// operator is an operator of the sea alone, with the outputs of the one that it stands for.
type operator struct {
	atSea  operators.Operator
	onLand []bool
}

type operatorKey struct {
	operator any
	states   int
}

// maxFunctions bounds the operators that are kept from one call to the next, in case each brings a new one.
const maxFunctions = 256

// Observations returns clean observations as the sea gives them, without the values that see only land.
// Groups that shared an operator still do, and so share its compiled form.
func (m *Map) Observations(clean operators.Observations) (kept operators.Observations, onLand int, err error) {
	if !m.HasLand() {
		return clean, 0, nil
	}
	if len(m.functions) > maxFunctions {
		clear(m.functions)
	}
	matrices := map[*operators.Sparse]*operator{}
	for _, g := range clean.Groups {
		var h *operator
		if sparse, ok := g.Operator.(*operators.Sparse); ok {
			if matrices[sparse] == nil {
				matrices[sparse] = m.sparse(sparse)
			}
			h = matrices[sparse]
		} else if g.Operator != nil {
			h = m.function(&g)
		}
		part, err := m.group(g, h)
		if err != nil {
			return kept, 0, fmt.Errorf("%s: %w", g.Label(), err)
		}
		if onLand += len(g.Values) - len(part.Values); len(part.Values) > 0 {
			kept.Groups = append(kept.Groups, part)
		}
	}
	return kept, onLand, nil
}

// group takes a nil h for a group that observes the state itself.
func (m *Map) group(g operators.Group, h *operator) (_ operators.Group, err error) {
	keep := make([]int, 0, len(g.Values))
	for j := range g.Values {
		if h == nil && m.element(g.Output(j)) >= 0 || h != nil && !h.onLand[g.Output(j)] {
			keep = append(keep, j)
		}
	}
	if len(keep) < len(g.Values) {
		if g, err = g.Subset(keep); err != nil {
			return g, err
		}
	}
	if h != nil {
		g.Operator = h.atSea
		return g, nil
	}
	indices := keep // which has done its work
	for j := range indices {
		indices[j] = m.element(g.Output(j))
	}
	g.Indices = indices
	return g, nil
}

// element returns the place at sea of an element of states that lie end to end, or -1.
func (m *Map) element(i int) int {
	place := m.place[i%len(m.place)]
	if place < 0 {
		return -1
	}
	return i/len(m.place)*len(m.sea) + place
}

// sparse leaves out the columns of land. It takes a time that follows the entries, and not the state.
func (m *Map) sparse(h *operators.Sparse) *operator {
	atSea, onLand := &operators.Sparse{Starts: []int{0}}, make([]bool, h.Outputs())
	for r := range onLand {
		indices, weights := h.Row(r)
		var land, sea bool
		for k, i := range indices {
			place := m.element(i)
			if place >= 0 {
				atSea.Indices, atSea.Weights = append(atSea.Indices, place), append(atSea.Weights, weights[k])
			}
			land, sea = land || place < 0, sea || place >= 0 && weights[k] != 0
		}
		atSea.Starts, onLand[r] = append(atSea.Starts, len(atSea.Indices)), land && !sea
	}
	return &operator{atSea, onLand}
}

func (m *Map) function(g *operators.Group) *operator {
	h, states := g.Operator, 1
	if len(g.Weights) == 0 {
		states = max(len(g.Times), 1)
	}
	key := operatorKey{observe.Identity(h), states}
	if known := m.functions[key]; known != nil {
		return known
	}
	onLand := operators.OnLand(h, m.Whole, states)
	atSea := &operators.Function{Size: h.Outputs(), F: func(x graph.Value) graph.Value { return h.Apply(m.whole(x)) }}
	if f, ok := h.(*operators.Function); ok && f.Locations != nil {
		atSea.Locations = make([]int, f.Size)
		for r, i := range f.Locations {
			if !onLand[r] {
				atSea.Locations[r] = m.element(i)
			}
		}
		if slices.Contains(atSea.Locations, -1) {
			atSea.Locations = nil // its derivatives will find a place at sea
		}
	}
	m.functions[key] = &operator{atSea, onLand}
	return m.functions[key]
}

// FirstGuess returns the sea's part of a first guess that has passed its Check.
func (m *Map) FirstGuess(f operators.FirstGuess) operators.FirstGuess {
	if !m.HasLand() {
		return f
	}
	if f.State = m.Keep(f.State); f.Trajectory != nil {
		f.Trajectory = &fields.State{Layout: m.Layout, Times: f.Trajectory.Times, Data: m.Keep(f.Trajectory.Data)}
	}
	f.Defaults = maps.Clone(f.Defaults)
	maps.DeleteFunc(f.Defaults, func(name string, _ float64) bool { return !slices.Contains(m.Layout.Names(), name) })
	return f
}
