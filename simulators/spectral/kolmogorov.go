package spectral

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// Kolmogorov is incompressible flow on the periodic square of side 2π, driven along x by the
// force F sin(my). It has the field vorticity (y, x), ω = vₓ − u_y, no mean flow, and the
// parameters viscosity, drag and forcing:
//
//	ωₜ + u·∇ω = ν∇²ω − αω − Fm cos(my)
type Kolmogorov struct {
	N          int        // points along each side; default 128
	Dt         float64    // default 0.133/16 for 128 points, and inversely as N
	Viscosity  float64    // ν, the inverse of the Reynolds number; default 0.001
	Drag       float64    // α; default 0.1
	Forcing    float64    // F; default 1
	Waves      int        // m; default 4
	Integrator Integrator // default ETDRK4
}

// Model builds the system. It starts from white noise, and spins up for 40 time units.
func (k Kolmogorov) Model() (*simulators.Model, error) {
	n := cmp.Or(k.N, 128)
	k.Waves = cmp.Or(k.Waves, 4)
	if n >= fewestPoints && (k.Waves < 1 || k.Waves >= n/2) {
		return nil, fmt.Errorf("model kolmogorov: waves must be from 1 to %d for n = %d, not %d", n/2-1, n, k.Waves)
	}
	return system{
		name: "kolmogorov", field: "vorticity", dimensions: 2, n: n, length: 2 * math.Pi,
		dt: cmp.Or(k.Dt, 0.133*8/float64(n)), integrator: cmp.Or(k.Integrator, ETDRK4), spinUp: 40,
		parameters: []simulators.Parameter{
			parameter("viscosity", cmp.Or(k.Viscosity, 0.001)),
			parameter("drag", cmp.Or(k.Drag, 0.1)),
			parameter("forcing", cmp.Or(k.Forcing, 1)),
		},
		equation: k.equation,
		speed: func(g *Grid, _ fields.Values, vorticity graph.Complex) graph.Value {
			u, v := velocity(g, vorticity)
			return u.Square().Add(v.Square()).Sqrt()
		},
		// Noise this strong upsets the laminar flow before that grows too fast for the time step.
		start: func(rng *rand.Rand, dst []float64) { addNoise(rng, dst, float64(n)/16) },
	}.model()
}

func (k Kolmogorov) equation(g *Grid, p fields.Values) Equation {
	kx, ky, m := g.k[0], g.k[1], float64(k.Waves)
	waves := make([]float64, g.n)
	fillWaves(waves, k.Waves, 0)
	forcing := g.Forward(graph.Const(waves, g.n, 1).Broadcast(g.n, g.n)).Scale(p["forcing"].MulConst(-m))
	return Equation{
		Growth: g.Laplacian().Mul(p["viscosity"]).Sub(p["drag"]),
		Nonlinear: func(vorticity graph.Complex) graph.Complex {
			// u·∇ω = ∂ₓ∂_y(v² − u²) + (∂ₓ² − ∂_y²)(uv), which takes four transforms and not five.
			u, v := velocity(g, vorticity)
			return forcing.
				Add(g.spectrum(v.Square().Sub(u.Square()), kx.Mul(ky))).
				Add(g.spectrum(u.Mul(v), kx.Square().Sub(ky.Square())))
		},
	}
}

// toStream multiplies vorticity to give the stream function: ω = −∇²ψ.
func toStream(g *Grid) graph.Value {
	k2 := g.Laplacian().Neg()
	isMean := k2.Equal(graph.Scalar(0))
	return graph.Scalar(1).Sub(isMean).Div(k2.Add(isMean))
}

// velocity returns u = ψ_y and v = −ψₓ.
func velocity(g *Grid, vorticity graph.Complex) (u, v graph.Value) {
	return g.field(vorticity.MulI(), toStream(g).Mul(g.k[1])), g.field(vorticity.MulI(), toStream(g).Mul(g.k[0]).Neg())
}

// FaceVelocities coarsens the vorticity (y, x) of a Kolmogorov flow to a staggered grid with so many
// cells along each side, a number that must divide the fine one. It returns, as (y, x), the exact means
// of u over each cell's right face and of v over its top face. Their divergence by backward
// differences is zero.
func FaceVelocities(vorticity graph.Value, cells int) (u, v graph.Value) {
	if vorticity.Err() != nil {
		return vorticity, vorticity
	}
	shape := vorticity.Shape()
	if len(shape) != 2 || shape[0] != shape[1] || cells < 1 || shape[0]%cells != 0 {
		mistake := graph.Errorf("FaceVelocities: cannot coarsen shape %v to %d cells a side: it takes a square whose side is a multiple of that", shape, cells)
		return mistake, mistake
	}
	g, err := NewGrid(2, shape[0], 2*math.Pi)
	if err != nil {
		mistake := graph.Errorf("FaceVelocities: %v", err)
		return mistake, mistake
	}
	// The flux through a face is the difference of ψ between its ends.
	stream, stride := g.Inverse(g.Forward(vorticity).Scale(toStream(g))), g.n/cells
	corners := stream.SliceStep(0, 0, g.n, stride).SliceStep(1, 0, g.n, stride).MulConst(float64(cells) / g.length)
	topRight := corners.RollAxis(0, -1).RollAxis(1, -1)
	return topRight.Sub(corners.RollAxis(1, -1)), corners.RollAxis(0, -1).Sub(topRight)
}
