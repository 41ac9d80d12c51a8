package catalog

import (
	"cmp"
	"fmt"
	"math"

	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/simulators"
)

type tracerKeys struct {
	Dt      float64 `yaml:"dt" check:"positive" doc:"time step, in seconds"`
	Layers  int     `yaml:"layers" check:"min=3" doc:"number of layers; the forcing nu has one value more"`
	Depth   float64 `yaml:"depth" check:"positive" doc:"mean depth, in metres"`
	Sinking float64 `yaml:"sinking" doc:"sinking speed, in m/s; negative rises"`
}

type qgKeys struct {
	Nx             int     `yaml:"nx" check:"min=5" doc:"nodes from west to east, walls included; 769 resolves eddies"`
	Ny             int     `yaml:"ny" check:"min=5" doc:"nodes from south to north; by default as many as span 4800 km"`
	Dt             float64 `yaml:"dt" check:"positive" doc:"time step, in seconds; by default 1200 for nx 97 and 600 for 769"`
	Hyperviscosity float64 `yaml:"hyperviscosity" check:"positive" doc:"in m4/s; by default 5e11 for nx 97 and 2e9 for 769"`
	WindStress     float64 `yaml:"wind_stress" doc:"amplitude of the wind stress over the density, in m2/s2"`
}

type shallowWaterKeys struct {
	steppingKeys
	Nx       int     `yaml:"nx" check:"min=3" doc:"cells from west to east"`
	Ny       int     `yaml:"ny" check:"min=3" doc:"cells from south to north"`
	Spacing  float64 `yaml:"spacing" check:"positive" doc:"side of a cell, in metres"`
	Depth    float64 `yaml:"depth" check:"positive" doc:"depth at rest, in metres"`
	Gravity  float64 `yaml:"gravity" check:"positive" doc:"in m/s2"`
	Coriolis float64 `yaml:"coriolis" doc:"the Coriolis parameter, in 1/s"`
}

type meshTracerKeys struct {
	steppingKeys
	Rings          int         `yaml:"rings" check:"positive" doc:"rings of nodes in the unit disc that serves when no mesh is given; 12 by default"`
	Nodes          [][]float64 `yaml:"nodes" doc:"x and y of each node of your own mesh"`
	Triangles      [][]int     `yaml:"triangles" doc:"three nodes of each triangle, counted from 0"`
	Streamfunction []float64   `yaml:"streamfunction" doc:"the flow at each node, uniform along the boundary; by default two gyres in the disc, and none in your mesh"`
	Diffusivity    float64     `yaml:"diffusivity" check:"nonnegative" doc:"diffusivity of the tracer"`
	Speed          float64     `yaml:"speed" doc:"factor on the flow"`
}

func (k meshTracerKeys) build(registry.Env) (simulators.Dynamics, error) {
	system := simulators.MeshTracer{Rings: k.Rings, Streamfunction: k.Streamfunction, Dt: k.Dt}
	for i, node := range k.Nodes {
		if len(node) != 2 {
			return nil, fmt.Errorf("node %d is %v: each of nodes must be [x, y]", i, node)
		}
		system.Mesh.X, system.Mesh.Y = append(system.Mesh.X, node[0]), append(system.Mesh.Y, node[1])
	}
	for i, triangle := range k.Triangles {
		if len(triangle) != 3 {
			return nil, fmt.Errorf("triangle %d is %v: each of triangles must have three nodes", i, triangle)
		}
		system.Mesh.Triangles = append(system.Mesh.Triangles, [3]int(triangle))
	}
	return k.finish(system, map[string]float64{"diffusivity": k.Diffusivity, "speed": k.Speed})
}

type driftersKeys struct {
	steppingKeys
	Count int     `yaml:"count" check:"positive" doc:"number of drifters"`
	N     int     `yaml:"n" check:"min=3" doc:"grid points along a side, an odd number"`
	Beta  float64 `yaml:"beta" doc:"northward gradient of the Coriolis parameter"`
}

func init() {
	registry.Model("tracer", "A tracer c that sinks in a tidal water column, with the diffusivity nu as forcing",
		tracerKeys{Dt: 40, Layers: 50, Depth: 15, Sinking: 5.0 / 86400},
		func(k tracerKeys, _ registry.Env) (simulators.Dynamics, error) {
			// The speed limits dt, so a zero must not be read as the default.
			system := simulators.Tracer{Layers: k.Layers, Depth: k.Depth, Dt: k.Dt, Sinking: cmp.Or(k.Sinking, math.SmallestNonzeroFloat64)}
			return buildSystem(system, map[string]float64{"sinking": k.Sinking})
		})
	registry.Model("qg", "Three-layer quasi-geostrophic double gyre: the pressure p", qgKeys{Nx: 97, WindStress: 2e-5},
		func(k qgKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := simulators.QG{Nx: k.Nx, Ny: k.Ny, Dt: k.Dt, Hyperviscosity: k.Hyperviscosity}
			return buildSystem(system, map[string]float64{"wind_stress": k.WindStress})
		})
	registry.Model("shallow-water", "Rotating shallow water on a C-grid: eta, u and v",
		shallowWaterKeys{steppingKeys: rk4Steps(300), Nx: 32, Ny: 24, Spacing: 12500, Depth: 20, Gravity: 9.81, Coriolis: 1e-4},
		func(k shallowWaterKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := simulators.ShallowWater{Nx: k.Nx, Ny: k.Ny, Spacing: k.Spacing, Depth: k.Depth, Gravity: k.Gravity, Dt: k.Dt}
			return k.finish(system, map[string]float64{"coriolis": k.Coriolis})
		})
	registry.Model("mesh-tracer", "Advection and diffusion of c on a triangle mesh",
		meshTracerKeys{steppingKeys: rk4Steps(0.02), Diffusivity: 0.002, Speed: 1}, meshTracerKeys.build)
	registry.Model("drifters", "Drifters at x and y, carried by Rossby waves with the streamfunction psi",
		driftersKeys{steppingKeys: rk4Steps(0.05), Count: 40, N: 7, Beta: 1},
		func(k driftersKeys, _ registry.Env) (simulators.Dynamics, error) {
			return k.finish(simulators.Drifters{Count: k.Count, N: k.N, Dt: k.Dt}, map[string]float64{"beta": k.Beta})
		})
}
