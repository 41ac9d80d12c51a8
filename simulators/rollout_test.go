package simulators_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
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
	require.NoError(t, err)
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
		assert.InDelta(t, want, endOf(t, m, []float64{1}, stepsOf(1))[0], 1e-15, name)
	}
	_, err := simulators.Lorenz63{Integrator: "leapfrog"}.Model()
	assert.ErrorContains(t, err, "leapfrog")
	assert.ErrorContains(t, err, "rk4")
}

func TestStagesSeeTheirOwnTime(t *testing.T) {
	m := decay(0.25)
	assert.False(t, simulators.UsesTime(m))
	m.Tendency = func(in simulators.Inputs) fields.Values { return fields.Values{"x": in.Time.PowConst(3)} }
	assert.True(t, simulators.UsesTime(m))
	assert.InDelta(t, 15.0/4, endOf(t, m, []float64{0}, simulators.RolloutOptions{Start: 1, Steps: 4})[0], 1e-14, "∫t³")
}

func TestSubsteps(t *testing.T) {
	for _, c := range []struct {
		from, to float64
		n        int
		dt       float64
	}{{0, 0.3, 3, 0.1}, {0, 0.25, 3, 0.25 / 3}, {2, 2, 0, 0.1}, {1e9, 1e9 + 0.7, 7, 0.1}, {0, 1e-5, 1, 1e-5}} {
		n, dt, err := simulators.Substeps(decay(0.1), c.from, c.to)
		require.NoError(t, err, c)
		assert.Equal(t, c.n, n, c)
		assert.Equal(t, c.dt, dt, c)
	}
	_, _, err := simulators.Substeps(simulators.FromStep(1, 0.1, graph.Value.Neg), 0, 0.25)
	assert.ErrorContains(t, err, "only steps of 0.1")
	assert.ErrorContains(t, err, "0.25")
}

func TestUnevenTimesAreReachedExactly(t *testing.T) {
	times := []float64{1, 1.003, 1.25, 1.25, 2}
	path, err := simulators.Trajectory(t.Context(), decay(0.05), []float64{1}, simulators.RolloutOptions{Times: times})
	require.NoError(t, err)
	require.Equal(t, times, path.Times)
	for i, time := range times {
		assert.InDelta(t, math.Exp(1-time), path.At(i)[0], 1e-7)
	}
}

func TestThinningKeepsTheEndsAndCountsTime(t *testing.T) {
	path, err := simulators.Trajectory(t.Context(), decay(0.1), []float64{1}, simulators.RolloutOptions{Steps: 25, Every: 10})
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 1, 2, 2.5}, path.Times)
	assert.Len(t, path.Data, 4)
}

func TestBatchEqualsItsMembers(t *testing.T) {
	m := modelOf(t, simulators.Tracer{Layers: 11})
	starts := noiseOf(3*11, 1)
	together := endOf(t, m, starts, simulators.RolloutOptions{Times: []float64{100, 350}, Members: 3})
	for i := range 3 {
		alone := endOf(t, m, starts[i*11:][:11], simulators.RolloutOptions{Times: []float64{100, 350}})
		assert.InDeltaSlice(t, alone, together[i*11:][:11], 1e-13, "member")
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
	assert.ErrorIs(t, err, stop)
	assert.Equal(t, []float64{1, 4, 25}, seen)
	assert.Equal(t, 1.0, initial[0])
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, simulators.Rollout(ctx, decay(1), initial, stepsOf(1), nil), context.Canceled)
}

func TestNoiseIsSeededAndScalesWithTheStep(t *testing.T) {
	const members = 100
	m := modelOf(t, simulators.Lorenz96{Diffusion: 2, Dt: 0.04})
	starts := slices.Repeat([]float64{8}, members*40) // a fixed point
	run := func() []float64 {
		return endOf(t, m, starts, simulators.RolloutOptions{Steps: 1, Members: members, Noise: source(1)})
	}
	end := run()
	assert.Equal(t, end, run())
	assert.InDelta(t, 0.4, stat.StdDev(end, nil), 0.02)
	assert.NotEqual(t, end[0], end[40])
	assert.Equal(t, starts[:40], endOf(t, m, starts[:40], stepsOf(3)), "no noise")
}

func TestForcingIsAlignedAcrossWindows(t *testing.T) {
	m := pushed(t)
	for hold, want := range map[bool]float64{false: 0.1 * (0 + 1 + 2 + 3 + 2 + 1), true: 0.1 * 3 * 3} {
		forcing := &simulators.Forcing{Times: []float64{0, 0.3, 0.6}, Data: []float64{0, 3, 0}, Hold: hold}
		half := endOf(t, m, []float64{0}, simulators.RolloutOptions{Steps: 2, Forcing: forcing})
		end := endOf(t, m, half, simulators.RolloutOptions{Start: 0.2, Steps: 4, Forcing: forcing})
		assert.InDelta(t, want, end[0], 1e-15, "hold %v", hold)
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
		assert.ErrorContains(t, simulators.Rollout(t.Context(), pushed(t), []float64{0}, simulators.RolloutOptions{Steps: 5, Forcing: forcing}, nil), word)
	}
	_, err := simulators.ForcingFor(decay(1), other)
	assert.ErrorContains(t, err, "takes no forcing")
}

func TestBadRolloutsAreRefused(t *testing.T) {
	run := func(initial []float64, o simulators.RolloutOptions) error {
		return simulators.Rollout(t.Context(), decay(0.1), initial, o, nil)
	}
	err := run([]float64{1, 2}, stepsOf(1))
	assert.ErrorContains(t, err, "2 values")
	assert.ErrorContains(t, err, "needs 1")
	assert.ErrorContains(t, run([]float64{math.NaN()}, stepsOf(1)), "x[0] = NaN")
	assert.ErrorContains(t, run([]float64{1}, stepsOf(-1)), "negative")
	assert.ErrorContains(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{1, 0}}), "must increase")
	assert.ErrorContains(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{0, 1e20}}), "units of time")
	assert.ErrorContains(t, run([]float64{1}, simulators.RolloutOptions{Times: []float64{0, 1}, Steps: 1}), "not both")
}

func TestBlowUpNamesStepMemberAndLimit(t *testing.T) {
	rates := graph.Const([]float64{-1, -100})
	m := simulators.FromTendency(2, 1, rates.Mul)
	m.Integrator = simulators.Euler // each step multiplies x[1] by -99
	err := simulators.Rollout(t.Context(), m, []float64{1, 0, 1, 1}, simulators.RolloutOptions{Steps: 500, Members: 2}, nil)
	var e *simulators.BlowUpError
	require.ErrorAs(t, err, &e)
	assert.Equal(t, 155, e.Step)
	assert.Equal(t, 155.0, e.Time)
	assert.Equal(t, 1, e.Member)
	assert.Equal(t, "x[1]", e.Element)
	assert.InDelta(t, 0.02, e.Limit, 1e-9)
	huge := slices.Repeat([]float64{math.MaxFloat64}, 10)
	assert.NoError(t, simulators.CheckFinite(m, 1, 1, huge, nil), "finite values whose sum overflows are no blow-up")
	assert.True(t, math.IsInf(floats.Sum(huge), 0))
}
