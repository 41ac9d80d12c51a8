package command_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// For this seed, Gauss-Newton in SciPy reaches 433.4 from the truth, and 435.4 from an ensemble smoother's mean.
func TestSparseLorenzReachesTheBasinOfTheTruth(t *testing.T) {
	found := run(t, testCase("sparse-lorenz"))
	assert.InDelta(t, 435, *found.Cost, 3)
	assert.Less(t, *found.RMSE, 0.6)

	simulated := t.TempDir()
	succeed(t, "simulate", testCase("sparse-lorenz"), "--out", simulated)
	guided := run(t, testCase("sparse-lorenz"), "first_guess.file="+filepath.Join(simulated, "truth.nc"))
	assert.Less(t, *guided.FirstGuessRMSE, 1e-12)
	assert.InDelta(t, 433.4, *guided.Cost, 0.1)
}

func TestNoBackgroundIsAdvisedOfOne(t *testing.T) {
	r := run(t, testCase("no-background"))
	assert.Less(t, *r.RMSE, 0.3)
	assert.Less(t, *r.Iterations, 1000)
	warnings := strings.Join(r.Warnings, "\n")
	assert.Contains(t, warnings, "give a background")
	assert.NotContains(t, warnings, "max_iterations")
}

func TestMessagesWriteTimesAsPeopleDo(t *testing.T) {
	const experiment = `
model: {name: linear, dt: 0.1, variables: [a], matrix: [[1e30]], time_unit: days}
observations: {file: a.csv, sigma: 1}
background: {mean: 1, sigma: 1}
method: 3dvar
`
	numbers := folder(t, "experiment.yaml", experiment, "a.csv", "time,a\n0,1\n7,1\n")
	assert.Contains(t, run(t, numbers, "model.matrix=[[1]]", "time.end=5.6").Warnings[0], "from time 0 to 5.6,")

	dates := folder(t, "experiment.yaml", experiment, "a.csv", "date,a\n2021-03-01,1\n2021-03-08,1\n")
	assert.Contains(t, run(t, dates, "model.matrix=[[1]]", "time.end=5.6").Warnings[0], "from 2021-03-01 to 2021-03-06 14:24:00,")
	refuse(t, 1, "blew up at step 11 (2021-03-02 02:24:00)", "run", dates, "--out", t.TempDir())
}
