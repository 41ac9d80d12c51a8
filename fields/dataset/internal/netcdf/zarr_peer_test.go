package netcdf

import (
	"cmp"
	"encoding/json"
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var stores = flag.String("stores", "", "a folder of further Zarr stores, each with the JSON that testdata/stores.py writes")

func TestZarrAgainstXarray(t *testing.T) {
	folders := []string{"testdata"}
	if *stores != "" {
		folders = append(folders, *stores)
	}
	if *long {
		folders = append(folders, t.TempDir())
		out, err := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("RECKON_PYTHON"), "python3"), "testdata/stores.py", folders[len(folders)-1]).CombinedOutput()
		require.NoError(t, err, "RECKON_PYTHON names a Python that has xarray and zarr: %s", out)
	}
	for _, folder := range folders {
		paths, err := filepath.Glob(filepath.Join(folder, "*.zarr"))
		require.NoError(t, err)
		require.NotEmpty(t, paths)
		for _, path := range paths {
			compareWithXarray(t, path)
		}
	}
}

func compareWithXarray(t *testing.T, path string) {
	text, err := os.ReadFile(strings.TrimSuffix(path, ".zarr") + ".json")
	require.NoError(t, err)
	var expected map[string][]string
	require.NoError(t, json.Unmarshal(text, &expected))
	f, err := OpenZarr(path)
	require.NoError(t, err)
	defer f.Close()
	require.Len(t, f.Variables, len(expected))
	for _, v := range f.Variables {
		want := expected[v.Name]
		if !v.Type.Numeric() {
			got, err := f.store.(*zarrStore).strings(v, Product(v.Shape()))
			assert.NoError(t, err, "%s: %s", path, v.Name)
			assert.Equal(t, want, got, "%s: %s", path, v.Name)
			continue
		}
		got, err := f.ReadAll(v)
		if !assert.NoError(t, err, path) || !assert.Equal(t, len(want), len(got), "%s: %s", path, v.Name) {
			continue
		}
		for i, x := range got {
			if y, err := strconv.ParseFloat(want[i], 64); err != nil || x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
				t.Errorf("%s: %s[%d] = %v, want %s", path, v.Name, i, x, want[i])
				break
			}
		}
	}
	t.Logf("%s: compared %d variables", path, len(f.Variables))
}
