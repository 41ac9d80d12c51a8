package netcdf

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// DefaultFill is what the library leaves in floating-point values never written.
const DefaultFill = 9.9692099683868690e+36

// decoder applies the CF attributes for missing and packed data.
type decoder struct {
	missing       []float64
	valid         [2]float64 // of stored values
	validUnpacked [2]float64
	wrap          float64 // added to negative values of an _Unsigned variable
	scale, offset float64
	packed        bool
	single        bool // unpack in float32, as CF asks when the attributes are float32
}

func newDecoder(v *Variable) decoder {
	everything := [2]float64{math.Inf(-1), math.Inf(1)}
	d := decoder{valid: everything, validUnpacked: everything, scale: 1, single: v.Type.size() <= 2 || v.Type == Float}
	if strings.EqualFold(v.Attributes.Text("_Unsigned"), "true") && (v.Type == Byte || v.Type == Short || v.Type == Int) {
		d.wrap = math.Ldexp(1, 8*v.Type.size())
	}
	for name, target := range map[string]*float64{"scale_factor": &d.scale, "add_offset": &d.offset} {
		if a := v.Attributes.Get(name); len(a.numbers()) > 0 {
			*target, d.packed = a.numbers()[0], true
			d.single = d.single && a.Type == Float
		}
	}
	// An attribute is often of another type than its variable.
	stored := func(x float64) float64 {
		if v.Type == Float {
			return float64(float32(x))
		}
		if x < 0 {
			return x + d.wrap
		}
		return x
	}
	fills := v.Attributes.Get("_FillValue").numbers()
	// Packed bytes need all their 256 values, so the NetCDF guide gives them no default fill.
	if len(fills) == 0 && d.wrap == 0 && (!d.packed || v.Type.size() > 1) {
		fills = defaultFill(v.Type)
	}
	for _, x := range slices.Concat(fills, v.Attributes.Get("missing_value").numbers()) {
		d.missing = append(d.missing, stored(x))
	}
	bound := func(side int, a Attribute, x float64) {
		// Against CF, many packed files give their range in unpacked units.
		if d.packed && (a.Type == Float || a.Type == Double) && v.Type != Float && v.Type != Double {
			d.validUnpacked[side] = x
		} else {
			d.valid[side] = stored(x)
		}
	}
	for side, name := range []string{"valid_min", "valid_max"} {
		if a := v.Attributes.Get("valid_range"); len(a.Numbers) == 2 {
			bound(side, a, a.Numbers[side])
		} else if a := v.Attributes.Get(name); len(a.Numbers) == 1 {
			bound(side, a, a.Numbers[0])
		}
	}
	return d
}

// numbers also accepts one number written as text.
func (a Attribute) numbers() []float64 {
	if a.Text == "" {
		return a.Numbers
	}
	if x, err := strconv.ParseFloat(strings.Trim(a.Text, " \x00f"), 64); err == nil {
		return []float64{x}
	}
	return nil
}

// defaultFill marks values never written, in a variable without a _FillValue.
func defaultFill(t Type) []float64 {
	switch t {
	case Byte:
		return []float64{-127}
	case UByte:
		return []float64{math.MaxUint8}
	case Short:
		return []float64{-32767}
	case Int:
		return []float64{-2147483647}
	case Float, Double:
		return []float64{DefaultFill}
	case UShort:
		return []float64{math.MaxUint16}
	case UInt:
		return []float64{math.MaxUint32}
	case Int64:
		return []float64{-9223372036854775806}
	case UInt64:
		return []float64{math.MaxUint64 - 1}
	}
	return nil
}

func (d decoder) decode(values []float64) {
	for i, x := range values {
		if x < 0 {
			x += d.wrap
		}
		if x < d.valid[0] || x > d.valid[1] || slices.Contains(d.missing, x) {
			x = math.NaN()
		}
		if d.packed {
			// The conversions forbid a fused multiply-add, so every machine agrees.
			if d.single {
				x = float64(float32(float32(x)*float32(d.scale)) + float32(d.offset))
			} else {
				x = float64(x*d.scale) + d.offset
			}
			if x < d.validUnpacked[0] || x > d.validUnpacked[1] {
				x = math.NaN()
			}
		}
		values[i] = x
	}
}
