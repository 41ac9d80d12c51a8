package sea

import (
	"cmp"
	"slices"

	"github.com/reckon-da/reckon/fields"
)

// layoutOf makes each field with land a mesh of its points at sea, and leaves out one that has none.
func layoutOf(whole *fields.Layout) (*fields.Layout, error) {
	var list []fields.Field
	for _, f := range whole.Fields() {
		if f.Land == nil {
			list = append(list, f)
		} else if slices.Contains(f.Land, false) {
			mesh, err := meshOf(f)
			if err != nil {
				return nil, err
			}
			list = append(list, mesh)
		}
	}
	return fields.NewLayout(list...)
}

// meshOf keeps every coordinate, so that distances along any directions stay as they were.
func meshOf(f fields.Field) (fields.Field, error) {
	var offsets []int
	for offset, land := range f.Land {
		if !land {
			offsets = append(offsets, offset)
		}
	}
	mesh := fields.Field{Name: f.Name, Units: f.Units, Axes: []fields.Axis{{Name: f.Name + " at sea", Size: len(offsets)}}}
	alone, err := fields.NewLayout(f)
	if err != nil {
		return mesh, err
	}
	for _, axis := range slices.Concat(f.Positions, f.Axes) {
		if axis.Values == nil {
			continue
		}
		geometry, err := fields.NewGeometry(alone, directionOf(axis))
		if err != nil {
			continue // Positions have taken this axis's place
		}
		axis.Size, axis.Values = len(offsets), make([]float64, len(offsets))
		var position []float64
		for k, offset := range offsets {
			position = geometry.Position(position, offset)
			axis.Values[k] = position[0]
		}
		mesh.Positions = append(mesh.Positions, axis)
	}
	return mesh, nil
}

func directionOf(a fields.Axis) string {
	switch {
	case a.IsLongitude():
		return "longitude"
	case a.IsLatitude():
		return "latitude"
	}
	return cmp.Or(a.Direction, a.Name)
}
