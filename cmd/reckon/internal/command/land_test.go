package command_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// coastFolder holds an experiment and sea.nc, which is 20 at sea and missing at the last of four longitudes.
func coastFolder(t *testing.T, files ...string) string {
	path := folder(t, files...)
	lat, lon := fields.Uniform("lat", 2, 40, 1), fields.Uniform("lon", 4, 0, 1)
	lat.Units, lon.Units = "degrees_north", "degrees_east"
	layout, err := fields.NewLayout(fields.Field{Name: "sst", Axes: []fields.Axis{lat, lon}})
	require.NoError(t, err)
	writer, err := dataset.CreateNetCDF(filepath.Join(filepath.Dir(path), "sea.nc"), dataset.Header{Layout: layout})
	require.NoError(t, err)
	require.NoError(t, writer.Append(0, []float64{20, 20, 20, math.NaN(), 20, 20, 20, math.NaN()}, nil))
	require.NoError(t, writer.Close())
	return path
}

func TestABuoyBesideLandSeesOnlySea(t *testing.T) {
	path := coastFolder(t, "e.yaml", "model: {name: grid, file: sea.nc}\nobservations: {file: y.csv, sigma: 0.3}\n"+
		"background: {file: sea.nc, sigma: 1, correlation_length: 100}\nmethod: 3dvar", "y.csv", "time,lat,lon,sst\n0,40.5,2.5,20\n")
	for _, method := range []string{"3dvar", "kalman-filter", "{name: letkf, cutoff: 200, inflation: 1.1}"} {
		got := run(t, path, "method="+method, "output.report=true")
		for i, value := range got.variable(t, "analysis.nc", "sst").Data {
			if i%4 == 3 {
				assert.True(t, math.IsNaN(value), "%s gives %g on land", method, value)
			} else {
				assert.InDelta(t, 20, value, 1e-5, method)
			}
		}
		assert.Equal(t, 1, got.ObservationsUsed, method)
	}
}

func TestATwinHasNoTruthAndNoObservationsOnLand(t *testing.T) {
	path := coastFolder(t, "e.yaml", "model: {name: grid, file: sea.nc}\ntwin: {steps: 2, start: {file: sea.nc, sigma: 1}, model_error: {sigma: 0.1}}\n"+
		"observations: {sigma: 0.3}\nbackground: {mean: perturbed-truth, sigma: 1}\nmodel_error: {sigma: 0.1}\nmethod: kalman-filter")
	twin, dir := run(t, path), t.TempDir()
	assert.Equal(t, []int{18, 0}, []int{twin.ObservationsUsed, twin.ObservationsSkipped})
	succeed(t, "simulate", path, "--out", dir)
	truth := result{dir: dir}.variable(t, "truth.nc", "sst")
	assert.Equal(t, []int{3, 7}, truth.Layout.Land())
	assert.InDelta(t, *twin.RMSE, *run(t, filepath.Join(dir, "experiment.yaml")).RMSE, 1e-5)
	refuse(t, 2, "a whole number up to 6", "run", path, "--out", t.TempDir(), "--set", "observations.count=7")
}

const threeVariables = "model: {name: linear, dt: 1, matrix: [[1, 0, 1], [0, 1, 0], [1, 1, 1]]}\n" +
	"observations: {file: y.csv, sigma: 1}\nbackground: {file: b.csv, sigma: 1}\nmethod: kalman-filter\n"

func TestGapsOfABackgroundAreLandForAnyModel(t *testing.T) {
	for name, background := range map[string]string{"always": "0,2,4,\n5,2,4,\n", "at the start": "0,2,4,\n5,2,4,1\n"} {
		path := folder(t, "e.yaml", threeVariables+"truth: {file: truth.csv}\noutput: {csv: true}", "b.csv", "time,x[0],x[1],x[2]\n"+background,
			"y.csv", "time,x[0],x[2]\n0,2,50\n1,2,50\n", "truth.csv", "time,x[0],x[1],x[2]\n0,2,4,99\n1,2,4,99\n")
		got := run(t, path)
		assert.Equal(t, []int{2, 2}, []int{got.ObservationsUsed, got.ObservationsSkipped}, name)
		assert.InDelta(t, 0, *got.RMSE, 1e-9, name)
		assert.True(t, math.IsNaN(got.variable(t, "analysis.nc", "x").Data[5]), name)
		require.NotEmpty(t, got.Warnings, name)
		assert.Contains(t, got.Warnings[0], "b.csv has no value for 1 of the 3 variables", name)
	}
}

func TestABackgroundIsInterpolatedToTheStart(t *testing.T) {
	path := folder(t, "e.yaml", threeVariables, "b.csv", "time,x[0],x[1],x[2]\n0,0,4,0\n4,0,8,0\n8,0,0,0\n", "y.csv", "time,x[0]\n3,0\n4,0\n")
	assert.InDelta(t, 7, run(t, path).variable(t, "analysis.nc", "x").Data[1], 1e-6)
	guessed := run(t, path, "background={mean: first-guess, sigma: 1}", "first_guess.file=b.csv", "model_error.sigma=1", "method=weak-4dvar")
	assert.InDelta(t, 7, guessed.variable(t, "analysis.nc", "x").Data[1], 1e-3)
	refuse(t, 2, "b.csv covers times 0 to 8, and the start (time -1) is outside them", "run", path, "--out", t.TempDir(), "--set", "time.start=-1")
	refuse(t, 2, "b.csv covers times 0 to 8, and the start (time 9)", "run", path, "--out", t.TempDir(), "--set", "time={start: 9, end: 10}")
}
