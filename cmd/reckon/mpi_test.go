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

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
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
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	self, err := os.ReadFile(os.Args[0])
	require.NoError(t, errors.Join(err, os.Chmod(dir, 0o777), os.WriteFile(filepath.Join(dir, "reckon"), self, 0o755)))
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
	require.NotNil(j, cmd.ProcessState, "%v\n%s", err, printed)
	require.NoError(j, ctx.Err(), "%v\n%s", err, printed)
	return cmd.ProcessState.ExitCode(), string(printed)
}

// analysis runs an experiment that must succeed, and returns its field x and what it printed.
func (j job) analysis(ranks int, out, args string) ([]float64, string) {
	status, output := j.run(ranks, dieAt+"=", args+" --out "+out)
	require.Zero(j, status, "%d ranks\n%s", ranks, output)
	require.Equal(j, 1, strings.Count(output, "Wrote"), "%d ranks\n%s", ranks, output)
	path := filepath.Join(j.dir, out, "analysis.nc")
	layout, err := dataset.ReadLayout(path, dataset.Options{Variables: map[string]string{"x": "x"}})
	require.NoError(j, err)
	series, err := dataset.ReadSeries(path, layout, dataset.Options{})
	require.NoError(j, err)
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
			t.Logf("%s on %d ranks differs by %.1e", args, ranks, miss)
			assert.Less(t, miss, 1e-10)
		}
	}
}

func TestJobResumesAfterARankDies(t *testing.T) {
	j, args := newJob(t), "sakov2008-letkf --set twin.steps=150 --set output.restart_seconds=0"
	want, _ := j.analysis(2, "whole", args)
	status, output := j.run(2, dieAt+"=cut/.reckon-restart/restart", args+" --out cut")
	require.NotZero(t, status, "the job outlived a rank\n%s", output)
	got, output := j.analysis(2, "cut", args+" --resume")
	assert.Equal(t, want, got)
	assert.Contains(t, output, "Resuming")
}

func TestACommonErrorIsReportedOnce(t *testing.T) {
	for _, args := range []string{"l96-weak", "linear-kalman"} {
		status, output := newJob(t).run(2, dieAt+"=", args)
		assert.Equal(t, 2, status, "%s\n%s", args, output)
		assert.Equal(t, 1, strings.Count(output, "one process, not 2"), "%s\n%s", args, output)
	}
}
