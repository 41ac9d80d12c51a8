package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/simulators"
	"github.com/reckon-da/reckon/simulators/spectral"
)

func spectralWorks() []work {
	line := twin{model: func(folder) (*simulators.Model, error) { return spectral.KS{}.Model() }, steps: 100, observed: 0.05, sigma: 1}
	plane := twin{model: importedKS, steps: 16, observed: 0.25, sigma: 1}
	jax := []peer{{"JAX", "jax_ks.py", []string{"stored", "recomputed"}, 1.5}}
	return []work{
		{name: "ks-gradient", inputs: line.inputs, reckon: line.gradient, tolerance: 1e-9, peers: jax},
		{name: "ks2d-imported-gradient", reckon: plane.gradient, tolerance: 1e-9, peers: jax,
			inputs: func(a *arena, dir folder, rng *rand.Rand) error {
				command, err := a.peerCommand("jax_ks.py")
				if err != nil {
					return err
				}
				if _, _, err := execute(append(command, string(dir), "0", "export")...); err != nil {
					return err
				}
				return plane.inputs(a, dir, rng)
			}},
	}
}

func importedKS(dir folder) (*simulators.Model, error) {
	step, err := bridge.Load(dir.path("step.mlir"))
	if err != nil {
		return nil, err
	}
	model, err := step.Dynamics(bridge.DynamicsOptions{Dt: 0.15})
	if err == nil {
		model.SpinUp = 1000
	}
	return model, err
}

func qgWorks() (all []work) {
	for _, size := range []struct{ nx, ny, steps int }{{97, 121, 20}, {769, 961, 3}} {
		model := func(folder) (*simulators.Model, error) {
			model, err := simulators.QG{Nx: size.nx}.Model()
			if err == nil {
				model.SpinUp, model.Project = 2, nil // the peers' gradients are not projected
			}
			return model, err
		}
		jax, torch := []string{"matmul", "fft", "fft and Thomas"}, []string{"matmul", "fft"}
		peers := []peer{{"JAX", "jax_qg.py", jax, 1.5}, {"PyTorch", "torch_qg.py", torch, 10}}
		one, window := twin{model: model, steps: 1, sigma: 0.05}, twin{model: model, steps: size.steps, observed: 0.005, sigma: 0.05}
		name := fmt.Sprintf("qg-%dx%d", size.nx, size.ny)
		all = append(all,
			work{name: name + "-step", inputs: one.inputs, reckon: one.forecast, tolerance: 1e-11, peers: peers},
			work{name: fmt.Sprintf("%s-gradient-%d-steps", name, size.steps), inputs: window.inputs, reckon: window.gradient, tolerance: 1e-9, peers: peers})
	}
	return all
}
