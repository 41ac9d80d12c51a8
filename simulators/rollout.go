package simulators

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// RolloutOptions says how far to run a model, and where to stop on the way.
type RolloutOptions struct {
	// Start is the time of the initial state, and Steps the number of time
	// steps to take. The run stops after each.
	Start float64
	Steps int
	// Times lists the stops, in place of Start and Steps. The first is the time
	// of the initial state. [Substeps] divides the gaps, which may be uneven.
	Times []float64
	// Every thins the visits to every so many stops, and the last.
	Every int
	// Members, if positive, is the number of states that advance together.
	Members int
	// Forcing replaces the model's own.
	Forcing *Forcing
	// Noise drives a stochastic model. Without it the run is deterministic. It is
	// a generator and not a seed, so that a run in several parts continues one stream.
	Noise *rand.Rand
	// Compute chooses the back end and the precision.
	Compute graph.Options
}

// last returns the index of the last stop.
func (o *RolloutOptions) last() int {
	if len(o.Times) > 0 {
		return len(o.Times) - 1
	}
	return o.Steps
}

func (o *RolloutOptions) time(d Dynamics, stop int) float64 {
	if len(o.Times) > 0 {
		return o.Times[stop]
	}
	return o.Start + float64(stop)*d.TimeStep()
}

// leg returns the steps that lead to a stop from the one before.
func (o *RolloutOptions) leg(d Dynamics, stop int) (n int, dt float64, err error) {
	if len(o.Times) > 0 {
		return Substeps(d, o.Times[stop-1], o.Times[stop])
	}
	return 1, d.TimeStep(), nil
}

// check refuses a run that cannot start, and reports whether its steps vary.
func (o *RolloutOptions) check(d Dynamics, initial []float64) (uneven bool, err error) {
	if err := checkBasics(d); err != nil {
		return false, err
	}
	size := d.Layout().Size()
	switch {
	case o.Steps < 0 || o.Every < 0 || o.Members < 0:
		return false, fmt.Errorf("a rollout has Steps %d, Every %d and Members %d: none may be negative", o.Steps, o.Every, o.Members)
	case len(o.Times) > 0 && (o.Steps != 0 || o.Start != 0):
		return false, errors.New("a rollout takes Times, or Start and Steps, but not both")
	case !isFinite(o.time(d, 0)):
		return false, fmt.Errorf("a rollout cannot start at time %.13g", o.time(d, 0))
	case len(initial) != max(o.Members, 1)*size:
		return false, fmt.Errorf("the initial state has %d values, but %s needs %d, with Members %d",
			len(initial), TraitsOf(d).label(), max(o.Members, 1)*size, o.Members)
	}
	if i := firstNonFinite(zeroOnLand(d.Layout(), initial)); i >= 0 {
		return false, fmt.Errorf("the initial state has %s = %g: every value must be finite", d.Layout().Label(i%size), initial[i])
	}
	for stop := 1; stop < len(o.Times); stop++ {
		_, dt, err := o.leg(d, stop)
		if err != nil {
			return false, err
		}
		uneven = uneven || dt != d.TimeStep()
	}
	return uneven, nil
}

// Rollout runs d from initial, which it leaves alone, in memory that does not
// grow with the length of the run. It calls visit at each stop, starting with
// index 0, and ends at the first error. The slice that visit gets is reused, and
// the run goes on from whatever visit leaves in it.
//
// Land is zero, whatever initial holds there. A state that stops being finite gives a [*BlowUpError].
func Rollout(ctx context.Context, d Dynamics, initial []float64, o RolloutOptions, visit func(index int, t float64, state []float64) error) error {
	uneven, err := o.check(d, initial)
	if err != nil {
		return err
	}
	s, err := newStepper(d, initial, o, uneven)
	if err != nil {
		return err
	}
	for stop := 0; stop <= o.last(); stop++ {
		if stop > 0 {
			n, dt, _ := o.leg(d, stop) // check has seen every leg
			if err := s.advance(ctx, o.time(d, stop-1), n, dt); err != nil {
				return err
			}
		}
		if visit != nil && (stop%max(o.Every, 1) == 0 || stop == o.last()) {
			if err := visit(stop, o.time(d, stop), s.state); err != nil {
				return err
			}
		}
	}
	return nil
}

// Trajectory is a [Rollout] that keeps every state that it visits.
func Trajectory(ctx context.Context, d Dynamics, initial []float64, o RolloutOptions) (*fields.State, error) {
	kept := &fields.State{Members: o.Members}
	err := Rollout(ctx, d, initial, o, func(index int, t float64, state []float64) error {
		if index == 0 {
			const reserveAtMost = 1 << 27
			kept.Data = make([]float64, 0, min(o.last()/max(o.Every, 1)+2, reserveAtMost/len(state))*len(state))
		}
		kept.Times, kept.Data = append(kept.Times, t), append(kept.Data, state...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	kept.Layout = d.Layout()
	return kept, nil
}

// SpinUp draws a state from Traits.Start and advances it by Traits.SpinUp steps,
// from time 0 and with the model's own forcing.
func SpinUp(ctx context.Context, d Dynamics, rng *rand.Rand, compute graph.Options) ([]float64, error) {
	if err := checkBasics(d); err != nil {
		return nil, err
	}
	if rng == nil {
		return nil, errors.New("a spin-up needs a random number generator")
	}
	traits := TraitsOf(d)
	start := traits.drawStart(rng, d.Layout().Size())
	if traits.SpinUp == 0 {
		return start, nil
	}
	o := RolloutOptions{Steps: traits.SpinUp, Every: traits.SpinUp, Noise: rng, Compute: compute}
	var end []float64
	err := Rollout(ctx, d, start, o, func(_ int, _ float64, state []float64) error {
		end = state
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("in the spin-up: %w", err)
	}
	return end, nil
}

// stepper is a compiled step with its buffers.
type stepper struct {
	dynamics Dynamics
	program  *graph.Program
	forcing  *Forcing
	rng      *rand.Rand
	taken    int

	initial, state, next    []float64
	time, dt, forced, noise []float64
	totals                  []float64 // the sum of each member, which is finite if all of it is
	in, out                 [][]float64
}

func newStepper(d Dynamics, initial []float64, o RolloutOptions, uneven bool) (*stepper, error) {
	forcing, err := ForcingFor(d, o.Forcing)
	if err != nil {
		return nil, err
	}
	initial = zeroOnLand(d.Layout(), initial)
	members := max(o.Members, 1)
	s := &stepper{
		dynamics: d, forcing: forcing, rng: o.Noise,
		initial: initial, state: slices.Clone(initial), next: make([]float64, len(initial)),
		time: make([]float64, 1), dt: make([]float64, 1), forced: make([]float64, forcing.Size()),
		totals: make([]float64, members),
	}
	flat := placeholders(d)
	if uneven {
		flat.Dt = graph.Input("dt")
	}
	if o.Noise == nil {
		flat.Noise = graph.Value{}
	} else {
		s.noise = make([]float64, members*TraitsOf(d).Noise)
	}
	var inputs []graph.Value
	compute := o.Compute
	compute.Batch, compute.Shared = o.Members, nil
	bind := func(v graph.Value, data []float64, shared bool) {
		if !v.Defined() {
			return
		}
		inputs, s.in = append(inputs, v), append(s.in, data)
		if shared && o.Members > 0 {
			compute.Shared = append(compute.Shared, v)
		}
	}
	bind(flat.State, s.state, false)
	bind(flat.Noise, s.noise, false)
	bind(flat.Time, s.time, true)
	bind(flat.Dt, s.dt, true)
	bind(flat.Forcing, s.forced, true)
	next, err := traceStep(d, flat)
	if err != nil {
		return nil, err
	}
	s.out = [][]float64{s.next, s.totals}
	s.program, err = graph.Compile(inputs, []graph.Value{next, next.Sum()}, compute)
	return s, err
}

// advance takes n steps of dt from time t.
func (s *stepper) advance(ctx context.Context, t float64, n int, dt float64) error {
	for k := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.step(t+float64(k)*dt, dt); err != nil {
			return err
		}
		if firstNonFinite(s.totals) >= 0 {
			if err := CheckFinite(s.dynamics, s.taken, t+float64(k+1)*dt, s.state, s.initial); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *stepper) step(t, dt float64) error {
	s.time[0], s.dt[0] = t, dt
	if err := s.forcing.At(t, s.forced); err != nil {
		return err
	}
	fillNormal(s.rng, s.noise)
	s.in[0], s.out[0] = s.state, s.next
	if err := s.program.Run(s.in, s.out); err != nil {
		return err
	}
	s.state, s.next = s.next, s.state
	s.taken++
	return nil
}
