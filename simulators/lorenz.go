package simulators

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Lorenz63 is the convection model of Lorenz (1963), with scalar fields x, y
// and z, and parameters sigma, rho and beta:
//
//	x' = σ(y − x),  y' = x(ρ − z) − y,  z' = xy − βz
type Lorenz63 struct {
	Sigma, Rho, Beta float64 // defaults 10, 28 and 8/3
	Dt               float64 // default 0.01
	Integrator       Integrator
}

// Model builds the system.
func (l Lorenz63) Model() (*Model, error) {
	check := settingsCheck{model: "lorenz63"}
	check.positive("dt", &l.Dt, 0.01)
	if check.err != nil {
		return nil, check.err
	}
	m := &Model{Dt: l.Dt, Integrator: l.Integrator, Traits: Traits{
		Name: check.model,
		Parameters: []Parameter{
			scalarParameter("sigma", cmp.Or(l.Sigma, 10)),
			scalarParameter("rho", cmp.Or(l.Rho, 28)),
			scalarParameter("beta", cmp.Or(l.Beta, 8.0/3)),
		},
		Start: func(rng *rand.Rand, dst []float64) {
			fillNormal(rng, dst)
			dst[2] += 25
		},
		SpinUp: stepsIn(10, l.Dt),
	}}
	m.Tendency = func(in Inputs) fields.Values {
		x, y, z, p := in.State["x"], in.State["y"], in.State["z"], in.Parameters
		return fields.Values{
			"x": p["sigma"].Mul(y.Sub(x)),
			"y": x.Mul(p["rho"].Sub(z)).Sub(y),
			"z": x.Mul(y).Sub(p["beta"].Mul(z)),
		}
	}
	return m.withFields(fields.Field{Name: "x"}, fields.Field{Name: "y"}, fields.Field{Name: "z"})
}

// Lorenz96 is the ring of Lorenz (1996), with the field x and the parameter
// forcing:
//
//	xᵢ' = (xᵢ₊₁ − xᵢ₋₂)xᵢ₋₁ − xᵢ + F
type Lorenz96 struct {
	N       int     // default 40
	Forcing float64 // default 8
	Dt      float64 // default 0.01
	// Diffusion, if positive, makes the system stochastic: each step adds
	// Diffusion·√dt times a standard normal draw to each variable.
	Diffusion  float64
	Integrator Integrator
}

// Model builds the system.
func (l Lorenz96) Model() (*Model, error) {
	check := settingsCheck{model: "lorenz96"}
	check.count("n", &l.N, 40, 4)
	check.fits(l.N)
	check.positive("dt", &l.Dt, 0.01)
	check.require(l.Diffusion >= 0 && isFinite(l.Diffusion), "diffusion must be finite and not negative, but is %g", l.Diffusion)
	if check.err != nil {
		return nil, check.err
	}
	m := &Model{Dt: l.Dt, Integrator: l.Integrator, Traits: Traits{
		Name:       check.model,
		Parameters: []Parameter{scalarParameter("forcing", cmp.Or(l.Forcing, 8))},
		Start:      drawRing,
		SpinUp:     stepsIn(10, l.Dt),
	}}
	m.Tendency = func(in Inputs) fields.Values {
		return fields.Values{"x": ringTendency(in.State["x"], in.Parameters["forcing"])}
	}
	if l.Diffusion > 0 {
		drift := m.Tendency
		m.Noise = l.N
		m.Tendency, m.Advance = nil, func(in Inputs) fields.Values {
			x := m.Integrator.Step(drift, in)["x"]
			return fields.Values{"x": x.Add(in.Noise.Mul(in.Dt.Sqrt().MulConst(l.Diffusion)))}
		}
		m.MaxStep = func(state []float64) float64 {
			smooth := *m
			smooth.Tendency, smooth.Advance = drift, nil
			return smooth.estimateMaxStep(state)
		}
	}
	return m.withFields(fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("i", l.N)}})
}

func ringTendency(x, forcing graph.Value) graph.Value {
	return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).Add(forcing)
}

// drawRing draws values with about the mean and spread of the attractor.
func drawRing(rng *rand.Rand, dst []float64) {
	for i := range dst {
		dst[i] = 2.3 + 3.6*rng.NormFloat64()
	}
}

// stepsIn returns the number of steps that cover a duration.
func stepsIn(duration, dt float64) int {
	return int(min(math.Ceil(duration/dt-1e-9), maxSubsteps))
}

// TwoLevelLorenz96 couples a slow ring X to a fast ring Y that has J values for
// each slow one:
//
//	Xₖ' = (Xₖ₊₁ − Xₖ₋₂)Xₖ₋₁ − Xₖ + F − (hc/b) Σⱼ Yₖⱼ
//	Yₖⱼ' = −cb Yₖⱼ₊₁(Yₖⱼ₊₂ − Yₖⱼ₋₁) − cYₖⱼ + (hc/b) Xₖ
//
// Its fields are slow (k) and fast (k, j). Its parameters are forcing, coupling,
// space_ratio and time_ratio.
type TwoLevelLorenz96 struct {
	Slow       int     // slow variables; default 36
	Fast       int     // J, the fast variables for each slow one; default 10
	Forcing    float64 // F; default 10
	Coupling   float64 // h; default 1
	SpaceRatio float64 // b; default 10
	TimeRatio  float64 // c; default 10
	Dt         float64 // default 0.01
	Integrator Integrator
}

// Model builds the system.
func (l TwoLevelLorenz96) Model() (*Model, error) {
	check := settingsCheck{model: "two-level Lorenz-96"}
	check.count("the number of slow variables", &l.Slow, 36, 4)
	check.count("the number of fast variables", &l.Fast, 10, 1)
	check.fits(l.Slow, l.Fast)
	check.positive("space_ratio", &l.SpaceRatio, 10)
	check.positive("time_ratio", &l.TimeRatio, 10)
	check.positive("dt", &l.Dt, 0.01)
	if check.err != nil {
		return nil, check.err
	}
	m := &Model{Dt: l.Dt, Integrator: l.Integrator, Tendency: twoLevelTendency, Traits: Traits{
		Name: check.model,
		Parameters: []Parameter{
			scalarParameter("forcing", cmp.Or(l.Forcing, 10)),
			scalarParameter("coupling", cmp.Or(l.Coupling, 1)),
			scalarParameter("space_ratio", l.SpaceRatio),
			scalarParameter("time_ratio", l.TimeRatio),
		},
		Start: func(rng *rand.Rand, dst []float64) {
			fillNormal(rng, dst)
			for i := l.Slow; i < len(dst); i++ {
				dst[i] /= l.SpaceRatio
			}
		},
		SpinUp: stepsIn(10, l.Dt),
	}}
	ring := fields.Ring("k", l.Slow)
	return m.withFields(
		fields.Field{Name: "slow", Axes: []fields.Axis{ring}},
		fields.Field{Name: "fast", Axes: []fields.Axis{ring, {Name: "j", Size: l.Fast}}},
	)
}

func twoLevelTendency(in Inputs) fields.Values {
	slow, fast, p := in.State["slow"], in.State["fast"], in.Parameters
	b, c := p["space_ratio"], p["time_ratio"]
	exchange := p["coupling"].Mul(c).Div(b)
	y := fast.Reshape(-1) // the fast variables form a single ring
	own := y.Roll(1).Sub(y.Roll(-2)).Mul(y.Roll(-1)).Mul(c.Mul(b)).Sub(y.Mul(c))
	return fields.Values{
		"slow": ringTendency(slow, p["forcing"]).Sub(fast.Sum(1).Mul(exchange)),
		"fast": own.Reshape(fast.Shape()...).Add(slow.Mul(exchange).Reshape(-1, 1)),
	}
}
