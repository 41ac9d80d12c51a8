package dataset

import (
	"cmp"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// scaling takes a column's values and their sigmas to the units of a field.
type scaling struct{ values, sigmas *conversion }

func (r *rowReader) scalingOf(v *valueColumn, t *target, units string) scaling {
	name, _ := bareName(t.name)
	c := r.out.conversion(name, units, t.field)
	s := scaling{c, c}
	if v.sigma >= 0 {
		if own := r.header.unitsOf(v.sigma); own != "" && own != units {
			name, _ = bareName(r.header.names[v.sigma])
			s.sigmas = r.out.conversion(name, own, t.field)
		}
	}
	return s
}

// rowScaling is for a long table, where a row names its field and may state its units.
func (r *rowReader) rowScaling(v *valueColumn, t *target) scaling {
	cell := ""
	if r.units >= 0 {
		cell = r.table.Cells[r.units]
	}
	s, known := t.scalings[cell]
	if !known {
		cell = strings.Clone(cell)
		_, inName := splitUnits(t.name)
		s = r.scalingOf(v, t, cmp.Or(table.Text(cell), inName, r.header.unitsOf(v.column)))
		t.scalings[cell] = s
	}
	return s
}

// axisUnitsOf converts coordinates such as a depth in cm. Latitudes and longitudes are always degrees.
func (r *rowReader) axisUnitsOf(columns []int, axes []fields.Axis) []*conversion {
	list := make([]*conversion, len(axes))
	for k, a := range axes {
		if units := r.header.unitsOf(columns[k]); units != "" && a.Units != "" && !a.IsLatitude() && !a.IsLongitude() {
			list[k] = r.out.conversion(a.Name, units, fields.Field{Name: a.Name, Units: a.Units})
		}
	}
	return list
}
