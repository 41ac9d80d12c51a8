package spectral

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// KS is the Kuramoto-Sivashinsky equation on a periodic line, with the field u (x)
// and the parameter hyperviscosity, ν:
//
//	uₜ + u uₓ + uₓₓ + ν uₓₓₓₓ = 0
type KS struct {
	N              int     // default 200
	Length         float64 // default 100
	Dt             float64 // default 0.1
	Hyperviscosity float64 // default 1
	// Gradient puts ½uₓ², less its mean, in place of u uₓ.
	Gradient   bool
	Integrator Integrator // default ETDRK2
}

// Model builds the system. It starts from a perturbed sine of 8 waves, and spins up for 80 time units.
func (k KS) Model() (*simulators.Model, error) {
	s := system{
		name: "ks", field: "u", dimensions: 1, n: cmp.Or(k.N, 200), length: cmp.Or(k.Length, 100),
		dt: cmp.Or(k.Dt, 0.1), integrator: cmp.Or(k.Integrator, ETDRK2), spinUp: 80,
		parameters: []simulators.Parameter{parameter("hyperviscosity", cmp.Or(k.Hyperviscosity, 1))},
		equation:   ksConvection,
		speed:      func(g *Grid, _ fields.Values, u graph.Complex) graph.Value { return g.Inverse(u).Abs() },
		start: func(rng *rand.Rand, dst []float64) {
			fillWaves(dst, 8, 2*math.Pi*rng.Float64())
			addNoise(rng, dst, 0.1) // a pure sine would stay symmetric for ever
		},
	}
	if k.Gradient {
		s.equation, s.speed = ksGradient, ksSlope
	}
	return s.model()
}

// KS2D is the Kuramoto-Sivashinsky equation on a periodic square, with the field u (y, x)
// and the parameter hyperviscosity, ν. The mean of the nonlinear term is left out, since
// it would only make u sink without end:
//
//	uₜ + ½|∇u|² + ∇²u + ν(∂ₓ⁴ + ∂_y⁴)u = 0
type KS2D struct {
	N              int     // points along each side; default 100
	Length         float64 // of each side; default 30
	Dt             float64 // default 0.15
	Hyperviscosity float64 // default 1
	// Isotropic puts ∇⁴ in place of Exponax's ∂ₓ⁴ + ∂_y⁴, which lacks the mixed derivative.
	Isotropic  bool
	Integrator Integrator // default ETDRK2
}

// Model builds the system. It starts from white noise, and spins up for 150 time units.
func (k KS2D) Model() (*simulators.Model, error) {
	return system{
		name: "ks2d", field: "u", dimensions: 2, n: cmp.Or(k.N, 100), length: cmp.Or(k.Length, 30),
		dt: cmp.Or(k.Dt, 0.15), integrator: cmp.Or(k.Integrator, ETDRK2), spinUp: 150,
		parameters: []simulators.Parameter{parameter("hyperviscosity", cmp.Or(k.Hyperviscosity, 1))},
		equation:   k.equation,
		speed:      ksSlope,
		start:      func(rng *rand.Rand, dst []float64) { addNoise(rng, dst, 0.1) },
	}.model()
}

func (k KS2D) equation(g *Grid, p fields.Values) Equation {
	e := ksGradient(g, p)
	if !k.Isotropic {
		mixed := g.k[0].Mul(g.k[1]).Square().MulConst(2)
		e.Growth = e.Growth.Add(mixed.Mul(p["hyperviscosity"]))
	}
	return e
}

// ksGrowth is −∇² − ν∇⁴.
func ksGrowth(g *Grid, p fields.Values) graph.Value {
	return g.Laplacian().Add(g.Laplacian().Square().Mul(p["hyperviscosity"])).Neg()
}

func ksConvection(g *Grid, p fields.Values) Equation {
	return Equation{
		Growth:    ksGrowth(g, p),
		Nonlinear: func(u graph.Complex) graph.Complex { return g.convection(u, graph.Scalar(1)) },
	}
}

func ksGradient(g *Grid, p fields.Values) Equation {
	exceptMean := g.Laplacian().NotEqual(graph.Scalar(0))
	return Equation{
		Growth: ksGrowth(g, p),
		Nonlinear: func(u graph.Complex) graph.Complex {
			return g.spectrum(squaredGradient(g, u), exceptMean.MulConst(-0.5))
		},
	}
}

func squaredGradient(g *Grid, u graph.Complex) graph.Value {
	sum := g.field(u.MulI(), g.k[0]).Square()
	for _, k := range g.k[1:] {
		sum = sum.Add(g.field(u.MulI(), k).Square())
	}
	return sum
}

func ksSlope(g *Grid, _ fields.Values, u graph.Complex) graph.Value {
	return squaredGradient(g, u).Sqrt()
}
