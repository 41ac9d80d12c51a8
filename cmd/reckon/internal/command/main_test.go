package command_test

import (
	"context"
	"encoding/json"
	"flag"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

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
	require.Zero(t, status, "reckon %s\n%s", strings.Join(args, " "), output)
	return output
}

func refuse(t *testing.T, wantStatus int, wantText string, args ...string) {
	t.Helper()
	status, output := reckon(t, args...)
	assert.Equal(t, wantStatus, status, "reckon %s\n%s", strings.Join(args, " "), output)
	assert.Contains(t, output, wantText, "reckon %s", strings.Join(args, " "))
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
	require.NoError(t, err)
	series, err := dataset.ReadSeries(path, layout, options)
	require.NoError(t, err)
	return &series.State
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

func readJSON(t *testing.T, path string, target any) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(readFile(t, path)), target))
}

// folder writes files, given as names and contents in turn, and returns the path of the first.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600))
	}
	return filepath.Join(dir, files[0])
}

func testCase(name string) string {
	return filepath.Join(repository, "testdata", "cases", name, "experiment.yaml")
}
