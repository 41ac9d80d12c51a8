package command_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
)

// interruptAtOnce runs the command as if Ctrl-C came before the method's first step.
func interruptAtOnce(t *testing.T, args ...string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.NotZero(t, command.Main(ctx, args, io.Discard, io.Discard))
}

// The first release wrote the sample: a restart after SIGINT, and the analysis of a run that was left alone.
func TestResumeARunThatKeptLand(t *testing.T) {
	const remark = "a run from the start would keep land out of the analysis"
	sample, dir := filepath.Join(repository, "testdata", "formats", "run-restart-v1-land"), t.TempDir()
	work := filepath.Join(dir, ".reckon-restart")
	require.NoError(t, os.CopyFS(work, os.DirFS(sample)))
	args := []string{"run", filepath.Join(sample, "experiment.yaml"), "--out", dir, "--resume"}

	refuse(t, 2, "other settings or data", append(args, "--seed", "99")...)
	interruptAtOnce(t, args...)
	require.NotEqual(t, readFile(t, sample, "restart"), readFile(t, work, "restart"), "the resumed run saves its own restart")
	assert.Contains(t, succeed(t, args...), remark)
	for _, name := range []string{"sst", "sst_std"} {
		want, got := result{dir: sample}.variable(t, "analysis.nc", name), result{dir: dir}.variable(t, "analysis.nc", name)
		assert.Equal(t, []int{3, 7}, got.Layout.Land(), name)
		require.Len(t, got.Data, len(want.Data), name)
		assert.InDeltaSlice(t, want.Data, got.Data, 1e-6, name)
	}
}

func TestResumeARunThatLeftLandOut(t *testing.T) {
	path := coastFolder(t, "e.yaml", "model: {name: grid, file: sea.nc}\ntwin: {steps: 300, start: {file: sea.nc}}\nobservations: {sigma: 1}\n"+
		"background: {file: sea.nc, sigma: 1}\nmethod: {name: etkf, members: 6}\noutput: {report: false}")
	dir := t.TempDir()
	stopMidway(t, os.Kill, dir, []string{"run", path})
	output := succeed(t, "run", path, "--out", dir, "--resume")
	assert.Contains(t, output, "Resuming")
	assert.NotContains(t, output, "earlier release")
	assert.Equal(t, run(t, path).RMSE, readResult(t, dir).RMSE)
}
