package emulators

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/reckon-da/reckon/emulators/internal/safetensors"
)

const checkpointFormat = "reckon-training"

// checkpointVectors names the parts of adam.state.
var checkpointVectors = []string{"weights", "first_moment", "second_moment"}

func (r *run) checkpointPath() string { return r.Output + ".checkpoint" }

// fingerprint stands for the settings and data that a resumed run must share with the first.
// The mean and scale stand for the data, in single precision since their last bits vary between processors.
func (r *run) fingerprint() string {
	s := r.samples
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendln(nil,
		r.fixed.Architecture, string(r.fixed.Settings), r.Steps, r.Batch, r.WeightDecay, r.Clip, r.Symmetries, r.Seed,
		narrow([]float64{r.Schedule.Rate(0), r.Schedule.Rate(r.Steps / 2), r.Schedule.Rate(r.Steps - 1)}),
		s.times, s.members, s.split, s.frames, len(r.workers[0].noise), narrow(s.mean), narrow(s.scale))))
}

func (r *run) saveCheckpoint() error {
	if r.Output == "" {
		return nil
	}
	vector := func(v []float64) safetensors.Tensor { return safetensors.Tensor{Shape: []int{len(v)}, Data: v} }
	f := safetensors.File{Metadata: map[string]string{"fingerprint": r.fingerprint()}, Tensors: map[string]safetensors.Tensor{
		"progress": vector([]float64{float64(r.step), r.firstLoss, r.latestValidation, r.bestLoss}),
		"best":     vector(widen(r.best)),
	}}
	for i, name := range checkpointVectors {
		f.Tensors[name] = vector(widen(r.adam.state[i]))
	}
	return writeFile(r.checkpointPath(), checkpointFormat, f)
}

func (r *run) loadCheckpoint() error {
	path := r.checkpointPath()
	data, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("there is no interrupted run to resume: %w", err)
	}
	f, err := decodeFile(data, checkpointFormat)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	progress, best, n := f.Tensors["progress"].Data, f.Tensors["best"].Data, len(r.adam.weights())
	fits := f.Metadata["fingerprint"] == r.fingerprint() && (len(best) == 0 || len(best) == n) &&
		len(progress) == 4 && progress[0] >= 0 && progress[0] < float64(r.Steps)
	for i, name := range checkpointVectors {
		r.adam.state[i] = narrow(f.Tensors[name].Data)
		fits = fits && len(r.adam.state[i]) == n
	}
	if !fits {
		return fmt.Errorf("%s is from a run with other data or settings; resume with those, or start afresh", path)
	}
	r.step, r.firstLoss, r.latestValidation, r.bestLoss = int(progress[0]), progress[1], progress[2], progress[3]
	if r.best = narrow(best); r.best == nil {
		return nil
	}
	return r.export(r.best).Save(r.Output) // in case it was lost, and no later step does better
}

func (r *run) removeCheckpoint() error {
	if r.Output == "" {
		return nil
	}
	if err := os.Remove(r.checkpointPath()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
