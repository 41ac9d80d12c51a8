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
	"runtime/debug"
	"sync"
	"time"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
)

// workFolder, inside the output folder, holds a run's restart and unfinished files.
const workFolder = ".reckon-restart"

// Version is the module's version as the Go tool recorded it: a tag, or a date and commit.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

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
	setup       *experiment.Setup
	started     time.Time
	fingerprint func() (string, error)
	truth       *experiment.Cursor
	between     bool // the truth lies between the times of the analysis
	tally       tally
	spool       spool

	work      string
	restart   *os.File
	claimed   bool // the work folder is this run's
	resumable bool // and holds a restart
}

// Run runs an experiment. The files of an earlier result are replaced only once all the new ones are complete.
func Run(ctx context.Context, file *experiment.File, o Options) (summary *Summary, files []string, err error) {
	r := &run{Options: o, started: time.Now(), fingerprint: sync.OnceValues(file.Fingerprint), work: filepath.Join(o.Dir, workFolder)}
	defer o.Progress.Clear()
	defer UseThreads(file)()
	if o.Dir != "" {
		release, err := TakeFolder(o.Dir)
		if err != nil {
			return nil, nil, err
		}
		defer release()
	}
	defer func() { err = r.finish(err) }()
	if r.setup, err = file.Build(ctx, o.Progress.Update); err != nil {
		return nil, nil, err
	}
	defer r.setup.Close()
	if err := checkRanks(r.setup, o.Ranks); err != nil {
		return nil, nil, err
	}
	result, err := r.solve(ctx)
	if err != nil {
		return nil, nil, err
	}
	summary = summarize(r.setup, result, &r.tally.Scores)
	summary.Seconds = time.Since(r.started).Round(time.Microsecond).Seconds()
	if o.Dir != "" {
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
	problem.Hooks = assimilation.Hooks{Progress: r.Progress.Update, Stream: r.take, Keep: -1}
	var truthErr error
	if truth := r.setup.Truth; truth != nil {
		// A smoother's output lags behind its filter, so each reads the truth at its own pace.
		// An interruption must not cut the scoring of a time short, or the restart would miss it.
		ahead := truth.Cursor(context.WithoutCancel(ctx))
		r.truth = truth.Cursor(context.WithoutCancel(ctx))
		r.between = truth.LiesBetween(problem.Times)
		defer ahead.Close()
		defer r.truth.Close()
		problem.Truth = func(time float64) []float64 {
			state, err := ahead.At(time)
			if truthErr = cmp.Or(truthErr, err); err != nil {
				return nil
			}
			return state
		}
	}
	if r.Dir != "" {
		r.spool = spool{path: filepath.Join(r.work, "frames"), size: r.setup.Layout.Size()}
		restart := &problem.Hooks.Restart
		restart.Save = r.saveRestart
		restart.Every = cmp.Or(time.Duration(min(r.setup.Output.RestartSeconds, 1e9)*float64(time.Second)), -1)
		if r.Resume {
			var err error
			if restart.From, err = r.loadRestart(); err != nil {
				return nil, err
			}
		} else if _, err := os.Stat(r.restartPath()); err == nil {
			r.Progress.Printf("%s holds an interrupted run, which this one will replace. To continue it, press Ctrl-C and add --resume.", r.Dir)
			restart.Save = r.saveUnlessInterrupted(ctx)
		}
	}
	result, err := r.setup.Solver.Run(ctx, problem)
	if errors.Is(err, assimilation.ErrInput) {
		err = fmt.Errorf("%s: %w", r.setup.Document.Name, err)
	}
	return result, r.setup.DatedError(cmp.Or(err, truthErr))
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
		return errors.New("interrupted; run the same command with --resume to continue")
	case interrupted:
		return errors.New("interrupted")
	}
	return err
}
