package command_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// expectCaseValues runs a case whose expected.json lists values of analysis.nc.
func expectCaseValues(t *testing.T, name string, sets ...string) result {
	var want struct {
		Values []struct {
			Variable string
			At       []int
			Equals   any
			Within   float64
		}
	}
	readJSON(t, filepath.Join(filepath.Dir(testCase(name)), "expected.json"), &want)
	got := run(t, testCase(name), sets...)
	for _, v := range want.Values {
		series := got.variable(t, "analysis.nc", v.Variable)
		values := series.Data
		if v.At != nil {
			values = series.At(v.At[0])
		}
		if _, isList := v.Equals.([]any); !isList {
			v.Equals = []any{v.Equals}
		}
		require.Len(t, v.Equals, len(values), v.Variable)
		assert.InDeltaSlice(t, v.Equals, values, max(v.Within, 1e-3), "%s with %v", v.Variable, sets)
	}
	return got
}

func TestSingularModelErrorMatchesStatsmodels(t *testing.T) {
	assert.InDelta(t, -10.3406, *expectCaseValues(t, "singular-model-error").LogLikelihood, 1e-4)
	expectCaseValues(t, "singular-model-error", "method=weak-4dvar")
	args := []string{"run", testCase("singular-model-error"), "--out", t.TempDir(), "--set"}
	refuse(t, 2, "model_error.covariance", append(args, "model_error.covariance=[[1, 2], [2, 1]]")...)
	refuse(t, 2, "would have no noise", append(args, "observations={file: track.csv, covariance: [[1, 1], [1, 1]]}")...)
}

func TestWideScalesAreSolved(t *testing.T) {
	for _, method := range []string{"ienks", "etkf", "enkf", "enks"} {
		assert.Empty(t, expectCaseValues(t, "wide-scales", "method.name="+method).Warnings)
	}
}

func TestImportedOperatorIsLocalized(t *testing.T) {
	experiment := folder(t, "e.yaml", `
model: {name: lorenz96, n: 8}
twin: {steps: 5}
observations: {sigma: 1, operator: {name: stablehlo, file: squares.mlir}}
background: {mean: perturbed-truth, sigma: 0.5}
method: {name: letkf, members: 6, cutoff: 2}`, "squares.mlir", `
func.func @main(%x: tensor<8xf64>) -> tensor<2xf64> {
	%a = stablehlo.slice %x [3:5] : (tensor<8xf64>) -> tensor<2xf64>
	%b = stablehlo.multiply %a, %a : tensor<2xf64>
	return %b : tensor<2xf64>
}`)
	const key = "observations.operator.locations="
	found := *run(t, experiment).RMSE
	assert.Equal(t, found, *run(t, experiment, key+`[3, "x[4]"]`).RMSE)
	assert.NotEqual(t, found, *run(t, experiment, key+"[0, 7]").RMSE)
	for value, want := range map[string]string{"[3]": "operator's 2 outputs", "[3, 8]": "from 0 to 7", "[3, z]": "locations"} {
		refuse(t, 2, want, "run", experiment, "--out", t.TempDir(), "--set", key+value)
	}
}

func TestParticlesKeepTheUnobservedPrior(t *testing.T) {
	got := expectCaseValues(t, "unobserved-particles")
	assert.InDelta(t, 1, got.variable(t, "analysis.nc", "b_std").At(299)[0], 0.1)
	assert.Empty(t, got.Warnings)
}
