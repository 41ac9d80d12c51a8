package command

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/reckon-da/reckon/emulators"
)

// trainCommand runs reckon, checks its exit status, and returns all that it printed.
func trainCommand(ctx context.Context, t *testing.T, status int, line string) string {
	t.Helper()
	var out bytes.Buffer
	if got := Main(ctx, strings.Fields(line), &out, &out); got != status {
		t.Fatalf("reckon %s: exit status %d, want %d\n%s", line, got, status, &out)
	}
	return out.String()
}

func trainFiles(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

const trainNetwork = "network: {name: cnn, width: 16, layers: 1, kernel: 5}\ntraining: {steps: 40, learning_rate: 0.02, validate_every: 20}\n"

func TestTrainGivesTheSameWeightsFromAModelAndFromItsFile(t *testing.T) {
	trainFiles(t, map[string]string{
		"model.yaml": trainNetwork + "data: {model: {name: lorenz96, n: 12, dt: 0.025}, every: 2, frames: 50, members: 3}",
		"file.yaml":  trainNetwork + "data: {file: data.nc, periodic: [i]}",
	})
	trainCommand(t.Context(), t, 0, "train model.yaml")
	trainCommand(t.Context(), t, 0, "train model.yaml --simulate data.nc")
	if out := trainCommand(t.Context(), t, 0, "train file.yaml"); !strings.Contains(out, "step 20 of 40") || !strings.Contains(out, " left") {
		t.Errorf("no progress in:\n%s", out)
	}
	var outputs [2][]float64
	for i, name := range []string{"model", "file"} {
		e, err := emulators.Load(name + ".safetensors")
		if err != nil || e.TimeStep() != 0.05 {
			t.Fatal(e, err)
		}
		outputs[i] = e.Weights().Tensors["output.weight"].Data
	}
	for i, w := range outputs[0] {
		if w == 0 || math.Abs(w-outputs[1][i]) > 1e-6 {
			t.Fatalf("the weights differ: %v", outputs)
		}
	}
	if leftovers, _ := filepath.Glob("*.checkpoint"); leftovers != nil {
		t.Errorf("left %v behind", leftovers)
	}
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
		if out := trainCommand(t.Context(), t, 2, "train "+arguments); !strings.Contains(out, want) {
			t.Errorf("reckon train %s printed %q, want %q", arguments, out, want)
		}
	}
	if out := trainCommand(t.Context(), t, 1, "train model.yaml --set training.learning_rate=1000"); !strings.Contains(out, "lower the learning rate") {
		t.Errorf("a diverging run printed %q", out)
	}
}
