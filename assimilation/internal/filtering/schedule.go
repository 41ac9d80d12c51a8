package filtering

import (
	"cmp"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/timeline"
	"github.com/reckon-da/reckon/operators"
)

// Observation is a group of values, placed on the time axis.
type Observation struct {
	*operators.Group
	// Index is the time index at which every state that it depends on exists.
	Index int
	// Terms say what its operator sees. Without them, that is the state at Index.
	Terms []Term
}

// Term adds Weight times the state at time index Index to one of the states that an operator sees end to end.
type Term struct {
	Index, Slot int
	Weight      float64
}

// Slots returns the number of states that the operator sees.
func (o Observation) Slots() int {
	if len(o.Terms) == 0 {
		return 1
	}
	return o.Terms[len(o.Terms)-1].Slot + 1
}

// Schedule says when observations are assimilated.
type Schedule struct {
	observations []Observation
	// Held lists the time indices whose states later observations depend on.
	Held map[int]bool
	// Released lists, by time index, the held states that are of no use after it.
	Released map[int][]int
}

// NewSchedule places groups on an axis that contains them. Between steps it interpolates linearly.
func NewSchedule(axis timeline.Axis, groups []operators.Group) *Schedule {
	s := &Schedule{Held: map[int]bool{}, Released: map[int][]int{}}
	lastUse := map[int]int{}
	for i := range groups {
		o := place(axis, &groups[i])
		for _, term := range o.Terms {
			if term.Index < o.Index {
				lastUse[term.Index] = max(lastUse[term.Index], o.Index)
			}
		}
		s.observations = append(s.observations, o)
	}
	slices.SortStableFunc(s.observations, func(a, b Observation) int { return cmp.Compare(a.Index, b.Index) })
	for index, last := range lastUse {
		s.Held[index], s.Released[last] = true, append(s.Released[last], index)
	}
	return s
}

func place(axis timeline.Axis, g *operators.Group) Observation {
	o, times := Observation{Group: g}, g.Times
	if len(times) == 0 {
		index, fraction := axis.Locate(g.Time)
		if o.Index = index; fraction == 0 {
			return o
		}
		times = []float64{g.Time}
	}
	for k, t := range times {
		slot, weight := k, 1.0
		if g.Weights != nil {
			slot, weight = 0, g.Weights[k]
		}
		index, fraction := axis.Locate(t)
		o.Terms = append(o.Terms, Term{index, slot, weight * (1 - fraction)})
		if fraction > 0 {
			index++
			o.Terms = append(o.Terms, Term{index, slot, weight * fraction})
		}
		o.Index = max(o.Index, index)
	}
	return o
}

// Due returns the observations to assimilate at a time index.
func (s *Schedule) Due(index int) []Observation {
	find := func(index int) int {
		at, _ := slices.BinarySearchFunc(s.observations, index, func(o Observation, index int) int { return cmp.Compare(o.Index, index) })
		return at
	}
	return s.observations[find(index):find(index+1)]
}

// Count returns the number of values in due.
func Count(due []Observation) int {
	n := 0
	for _, o := range due {
		n += len(o.Values)
	}
	return n
}
