package emulators

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// spaceAxes drops a field's leading axes that have no coordinates, such as layers: they count as channels.
func spaceAxes(f fields.Field) []fields.Axis {
	first := slices.IndexFunc(f.Axes, func(a fields.Axis) bool { return a.Values != nil })
	return f.Axes[max(first, 0):]
}

func sizes(axes []fields.Axis) []int { return convert(axes, func(a fields.Axis) int { return a.Size }) }

// space returns the axes that every field ends with.
func (l *Layers) space() ([]fields.Axis, error) {
	all := l.weights.Layout.Fields()
	axes := spaceAxes(all[0])
	for _, f := range all {
		if len(f.Axes) == 0 || f.Positions != nil && !f.Curvilinear {
			return nil, fmt.Errorf("field %q is not on a grid, which convolutions need; use a network of dense layers", f.Name)
		}
		if other := sizes(spaceAxes(f)); !slices.Equal(other, sizes(axes)) {
			return nil, fmt.Errorf("fields %q and %q are on grids of %v and %v, but convolutions need one grid; use a network of dense layers",
				all[0].Name, f.Name, sizes(axes), other)
		}
	}
	return axes, nil
}

// Grid turns flat states [batch, size] into [batch, space..., channels]. The channels are the fields,
// and their leading axes that have no coordinates.
func (l *Layers) Grid(x graph.Value) graph.Value {
	axes, err := l.space()
	if err != nil {
		return graph.Errorf("%w", err)
	}
	points := product(sizes(axes))
	channels := l.weights.Layout.Size() / points
	return x.Reshape(-1, channels, points).Transpose(0, 2, 1).Reshape(slices.Concat([]int{-1}, sizes(axes), []int{channels})...)
}

// Flat undoes [Layers.Grid].
func (l *Layers) Flat(x graph.Value) graph.Value {
	if x = needGrid("Flat", x); x.Err() != nil {
		return x
	}
	batch := x.Shape()[0]
	return x.Reshape(batch, -1, channels(x)).Transpose(0, 2, 1).Reshape(batch, -1)
}

// walled reports whether a space axis of x is known not to be periodic.
func (l *Layers) walled(x graph.Value, axis int) bool {
	axes, err := l.space()
	return err == nil && len(axes) == x.Rank()-2 && axes[axis].Period == 0
}

// waves returns [space..., features]: the sine and cosine of the first harmonics along each axis.
func waves(space []int, harmonics int) graph.Value {
	var features []graph.Value
	for axis, n := range space {
		var values []float64
		for i := range n {
			for k := 1; k <= harmonics; k++ {
				sin, cos := math.Sincos(2 * math.Pi * float64(k*i) / float64(n))
				values = append(values, sin, cos)
			}
		}
		shape := append(slices.Repeat([]int{1}, len(space)), 2*harmonics)
		shape[axis] = n
		features = append(features, graph.Const(values, shape...).Broadcast(append(slices.Clone(space), 2*harmonics)...))
	}
	return graph.Concat(-1, features...)
}

func needGrid(layer string, x graph.Value) graph.Value {
	if x.Err() == nil && x.Rank() < 3 {
		return graph.Errorf("layer %s needs [batch, space..., channels], but has shape %v", layer, x.Shape())
	}
	return x
}

// channels is the size of the last axis, or 1 for a scalar or a poisoned value.
func channels(x graph.Value) int {
	if x.Err() != nil || x.Rank() == 0 {
		return 1
	}
	return x.Shape()[x.Rank()-1]
}

func spaceShape(x graph.Value) []int { return slices.Clone(x.Shape()[1 : x.Rank()-1]) }

func withChannels(x graph.Value, n int) []int { return append(slices.Clone(x.Shape()[:x.Rank()-1]), n) }
