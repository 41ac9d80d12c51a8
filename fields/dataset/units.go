package dataset

import "github.com/reckon-da/reckon/fields"

// conversion takes a file's values to the units of a field.
type conversion struct{ scale, offset float64 }

func (c conversion) value(x float64) float64  { return x*c.scale + c.offset }
func (c conversion) spread(x float64) float64 { return x * c.scale }

// conversion compares the units that a file states under some name with a field's.
func (r *remarks) conversion(name, units string, f fields.Field) conversion {
	return conversion{scale: 1}
}
