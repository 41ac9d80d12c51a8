package command_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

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
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- process.Wait() }()
	for saved := false; !saved; {
		select {
		case err := <-ended:
			t.Fatalf("the run ended before it could be stopped: %v\n%s", err, &output)
		case <-time.After(time.Millisecond):
			frames, err := os.Stat(filepath.Join(dir, ".reckon-restart", "frames"))
			_, errRestart := os.Stat(filepath.Join(dir, ".reckon-restart", "restart"))
			saved = err == nil && errRestart == nil && frames.Size() > 2000
		}
	}
	if err := process.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	if err := <-ended; err == nil || signal == os.Interrupt && !strings.Contains(output.String(), "--resume") {
		t.Fatalf("after the signal: %v\n%s", err, &output)
	}
}

func expectSameResult(t *testing.T, dir, wantDir string) {
	t.Helper()
	for _, name := range []string{"analysis.nc", "forecast.nc"} {
		if readFile(t, dir, name) != readFile(t, wantDir, name) {
			t.Errorf("%s differs", name)
		}
	}
	got, want := readResult(t, dir).Summary, readResult(t, wantDir).Summary
	if got.Seconds = want.Seconds; !reflect.DeepEqual(got, want) {
		t.Errorf("the summary is %+v, want %+v", got, want)
	}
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
		if entries, _ := os.ReadDir(parts); len(entries) != 3 {
			t.Errorf("the output folder holds %v", entries)
		}
	}
}

func TestDamagedRestartIsRefused(t *testing.T) {
	args, dir := []string{"run", folder(t, "e.yaml", cyclingTwin+"method: etkf")}, t.TempDir()
	stopMidway(t, os.Kill, dir, args)
	for _, name := range []string{"restart", "frames"} {
		path := filepath.Join(dir, ".reckon-restart", name)
		intact := readFile(t, path)
		for _, damaged := range []string{intact[:30], intact[:100] + "\xff\xfe" + intact[102:], intact} {
			if err := os.WriteFile(path, []byte(damaged), 0o600); err != nil {
				t.Fatal(err)
			}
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
	if err := os.Mkdir(filepath.Join(dir, "analysis.csv"), 0o700); err != nil {
		t.Fatal(err)
	}
	refuse(t, 1, "earlier results are unchanged", append(args, dir, "--csv", "--seed", "3")...)
	expectSameResult(t, dir, untouched)
}

func TestOneRunAtATimeWritesToAFolder(t *testing.T) {
	path, dir, untouched := folder(t, "e.yaml", cyclingTwin+"method: etkf"), t.TempDir(), t.TempDir()
	succeed(t, "run", path, "--out", dir)
	succeed(t, "run", path, "--out", untouched)
	release, err := runner.TakeFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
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
	if output, _ := process.CombinedOutput(); process.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), "analysis.nc") {
		t.Errorf("%v: %s", process.ProcessState, output)
	}
	expectSameResult(t, dir, untouched)
	if entries, _ := os.ReadDir(dir); len(entries) != 3 {
		t.Errorf("the output folder holds %v", entries)
	}
}
