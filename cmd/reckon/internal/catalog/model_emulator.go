package catalog

import (
	"fmt"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/simulators"
)

type emulatorKeys struct {
	File config.Path `yaml:"file" check:"required" doc:"the weights of an fno, cnn or mlp, from reckon train"`
}

func init() {
	registry.Model("emulator", "a trained neural network, with the fields and time step of its training data", emulatorKeys{},
		func(k emulatorKeys, _ registry.Env) (simulators.Dynamics, error) {
			return fromWeights(k.File, func(w *emulators.Weights) (simulators.Dynamics, error) { return emulators.New(w, nil) })
		})
}

// fromWeights builds something from a weights file, and names the file in any error.
func fromWeights[T any](file config.Path, build func(*emulators.Weights) (T, error)) (built T, err error) {
	data, err := file.ReadFile()
	if err != nil {
		return built, err
	}
	w, err := emulators.ParseWeights(data)
	if err == nil {
		built, err = build(w)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", file, err)
	}
	return built, err
}
