//go:build linux && (cuda || reckoncuda) && cgo

package command_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/ebitengine/purego"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// These tests need a device, or the double of the driver that .ci/cuda builds.

const onCUDA = "compute.backend=cuda"

// trained returns the model block of a small network.
func trained(t *testing.T, model, network string) string {
	recipe := folder(t, "recipe.yaml", fmt.Sprintf("data: {model: %s, frames: 12, members: 2}\nnetwork: %s\ntraining: {steps: 3, batch: 2}", model, network))
	weights := filepath.Join(filepath.Dir(recipe), "weights.safetensors")
	succeed(t, "train", recipe, "--out", weights)
	return fmt.Sprintf("{name: emulator, file: %q}", weights)
}

func smallFNO(t *testing.T) string {
	return trained(t, "{name: kolmogorov, n: 12, waves: 2, dt: 0.02}", "{name: fno, width: 8, layers: 2, modes: 3, kernel: 3}")
}

func twinOf(t *testing.T, model string, sigma float64, method string) string {
	return folder(t, "experiment.yaml", fmt.Sprintf(`model: %s
twin: {steps: 4, spin_up: 5}
observations: {count: 6, sigma: %g}
background: {mean: perturbed-truth, sigma: %[2]g}
method: %s`, model, sigma, method))
}

func TestCUDARunsMatchTheCPU(t *testing.T) {
	const lorenz = "{name: lorenz96, n: 20}"
	for _, c := range []struct {
		name, model, field string
		sigma              float64
		method             string
		tolerance          float64
		sets               []string
	}{
		{"Lorenz-96 EnKF", lorenz, "x", 1, "{name: enkf, members: 10, inflation: 1.05}", 1e-11, []string{"model_error.sigma=0.1"}},
		{"Lorenz-96 EnKS", lorenz, "x", 1, "{name: enks, members: 10}", 1e-11, nil},
		{"Lorenz-96 LETKF", lorenz, "x", 1, "{name: letkf, members: 10, cutoff: 5}", 1e-11, nil},
		{"Lorenz-96 IEnKS", lorenz, "x", 1, "{name: ienks, members: 10}", 1e-9, nil},
		{"Lorenz-96 particles", lorenz, "x", 1, "{name: particle-filter, members: 10}", 1e-11, nil},
		{"Lorenz-96 ETKF in float32", lorenz, "x", 1, "{name: etkf, members: 10}", 1e-5, []string{"compute.precision=float32"}},
		{"KS ETKF", "{name: ks, n: 30, length: 22}", "u", 0.5, "{name: etkf, members: 8}", 1e-11, nil},
		{"QG ETKF", "{name: qg, nx: 9, ny: 11}", "p", 0.1, "{name: etkf, members: 4}", 1e-10, nil},
		{"FNO ETKF", smallFNO(t), "vorticity", 0.5, "{name: etkf, members: 4}", 1e-10, []string{"twin.start={mean: 0, sigma: 1}"}},
		{"Lorenz-96 4D-Var", lorenz, "x", 1, "{name: strong-4dvar, max_iterations: 8}", 1e-9, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := twinOf(t, c.model, c.sigma, c.method)
			want := run(t, file, c.sets...).variable(t, "analysis.nc", c.field).Data
			got := run(t, file, append(c.sets, onCUDA)...).variable(t, "analysis.nc", c.field).Data
			miss := floats.Distance(got, want, 2) / floats.Norm(want, 2)
			t.Logf("relative difference %.1e", miss)
			assert.LessOrEqual(t, miss, c.tolerance)
		})
	}
}

// On the double, which says that it is sm_80, this is the real NVRTC at work and nothing runs.
func TestCUDACompilesEveryBuiltInModel(t *testing.T) {
	models := map[string][]string{
		"linear":    {"{name: linear, matrix: [[1, 2], [3, 4]]}"},
		"grid":      {fmt.Sprintf("{name: grid, file: %q}", folder(t, "grid.csv", "time,a,b\n0,1,2\n1,3,4\n"))},
		"emulator":  {smallFNO(t), trained(t, "lorenz96", "{name: cnn, width: 8, layers: 2}"), trained(t, "lorenz63", "{name: mlp, width: 8, layers: 2}")},
		"stablehlo": nil,
	}
	for _, name := range []string{"kdv", "ks2d"} {
		path := filepath.Join(repository, "cmd/reckon/internal/builtin/experiments/data", name+".mlir")
		models["stablehlo"] = append(models["stablehlo"], fmt.Sprintf("{name: stablehlo, file: %q, dt: 0.1}", path))
	}
	for _, entry := range registry.Models() {
		if models[entry.Name] == nil {
			models[entry.Name] = []string{entry.Name}
		}
		for _, block := range models[entry.Name] {
			t.Run(entry.Name, func(t *testing.T) {
				t.Parallel()
				inputs, outputs := stepAndAdjoint(buildModel(t, block))
				o := graph.Options{Backend: graph.CUDA, Batch: 32, Shared: inputs[2:]}
				for _, o.Precision = range []graph.Precision{graph.Float64, graph.Float32} {
					_, err := graph.Compile(inputs, outputs, o)
					assert.NoError(t, err)
				}
			})
		}
	}
}

func buildModel(t *testing.T, block string) simulators.Dynamics {
	document, err := builtin.Experiments.Load(twinOf(t, block, 1, "enkf"))
	require.NoError(t, err)
	file, err := experiment.Decode(document)
	require.NoError(t, err)
	model, err := file.Model.Build(registry.Env{})
	require.NoError(t, err)
	return model
}

// stepAndAdjoint takes a state, a cotangent and then what members share.
func stepAndAdjoint(model simulators.Dynamics) (inputs, outputs []graph.Value) {
	size := model.Layout().Size()
	in, cotangent := simulators.Flat{State: graph.Input("state", size), Time: graph.Input("time")}, graph.Input("cotangent", size)
	inputs = []graph.Value{in.State, cotangent, in.Time}
	if n := simulators.TraitsOf(model).Forcing.Size(); n > 0 {
		in.Forcing = graph.Input("forcing", n)
		inputs = append(inputs, in.Forcing)
	}
	outputs = []graph.Value{simulators.Apply(model, in)}
	return inputs, append(outputs, graph.VJP(outputs, inputs[1:2], inputs[:1])...)
}

// transferred returns the bytes that the double has copied to and from the device.
func transferred(t *testing.T) float64 {
	library, err := purego.Dlopen("libcuda.so.1", purego.RTLD_NOW)
	require.NoError(t, err)
	count, err := purego.Dlsym(library, "double_transferred")
	if err != nil {
		t.Skip("only the double of the driver counts transfers")
	}
	bytes, _, _ := purego.SyscallN(count)
	return float64(bytes)
}

func TestCUDAMembersStayOnTheDevice(t *testing.T) {
	const members, size = 32, 1000
	for _, method := range []string{"enkf", "etkf"} {
		file := twinOf(t, fmt.Sprintf("{name: lorenz96, n: %d}", size), 1, fmt.Sprintf("{name: %s, members: %d, inflation: 1.02}", method, members))
		// Ranks and the CRPS, which are scored after the burn-in, need the members on the host.
		cost := func(steps int) float64 {
			before := transferred(t)
			run(t, file, onCUDA, "scores.burn_in=1000", fmt.Sprint("twin.steps=", steps))
			return transferred(t) - before
		}
		share := math.Abs(cost(4)-cost(2)) / 2 / (8 * members * size)
		t.Logf("%s: a forecast and an analysis move %.2f of the ensemble's size", method, share)
		assert.NotZero(t, share, method)
		assert.LessOrEqual(t, share, 0.5, method)
	}
}

func TestCUDAErrorsAreClearAndTheCPUStillRuns(t *testing.T) {
	// The driver is loaded once in a process, so each case needs its own.
	process := func(env string, args ...string) (int, string) {
		cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
		cmd.Env = append(os.Environ(), asCommand+"=1", env)
		output, _ := cmd.CombinedOutput()
		return cmd.ProcessState.ExitCode(), string(output)
	}
	// An empty file that is first on the path hides any driver.
	noDriver := "LD_LIBRARY_PATH=" + filepath.Dir(folder(t, "libcuda.so.1", ""))
	args := []string{"run", twinOf(t, "lorenz96", 1, "enkf"), "--out", t.TempDir(), "--set", "output.report=false", "--backend"}
	for env, want := range map[string]string{
		noDriver: "there is no NVIDIA driver", "CUDA_VISIBLE_DEVICES=": "there is no CUDA device", "RECKON_NVRTC=/absent": "cannot load NVRTC",
	} {
		status, output := process(env, append(args, "cuda")...)
		assert.Equal(t, 2, status, "%s\n%s", env, output)
		assert.Contains(t, output, want, env)
		for _, args := range [][]string{append(args, "cpu"), {"--help"}} {
			status, output := process(env, args...)
			assert.Zero(t, status, "%s, %v\n%s", env, args, output)
		}
	}
	transferred(t) // only the double's memory can be set
	status, output := process("RECKON_DOUBLE_BYTES=20000", append(args, "cuda")...)
	assert.NotZero(t, status, output)
	assert.Contains(t, output, "too little GPU memory")
}
