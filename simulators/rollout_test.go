package simulators_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func decay(dt float64) *simulators.Model { return simulators.FromTendency(1, dt, graph.Value.Neg) }

// pushed is x' = push(t), with no forcing of its own.
func pushed(t *testing.T) *simulators.Model {
	layout, err := fields.NewLayout(fields.Field{Name: "push"})
	if err != nil {
		t.Fatal(err)
	}
	m := decay(0.1)
	m.Forcing = &simulators.Forcing{Layout: layout}
	m.Tendency = func(in simulators.Inputs) fields.Values { return fields.Values{"x": in.Forcing["push"]} }
	return m
}

func TestIntegratorsGiveTheTaylorPolynomial(t *testing.T) {
	const h = 0.5
	for name, want := range map[string]float64{"euler": 1 - h, "heun": 1 - h + h*h/2, "rk4": 1 - h + h*h/2 - h*h*h/6 + h*h*h*h/24} {
		m := decay(h)
		m.Integrator = simulators.Integrator(name)
		requireNear(t, name, endOf(t, m, []float64{1}, stepsOf(1)), []float64{want}, 1e-15)
	}
	_, err := simulators.Lorenz63{Integrator: "leapfrog"}.Model()
	requireMention(t, err, "leapfrog", "rk4")
}

func TestStagesSeeTheirOwnTime(t *testing.T) {
	m := decay(0.25)
	if simulators.UsesTime(m) {
		t.Error("decay does not read the time")
	}
	m.Tendency = func(in simulators.Inputs) fields.Values { return fields.Values{"x": in.Time.PowConst(3)} }
	if !simulators.UsesTime(m) {
		t.Error("this tendency reads the time")
	}
	requireNear(t, "∫t³", endOf(t, m, []float64{0}, simulators.RolloutOptions{Start: 1, Steps: 4}), []float64{15.0 / 4}, 1e-14)
}

func TestSubsteps(t *testing.T) {
	for _, c := range []struct {
		from, to float64
		n        int
		dt       float64
	}{{0, 0.3, 3, 0.1}, {0, 0.25, 3, 0.25 / 3}, {2, 2, 0, 0.1}, {1e9, 1e9 + 0.7, 7, 0.1}, {0, 1e-5, 1, 1e-5}} {
		if n, dt, err := simulators.Substeps(decay(0.1), c.from, c.to); n != c.n || dt != c.dt || err != nil {
			t.Errorf("%+v: got %d steps of %g, %v", c, n, dt, err)
		}
	}
	_, _, err := simulators.Substeps(simulators.FromStep(1, 0.1, graph.Value.Neg), 0, 0.25)
	requireMention(t, err, "only steps of 0.1", "0.25")
}

func TestUnevenTimesAreReachedExactly(t *testing.T) {
	times := []float64{1, 1.003, 1.25, 1.25, 2}
	path, err := simulators.Trajectory(t.Context(), decay(0.05), []float64{1}, simulators.RolloutOptions{Times: times})
	if err != nil || !slices.Equal(path.Times, times) {
		t.Fatal(path, err)
	}
	for i, time := range times {
		requireNear(t, "decay", path.At(i), []float64{math.Exp(1 - time)}, 1e-7)
	}
}

func TestThinningKeepsTheEndsAndCountsTime(t *testing.T) {
	path, err := simulators.Trajectory(t.Context(), decay(0.1), []float64{1}, simulators.RolloutOptions{Steps: 25, Every: 10})
	if err != nil || !slices.Equal(path.Times, []float64{0, 1, 2, 2.5}) || len(path.Data) != 4 {
		t.Fatal(path, err)
	}
}

func TestBatchEqualsItsMembers(t *testing.T) {
	m := modelOf(t, simulators.Tracer{Layers: 11})
	starts := noiseOf(3*11, 1)
	together := endOf(t, m, starts, simulators.RolloutOptions{Times: []float64{100, 350}, Members: 3})
	for i := range 3 {
		alone := endOf(t, m, starts[i*11:][:11], simulators.RolloutOptions{Times: []float64{100, 350}})
		requireNear(t, "member", together[i*11:][:11], alone, 1e-13)
	}
}

func TestVisitCanChangeAndStopTheRun(t *testing.T) {
	initial, stop := []float64{1}, errors.New("enough")
	var seen []float64
	err := simulators.Rollout(t.Context(), simulators.FromStep(1, 1, graph.Value.Square), initial, stepsOf(9), func(i int, _ float64, x []float64) error {
		seen = append(seen, x[0])
		if x[0]++; i == 2 {
			return stop
		}
		return nil
	})
	if !errors.Is(err, stop) || !slices.Equal(seen, []float64{1, 4, 25}) || initial[0] != 1 {
		t.Error(seen, initial, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := simulators.Rollout(ctx, decay(1), initial, stepsOf(1), nil); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestNoiseIsSeededAndScalesWithTheStep(t *testing.T) {
	const members = 100
	m := modelOf(t, simulators.Lorenz96{Diffusion: 2, Dt: 0.04})
	starts := slices.Repeat([]float64{8}, members*40) // a fixed point
	run := func() []float64 {
		return endOf(t, m, starts, simulators.RolloutOptions{Steps: 1, Members: members, Noise: source(1)})
	}
	if end := run(); !slices.Equal(end, run()) || math.Abs(stat.StdDev(end, nil)-0.4) > 0.02 || end[0] == end[40] {
		t.Errorf("the spread is %g", stat.StdDev(end, nil))
	}
	requireNear(t, "no noise", endOf(t, m, starts[:40], stepsOf(3)), starts[:40], 0)
}

func TestForcingIsAlignedAcrossWindows(t *testing.T) {
	m := pushed(t)
	for hold, want := range map[bool]float64{false: 0.1 * (0 + 1 + 2 + 3 + 2 + 1), true: 0.1 * 3 * 3} {
		forcing := &simulators.Forcing{Times: []float64{0, 0.3, 0.6}, Data: []float64{0, 3, 0}, Hold: hold}
		half := endOf(t, m, []float64{0}, simulators.RolloutOptions{Steps: 2, Forcing: forcing})
		end := endOf(t, m, half, simulators.RolloutOptions{Start: 0.2, Steps: 4, Forcing: forcing})
		requireNear(t, "two windows", end, []float64{want}, 1e-15)
	}
}

func TestBadForcingIsNamed(t *testing.T) {
	other := modelOf(t, simulators.Tracer{}).Forcing
	for word, forcing := range map[string]*simulators.Forcing{
		"has no values":       nil,
		"needed at 0.2":       {Times: []float64{0, 0.15}, Data: []float64{1, 1}},
		"needed at 0:":        {Times: []float64{1, 2}, Data: []float64{1, 1}},
		"increase":            {Times: []float64{0, 0}, Data: []float64{1, 1}},
		"need 2":              {Times: []float64{0, 1}, Data: []float64{1}},
		"push is NaN at time": {Times: []float64{0, 1}, Data: []float64{1, math.NaN()}},
		"push is +Inf":        {Func: func(time float64, dst []float64) { dst[0] = 1 / time }},
		"push, not nu[51]":    other,
	} {
		requireMention(t, simulators.Rollout(t.Context(), pushed(t), []float64{0}, simulators.RolloutOptions{Steps: 5, Forcing: forcing}, nil), word)
	}
	_, err := simulators.ForcingFor(decay(1), other)
	requireMention(t, err, "takes no forcing")
}

func TestBadRolloutsAreRefused(t *testing.T) {
	run := func(initial []float64, o simulators.RolloutOptions) error {
		return simulators.Rollout(t.Context(), decay(0.1), initial, o, nil)
	}
	requireMention(t, run([]float64{1, 2}, stepsOf(1)), "2 values", "needs 1")
	requireMention(t, run([]float64{math.NaN()}, stepsOf(1)), "x[0] = NaN")
	requireMention(t, run([]float64{1}, stepsOf(-1)), "negative")
	requireMention(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{1, 0}}), "must increase")
	requireMention(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{0, 1e20}}), "units of time")
	requireMention(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{0, 1}, Steps: 1}), "not both")
}

func TestBlowUpNamesStepMemberAndLimit(t *testing.T) {
	rates := graph.Const([]float64{-1, -100})
	m := simulators.FromTendency(2, 1, rates.Mul)
	m.Integrator = simulators.Euler // each step multiplies x[1] by -99
	err := simulators.Rollout(t.Context(), m, []float64{1, 0, 1, 1}, simulators.RolloutOptions{Steps: 500, Members: 2}, nil)
	var e *simulators.BlowUpError
	if !errors.As(err, &e) || e.Step != 155 || e.Time != 155 || e.Member != 1 || e.Element != "x[1]" || math.Abs(e.Limit-0.02) > 1e-9 {
		t.Fatalf("%#v", err)
	}
	huge := slices.Repeat([]float64{math.MaxFloat64}, 10)
	if err := simulators.CheckFinite(m, 1, 1, huge, nil); err != nil || !math.IsInf(floats.Sum(huge), 0) {
		t.Error("finite values whose sum overflows are no blow-up:", err)
	}
}
