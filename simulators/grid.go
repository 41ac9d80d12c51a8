package simulators

import (
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// metricAxis has n coordinates in metres along a direction, a step apart.
func metricAxis(name, direction string, n int, first, step float64) fields.Axis {
	axis := fields.Uniform(name, n, first, step)
	axis.Units, axis.Direction = "m", direction
	return axis
}

// ahead and behind drop the first and the last point along an axis, so that
// together they pair each point with its neighbour.
func ahead(v graph.Value, axis int) graph.Value  { return v.Slice(axis, 1, extent(v, axis)) }
func behind(v graph.Value, axis int) graph.Value { return v.Slice(axis, 0, -1) }

// difference and midpoint lie halfway between the points of v along an axis.
func difference(v graph.Value, axis int) graph.Value { return ahead(v, axis).Sub(behind(v, axis)) }
func midpoint(v graph.Value, axis int) graph.Value {
	return ahead(v, axis).Add(behind(v, axis)).MulConst(0.5)
}

// extent is the size of an axis, or 0 for a poisoned value, which has none.
func extent(v graph.Value, axis int) int {
	shape := v.Shape()
	if axis < 0 {
		axis += len(shape)
	}
	if axis < 0 || axis >= len(shape) {
		return 0
	}
	return shape[axis]
}

func tabulate(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}
