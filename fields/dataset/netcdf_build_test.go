package dataset_test

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// ncFile writes a file from dimensions such as "obs=3 len=8", and variables such as
// "time(obs); units: days since 2021-06-01 = 0 1 _". An underscore is missing. Values in single quotes make a char
// variable, whose size must be a multiple of eight. An attribute that starts with # holds numbers.
func ncFile(t testing.TB, dimensions string, variables ...string) string {
	t.Helper()
	var dims []netcdf.Dim
	for d := range strings.FieldsSeq(dimensions) {
		name, size, _ := strings.Cut(d, "=")
		dims = append(dims, netcdf.Dim{Name: name, Size: must(strconv.Atoi(size))(t)})
	}
	var list []*netcdf.Variable
	var data [][]float64
	for _, text := range variables {
		head, values, _ := strings.Cut(text, " = ")
		parts := strings.Split(head, "; ")
		name, shape, _ := strings.Cut(strings.TrimSuffix(parts[0], ")"), "(")
		v := &netcdf.Variable{Name: name, Type: netcdf.Double}
		for d := range strings.FieldsSeq(shape) {
			v.Dims = append(v.Dims, dims[slices.IndexFunc(dims, func(dim netcdf.Dim) bool { return dim.Name == d })])
		}
		for _, part := range parts[1:] {
			key, value, _ := strings.Cut(part, ": ")
			a := netcdf.Attribute{Name: key, Type: netcdf.Char, Text: value}
			if numbers, ok := strings.CutPrefix(value, "#"); ok {
				a = netcdf.Attribute{Name: key, Type: netcdf.Double, Numbers: numbersOf(t, numbers)}
			}
			v.Attributes = append(v.Attributes, a)
		}
		if strings.HasPrefix(values, "'") {
			v.Type = netcdf.Char
			data = append(data, charsAsDoubles(values, v))
		} else {
			data = append(data, numbersOf(t, values))
			require.Len(t, data[len(data)-1], netcdf.Product(v.Shape()), name)
		}
		list = append(list, v)
	}
	path := filepath.Join(t.TempDir(), "made.nc")
	file := must(os.Create(path))(t)
	defer file.Close()
	w := must(netcdf.NewWriter(file, dims, nil, list))(t)
	for _, values := range data {
		require.NoError(t, w.Write(netcdf.Double, values))
	}
	require.NoError(t, w.Finish(0))
	return path
}

func numbersOf(t testing.TB, text string) (numbers []float64) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, "_", "NaN")) {
		numbers = append(numbers, must(strconv.ParseFloat(word, 64))(t))
	}
	return numbers
}

// charsAsDoubles passes text through a writer that has only numbers.
func charsAsDoubles(quoted string, v *netcdf.Variable) (packed []float64) {
	chars := make([]byte, netcdf.Product(v.Shape()))
	for i, text := range strings.Split(quoted[1:len(quoted)-1], "' '") {
		copy(chars[i*v.Dims[len(v.Dims)-1].Size:], text)
	}
	for eight := range slices.Chunk(chars, 8) {
		packed = append(packed, math.Float64frombits(binary.BigEndian.Uint64(eight)))
	}
	return packed
}

// sea has latitudes and longitudes 0 to 3, after any other axes.
func sea(before ...fields.Axis) fields.Field {
	lat, lon := fields.Uniform("lat", 4, 0, 1), fields.Uniform("lon", 4, 0, 1)
	lat.Units, lon.Units = "degrees_north", "degrees_east"
	return fields.Field{Name: "sst", Axes: append(before, lat, lon)}
}

var depths = fields.Axis{Name: "depth", Units: "m", Values: []float64{0, 100}}

// observations lists the records as "date label=value".
func observations(t testing.TB, path string, f fields.Field, o dataset.Options) (list []string, skipped int) {
	t.Helper()
	layout := layoutOf(t, f)
	r := must(dataset.ReadRecords(path, layout, o))(t)
	for i, time := range r.Times {
		for k := r.Starts[i]; k < r.Starts[i+1]; k++ {
			list = append(list, strings.TrimPrefix(r.Clock.Date(time), "2021-06-")+" "+
				strings.TrimPrefix(layout.Label(r.Indices[k]), f.Name)+"="+strconv.FormatFloat(r.Values[k], 'g', -1, 64))
		}
	}
	return list, r.Skipped
}
