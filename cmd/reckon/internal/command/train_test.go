package command_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/emulators"
)

func trainFiles(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

const trainNetwork = "network: {name: cnn, width: 16, layers: 1, kernel: 5}\ntraining: {steps: 40, learning_rate: 0.02, validate_every: 20}\n"

func TestTrainGivesTheSameWeightsFromAModelAndFromItsFile(t *testing.T) {
	trainFiles(t, map[string]string{
		"model.yaml": trainNetwork + "data: {model: {name: lorenz96, n: 12, dt: 0.025}, every: 2, frames: 50, members: 3}",
		"file.yaml":  trainNetwork + "data: {file: data.nc, periodic: [i]}",
	})
	succeed(t, "train", "model.yaml")
	succeed(t, "train", "model.yaml", "--simulate", "data.nc")
	out := succeed(t, "train", "file.yaml")
	assert.Contains(t, out, "step 20 of 40")
	assert.Contains(t, out, " left")
	var outputs [2][]float64
	for i, name := range []string{"model", "file"} {
		e, err := emulators.Load(name + ".safetensors")
		require.NoError(t, err)
		require.Equal(t, 0.05, e.TimeStep())
		outputs[i] = e.Weights().Tensors["output.weight"].Data
	}
	for i, w := range outputs[0] {
		require.NotZero(t, w)
		require.LessOrEqual(t, math.Abs(w-outputs[1][i]), 1e-6, "weight %d", i)
	}
	leftovers, _ := filepath.Glob("*.checkpoint")
	assert.Empty(t, leftovers)
}

func TestTrainNamesWhatIsWrong(t *testing.T) {
	trainFiles(t, map[string]string{
		"model.yaml": trainNetwork + "data: {model: {name: lorenz96, n: 12, dt: 0.05}, frames: 50}",
		"file.yaml":  "network: mlp\ndata: {file: hole.csv}",
		"hole.csv":   "time,a\n0,1\n1,\n2,3\n3,4\n4,5\n",
		"skip.csv":   "time,a\n0,1\n1,2\n2,3\n4,4\n5,5\n",
	})
	for arguments, want := range map[string]string{
		"file.yaml":                                  "no gaps",
		"file.yaml --set data.file=skip.csv":         "skip.csv: the training data have a gap: frames 2 and 3",
		"file.yaml --set data.frames=9":              "this is for a model",
		"model.yaml --set network.widht=3":           `did you mean "width"`,
		"model.yaml --set data.coarsen=5":            "not a multiple of 5",
		"model.yaml --set network.name=eof":          "no use for this",
		"model.yaml --resume":                        "no interrupted run",
		"model.yaml --out nowhere/w.safetensors":     "nowhere",
		"model.yaml --set training.start=skip.csv":   "not a safetensors file",
		"model.yaml --set data.frames=1000000000000": "GB",
	} {
		refuse(t, 2, want, strings.Fields("train "+arguments)...)
	}
	refuse(t, 1, "lower the learning rate", "train", "model.yaml", "--set", "training.learning_rate=1000")
}

func TestAnEmulatorServesEveryFamilyOfMethods(t *testing.T) {
	trainFiles(t, map[string]string{
		"cnn.yaml": trainNetwork + "data: {model: {name: lorenz96, n: 12, dt: 0.05}, members: 4, frames: 300}",
		"experiment.yaml": `
model: {name: emulator, file: cnn.safetensors}
twin: {steps: 30, model: {name: lorenz96, n: 12, dt: 0.05}}
observations: {sigma: 1}
background: {sigma: 1.5}
model_error: {sigma: 0.05}
method: weak-4dvar`,
	})
	succeed(t, "train", "cnn.yaml", "--set", "training.steps=800", "--set", "training.validate_every=400")
	for _, method := range []string{"weak-4dvar", "{name: strong-4dvar, window: 10}", "{name: incremental-4dvar, window: 10}", "ekf", "enks", "etkf", "{name: letkf, cutoff: 6}"} {
		assert.LessOrEqual(t, *run(t, "experiment.yaml", "method="+method).RMSE, 0.6, "%s, with noise of 1", method)
	}
	weights := readFile(t, "cnn.safetensors")
	trainFiles(t, map[string]string{"cut.safetensors": weights[:len(weights)-9], "cnn.safetensors": weights})
	refuse(t, 2, "cut.safetensors: tensor", "run", "kolmogorov-fno", "--set", "model.file=cut.safetensors")
	refuse(t, 2, `architecture "cnn"`, "run", "ks-latent", "--set", "decoder.file=cnn.safetensors")
}

func TestADecoderServesEveryKindOfLatentMethod(t *testing.T) {
	for method, limit := range map[string]float64{
		"{name: strong-4dvar, stages: 3}":                          0.35,
		"{name: strong-4dvar, window: 25, background_factor: 0.4}": 0.7,
		"{name: etkf, members: 60}":                                0.9,
		"3dvar":                                                    1.2,
	} {
		// The flow has an s.d. of 1.3, and the first guess an error of about 1.5.
		assert.LessOrEqual(t, *run(t, "ks-latent", "forecast=null", "method="+method).RMSE, limit, method)
	}
	refuse(t, 2, "trained on u[128], but the model has u[64]", "run", "ks-latent", "--set", "model.n=64", "--set", "model.length=50")
	refuse(t, 2, "remove the background", "run", "ks-latent", "--set", "background.sigma=1")
}
