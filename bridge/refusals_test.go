package bridge_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/bridge"
)

// program wraps lines, which start at line 2, in a main function of %x. T stands for %x's type.
func program(lines ...string) string {
	text := "func.func @main(%x: T) -> T {\n" + strings.Join(lines, "\n") + "\nreturn %x : T\n}\n"
	return strings.NewReplacer(": T", ": tensor<3xf64>", "> T", "> tensor<3xf64>", "(T", "(tensor<3xf64>").Replace(text)
}

func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// loop counts from 0 while the condition on %i, %y and the constant %n holds.
func loop(n int, condition string) string {
	return program(
		fmt.Sprintf("%%n = stablehlo.constant dense<%d> : tensor<i64>", n),
		"%0 = stablehlo.constant dense<0> : tensor<i64>  %1 = stablehlo.constant dense<1> : tensor<i64>",
		"%r:2 = stablehlo.while(%i = %0, %y = %x) : tensor<i64>, tensor<3xf64> cond {", condition, "stablehlo.return %go : tensor<i1> } do {",
		"%j = stablehlo.add %i, %1 : tensor<i64>  %z = stablehlo.sine %y : T",
		"stablehlo.return %j, %z : tensor<i64>, tensor<3xf64> }")
}

func TestRefusalsGiveLineAndRemedy(t *testing.T) {
	const integers = " : (tensor<i64>, tensor<i64>) -> tensor<i1>"
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{program("", `%0 = "stablehlo.sort"(%x) : (T) -> T`), 3, "unsupported op stablehlo.sort: rewrite"},
		{program("%0 = other.thing %x with <strange> ^syntax"), 2, "unsupported op other.thing"},
		{program("%0 = stablehlo.custom_call @xla_python_cpu_callback(%x) : (T) -> T"), 2, "remove callbacks"},
		{program("%0 = stablehlo.convert %x : (T) -> tensor<3xbf16>"), 2, "unsupported type bf16: cast"},
		{program("%0 = stablehlo.convert %x : (T) -> tensor<?xf64>"), 2, "dynamic shape in tensor<?xf64>: export with concrete"},
		{program("%0 = stablehlo.constant dense_resource<__elided__> : T"), 2, "elided"},
		{program("%0 = stablehlo.constant dense<...> : T"), 2, "elided"},
		{program("%0 = stablehlo.constant dense<[1.0, 2.0]> : T"), 2, "2 entries where 3 belong"},
		{program(`%0 = stablehlo.constant dense<"0x00"> : T`), 2, "1 bytes where 24 belong"},
		{program("%0 = stablehlo.constant dense<9007199254740993> : tensor<i64>"), 2, "below 2^53"},
		{program("%0 = stablehlo.constant dense<3000000001> : tensor<i64>", "%1 = stablehlo.multiply %0, %0 : tensor<i64>"), 3, "below 2^53"},
		{program("%0 = stablehlo.constant dense<0.0> : tensor<99999x99999x99999999999999999999xf32>"), 2, "exceeds the limit of 67108864 elements"},
		{program("%0 = stablehlo.add %x, %y : T"), 2, "%y is used but not defined"},
		{program("%0 = stablehlo.reshape %x : (T) -> tensor<4xf64>"), 2, "malformed"},
		{program("%0 = stablehlo.slice %x [2:5] : (T) -> T"), 2, "outside axis 0"},
		{program("%0 = call @absent(%x) : (T) -> T"), 2, "@absent is called but not defined"},
		{program("%0 = call @main(%x) : (T) -> T"), 2, "recursion"},
		{program("%0 = stablehlo.abs %x {a = " + strings.Repeat("[", 1000)), 2, "nesting exceeds the limit of 64"},
		{loop(1e9, "%go = stablehlo.compare LT, %i, %n"+integers), 4, "limit of 10000 trips"},
		{loop(-1, "%go = stablehlo.compare NE, %i, %n"+integers), 4, "limit of 10000 trips"},
		{loop(0, "%a = stablehlo.slice %y [0:1] : (T) -> tensor<1xf64>  %b = stablehlo.reshape %a : (tensor<1xf64>) -> tensor<f64> "+
			"%go = stablehlo.convert %b : (tensor<f64>) -> tensor<i1>"), 4, "depends on its data"},
		{"ML\xefR\x0dStableHLO_v1", 1, "bytecode, not text: save"},
		{"HloModule jit_step", 1, "not StableHLO"},
		{"module {\n func.func @main(%x: tensor<3x", 2, "truncated"},
		{"module {}", 1, "no function @main"},
		{"", 1, "empty"},
	} {
		_, err := bridge.Parse("step.mlir", []byte(c.text))
		if assert.ErrorContains(t, err, c.want) {
			assert.Regexp(t, fmt.Sprintf(`^step\.mlir:%d: `, c.line), err.Error())
		}
	}
}

func TestByteOrderMarksAreHonoured(t *testing.T) {
	wide := []byte("\xff\xfe")
	for _, c := range []byte(program()) {
		wide = append(wide, c, 0)
	}
	for _, text := range [][]byte{wide, []byte("\uFEFF" + program())} {
		_, err := bridge.Parse("step.mlir", text)
		assert.NoError(t, err)
	}
}

func TestLargeFileIsRefusedUnread(t *testing.T) {
	path := writeFile(t, "large.mlir", "")
	if err := os.Truncate(path, 257<<20); err != nil {
		t.Skip(err)
	}
	_, err := bridge.Load(path)
	assert.ErrorContains(t, err, "limit of 256 MiB")
}

func TestInspectListsEveryProblem(t *testing.T) {
	summary, err := bridge.Inspect(writeFile(t, "step.mlir", program(
		"%0 = stablehlo.cholesky %x, lower = true : T",
		"%1 = stablehlo.convert %0 : (T) -> tensor<3xf16>",
		"%2, %3 = chlo.top_k(%x, k = 3) : T -> (T, tensor<3xi32>)",
		"%4 = stablehlo.cholesky %2, lower = true : T")))
	require.NoError(t, err)
	assert.Len(t, summary.Problems, 3)
	assert.Equal(t, 2, summary.Ops["stablehlo.cholesky"])
	assert.Equal(t, "tensor<3xf64>", summary.Arguments[0].Type)
}

func FuzzImport(f *testing.F) {
	for _, name := range []string{"channel", "windows", "transforms", "heat", "indexing"} {
		text, err := os.ReadFile("testdata/" + name + ".mlir")
		require.NoError(f, err)
		f.Add(text)
	}
	f.Add([]byte(loop(3, "%go = stablehlo.compare LT, %i, %n : (tensor<i64>, tensor<i64>) -> tensor<i1>")))
	f.Fuzz(func(t *testing.T, text []byte) {
		if _, err := bridge.Parse("f", text); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}
