package simulators

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// ShallowWater is a rotating layer of water in a closed basin with a flat bed:
//
//	∂u/∂t = q hv − ∂B/∂x,  ∂v/∂t = −q hu − ∂B/∂y,  ∂η/∂t = −∇·(h u)
//
// Here h = H + η, q = (f + ∂v/∂x − ∂u/∂y)/h and B = gη + |u|²/2. The grid is
// Arakawa's C-grid, with Sadourny's scheme, which conserves mass and energy. The
// field eta (y, x) is at cell centres; u (y, x_face) and v (y_face, x) are on the
// faces between cells. The parameters are depth, gravity and coriolis. Units are
// metres and seconds.
type ShallowWater struct {
	Nx, Ny     int     // cells; defaults 32 and 24
	Spacing    float64 // side of a cell; default 12.5 km
	Depth      float64 // H; default 20
	Gravity    float64 // g; default 9.81
	Coriolis   float64 // f; default 1e-4
	Dt         float64 // default 300
	Integrator Integrator
}

// Model builds the system.
func (s ShallowWater) Model() (*Model, error) {
	check := settingsCheck{model: "shallow-water"}
	check.count("nx", &s.Nx, 32, 3)
	check.count("ny", &s.Ny, 24, 3)
	check.fits(3, s.Nx, s.Ny)
	check.positive("spacing", &s.Spacing, 12500)
	check.positive("depth", &s.Depth, 20)
	check.positive("gravity", &s.Gravity, 9.81)
	check.positive("dt", &s.Dt, 300)
	if check.err != nil {
		return nil, check.err
	}
	m := &Model{Dt: s.Dt, Integrator: s.Integrator, Tendency: s.tendency, Traits: Traits{
		Name: check.model,
		Parameters: []Parameter{
			scalarParameter("depth", s.Depth),
			scalarParameter("gravity", s.Gravity),
			scalarParameter("coriolis", cmp.Or(s.Coriolis, 1e-4)),
		},
		Start:  s.start,
		SpinUp: stepsIn(float64(s.Nx)*s.Spacing/math.Sqrt(s.Gravity*s.Depth), s.Dt), // a wave crosses the basin
	}}
	d := s.Spacing
	x, xFace := metricAxis("x", "x", s.Nx, d/2, d), metricAxis("x_face", "x", s.Nx-1, d, d)
	y, yFace := metricAxis("y", "y", s.Ny, d/2, d), metricAxis("y_face", "y", s.Ny-1, d, d)
	return m.withFields(
		fields.Field{Name: "eta", Units: "m", Axes: []fields.Axis{y, x}},
		fields.Field{Name: "u", Units: "m s-1", Axes: []fields.Axis{y, xFace}},
		fields.Field{Name: "v", Units: "m s-1", Axes: []fields.Axis{yFace, x}},
	)
}

func (s ShallowWater) tendency(in Inputs) fields.Values {
	const y, x = 0, 1
	eta, u, v, p := in.State["eta"], in.State["u"], in.State["v"], in.Parameters
	slope := func(f graph.Value, axis int) graph.Value { return difference(f, axis).MulConst(1 / s.Spacing) }
	walled := func(f graph.Value, axis int) graph.Value { return f.Pad(axis, 1, 1) } // nothing crosses a wall

	h := eta.Add(p["depth"])
	hu, hv := midpoint(h, x).Mul(u), midpoint(h, y).Mul(v)
	q := slope(v, x).Sub(slope(u, y)).Add(p["coriolis"]).Div(midpoint(midpoint(h, x), y))
	kinetic := midpoint(walled(u.Square(), x), x).Add(midpoint(walled(v.Square(), y), y)).MulConst(0.5)
	bernoulli := eta.Mul(p["gravity"]).Add(kinetic)
	return fields.Values{
		"eta": slope(walled(hu, x), x).Add(slope(walled(hv, y), y)).Neg(),
		"u":   midpoint(walled(q.Mul(midpoint(hv, x)), y), y).Sub(slope(bernoulli, x)),
		"v":   midpoint(walled(q.Mul(midpoint(hu, y)), x), x).Add(slope(bernoulli, y)).Neg(),
	}
}

// start is water at rest, under a few random mounds and hollows.
func (s ShallowWater) start(rng *rand.Rand, dst []float64) {
	const mounds = 6
	radius := float64(min(s.Nx, s.Ny)) / 6
	for mound := range mounds {
		x, y := rng.Float64()*float64(s.Nx), rng.Float64()*float64(s.Ny)
		height := s.Depth / 20 * (0.5 + rng.Float64()) * float64(1-2*(mound%2))
		for i := range s.Nx * s.Ny {
			r := math.Hypot(float64(i%s.Nx)+0.5-x, float64(i/s.Nx)+0.5-y) / radius
			dst[i] += height * math.Exp(-r*r/2)
		}
	}
}
