package command_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSeveralFilesAreOneInput(t *testing.T) {
	const experiment = "model: {name: linear, variables: [h], matrix: [[1]], dt: 1}\nbackground: {mean: 0, sigma: 1}\nmethod: kalman-filter\n" +
		"observations: {file: [first.csv, 'day_*.csv'], sigma: 1, fill_value: [99, 999]}\n"
	path := folder(t, "experiment.yaml", experiment, "first.csv", "date,h\n2021-06-01,4\n",
		"day_2.csv", "date,h\n2021-06-02,99\n2021-06-02,4\n", "day_3.csv", "date,h\n2021-06-03,999\n2021-06-03,4\n")
	got := run(t, path)
	assert.Equal(t, []int{3, 2}, []int{got.ObservationsUsed, got.ObservationsSkipped})
	assert.InEpsilonSlice(t, []float64{2, 8.0 / 3, 3}, got.variable(t, "analysis.nc", "h").Data, 1e-12)
	assert.Contains(t, succeed(t, "inspect", filepath.Join(filepath.Dir(path), "day_*")), "2 files match")
	refuse(t, 2, "no file matches this pattern", "check", path, "--set", "observations.file=night_*.csv")
	refuse(t, 2, "the list is empty", "check", path, "--set", "observations.file=[]")

	compare := []string{"compare", path, "--out", t.TempDir()}
	succeed(t, append(compare, "--shard=1/1")...)
	succeed(t, append(compare, "--merge")...)
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(path), "day_4.csv"), []byte("date,h\n2021-06-04,4\n"), 0o600))
	refuse(t, 2, "no record", append(compare, "--merge")...)
}
