package localize

import (
	"math"

	"github.com/reckon-da/reckon/fields"
)

// cells bins points into boxes at least a cutoff wide, so that a search looks only in adjoining boxes.
type cells struct {
	spherical bool
	dims      int
	positions []float64
	axes      [3]cellAxis
	// The last bucket has the points that lack a coordinate, which every search must try.
	starts, order []int
}

type cellAxis struct {
	low, width float64
	count      int
	periodic   bool
}

func newCells(g *fields.Geometry, elements []int, cutoff float64) cells {
	periods := g.Periods()
	c := cells{spherical: g.Spherical(), dims: len(periods), positions: make([]float64, len(elements)*len(periods))}
	low, high := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}, [3]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for k, element := range elements {
		for d, x := range c.embed(g.Position(c.position(k), element)) {
			if !math.IsNaN(x) {
				low[d], high[d] = min(low[d], x), max(high[d], x)
			}
		}
	}
	// Boxes widen until there are not many more of them than points.
	total := math.Inf(1)
	for width := cutoff; total > float64(4*len(elements)+8); width *= 2 {
		total = 1
		for d := range c.axes {
			a, extent := cellAxis{low: low[d]}, high[d]-low[d]
			if !c.spherical && d < c.dims && periods[d] > 0 {
				a, extent = cellAxis{periodic: true}, periods[d]
			}
			count := min(max(math.Floor(extent/width), 1), 1<<30)
			a.count, a.width = int(count), max(extent/count, width)
			c.axes[d], total = a, total*count
		}
	}
	c.bin(len(elements))
	return c
}

// subset keeps the boxes, so that a search visits the points that are kept in the order it did before.
func (c *cells) subset(kept []int) cells {
	part := cells{spherical: c.spherical, dims: c.dims, axes: c.axes, positions: make([]float64, 0, len(kept)*c.dims)}
	for _, k := range kept {
		part.positions = append(part.positions, c.position(k)...)
	}
	part.bin(len(kept))
	return part
}

func (c *cells) bin(points int) {
	keys, total := make([]int, points), c.axes[0].count*c.axes[1].count*c.axes[2].count
	for k := range keys {
		for d, x := range c.embed(c.position(k)) {
			if math.IsNaN(x) {
				keys[k] = total
				break
			}
			keys[k] = keys[k]*c.axes[d].count + c.axes[d].cell(x)
		}
	}
	c.starts, c.order = bucket(keys, total+1)
}

func (c *cells) position(k int) []float64 { return c.positions[k*c.dims : (k+1)*c.dims] }

// embed maps a position to three coordinates, none of which differs by more than the distance does.
func (c *cells) embed(position []float64) (p [3]float64) {
	if !c.spherical {
		copy(p[:], position)
		return p
	}
	sinLon, cosLon := math.Sincos(position[0] * math.Pi / 180)
	sinLat, cosLat := math.Sincos(position[1] * math.Pi / 180)
	return [3]float64{fields.EarthRadius * cosLat * cosLon, fields.EarthRadius * cosLat * sinLon, fields.EarthRadius * sinLat}
}

func (a cellAxis) cell(x float64) int {
	if a.count == 1 {
		return 0
	}
	k, count := math.Floor((x-a.low)/a.width), float64(a.count)
	if a.periodic {
		k -= count * math.Floor(k/count)
	}
	return int(min(max(k, 0), count-1))
}

// span returns the cells that adjoin x. On a periodic axis they are to be taken modulo count.
func (a cellAxis) span(x float64) (first, end int) {
	if math.IsNaN(x) || a.count < 3 {
		return 0, a.count
	}
	k := a.cell(x)
	if a.periodic {
		return k - 1 + a.count, k + 2 + a.count
	}
	return max(k-1, 0), min(k+2, a.count)
}

// around visits every point that may lie within the cutoff of position.
func (c *cells) around(position []float64, visit func(candidates []int)) {
	var first, end [3]int
	for d, x := range c.embed(position) {
		first[d], end[d] = c.axes[d].span(x)
	}
	for i := first[0]; i < end[0]; i++ {
		for j := first[1]; j < end[1]; j++ {
			row := (i%c.axes[0].count*c.axes[1].count + j%c.axes[1].count) * c.axes[2].count
			for k := first[2]; k < end[2]; k++ {
				cell := row + k%c.axes[2].count
				visit(c.order[c.starts[cell]:c.starts[cell+1]])
			}
		}
	}
	visit(c.order[c.starts[len(c.starts)-2]:])
}
