package report

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// curvilinearPlanes maps the first and last level of a curvilinear field.
func curvilinearPlanes(f fields.Field, start int, long []int) []*plane {
	across, up := 0, 1
	if f.Positions[0].IsLatitude() {
		across, up = 1, 0
	}
	flat := plane{xAxis: f.Positions[across], yAxis: f.Positions[up], x: ruler{pixels: maxMapPixels}, y: ruler{pixels: maxMapPixels}}
	xs, ys := flat.xAxis.Values, flat.yAxis.Values
	if flat.xAxis.IsLongitude() {
		xs = unbroken(xs)
	}
	flat.x.add(xs...)
	flat.y.add(ys...)
	flat.x.extent, flat.y.extent = flat.x.padded(0.01), flat.y.padded(0.01)
	nodes := flat.nodesUnder(f, across, up)
	return levelPlanes(f, start, long[:len(long)-2], func(origin int) *plane {
		p := flat
		for _, node := range nodes {
			if node >= 0 {
				node += origin
			}
			p.source = append(p.source, node)
		}
		p.locate = func(index int) (x, y float64, inside bool) {
			node := (index - start) % len(xs)
			return xs[node], ys[node], index == origin+node && drawable(xs[node]+ys[node])
		}
		return &p
	})
}

// nodesUnder returns the node of a curvilinear grid that is nearest to each pixel, or -1 outside the grid.
func (p *plane) nodesUnder(f fields.Field, across, up int) []int {
	nodes := slices.Repeat([]int{-1}, p.x.pixels*p.y.pixels)
	// Land is only where it must be, or the sea would be drawn over the coast.
	level := fields.Field{Axes: f.Axes[len(f.Axes)-2:], Positions: f.Positions, Curvilinear: true}
	for k, x := range p.xAxis.Values {
		level.Land = append(level.Land, math.IsNaN(x+p.yAxis.Values[k]))
	}
	locator, err := fields.NewLocator(level)
	if err != nil {
		return nodes
	}
	var at fields.Stencil
	point := make([]float64, 2)
	for k := range nodes {
		point[across], point[up] = p.x.centre(k%p.x.pixels), p.y.centre(k/p.x.pixels)
		if locator.Locate(point, &at) == nil {
			nodes[k] = at.Nearest
		}
	}
	return nodes
}

// unbroken moves longitudes by whole turns if that joins a region which straddles their seam.
func unbroken(longitudes []float64) []float64 {
	var narrowest extent
	narrowest.add(longitudes...)
	for _, west := range []float64{-180, 0} {
		moved := make([]float64, len(longitudes))
		for k, x := range longitudes {
			moved[k] = x - 360*math.Floor((x-west)/360)
		}
		var e extent
		if e.add(moved...); e.high-e.low < narrowest.high-narrowest.low-10 {
			longitudes, narrowest = moved, e
		}
	}
	return longitudes
}
