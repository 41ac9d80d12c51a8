package emulators

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
)

// ErrDiverged is matched by the error of a training run whose loss blew up.
var ErrDiverged = errors.New("training diverged")

// Multiples of the first loss: one that ends the run, and one beyond which weights are not worth saving.
const (
	divergedLoss  = 1e3
	worthlessLoss = 2
)

// Training is minibatch AdamW in single precision. It keeps the weights that do best on the last
// stretch of the data, which it never trains on. The result does not depend on GOMAXPROCS, nor on
// whether the run was interrupted and resumed.
type Training struct {
	// Steps is the number of minibatches (default 1000), and Batch their size (default 16).
	Steps, Batch int
	// Rate is the peak learning rate (default 0.003) of a short warm-up and a cosine decay. Schedule replaces it.
	Rate     float64
	Schedule optim.Schedule
	// WeightDecay shrinks the weights by rate × WeightDecay at each step. Zero is plain Adam.
	WeightDecay float64
	// Clip is the largest norm of a gradient (default 1; negative for no limit).
	Clip float64
	// Validation is the share of the times that is held out (default 0.1).
	Validation float64
	// ValidateEvery is the number of steps between validations and checkpoints (default a twentieth of Steps).
	ValidateEvery int
	// Symmetries are applied to the samples.
	Symmetries []Symmetry
	// Rollout is the number of steps that an emulator's loss follows from each start (default 1).
	Rollout int
	// InputNoise is the typical s.d. of the white noise added to each start, in standard deviations of the
	// field. It teaches an emulator to damp what is not physical, as in an analysis of noisy observations.
	InputNoise float64
	// Start, if set, gives the first weights and the standardisation, for fine-tuning.
	Start *Weights
	Seed  uint64
	// Backend runs the network (default cpu).
	Backend graph.Backend
	// Output, if set, is a weights file that always holds the best weights so far. Until the run ends,
	// Output + ".checkpoint" holds its state, as of the last validation or of cancellation.
	Output string
	// Resume continues from that checkpoint.
	Resume bool
	// Progress is called after each step.
	Progress func(Progress)
}

// Progress is the state of a training run.
type Progress struct {
	Step, Steps int
	// Loss is that of the latest minibatch.
	Loss float64
	// Validation is the latest loss on the held-out data, and Best the lowest. Both are NaN before the first.
	Validation, Best float64
	// Remaining is an estimate from the pace so far.
	Remaining time.Duration
}

// Objective is what [Training.Fit] minimises.
type Objective struct {
	// Architecture and Settings, as JSON, are saved with the weights.
	Architecture string
	Settings     any
	// Frames is the number of consecutive states in a sample (default 1).
	Frames int
	// Noise is the number of standard normal draws that come with each sample.
	Noise int
	// Anomalies makes standardisation remove the mean of each variable, and not just that of each channel.
	Anomalies bool
	// Loss maps standardised frames [batch, Frames, size] and noise [batch, Noise] to the mean loss of the batch.
	Loss func(l *Layers, frames, noise graph.Value) graph.Value
}

// Fit trains the parameters that the loss asks its [Layers] for, and returns those that validated best.
// Rollout and InputNoise shape the loss of [Train] alone, so it refuses them.
func (t Training) Fit(ctx context.Context, data *fields.State, o Objective) (*Weights, error) {
	if t.Rollout != 0 || t.InputNoise != 0 {
		return nil, errors.New("rollout and input noise apply only to emulators; leave them out")
	}
	return t.fit(ctx, data, o)
}

func (t Training) fit(ctx context.Context, data *fields.State, o Objective) (*Weights, error) {
	t, err := t.withDefaults()
	if err != nil {
		return nil, err
	}
	r, err := t.prepare(data, o)
	if err != nil {
		return nil, err
	}
	if t.Resume {
		err = r.loadCheckpoint()
	} else {
		r.firstLoss, err = r.validate()
	}
	if err != nil {
		return nil, err
	}
	if err := r.loop(ctx); err != nil {
		return nil, err
	}
	return r.export(r.best), r.removeCheckpoint()
}

func (t Training) withDefaults() (Training, error) {
	switch {
	case t.Steps < 0 || t.Batch < 0 || t.ValidateEvery < 0:
		return t, fmt.Errorf("steps (%d), batch (%d) and the validation interval (%d) must not be negative", t.Steps, t.Batch, t.ValidateEvery)
	case !(t.Rate >= 0 && t.WeightDecay >= 0) || math.IsNaN(t.Clip):
		return t, fmt.Errorf("the learning rate (%g) and weight decay (%g) must not be negative, and the clip (%g) must be a number", t.Rate, t.WeightDecay, t.Clip)
	case !(t.Validation >= 0 && t.Validation < 1):
		return t, fmt.Errorf("the share of data for validation is %g, but must be between 0 and 1", t.Validation)
	case t.Resume && t.Output == "":
		return t, errors.New("there is no checkpoint to resume from without an output file")
	}
	t.Steps, t.Batch, t.Rate = cmp.Or(t.Steps, 1000), cmp.Or(t.Batch, 16), cmp.Or(t.Rate, 0.003)
	t.Clip, t.Validation = cmp.Or(t.Clip, 1), cmp.Or(t.Validation, 0.1)
	t.ValidateEvery = cmp.Or(t.ValidateEvery, max(t.Steps/20, 1))
	if t.Schedule == nil {
		t.Schedule = optim.Cosine{Start: t.Rate, End: t.Rate / 100, Steps: t.Steps, Warmup: t.Steps / 20}
	}
	return t, nil
}

// run is a training run under way.
type run struct {
	Training
	*trainer
	step                       int
	firstLoss                  float64
	latestValidation, bestLoss float64
	best                       []float32
}

func (t Training) prepare(data *fields.State, o Objective) (*run, error) {
	if o.Loss == nil || o.Frames < 0 || o.Noise < 0 {
		return nil, errors.New("the objective needs a loss, and counts of frames and noise that are not negative")
	}
	s, err := newSamples(data, cmp.Or(o.Frames, 1), t.Validation)
	if err != nil {
		return nil, err
	}
	for i, symmetry := range t.Symmetries {
		compiled, err := symmetry.compile(data.Layout)
		if err != nil {
			return nil, fmt.Errorf("symmetry %d: %w", i+1, err)
		}
		s.symmetries = append(s.symmetries, compiled)
	}
	w := &Weights{Architecture: o.Architecture, Layout: data.Layout, TimeStep: s.timeStep, Tensors: s.statistics(o.Anomalies)}
	if w.Settings, err = json.Marshal(o.Settings); err != nil {
		return nil, fmt.Errorf("the settings of architecture %s cannot be saved: %w", o.Architecture, err)
	}
	if err := w.check(); err != nil {
		return nil, fmt.Errorf("the training data are too large to standardise: %w", err)
	}
	if t.Start != nil {
		if err := adoptStatistics(w, t.Start); err != nil {
			return nil, err
		}
	}
	s.mean, s.scale = w.Tensors[meanTensor].Data, w.Tensors[scaleTensor].Data
	r := &run{Training: t, latestValidation: math.NaN(), bestLoss: math.NaN()}
	r.trainer, err = newTrainer(t, o, s, w)
	return r, err
}

func adoptStatistics(w, start *Weights) error {
	if err := start.check(); err != nil {
		return err
	}
	if start.Architecture != w.Architecture || string(start.Settings) != string(w.Settings) {
		return fmt.Errorf("the starting weights are of architecture %s %s, not %s %s", start.Architecture, start.Settings, w.Architecture, w.Settings)
	}
	for name, t := range w.Tensors {
		if !start.Layout.Equal(w.Layout) || len(start.Tensors[name].Data) != len(t.Data) {
			return errors.New("the starting weights were trained on other fields, or on another grid")
		}
		w.Tensors[name] = start.Tensors[name]
	}
	return nil
}

func (r *run) loop(ctx context.Context) error {
	began, first := time.Now(), r.step
	for r.step < r.Steps {
		if err := ctx.Err(); err != nil {
			return errors.Join(err, r.saveCheckpoint())
		}
		rate := r.Schedule.Rate(r.step)
		if !(rate >= 0 && finite(rate)) {
			return fmt.Errorf("the learning rate at step %d is %g, but must be finite and not negative", r.step, rate)
		}
		loss, err := r.descend(r.step, rate)
		if err != nil {
			return err
		}
		if r.step++; r.step == 1 {
			r.firstLoss = max(math.Abs(r.firstLoss), math.Abs(loss))
		}
		if err := r.checkLoss(loss); err != nil {
			return err
		}
		if r.step%r.ValidateEvery == 0 || r.step == r.Steps {
			if err := r.keepBest(); err != nil {
				return err
			}
		}
		if r.Progress != nil {
			remaining := time.Since(began) / time.Duration(r.step-first) * time.Duration(r.Steps-r.step)
			r.Progress(Progress{r.step, r.Steps, loss, r.latestValidation, r.bestLoss, remaining})
		}
	}
	return nil
}

func (r *run) checkLoss(loss float64) error {
	if finite(loss) && loss <= divergedLoss*max(r.firstLoss, 1) {
		return nil
	}
	return r.diverged(loss)
}

func (r *run) diverged(loss float64) error {
	kept := ""
	if r.best != nil && r.Output != "" {
		kept = fmt.Sprintf(" (%s keeps the best weights so far, with validation loss %.4g)", r.Output, r.bestLoss)
	}
	return fmt.Errorf("%w at step %d: the loss went from %.4g to %.4g; lower the learning rate or clip the gradient%s",
		ErrDiverged, r.step, r.firstLoss, loss, kept)
}

// keepBest validates the weights, and saves them if they are the best so far.
func (r *run) keepBest() (err error) {
	if r.latestValidation, err = r.validate(); err != nil {
		return err
	}
	if err := r.checkLoss(r.latestValidation); err != nil {
		return err
	}
	if r.latestValidation < r.bestLoss || r.best == nil && r.latestValidation <= worthlessLoss*r.firstLoss {
		r.best, r.bestLoss = append(r.best[:0], r.adam.weights()...), r.latestValidation
		if r.Output != "" {
			if err := r.export(r.best).Save(r.Output); err != nil {
				return err
			}
		}
	}
	switch {
	case r.step < r.Steps:
		return r.saveCheckpoint()
	case r.best == nil:
		return r.diverged(r.latestValidation)
	}
	return nil
}
