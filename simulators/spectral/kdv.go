package spectral

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// KdV is the Korteweg-de Vries equation on a periodic line, with the field u (x) and the
// parameters convection, dispersion and hyperviscosity. The defaults are those of Zabusky
// and Kruskal (1965):
//
//	uₜ + c u uₓ + δ uₓₓₓ + ν uₓₓₓₓ = 0
type KdV struct {
	N              int        // default 512
	Length         float64    // default 2
	Dt             float64    // default 0.001
	Convection     float64    // c; default 1
	Dispersion     float64    // δ; default 0.022²
	Hyperviscosity float64    // ν; default 0
	Waves          int        // periods of the cosine that it starts from; default 1
	Integrator     Integrator // default ETDRK2
	// RealWeights drops the imaginary part of the integrator's weights, as Exponax 0.2.0
	// does. It reproduces that library's runs, but makes either integrator first order.
	RealWeights bool
}

// Model builds the system. It has no spin-up.
func (k KdV) Model() (*simulators.Model, error) {
	n, waves := cmp.Or(k.N, 512), cmp.Or(k.Waves, 1)
	if n >= fewestPoints && (waves < 1 || waves > n/2) {
		return nil, fmt.Errorf("model kdv: waves must be from 1 to n/2 = %d, not %d", n/2, waves)
	}
	return system{
		name: "kdv", field: "u", dimensions: 1, n: n, length: cmp.Or(k.Length, 2),
		dt: cmp.Or(k.Dt, 0.001), integrator: cmp.Or(k.Integrator, ETDRK2),
		parameters: []simulators.Parameter{
			parameter("convection", cmp.Or(k.Convection, 1)),
			parameter("dispersion", cmp.Or(k.Dispersion, 0.022*0.022)),
			parameter("hyperviscosity", k.Hyperviscosity),
		},
		equation: k.equation,
		speed: func(g *Grid, p fields.Values, u graph.Complex) graph.Value {
			return g.Inverse(u).Mul(p["convection"]).Abs()
		},
		start: func(_ *rand.Rand, dst []float64) { fillWaves(dst, waves, 0) },
	}.model()
}

func (k KdV) equation(g *Grid, p fields.Values) Equation {
	kx := g.k[0]
	return Equation{
		Growth:      kx.Square().Square().Mul(p["hyperviscosity"]).Neg(),
		Frequency:   kx.Square().Mul(kx).Mul(p["dispersion"]),
		Nonlinear:   func(u graph.Complex) graph.Complex { return g.convection(u, p["convection"]) },
		realWeights: k.RealWeights,
	}
}
