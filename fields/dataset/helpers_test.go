package dataset_test

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/reckon-da/reckon/fields"
)

var long = flag.Bool("long", false, "also run the tests on very large files")

var nan = math.NaN()

func layoutOf(t testing.TB, list ...fields.Field) *fields.Layout {
	t.Helper()
	layout, err := fields.NewLayout(list...)
	if err != nil {
		t.Fatal(err)
	}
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
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil && strings.Contains(err.Error(), "netCDF C library") {
			t.Skip(err)
		}
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func wantValues(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func wantInts(t *testing.T, what string, got []int, want ...int) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error = %v, want one with %q", err, part)
		}
	}
}
