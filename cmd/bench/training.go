package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/latent"
	"github.com/reckon-da/reckon/simulators"
)

// network is a training step in float32: loss, gradient, clipping and Adam. Its answer is what
// the starting weights make of one batch.
type network struct {
	batch int
	grid  []fields.Field
	train func(*fields.State, emulators.Training) error
	apply func(path string, x graph.Value) (graph.Value, error)
}

const startingWeights = "weights.safetensors"

func trainingWorks() []work {
	plane := []fields.Axis{fields.Ring("y", 32), fields.Ring("x", 32)}
	fno := network{16, []fields.Field{{Name: "u", Axes: plane}, {Name: "v", Axes: plane}},
		func(data *fields.State, t emulators.Training) error {
			_, err := emulators.Train(context.Background(), emulators.FNO{Kernel: 5, Harmonics: 4}, data, t)
			return err
		},
		func(path string, x graph.Value) (graph.Value, error) {
			e, err := emulators.Load(path)
			if err != nil {
				return x, err
			}
			return simulators.Apply(e, simulators.Flat{State: x}).Sub(x), nil
		}}
	vae := network{32, []fields.Field{{Name: "u", Axes: []fields.Axis{fields.Ring("x", 128)}}},
		func(data *fields.State, t emulators.Training) error {
			_, err := latent.VAE{}.Train(context.Background(), data, t)
			return err
		},
		func(path string, x graph.Value) (graph.Value, error) {
			m, err := latent.Load(path)
			if err != nil {
				return x, err
			}
			return m.Decode(m.Encode(x)), nil
		}}
	torch := func(forms ...string) []peer { return []peer{{"PyTorch", "torch_training.py", forms, 1.2}} }
	return []work{
		{name: "fno-training-step", inputs: fno.inputs, reckon: fno.steps, tolerance: 1e-4, peers: torch("fft", "matmul")},
		{name: "vae-training-step", inputs: vae.inputs, reckon: vae.steps, tolerance: 1e-4, peers: torch("conv")},
	}
}

// frames is an empty batch, at the fewest times that leave some for validation.
func (n network) frames() (*fields.State, error) {
	layout, err := fields.NewLayout(n.grid...)
	if err != nil {
		return nil, err
	}
	return fields.NewState(layout, []float64{0, 1, 2, 3}, n.batch), nil
}

func (n network) inputs(_ *arena, dir folder, rng *rand.Rand) error {
	data, err := n.frames()
	if err != nil {
		return err
	}
	for i := range data.Data {
		data.Data[i] = rng.NormFloat64()
	}
	// A few steps leave no layer at its starting zeros.
	return errors.Join(dir.write("frames", data.Data), n.train(data, emulators.Training{Steps: 3, Output: dir.path(startingWeights)}))
}

func (n network) steps(dir folder) (task, error) {
	data, err := n.frames()
	if err != nil {
		return task{}, err
	}
	if data.Data, err = dir.read("frames"); err != nil {
		return task{}, err
	}
	start, err := emulators.LoadWeights(dir.path(startingWeights))
	if err != nil {
		return task{}, err
	}
	answer, err := n.output(dir, data)
	return task{answer: func() []float64 { return answer }, timed: func(count int) ([]float64, error) {
		var times []float64
		var last time.Time
		// The first step follows compilation, and the last includes a validation.
		err := n.train(data, emulators.Training{Steps: count + 2, ValidateEvery: count + 2, Batch: n.batch, Rate: 1e-3, Start: start,
			Progress: func(p emulators.Progress) {
				if p.Step > 1 && p.Step < p.Steps {
					times = append(times, time.Since(last).Seconds())
				}
				last = time.Now()
			}})
		return times, err
	}}, err
}

func (n network) output(dir folder, data *fields.State) ([]float64, error) {
	x := graph.Input("state", data.Layout.Size())
	y, err := n.apply(dir.path(startingWeights), x)
	if err != nil {
		return nil, err
	}
	program, err := graph.Compile([]graph.Value{x}, []graph.Value{y}, graph.Options{Batch: n.batch})
	if err != nil {
		return nil, err
	}
	out := make([]float64, len(data.At(0)))
	return out, program.Run([][]float64{data.At(0)}, [][]float64{out})
}
