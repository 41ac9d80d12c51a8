package command_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInspect(t *testing.T) {
	table := folder(t, "gauge.csv", "River gauge\n\nDate;Level (m)\n03/04/2020;1,5\n04/04/2020;-999\n")
	refuse(t, 2, "date_order", "inspect", table)
	refuse(t, 2, "absent.csv", "inspect", "absent.csv")
	grids := filepath.Join(repository, "fields", "dataset", "testdata", "cf-nc5.nc")
	for _, c := range []struct{ args, want []string }{
		{[]string{table, "--date-order", "dmy"}, []string{"semicolons, decimal comma, header on line 3", "from 2020-04-03 to 2020-04-04", "`fill_value: [-999]`"}},
		{[]string{table, "--date-order", "mdy", "--fill-value", "-999"}, []string{"31 days apart", "Level data - m 1 1 1.5 1.5"}},
		{[]string{grids}, []string{"CDF-5", "2001-01-01", "noleap", "packed data (time=2) - 1 1 274 274", "lat coordinate"}},
	} {
		got := strings.Join(strings.Fields(succeed(t, append([]string{"inspect"}, c.args...)...)), " ")
		for _, want := range c.want {
			assert.Contains(t, got, want, "inspect %v", c.args)
		}
	}
}

// The two columns always move together, so observing one corrects both, by the gain 2/(2+1).
func TestGridModelLearnsFromAFile(t *testing.T) {
	experiment := folder(t, "experiment.yaml", `
model: {name: grid, file: past.csv}
observations: {file: now.csv, sigma: 1}
background: {ensemble: {file: past.csv}}
method: {name: 3dvar}
`, "past.csv", "time,h[0],h[1]\n0,-1,9\n1,1,11\n", "now.csv", "time,h[0]\n5,3\n")
	analysis := run(t, experiment).variable(t, "analysis.nc", "h").Data
	require.Len(t, analysis, 2)
	assert.InDeltaSlice(t, []float64{2, 12}, analysis, 1e-5, "analysis")
	refuse(t, 2, "h_i", "run", experiment, "--out", t.TempDir(), "--set", "model.periodic=[h_j]")
}

func TestReportDrawsObservationsBetweenGridPoints(t *testing.T) {
	experiment, dir := folder(t, "experiment.yaml", `
model: {name: lorenz96, n: 8}
observations: {file: stations.csv, sigma: 1}
background: {mean: 0, sigma: 1}
method: {name: strong-4dvar}
`, "stations.csv", "time,i,x\n0,2.5,1\n0.02,6.25,2\n"), t.TempDir()
	succeed(t, "run", experiment, "--out", dir)
	page := readFile(t, dir, "report.html")
	assert.Contains(t, page, "<b>Observations")
	assert.Contains(t, page, "<b>Residuals")
}

func TestWindsTutorial(t *testing.T) {
	if _, err := os.Stat("/usr/share/ferret-vis/data/monthly_navy_winds.cdf"); err != nil || !*long {
		t.Skip("needs -long and Debian's ferret-datasets")
	}
	tutorial, weights := filepath.Join(repository, "docs", "winds"), filepath.Join(t.TempDir(), "eof.safetensors")
	assert.LessOrEqual(t, *run(t, filepath.Join(tutorial, "covariance.yaml")).RMSE, 1.28, "the tapered covariance")
	succeed(t, "train", filepath.Join(tutorial, "train-eof.yaml"), "--out", weights)
	// NumPy gives 1.45 for the sample covariance, which the EOFs span.
	assert.InDelta(t, 1.45, *run(t, filepath.Join(tutorial, "latent.yaml"), "decoder.file="+weights).RMSE, 0.03, "the EOF decoder")
}
