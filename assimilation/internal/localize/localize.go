// Package localize finds the observations near each place in a state, and their weights.
package localize

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// GaspariCohn is the fifth-order taper, 1 at distance 0 and 0 from cutoff on.
func GaspariCohn(distance, cutoff float64) float64 {
	r := 2 * distance / cutoff
	switch {
	case r >= 2:
		return 0
	case r <= 1:
		return 1 + r*r*(-5.0/3+r*(5.0/8+r*(0.5-r/4)))
	}
	// In this factored form it cannot round to a negative number.
	left := (2 - r) * (2 - r)
	return left * left * (r*r + 2*r - 0.5) / (12 * r)
}

// Neighbor is an observation within the cutoff.
type Neighbor struct {
	Index int
	// Scale is the square root of the weight, by which a whitened observation is multiplied.
	Scale float64
}

// Sites groups a range of variables by position, so that layers share an analysis.
type Sites struct {
	// Unlocated lists the variables of the whole layout that have no position.
	Unlocated []int

	geometry          *fields.Geometry
	cutoff            float64
	starts, variables []int

	observed  []int
	reachable []int
	cells     cells
	cache     [][]Neighbor // by site, if the state is small
}

const (
	maxDirections = 4
	// maxUnlocated bounds a field without coordinates, each of whose values takes part in every local analysis.
	maxUnlocated = 32
	// maxCached is the most sites times observations for which neighbours are remembered.
	maxCached = 1 << 22
)

// New groups the variables from first up to end.
func New(l *fields.Layout, cutoff float64, directions []string, first, end int) (*Sites, error) {
	if !(cutoff > 0) || math.IsInf(cutoff, 0) {
		return nil, fmt.Errorf("the localization cutoff is %g; give the positive distance at which an observation's weight reaches zero", cutoff)
	}
	g, err := fields.NewGeometry(l, directions...)
	if err != nil {
		return nil, fmt.Errorf("cannot localize: %w; or use etkf, which needs none", err)
	}
	if n := len(g.Directions()); n > maxDirections {
		return nil, fmt.Errorf("cannot localize along %d directions; choose at most %d of %v", n, maxDirections, g.Directions())
	}
	s := &Sites{geometry: g, cutoff: cutoff}
	var located [][2]int
	for _, name := range l.Names() {
		start, stop := l.Range(name)
		if slices.ContainsFunc(g.Position(nil, start), func(x float64) bool { return !math.IsNaN(x) }) {
			located = append(located, [2]int{max(start, first), min(stop, end)})
			continue
		}
		if stop-start > maxUnlocated {
			return nil, fmt.Errorf("cannot localize: field %q has no coordinates along %v", name, g.Directions())
		}
		for i := start; i < stop; i++ {
			s.Unlocated = append(s.Unlocated, i)
		}
	}
	s.group(located)
	return s, nil
}

func (s *Sites) group(ranges [][2]int) {
	var position []float64
	total, largest := 0, 0
	for _, r := range ranges {
		total, largest = total+max(r[1]-r[0], 0), max(largest, r[1]-r[0])
	}
	variables, siteOf := make([]int, 0, total), make([]int, 0, total)
	known := make(map[[maxDirections]uint64]int, largest)
	for _, r := range ranges {
		for i := r[0]; i < r[1]; i++ {
			var key [maxDirections]uint64
			position = s.geometry.Position(position, i)
			for d, x := range position {
				key[d] = math.Float64bits(x)
			}
			site, seen := known[key]
			if !seen {
				site = len(known)
				known[key] = site
			}
			variables, siteOf = append(variables, i), append(siteOf, site)
		}
	}
	s.starts, s.variables = bucket(siteOf, len(known))
	for k, at := range s.variables {
		s.variables[k] = variables[at]
	}
}

// bucket sorts items by key. Those with key k are order[starts[k]:starts[k+1]], in their old order.
func bucket(keys []int, count int) (starts, order []int) {
	starts, order = make([]int, count+2), make([]int, len(keys))
	for _, k := range keys {
		starts[k+2]++
	}
	for k := range count {
		starts[k+2] += starts[k+1]
	}
	for i, k := range keys {
		order[starts[k+1]] = i
		starts[k+1]++
	}
	return starts[:count+1], order
}

// Len returns the number of sites.
func (s *Sites) Len() int { return len(s.starts) - 1 }

// Variables returns the variables at a site.
func (s *Sites) Variables(site int) []int { return s.variables[s.starts[site]:s.starts[site+1]] }

// Observe places observation k at variable elements[k].
func (s *Sites) Observe(elements []int) {
	if !s.reuse(elements) {
		s.cells = newCells(s.geometry, elements, s.cutoff)
	}
}

// ObserveReachable is Observe for only those elements that some site may see. It returns their indices, in order.
// A site finds its neighbours in the order that Observe gives, however the sites are divided among processes.
func (s *Sites) ObserveReachable(elements []int) []int {
	if !s.reuse(elements) {
		all := newCells(s.geometry, elements, s.cutoff)
		s.reachable = s.within(&all)
		s.cells = all.subset(s.reachable)
	}
	return s.reachable
}

// reuse reports whether the elements are those of last time, and then remembers the neighbours if they are few.
func (s *Sites) reuse(elements []int) bool {
	if s.cells.starts == nil || !slices.Equal(elements, s.observed) {
		s.observed, s.cache = append(s.observed[:0], elements...), nil
		return false
	}
	if s.cache == nil && s.Len()*len(s.cells.order) <= maxCached {
		cache := make([][]Neighbor, s.Len())
		for site := range cache {
			cache[site] = s.Near(site, new([]Neighbor))
		}
		s.cache = cache
	}
	return true
}

// Near returns the observations that a site sees, using scratch as needed. It is safe for concurrent use.
func (s *Sites) Near(site int, scratch *[]Neighbor) []Neighbor {
	if s.cache != nil {
		return s.cache[site]
	}
	var buffer [maxDirections]float64
	position := s.geometry.Position(buffer[:0], s.variables[s.starts[site]])
	near := (*scratch)[:0]
	s.cells.around(position, func(candidates []int) {
		for _, k := range candidates {
			if d := s.geometry.Distance(position, s.cells.position(k)); d < s.cutoff {
				near = append(near, Neighbor{k, math.Sqrt(GaspariCohn(d, s.cutoff))})
			}
		}
	})
	*scratch = near
	return near
}

// within returns, in order, the points that some site may see.
func (s *Sites) within(all *cells) []int {
	seen := make([]bool, len(all.order))
	var position []float64
	for site := range s.Len() {
		position = s.geometry.Position(position, s.variables[s.starts[site]])
		all.around(position, func(candidates []int) {
			if len(candidates) > 0 && !seen[candidates[0]] {
				for _, k := range candidates {
					seen[k] = true
				}
			}
		})
	}
	var reachable []int
	for k, ok := range seen {
		if ok {
			reachable = append(reachable, k)
		}
	}
	return reachable
}
