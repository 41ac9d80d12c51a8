package bridge_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/graph"
)

func TestCheckJudgesExpectations(t *testing.T) {
	for _, c := range []struct {
		kind, element, got, want string
		right                    bool
	}{
		{"eq", "i32", "[1, 2]", "[1, 2]", true},
		{"eq", "i32", "[1, 1000000]", "[1, 1000001]", false},
		{"eq", "f32", "[1.0, 2.0]", "[1.0, 2.00001]", false},
		{"close", "f32", "[1.0, 2.0]", "[1.0, 2.0001]", true},
		{"close", "f32", "[1.0, 2.0]", "[1.0, 2.001]", false},
		{"close", "f32", "[1.0e-9, 1.0e9]", "[1.01e-9, 1.0e9]", false},
		{"close", "f64", "[1.0, 2.0]", "[1.0, 2.0000001]", false},
		{"close", "f32", "[0x7FC00000, 0x7F800000]", "[0x7FC00000, 0x7F800000]", true},
		{"close", "f32", "[0x7FC00000, 1.0]", "[1.0, 1.0]", false},
		{"close", "f32", "[1.0e38, 1.0]", "[0x7F800000, 1.0]", false},
		{"close", "complex<f32>", "(1.0, 2.0)", "(1.0, -2.0)", false},
		{"almost_eq", "f64", "[1.0, 0.0]", "[1.0, 0.00005]", true},
		{"almost_eq", "f64", "[1.0, 0.0]", "[1.0, 0.005]", false},
	} {
		text := fmt.Sprintf(`func.func @main() {
			%%got = stablehlo.constant dense<%[2]s> : %[4]s
			%%want = stablehlo.constant dense<%[3]s> : %[4]s
			stablehlo.custom_call @check.expect_%[1]s(%%got, %%want) : (%[4]s, %[4]s) -> ()
			return }`, c.kind, c.got, c.want, "tensor<2x"+c.element+">")
		verdict, err := bridge.Check(writeFile(t, "c.mlir", text), bridge.CheckOptions{})
		require.NoError(t, err, c)
		assert.Equal(t, 1, verdict.Compared, c)
		if c.right {
			assert.Empty(t, verdict.Wrong, c)
		} else if assert.NotEmpty(t, verdict.Wrong, c) {
			assert.ErrorContains(t, verdict.Wrong[0], "c.mlir:4: ")
		}
	}
}

func TestCheckAgainstSamples(t *testing.T) {
	const samples = "../testdata/formats/bridge-samples-v1.json"
	text, err := os.ReadFile("testdata/speed.mlir")
	require.NoError(t, err)
	verdict, err := bridge.Check("testdata/speed.mlir", bridge.CheckOptions{Samples: samples})
	require.NoError(t, err)
	assert.Equal(t, 2, verdict.Compared)
	assert.Empty(t, verdict.Wrong)
	changed := writeFile(t, "speed.mlir", strings.Replace(string(text), "1.000000e+00", "1.000001e+00", 1))
	verdict, err = bridge.Check(changed, bridge.CheckOptions{Samples: samples})
	require.NoError(t, err)
	assert.Len(t, verdict.Wrong, 2, "a changed constant")
	for want, path := range map[string]string{
		"needs the samples file": "",
		"do not fit":             "testdata/heat.samples.json",
		"is not a samples file":  "testdata/heat.mlir",
		"has version 2":          writeFile(t, "new.json", `{"version": 2, "arguments": 7}`),
	} {
		_, err := bridge.Check(changed, bridge.CheckOptions{Samples: path})
		assert.ErrorContains(t, err, want)
	}
}

func TestIntegerOverflowAtRunTimeIsNaN(t *testing.T) {
	f, err := bridge.Parse("square", []byte(`func.func @main(%n: tensor<i64>) -> tensor<i1> {
		%square = stablehlo.multiply %n, %n : tensor<i64>
		%above = stablehlo.compare GT, %square, %n : (tensor<i64>, tensor<i64>) -> tensor<i1>
		return %above : tensor<i1> }`))
	require.NoError(t, err)
	small, _ := f.Call(graph.Scalar(3e7))[0].Constant()
	large, _ := f.Call(graph.Scalar(4e9))[0].Constant()
	assert.Equal(t, 1.0, small[0])
	assert.True(t, math.IsNaN(large[0]), "got %v", large)
}
