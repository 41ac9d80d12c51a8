package simulators

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// QG is a wind-driven double gyre in a three-layer quasi-geostrophic ocean, in a
// basin of 3840 by 4800 km:
//
//	∂q/∂t = J(q, ψ) − a₄∇⁶ψ + wind (top layer) − r∇²ψ (bottom layer)
//	q = ∇²ψ − f₀²Aψ + β(y − Ly/2)
//
// The field p (layer, x, y) is the pressure f₀ψ, in m²/s², at nodes that include
// the walls. A step keeps each layer's volume, and leaves its pressure uniform
// along the wall. It uses Arakawa's Jacobian and Heun's method. The parameters
// are hyperviscosity (a₄), wind_stress and bottom_drag (r).
type QG struct {
	// Nx is the number of nodes from wall to wall, west to east. The default is
	// 97, which is 40 km apart; 769 resolves eddies.
	Nx int
	// Ny is the same from south to north, at the same spacing. The default
	// makes the basin 4800 km long, or as near as the spacing allows. The model
	// is fastest when Ny−1 has no prime factor above 5.
	Ny int
	// Dt is in seconds. The default is 1200 at 40 km and 600 at 5 km, a power
	// law between the two, and in proportion to the spacing below 5 km.
	Dt float64
	// Hyperviscosity is in m⁴/s. The default is the power law of the spacing
	// that gives 5e11 at 40 km and 2e9 at 5 km.
	Hyperviscosity float64
	// WindStress is the amplitude of the stress over the density, in m²/s². The
	// default is 2e-5.
	WindStress float64
}

const (
	qgLayers   = 3
	qgWidth    = 3840e3    // m
	qgLength   = 4800e3    // m
	qgCoriolis = 9.375e-5  // f₀, in 1/s
	qgBeta     = 1.754e-11 // 1/(m s)
	qgEkman    = 2.0       // depth of the bottom Ekman layer, in m
	qgSlip     = 0.2       // 0 is free slip
)

var (
	qgThickness = [qgLayers]float64{350, 750, 2900}    // m, top down
	qgGravity   = [qgLayers - 1]float64{0.025, 0.0125} // reduced, in m/s²
)

// layered holds one (x, y) array for each layer or vertical mode.
type layered [qgLayers]graph.Value

func splitLayers(v graph.Value) (layers layered) {
	for k := range layers {
		layers[k] = v.Index(0, k)
	}
	return layers
}

// basin is the grid of a QG model.
type basin struct {
	nx, ny  int
	spacing float64
	modes   *verticalModes
}

// Model builds the system.
func (q QG) Model() (*Model, error) {
	check := settingsCheck{model: "qg"}
	check.count("nx", &q.Nx, 97, 5)
	spacing := qgWidth / float64(q.Nx-1)
	check.count("ny", &q.Ny, int(math.Round(qgLength/spacing))+1, 5)
	check.fits(qgLayers, q.Nx, q.Ny)
	check.positive("dt", &q.Dt, 600*min(math.Cbrt(spacing/5e3), spacing/5e3))
	check.positive("hyperviscosity", &q.Hyperviscosity, math.Round(2e9*math.Pow(250, math.Log2(spacing/5e3)/3)))
	if check.err != nil {
		return nil, check.err
	}
	if q.WindStress == 0 {
		q.WindStress = 2e-5
	}
	b := basin{nx: q.Nx, ny: q.Ny, spacing: spacing}
	var err error
	if b.modes, err = newVerticalModes(b); err != nil {
		return nil, err
	}
	m := &Model{Dt: q.Dt, Advance: b.step, Traits: Traits{
		Name: check.model,
		Parameters: []Parameter{
			scalarParameter("hyperviscosity", q.Hyperviscosity),
			scalarParameter("wind_stress", q.WindStress),
			scalarParameter("bottom_drag", qgEkman*qgCoriolis/(2*qgThickness[qgLayers-1])),
		},
		Start:   b.start,
		SpinUp:  500,
		Project: b.project,
	}}
	m.MaxStep = func(p []float64) float64 { return b.maxStep(p, m.Parameters[0].Value[0]) }
	return m.withFields(fields.Field{Name: "p", Units: "m2 s-2", Axes: []fields.Axis{
		{Name: "layer", Size: qgLayers}, metricAxis("x", "x", q.Nx, 0, spacing), metricAxis("y", "y", q.Ny, 0, spacing),
	}})
}

// step is Heun's method, arranged so that the first slope need not be kept.
func (b basin) step(in Inputs) fields.Values {
	p := splitLayers(in.State["p"])
	var trial, next layered
	for k, change := range b.modes.invert(b.vorticityTendency(p, in.Parameters), in.Dt) {
		trial[k] = p[k].Add(change)
	}
	for k, change := range b.modes.invert(b.vorticityTendency(trial, in.Parameters), in.Dt) {
		next[k] = b.levelWalls(p[k].Add(trial[k]).Add(change).MulConst(0.5))
	}
	return fields.Values{"p": graph.Stack(0, next[:]...)}
}

// vorticityTendency is f₀Δ² ∂q/∂t at the inner nodes. With that scaling, the
// stencils need no factors of their own.
func (b basin) vorticityTendency(p layered, parameters fields.Values) (tendency layered) {
	area := b.spacing * b.spacing
	planetary := graph.Const(tabulate(b.ny, func(j int) float64 {
		return qgCoriolis * area * qgBeta * b.spacing * (float64(j) - float64(b.ny-1)/2)
	}))
	stretching := mixLayers(stretchingMatrix(), qgCoriolis*qgCoriolis*area, p)
	for k := range p {
		vorticity := b.walledLaplacian(p[k])
		q := vorticity.Sub(stretching[k]).Add(planetary)
		friction := b.laplacian(b.walledLaplacian(vorticity)).Mul(parameters["hyperviscosity"].MulConst(1 / (area * area)))
		tendency[k] = b.jacobian(q, p[k]).MulConst(1 / (12 * area * qgCoriolis)).Sub(friction)
	}
	tendency[0] = tendency[0].Add(b.windCurl().Mul(parameters["wind_stress"].MulConst(qgCoriolis * area)))
	const bottom = qgLayers - 1
	tendency[bottom] = tendency[bottom].Sub(b.laplacian(p[bottom]).Mul(parameters["bottom_drag"]))
	return tendency
}

// windCurl is the forcing of the top layer by a unit stress, at the inner y.
func (b basin) windCurl() graph.Value {
	stress := func(j int) float64 { return -math.Cos(2 * math.Pi * (float64(j) + 0.5) / float64(b.ny)) }
	return graph.Const(tabulate(b.ny-2, func(j int) float64 {
		return -(stress(j+2) - stress(j)) / (2 * b.spacing * qgThickness[0])
	}))
}

// at is f at an offset from each inner node.
func (b basin) at(f graph.Value, dx, dy int) graph.Value {
	return f.Slice(0, 1+dx, b.nx-1+dx).Slice(1, 1+dy, b.ny-1+dy)
}

// laplacian is Δ²∇²f at the inner nodes.
func (b basin) laplacian(f graph.Value) graph.Value {
	return b.at(f, 1, 0).Add(b.at(f, -1, 0)).Add(b.at(f, 0, 1).Add(b.at(f, 0, -1))).Sub(b.at(f, 0, 0).MulConst(4))
}

// jacobian is 12Δ² times Arakawa's J(f, g), at the inner nodes.
func (b basin) jacobian(f, g graph.Value) graph.Value {
	// Going round the eight neighbours anticlockwise, each value of f multiplies
	// the rise of g across it: over one neighbour each way, and two for the sides.
	ring := [8][2]int{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}
	around := func(v graph.Value, i int) graph.Value { return b.at(v, ring[(i+8)%8][0], ring[(i+8)%8][1]) }
	rise := func(i, reach int) graph.Value { return around(g, i+reach).Sub(around(g, i-reach)) }
	sum := around(f, 0).Mul(rise(0, 1).Add(rise(0, 2)))
	for i := 1; i < len(ring); i++ {
		weight := rise(i, 1)
		if i%2 == 0 {
			weight = weight.Add(rise(i, 2))
		}
		sum = sum.Add(around(f, i).Mul(weight))
	}
	return sum
}

// walledLaplacian is Δ²∇²f at every node, with partial slip at the walls.
func (b basin) walledLaplacian(f graph.Value) graph.Value {
	wall := func(f graph.Value, axis, at, inner int) graph.Value {
		return f.Slice(axis, inner, inner+1).Sub(f.Slice(axis, at, at+1)).MulConst(qgSlip / (1 + qgSlip/2))
	}
	middle := f.Slice(1, 1, b.ny-1)
	return withWalls(b.laplacian(f),
		wall(middle, 0, 0, 1), wall(middle, 0, b.nx-1, b.nx-2), wall(f, 1, 0, 1), wall(f, 1, b.ny-1, b.ny-2))
}

// withWalls frames the inner nodes. The south and north walls own the corners.
func withWalls(inner, west, east, south, north graph.Value) graph.Value {
	return graph.Concat(1, south, graph.Concat(0, west, inner, east), north)
}

// levelWalls replaces the values along the wall by their mean.
func (b basin) levelWalls(f graph.Value) graph.Value {
	middle := f.Slice(1, 1, b.ny-1)
	total := middle.Index(0, 0).Add(middle.Index(0, b.nx-1)).Sum().Add(f.Index(1, 0).Add(f.Index(1, b.ny-1)).Sum())
	mean := total.MulConst(1 / float64(2*(b.nx+b.ny-2)))
	row, column := mean.Broadcast(1, b.ny-2), mean.Broadcast(b.nx, 1)
	return withWalls(b.at(f, 0, 0), row, row, column, column)
}

// project is the orthogonal projection onto increments with level walls that
// move no water between layers, which is to say that all have the same mean.
func (b basin) project(increment fields.Values) fields.Values {
	layers := splitLayers(increment["p"])
	for k := range layers {
		layers[k] = b.levelWalls(layers[k])
	}
	level := graph.Stack(0, layers[:]...)
	means := level.Mean(1, 2)
	return fields.Values{"p": level.Sub(means.Sub(means.Mean()).Reshape(qgLayers, 1, 1))}
}

// maxStep is where Heun's method stops damping the shortest wave, or where the
// fastest current or Rossby wave turns too far in a step.
func (b basin) maxStep(p []float64, hyperviscosity float64) float64 {
	area := b.spacing * b.spacing
	jump := 0.0
	for i := b.ny; i < len(p); i++ {
		if i%b.ny > 0 && i/b.ny%b.nx > 0 {
			jump = max(jump, math.Abs(p[i]-p[i-1])+math.Abs(p[i]-p[i-b.ny]))
		}
	}
	rossby := qgBeta / (2 * math.Pi * math.Hypot(1/qgWidth, 1/(b.spacing*float64(b.ny-1))))
	return min(2*area*area/(64*hyperviscosity), 1/(jump/(qgCoriolis*area)+rossby))
}

// start is a double gyre with random eddies, both strongest at the surface, in
// which every layer has its volume at rest.
func (b basin) start(rng *rand.Rand, dst []float64) {
	const eddies = 120
	radius := max(80e3, 3*b.spacing) / b.spacing
	depthProfile := [qgLayers]float64{1, 0.4, 0.15}
	surface := dst[:b.nx*b.ny]
	add := func(height float64, alongX, alongY func(i float64) float64) {
		column := tabulate(b.ny, func(j int) float64 { return alongY(float64(j)) * wallTaper(j, b.ny, radius) })
		for i := range b.nx {
			floats.AddScaled(surface[i*b.ny:][:b.ny], height*alongX(float64(i))*wallTaper(i, b.nx, radius), column)
		}
	}
	add(0.6, func(i float64) float64 { return 1 - i/float64(b.nx-1) },
		func(j float64) float64 { return math.Sin(2 * math.Pi * j / float64(b.ny-1)) })
	bump := func(n int) func(float64) float64 {
		centre := rng.Float64() * float64(n-1)
		return func(i float64) float64 { return math.Exp(-(i - centre) * (i - centre) / (2 * radius * radius)) }
	}
	for range eddies {
		add(0.3*rng.NormFloat64(), bump(b.nx), bump(b.ny))
	}
	floats.AddConst(-floats.Sum(surface)/float64(len(surface)), surface)
	for k := 1; k < qgLayers; k++ {
		floats.ScaleTo(dst[k*len(surface):][:len(surface)], depthProfile[k], surface)
	}
}

// wallTaper rises from 0 at the ends of an axis to 1 about a width inside.
func wallTaper(i, n int, width float64) float64 {
	return math.Tanh(float64(i)/width) * math.Tanh(float64(n-1-i)/width)
}
