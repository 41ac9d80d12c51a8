package netcdf

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/zarr"
)

const dimensionsAttribute = "_ARRAY_DIMENSIONS"

// zarrAttributes keeps text and numbers, and lists of either.
func zarrAttributes(values map[string]any) (list Attributes) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		items, ok := values[name].([]any)
		if !ok {
			items = []any{values[name]}
		}
		// Whether a valid range is packed shows in its type.
		a := Attribute{Name: name, Type: Int64}
		var words []string
		for _, item := range items {
			if x, ok := zarr.Number(item); ok {
				a.Numbers = append(a.Numbers, x)
				if text, _ := item.(json.Number); text == "" || strings.ContainsAny(string(text), ".eE") {
					a.Type = Double
				}
			} else if text, ok := item.(string); ok {
				words = append(words, text)
			} else if item == true {
				words = append(words, "true")
			}
		}
		if words != nil {
			a = Attribute{Name: name, Type: Char, Text: strings.Join(words, " ")}
		}
		if name != dimensionsAttribute && (words != nil || a.Numbers != nil) {
			list = append(list, a)
		}
	}
	return list
}

// zarrVariableAttributes says in CF's attributes what Zarr keeps in the fill value and the data type.
func zarrVariableAttributes(a *zarr.Array, version int) Attributes {
	list, t := zarrAttributes(a.Attributes), zarrType(a.Type)
	if !t.Numeric() {
		return list
	}
	set := func(attribute Attribute) {
		list = append(slices.DeleteFunc(list, func(old Attribute) bool { return old.Name == attribute.Name }), attribute)
	}
	setFill := func(x float64) { set(Attribute{Name: "_FillValue", Type: t, Numbers: []float64{x}}) }
	stated := list.Get("_FillValue")
	encoded, err := base64.StdEncoding.DecodeString(stated.Text)
	switch {
	case a.Type.Kind == zarr.Date || a.Type.Kind == zarr.Duration:
		setFill(notATime)
		for _, attribute := range zarrTimeAttributes(a.Type) {
			set(attribute)
		}
	case version == 2 && a.HasFill && a.Type.Kind != zarr.Bool:
		// In version 3 every array has a fill value, mostly 0, which means nothing more.
		setFill(a.Fill)
		if others := slices.Concat(list.Get("missing_value").Numbers, stated.Numbers); stated.Numbers != nil {
			set(Attribute{Name: "missing_value", Type: t, Numbers: others})
		}
	case err == nil && len(encoded) == 8:
		setFill(math.Float64frombits(binary.LittleEndian.Uint64(encoded)))
	case stated.Name != "":
	case t == Int64:
		setFill(notATime) // as xarray writes a missing time
	case t != Float && t != Double:
		setFill(math.NaN()) // NetCDF's default fills, such as 65535, are values here
	}
	return list
}

const notATime = math.MinInt64

func zarrTimeAttributes(t zarr.Type) Attributes {
	unit, ok := map[string]string{
		"Y": "years", "M": "months", "W": "weeks", "D": "days", "h": "hours", "m": "minutes",
		"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds",
	}[t.Unit]
	if !ok {
		unit = t.Unit
	}
	list := Attributes{{Name: "units", Type: Char, Text: unit}}
	if t.Kind == zarr.Date {
		list[0].Text += " since 1970-01-01"
		list = append(list, Attribute{Name: "calendar", Type: Char, Text: "proleptic_gregorian"})
	}
	if t.Step != 1 {
		list = append(list, Attribute{Name: "scale_factor", Type: Double, Numbers: []float64{float64(t.Step)}})
	}
	return list
}
