package assimilation

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/reckon-da/reckon/assimilation/internal/windows"
	"github.com/reckon-da/reckon/graph/optim"
)

// A Window divides the time axis into sliding windows. The zero value is one
// window over the whole axis.
//
// Each window supplies the analysis up to the next one's start, and its state
// there is the centre of the next background. A window leaves the observations at
// its first time to the one before, so without overlap each is used once.
type Window struct {
	// Steps is the length in model steps.
	Steps int
	// Shift is the number of steps between starts, at most Steps, which is the default.
	Shift int
	// BackgroundFactor multiplies the background's standard deviation, and the parameters',
	// in every window after the first. It does not compound. Default 1.
	BackgroundFactor float64
}

// A variationalMethod has a strategy for the loop over windows, which they all share.
type variationalMethod interface {
	strategy(*prepared) windows.Method
	signature() string
}

// signature describes a method's settings in the same words in every process,
// which rules out printing its pointers. Functions are left out.
//
// Stored restarts hold a digest of it. A setting that is added to a method, a Window or an
// optimizer must therefore be tagged `json:",omitzero"`, and leave it as it is when unset.
func signature(method any, optimizer optim.Optimizer) string {
	settings, _ := json.Marshal(method)
	return fmt.Sprintf("%T %T %s", method, optimizer, settings)
}

func orLBFGS(o optim.Optimizer) optim.Optimizer {
	if o == nil {
		return optim.LBFGS{}
	}
	return o
}

// runWindows is the Run of every variational method.
func runWindows(ctx context.Context, m variationalMethod, p Problem) (*Result, error) {
	s, err := prepare(p, m.signature())
	if err != nil {
		return nil, err
	}
	s.interruptOn(ctx)
	run, err := s.planWindows(m)
	if err != nil {
		return s.conclude(err)
	}
	s.result.Converged, s.result.Stop = true, optim.Converged
	last, err := run.Solve(ctx)
	if err != nil {
		return s.conclude(err)
	}
	s.judgeRejections(s.result)
	return s.conclude(s.emitForecast(ctx, last))
}

func (s *prepared) planWindows(m variationalMethod) (*windows.Run, error) {
	p := windows.Problem{
		Dynamics: s.Dynamics, Axis: s.axis, Forcing: s.forcing, ModelError: s.ModelError,
		Observations: s.Observations, BackgroundCheck: s.BackgroundCheck,
		Background: s.Background, BackgroundOnGuess: s.BackgroundOnGuess, Centre: centreOf(s.Background, s.priorSize()), Decoder: s.Decoder,
		FirstGuess: s.FirstGuess, Trajectory: s.trajectory, FirstState: s.firstState, BackgroundState: s.backgroundState,
		Parameters: s.estimate, ParameterMean: s.estimateMean, ParameterSigma: s.estimateSigma,
		Compute: s.Compute, Memory: s.memoryBudget(), Seed: s.Seed,
	}
	return windows.New(p, windowHost{s}, m.strategy(s))
}

// windowHost implements [windows.Host] with the Result and the Hooks of a run.
type windowHost struct{ *prepared }

func (h windowHost) RequireMemory(bytes int64, what string) error {
	return h.requireMemory(bytes, what)
}
func (h windowHost) Warn(format string, a ...any)        { h.warn(format, a...) }
func (h windowHost) Iterated(cost float64)               { h.result.Costs = append(h.result.Costs, cost) }
func (h windowHost) RestartDue(ctx context.Context) bool { return h.restartDue(ctx) }

func (h windowHost) SaveRestart(meta any, arrays ...[]float64) error {
	return h.saveRestart(meta, arrays...)
}
func (h windowHost) LoadRestart(meta any) ([][]float64, bool, error) { return h.loadRestart(meta) }

func (h windowHost) Progress(p windows.Progress) {
	if h.grace.ctx == nil || h.grace.ctx.Err() == nil {
		h.progress(Progress(p))
	}
}

func (h windowHost) Solved(o windows.Outcome) {
	r := h.result
	r.Cost, r.HasCost, r.Windows = r.Cost+o.Cost, true, r.Windows+1
	r.Iterations, r.Evaluations = r.Iterations+o.Iterations, r.Evaluations+o.Evaluations
	r.ObservationsUsed, r.ObservationsRejected = r.ObservationsUsed-o.Rejected, r.ObservationsRejected+o.Rejected
	if o.Stop != optim.Converged && r.Converged {
		r.Converged, r.Stop = false, o.Stop
	}
	h.setParameters(o.Parameters, o.ParameterStd)
}

// Emit drops a series of the Result that would have a gap.
func (h windowHost) Emit(e windows.Estimate) error {
	r := h.result
	if e.Std == nil || r.Std == nil && r.Analysis != nil {
		e.Std, r.Std = nil, nil
	}
	if e.FirstGuess == nil {
		r.FirstGuess = nil
	}
	return h.emit(Snapshot{Time: h.axis.Times[e.Step], Mean: e.Mean, Std: e.Std, FirstGuess: e.FirstGuess, Observed: e.Observed})
}

func (h windowHost) Interrupted(err error) (interrupted, wantsStates bool) {
	if !h.interruptedBy(err) {
		return false, false
	}
	h.lastChance()
	return true, h.Hooks.Keep >= 0
}
