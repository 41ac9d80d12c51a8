// Package sea turns a problem with land into the same problem with the land variables left out, and its
// results back. No method therefore knows of land.
package sea

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// A Map pairs whole states with their values at sea. Without land, its methods return what they are given.
type Map struct {
	// Whole is the model's layout, and Layout that of the variables at sea.
	Whole, Layout *fields.Layout

	// sea lists the variables at sea. place gives each variable's position in that list, or -1. Both are nil without land.
	sea, place []int
	functions  map[operatorKey]*operator
}

// New returns the map of a layout.
func New(whole *fields.Layout) (m *Map, err error) {
	m = &Map{Whole: whole, Layout: whole}
	land := whole.Land()
	if land == nil {
		return m, nil
	}
	if len(land) == whole.Size() {
		return nil, errors.New("every variable of the model is on land; a field's Land is true, and a file's mask 0, only where the field does not exist")
	}
	m.place, m.functions = make([]int, whole.Size()), map[operatorKey]*operator{}
	for _, i := range land {
		m.place[i] = -1
	}
	for i, place := range m.place {
		if place == 0 {
			m.place[i], m.sea = len(m.sea), append(m.sea, i)
		}
	}
	m.Layout, err = layoutOf(whole)
	return m, err
}

// HasLand reports whether the two layouts differ.
func (m *Map) HasLand() bool { return m.sea != nil }

// Label names variable i at sea as the model does.
func (m *Map) Label(i int) string {
	if m.HasLand() {
		i = m.sea[i]
	}
	return m.Whole.Label(i)
}

// Keep returns the values at sea of whole states that lie end to end.
func (m *Map) Keep(states []float64) []float64 {
	if !m.HasLand() || states == nil {
		return states
	}
	kept := make([]float64, 0, len(states)/len(m.place)*len(m.sea))
	for state := range slices.Chunk(states, len(m.place)) {
		for _, i := range m.sea {
			kept = append(kept, state[i])
		}
	}
	return kept
}

// Restore is the inverse of Keep, with NaN on land.
func (m *Map) Restore(states []float64) []float64 { return m.restore(states, math.NaN()) }

func (m *Map) restore(states []float64, onLand float64) []float64 {
	if !m.HasLand() || states == nil {
		return states
	}
	whole := slices.Repeat([]float64{onLand}, len(states)/len(m.sea)*len(m.place))
	for k := range len(states) / len(m.sea) {
		from, to := states[k*len(m.sea):], whole[k*len(m.place):]
		for j, i := range m.sea {
			to[i] = from[j]
		}
	}
	return whole
}

// Covariance returns that of whole states, which is zero for land.
func (m *Map) Covariance(atSea *mat.SymDense) *mat.SymDense {
	if !m.HasLand() {
		return atSea
	}
	whole := mat.NewSymDense(len(m.place), nil)
	for a, i := range m.sea {
		for b, j := range m.sea[:a+1] {
			whole.SetSym(i, j, atSea.At(a, b))
		}
	}
	return whole
}

// keep is Keep in a graph, for one state.
func (m *Map) keep(state graph.Value) graph.Value { return state.Reshape(-1).Take(0, m.sea) }

// whole is Restore in a graph, with zero on land, which is what Take reads at -1.
func (m *Map) whole(states graph.Value) graph.Value {
	return states.Reshape(-1, len(m.sea)).Take(1, m.place).Reshape(-1)
}
