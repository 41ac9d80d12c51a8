package catalog

import (
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

// spectralKeys are shared by the equations on a periodic domain of any length.
type spectralKeys struct {
	Dt             float64 `yaml:"dt" check:"positive" doc:"time step"`
	Integrator     string  `yaml:"integrator" check:"oneof=etdrk2 etdrk4" doc:"time scheme"`
	N              int     `yaml:"n" check:"min=6" doc:"number of points along each axis"`
	Length         float64 `yaml:"length" check:"positive" doc:"period of each axis"`
	Hyperviscosity float64 `yaml:"hyperviscosity" check:"nonnegative" doc:"coefficient of the fourth derivative"`
}

func (k spectralKeys) integrator() spectral.Integrator { return spectral.Integrator(k.Integrator) }

type ksKeys struct {
	spectralKeys
	Form string `yaml:"form" check:"oneof=convection gradient" doc:"the nonlinear term: u u_x, or half the square of u_x"`
}

type ks2dKeys struct {
	spectralKeys
	Isotropic bool `yaml:"isotropic" doc:"use the squared Laplacian in place of u_xxxx + u_yyyy"`
}

type kdvKeys struct {
	spectralKeys
	Convection  float64 `yaml:"convection" doc:"coefficient of u u_x"`
	Dispersion  float64 `yaml:"dispersion" doc:"coefficient of u_xxx"`
	Waves       int     `yaml:"waves" check:"positive" doc:"periods of the cosine that a twin starts from"`
	RealWeights bool    `yaml:"real_weights" doc:"drop the imaginary part of the scheme's weights, as Exponax 0.2.0 does; first order"`
}

type kolmogorovKeys struct {
	Dt         float64 `yaml:"dt" check:"positive" doc:"time step; by default 1.064/n"`
	Integrator string  `yaml:"integrator" check:"oneof=etdrk2 etdrk4" doc:"time scheme"`
	N          int     `yaml:"n" check:"min=6" doc:"number of points along each axis"`
	Viscosity  float64 `yaml:"viscosity" check:"nonnegative" doc:"the inverse of the Reynolds number"`
	Drag       float64 `yaml:"drag" check:"nonnegative" doc:"rate of linear damping"`
	Forcing    float64 `yaml:"forcing" doc:"amplitude of the force along x"`
	Waves      int     `yaml:"waves" check:"positive" doc:"periods of the force along y"`
}

func init() {
	registry.Model("ks", "Kuramoto-Sivashinsky: one field u on a periodic line",
		ksKeys{spectralKeys{Dt: 0.1, Integrator: "etdrk2", N: 200, Length: 100, Hyperviscosity: 1}, "convection"},
		func(k ksKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := spectral.KS{N: k.N, Length: k.Length, Dt: k.Dt, Gradient: k.Form == "gradient", Integrator: k.integrator()}
			return buildSystem(system, map[string]float64{"hyperviscosity": k.Hyperviscosity})
		})
	registry.Model("ks2d", "Kuramoto-Sivashinsky: one field u on a periodic square",
		ks2dKeys{spectralKeys: spectralKeys{Dt: 0.15, Integrator: "etdrk2", N: 100, Length: 30, Hyperviscosity: 1}},
		func(k ks2dKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := spectral.KS2D{N: k.N, Length: k.Length, Dt: k.Dt, Isotropic: k.Isotropic, Integrator: k.integrator()}
			return buildSystem(system, map[string]float64{"hyperviscosity": k.Hyperviscosity})
		})
	registry.Model("kdv", "Korteweg-de Vries: one field u on a periodic line",
		kdvKeys{spectralKeys: spectralKeys{Dt: 0.001, Integrator: "etdrk2", N: 512, Length: 2}, Convection: 1, Dispersion: 0.022 * 0.022, Waves: 1},
		func(k kdvKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := spectral.KdV{N: k.N, Length: k.Length, Dt: k.Dt, Waves: k.Waves, Integrator: k.integrator(), RealWeights: k.RealWeights}
			return buildSystem(system, map[string]float64{"convection": k.Convection, "dispersion": k.Dispersion, "hyperviscosity": k.Hyperviscosity})
		})
	registry.Model("kolmogorov", "Kolmogorov flow: one field vorticity on a periodic square",
		kolmogorovKeys{Integrator: "etdrk4", N: 128, Viscosity: 0.001, Drag: 0.1, Forcing: 1, Waves: 4},
		func(k kolmogorovKeys, _ registry.Env) (simulators.Dynamics, error) {
			system := spectral.Kolmogorov{N: k.N, Dt: k.Dt, Waves: k.Waves, Integrator: spectral.Integrator(k.Integrator)}
			return buildSystem(system, map[string]float64{"viscosity": k.Viscosity, "drag": k.Drag, "forcing": k.Forcing})
		})
}
