package training

import (
	"context"
	"maps"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/latent"
)

// network is the keys of one kind of network.
type network interface {
	train(ctx context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error)
}

var networks = map[string]func(config.Node) (network, error){}

func addNetwork[K network](name string, defaults K) {
	registry.Document("training network "+name, defaults)
	networks[name] = func(n config.Node) (network, error) {
		keys := defaults
		err := n.DecodeBlock(&keys, "name")
		return keys, err
	}
}

func init() {
	addNetwork("fno", fnoKeys{Width: 32, Layers: 4, Modes: 8, Kernel: 1})
	addNetwork("cnn", cnnKeys{Width: 32, Layers: 3, Kernel: 3})
	addNetwork("mlp", mlpKeys{Width: 64, Layers: 2})
	addNetwork("vae", vaeKeys{Latent: 32, Width: 32, Layers: 3, Kernel: 6, Groups: 4, Beta: 0.1})
	addNetwork("eof", eofKeys{Latent: 32})
}

type networkChoice struct {
	name string
	network
}

// Kind says what the key takes.
func (networkChoice) Kind() string { return "a name, or a block with one" }

// DecodeNode reads the block.
func (c *networkChoice) DecodeNode(n config.Node) (err error) {
	name, names := n, slices.Sorted(maps.Keys(networks))
	if n.IsBlock() {
		name = n.Key("name")
	}
	if !name.IsSet() {
		return n.Errorf("the key \"name\" is missing; %s", config.Suggest("", names))
	}
	if err := name.Decode(&c.name); err != nil {
		return err
	}
	decode, ok := networks[c.name]
	if !ok {
		return name.Errorf("unknown network %q; %s", c.name, config.Suggest(c.name, names))
	}
	c.network, err = decode(n)
	return err
}

type fnoKeys struct {
	Width     int `yaml:"width" check:"positive" doc:"hidden channels"`
	Layers    int `yaml:"layers" check:"positive" doc:"Fourier layers"`
	Modes     int `yaml:"modes" check:"positive" doc:"wavenumbers kept along each axis; 8 is a block of 16 × 16 in 2-D"`
	Kernel    int `yaml:"kernel" check:"positive" doc:"width of the first layer; a wider one sees the scales that the modes leave out"`
	Harmonics int `yaml:"harmonics" check:"nonnegative" doc:"sine and cosine pairs along each axis that tell the network where it is"`
}

type cnnKeys struct {
	Width     int `yaml:"width" check:"positive" doc:"hidden channels"`
	Layers    int `yaml:"layers" check:"positive" doc:"residual blocks"`
	Kernel    int `yaml:"kernel" check:"positive" doc:"width of the convolutions"`
	Harmonics int `yaml:"harmonics" check:"nonnegative" doc:"as for fno"`
}

type mlpKeys struct {
	Width  int `yaml:"width" check:"positive" doc:"hidden units"`
	Layers int `yaml:"layers" check:"positive" doc:"hidden layers"`
}

type vaeKeys struct {
	Latent int     `yaml:"latent" check:"positive" doc:"size of the latent vector"`
	Width  int     `yaml:"width" check:"positive" doc:"hidden channels, or units if dense"`
	Layers int     `yaml:"layers" check:"positive" doc:"depth of the encoder; each convolution halves the grid"`
	Kernel int     `yaml:"kernel" check:"positive" doc:"width of the convolutions"`
	Groups int     `yaml:"groups" check:"positive" doc:"groups of channels that are normalised together"`
	Dense  bool    `yaml:"dense" doc:"use dense layers, which suit any fields, in place of convolutions"`
	Beta   float64 `yaml:"beta" check:"positive" doc:"weight of the prior against half the sum of squared, standardised errors"`
}

type eofKeys struct {
	Latent int `yaml:"latent" check:"positive" doc:"number of EOFs"`
}

func weightsOf[T interface{ Weights() *emulators.Weights }](trained T, err error) (*emulators.Weights, error) {
	if err != nil {
		return nil, err
	}
	return trained.Weights(), nil
}

func (k fnoKeys) train(ctx context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error) {
	return weightsOf(emulators.Train(ctx, emulators.FNO(k), data, o))
}

func (k cnnKeys) train(ctx context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error) {
	return weightsOf(emulators.Train(ctx, emulators.CNN(k), data, o))
}

func (k mlpKeys) train(ctx context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error) {
	return weightsOf(emulators.Train(ctx, emulators.MLP(k), data, o))
}

func (k vaeKeys) train(ctx context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error) {
	return weightsOf(latent.VAE(k).Train(ctx, data, o))
}

func (k eofKeys) train(_ context.Context, data *fields.State, o emulators.Training) (*emulators.Weights, error) {
	w, err := weightsOf(latent.EOF(data, k.Latent))
	if err != nil {
		return nil, err
	}
	return w, w.Save(o.Output)
}
