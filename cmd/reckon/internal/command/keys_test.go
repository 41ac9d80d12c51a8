package command_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The state (a, b) never changes, so each answer follows by hand.
func TestKeysAgainstClosedForms(t *testing.T) {
	path := folder(t, "e.yaml", pairFile,
		"y.csv", "time,a,b\n0,2,\n", "both.csv", "time,a,b\n0,2,4\n", "b.csv", "time,b\n3,5\n", "sums.csv", "time,y[0],y[1]\n0,5,1\n",
		"outlier.csv", "time,a,b\n0,0,0\n1,0,0\n2,0,0\n3,100,0\n", "positive.csv", "time,a,b\n0,1,2\n1,4,8\n",
		"sigmas.csv", "time,field,value,sigma\n0,a,0,\n0,a,5,0.5\n0,b,1,\n", "prior.csv", "time,a,b\n0,4,6\n1,9,9\n",
		"history.csv", "time,a,b\n1,0,0\n2,1,2\n3,2,4\n4,50,-50\n")
	const unit = "background={mean: 0, sigma: 1}"
	for name, c := range map[string]struct {
		a, b float64
		sets []string
	}{
		"missing value":         {1, 0, []string{unit}},
		"mean by field":         {3, 7, []string{"background={mean: {a: 4, b: 7}, sigma: 1}"}},
		"sigma by field":        {1, 0.8, []string{unit, "observations={file: both.csv, sigma: {a: 1, b: 2}}"}},
		"background covariance": {1, 0.5, []string{"background={mean: 0, covariance: [[1, 0.5], [0.5, 1]]}"}},
		"observed block of R":   {0.5, 0, []string{unit, "observations={file: y.csv, covariance: [[3, 1], [1, 1]]}"}},
		"background file":       {3, 6, []string{"background={file: prior.csv, sigma: 1}"}},
		"on the first guess":    {2, 9, []string{"background.sigma=1", "first_guess.default={b: 9}"}},
		"learnt background":     {1.5, 3, []string{"background.ensemble={file: history.csv, to: 3}"}},
		"hybrid background":     {1.5, 2.5, []string{"background={sigma: 1, ensemble: {file: history.csv, to: 3, weight: 0.5}}"}},
		"two instruments":       {2, 5, []string{"observations=[{file: y.csv, sigma: 1}, {file: b.csv, sigma: 2}]"}},
		"sigma column":          {4, 1, []string{"observations.file=sigmas.csv"}},
		"linear operator": {3, 2, []string{"first_guess.default=0",
			"observations={file: sums.csv, sigma: 1, operator: {name: linear, matrix: [[1, 1], [1, -1]]}}"}},
		"huber":            {0.5, 0, []string{"observations={file: outlier.csv, sigma: 1, distribution: huber, threshold: 1.5}"}},
		"log-normal":       {2, 4, []string{"observations={file: positive.csv, sigma: 1, distribution: log-normal}"}},
		"background check": {0, 0, []string{unit, "observations.file=outlier.csv", "background_check=5"}},
		"float32":          {1, 0, []string{unit, "compute.precision=float32"}},
		"reference":        {1, 0, []string{unit, "compute.backend=reference"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := run(t, path, c.sets...)
			assert.InDelta(t, c.a, got.variable(t, "analysis.nc", "a").Data[0], 1e-3)
			assert.InDelta(t, c.b, got.variable(t, "analysis.nc", "b").Data[0], 1e-3)
		})
	}
}

// a is a random walk from a known start, and b a constant, so each answer follows by hand.
func TestASigmaOfZeroMakesAVariableExact(t *testing.T) {
	path := folder(t, "e.yaml", pairFile+"background: {mean: 0, sigma: {a: 0, b: 1}}\nmodel_error: {sigma: {a: 1, b: 0}}\n",
		"y.csv", "time,a,b\n0,9,2\n1,4,7\n")
	for method, tolerance := range map[string]float64{"weak-4dvar": 1e-3, "kalman-smoother": 1e-12, "{name: enks, members: 5000}": 0.15} {
		got := run(t, path, "method="+method)
		for name, want := range map[string][]float64{"a": {0, 2}, "b": {3, 3}} {
			values := got.variable(t, "analysis.nc", name).Data
			require.Len(t, values, len(want))
			assert.InDeltaSlice(t, want, values, tolerance, "%s %s", method, name)
		}
	}
}

func TestDatesCountFromTheFirstObservationOfAll(t *testing.T) {
	path := folder(t, "e.yaml", pairFile, "y.csv", "date,a\n2020-03-01,1\n", "early.csv", "date,b\n2020-02-28 12:00,2\n",
		"truth.csv", "date,a,b\n2020-02-29,4,6\n")
	got := run(t, path, "observations=[{file: y.csv, sigma: 1}, {file: early.csv, sigma: 1}]", "model.time_unit=hours", "model.dt=12",
		"truth.file=truth.csv")
	assert.Equal(t, []float64{0, 0.5, 1, 1.5}, got.variable(t, "analysis.nc", "a").Times, "times") // read back in days
	assert.InDeltaSlice(t, []float64{3, 4, math.Sqrt(12.5)}, []float64{got.RMSEByField["a"], got.RMSEByField["b"], *got.RMSE}, 1e-6, "scores")
}

func TestLandStaysMissing(t *testing.T) {
	path := folder(t, "e.yaml", "model: {name: lorenz96, n: 4}\nobservations: {file: y.csv, sigma: 1}\nmethod: 3dvar\nbackground: {ensemble: {file: sea.csv}}",
		"y.csv", "time,x[0]\n0,2\n", "sea.csv", "time,x[0],x[1],x[2],x[3]\n0,0,0,5,NaN\n1,1,2,5,NaN\n2,2,4,5,NaN\n")
	got := run(t, path, "output.report=true")
	state := got.variable(t, "analysis.nc", "x").Data
	assert.InDeltaSlice(t, []float64{1.5, 3, 5}, state[:3], 1e-4, "sea")
	assert.True(t, math.IsNaN(state[3]), "land is %g", state[3])
	assert.Len(t, got.Warnings, 1)
}

// The analysis is 1, 2, 4, 8 and so on.
func TestScoresUseEachTrueValueOnce(t *testing.T) {
	path := folder(t, "e.yaml", "model: {name: linear, dt: 1, variables: [a], matrix: [[2]]}\nmethod: strong-4dvar\n"+
		"observations: {file: y.csv, sigma: 1}\ntime: {end: 4}", "y.csv", "time,a\n0,1\n",
		"between.csv", "time,a\n0,1\n0.5,4.5\n2.25,1\n", "sparse.csv", "time,a\n1,5\n100000,0\n")
	assert.InDelta(t, math.Sqrt((0+9+16)/3.0), *run(t, path, "truth.file=between.csv").RMSE, 1e-6, "between steps")
	assert.InDelta(t, 3, *run(t, path, "truth.file=sparse.csv").RMSE, 1e-6, "far apart")
}

func TestAValueOverSeveralSteps(t *testing.T) {
	path := folder(t, "e.yaml", "model: {name: linear, dt: 1, variables: [a], matrix: [[2]]}\nmethod: strong-4dvar\nfirst_guess: {default: 0}\n"+
		"observations: {file: y.csv, sigma: 1, over: {steps: 2}}", "y.csv", "time,a\n2,21\n")
	mean := run(t, path).variable(t, "analysis.nc", "a").Data
	require.Len(t, mean, 3)
	assert.InDeltaSlice(t, []float64{9, 18, 36}, mean, 1e-4, "mean")
	trend := run(t, path, "observations.over.statistic=trend").variable(t, "analysis.nc", "a").Data
	require.Len(t, trend, 3)
	assert.InDeltaSlice(t, []float64{14, 28, 56}, trend, 1e-4, "trend")
	twin := run(t, path, "twin={steps: 4, start: {mean: 3}}", "observations={sigma: 1e-6, over: {steps: 2}}")
	sampled := twin.variable(t, "analysis.nc", "a").Data
	require.Len(t, sampled, 5)
	assert.InDeltaSlice(t, []float64{3, 6, 12, 24, 48}, sampled, 1e-4, "sampled")
}

func TestSampling(t *testing.T) {
	path := folder(t, "e.yaml", smallTwin)
	for want, sets := range map[int][]string{
		21 * 8:     nil,
		21 * 3:     {"observations.count=3"},
		21 * 2:     {"observations.count=2", "twin.irregular=true"},
		4 * 8:      {"observations.every=5", "observations.first=5"},
		21 * 5:     {"observations.operator={name: points, count: 5}", "first_guess.default=2"},
		21*1 + 3*8: {"observations=[{count: 1, sigma: 1}, {every: 10, sigma: 2, distribution: student-t}]"},
		21 * 6:     {"model={name: lorenz96x2}", "observations={count: {slow: 2, fast: 4}, sigma: {slow: 1, fast: 0.1}}"},
		21 * 1:     {"model={name: lorenz63}", "observations.fields=[y]"},
	} {
		dir := t.TempDir()
		succeed(t, withSets([]string{"simulate", path, "--out", dir}, sets)...)
		got := run(t, filepath.Join(dir, "experiment.yaml"), "first_guess.default=0", "method.max_iterations=1")
		assert.Equal(t, want, got.ObservationsUsed, sets)
	}
}

// A twin that stands still at 5 shows the noise and the model error that it is given.
func TestTwinStatistics(t *testing.T) {
	path := folder(t, "e.yaml", pairModel+"twin: {steps: 3999, start: {mean: 5}}\nobservations: {sigma: 2, probability: {a: 0.25}}\n"+
		"background: {mean: 0, sigma: 100}\nmodel_error: {sigma: 1e4}\nmethod: kalman-filter")
	got := run(t, path)
	a := got.variable(t, "analysis.nc", "a").Data[100:]
	assert.InDelta(t, 0.25, float64(got.ObservationsUsed)/4000, 0.03, "share observed")
	assert.InDeltaSlice(t, []float64{5, 2}, []float64{stat.Mean(a, nil), stat.StdDev(a, nil)}, 0.3, "mean and noise")

	walk := result{dir: t.TempDir()}
	succeed(t, "simulate", path, "--out", walk.dir, "--set", "twin.model_error.sigma={a: 0.5, b: 3}")
	b := walk.variable(t, "truth.nc", "b").Data
	assert.InDelta(t, 3, stat.StdDev(floats.SubTo(make([]float64, 3999), b[1:], b[:3999]), nil), 0.15, "model error")
}

func TestSimulatedFilesGiveTheTwinsResult(t *testing.T) {
	path := folder(t, "e.yaml", smallTwin)
	for _, sets := range [][]string{
		{"observations.probability=0.3", "forecast.steps=5"},
		{"twin.irregular=true", "time.at=observations"},
		{"method=etkf", "background={mean: perturbed-truth, sigma: 0.5}", "observations.every=3", "observations.first=3"},
		{"twin.model={name: lorenz96x2, n: 8}", "twin.variables={x: slow}"},
	} {
		dir := t.TempDir()
		succeed(t, withSets([]string{"simulate", path, "--out", dir}, sets)...)
		direct, fromFiles := run(t, path, sets...), run(t, filepath.Join(dir, "experiment.yaml"))
		assert.InDelta(t, *direct.RMSE, *fromFiles.RMSE, 1e-9, sets[0])
		assert.LessOrEqual(t, *direct.RMSE, 0.8, sets)
	}
}

func TestThinnedOutputAndForecast(t *testing.T) {
	path := folder(t, "e.yaml", smallTwin+"forecast: {steps: 10}")
	whole, thin := run(t, path), run(t, path, "output.every=8")
	states := thin.variable(t, "analysis.nc", "x")
	require.Len(t, states.Times, 4)
	assert.InDeltaSlice(t, []float64{0, 0.08, 0.16, 0.2}, states.Times, 1e-12, "times")
	assert.Equal(t, whole.variable(t, "analysis.nc", "x").At(8), states.At(1), "state")
	forecastTimes := thin.variable(t, "forecast.nc", "x").Times
	require.Len(t, forecastTimes, 2)
	assert.InDeltaSlice(t, []float64{0.28, 0.3}, forecastTimes, 1e-12, "forecast times")
	assert.Equal(t, []float64{*whole.RMSE, *whole.ForecastRMSE}, []float64{*thin.RMSE, *thin.ForecastRMSE}, "scores")
}

func TestEstimateAParameter(t *testing.T) {
	got := run(t, folder(t, "e.yaml", smallTwin), "estimate.forcing={mean: 5, sigma: 10}", "observations.sigma=0.01")
	require.Len(t, got.Parameters["forcing"], 1)
	assert.InDeltaSlice(t, []float64{8}, got.Parameters["forcing"], 0.1, "forcing")
}

func TestSeedsAndThreads(t *testing.T) {
	analysis := func(args ...string) string {
		dir := t.TempDir()
		succeed(t, append([]string{"run", "l96-enkf", "--set", "twin.steps=50", "--set", "output.report=false", "--out", dir}, args...)...)
		return readFile(t, dir, "analysis.nc")
	}
	one := analysis("--threads", "1")
	assert.Equal(t, one, analysis("--threads", "2"), "the result depends on the threads")
	other := analysis("--seed", "2")
	assert.NotEqual(t, one[len(one)-100:], other[len(other)-100:], "the result does not depend on the seed")
}
