package catalog

import (
	"errors"
	"strconv"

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
	Block config.Node

	stablehloFile
	Arguments []string `yaml:"arguments" doc:"the field that each argument is; by default they match by name, or else in order"`
	Locations []string `yaml:"locations" doc:"for localization, the variable at which each output lies, as x[3] or its number in the state; by default the one that it depends on most"`
}

type stablehloDecoderKeys struct {
	stablehloFile
	Prior bool `yaml:"prior" doc:"whether the latent vector has the prior N(0, I), which takes the place of the background"`
}

func init() {
	registry.Model("stablehlo", "a step function exported from JAX", stablehloModelKeys{}, buildStablehloModel)
	registry.Operator("stablehlo", "a function of the state exported from JAX", stablehloOperatorKeys{}, buildStablehloOperator)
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

func buildStablehloOperator(k stablehloOperatorKeys, env registry.Env) (operators.Operator, error) {
	f, err := k.load()
	if err != nil {
		return nil, err
	}
	operator, err := f.Operator(env.Layout, k.Arguments...)
	if err != nil {
		return nil, err
	}
	at := k.Block.Key("locations")
	if k.Locations != nil && len(k.Locations) != operator.Size {
		return nil, at.Errorf("expected a variable for each of the operator's %d outputs, but found %d", operator.Size, len(k.Locations))
	}
	for _, location := range k.Locations {
		element, err := strconv.Atoi(location)
		if err != nil {
			element, err = env.Layout.Index(location)
		}
		if err != nil {
			return nil, at.Wrap(err)
		}
		if element < 0 || element >= env.Layout.Size() {
			return nil, at.Errorf("there is no variable %d; those of the state are numbered from 0 to %d", element, env.Layout.Size()-1)
		}
		operator.Locations = append(operator.Locations, element)
	}
	return operator, nil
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
