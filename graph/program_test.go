package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newNumbers(seed uint64) *randomGraph { return &randomGraph{Rand: rand.New(rand.NewPCG(seed, 2))} }

func lorenzStep(x Value) Value {
	f := func(x Value) Value { return x.Roll(-1).Sub(x.Roll(2)).Mul(x.Roll(1)).Sub(x).AddConst(8) }
	const dt = 0.01
	k1 := f(x)
	k2 := f(x.Add(k1.MulConst(dt / 2)))
	k3 := f(x.Add(k2.MulConst(dt / 2)))
	k4 := f(x.Add(k3.MulConst(dt)))
	return x.Add(k1.Add(k2.MulConst(2)).Add(k3.MulConst(2)).Add(k4).MulConst(dt / 6))
}

// busyGraph is large enough for threads in every kind of step.
func busyGraph(rows int) (inputs, outputs []Value) {
	x := Input("x", 3, rows, 210)
	y := x.Stencil([][]float64{{0, 1, 0}, {1, -4, 1}, {0, 1, 0}}, Periodic).Tanh().Take(1, []int{4, 1, 2, 3, 9}).Pad(1, 0, rows-5).Add(x)
	y = y.RFFT(1).MulI().IRFFT(210).MatMul(x.Transpose(0, 2, 1)).MulConst(0.01).Sin()
	cost := y.Square().Sum()
	return []Value{x}, []Value{cost, y.Sum(0, 1), y.Square().Sum(2), x.Mul(x).Sum(1), Grad(cost, x)[0]}
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	inputs, outputs := busyGraph(150)
	x := Input("x", 300)
	eachKernelSet(t, func(name string) {
		var want [][]float64
		for _, threads := range []int{1, 2, 5} {
			runtime.GOMAXPROCS(threads)
			got := slices.Concat(
				evaluate(t, inputs, outputs, Options{}, newNumbers(1).arrays(inputs, 0)...),
				evaluate(t, []Value{x}, []Value{lorenzStep(x), x.Square().Sum()}, Options{Batch: 101}, newNumbers(2).numbers(30300)))
			if want == nil {
				want = got
			} else {
				assert.True(t, slices.EqualFunc(got, want, slices.Equal), "%s: %d threads give other bits than one", name, threads)
			}
		}
	})
}

func TestLargeProgramsMatchTheReference(t *testing.T) {
	inputs, outputs := busyGraph(90)
	in := newNumbers(3).arrays(inputs, 0)
	got, want := evaluate(t, inputs, outputs, Options{}, in...), evaluate(t, inputs, outputs, Options{Backend: Reference}, in...)
	require.LessOrEqual(t, scaledError(got, want), 1e-11, "threaded")

	x := Input("x", 200)
	inputs, outputs, in = []Value{x}, []Value{lorenzStep(x)}, [][]float64{newNumbers(4).numbers(200 * 53)}
	got, want = evaluate(t, inputs, outputs, Options{Batch: 53}, in...), evaluate(t, inputs, outputs, Options{Batch: 53, Backend: Reference}, in...)
	require.LessOrEqual(t, scaledError(got, want), 1e-13, "chunks and a rest")
}

func TestRecomputedStencilAdjointsMatchTheReference(t *testing.T) {
	for _, side := range []int{70, 260} { // on either side of the size that stays in the cache
		f, g := Input("f", side, side), Input("g", side, side)
		across := func(v Value, axis int) Value {
			return v.Slice(axis, 2, side).Sub(v.Slice(axis, 0, side-2)).Slice(1-axis, 1, -1)
		}
		jacobian := across(f, 0).Mul(across(g, 1)).Sub(across(f, 1).Mul(across(g, 0)))
		inputs := []Value{f, g, Input("cotangent", side-2, side-2)}
		outputs, in := VJP([]Value{jacobian}, inputs[2:], inputs[:2]), newNumbers(9).arrays(inputs, 0)
		got, want := evaluate(t, inputs, outputs, Options{}, in...), evaluate(t, inputs, outputs, Options{Backend: Reference}, in...)
		require.LessOrEqual(t, scaledError(got, want), 1e-13, "adjoint")
	}
}

func TestLoopsLargerThanTheRegisters(t *testing.T) {
	inputs := placeholders("x", slices.Repeat([]Value{Full(0, 5, 77)}, 14))
	for i := range 9 {
		inputs = append(inputs, Input("strided", 5, 77*(i+2)))
	}
	y := inputs[0]
	for i := range 70 {
		x := inputs[i%len(inputs)]
		y = y.Mul(x.SliceStep(1, 0, x.Shape()[1], x.Shape()[1]/77)).Tanh().Add(y.MulConst(0.5))
	}
	outputs := append(Grad(y.Sum(), inputs[:14]...), y)
	in := newNumbers(5).arrays(inputs, 0)
	want := evaluate(t, inputs, outputs, Options{Backend: Reference}, in...)
	eachKernelSet(t, func(name string) {
		require.LessOrEqual(t, scaledError(evaluate(t, inputs, outputs, Options{}, in...), want), 1e-9, name)
	})
}

func TestRunAllocatesNothing(t *testing.T) {
	inputs, outputs := busyGraph(40)
	eachKernelSet(t, func(name string) {
		for _, o := range []Options{{}, {Batch: 3}, {Precision: Float32}} {
			p, err := Compile(inputs, outputs, o)
			require.NoError(t, err)
			in, out := newNumbers(6).arrays(inputs, o.Batch), newNumbers(7).arrays(outputs, o.Batch)
			assert.Zero(t, testing.AllocsPerRun(2, func() { err = p.Run(in, out) }), "%s %+v", name, o)
			assert.NoError(t, err, "%s %+v", name, o)
		}
	})
}

func TestVectorFunctionsAreAccurate(t *testing.T) {
	in := []float64{0, math.Inf(1), math.Inf(-1), math.NaN(), 709.75, -745, 88.5, -100, 1e30, -1e30}
	g := newNumbers(8)
	for range 3000 {
		in = append(in, float64(float32(g.NormFloat64()*math.Pow(10, 2-6*g.Float64()*g.Float64()))))
	}
	x := Input("x", len(in))
	one := Scalar(1)
	outputs := []Value{x.Exp(), x.Tanh(), x.Erf(), x.Sign(), x.Max(one), one.Min(x), x.Max(x.Roll(1)).Min(x), x.Sigmoid()}
	same := func(x float64) float64 { return x }
	want := []func(float64) float64{
		func(x float64) float64 { return math.Exp(x/2) * math.Exp(x/2) }, math.Tanh, math.Erf,
		func(x float64) float64 { return max(-1, min(1, x*1e300)) },
		func(x float64) float64 { return max(x, 1) }, func(x float64) float64 { return min(x, 1) }, same,
		func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
	}
	eachKernelSet(t, func(name string) {
		for precision, tolerance := range []float64{Float64: 4e-15, Float32: 6e-7} {
			round, tiny := same, 1e-300
			if Precision(precision) == Float32 {
				round, tiny = func(x float64) float64 { return float64(float32(x)) }, 1e-37
			}
			for i, got := range evaluate(t, []Value{x}, outputs, Options{Precision: Precision(precision)}, in) {
				for k, y := range got {
					w := round(want[i](in[k]))
					if i == 6 && k == 4 { // the neighbour is NaN
						w = math.NaN()
					}
					if name == "portable" && i == 0 && k == 4 {
						continue // math.Exp overflows a little early on amd64
					}
					if y != w && math.IsNaN(y) != math.IsNaN(w) || math.Abs(y-w) > tolerance*math.Abs(w)+tiny {
						t.Fatalf("%s, precision %d: function %d of %v is %v, want %v", name, precision, i, in[k], y, w)
					}
				}
			}
		}
	})
}

func TestExtremaPropagateNaN(t *testing.T) {
	x := Input("x", 37)
	eachKernelSet(t, func(name string) {
		for at := range 37 {
			in := make([]float64, 37)
			in[at] = math.NaN()
			got := evaluate(t, []Value{x}, []Value{x.ReduceMax(), x.ReduceMin()}, Options{}, in)
			require.True(t, math.IsNaN(got[0][0]) && math.IsNaN(got[1][0]), "%s: a NaN at %d gives %v", name, at, got)
		}
	})
}

func TestMistakesNameTheOpTheShapesAndTheLine(t *testing.T) {
	x, m := Input("x", 3), Input("m", 2, 4)
	_, _, line, _ := runtime.Caller(0)
	_, err := Compile([]Value{x, m}, Grad(x.Add(m).Sin().Roll(1).Sum(), x), Options{})
	require.Error(t, err)
	assert.Regexp(t, fmt.Sprintf(`^program_test\.go:%d: Add: shapes \[3\] and \[2 4\]`, line+1), err.Error())
	for want, v := range map[string]Value{
		"zero Value": x.Mul(Value{}), "no axis 2": m.Slice(2, 0, 1), "not a range": x.Slice(0, 1, 5), "do not fill": m.Reshape(3, -1),
		"do not multiply": m.MatMul(x), "each axis": m.Transpose(0, 0), "differ only": Concat(0, x, m), "does not stretch": x.Broadcast(2),
		"not a scalar": Grad(x, x)[0], "is a constant": Grad(x.Sum(), Scalar(1))[0], "need a spectrum": x.RFFT(1).IRFFT(8),
		"cannot transform": x.RFFT(2).Re, "to a vector": x.Gather(0, m), "distinct axes": m.Sum(1, -1), "needs 6 numbers": Const(nil, 2, 3),
		"list it among": Input("other"), "negative length": Input("y", -1), "odd numbers": m.Stencil([][]float64{{1, 1}}, Periodic),
		"in/groups": m.Conv(x, ConvOptions{}), "same number of members": Batch(func(a []Value) []Value { return a }, x, m)[0],
	} {
		_, err := Compile([]Value{x, m}, []Value{v.Neg()}, Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestRunChecksItsArrays(t *testing.T) {
	x := Input("state", 3)
	p, err := Compile([]Value{x}, []Value{x.Roll(1)}, Options{})
	require.NoError(t, err)
	a := make([]float64, 5)
	for want, err := range map[string]error{
		"takes 1 inputs":  p.Run(nil, nil),
		"(state) needs 3": p.Run([][]float64{a}, [][]float64{a}),
		"room for 3":      p.Run([][]float64{a[:3]}, [][]float64{a[3:]}),
		"overlaps input":  p.Run([][]float64{a[:3]}, [][]float64{a[2:]}),
	} {
		assert.ErrorContains(t, err, want)
	}
}

func BenchmarkLorenzStep(b *testing.B) {
	for _, size := range [][2]int{{40, 0}, {40, 800}, {10000, 100}} {
		x, dy := Input("x", size[0]), Input("dy", size[0])
		y := []Value{lorenzStep(x)}
		dx := VJP(y, []Value{dy}, []Value{x})
		kept := Residuals(y, dx)
		run := func(name string, inputs, outputs []Value) {
			b.Run(fmt.Sprint(size, name), func(b *testing.B) {
				p, err := Compile(inputs, outputs, Options{Batch: size[1]})
				in, out := newNumbers(1).arrays(inputs, size[1]), newNumbers(2).arrays(outputs, size[1])
				for err == nil && b.Loop() {
					err = p.Run(in, out)
				}
				require.NoError(b, err)
			})
		}
		run("forward", []Value{x}, y)
		run("recomputing", []Value{x, dy}, dx)
		run("recording", []Value{x}, slices.Concat(y, kept))
		run("backward", slices.Concat([]Value{x, dy}, kept), dx)
	}
}

func TestArraysBeyondTheReachOfADisplacement(t *testing.T) {
	if !*long {
		t.Skip("maps 5 GB; run it with -long")
	}
	const rows, cols = 9, 1 << 26
	x, in := Input("x", rows, cols), make([]float64, rows*cols) // pages that are never touched take no memory
	want := [][]float64{nil, nil, make([]float64, 20)}
	for r := range rows {
		for c := range 20 {
			in[(r+1)*cols-20+c] = float64(100*r + c)
			want[2][c] += float64(100*r + c)
		}
		want[0] = append(want[0], float64(100*r+19))
	}
	want[1] = in[len(in)-20:]
	end := x.Slice(1, -20, cols)
	eachKernelSet(t, func(name string) {
		require.Equal(t, want, evaluate(t, []Value{x}, []Value{end.Index(1, -1), end.Index(0, -1), end.Sum(0)}, Options{}, in), name)
	})
}
