package command_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// jaxFolder copies the bridge's exports to a new folder, adds a file, and returns that file's path.
func jaxFolder(t *testing.T, name, text string) string {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join(repository, "bridge", "testdata"))))
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestBridgeExitStatus(t *testing.T) {
	const program = `func.func @main() {
		%a = stablehlo.constant dense<4.0> : tensor<f32>
		%b = stablehlo.OP %a : tensor<f32>
		stablehlo.custom_call @check.expect_close(%a, %b) : (tensor<f32>, tensor<f32>) -> ()
		return }`
	with := func(op string) string { return jaxFolder(t, "p.mlir", strings.Replace(program, "OP", op, 1)) }
	succeed(t, "bridge", "check", with("abs"))
	refuse(t, 1, "p.mlir:4: check.expect_close", "bridge", "check", with("sqrt"))
	unsupported := with("cholesky")
	refuse(t, 2, "p.mlir:3: unsupported op stablehlo.cholesky", "bridge", "check", unsupported)
	refuse(t, 2, "p.mlir:3: unsupported op stablehlo.cholesky", "bridge", "inspect", unsupported)
	refuse(t, 2, "absent.mlir", "bridge", "check", "absent.mlir")
	refuse(t, 2, "unknown command", "bridge", "verify")
	channel := filepath.Join(filepath.Dir(unsupported), "channel.mlir")
	refuse(t, 0, "gradient for drag", "bridge", "check", channel)
	refuse(t, 0, "tensor<8xf64>", "bridge", "inspect", channel)
}

func TestImportedModelGivesTheNativeAnalysis(t *testing.T) {
	experiment := jaxFolder(t, "e.yaml", `
model: {name: stablehlo, file: lorenz96.mlir, dt: 0.05}
twin: {steps: 6, spin_up: 0, start: {mean: 2, sigma: 3}}
observations: {sigma: 0.5}
method: {name: strong-4dvar}`)
	imported := run(t, experiment)
	native := run(t, jaxFolder(t, "e.yaml", `
model: {name: lorenz96, dt: 0.01}
twin: {steps: 30, spin_up: 0, start: {mean: 2, sigma: 3}}
observations: {sigma: 0.5, every: 5}
method: {name: strong-4dvar}`))
	assert.InDelta(t, *native.Cost, *imported.Cost, 1e-4)
}

func TestImportedModelsAreToldTheKeyThatTheyLack(t *testing.T) {
	experiment := jaxFolder(t, "e.yaml", `
model: {name: stablehlo, file: lorenz96.mlir, dt: 0.05}
twin: {steps: 2, start: {mean: 2, sigma: 3}}
observations: {sigma: 0.5}
method: {name: letkf, members: 5}`)
	args := []string{"run", experiment, "--out", t.TempDir(), "--set"}
	refuse(t, 2, "lengths: [40]", append(args, "model.lengths=null")...)
	run(t, experiment, "model.lengths=[40]")
	refuse(t, 2, "forcing: {file:", append(args, "model={name: stablehlo, file: channel.mlir, dt: 0.1, parameters: {drag: 0.2}, forcing: [wind]}",
		"--set", "method=etkf")...)
}

func TestImportedOperatorDecoderAndParameters(t *testing.T) {
	experiment := jaxFolder(t, "e.yaml", `
model: {name: stablehlo, file: channel.mlir, dt: 0.1, parameters: {drag: 0.2, wind: 0.5}}
twin: {steps: 30, start: {mean: {h: 1.5, u: 0}, sigma: 0}}
observations:
  - {sigma: 0.05, fields: [h]}
  - {sigma: 0.05, operator: {name: stablehlo, file: speed.mlir}}
decoder: {name: stablehlo, file: modes.mlir}
estimate: {drag: {mean: 0.5, sigma: 1}}
first_guess: {default: {h: 0, u: 0}}
method: {name: strong-4dvar}`)
	assert.LessOrEqual(t, *run(t, experiment).RMSE, 0.02)
	refuse(t, 2, `no argument "gust"`, "run", experiment, "--out", t.TempDir(), "--set", "model.forcing=[gust]")
}

func TestExponaxBuiltinsHalveTheirError(t *testing.T) {
	for _, name := range []string{"kdv-jax", "ks2d-jax"} {
		r := run(t, name, "method.max_iterations=30", "forecast.steps=1")
		assert.LessOrEqual(t, *r.RMSE, *r.FirstGuessRMSE/2, name)
	}
}
