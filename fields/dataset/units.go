package dataset

import (
	"cmp"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/units"
)

// conversion takes the values of one column or variable to the units of a field, and watches them as they pass.
type conversion struct {
	units.Conversion
	path, name, field string
	from, to          string
	seen              fillWatch
}

func (c *conversion) value(x float64) float64 {
	c.seen.add(x)
	if c.Conversion == units.Same {
		return x
	}
	return x*c.Scale + c.Offset
}

func (c *conversion) spread(x float64) float64 { return x * c.Scale }

// conversion compares the units that the file states under some name, if any, with a field's.
func (r *remarks) conversion(name, stated string, f fields.Field) *conversion {
	key := conversionKey{r.path, name, stated, f.Name}
	if c := r.conversions[key]; c != nil {
		return c
	}
	c := &conversion{Conversion: units.Same, path: r.path, name: name, field: f.Name, from: cmp.Or(r.units[f.Name], strings.TrimSpace(stated)), to: f.Units}
	if r.conversions == nil {
		r.conversions = map[conversionKey]*conversion{}
	}
	r.conversions[key], r.watched = c, append(r.watched, c)
	if c.from == "" || c.to == "" {
		return c
	}
	var known bool
	if c.Conversion, known = units.Between(c.from, c.to); !known {
		r.warn("%q is in %q but the field %s is in %q, and the two cannot be converted, so its values are used as they stand; %s",
			name, c.from, f.Name, c.to, c.unitsAdvice("if that is right"))
	}
	if strings.Contains(strings.ToLower(name+f.Name), "anom") { // a difference of temperatures has no zero
		c.Offset = 0
	}
	return c
}

type conversionKey struct{ path, name, units, field string }

func (c *conversion) unitsAdvice(when string) string {
	return when + ", say so with `units: {" + c.field + ": " + c.to + "}`"
}

// looksMislabelled spots temperatures that are far from any on Earth only once they are converted.
func (c *conversion) looksMislabelled() bool {
	toKelvin, _ := units.Between(c.from, "K")
	asWritten, _ := units.Between(c.to, "K")
	earthly := func(k units.Conversion) bool {
		return c.seen.most*k.Scale+k.Offset > 150 && c.seen.least*k.Scale+k.Offset < 400
	}
	return c.Offset != 0 && c.seen.count > 0 && !earthly(toKelvin) && earthly(asWritten)
}
