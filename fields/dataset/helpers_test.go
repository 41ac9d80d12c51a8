package dataset_test

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
)

var long = flag.Bool("long", false, "also run the tests on very large files")

var nan = math.NaN()

func layoutOf(t testing.TB, list ...fields.Field) *fields.Layout {
	t.Helper()
	layout, err := fields.NewLayout(list...)
	require.NoError(t, err)
	return layout
}

func scalar(name string) fields.Field { return fields.Field{Name: name} }

func vector(name string, n int) fields.Field {
	return fields.Field{Name: name, Axes: []fields.Axis{{Name: name + "_site", Size: n}}}
}

// globe has latitudes -10 and 10, and longitudes 0, 90, 180 and 270.
func globe(name string) fields.Field {
	lat, lon := fields.Uniform("y", 2, -10, 20), fields.Periodic("x", 4, 360)
	lat.Units, lon.Units = "degrees_north", "degrees_east"
	return fields.Field{Name: name, Axes: []fields.Axis{lat, lon}}
}

func fileOf(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil && strings.Contains(err.Error(), "netCDF C library") {
			t.Skip(err)
		}
		require.NoError(t, err)
		return value
	}
}
