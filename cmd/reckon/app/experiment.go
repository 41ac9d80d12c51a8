package app

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

// An Experiment is a problem and a method, with the truth and the output settings of the file that [Load] made
// them from. Change or replace either before a call of [Experiment.Run]. It is not for concurrent use.
type Experiment struct {
	// Problem has the data as they were read or simulated, so a new model or seed leaves a twin's truth and
	// observations as they are. The model must keep its fields, and Times must stay set.
	Problem assimilation.Problem
	// Method may be any that [RegisterMethod] describes.
	Method assimilation.Method

	setup   *experiment.Setup
	release func()
}

// Load reads a YAML file, or the built-in experiment of that name, and reads or simulates its data. Each override is
// key.path=value, as for --set. An error that matches [assimilation.ErrInput] is a fault in the experiment.
// Call [Experiment.Close] when done.
func Load(ctx context.Context, fileOrName string, overrides ...string) (*Experiment, error) {
	releaseCopies := config.HoldCopies()
	setup, err := build(ctx, fileOrName, overrides)
	if err != nil {
		releaseCopies()
		return nil, exported(ctx, err)
	}
	setup.Warnings = append(setup.Warnings, setup.Document.Notes...)
	e := &Experiment{Problem: setup.Problem, Method: setup.Solver, setup: setup}
	e.Problem.Hooks = assimilation.Hooks{}
	closeTruth := func() {}
	if setup.Truth != nil {
		cursor := setup.Truth.Cursor(context.WithoutCancel(ctx))
		e.Problem.Truth, closeTruth = cursor.Known, cursor.Close
	}
	e.release = func() { closeTruth(); setup.Close(); releaseCopies() }
	return e, nil
}

func build(ctx context.Context, fileOrName string, overrides []string) (*experiment.Setup, error) {
	doc, err := builtin.Experiments.Load(fileOrName, overrides...)
	if err != nil {
		return nil, err
	}
	file, err := experiment.Decode(doc)
	if err != nil {
		return nil, err
	}
	defer runner.UseThreads(file)()
	return file.Build(ctx, func(assimilation.Progress) {})
}

// Close releases the truth's file or simulation. After it, neither Run nor Problem.Truth may be called.
func (e *Experiment) Close() {
	if e.setup != nil {
		e.release()
		e.setup = nil
	}
}

// RunOptions says where a run's output goes. With the zero value, nothing is written.
type RunOptions struct {
	// Dir is the folder for restarts, and for analysis.nc, summary.json and whatever else the run command writes.
	Dir string
	// Resume continues from the restart in Dir, if there is one. Make the same changes as for the run that saved it.
	Resume bool
	// Log receives progress and remarks.
	Log io.Writer
}

// A Summary holds the scores of a run against the experiment's truth. One that does not apply is NaN.
type Summary struct {
	// RMSE is the root of the mean square error over all times and variables. FirstGuessRMSE and ForecastRMSE
	// are the same for the first guess and the forecast.
	RMSE, FirstGuessRMSE, ForecastRMSE float64
	// RMSEByField has the fields whose truth is known.
	RMSEByField map[string]float64
	// RMSEAnalysis, Spread and CRPS are means over the analyses after the burn-in.
	RMSEAnalysis, Spread, CRPS float64
	// Warnings are the doubts about the data and the run, the Result's among them.
	Warnings []string
	// Result is what the method returned: the estimates, the parameters, the cost and why it stopped.
	Result *assimilation.Result
}

// Run runs the method on the problem, scores it, and writes the output folder if there is one. It may be called again.
//
// The Problem's Progress and Stream hooks are called, and a negative Hooks.Keep saves the memory of the Result's
// states. Run sets Hooks.Restart itself, and Problem.Truth too if the experiment has a truth.
// When ctx ends, it saves a restart if it can, and returns the context's error.
func (e *Experiment) Run(ctx context.Context, o RunOptions) (*Summary, error) {
	if e.setup == nil {
		return nil, inputError{errors.New("the experiment is closed or was never loaded; get one from app.Load")}
	}
	if o.Resume && o.Dir == "" {
		return nil, inputError{errors.New("RunOptions.Resume needs Dir, the folder of the interrupted run")}
	}
	setup, err := e.setup.With(e.Problem, e.Method)
	if err != nil {
		return nil, exported(ctx, err)
	}
	s, err := runner.RunSetup(ctx, setup, runner.Options{Dir: o.Dir, Resume: o.Resume, Progress: progress.New(cmp.Or(o.Log, io.Discard))})
	if err != nil {
		return nil, exported(ctx, err)
	}
	score := func(value *float64) float64 { return *cmp.Or(value, new(math.NaN())) }
	return &Summary{
		RMSE: score(s.RMSE), FirstGuessRMSE: score(s.FirstGuessRMSE), ForecastRMSE: score(s.ForecastRMSE), RMSEByField: s.RMSEByField,
		RMSEAnalysis: score(s.RMSEAnalysis), Spread: score(s.Spread), CRPS: score(s.CRPS), Warnings: s.Warnings, Result: s.Result,
	}, nil
}

// exported makes an error of the command into one that a caller can match.
func exported(ctx context.Context, err error) error {
	switch {
	case errors.Is(err, runner.ErrInterrupted):
		return cmp.Or(ctx.Err(), context.Canceled)
	case config.IsInput(err):
		return inputError{err}
	}
	return err
}

type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, assimilation.ErrInput} }
