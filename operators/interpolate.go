package operators

import (
	"fmt"

	"github.com/reckon-da/reckon/fields"
)

// Interpolate returns the operator that reads a field at the given points.
//
// On a grid, a point has one coordinate for each axis of the field, in order. The
// field's Positions take the place of a mesh's first axis, or a curvilinear
// grid's last two. A [fields.Locator] gives the weights, as it does for the coordinates in a file:
// they are exact at nodes, and between them for linear fields. Beside land they
// use the sea alone. A point outside the field, or on land, is an error that
// wraps [fields.ErrOutside].
func Interpolate(layout *fields.Layout, field string, points [][]float64) (*Sparse, error) {
	f, ok := layout.Field(field)
	if !ok {
		return nil, unknownField(layout, field)
	}
	locator, err := fields.NewLocator(f)
	if err != nil {
		return nil, err
	}
	start, _ := layout.Range(field)
	h := &Sparse{Starts: []int{0}}
	var stencil fields.Stencil
	for p, point := range points {
		if err := locator.Locate(point, &stencil); err != nil {
			return nil, fmt.Errorf("interpolating %s to point %d: %w", field, p, err)
		}
		for k, index := range stencil.Indices {
			h.add(start+index, stencil.Weights[k])
		}
		h.endRow()
	}
	return h, nil
}
