package graph

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
)

// assertGradientOfRowMaxima differentiates the sum over rows of max(u²+v²)/std(v²) by u.
func assertGradientOfRowMaxima(t *testing.T, o Options) {
	t.Helper()
	const n = 256
	u, v := Input("u", n, n), Input("v", n, n)
	square := v.Square()
	spread := square.Sub(square.Mean(1).Reshape(n, 1)).Square().Mean(1).Sqrt()
	inputs := []Value{u, v}
	gradients := Grad(u.Square().Add(square).ReduceMax(1).Div(spread).Sum(), inputs...)
	in, want := [][]float64{newNumbers(1).numbers(n * n), newNumbers(2).numbers(n * n)}, make([]float64, n*n)
	for row := range n {
		speeds, squares := make([]float64, n), make([]float64, n)
		for i := range n {
			a, b := in[0][row*n+i]/3, in[1][row*n+i]/3 // so that the squares need rounding
			in[0][row*n+i], in[1][row*n+i] = a, b
			speeds[i], squares[i] = a*a+b*b, b*b
		}
		at := row*n + slices.Index(speeds, slices.Max(speeds))
		want[at] = 2 * in[0][at] / stat.PopStdDev(squares, nil)
	}
	got := evaluate(t, inputs, gradients, o, in...)
	require.LessOrEqual(t, scaledError(got, [][]float64{want}), tolerances[o.Precision], "the gradient")
	assert.False(t, slices.ContainsFunc(got[1], math.IsNaN))
}

func TestGradientsOfRecomputedExtrema(t *testing.T) {
	eachKernelSet(t, func(string) {
		assertGradientOfRowMaxima(t, Options{})
		assertGradientOfRowMaxima(t, Options{Precision: Float32})
	})
}

// Each case computes y in two programs that would round it differently, if it were not compared.
func TestComparedValuesAreEqualInEveryProgram(t *testing.T) {
	u, v := Input("u", 300), Input("v", 300)
	product, scaled, bent := u.Mul(v), u.MulConst(0.3), u.Tanh()
	for name, c := range map[string]struct{ y, passed Value }{
		"multiply-add":        {product.Add(v), product},
		"constant factors":    {scaled.MulConst(0.7), scaled},
		"vectorised function": {bent.Sin(), bent},
	} {
		for branch, f := range map[string]func(y Value) Value{
			"Abs":       Value.Abs,
			"Max":       func(y Value) Value { return y.Max(Scalar(0)) },
			"Min":       func(y Value) Value { return y.Min(v) },
			"ReduceMax": func(y Value) Value { return y.Reshape(-1, 2).ReduceMax(1) },
			"ReduceMin": func(y Value) Value { return y.Reshape(-1, 2).ReduceMin(1) },
			"Rem":       func(y Value) Value { return y.Rem(Scalar(0.5)) },
			"Floor":     func(y Value) Value { return y.MulConst(1e20).Floor() },
		} {
			eachKernelSet(t, func(set string) {
				for _, o := range []Options{{}, {Precision: Float32}} {
					x := newNumbers(1).arrays([]Value{u, v}, 0)
					for i := range x[0] {
						x[0][i] /= 3
					}
					whole := evaluate(t, []Value{u, v}, []Value{f(c.y)}, o, x...)
					passed := evaluate(t, []Value{u, v}, []Value{c.passed}, o, x...)
					parts := evaluate(t, []Value{u, v, c.passed}, []Value{f(c.y)}, o, slices.Concat(x, passed)...)
					require.Equal(t, whole, parts, "%s under %s, %s, precision %d", name, branch, set, o.Precision)
				}
			})
		}
	}
}

func TestValuesThatNoComparisonNeedsStayFused(t *testing.T) {
	a, b := Input("a", 50), Input("b", 50)
	in := newNumbers(1).arrays([]Value{a, b}, 0)
	for i := range in[0] {
		in[0][i] /= 3
	}
	y := Select(a.Mul(a).Less(Scalar(100)), a.Mul(b).Add(b), b)
	eachKernelSet(t, func(set string) {
		for i, got := range evaluate(t, []Value{a, b}, []Value{y}, Options{}, in...)[0] {
			if set != "portable" {
				require.Equal(t, math.FMA(in[0][i], in[1][i], in[1][i]), got, set)
			}
		}
	})
}
