package mlir

import (
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func constantProgram(literal, typ string) string {
	return "func.func @main() {\n  %c = stablehlo.constant " + literal + " : " + typ + "\n  return\n}"
}

func TestConstants(t *testing.T) {
	for _, c := range []struct {
		literal, typ string
		re, im       []float64
	}{
		{"dense<[[1, -2], [3, 4]]>", "tensor<2x2xi32>", []float64{1, -2, 3, 4}, nil},
		{"dense<1.5e+00>", "tensor<3xf64>", []float64{1.5}, nil},
		{"dense<0.1>", "tensor<f32>", []float64{float64(float32(0.1))}, nil},
		{"dense<[0xFF800000, 0x3F800000]>", "tensor<2xf32>", []float64{math.Inf(-1), 1}, nil},
		{`dense<"0x0000803F000000C0">`, "tensor<2xf32>", []float64{1, -2}, nil},
		{`dense<"0x0000803F000000C0">`, "tensor<5xcomplex<f32>>", []float64{1}, []float64{-2}},
		{`dense<"0xFEFFFFFF02000000">`, "tensor<2xi32>", []float64{-2, 2}, nil},
		{`dense<"0xFE02">`, "tensor<2xui8>", []float64{254, 2}, nil},
		{`dense<"0x010001">`, "tensor<3xi1>", []float64{1, 0, 1}, nil},
		{`dense<"0x0501">`, "tensor<9xi1>", []float64{1, 0, 1, 0, 0, 0, 0, 0, 1}, nil},
		{"dense<[true, false]>", "tensor<2xi1>", []float64{1, 0}, nil},
		{"dense<[(1.0,2.0), (3.0, -4.0)]>", "tensor<2xcomplex<f64>>", []float64{1, 3}, []float64{2, -4}},
		{"dense<-9223372036854775808>", "tensor<i64>", []float64{-0x1p63}, nil},
		{"dense<>", "tensor<0x3xf32>", nil, nil},
	} {
		m, err := Parse(constantProgram(c.literal, c.typ))
		if !assert.NoError(t, err, c.literal) {
			continue
		}
		a := m.Function("main").Body.Ops[0].Attributes["value"]
		assert.Empty(t, a.Unparsed, c.literal)
		assert.True(t, slices.Equal(a.Dense.Re, c.re) && slices.Equal(a.Dense.Im, c.im), "%s : %s is %v + %vi", c.literal, c.typ, a.Dense.Re, a.Dense.Im)
	}
}

func readExport(t testing.TB, name string) string {
	text, err := os.ReadFile("../../testdata/" + name + ".mlir")
	require.NoError(t, err)
	return string(text)
}

func TestEveryTruncationIsReported(t *testing.T) {
	for _, name := range []string{"windows", "windows.generic"} {
		text := strings.TrimSpace(readExport(t, name))
		for n := strings.Index(text, "{") + 1; n < len(text); n++ {
			_, err := Parse(text[:n])
			var fault *Error
			require.ErrorAs(t, err, &fault, "%s cut at byte %d", name, n)
			require.Equal(t, strings.Count(strings.TrimSpace(text[:n]), "\n")+1, fault.Line, "%s cut at byte %d", name, n)
			require.Contains(t, fault.Message, "truncated", "%s cut at byte %d", name, n)
		}
	}
}

func TestEditorsChangesAreAccepted(t *testing.T) {
	text := readExport(t, "heat")
	want, _ := Parse(text)
	for name, changed := range map[string]string{
		"CRLF":     strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":       strings.ReplaceAll("// note\n"+text, "\n", "\r"),
		"tabs":     strings.ReplaceAll(text, "  ", "\t"),
		"comments": strings.ReplaceAll(text, "\n", " // a \"note\" (\n"),
	} {
		got, err := Parse(changed)
		require.NoError(t, err, name)
		assert.Len(t, got.Function("main").Body.Ops, len(want.Function("main").Body.Ops), name)
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"speed", "channel", "windows", "windows.generic"} {
		f.Add(readExport(f, name))
	}
	f.Add(constantProgram(`dense<"0x0000803F000000C0">`, "tensor<2xf32>"))
	f.Add("#a = loc(\"x\")\nfunc.func @f(%a: tensor<i1> loc(#a)) {\n stablehlo.while(%b = %a) : tensor<i1> cond { return %b : tensor<i1> } do { return }\n return }")
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Parse(text)
		if err == nil {
			return
		}
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Line < 1 || fault.Line > strings.Count(text, "\n")+1 || len(fault.Message) > 1000 {
			t.Fatalf("the error lacks a line of the text, or is too long: %v", err)
		}
	})
}
