package command_test

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// With sigma and beta at 0 and x at 1e-3, y and z obey y′ = 1e6 − y − xz and z′ = xy, so y = 1e6 (1 − exp(−t)) closely.
const fastRise = `
model: {name: lorenz63, dt: 0.01, sigma: 1e-30, beta: 1e-30, rho: 1e9}
observations: {file: y.csv, sigma: 0.01}
background: {mean: {x: 1e-3, y: 0, z: 0}, sigma: {x: 1e-12, y: 1, z: 1e-6}}
method: ekf
time: {at: observations}
`

func TestLogSpacedTimesInFiles(t *testing.T) {
	times := []float64{0, 1e-9, 2e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3}
	table, want := "time,y\n", []float64{}
	for i, time := range times {
		want = append(want, -1e6*math.Expm1(-time))
		table += fmt.Sprintf("%v,%v\n", time, want[i])
	}
	path := folder(t, "e.yaml", fastRise, "y.csv", table, "sparse.csv", "time,y\n0,0\n1,5\n")

	got := run(t, path, "truth.file=y.csv")
	y := got.variable(t, "analysis.nc", "y")
	require.Equal(t, times, y.Times)
	require.Len(t, y.Data, len(want))
	assert.InDeltaSlice(t, want, y.Data, 1e-6)
	assert.Less(t, *got.RMSE, 1e-6)
	assert.Less(t, *run(t, path, "truth.file=sparse.csv").RMSE, 1e-6, "the truth at 0 says nothing of later times")
	assert.Less(t, *run(t, path, "twin={steps: 1, start: {mean: [1e-3, 0, 0]}}").RMSE, 1e-6, "nor does a twin's")

	onSteps := run(t, path, "time.at=steps", "method=strong-4dvar", "observations.to=2e-9")
	assert.Equal(t, []float64{0, 0.01}, onSteps.variable(t, "analysis.nc", "y").Times)

	dir := t.TempDir()
	succeed(t, withSets([]string{"simulate", path, "--out", dir}, []string{"truth.file=" + filepath.Join(got.dir, "analysis.nc"), "observations={sigma: 1e-5}"})...)
	again := run(t, filepath.Join(dir, "experiment.yaml"))
	assert.Equal(t, times, again.variable(t, "analysis.nc", "y").Times)
	assert.Less(t, *again.RMSE, 1e-4)
}

func TestInstrumentsThatRoundDifferentlyShareTheirTimes(t *testing.T) {
	path := folder(t, "e.yaml", "model: {name: linear, dt: 0.1, variables: [a], matrix: [[1]]}\nmethod: strong-4dvar\n"+
		"observations: [{file: a.csv, sigma: 1}, {file: b.csv, sigma: 1}]\ntime: {at: observations}",
		"a.csv", "time,a\n0,1\n0.3,1\n10.3,1\n", "b.csv", "time,a\n0.30000000000000004,4\n10.300000190734863,3\n")
	got := run(t, path)
	a := got.variable(t, "analysis.nc", "a")
	assert.Equal(t, 5, got.ObservationsUsed)
	assert.Equal(t, []float64{0, 0.3, 10.3}, a.Times)
	require.Len(t, a.Data, 3)
	assert.InDeltaSlice(t, []float64{2, 2, 2}, a.Data, 1e-6)
}
