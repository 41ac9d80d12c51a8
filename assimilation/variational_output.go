package assimilation

import (
	"errors"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/simulators"
)

// tally adds a solved window to the Result.
func (r *variationalRun) tally(s *stage, found optim.Result) error {
	result := r.result
	result.Cost, result.HasCost = result.Cost+found.Cost, true
	result.Iterations += found.Iterations
	result.Evaluations += found.Evaluations
	result.Windows++
	result.ObservationsUsed -= s.rejected
	result.ObservationsRejected += s.rejected
	if found.Stop != optim.Converged && result.Converged {
		result.Converged, result.Stop = false, found.Stop
	}
	switch found.Stop {
	case Interrupted:
		return nil
	case illPosed:
		if !r.fits.IllPosed {
			r.warnOfDrift()
		}
		r.fits.IllPosed = true
	}
	return r.addFit(s, found)
}

// keepUnfinished puts the best that an interrupted search has reached in the Result, as far as time allows.
func (r *variationalRun) keepUnfinished(s *stage) {
	r.lastChance()
	if best, err := r.bestSoFar(s); err == nil {
		s.newton, s.next = nil, s.last+1
		if best.Stop = Interrupted; r.tally(s, best) == nil {
			_ = r.emitWindow(s, best.X) // the interruption is the error to report
		}
	}
}

// emitWindow outputs the window's part of the analysis, and hands on its end.
func (r *variationalRun) emitWindow(s *stage, control []float64) error {
	var std, parameterStd []float64
	if s.newton != nil {
		var ok bool
		if std, parameterStd, ok = s.newton.Std(); !ok {
			std, parameterStd, r.result.Std = nil, nil, nil
			r.warn("the observations leave part of the state undetermined, so there is no standard deviation; a background would settle it")
		}
		if r.index > 0 && r.result.Std == nil && r.result.Analysis != nil {
			std = nil // an earlier window had none, and the series would have a gap
		}
	} else {
		r.result.Std = nil
	}
	r.parameters = s.cost.Parameters(control)
	if r.setParameters(r.parameters, parameterStd); r.Hooks.Stream == nil && r.Hooks.Keep < 0 && r.result.Stop == Interrupted {
		return nil
	}

	guessRunner, last := r.engine.Runner(r.estimateMean), min(s.next, r.axis.Steps())
	visit := func(k int, state []float64) error {
		if k == last {
			r.handed = slices.Clone(state)
		}
		if k == s.next {
			return nil
		}
		if r.axis.Reported(k) {
			snapshot := Snapshot{Time: r.axis.Times[k], Mean: state, FirstGuess: r.freeRun, Observed: r.observed[k]}
			if s.guess != nil {
				snapshot.FirstGuess = s.guess[(k-s.first)*r.size:][:r.size]
			}
			if std != nil {
				snapshot.Std = std[(k-s.first)*r.size:][:r.size]
			}
			if err := r.emit(snapshot); err != nil {
				return err
			}
		}
		return r.advanceFreeRun(guessRunner, k)
	}
	// 3D-Var's windows have gaps between them, which the model fills.
	walked, state := min(last, s.last), make([]float64, r.size)
	err := s.cost.Walk(control, walked, func(k int, x []float64) error {
		if k == walked {
			copy(state, x)
		}
		return visit(k, x)
	})
	if walked < last {
		runner := r.engine.Runner(r.parameters)
		for k := walked; k < last && err == nil; k++ {
			if err = runner.Step(k, state); err == nil {
				err = visit(k+1, state)
			}
		}
	}
	return err
}

// advanceFreeRun keeps the first guess's trajectory in step with the analysis.
func (r *variationalRun) advanceFreeRun(runner *variational.Runner, k int) error {
	if r.freeRun == nil || r.independent || k == r.axis.Steps() {
		return nil
	}
	err := runner.Step(k, r.freeRun)
	if errors.As(err, new(*simulators.BlowUpError)) {
		r.freeRun, err = nil, nil
		r.warn("the run from the first guess blew up at time %.13g, so it is not reported", r.axis.Times[k+1])
	}
	return err
}
