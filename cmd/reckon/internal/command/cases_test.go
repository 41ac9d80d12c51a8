package command_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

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
			expectClose(t, "cost", []float64{*got.Cost}, 0.01, want.Cost)
			expectClose(t, "rmse", []float64{*got.RMSE}, 1e-3, want.RMSE)
			first := got.variable(t, "analysis.nc", "x").At(0)
			expectClose(t, "first state", first, 0.02, want.FirstState[:len(first)]...)
			if !*got.Converged || got.ObservationsUsed != want.ObservationsUsed || *got.FirstGuessRMSE < 2*want.RMSE {
				t.Errorf("got %+v", got.Summary)
			}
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
		expectClose(t, method+" times", []float64{mean.Times[0], mean.Times[99]}, 0, 1871, 1970)
		expectClose(t, method+" mean", mean.Data, 1e-5, states[0]...)
		expectClose(t, method+" std", got.variable(t, "analysis.nc", "volume_std").Data, 1e-5, states[1]...)
		if method != "weak-4dvar" {
			expectClose(t, method+" log-likelihood", []float64{*got.LogLikelihood}, 1e-5, want.LogLikelihood)
		}
	}
}

func TestEveryBuiltinIsValid(t *testing.T) {
	listed := succeed(t, "list")
	for _, name := range builtin.Experiments.Names() {
		doc, err := builtin.Experiments.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		file, err := experiment.Decode(doc)
		if err != nil {
			t.Error(err)
			continue
		}
		if file.Title == "" || !strings.Contains(listed, file.Title) || !file.Method.IsSet() || len(file.Observations) == 0 {
			t.Errorf("%s needs a title, observations and a method", name)
		}
		if _, err := file.Method.Build(registry.Env{}); err != nil {
			t.Error(err)
		}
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
			if got.RMSE == nil || got.FirstGuessRMSE != nil && *got.RMSE >= *got.FirstGuessRMSE {
				t.Fatalf("got %+v", got.Summary)
			}
			if slices.Contains(quick, name) && *got.RMSE > 0.6 { // their noise is 0.5 or more
				t.Errorf("rmse is %g", *got.RMSE)
			}
		})
	}
}

func TestInitWritesAnExperimentThatRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "init")
	refuse(t, 2, "experiment.yaml exists", "init", "--from", "l96-weak")
	succeed(t, "run", "experiment.yaml", "--csv", "--set", "title='<script>alert(1)</script>'")
	if got := readResult(t, "out/experiment"); *got.RMSE > 0.5 {
		t.Errorf("rmse is %g", *got.RMSE)
	}
	if page := readFile(t, "out/experiment/report.html"); strings.Contains(page, "<script>alert") || !strings.Contains(page, "&lt;script&gt;") {
		t.Error("the title is not text in the report")
	}
	if table := readFile(t, "out/experiment/analysis.csv"); !strings.HasPrefix(table, "time,x[0],") || strings.Count(table, "\n") != 202 {
		t.Errorf("analysis.csv starts %.40q", table)
	}
	if entries, _ := os.ReadDir("out/experiment"); len(entries) != 4 {
		t.Errorf("the output folder holds %v", entries)
	}
	succeed(t, "init", "copy", "--from", "l96-weak")
	if readFile(t, "copy/experiment.yaml") != succeed(t, "list", "experiments", "l96-weak") {
		t.Error("the copy differs from the built-in")
	}
}

func TestCheck(t *testing.T) {
	output := succeed(t, "check", testCase("l96-strong"))
	if !strings.Contains(output, "gradient of the cost") || !strings.Contains(output, "972 at") || strings.Contains(output, "FAILED") {
		t.Error(output)
	}
	refuse(t, 2, "ekf", "check", "l96-enkf", "--set", "method=kalman-filter")
}

func TestExperimentOfFormatOne(t *testing.T) {
	if got := run(t, filepath.Join(repository, "testdata", "formats", "experiment-v1.yaml")); *got.RMSE > 0.3 {
		t.Errorf("rmse is %g", *got.RMSE)
	}
}
