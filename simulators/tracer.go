package simulators

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Tracer is a tracer that sinks and mixes in a tidal water column:
//
//	∂c/∂t = w ∂c/∂z + ∂/∂z(ν ∂c/∂z)
//
// The field c has one value for each layer, bed first. The layers stretch with
// the tide, and are thinnest at the bed and the surface, which nothing crosses.
// A step is flux-limited third-order advection (P2-PDM), then backward-Euler
// diffusion. Units are metres and seconds.
//
// The parameter sinking is w. The forcing nu is the diffusivity at the Layers+1
// interfaces; the model's own is an analytic tidal profile.
type Tracer struct {
	Layers  int     // default 50
	Depth   float64 // mean depth; default 15
	Sinking float64 // speed, positive downwards; default 5 m a day
	Dt      float64 // default 40; refused if the tracer would sink past a layer
}

// tides lists the constituents of the surface elevation.
var tides = [...]struct{ amplitude, period, phase float64 }{
	{0.2, 44714, 11178.5},
	{0.04, 43200, 10800},
}

// Model builds the system.
func (c Tracer) Model() (*Model, error) {
	check := settingsCheck{model: "tracer"}
	check.count("layers", &c.Layers, 50, 3)
	check.fits(c.Layers)
	check.positive("depth", &c.Depth, 15)
	check.positive("dt", &c.Dt, 40)
	tidalRange := tides[0].amplitude + tides[1].amplitude
	check.require(c.Depth > tidalRange, "a depth of %g m falls dry in a tide of %.2f m", c.Depth, tidalRange)
	if check.err != nil {
		return nil, check.err
	}
	n := c.Layers
	levels := tabulate(n+1, func(k int) float64 { // height above the bed, as a share of the depth
		return (math.Tanh(2*float64(k)/float64(n)-1) + math.Tanh(1)) / (2 * math.Tanh(1))
	})
	shares := tabulate(n, func(k int) float64 { return levels[k+1] - levels[k] })
	longestStep := func(sinking float64) float64 { return (c.Depth - tidalRange) * shares[0] / math.Abs(sinking) }
	c.Sinking = cmp.Or(c.Sinking, 5.0/86400)
	if limit := longestStep(c.Sinking); c.Dt > limit { // diffusion would hide the blow-up, and leave a wrong answer
		return nil, fmt.Errorf("model tracer: the time step, %g, is past the stability limit of %.4g, in which the tracer sinks through the thinnest layer: use a smaller dt",
			c.Dt, limit)
	}
	forcing, err := fields.NewLayout(fields.Field{Name: "nu", Units: "m2 s-1", Axes: []fields.Axis{{Name: "interface", Size: n + 1}}})
	if err != nil {
		return nil, err
	}
	m := &Model{Dt: c.Dt, Traits: Traits{
		Name:       check.model,
		Parameters: []Parameter{scalarParameter("sinking", c.Sinking)},
		Forcing:    &Forcing{Layout: forcing, Func: func(t float64, nu []float64) { tidalDiffusivity(t, c.Depth, levels, nu) }},
		Start:      tracerStart,
	}}
	m.MaxStep = func([]float64) float64 { return longestStep(m.Parameters[0].Value[0]) }
	m.Advance = func(in Inputs) fields.Values {
		depth := elevation(in.Time).AddConst(c.Depth)
		column := waterColumn{shares: graph.Const(shares), perDepth: graph.Scalar(1).Div(depth)}
		sunk := column.sink(in.State["c"], in.Parameters["sinking"].Mul(in.Dt))
		return fields.Values{"c": column.diffuse(sunk, in.Forcing["nu"].Slice(0, 1, n), in.Dt)}
	}
	height := fields.Axis{Name: "z", Units: "m", Values: tabulate(n, func(k int) float64 { return c.Depth * ((levels[k]+levels[k+1])/2 - 1) })}
	return m.withFields(fields.Field{Name: "c", Axes: []fields.Axis{height}})
}

func elevation(t graph.Value) graph.Value {
	sum := graph.Scalar(0)
	for _, tide := range tides {
		sum = sum.Add(t.AddConst(-tide.phase).MulConst(2 * math.Pi / tide.period).Sin().MulConst(tide.amplitude))
	}
	return sum
}

// tidalDiffusivity is the parabola of a turbulent bottom layer that deepens as
// the tidal current grows, over a weak background. In 15 m of water it peaks
// near 0.01 m²/s, as in an estuary.
func tidalDiffusivity(t, depth float64, levels, nu []float64) {
	const karman, peakFriction, background = 0.4, 0.009, 2e-5
	current := math.Abs(math.Sin(2 * math.Pi * t / tides[0].period))
	top := 0.15 + 0.6*current
	for k, level := range levels {
		nu[k] = background + karman*peakFriction*current*depth*level*max(1-level/top, 0)
	}
}

// tracerStart rises from 0.5 at the bed to 1 at mid-depth, falls back to 0.5,
// and rises to 1.5 in the top fifth.
func tracerStart(_ *rand.Rand, c []float64) {
	for k := range c {
		s := float64(k) / float64(len(c)-1)
		c[k] = 0.5 + 0.5*max(1-math.Abs(s-0.5)/0.3, 0) + max(s-0.8, 0)/0.2
	}
}

// waterColumn is the grid at one time. Thicknesses are kept as constant shares
// of the depth, so that a step divides only once.
type waterColumn struct {
	shares   graph.Value // of each layer
	perDepth graph.Value // one over the depth
}

func reciprocal(v graph.Value) graph.Value { return graph.Scalar(1).Div(v) }

// sink moves c down by a distance, which may be negative.
func (w waterColumn) sink(c, distance graph.Value) graph.Value {
	known, constant := distance.Constant()
	var flux graph.Value // downwards, through the inner interfaces
	down := func() graph.Value { return w.downwardFlux(c, distance.Max(graph.Scalar(0))) }
	up := func() graph.Value { // the layers are symmetric about mid-depth
		return w.downwardFlux(c.Reverse(0), distance.Neg().Max(graph.Scalar(0))).Reverse(0).Neg()
	}
	switch {
	case !constant:
		flux = down().Add(up())
	case known[0] >= 0:
		flux = down()
	default:
		flux = up()
	}
	return c.Add(difference(flux.Pad(0, 1, 1), 0).Mul(reciprocal(w.shares)))
}

// downwardFlux is what crosses each inner interface, per depth of the column.
// The limiter is multiplied through by the jump across the interface, so that it
// needs no slope ratio and has a derivative where the profile is flat.
func (w waterColumn) downwardFlux(c, distance graph.Value) graph.Value {
	fall := distance.Mul(w.perDepth)
	courant := fall.Mul(reciprocal(midpoint(w.shares, 0)))
	jump := difference(c, 0).Neg() // downstream minus upstream
	upstreamJump := ahead(jump, 0).Pad(0, 0, 1)
	sign := jump.Sign()
	size, upstream := jump.Abs(), upstreamJump.Mul(sign)

	// Each bound is the correction to the upstream value, times the Courant number.
	rest := courant.Neg().AddConst(1)
	skew := courant.MulConst(-1.0 / 3).AddConst(1.0 / 6)
	thirdOrder := skew.AddConst(0.5).Mul(size).Add(skew.Neg().AddConst(0.5).Mul(upstream)).Mul(rest).Mul(courant).MulConst(0.5)
	correction := thirdOrder.Min(size.Mul(courant)).Min(upstream.Mul(rest)).Max(graph.Scalar(0))
	return ahead(c, 0).Mul(fall).Add(correction.Mul(sign).Mul(midpoint(w.shares, 0)))
}

// diffuse takes a backward-Euler step, with nu at the inner interfaces.
func (w waterColumn) diffuse(c, nu, dt graph.Value) graph.Value {
	exchange := nu.Mul(reciprocal(midpoint(w.shares, 0))).Mul(dt.Mul(w.perDepth.Square()))
	below, above := exchange.Pad(0, 1, 0), exchange.Pad(0, 0, 1)
	return graph.SolveTridiagonal(0, below.Neg(), w.shares.Add(below).Add(above), above.Neg(), c.Mul(w.shares))
}
