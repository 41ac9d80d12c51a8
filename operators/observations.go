package operators

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
)

// Observations is a set of observations. Its groups may be in any order.
type Observations struct {
	Groups []Group
}

// A Group is the values that one instrument measured at one time.
type Group struct {
	Time float64
	// Values may hold NaN where a value is missing.
	Values []float64
	// Operator predicts observations from the state. Nil is the state itself.
	// Groups that share an Operator share its compiled form.
	Operator Operator
	// Indices says which of the operator's outputs each value is. Nil is all of
	// them, in order.
	Indices []int

	// Sigma is the standard deviation of the noise. Sigmas, with one for each
	// value, replaces it; Covariance, of Values, replaces both.
	Sigma      float64
	Sigmas     []float64
	Covariance mat.Symmetric
	// Noise is the density of the noise. Nil is Gaussian.
	Noise Noise

	// Instrument names the group in messages.
	Instrument string

	// Times makes the group depend on the states at several times, in place of
	// Time. The operator sees their sum with these Weights or, without Weights,
	// the states end to end.
	Times, Weights []float64
}

// Merge joins the observations of several instruments.
func Merge(sets ...Observations) Observations {
	var all Observations
	for _, set := range sets {
		all.Groups = append(all.Groups, set.Groups...)
	}
	return all
}

// Count returns the number of values, missing ones included.
func (o Observations) Count() int {
	count := 0
	for i := range o.Groups {
		count += len(o.Groups[i].Values)
	}
	return count
}

// Times returns every time that a group depends on, in order and once each.
func (o Observations) Times() []float64 {
	times := make([]float64, 0, len(o.Groups))
	for i := range o.Groups {
		if g := &o.Groups[i]; len(g.Times) > 0 {
			times = append(times, g.Times...)
		} else {
			times = append(times, g.Time)
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// Output returns which of the operator's outputs value i is.
func (g *Group) Output(i int) int {
	if g.Indices == nil {
		return i
	}
	return g.Indices[i]
}

// Predict returns the values that a state would give without noise.
func (g *Group) Predict(state graph.Value) graph.Value {
	if g.Operator != nil {
		state = g.Operator.Apply(state).Reshape(-1)
	}
	if g.Indices != nil {
		state = state.Take(0, g.Indices)
	}
	return state
}

var unitWeight = []float64{1}

// Row returns value i as a weighted sum of elements of the state, unless the
// operator is neither nil nor a [*Sparse]. The slices must not be modified.
func (g *Group) Row(i int) (index []int, weight []float64, linear bool) {
	switch h := g.Operator.(type) {
	case nil:
		if g.Indices == nil {
			return []int{i}, unitWeight, true
		}
		return g.Indices[i : i+1], unitWeight, true
	case *Sparse:
		index, weight = h.Row(g.Output(i))
		return index, weight, true
	}
	return nil, nil, false
}

// Location returns the element of the state that value i depends on most, if
// that is known.
func (g *Group) Location(i int) (element int, ok bool) {
	switch h := g.Operator.(type) {
	case nil:
		return g.Output(i), true
	case *Sparse:
		index, weight := h.Row(g.Output(i))
		largest := 0.0
		for k, w := range weight {
			if w*w > largest {
				element, largest = index[k], w*w
			}
		}
		return element, largest > 0
	case *Function:
		if h.Locations != nil {
			return h.Locations[g.Output(i)], true
		}
	}
	return 0, false
}

// MeanOver returns the Weights with which a group observes the mean over times.
func MeanOver(times []float64) []float64 {
	return slices.Repeat([]float64{1 / float64(len(times))}, len(times))
}

// TrendOver returns the Weights with which a group observes the least-squares
// slope over at least two distinct times.
func TrendOver(times []float64) []float64 {
	mean, spread := 0.0, 0.0
	for _, t := range times {
		mean += t / float64(len(times))
	}
	for _, t := range times {
		spread += (t - mean) * (t - mean)
	}
	weights := make([]float64, len(times))
	for i, t := range times {
		weights[i] = (t - mean) / spread
	}
	return weights
}
