// Package runner runs an experiment: it scores the analysis as it streams by, keeps restarts, and writes the results.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
)

// workFolder, inside the output folder, holds a run's restart and unfinished files.
const workFolder = ".reckon-restart"

// reportValues is about how many values of the analysis the report is given to draw.
const reportValues = 1 << 19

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
}

type run struct {
	Options
	setup       *experiment.Setup
	started     time.Time
	fingerprint func() (string, error)
	truth       *experiment.Cursor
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
		removeIfUnused, err := MakeFolder(o.Dir)
		if err != nil {
			return nil, nil, err
		}
		defer removeIfUnused()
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
	return result, cmp.Or(err, truthErr)
}

// take scores one time of the analysis or forecast, and spools it if the output or the report wants it.
func (r *run) take(snapshot assimilation.Snapshot) (err error) {
	setup, t := r.setup, &r.tally
	snapshot.Mean, snapshot.Std, snapshot.FirstGuess = r.masked(snapshot.Mean), r.masked(snapshot.Std), r.masked(snapshot.FirstGuess)
	var truth []float64
	if r.truth != nil {
		if truth, err = r.truth.At(snapshot.Time); err != nil {
			return err
		}
	}
	total, position := len(setup.Problem.Times)+setup.Forecast.Steps, t.Times+t.Forecasts
	burntIn := setup.Scores.BurnIn == 0 || snapshot.Time-setup.Problem.Times[0] > setup.Scores.BurnIn*(1+1e-12)
	t.Scores.add(setup.Layout, snapshot, truth, position/(1+(total-1)/maxCurvePoints), burntIn)
	t.HasStd = t.HasStd || snapshot.Std != nil

	f := frame{time: snapshot.Time, mean: snapshot.Mean, std: snapshot.Std}
	number, last := t.Times, len(setup.Problem.Times)-1
	if snapshot.Forecast {
		t.Forecasts++
		f.flags, number, last = isForecast, t.Forecasts, setup.Forecast.Steps
	} else {
		t.Times++
	}
	if number%setup.Output.Every == 0 || number == last {
		f.flags |= forOutput
	}
	if position%r.reportStride() == 0 || position == total-1 {
		f.flags, f.truth = f.flags|forReport, truth
	}
	if r.Dir == "" || f.flags&(forOutput|forReport) == 0 {
		return nil
	}
	if r.spool.add(f); r.spool.full() {
		return r.flushSpool()
	}
	return nil
}

// masked returns a state with its land missing.
func (r *run) masked(state []float64) []float64 {
	if state == nil || len(r.setup.Land) == 0 {
		return state
	}
	state = slices.Clone(state)
	for _, i := range r.setup.Land {
		state[i] = math.NaN()
	}
	return state
}

// reportStride is the spacing of the times that the report draws.
func (r *run) reportStride() int {
	total := len(r.setup.Problem.Times) + r.setup.Forecast.Steps
	return 1 + (total-1)/max(3, reportValues/r.setup.Layout.Size())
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
