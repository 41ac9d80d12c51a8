// Package correlation builds square roots of Gaussian correlation matrices on grids, meshes and the sphere.
package correlation

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// tolerance is the share of a site's variance that the modes left out may hold.
const tolerance = 1e-5

// Modes is a square root of the correlation between a set of sites.
type Modes struct {
	Count, Sites int
	// Expand maps coefficients [batch, Count] to values [batch, Sites].
	Expand func(coefficients graph.Value) graph.Value
}

// New returns modes for the variables from start to end, and the site of each of them.
// A variable that lacks a direction is placed in the middle of it.
// land is nil, or marks some of them. One whose place has no sea at all may have the site -1.
func New(g *fields.Geometry, start, end int, land []bool, length float64) (Modes, []int, error) {
	axes, cells := coordinates(g, start, end)
	gridSize := 1.0
	for _, a := range axes {
		gridSize *= float64(len(a))
	}
	// Staggered grids fill one cell of their union in two along each direction; meshes fill far fewer.
	isGrid := gridSize <= float64(end-start)*math.Exp2(float64(len(axes)-1))
	switch {
	case isGrid && !g.Spherical():
		modes, err := separable(axes, g.Periods(), length)
		return modes, gridSites(axes, cells), err
	case isGrid && isRing(axes[0], 360):
		slices.Reverse(axes)
		slices.Reverse(cells)
		return zonal(axes[0], len(axes[1]), length), gridSites(axes, cells), nil
	}
	points, sites := distinct(axes, cells)
	if slices.Contains(land, false) {
		points = atSea(points, sites, land)
	}
	kernel := planar(points, g.Periods(), length)
	if g.Spherical() {
		kernel = spherical(points, length)
	}
	modes, err := lowRank(len(points), kernel)
	return modes, sites, err
}

// coordinates returns each direction's distinct values in order of appearance, and each variable's index among them.
func coordinates(g *fields.Geometry, start, end int) (axes [][]float64, cells [][]int) {
	var position []float64
	for d := range g.Directions() {
		var values []float64
		index, cell := map[float64]int{}, make([]int, end-start)
		for i := range cell {
			position = g.Position(position, start+i)
			k, seen := index[position[d]]
			if math.IsNaN(position[d]) {
				k = -1
			} else if !seen {
				k, values = len(values), append(values, position[d])
				index[position[d]] = k
			}
			cell[i] = k
		}
		if values == nil {
			values = []float64{0}
		}
		for i, k := range cell {
			if k < 0 {
				cell[i] = len(values) / 2
			}
		}
		axes, cells = append(axes, values), append(cells, cell)
	}
	return axes, cells
}

func gridSites(axes [][]float64, cells [][]int) []int {
	sites := make([]int, len(cells[0]))
	for d, cell := range cells {
		for i, k := range cell {
			sites[i] = sites[i]*len(axes[d]) + k
		}
	}
	return sites
}

// distinct numbers the points that occur, refining the numbering one direction at a time.
func distinct(axes [][]float64, cells [][]int) (points [][]float64, sites []int) {
	sites, points = make([]int, len(cells[0])), [][]float64{nil}
	for d, cell := range cells {
		var refined [][]float64
		index := map[[2]int]int{}
		for i, k := range cell {
			key := [2]int{sites[i], k}
			if _, seen := index[key]; !seen {
				index[key] = len(refined)
				refined = append(refined, append(slices.Clone(points[sites[i]]), axes[d][k]))
			}
			sites[i] = index[key]
		}
		points = refined
	}
	return points, sites
}

// atSea drops the points that have only land, which would cost modes, and numbers the sites anew.
func atSea(points [][]float64, sites []int, land []bool) (kept [][]float64) {
	numbers := slices.Repeat([]int{-1}, len(points))
	for i, site := range sites {
		if !land[i] && numbers[site] < 0 {
			numbers[site], kept = len(kept), append(kept, points[site])
		}
	}
	for i, site := range sites {
		sites[i] = numbers[site]
	}
	return kept
}

// isRing reports whether values go once round period in even steps.
func isRing(values []float64, period float64) bool {
	step := period / float64(len(values))
	for i, v := range values {
		if math.Abs(v-values[0]-float64(i)*step) > 1e-3*step {
			return false
		}
	}
	return period > 0 && len(values) > 1
}
