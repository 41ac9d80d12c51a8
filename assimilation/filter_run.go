package assimilation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// Sequential is a Method that goes through time once, and so can also be run
// one cycle at a time by a [Filter]. Only this package's methods implement it:
// [EnsembleFilter] makes one of an analysis of your own.
type Sequential interface {
	Method
	// start checks that the method can take the problem, and sets up its first state.
	start(s *prepared, t team.Team) (*filterCore, error)
}

// filterCore is an estimator with the bookkeeping that every sequential method needs.
type filterCore struct {
	*prepared
	estimator filtering.Estimator
	cloud     *ensemble.Cloud // nil for the Kalman methods
	team      team.Team
	// accepts checks that the method can use a group.
	accepts func(*operators.Group) error
	// remedy is what to try when the filter diverges.
	remedy string

	tally filterTally
	// reference is a healthy state, at which the stability limit is taken after a blow-up.
	reference   []float64
	truthBuffer []float64
	memberRows  [][]float64
}

// filterTally is what a restart needs besides the estimator.
type filterTally struct {
	Next       int // the time index to do next
	Scores     filterScores
	Divergence divergenceWatch
	Fit        innovationTest
}

func startFilter(s *prepared, m Sequential, t team.Team) (*filterCore, error) {
	c, err := m.start(s, t)
	if err != nil {
		return nil, err
	}
	return c, c.acceptAll(s.Observations.Groups)
}

func (c *filterCore) acceptAll(groups []operators.Group) error {
	for i := range groups {
		if err := c.accepts(&groups[i]); err != nil {
			return fault.Inputf("%s: %w", groups[i].Label(), err)
		}
	}
	return nil
}

func (s *prepared) filterModel() *filtering.Model {
	return &filtering.Model{Dynamics: s.Dynamics, Estimate: s.estimate, Forcing: s.forcing, Error: s.ModelError, Compute: s.Compute, Seed: s.Seed,
		StateLabel: s.sea.Label}
}

// runFilter is the Run of every sequential method.
func runFilter(ctx context.Context, m Sequential, p Problem) (*Result, error) {
	s, err := prepare(p, sequentialText(m))
	if err != nil {
		return nil, err
	}
	t := team.From(ctx)
	if s.interruptOn(ctx); t.Size() > 1 {
		s.Compute.Interrupt = nil // the others would wait for ever for a process that left in mid-cycle
	}
	c, err := startFilter(s, m, t)
	if err == nil {
		err = c.run(ctx)
	}
	return s.conclude(err)
}

func (c *filterCore) run(ctx context.Context) (err error) {
	if err := c.resume(); err != nil {
		return err
	}
	if err := c.inStep(); err != nil {
		return err
	}
	schedule := filtering.NewSchedule(c.axis, c.Observations.Groups)
	for last := c.axis.Steps(); c.tally.Next <= last; {
		if err := c.pause(ctx); err != nil {
			return c.keepUnfinished(err, schedule, true)
		}
		if err := c.cycle(c.tally.Next, schedule); err != nil {
			return c.keepUnfinished(c.explain(err), schedule, false)
		}
		c.tally.Next++
		c.progress(Progress{Stage: "filter", Done: c.tally.Next, Total: last + 1})
	}
	c.summarize(c.result)
	if c.result.Stop = Finished; c.Hooks.Keep >= 0 {
		if c.result.Ensemble, err = c.members(c.timeAt(c.axis.Steps())); err != nil {
			return err
		}
	}
	if err := c.forecastPastWindow(ctx); err != nil {
		return fmt.Errorf("forecast: %w", err)
	}
	return nil
}

// keepUnfinished completes the Result if err is an interruption, and returns err. Between two cycles
// the estimator is whole, and can hand over the times that a smoother still holds.
func (c *filterCore) keepUnfinished(err error, schedule *filtering.Schedule, whole bool) error {
	if !c.interruptedBy(err) {
		return err
	}
	for index := c.tally.Next; index <= c.axis.Steps(); index++ {
		c.result.ObservationsUsed -= filtering.Count(schedule.Due(index))
	}
	if c.result.Scores = c.tally.Scores.means(); whole && c.team.Size() == 1 {
		c.lastChance()
		if c.summarize(c.result); c.Hooks.Keep >= 0 {
			_ = c.estimator.Flush(true, c.emitEstimate) // the interruption is the error to report
		}
	}
	return err
}

// timeAt extends the axis past the window in whole steps.
func (c *filterCore) timeAt(index int) float64 {
	last := c.axis.Steps()
	return c.axis.Times[min(index, last)] + float64(max(index-last, 0))*c.axis.Step
}

// cycle brings the filter to a time index, assimilates what is due there, and emits what is final.
func (c *filterCore) cycle(index int, schedule *filtering.Schedule) error {
	if index > 0 {
		if err := c.advance(filtering.Step{Index: index - 1, Time: c.timeAt(index - 1), Dt: c.axis.Dt(index - 1)}); err != nil {
			return err
		}
	}
	due := schedule.Due(index)
	if len(due) > 0 {
		if err := c.analyze(c.timeAt(index), due); err != nil {
			return err
		}
	}
	for _, earlier := range schedule.Released[index] {
		c.estimator.Release(earlier)
	}
	if schedule.Held[index] {
		if err := c.estimator.Hold(index); err != nil {
			return err
		}
	}
	if !c.axis.Reported(index) {
		return nil
	}
	return c.report(filtering.Label{Index: index, Observed: len(due) > 0})
}

// report marks the present time. From the last time of the window on, every estimate is final.
func (c *filterCore) report(label filtering.Label) error {
	if err := c.estimator.Mark(label); err != nil {
		return err
	}
	return c.estimator.Flush(label.Index >= c.axis.Steps(), c.emitEstimate)
}

func (c *filterCore) emitEstimate(e filtering.Estimate) error {
	snapshot := Snapshot{
		Time: c.timeAt(e.Index), Mean: e.Mean[:c.size], Std: e.Std[:c.size],
		Observed: e.Observed, Forecast: e.Index > c.axis.Steps(),
	}
	if c.Hooks.Stream != nil && e.Members.Rows > 0 {
		c.memberRows = c.memberRows[:0]
		for i := range e.Members.Rows {
			c.memberRows = append(c.memberRows, e.Members.Row(i)[:c.size])
		}
		snapshot.Members = c.memberRows
	}
	return c.emit(snapshot)
}

// advance takes one model step, and checks that it stayed finite.
func (c *filterCore) advance(step filtering.Step) error {
	if c.reference == nil {
		mean, _, err := c.estimator.Moments()
		if err != nil {
			return err
		}
		c.reference = slices.Clone(mean[:c.size])
	}
	if err := c.estimator.Forecast(step); err != nil {
		return err
	}
	mean, std, err := c.estimator.Moments()
	if err != nil {
		return err
	}
	if err := simulators.CheckFinite(c.Dynamics, step.Index+1, step.Time+step.Dt, mean[:c.size], c.reference); err != nil {
		return err
	}
	return simulators.CheckFinite(c.Dynamics, step.Index+1, step.Time+step.Dt, std[:c.size], c.reference)
}

// analyze assimilates observations at the present time, and scores the outcome.
func (c *filterCore) analyze(time float64, due []filtering.Observation) error {
	burntIn := c.BurnIn == 0 || time-c.axis.Times[0] > c.BurnIn*(1+1e-12)
	truth, err := c.truthAt(time, burntIn)
	if err != nil {
		return err
	}
	mean, _, err := c.estimator.Moments()
	if err != nil {
		return err
	}
	forecastError := RMSE(mean[:len(truth)], truth)
	stats, err := c.estimator.Analyze(due)
	if errors.Is(err, ensemble.ErrUnlocated) {
		return fault.Input(err)
	}
	if err != nil {
		return fmt.Errorf("analysis at time %.13g: %w", time, err)
	}
	c.result.ObservationsUsed -= stats.Rejected
	c.result.ObservationsRejected += stats.Rejected
	c.result.LogLikelihood += stats.LogLikelihood
	mean, std, err := c.estimator.Moments()
	if err != nil {
		return err
	}
	if i := firstNotFinite(mean); i >= 0 {
		return fmt.Errorf("the analysis of %s at time %.13g is not finite", c.filterModel().Label(i), time)
	}
	c.tally.Divergence.add(time, stats.Innovations)
	if !burntIn {
		return nil
	}
	c.tally.Fit.add(time, &stats.Misfit)
	c.tally.Scores.addAnalysis(stats.Innovations, std[:c.size])
	c.tally.Scores.addErrors(forecastError, RMSE(mean[:len(truth)], truth))
	if truth == nil || slices.ContainsFunc(truth, math.IsNaN) {
		return nil
	}
	crps, ranks, err := c.estimator.Verify(truth)
	c.tally.Scores.addVerification(crps, ranks)
	return err
}

// truthAt returns the true state if it is wanted and known. In a team, rank 0 tells the others.
func (c *filterCore) truthAt(time float64, wanted bool) (truth []float64, err error) {
	if wanted && c.Truth != nil && c.team.Rank() == 0 {
		if truth = c.Truth(time); truth != nil && len(truth) != c.sea.Whole.Size() {
			return nil, fault.Inputf("the truth at time %.13g has %d values, but the state has %d", time, len(truth), c.sea.Whole.Size())
		}
		truth = c.sea.Keep(truth)
	}
	if c.team.Size() == 1 || !wanted {
		return truth, nil
	}
	length := []float64{float64(len(truth))}
	if err := c.team.Sum(length); err != nil || length[0] == 0 {
		return nil, err
	}
	if c.truthBuffer == nil {
		c.truthBuffer = make([]float64, c.size)
	}
	clear(c.truthBuffer[copy(c.truthBuffer, truth):])
	return c.truthBuffer, c.team.Sum(c.truthBuffer)
}

func (c *filterCore) warnings() []string {
	diverged, recovered, since := c.tally.Divergence.verdict()
	if !diverged {
		return append(c.estimator.Warnings(), c.tally.Fit.warnings(c.remedy)...)
	}
	later := ""
	if recovered {
		later = ", and later recovered"
	}
	return append(c.estimator.Warnings(), fmt.Sprintf("the filter diverged near time %.13g%s: its forecasts were much further "+
		"from the observations than its spread and their sigmas allow; try %s", since, later, c.remedy))
}

// explain adds the warnings to a failure, since they tend to name its cause.
func (c *filterCore) explain(err error) error {
	if warnings := slices.Concat(c.result.Warnings, c.warnings()); len(warnings) > 0 {
		return fmt.Errorf("%w (before that, %s)", err, strings.Join(warnings, "; "))
	}
	return err
}

// summarize puts the outcome so far in r.
func (c *filterCore) summarize(r *Result) {
	mean, std, _ := c.estimator.Moments() // the last step or analysis found them
	c.setParameters(mean[c.size:], std[c.size:])
	r.Parameters, r.ParameterStd = c.result.Parameters, c.result.ParameterStd
	r.Scores, r.Warnings = c.tally.Scores.means(), slices.Concat(r.Warnings, c.warnings())
	c.judgeRejections(r)
	r.Diverged, _, _ = c.tally.Divergence.verdict()
	r.Converged = !r.Diverged
	if !r.HasLogLikelihood {
		r.LogLikelihood = 0
	}
	if iterative, ok := c.estimator.(*ensemble.Iterative); ok {
		r.Iterations = iterative.StepsTaken()
	}
}

// forecastPastWindow carries the whole distribution forward, so that the forecast has a spread.
func (c *filterCore) forecastPastWindow(ctx context.Context) error {
	for done := range c.Forecast {
		index := c.axis.Steps() + done
		if _, err := c.agree(ctx, false); err != nil {
			return err
		}
		if err := c.advance(filtering.Step{Index: index, Time: c.timeAt(index), Dt: c.axis.Step}); err != nil {
			return err
		}
		if err := c.report(filtering.Label{Index: index + 1}); err != nil {
			return err
		}
		c.progress(Progress{Stage: "forecast", Done: done + 1, Total: c.Forecast})
	}
	return nil
}
