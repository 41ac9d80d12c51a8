package simulators

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// Drifters is a set of particles that Rossby waves carry around a periodic
// square of side 2π:
//
//	∂(∇²ψ − ψ)/∂t + β ∂ψ/∂x = 0,  (x', y') = (−∂ψ/∂y, ∂ψ/∂x)
//
// The field psi (grid_y, grid_x) is the streamfunction. The fields x and y are
// the drifters' positions, which are not wrapped into the square. The velocity
// at a drifter comes from the Fourier series of psi, so it is smooth and has no
// divergence. The parameter is beta.
type Drifters struct {
	Count      int     // drifters; default 40
	N          int     // grid points along a side, an odd number; default 7
	Beta       float64 // default 1
	Dt         float64 // default 0.05
	Integrator Integrator
}

// Model builds the system.
func (d Drifters) Model() (*Model, error) {
	check := settingsCheck{model: "drifters"}
	check.count("count", &d.Count, 40, 1)
	check.count("n", &d.N, 7, 3)
	check.require(d.N%2 == 1, "n must be odd, so that every wave on the grid has a direction, but is %d", d.N)
	check.fits(d.N, max(d.N, d.Count))
	check.positive("dt", &d.Dt, 0.05)
	if check.err != nil {
		return nil, check.err
	}
	m := &Model{Dt: d.Dt, Integrator: d.Integrator, Tendency: d.tendency, Traits: Traits{
		Name:       check.model,
		Parameters: []Parameter{scalarParameter("beta", cmp.Or(d.Beta, 1))},
		Start:      d.start,
	}}
	grid := []fields.Axis{fields.Periodic("grid_y", d.N, 2*math.Pi), fields.Periodic("grid_x", d.N, 2*math.Pi)}
	drifter := []fields.Axis{{Name: "drifter", Size: d.Count}}
	return m.withFields(
		fields.Field{Name: "psi", Axes: grid},
		fields.Field{Name: "x", Axes: drifter},
		fields.Field{Name: "y", Axes: drifter},
	)
}

func (d Drifters) tendency(in Inputs) fields.Values {
	psi, waves := in.State["psi"], d.N/2+1
	frequency := tabulate(d.N*waves, func(i int) float64 {
		kx, ky := float64(i%waves), float64(min(i/waves, d.N-i/waves))
		return kx / (kx*kx + ky*ky + 1)
	})
	change := psi.RFFT(2).MulI().Scale(graph.Const(frequency, d.N, waves).Mul(in.Parameters["beta"])).IRFFT(d.N, d.N)

	atX, slopeX := d.interpolation(in.State["x"])
	atY, slopeY := d.interpolation(in.State["y"])
	return fields.Values{
		"psi": change,
		"x":   slopeY.MatMul(psi).Mul(atX).Sum(1).Neg(),
		"y":   atY.MatMul(psi).Mul(slopeX).Sum(1),
	}
}

// interpolation returns the weights, by drifter and grid point along one axis,
// that give a Fourier series and its slope at each position.
func (d Drifters) interpolation(position graph.Value) (value, slope graph.Value) {
	waves := d.N / 2
	wavenumbers := tabulate(waves, func(k int) float64 { return float64(k + 1) })
	k, nodes := graph.Const(wavenumbers, waves, 1), graph.Const(fields.Periodic("", d.N, 2*math.Pi).Values)
	cosNodes, sinNodes := k.Mul(nodes).Cos().MulConst(2/float64(d.N)), k.Mul(nodes).Sin().MulConst(2/float64(d.N))
	phase := position.Reshape(-1, 1).Mul(graph.Const(wavenumbers))
	cos, sin := phase.Cos(), phase.Sin()
	value = cos.MatMul(cosNodes).Add(sin.MatMul(sinNodes)).AddConst(1 / float64(d.N))
	slope = cos.MatMul(sinNodes.Mul(k)).Sub(sin.MatMul(cosNodes.Mul(k)))
	return value, slope
}

// start draws waves with a red spectrum and speeds of about 0.5, and scatters
// the drifters evenly.
func (d Drifters) start(rng *rand.Rand, dst []float64) {
	psi, positions := dst[:d.N*d.N], dst[d.N*d.N:]
	waves := min(d.N/2, 8)
	for kx := 0; kx <= waves; kx++ {
		for ky := -waves; ky <= waves; ky++ {
			if kx == 0 && ky <= 0 {
				continue
			}
			amplitude, phase := 0.3*rng.NormFloat64()/float64(kx*kx+ky*ky), 2*math.Pi*rng.Float64()
			for i := range psi {
				psi[i] += amplitude * math.Cos(phase+2*math.Pi*float64(kx*(i%d.N)+ky*(i/d.N))/float64(d.N))
			}
		}
	}
	for i := range positions {
		positions[i] = 2 * math.Pi * rng.Float64()
	}
}
