package emulators

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/emulators/internal/safetensors"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// The expected values come from testdata/layers.py.
func TestLayersMatchPyTorch(t *testing.T) {
	peer := must(safetensors.Decode(must(os.ReadFile("testdata/layers.safetensors")))).Tensors
	type value = graph.Value
	for name, layer := range map[string]func(l *Layers, name string, x value) value{
		"dense":          func(l *Layers, name string, x value) value { return l.Dense(name, x, 4) },
		"gelu":           func(_ *Layers, _ string, x value) value { return GELU(x) },
		"silu":           func(_ *Layers, _ string, x value) value { return SiLU(x) },
		"conv1d":         func(l *Layers, name string, x value) value { return l.Conv(name, x, 2, 6, 2) },
		"conv2d":         func(l *Layers, name string, x value) value { return l.Conv(name, x, 3, 3, 1) },
		"conv2d_strided": func(l *Layers, name string, x value) value { return l.Conv(name, x, 3, 3, 2) },
		"conv_walls":     func(l *Layers, name string, x value) value { return l.Conv(name, x, 3, 3, 1) },
		"transpose1d":    func(l *Layers, name string, x value) value { return l.ConvTranspose(name, x, 2, 6, 2) },
		"transpose2d":    func(l *Layers, name string, x value) value { return l.ConvTranspose(name, x, 2, 4, 2) },
		"spectral1d":     func(l *Layers, name string, x value) value { return l.SpectralConv(name, x, 3, 3) },
		"spectral2d":     func(l *Layers, name string, x value) value { return l.SpectralConv(name, x, 3, 2) },
		"spectral_all":   func(l *Layers, name string, x value) value { return l.SpectralConv(name, x, 1, 9) },
		"group_norm":     func(l *Layers, name string, x value) value { return l.GroupNorm(name, x, 2) },
	} {
		t.Run(name, func(t *testing.T) {
			axis := fields.Ring("x", 7)
			if name == "conv_walls" {
				axis.Period = 0
			}
			l := (&Weights{Layout: must(fields.NewLayout(fields.Field{Name: "u", Axes: []fields.Axis{axis}}))}).Layers()
			l.training = true
			names, inputs := []string{name + ".x"}, []value{graph.Input("x", peer[name+".x"].Shape...)}
			y := layer(l, name, inputs[0])
			for _, p := range l.trained {
				names, inputs = append(names, p.name), append(inputs, p.input)
			}
			cotangent := graph.Const(peer[name+".y.grad"].Data, peer[name+".y"].Shape...)
			outputs := append([]value{y}, graph.VJP([]value{y}, []value{cotangent}, inputs)...)
			expected := append([]string{name + ".y"}, convert(names, func(s string) string { return s + ".grad" })...)
			for precision, tolerance := range map[graph.Precision]float64{graph.Float64: 1e-12, graph.Float32: 2e-5} {
				program, err := graph.Compile(inputs, outputs, graph.Options{Precision: precision})
				require.NoError(t, err)
				out := convert(outputs, func(v value) []float64 { return make([]float64, v.Size()) })
				require.NoError(t, program.Run(convert(names, func(s string) []float64 { return peer[s].Data }), out))
				for i, s := range expected {
					assert.Equal(t, peer[s].Shape, outputs[i].Shape(), s)
					assert.True(t, floats.EqualApprox(out[i], peer[s].Data, tolerance), "%s in %v is\n%v, but PyTorch has\n%v", s, precision, out[i], peer[s].Data)
				}
			}
		})
	}
}
