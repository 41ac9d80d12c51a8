//go:build mpi && cgo && unix

package main

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields/dataset"
)

const (
	// asRank makes the test binary act as reckon.
	asRank = "RECKON_TEST_AS_RANK"
	// dieAt names a file whose appearance makes rank 1 kill itself.
	dieAt = "RECKON_TEST_DIE_AT"
)

func TestMain(m *testing.M) {
	if os.Getenv(asRank) == "" {
		os.Exit(m.Run())
	}
	if path := os.Getenv(dieAt); path != "" && os.Getenv("OMPI_COMM_WORLD_RANK") == "1" {
		go func() {
			for range time.Tick(time.Millisecond) {
				if _, err := os.Stat(path); err == nil {
					_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
				}
			}
		}()
	}
	main()
}

// job runs reckon under Open MPI on this machine's loopback, in a folder that any user can write to.
type job struct {
	*testing.T
	dir string
}

func newJob(t *testing.T) job {
	if _, err := exec.LookPath("mpirun"); err != nil {
		t.Skip("mpirun is not installed")
	}
	dir, err := os.MkdirTemp("", "reckon-mpi")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	self, err := os.ReadFile(os.Args[0])
	if err := errors.Join(err, os.Chmod(dir, 0o777), os.WriteFile(filepath.Join(dir, "reckon"), self, 0o755)); err != nil {
		t.Fatal(err)
	}
	return job{t, dir}
}

func (j job) run(ranks int, env, args string) (status int, output string) {
	ctx, cancel := context.WithTimeout(j.Context(), 3*time.Minute)
	defer cancel()
	line := "--oversubscribe --bind-to none --mca mpi_yield_when_idle 1 --mca pml ob1 --mca btl self,tcp " +
		"--mca btl_tcp_if_include lo --mca oob_tcp_if_include lo -n " + strconv.Itoa(ranks) + " ./reckon run --set output.report=false " + args
	cmd := exec.CommandContext(ctx, "mpirun", strings.Fields(line)...)
	cmd.Dir, cmd.Env = j.dir, []string{asRank + "=1", "HOME=" + j.dir, "TMPDIR=" + j.dir, "PATH=/usr/bin:/bin", env}
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // which mpirun passes on to its ranks
	if os.Geteuid() == 0 {
		const nobody = 65534 // mpirun does not run as root
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	printed, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || ctx.Err() != nil {
		j.Fatalf("%v\n%s", err, printed)
	}
	return cmd.ProcessState.ExitCode(), string(printed)
}

// analysis runs an experiment that must succeed, and returns its field x and what it printed.
func (j job) analysis(ranks int, out, args string) ([]float64, string) {
	status, output := j.run(ranks, dieAt+"=", args+" --out "+out)
	if status != 0 || strings.Count(output, "Wrote") != 1 {
		j.Fatalf("%d ranks: exit %d\n%s", ranks, status, output)
	}
	path := filepath.Join(j.dir, out, "analysis.nc")
	layout, err := dataset.ReadLayout(path, dataset.Options{Variables: map[string]string{"x": "x"}})
	if err != nil {
		j.Fatal(err)
	}
	series, err := dataset.ReadSeries(path, layout, dataset.Options{})
	if err != nil {
		j.Fatal(err)
	}
	return series.Data, output
}

func TestRanksAgreeToRoundOff(t *testing.T) {
	j := newJob(t)
	for _, args := range []string{"sakov2008-enkf --set method.members=41", "sakov2008-etkf --set method.members=23", "sakov2008-letkf"} {
		args += " --set twin.steps=20 --set scores.burn_in=0"
		want, _ := j.analysis(1, "out", args)
		for _, ranks := range []int{2, 4} {
			got, _ := j.analysis(ranks, "out", args)
			miss := floats.Distance(got, want, math.Inf(1))
			if t.Logf("%s on %d ranks differs by %.1e", args, ranks, miss); !(miss < 1e-10) {
				t.Fail()
			}
		}
	}
}

func TestJobResumesAfterARankDies(t *testing.T) {
	j, args := newJob(t), "sakov2008-letkf --set twin.steps=150 --set output.restart_seconds=0"
	want, _ := j.analysis(2, "whole", args)
	if status, output := j.run(2, dieAt+"=cut/.reckon-restart/restart", args+" --out cut"); status == 0 {
		t.Fatalf("the job outlived a rank\n%s", output)
	}
	if got, output := j.analysis(2, "cut", args+" --resume"); !floats.Equal(got, want) || !strings.Contains(output, "Resuming") {
		t.Errorf("the resumed run differs\n%s", output)
	}
}

func TestACommonErrorIsReportedOnce(t *testing.T) {
	for _, args := range []string{"l96-weak", "linear-kalman"} {
		if status, output := newJob(t).run(2, dieAt+"=", args); status != 2 || strings.Count(output, "one process, not 2") != 1 {
			t.Errorf("%s: exit %d\n%s", args, status, output)
		}
	}
}
