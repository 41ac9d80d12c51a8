package command_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

const cyclingTwin = "model: {name: lorenz96, n: 8}\ntwin: {steps: 400, spin_up: 100}\nobservations: {sigma: 1, every: 2}\n" +
	"background: {sigma: 1}\nforecast: {steps: 5}\noutput: {report: false}\n"

// stopMidway starts a run that saves at every chance, and signals it once it has saved some output.
func stopMidway(t *testing.T, signal os.Signal, dir string, args []string) {
	t.Helper()
	process := exec.Command(os.Args[0], append(args, "--out", dir, "--set", "output.restart_seconds=0")...)
	process.Env = append(os.Environ(), asCommand+"=1")
	var output strings.Builder
	process.Stderr = &output
	require.NoError(t, process.Start())
	ended := make(chan error, 1)
	go func() { ended <- process.Wait() }()
	for saved := false; !saved; {
		select {
		case err := <-ended:
			require.FailNow(t, "the run ended before it could be stopped", "%v\n%s", err, &output)
		case <-time.After(time.Millisecond):
			frames, err := os.Stat(filepath.Join(dir, ".reckon-restart", "frames"))
			_, errRestart := os.Stat(filepath.Join(dir, ".reckon-restart", "restart"))
			saved = err == nil && errRestart == nil && frames.Size() > 2000
		}
	}
	require.NoError(t, process.Process.Signal(signal))
	err := <-ended
	require.Error(t, err, output.String())
	if signal == os.Interrupt {
		require.Contains(t, output.String(), "--resume")
	}
}

func expectSameResult(t *testing.T, dir, wantDir string) {
	t.Helper()
	for _, name := range []string{"analysis.nc", "forecast.nc"} {
		assert.Equal(t, readFile(t, wantDir, name), readFile(t, dir, name), name)
	}
	got, want := readResult(t, dir).Summary, readResult(t, wantDir).Summary
	got.Seconds = want.Seconds
	assert.Equal(t, want, got)
}

func TestResumeIsBitwise(t *testing.T) {
	path := folder(t, "e.yaml", cyclingTwin)
	for method, signal := range map[string]os.Signal{
		"{name: enks, lag: 3}": os.Kill, "etkf": os.Interrupt, "{name: strong-4dvar, window: 10}": os.Kill, "{name: strong-4dvar, window: 8}": os.Interrupt,
	} {
		if signal == os.Interrupt && runtime.GOOS == "windows" {
			continue
		}
		args, whole, parts := slices.Clip([]string{"run", path, "--set", "method=" + method}), t.TempDir(), t.TempDir()
		succeed(t, append(args, "--out", whole)...)
		stopMidway(t, signal, parts, args)
		refuse(t, 2, "other settings or data", append(args, "--out", parts, "--resume", "--seed", "2")...)
		refuse(t, 0, "Resuming", append(args, "--out", parts, "--resume")...)
		expectSameResult(t, parts, whole)
		entries, _ := os.ReadDir(parts)
		assert.Len(t, entries, 3)
	}
}

func TestDamagedRestartIsRefused(t *testing.T) {
	args, dir := []string{"run", folder(t, "e.yaml", cyclingTwin+"method: etkf")}, t.TempDir()
	stopMidway(t, os.Kill, dir, args)
	for _, name := range []string{"restart", "frames"} {
		path := filepath.Join(dir, ".reckon-restart", name)
		intact := readFile(t, path)
		for _, damaged := range []string{intact[:30], intact[:100] + "\xff\xfe" + intact[102:], intact} {
			require.NoError(t, os.WriteFile(path, []byte(damaged), 0o600))
			if damaged != intact {
				refuse(t, 2, "is damaged", append(args, "--out", dir, "--resume")...)
			}
		}
	}
}

func TestAFailedRunLeavesTheEarlierResult(t *testing.T) {
	args := []string{"run", folder(t, "e.yaml", cyclingTwin+"method: etkf"), "--out"}
	dir, untouched := t.TempDir(), t.TempDir()
	refuse(t, 0, "no restart", append(args, dir, "--resume")...)
	succeed(t, append(args, untouched)...)

	refuse(t, 1, "step", append(args, dir, "--set", "model.dt=5")...)
	stopMidway(t, os.Kill, dir, append(args[:2:2], "--seed", "2"))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "analysis.csv"), 0o700))
	refuse(t, 1, "earlier results are unchanged", append(args, dir, "--csv", "--seed", "3")...)
	expectSameResult(t, dir, untouched)
}

func TestOneRunAtATimeWritesToAFolder(t *testing.T) {
	path, dir, untouched := folder(t, "e.yaml", cyclingTwin+"method: etkf"), t.TempDir(), t.TempDir()
	succeed(t, "run", path, "--out", dir)
	succeed(t, "run", path, "--out", untouched)
	release, err := runner.TakeFolder(dir)
	require.NoError(t, err)
	for _, command := range []string{"run", "simulate", "compare"} {
		refuse(t, 2, "another run is writing", command, path, "--out", dir, "--seed", "2")
	}
	expectSameResult(t, dir, untouched)
	release()
	succeed(t, "run", path, "--out", dir, "--seed", "2")
}

// A limit on the size of files stands in for a full disk.
func TestAFullDiskLeavesTheEarlierResult(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	args := []string{"run", folder(t, "e.yaml", cyclingTwin+"method: etkf"), "--out"}
	dir, untouched := t.TempDir(), t.TempDir()
	succeed(t, append(args, dir)...)
	succeed(t, append(args, untouched)...)
	process := exec.Command("sh", slices.Concat([]string{"-c", `ulimit -f 16 && exec "$@"`, "sh", os.Args[0]}, args, []string{dir, "--seed", "2"})...)
	process.Env = append(os.Environ(), asCommand+"=1")
	output, _ := process.CombinedOutput()
	assert.Equal(t, 1, process.ProcessState.ExitCode(), "%s", output)
	assert.Contains(t, string(output), "analysis.nc")
	expectSameResult(t, dir, untouched)
	entries, _ := os.ReadDir(dir)
	assert.Len(t, entries, 3)
}
