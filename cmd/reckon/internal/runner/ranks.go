package runner

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
)

// checkRanks refuses a method that would only repeat its work on every rank.
func checkRanks(setup *experiment.Setup, ranks int) error {
	if _, ok := setup.Solver.(assimilation.Sequential); (!ok || !setup.SolverUsesHooks()) && ranks > 1 {
		return config.Inputf("%s: this method runs in one process, not %d; enkf, enks, etkf, letkf and ienks spread over several", setup.Document.Name, ranks)
	}
	return nil
}

// Assist does the share of an MPI rank other than 0. It writes nothing, and leaves the checks of a restart to rank 0.
func Assist(ctx context.Context, file *experiment.File, o Options) error {
	defer UseThreads(file)()
	r := &run{Options: o, work: filepath.Join(o.Dir, workFolder), fingerprint: file.Fingerprint}
	setup, err := r.build(ctx, file, func(assimilation.Progress) {})
	if err != nil {
		return err
	}
	defer setup.Close()
	if err := checkRanks(setup, o.Ranks); err != nil {
		return err
	}
	problem := setup.Problem
	defer r.closeRestart()
	if o.Resume {
		if r.restart, err = os.Open(r.restartPath()); err == nil {
			problem.Hooks.Restart.From, err = methodPart(r.restart)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return config.Input(err)
		}
	}
	_, err = setup.Solver.Run(ctx, problem)
	return err
}

// methodPart skips the command's own part of a restart.
func methodPart(file *os.File) (*bufio.Reader, error) {
	reader := bufio.NewReader(file)
	if _, err := readSavedRun(reader); err != nil {
		return nil, fmt.Errorf("%s %w", file.Name(), err)
	}
	return reader, nil
}
