// Package training reads and runs the YAML files that "reckon train" takes.
package training

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
)

type recipeKeys struct {
	Title    string        `yaml:"title" doc:"one line that says what is trained"`
	Seed     uint64        `yaml:"seed" doc:"the seed of the simulation, the first weights and the minibatches"`
	Data     dataKeys      `yaml:"data" check:"required" doc:"the trajectories to learn from: a model to simulate, or a file"`
	Network  networkChoice `yaml:"network" check:"required" doc:"what to train: fno, cnn, mlp, vae or eof, with its own keys"`
	Training trainingKeys  `yaml:"training" doc:"how to train it; an eof takes none of this"`
}

type trainingKeys struct {
	Steps         int            `yaml:"steps" check:"positive" doc:"number of minibatches"`
	Batch         int            `yaml:"batch" check:"positive" doc:"samples in a minibatch"`
	LearningRate  float64        `yaml:"learning_rate" check:"positive" doc:"the highest learning rate"`
	Schedule      string         `yaml:"schedule" check:"oneof=cosine constant cyclic step" doc:"cosine warms up and decays; cyclic makes five cycles from a tenth of the rate; step divides it by ten after each third"`
	WeightDecay   float64        `yaml:"weight_decay" check:"nonnegative" doc:"AdamW's decay; 0 is plain Adam"`
	Clip          float64        `yaml:"clip" check:"nonnegative" doc:"the largest norm of a gradient; 0 for no limit"`
	Validation    float64        `yaml:"validation" check:"positive,fraction" doc:"the share of the times, at the end, that is held out"`
	ValidateEvery int            `yaml:"validate_every" check:"positive" doc:"steps between validations and checkpoints; by default a twentieth of them"`
	Rollout       int            `yaml:"rollout" check:"positive" doc:"emulator steps that the loss follows; by default one"`
	InputNoise    float64        `yaml:"input_noise" check:"nonnegative" doc:"typical noise added to an emulator's start, in standard deviations of the field"`
	Symmetries    []symmetryKeys `yaml:"symmetries" doc:"symmetries of the system, applied at random to each sample"`
	Start         config.Path    `yaml:"start" doc:"weights to fine-tune, in place of random ones"`
	Backend       string         `yaml:"backend" check:"oneof=cpu reference cuda" doc:"the back end that runs the network"`
}

type symmetryKeys struct {
	Reflect []string       `yaml:"reflect" doc:"directions whose coordinate changes sign"`
	Shift   map[string]int `yaml:"shift" doc:"grid points to move by after that, by direction"`
	Negate  []string       `yaml:"negate" doc:"fields that change sign"`
}

func defaultKeys() recipeKeys {
	return recipeKeys{Seed: 1, Data: dataKeys{Frames: 1000, Every: 1, Members: 1, Precision: "float64"},
		Training: trainingKeys{Steps: 1000, Batch: 16, LearningRate: 0.003, Schedule: "cosine", Clip: 1, Validation: 0.1, Backend: "cpu"}}
}

func init() { registry.Document("training", defaultKeys()) }

// Recipe is a training file that has been checked.
type Recipe struct {
	keys recipeKeys
	root config.Node
	// Progress, if set, hears of each frame simulated and each step taken.
	Progress func(assimilation.Progress)
	// Validated, if set, hears of each new validation loss.
	Validated func(emulators.Progress)
}

// Read checks a document's keys.
func Read(doc *config.Document) (*Recipe, error) {
	r := &Recipe{keys: defaultKeys(), root: doc.Root()}
	if err := doc.Decode(&r.keys); err != nil {
		return nil, err
	}
	if err := r.keys.Data.check(r.root.Key("data")); err != nil {
		return nil, err
	}
	block := r.root.Key("training")
	for _, key := range block.Keys() {
		if name := r.keys.Network.name; name == "eof" || name == "vae" && (key == "rollout" || key == "input_noise") {
			return nil, block.Key(key).Errorf("the network %s has no use for this; remove it", name)
		}
	}
	return r, nil
}

// Train writes the best weights to the file output, and returns them.
func (r *Recipe) Train(ctx context.Context, output string, resume bool) (*emulators.Weights, error) {
	probe, err := atomicfile.Create(output) // fails now, and not after the simulation
	if err != nil {
		return nil, config.Input(err)
	}
	probe.Discard()
	o, err := r.options()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(output + ".checkpoint"); resume && err != nil {
		return nil, config.Inputf("there is no interrupted run to resume: %w", err)
	}
	data, err := r.data(ctx, func(blank *fields.State) error { return r.rehearse(ctx, blank, o) })
	if err != nil {
		return nil, err
	}
	o.Output, o.Resume = output, resume
	w, err := r.keys.Network.train(ctx, data, o)
	_, diskFault := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return w, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("training was interrupted (%w); add --resume to go on", err)
	case errors.Is(err, emulators.ErrDiverged), diskFault:
		return nil, err
	case r.keys.Data.File.IsSet():
		return nil, r.root.Errorf("training on %s: %w", r.keys.Data.File, err)
	}
	return nil, r.root.Wrap(err)
}

// rehearse sets training up on blank data and stops, to find mistakes before a long simulation.
func (r *Recipe) rehearse(ctx context.Context, blank *fields.State, o emulators.Training) error {
	if r.keys.Network.name == "eof" {
		return nil
	}
	stopped, stop := context.WithCancel(ctx)
	stop()
	if _, err := r.keys.Network.train(stopped, blank, o); !errors.Is(err, context.Canceled) {
		return r.root.Wrap(err)
	}
	return nil
}

func (r *Recipe) options() (emulators.Training, error) {
	k := r.keys.Training
	o := emulators.Training{
		Rollout: k.Rollout, InputNoise: k.InputNoise,
		Steps: k.Steps, Batch: k.Batch, Rate: k.LearningRate, WeightDecay: k.WeightDecay, Clip: k.Clip,
		Validation: k.Validation, ValidateEvery: k.ValidateEvery, Seed: r.keys.Seed, Backend: graph.Backend(k.Backend),
	}
	if k.Clip == 0 {
		o.Clip = -1
	}
	switch k.Schedule {
	case "constant":
		o.Schedule = optim.Constant(k.LearningRate)
	case "cyclic":
		o.Schedule = optim.Cyclic{Low: k.LearningRate / 10, High: k.LearningRate, Period: max(k.Steps/5, 2)}
	case "step":
		o.Schedule = optim.StepDecay{Start: k.LearningRate, Every: (k.Steps + 2) / 3}
	}
	for _, s := range k.Symmetries {
		o.Symmetries = append(o.Symmetries, emulators.Symmetry(s))
	}
	latest := 0.0
	o.Progress = func(p emulators.Progress) {
		r.progress(assimilation.Progress{Stage: "step", Done: p.Step, Total: p.Steps, Cost: p.Loss})
		if p.Validation >= 0 && p.Validation != latest && r.Validated != nil {
			latest = p.Validation
			r.Validated(p)
		}
	}
	if !k.Start.IsSet() {
		return o, nil
	}
	path, err := k.Start.Local()
	if err == nil {
		o.Start, err = emulators.LoadWeights(path)
	}
	return o, r.root.Key("training").Key("start").Wrap(err)
}

func (r *Recipe) progress(p assimilation.Progress) {
	if r.Progress != nil {
		r.Progress(p)
	}
}
