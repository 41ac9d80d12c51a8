package assimilation

import (
	"context"
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/simulators"
)

func (s *prepared) progress(p Progress) {
	if s.Hooks.Progress != nil {
		s.Hooks.Progress(p)
	}
}

// analysisTimes is the number of times that the analysis has before thinning.
func (s *prepared) analysisTimes() int {
	if s.Times != nil {
		return len(s.Times)
	}
	return len(s.axis.Times)
}

// kept is how many of so many times the Result keeps.
func (s *prepared) kept(times int) int {
	if s.Hooks.Keep < 0 {
		return 0
	}
	every := max(s.Hooks.Keep, 1)
	return (times + every - 1) / every
}

// emit numbers the next snapshot, streams it, and stores it unless it is thinned out.
func (s *prepared) emit(snapshot Snapshot) error {
	for _, values := range [][]float64{snapshot.Mean, snapshot.Std} {
		if i := firstNotFinite(values); i >= 0 {
			return fmt.Errorf("the estimate of %s at time %.13g is not finite", s.sea.Label(i), snapshot.Time)
		}
	}
	snapshot = s.withLand(snapshot)
	snapshot.Index = s.emitted
	s.emitted++
	if s.Hooks.Stream != nil {
		if err := s.Hooks.Stream(snapshot); err != nil {
			return err
		}
	}
	if s.Hooks.Keep < 0 || snapshot.Index%max(s.Hooks.Keep, 1) != 0 {
		return nil
	}
	if snapshot.Forecast {
		s.store(&s.result.Forecast, s.Forecast, snapshot.Time, snapshot.Mean)
		return nil
	}
	s.store(&s.result.Analysis, s.analysisTimes(), snapshot.Time, snapshot.Mean)
	s.store(&s.result.Std, s.analysisTimes(), snapshot.Time, snapshot.Std)
	s.store(&s.result.FirstGuess, s.analysisTimes(), snapshot.Time, snapshot.FirstGuess)
	return nil
}

// store appends to a series. It makes room for all the times at once, since
// growing a large series step by step would double the peak memory.
func (s *prepared) store(series **fields.State, times int, time float64, values []float64) {
	if values == nil {
		return
	}
	if *series == nil {
		*series = &fields.State{Layout: s.sea.Whole}
	}
	state := *series
	state.Data = slices.Grow(state.Data, max(s.kept(times)*len(values)-len(state.Data), 0))
	state.Times, state.Data = append(state.Times, time), append(state.Data, values...)
}

// emitForecast runs the last analysis past the window, with the Result's parameters.
func (s *prepared) emitForecast(ctx context.Context, last []float64) error {
	if s.Forecast == 0 {
		return nil
	}
	model, err := withParameters(s.wholeModel, s.result.Parameters)
	if err != nil {
		return err
	}
	options := simulators.RolloutOptions{Start: s.axis.Times[s.axis.Steps()], Steps: s.Forecast, Forcing: s.forcing, Compute: s.Compute}
	err = simulators.Rollout(ctx, s.sea.Dynamics(model), last, options, func(step int, time float64, state []float64) error {
		if step == 0 {
			return nil
		}
		s.progress(Progress{Stage: "forecast", Done: step, Total: s.Forecast})
		return s.emit(Snapshot{Time: time, Mean: state, Forecast: true})
	})
	if err != nil {
		return fmt.Errorf("forecast: %w", err)
	}
	return nil
}

func firstNotFinite(values []float64) int {
	for i, v := range values {
		if v*0 != 0 {
			return i
		}
	}
	return -1
}
