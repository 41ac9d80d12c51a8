package app_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// buildRing builds testdata/ring in a module of its own, from this one's dependencies, and enters its folder.
func buildRing(t *testing.T) (executable string) {
	const module = "github.com/reckon-da/reckon"
	repository, err := filepath.Abs("../../..")
	require.NoError(t, err)
	dir := t.TempDir()
	write(t, dir, "main.go", read(t, "testdata/ring/main.go"))
	write(t, dir, "go.sum", read(t, repository, "go.sum"))
	write(t, dir, "go.mod", strings.Replace(read(t, repository, "go.mod"), module, "ring", 1)+
		"require "+module+" v0.0.0\nreplace "+module+" => "+strconv.Quote(repository)+"\n")
	t.Chdir(dir)
	output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-ldflags=-s").CombinedOutput()
	require.NoError(t, err, "%s", output)
	return filepath.Join(dir, "ring")
}

func TestAUsersOwnModuleHasTheWholeCommand(t *testing.T) {
	executable := buildRing(t)
	write(t, ".", "e.yaml", "model: {name: ring, n: 8}\ntwin: {steps: 400, start: {mean: 2, sigma: 1}}\nobservations: {sigma: 1}\n"+
		"background: {sigma: 1}\nmethod: {name: etkf, members: 12}\n")
	ring := func(status int, want, args string) string {
		process := exec.CommandContext(t.Context(), executable, strings.Fields(args)...)
		output, _ := process.CombinedOutput()
		assert.Equal(t, status, process.ProcessState.ExitCode(), "%s: %s", args, output)
		assert.Contains(t, string(output), want, args)
		return string(output)
	}
	assert.NotContains(t, ring(0, "ring compare l96-weak", "compare --help"), "reckon")
	ring(0, "the constant forcing", "list models ring")
	ring(2, `ring: --set model.forcng=1: model: unknown key "forcng"; did you mean "forcing"?`, "run e.yaml --set model.forcng=1")
	ring(0, "gradient of the cost", "check e.yaml --set method=strong-4dvar --set twin.steps=5")
	ring(0, "enkf model.forcing=7", "compare e.yaml --methods etkf,enkf --vary model.forcing=7,8 --set twin.steps=10")
	ring(0, "report.html", "run e.yaml --out whole")
	if runtime.GOOS == "windows" {
		return // it has no signal to send
	}

	process := exec.CommandContext(t.Context(), executable, "run", "e.yaml", "--out", "parts", "--set", "output.restart_seconds=0")
	require.NoError(t, process.Start())
	ended := make(chan error, 1)
	go func() { ended <- process.Wait() }()
	for err := os.ErrNotExist; err != nil; _, err = os.Stat("parts/.reckon-restart/restart") {
		require.Empty(t, ended, "the run ended before it could be stopped")
		time.Sleep(time.Millisecond)
	}
	require.NoError(t, process.Process.Signal(os.Interrupt))
	require.Error(t, <-ended)
	ring(0, "Resuming", "run e.yaml --out parts --resume")
	assert.Equal(t, read(t, "whole/analysis.nc"), read(t, "parts/analysis.nc"))
}
