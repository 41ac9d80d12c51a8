package simulators

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// MeshTracer is a tracer in a steady flow, on a triangle mesh with a closed
// boundary:
//
//	∂c/∂t + ∇·(uc) = κ∇²c,  u = (−∂ψ/∂y, ∂ψ/∂x)
//
// The field c has a value at each node. The scheme is centred finite volumes on
// the median dual, which conserves the amount of tracer. The parameters are
// diffusivity, and speed, which multiplies the flow.
type MeshTracer struct {
	// Mesh defaults to the unit disc, with a pair of gyres as its flow.
	Mesh Mesh
	// Streamfunction is ψ at each node of Mesh, uniform along the boundary.
	// The default for a given Mesh is no flow.
	Streamfunction []float64
	// Rings is the number of rings of nodes in the default disc. The default is 12.
	Rings int

	Diffusivity float64 // κ; default 0.002
	Dt          float64 // default 0.02
	Integrator  Integrator
}

// Model builds the system.
func (t MeshTracer) Model() (*Model, error) {
	check := settingsCheck{model: "mesh-tracer"}
	given := len(t.Mesh.X)+len(t.Mesh.Y)+len(t.Mesh.Triangles) > 0
	check.require(!given || t.Rings == 0, "give a mesh or a number of rings, but not both")
	check.count("rings", &t.Rings, 12, 1)
	check.fits(24, t.Rings, t.Rings)
	check.positive("diffusivity", &t.Diffusivity, 0.002)
	check.positive("dt", &t.Dt, 0.02)
	if check.err != nil {
		return nil, check.err
	}
	if !given {
		t.Mesh = discMesh(t.Rings)
	}
	if t.Streamfunction == nil {
		t.Streamfunction = make([]float64, len(t.Mesh.X))
		for i := 0; !given && i < len(t.Mesh.X); i++ {
			x, y := t.Mesh.X[i], t.Mesh.Y[i]
			t.Streamfunction[i] = (1 - x*x - y*y) * (0.15 + 0.5*y)
		}
	}
	dual, err := t.Mesh.dual(t.Streamfunction)
	if err != nil {
		return nil, fmt.Errorf("model %s: %w", check.model, err)
	}
	m := &Model{Dt: t.Dt, Integrator: t.Integrator, Tendency: dual.tendency, Traits: Traits{
		Name:       check.model,
		Parameters: []Parameter{scalarParameter("diffusivity", t.Diffusivity), scalarParameter("speed", 1)},
		Start:      func(rng *rand.Rand, c []float64) { drawPatches(rng, t.Mesh, dual.area, c) },
	}}
	return m.withFields(fields.Field{
		Name:      "c",
		Axes:      []fields.Axis{{Name: "node", Size: len(t.Mesh.X)}},
		Positions: []fields.Axis{{Name: "x", Values: t.Mesh.X}, {Name: "y", Values: t.Mesh.Y}},
	})
}

func (d *dualMesh) tendency(in Inputs) fields.Values {
	c, nodes := in.State["c"], len(d.area)
	first, second := c.Take(0, d.from), c.Take(0, d.to)
	carried := graph.Const(d.transport).Mul(in.Parameters["speed"].MulConst(0.5)).Mul(first.Add(second))
	flux := carried.Add(graph.Const(d.conductance).Mul(in.Parameters["diffusivity"]).Mul(first.Sub(second)))
	gain := flux.ScatterAdd(0, indexVector(d.to), nodes).Sub(flux.ScatterAdd(0, indexVector(d.from), nodes))
	return fields.Values{"c": gain.Mul(reciprocal(graph.Const(d.area)))}
}

func indexVector(indices []int) graph.Value {
	return graph.Const(tabulate(len(indices), func(i int) float64 { return float64(indices[i]) }))
}

// drawPatches releases a few Gaussian patches of tracer at random nodes.
func drawPatches(rng *rand.Rand, mesh Mesh, areas, c []float64) {
	const patches = 5
	total := 0.0
	for _, area := range areas {
		total += area
	}
	radius := math.Sqrt(total) / 9
	for range patches {
		centre, peak := rng.IntN(len(c)), 0.5+rng.Float64()
		for i := range c {
			r := math.Hypot(mesh.X[i]-mesh.X[centre], mesh.Y[i]-mesh.Y[centre]) / radius
			c[i] += peak * math.Exp(-r*r/2)
		}
	}
}
