package command_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
)

type expected struct {
	Cost             float64   `json:"cost"`
	RMSE             float64   `json:"rmse"`
	ObservationsUsed int       `json:"observations_used"`
	FirstState       []float64 `json:"first_state"`
	LogLikelihood    float64   `json:"log_likelihood"`
	FilterMean       []float64 `json:"filter_mean"`
	FilterStd        []float64 `json:"filter_std"`
	SmootherMean     []float64 `json:"smoother_mean"`
	SmootherStd      []float64 `json:"smoother_std"`
}

func expectedOf(t *testing.T, name string) (want expected) {
	readJSON(t, filepath.Join(filepath.Dir(testCase(name)), "expected.json"), &want)
	return want
}

func TestLorenzCasesReachTheKnownMinimum(t *testing.T) {
	for _, name := range []string{"l96-strong", "l96-weak", "l63-weak"} {
		t.Run(name, func(t *testing.T) {
			got, want := run(t, testCase(name)), expectedOf(t, name)
			assert.InDelta(t, want.Cost, *got.Cost, 0.01, "cost")
			assert.InDelta(t, want.RMSE, *got.RMSE, 1e-3, "rmse")
			first := got.variable(t, "analysis.nc", "x").At(0)
			assert.InDeltaSlice(t, want.FirstState[:len(first)], first, 0.02, "first state")
			assert.True(t, *got.Converged)
			assert.Equal(t, want.ObservationsUsed, got.ObservationsUsed)
			assert.GreaterOrEqual(t, *got.FirstGuessRMSE, 2*want.RMSE)
		})
	}
}

func TestNileMatchesStatsmodels(t *testing.T) {
	want := expectedOf(t, "nile")
	for method, states := range map[string][2][]float64{
		"weak-4dvar":      {want.SmootherMean, want.SmootherStd},
		"kalman-smoother": {want.SmootherMean, want.SmootherStd},
		"kalman-filter":   {want.FilterMean, want.FilterStd},
	} {
		got := run(t, testCase("nile"), "method.name="+method)
		mean := got.variable(t, "analysis.nc", "volume")
		assert.Equal(t, []float64{1871, 1970}, []float64{mean.Times[0], mean.Times[99]}, method+" times")
		require.Len(t, mean.Data, len(states[0]))
		assert.InDeltaSlice(t, states[0], mean.Data, 1e-5, method+" mean")
		std := got.variable(t, "analysis.nc", "volume_std").Data
		require.Len(t, std, len(states[1]))
		assert.InDeltaSlice(t, states[1], std, 1e-5, method+" std")
		if method != "weak-4dvar" {
			assert.InDelta(t, want.LogLikelihood, *got.LogLikelihood, 1e-5, method+" log-likelihood")
		}
	}
}

func TestEveryBuiltinIsValid(t *testing.T) {
	listed := succeed(t, "list")
	for _, name := range builtin.Experiments.Names() {
		doc, err := builtin.Experiments.Load(name)
		require.NoError(t, err)
		file, err := experiment.Decode(doc)
		if !assert.NoError(t, err) {
			continue
		}
		assert.NotEmpty(t, file.Title, name)
		assert.Contains(t, listed, file.Title, name)
		assert.True(t, file.Method.IsSet(), "%s needs a method", name)
		assert.NotEmpty(t, file.Observations, name)
		_, err = file.Method.Build(registry.Env{})
		assert.NoError(t, err, name)
	}
}

// With -long, all but the full-size ocean run.
func TestBuiltinsImproveOnTheirObservations(t *testing.T) {
	quick := []string{"l63-strong", "l63-strong-hidden-z", "l96-strong", "l96-irregular-strong", "l96-enkf", "linear-kalman"}
	for _, name := range builtin.Experiments.Names() {
		if name == "qg-sliding-full" || !*long && !slices.Contains(quick, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			got := run(t, name)
			require.NotNil(t, got.RMSE)
			if got.FirstGuessRMSE != nil {
				require.Less(t, *got.RMSE, *got.FirstGuessRMSE)
			}
			if slices.Contains(quick, name) {
				assert.LessOrEqual(t, *got.RMSE, 0.6) // their noise is 0.5 or more
			}
		})
	}
}

func TestInitWritesAnExperimentThatRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "init")
	refuse(t, 2, "experiment.yaml exists", "init", "--from", "l96-weak")
	succeed(t, "run", "experiment.yaml", "--csv", "--set", "title='<script>alert(1)</script>'")
	assert.LessOrEqual(t, *readResult(t, "out/experiment").RMSE, 0.5)
	page := readFile(t, "out/experiment/report.html")
	assert.NotContains(t, page, "<script>alert")
	assert.Contains(t, page, "&lt;script&gt;")
	table := readFile(t, "out/experiment/analysis.csv")
	assert.Regexp(t, `^time,x\[0\],`, table)
	assert.Equal(t, 202, strings.Count(table, "\n"))
	entries, _ := os.ReadDir("out/experiment")
	assert.Len(t, entries, 4)
	succeed(t, "init", "copy", "--from", "l96-weak")
	assert.Equal(t, succeed(t, "list", "experiments", "l96-weak"), readFile(t, "copy/experiment.yaml"))
}

func TestCheck(t *testing.T) {
	output := succeed(t, "check", testCase("l96-strong"))
	assert.Contains(t, output, "gradient of the cost")
	assert.Contains(t, output, "972 at")
	assert.NotContains(t, output, "FAILED")
	refuse(t, 2, "ekf", "check", "l96-enkf", "--set", "method=kalman-filter")
}

func TestExperimentOfFormatOne(t *testing.T) {
	assert.LessOrEqual(t, *run(t, filepath.Join(repository, "testdata", "formats", "experiment-v1.yaml")).RMSE, 0.3)
}
