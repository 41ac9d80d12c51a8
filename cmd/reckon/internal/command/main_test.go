package command_test

import (
	"context"
	"encoding/json"
	"flag"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"testing"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

var (
	long   = flag.Bool("long", false, "also run the built-ins that take more than a moment")
	update = flag.Bool("update", false, "rewrite docs/experiment-keys.md")
)

// repository is the top of the checkout.
var repository, _ = filepath.Abs("../../../..")

// asCommand makes the test binary act as reckon, for tests that must signal a process.
const asCommand = "RECKON_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt)
		os.Exit(command.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

// reckon runs the command, and returns its status and all that it printed.
func reckon(t *testing.T, args ...string) (status int, output string) {
	var printed strings.Builder
	status = command.Main(t.Context(), args, &printed, &printed)
	return status, printed.String()
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	status, output := reckon(t, args...)
	if status != 0 {
		t.Fatalf("reckon %s: exit %d\n%s", strings.Join(args, " "), status, output)
	}
	return output
}

func refuse(t *testing.T, wantStatus int, wantText string, args ...string) {
	t.Helper()
	if status, output := reckon(t, args...); status != wantStatus || !strings.Contains(output, wantText) {
		t.Errorf("reckon %s: exit %d, want %d and %q\n%s", strings.Join(args, " "), status, wantStatus, wantText, output)
	}
}

// result is an output folder.
type result struct {
	runner.Summary
	dir string
}

// run runs an experiment, without the report, and applies any number of key=value overrides.
func run(t *testing.T, experiment string, sets ...string) result {
	t.Helper()
	dir := t.TempDir()
	succeed(t, withSets([]string{"run", experiment, "--out", dir, "--set", "output.report=false"}, sets)...)
	return readResult(t, dir)
}

func withSets(args, sets []string) []string {
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	return args
}

func readResult(t *testing.T, dir string) result {
	t.Helper()
	r := result{dir: dir}
	readJSON(t, filepath.Join(dir, "summary.json"), &r.Summary)
	return r
}

// variable reads one variable of a NetCDF file in the folder.
func (r result) variable(t *testing.T, file, name string) *fields.State {
	t.Helper()
	path, options := filepath.Join(r.dir, file), dataset.Options{Variables: map[string]string{"value": name}}
	layout, err := dataset.ReadLayout(path, options)
	if err != nil {
		t.Fatal(err)
	}
	series, err := dataset.ReadSeries(path, layout, options)
	if err != nil {
		t.Fatal(err)
	}
	return &series.State
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readJSON(t *testing.T, path string, target any) {
	t.Helper()
	if err := json.Unmarshal([]byte(readFile(t, path)), target); err != nil {
		t.Fatal(err)
	}
}

// folder writes files, given as names and contents in turn, and returns the path of the first.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

func testCase(name string) string {
	return filepath.Join(repository, "testdata", "cases", name, "experiment.yaml")
}

func expectClose(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s[%d] = %.10g, want %.10g within %g", what, i, got[i], want[i], tolerance)
		}
	}
}
