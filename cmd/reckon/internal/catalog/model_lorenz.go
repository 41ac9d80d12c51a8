package catalog

import (
	"errors"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/simulators"
)

// steppingKeys are shared by the systems that a Runge-Kutta scheme integrates.
type steppingKeys struct {
	Dt         float64 `yaml:"dt" check:"positive" doc:"time step"`
	Integrator string  `yaml:"integrator" check:"oneof=rk4 heun euler" doc:"time scheme"`
}

func rk4Steps(dt float64) steppingKeys { return steppingKeys{Dt: dt, Integrator: "rk4"} }

// finish builds a system with the chosen integrator and parameters.
func (k steppingKeys) finish(system physicalSystem, parameters map[string]float64) (simulators.Dynamics, error) {
	m, err := system.Model()
	if err != nil {
		return nil, err
	}
	m.Integrator = simulators.Integrator(k.Integrator)
	return m, setPhysicalParameters(m, parameters)
}

type physicalSystem interface {
	Model() (*simulators.Model, error)
}

// buildSystem builds a system that has its own time scheme.
func buildSystem(system physicalSystem, parameters map[string]float64) (simulators.Dynamics, error) {
	m, err := system.Model()
	if err != nil {
		return nil, err
	}
	return m, setPhysicalParameters(m, parameters)
}

// setPhysicalParameters goes round the settings, in which a zero that the user
// wrote would mean the default.
func setPhysicalParameters(m *simulators.Model, parameters map[string]float64) (err error) {
	for name, value := range parameters {
		err = errors.Join(err, m.SetParameter(name, value))
	}
	return err
}

type linearModelKeys struct {
	Dt        float64     `yaml:"dt" check:"positive" doc:"the time that one multiplication stands for"`
	Variables []string    `yaml:"variables" doc:"a name for each row, which makes it a scalar field; without them the state is one vector x"`
	Matrix    [][]float64 `yaml:"matrix" check:"required" doc:"the square matrix that advances the state, by rows"`
}

type lorenz63Keys struct {
	steppingKeys
	Sigma float64 `yaml:"sigma" doc:"the Prandtl number"`
	Rho   float64 `yaml:"rho" doc:"the Rayleigh number"`
	Beta  float64 `yaml:"beta" doc:"the damping of z"`
}

type lorenz96Keys struct {
	steppingKeys
	N         int     `yaml:"n" check:"min=4" doc:"number of variables on the ring"`
	Forcing   float64 `yaml:"forcing" doc:"the constant forcing F"`
	Diffusion float64 `yaml:"diffusion" check:"nonnegative" doc:"standard deviation of the noise that one unit of time adds to each variable"`
}

type lorenz96x2Keys struct {
	steppingKeys
	N          int     `yaml:"n" check:"min=4" doc:"number of slow variables"`
	Fast       int     `yaml:"fast" check:"positive" doc:"number of fast variables for each slow one"`
	Forcing    float64 `yaml:"forcing" doc:"the constant forcing F"`
	Coupling   float64 `yaml:"coupling" doc:"the coupling h between the two levels"`
	SpaceRatio float64 `yaml:"space_ratio" check:"positive" doc:"the ratio b of slow to fast amplitudes"`
	TimeRatio  float64 `yaml:"time_ratio" check:"positive" doc:"the ratio c of slow to fast time scales"`
}

func init() {
	registry.Model("linear", "A matrix multiplies the state at each step", linearModelKeys{Dt: 1},
		func(k linearModelKeys, _ registry.Env) (simulators.Dynamics, error) {
			if slices.Contains(k.Variables, "time") { // a file's time axis would be read as its values
				return nil, errors.New(`a variable cannot be called "time", which names the time axis; rename it`)
			}
			return buildSystem(simulators.Linear{Variables: k.Variables, Matrix: k.Matrix, Dt: k.Dt}, nil)
		})
	registry.Model("lorenz63", "Lorenz-63: scalar fields x, y and z", lorenz63Keys{rk4Steps(0.01), 10, 28, 8.0 / 3},
		func(k lorenz63Keys, _ registry.Env) (simulators.Dynamics, error) {
			return k.finish(simulators.Lorenz63{Dt: k.Dt}, map[string]float64{"sigma": k.Sigma, "rho": k.Rho, "beta": k.Beta})
		})
	registry.Model("lorenz96", "Lorenz-96: one field x on a ring", lorenz96Keys{steppingKeys: rk4Steps(0.01), N: 40, Forcing: 8},
		func(k lorenz96Keys, _ registry.Env) (simulators.Dynamics, error) {
			return k.finish(simulators.Lorenz96{N: k.N, Dt: k.Dt, Diffusion: k.Diffusion}, map[string]float64{"forcing": k.Forcing})
		})
	registry.Model("lorenz96x2", "Two-level Lorenz-96: coupled rings slow and fast",
		lorenz96x2Keys{steppingKeys: rk4Steps(0.01), N: 36, Fast: 10, Forcing: 10, Coupling: 1, SpaceRatio: 10, TimeRatio: 10},
		func(k lorenz96x2Keys, _ registry.Env) (simulators.Dynamics, error) {
			system := simulators.TwoLevelLorenz96{Slow: k.N, Fast: k.Fast, SpaceRatio: k.SpaceRatio, TimeRatio: k.TimeRatio, Dt: k.Dt}
			return k.finish(system, map[string]float64{"forcing": k.Forcing, "coupling": k.Coupling})
		})
}
