package catalog

import (
	"errors"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/latent"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

type stablehloFile struct {
	File config.Path `yaml:"file" check:"required" doc:"the function, as StableHLO text"`
}

func (k stablehloFile) load() (*bridge.Function, error) {
	if !k.File.IsEmbedded() {
		return bridge.Load(k.File.String())
	}
	text, err := k.File.ReadFile()
	if err != nil {
		return nil, err
	}
	return bridge.Parse(k.File.String(), text)
}

type stablehloModelKeys struct {
	stablehloFile
	Dt         float64                   `yaml:"dt" check:"required,positive" doc:"the time that one call advances"`
	Arguments  []string                  `yaml:"arguments" doc:"a name for each argument, in place of those in the file; dt and time get the step and its start"`
	Parameters map[string]config.ByField `yaml:"parameters" doc:"the value of each static argument: a number or a list"`
	Forcing    []string                  `yaml:"forcing" doc:"the arguments that the forcing block supplies; all that remain are the state's fields"`
	Lengths    []float64                 `yaml:"lengths" check:"positive" doc:"the periodic length of each of the fields' last axes, for coordinates"`
}

type stablehloOperatorKeys struct {
	stablehloFile
	Arguments []string `yaml:"arguments" doc:"the field that each argument is; by default they match by name, or else in order"`
}

type stablehloDecoderKeys struct {
	stablehloFile
	Prior bool `yaml:"prior" doc:"whether the latent vector has the prior N(0, I), which takes the place of the background"`
}

func init() {
	registry.Model("stablehlo", "a step function exported from JAX", stablehloModelKeys{}, buildStablehloModel)
	registry.Operator("stablehlo", "a function of the state exported from JAX", stablehloOperatorKeys{},
		func(k stablehloOperatorKeys, env registry.Env) (operators.Operator, error) {
			f, err := k.load()
			if err != nil {
				return nil, err
			}
			return f.Operator(env.Layout, k.Arguments...)
		})
	registry.Decoder("stablehlo", "a map from a latent vector to the state, exported from JAX", stablehloDecoderKeys{Prior: true}, buildStablehloDecoder)
}

func buildStablehloModel(k stablehloModelKeys, _ registry.Env) (simulators.Dynamics, error) {
	f, err := k.load()
	if err != nil {
		return nil, err
	}
	parameters := map[string][]float64{}
	for name, value := range k.Parameters {
		parameters[name] = value.Field("")
	}
	return f.Dynamics(bridge.DynamicsOptions{Dt: k.Dt, Arguments: k.Arguments, Parameters: parameters, Forcing: k.Forcing, Lengths: k.Lengths})
}

func buildStablehloDecoder(k stablehloDecoderKeys, env registry.Env, p *assimilation.Problem) error {
	if p.Background != nil {
		return errors.New("a decoder's prior takes the place of the background; remove the background block")
	}
	f, err := k.load()
	if err != nil {
		return err
	}
	decoder, err := f.Decoder(env.Layout)
	if err != nil {
		return err
	}
	if p.Decoder, p.BackgroundOnGuess = decoder, false; k.Prior {
		p.Background = latent.Prior()
	}
	return nil
}
