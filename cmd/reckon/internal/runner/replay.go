package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/fields"
)

// runMethod keeps all hooks but Progress from a method that does not use them.
func runMethod(ctx context.Context, setup *experiment.Setup, problem assimilation.Problem) (*assimilation.Result, error) {
	if !setup.SolverUsesHooks() {
		problem.Hooks = assimilation.Hooks{Progress: problem.Hooks.Progress}
	}
	result, err := setup.Solver.Run(ctx, problem)
	if result == nil && err == nil {
		err = cmp.Or(ctx.Err(), fmt.Errorf("the method %s returned neither a Result nor an error; return a Result with an Analysis", setup.Method.Name))
	}
	return result, err
}

// Try starts the method and stops it at its first sign of life, by when it has vetted the problem.
// One that gives no sign runs to its end, and has its Result vetted.
func Try(ctx context.Context, setup *experiment.Setup) error {
	trial, stop := context.WithCancel(ctx)
	defer stop()
	problem := setup.Problem
	problem.Hooks = assimilation.Hooks{Keep: -1, Progress: func(assimilation.Progress) { stop() }}
	result, err := runMethod(trial, setup, problem)
	switch {
	case errors.Is(err, context.Canceled):
		return ctx.Err()
	case err != nil || trial.Err() != nil || setup.SolverUsesHooks():
		return err
	}
	return checkEstimates(setup, result)
}

// replay streams the Result of a method that streamed nothing itself.
func (r *run) replay(result *assimilation.Result, stream func(assimilation.Snapshot) error) error {
	if err := checkEstimates(r.setup, result); err != nil {
		return err
	}
	problem, forecast := r.setup.Problem, cmp.Or(result.Forecast, &fields.State{})
	r.times, r.forecasts = len(result.Analysis.Times), len(forecast.Times)
	if r.times < len(problem.Times) {
		result.Warnings = append(result.Warnings,
			fmt.Sprintf("the method estimated %d of the %d times, and only those are scored", r.times, len(problem.Times)))
	}
	if r.forecasts == 0 && problem.Forecast > 0 {
		result.Warnings = append(result.Warnings, "a forecast was asked for, but the method left Result.Forecast empty")
	}
	observed := problem.Observations.Times()
	at := func(states *fields.State, i int) []float64 {
		if states == nil {
			return nil
		}
		return states.Data[i*r.setup.Layout.Size():][:r.setup.Layout.Size()]
	}
	for i, time := range slices.Concat(result.Analysis.Times, forecast.Times) {
		snapshot := assimilation.Snapshot{Index: i, Time: time, Forecast: i >= r.times}
		if snapshot.Forecast {
			snapshot.Mean = at(forecast, i-r.times)
		} else {
			snapshot.Mean, snapshot.Std, snapshot.FirstGuess = at(result.Analysis, i), at(result.Std, i), at(result.FirstGuess, i)
			snapshot.Observed = r.setup.IsAmong(observed, time)
		}
		if err := stream(snapshot); err != nil {
			return err
		}
	}
	return nil
}

// checkEstimates refuses a Result that could not be scored and written.
func checkEstimates(setup *experiment.Setup, result *assimilation.Result) error {
	if result.Analysis == nil || len(result.Analysis.Times) == 0 {
		return fmt.Errorf("the method %s gave no estimate; set Result.Analysis to fields.NewState(layout, problem.Times, 1), and fill it", setup.Method.Name)
	}
	times := result.Analysis.Times
	err := cmp.Or(checkStates("Analysis", result.Analysis, times, setup.Layout),
		checkStates("Std", result.Std, times, setup.Layout), checkStates("FirstGuess", result.FirstGuess, times, setup.Layout))
	if result.Forecast != nil {
		err = cmp.Or(err, checkStates("Forecast", result.Forecast, result.Forecast.Times, setup.Layout))
	}
	if err != nil {
		return fmt.Errorf("the method %s: %w", setup.Method.Name, err)
	}
	return nil
}

func checkStates(name string, states *fields.State, times []float64, layout *fields.Layout) error {
	if states == nil {
		return nil
	}
	size := layout.Size()
	if len(states.Data) != len(times)*size {
		return fmt.Errorf("its Result.%s has %d values; give one state of %d for each of %d times", name, len(states.Data), size, len(times))
	}
	for i := 1; i < len(times); i++ {
		if !(times[i] > times[i-1]) {
			return fmt.Errorf("its Result.%s has time %.13g after time %.13g; give increasing times", name, times[i], times[i-1])
		}
	}
	data := states.Data
	if layout.Land() != nil {
		data = slices.Clone(data)
		layout.FillLand(data, 0)
	}
	if i := slices.IndexFunc(data, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); i >= 0 {
		return fmt.Errorf("its Result.%s of %s at time %.13g is not finite", name, layout.Label(i%size), times[i/size])
	}
	return nil
}
