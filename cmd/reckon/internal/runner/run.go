// Package runner runs an experiment: it scores the analysis as it streams by, keeps restarts, and writes the results.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
)

// workFolder, inside the output folder, holds a run's restart and unfinished files.
const workFolder = ".reckon-restart"

// ErrInterrupted is the error of a run whose context was cancelled.
var ErrInterrupted = errors.New("interrupted")

// Options says where a run's results go.
type Options struct {
	// Dir is the output folder. With none, only the summary is made.
	Dir string
	// Resume continues from the restart in Dir, if there is one.
	Resume   bool
	Progress *progress.Line
	// Ranks is the number of MPI processes, of which all but rank 0 call Assist.
	Ranks int
}

// tally is what a run has gathered from the times so far.
type tally struct {
	Times, Forecasts int
	HasStd           bool
	Scores           scores
	// Last is the time before, kept only while the truth lies between the analysis's times.
	Last instant
}

type run struct {
	Options
	setup            *experiment.Setup
	started          time.Time
	fingerprint      func() (string, error)
	truth            *experiment.Cursor
	hasLand          bool
	between          bool // the truth lies between the times of the analysis
	times, forecasts int  // how many the method will give
	tally            tally
	spool            spool

	work      string
	restart   *os.File
	claimed   bool // the work folder is this run's
	resumable bool // and holds a restart
}

// Run runs an experiment. The files of an earlier result are replaced only once all the new ones are complete.
func Run(ctx context.Context, file *experiment.File, o Options) (summary *Summary, files []string, err error) {
	return (&run{Options: o}).execute(ctx, file)
}

// RunSetup is [Run] for an experiment that is already built.
func RunSetup(ctx context.Context, setup *experiment.Setup, o Options) (*Summary, error) {
	summary, _, err := (&run{Options: o, setup: setup}).execute(ctx, setup.File)
	return summary, err
}

func (r *run) execute(ctx context.Context, file *experiment.File) (summary *Summary, files []string, err error) {
	r.started, r.fingerprint, r.work = time.Now(), sync.OnceValues(file.Fingerprint), filepath.Join(r.Dir, workFolder)
	defer r.Progress.Clear()
	defer UseThreads(file)()
	if r.Dir != "" {
		release, err := TakeFolder(r.Dir)
		if err != nil {
			return nil, nil, err
		}
		defer release()
	}
	defer func() { err = r.finish(err) }()
	if r.setup == nil {
		if r.setup, err = file.Build(ctx, r.Progress.Update); err != nil {
			return nil, nil, err
		}
		defer r.setup.Close()
	}
	if err := checkRanks(r.setup, r.Ranks); err != nil {
		return nil, nil, err
	}
	result, err := r.solve(ctx)
	if err != nil {
		return nil, nil, err
	}
	summary = summarize(r.setup, result, &r.tally.Scores)
	summary.Seconds = time.Since(r.started).Round(time.Microsecond).Seconds()
	if r.Dir != "" {
		files, err = r.write(result, summary)
	}
	return summary, files, err
}

// UseThreads applies an experiment's thread count until the function that it returns is called.
func UseThreads(file *experiment.File) (restore func()) {
	if file.Compute.Threads == 0 {
		return func() {}
	}
	before := runtime.GOMAXPROCS(file.Compute.Threads)
	return func() { runtime.GOMAXPROCS(before) }
}

func (r *run) solve(ctx context.Context) (*assimilation.Result, error) {
	problem := r.setup.Problem
	r.times, r.forecasts = len(problem.Times), problem.Forecast
	r.hasLand = r.setup.Layout.Land() != nil
	r.spool = spool{path: filepath.Join(r.work, "frames"), size: r.setup.Layout.Size()}
	var err error
	if problem.Hooks, err = r.hooks(ctx, problem.Hooks); err != nil {
		return nil, err
	}
	truthErr := func() error { return nil }
	if truth := r.setup.Truth; truth != nil {
		// A smoother's output lags behind its filter, so each reads the truth at its own pace.
		// An interruption must not cut the scoring of a time short, or the restart would miss it.
		ahead := truth.Cursor(context.WithoutCancel(ctx))
		r.truth = truth.Cursor(context.WithoutCancel(ctx))
		r.between = truth.LiesBetween(problem.Times)
		defer ahead.Close()
		defer r.truth.Close()
		problem.Truth, truthErr = ahead.Known, ahead.Err
	}
	result, err := runMethod(ctx, r.setup, problem)
	if err == nil && r.tally.Times == 0 {
		if err = ctx.Err(); err == nil { // a method that was stopped may return a part of its work as the whole
			err = r.replay(result, problem.Hooks.Stream)
		}
	}
	if errors.Is(err, assimilation.ErrInput) {
		err = fmt.Errorf("%s: %w", r.setup.Document.Name, err)
	}
	return result, r.setup.DatedError(cmp.Or(err, truthErr()))
}

// hooks adds the run's own to those that a Go program has set.
func (r *run) hooks(ctx context.Context, given assimilation.Hooks) (hooks assimilation.Hooks, err error) {
	hooks = assimilation.Hooks{Progress: r.Progress.Update, Stream: r.take, Keep: given.Keep}
	if given.Progress != nil {
		hooks.Progress = func(p assimilation.Progress) { r.Progress.Update(p); given.Progress(p) }
	}
	if given.Stream != nil {
		hooks.Stream = func(s assimilation.Snapshot) error { return cmp.Or(r.take(s), given.Stream(s)) }
	}
	if r.Dir != "" {
		hooks.Restart, err = r.restartHook(ctx)
	}
	return hooks, err
}

// finish clears the work folder unless it holds something to resume from.
func (r *run) finish(err error) error {
	r.closeRestart()
	r.spool.close()
	if r.claimed && (err == nil || !r.resumable) {
		_ = os.RemoveAll(r.work) // the next run clears whatever is left
	}
	switch interrupted := errors.Is(err, context.Canceled); {
	case interrupted && r.resumable:
		return fmt.Errorf("%w; run the same command with --resume to continue", ErrInterrupted)
	case interrupted:
		return ErrInterrupted
	}
	return err
}
