package assimilation

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/kalman"
	"github.com/reckon-da/reckon/assimilation/internal/particle"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// Filter runs a sequential method one cycle at a time, for callers who own the loop.
// It gives the estimate at the present time alone, whatever the method's lag.
type Filter struct {
	core  *filterCore
	clock filterClock
}

// filterClock counts whole steps from an origin, so that times do not drift.
type filterClock struct {
	Origin       float64
	Steps, Index int
	// Asked is where the last forecast was to end, which whole steps reach only to rounding, and Dt is its step.
	Asked, Dt float64
}

// NewFilter starts a filter at the first of p.Times, or else at the first observation, or else at time 0.
// The problem's observations serve only for a first guess: pass those to be assimilated to Analyze. Its Hooks are unused.
func NewFilter(ctx context.Context, m Sequential, p Problem) (*Filter, error) {
	if p.Times == nil && len(p.Observations.Groups) == 0 {
		p.Times = []float64{0}
	}
	p.Hooks, p.Forecast = Hooks{Keep: -1}, 0
	s, err := prepare(p, sequentialText(m))
	if err != nil {
		return nil, err
	}
	core, err := startFilter(s, m, team.From(ctx))
	if err != nil {
		return nil, err
	}
	if _, _, err := core.estimator.Moments(); err != nil {
		return nil, err
	}
	core.result.ObservationsUsed, core.result.ObservationsSkipped = 0, 0
	return &Filter{core: core, clock: filterClock{Origin: core.axis.Times[0], Asked: core.axis.Times[0]}}, nil
}

// Time returns the present time.
func (f *Filter) Time() float64 { return f.clock.Origin + float64(f.clock.Steps)*f.core.axis.Step }

// Forecast advances to a later time, in the fewest equal steps that the model allows.
func (f *Filter) Forecast(ctx context.Context, to float64) error {
	from := f.Time()
	if f.isNow(to) {
		return nil
	}
	if !(to > from) || math.IsInf(to, 0) {
		return fault.Inputf("cannot forecast from time %.13g to %.13g", from, to)
	}
	steps, dt, err := simulators.Substeps(f.core.Dynamics, from, to)
	if err != nil {
		return fault.Input(err)
	}
	for k := range steps {
		if _, err := f.core.agree(ctx, false); err != nil {
			return err
		}
		if err := f.core.advance(filtering.Step{Index: f.clock.Index, Time: f.Time(), Dt: dt}); err != nil {
			return f.core.explain(err)
		}
		if f.clock.Index++; dt == f.core.axis.Step {
			f.clock.Steps++
		} else {
			f.clock.Origin, f.clock.Steps = to-float64(steps-1-k)*dt, 0
		}
	}
	f.clock.Asked, f.clock.Dt = to, dt
	return nil
}

func (f *Filter) isNow(t float64) bool {
	return simulators.SameTime(t, f.Time(), cmp.Or(f.clock.Dt, f.core.axis.Step), f.clock.Asked)
}

// Analyze assimilates groups of observations, whose Time must be the present one.
func (f *Filter) Analyze(groups ...operators.Group) error {
	clean, missing, onLand, err := f.core.cleanAtSea(operators.Observations{Groups: groups})
	if err != nil {
		return fault.Input(err)
	}
	if err := f.core.acceptAll(clean.Groups); err != nil {
		return err
	}
	due := make([]filtering.Observation, len(clean.Groups))
	for i := range due {
		g := &clean.Groups[i]
		if len(g.Times) > 0 {
			return fault.Inputf("%s depend on several times, which needs the method's Run", g.Label())
		}
		if !f.isNow(g.Time) {
			return fault.Inputf("%s cannot be assimilated at time %.13g; forecast to their time first", g.Label(), f.Time())
		}
		due[i] = filtering.Observation{Group: g, Index: f.clock.Index}
	}
	f.core.result.ObservationsUsed += clean.Count()
	f.core.result.ObservationsSkipped += missing + onLand
	if len(due) == 0 {
		return nil
	}
	return f.core.analyze(f.Time(), due)
}

// moments cannot fail, since every call that changes the state ends by finding them.
func (f *Filter) moments() (mean, std []float64) {
	mean, std, _ = f.core.estimator.Moments()
	return mean, std
}

// Mean returns a copy of the present mean.
func (f *Filter) Mean() []float64 {
	mean, _ := f.moments()
	return f.core.sea.Restore(slices.Clone(mean[:f.core.size]))
}

// Std returns a copy of the present standard deviations.
func (f *Filter) Std() []float64 {
	_, std := f.moments()
	return f.core.sea.Restore(slices.Clone(std[:f.core.size]))
}

// Covariance returns the present covariance of a Kalman filter, and nil for the other methods.
// The rows and columns of land are zero.
func (f *Filter) Covariance() *mat.SymDense {
	k, ok := f.core.estimator.(*kalman.Filter)
	if !ok {
		return nil
	}
	var root mat.Dense
	root.SetRawMatrix(blas64.General(k.Root().Columns(0, f.core.size)))
	covariance := new(mat.SymDense)
	covariance.SymOuterK(1, root.T())
	return f.core.sea.Covariance(covariance)
}

// Members returns a copy of the present members, all equally likely. It is nil
// for a Kalman filter, and when they are spread over several processes.
func (f *Filter) Members() (*fields.State, error) { return f.core.members(f.Time()) }

func (c *filterCore) members(time float64) (*fields.State, error) {
	if c.cloud == nil || c.team.Size() > 1 {
		return nil, nil
	}
	get := c.cloud.Store.ByMember
	if p, ok := c.estimator.(*particle.Filter); ok {
		get = p.EquallyWeighted
	}
	rows, err := get()
	if err != nil {
		return nil, err
	}
	state := fields.NewState(c.sea.Whole, []float64{time}, rows.Rows)
	for i := range rows.Rows {
		copy(state.Member(0, i), c.sea.Restore(rows.Row(i)[:c.size]))
	}
	return state, nil
}

// SetMembers replaces the members of an ensemble or particle filter, as when they come from a
// model that runs elsewhere. Estimated parameters and the weights of particles stay as they are.
func (f *Filter) SetMembers(members *fields.State) error {
	c := f.core
	target, ok := c.estimator.(interface{ SetStates([]float64) error })
	if _, iterative := c.estimator.(*ensemble.Iterative); !ok || iterative {
		return fault.Inputf("this method's members cannot be replaced; use EnKF, ETKF or LETKF")
	}
	if err := members.Check(); err != nil {
		return fault.Input(err)
	}
	if !members.Layout.Equal(c.sea.Whole) || members.Len() != 1 || members.Members != c.cloud.Members {
		return fault.Inputf("the filter needs %d members at one time, in the model's layout", c.cloud.Members)
	}
	states := c.sea.Keep(members.Data)
	if i := firstNotFinite(states); i >= 0 {
		return fault.Inputf("%s is not finite in member %d", c.sea.Label(i%c.size), i/c.size)
	}
	if err := target.SetStates(states); err != nil {
		return err
	}
	_, _, err := c.estimator.Moments()
	return err
}

// Result returns the counts, scores, warnings, log-likelihood and parameters so far. It holds no states.
func (f *Filter) Result() *Result {
	c := f.core
	r := *c.result
	c.summarize(&r)
	return &r
}

// filterSaved is what Save writes before the estimator.
type filterSaved struct {
	Identity                string
	Clock                   filterClock
	Tally                   filterTally
	Used, Skipped, Rejected int
	LogLikelihood           float64
}

// identity leaves out the method's settings, so that a saved filter can go on with another inflation, say.
func (f *Filter) identity() string {
	c := f.core
	method, _, _ := strings.Cut(c.method, "{")
	members := 0
	if c.cloud != nil {
		members = c.cloud.Members
	}
	return fmt.Sprintln(method, members, c.layout.Names(), c.size, c.estimate.Names(), c.axis.Step)
}

// Save writes the filter's state. A new Filter of the same method and problem
// that loads it goes on with the same results, bit for bit.
func (f *Filter) Save(w io.Writer) error {
	r, e := f.core.result, filtering.Encoder{To: w}
	err := e.Encode(filterSaved{f.identity(), f.clock, f.core.tally, r.ObservationsUsed, r.ObservationsSkipped, r.ObservationsRejected, r.LogLikelihood})
	if err != nil {
		return err
	}
	return f.core.estimator.Save(e)
}

// Load reads what Save wrote for the same kind of method, [EnsembleAnalysis], number of members and layout.
// If it fails, the Filter must not be used again.
func (f *Filter) Load(from io.Reader) error {
	var saved filterSaved
	r, d := f.core.result, filtering.Decoder{From: from}
	if err := d.Decode(&saved); err != nil {
		return fault.Input(err)
	}
	if saved.Identity != f.identity() {
		return fault.ErrOtherRestart
	}
	if err := f.core.estimator.Load(d); err != nil {
		return fault.Input(err)
	}
	f.clock, f.core.tally, r.LogLikelihood = saved.Clock, saved.Tally, saved.LogLikelihood
	r.ObservationsUsed, r.ObservationsSkipped, r.ObservationsRejected = saved.Used, saved.Skipped, saved.Rejected
	return nil
}
