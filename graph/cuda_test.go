//go:build linux && (cuda || reckoncuda) && cgo

package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/cuda/emit"
	"github.com/reckon-da/reckon/graph/internal/cuda/nvrtc"
)

// These tests need a device, or the double of the driver that .ci/cuda builds.

func TestCUDARandomGraphsMatchTheReference(t *testing.T) {
	for seed := range seeds(16) {
		want, run := randomCase(t, seed)
		precision := Float64
		if seed%5 == 1 {
			precision = Float32
		}
		require.LessOrEqual(t, scaledError(run(CUDA, precision), want), tolerances[precision], "seed %d", seed)
	}
}

func TestCUDALargeRandomGraphsMatchTheReference(t *testing.T) {
	for _, seed := range []uint64{4, 14} { // a batch, and float32
		c := newLargeCase(seed, map[string]int{})
		c.againstReference(t)(fmt.Sprint("seed ", seed), CUDA)
	}
}

func TestCUDAGradientsOfRecomputedExtrema(t *testing.T) {
	assertGradientOfRowMaxima(t, Options{Backend: CUDA})
	assertGradientOfRowMaxima(t, Options{Backend: CUDA, Precision: Float32})
}

// The double never fuses, so this reads what NVRTC makes. The driver may fuse any sum or product without ".rn".
func TestCUDAFusesOnlyWhatNoComparisonNeeds(t *testing.T) {
	const futureDevice = 9999 // for which the image is PTX
	compiler, err := nvrtc.New(futureDevice, 12)
	require.NoError(t, err)
	u, v := Input("u", 100), Input("v", 100)
	y := u.Mul(v).Add(u).Sub(v.Square())
	for _, size := range []int{4, 8} {
		ptx := func(y Value) string {
			source := must(emit.New(must(function([]Value{u, v}, []Value{y}, Options{})), size)).Source
			return string(must(compiler.Compile(source)))
		}
		assert.Contains(t, ptx(y), "fma.rn")
		assert.NotRegexp(t, `fma\.|(add|sub|mul)\.f(32|64)`, ptx(y.ReduceMax()))
	}
}

func TestCUDAIsInterrupted(t *testing.T) {
	var f fuse
	x := Input("x", 40)
	inputs, outputs := []Value{x}, []Value{lorenzStep(x)}
	p := must(Compile(inputs, outputs, Options{Backend: CUDA, Interrupt: f.interrupt}))
	in, out := newNumbers(1).arrays(inputs, 0), newNumbers(2).arrays(outputs, 0)
	for _, at := range []int64{1, 3} {
		f.light(at)
		require.ErrorIs(t, p.Run(in, out), errInterrupted)
	}
	require.NoError(t, p.Run(in, out))
	require.LessOrEqual(t, scaledError(out, evaluate(t, inputs, outputs, Options{}, in...)), 1e-13, "the next run")
}

// matchCPU compares the back ends on outputs that build makes from random inputs.
func matchCPU(t *testing.T, build func(input func(shape ...int) Value) []Value, precisions ...Precision) {
	t.Helper()
	g := &randomGraph{Rand: rand.New(rand.NewPCG(1, 2))}
	outputs := build(func(shape ...int) Value { return g.input(shape) })
	in := g.arrays(g.inputs, 0)
	want := evaluate(t, g.inputs, outputs, Options{}, in...)
	for _, p := range precisions {
		got := evaluate(t, g.inputs, outputs, Options{Backend: CUDA, Precision: p}, in...)
		require.LessOrEqual(t, scaledError(got, want), []float64{Float64: 1e-12, Float32: 2e-5}[p], "precision %d", p)
	}
}

func TestCUDAElementwiseFunctionsMatchTheCPUOnSpecialValues(t *testing.T) {
	special := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, 1, -1, 0.5, -0.75, 1.5, 2.5, -3}
	x, y := Input("x", len(special), 1), Input("y", len(special))
	outputs := []Value{Select(x, y, Scalar(math.Inf(-1))), x.Add(Scalar(math.NaN())), x.Add(y).ReduceMax(1), x.Mul(y).Slice(1, 3, 9).ReduceMin(1)}
	for _, f := range []func(Value) Value{
		Value.Neg, Value.Abs, Value.Sign, Value.Sqrt, Value.Floor, Value.Ceil, Value.Round, Value.Exp, Value.Tanh, Value.Erf, Value.Erfc, Value.Cbrt,
		Value.Expm1, Value.Log, Value.Log1p, Value.Sin, Value.Cos, Value.Tan, Value.Asin, Value.Acos, Value.Atan, Value.Sinh, Value.Cosh, Value.StopGradient,
	} {
		outputs = append(outputs, f(y))
	}
	for _, f := range []func(a, b Value) Value{
		Value.Add, Value.Sub, Value.Mul, Value.Div, Value.Min, Value.Max, Value.Pow, Value.Rem, Value.Atan2, Value.Less, Value.LessEq, Value.Equal, Value.NotEqual,
	} {
		outputs = append(outputs, f(x, y))
	}
	want := evaluate(t, []Value{x, y}, outputs, Options{Backend: Reference}, special, special)
	for precision, tolerance := range []float64{Float64: 1e-14, Float32: 1e-6} {
		for i, got := range evaluate(t, []Value{x, y}, outputs, Options{Backend: CUDA, Precision: Precision(precision)}, special, special) {
			for k, w := range want[i] {
				if g := got[k]; g != w && !(math.IsNaN(g) && math.IsNaN(w)) && !(math.Abs(g/w-1) <= tolerance) {
					t.Errorf("precision %d: output %d, element %d is %v, want %v", precision, i, k, g, w)
				}
			}
		}
	}
}

func TestCUDAFourierTransformsOfEveryKindOfLength(t *testing.T) {
	matchCPU(t, func(input func(...int) Value) (outputs []Value) {
		// One pass, a direct prime, Bluestein, several passes, and several passes along a strided axis.
		for _, shape := range [][]int{{3, 1}, {7, 60}, {2, 61}, {2, 131}, {2, 1080}, {1, 1031}, {2, 270, 3}, {2, 3, 4, 5}} {
			s := input(shape...).RFFT(len(shape) - 1)
			outputs = append(outputs, s.Re, s.Im, Complex{input(s.Re.Shape()...), s.Re}.IRFFT(shape[1:]...))
		}
		s := Complex{input(2, 131, 3), input(2, 2, 131, 3).Index(1, 1)}.FFT(2)
		return append(outputs, s.Re, s.Conj().IFFT(1).Im, input(2, 130, 3).SineTransform(1), input(5, 14).SineTransform(1))
	}, Float64, Float32)
}

func TestCUDAReductionsAndProductsOfEveryLayout(t *testing.T) {
	matchCPU(t, func(input func(...int) Value) []Value {
		long, wide, cube := input(20000), input(700, 37), input(9, 5, 33)
		return []Value{
			long.Sum(), long.Roll(3).Mul(long).ReduceMax(), wide.Sum(0), wide.Square().Sum(1), input(3, 1000).ReduceMin(0),
			cube.RollAxis(0, 2).Sub(cube.Roll(1)).Sum(1), cube.RollAxis(1, 2).Mul(cube.Roll(-1)).Sum(0, 2), cube.Pad(0, 1, 2).Sum(2),
			input(70, 19).MatMul(input(19, 67)), input(2, 33, 9).Transpose(0, 2, 1).MatMul(input(20, 33).Transpose().Reverse(1)),
			wide.MatMul(input(37)), input(700).MatMul(wide), input(8, 4100).MatMul(input(4100, 8)),
		}
	}, Float64, Float32)
}

func TestCUDAIndexingAndSolves(t *testing.T) {
	matchCPU(t, func(input func(...int) Value) []Value {
		x, computed, fixed := input(2, 300, 3), input(300).MulConst(4).AddConst(5), make([]float64, 300)
		for i := range fixed {
			fixed[i] = float64(i*i%13 - 1)
		}
		return []Value{
			x.Gather(1, computed), x.Gather(1, Const(fixed)), x.ScatterAdd(1, computed, 11), x.ScatterAdd(1, Const(fixed), 11),
			SolveTridiagonal(1, input(300, 3).Tanh(), input(3).Square().AddConst(3), Scalar(0.5), x),
			SolveTridiagonal(2, Scalar(1), Const([]float64{3, 4, 5}), Scalar(-1), x),
		}
	}, Float64, Float32)
}

func TestCUDAKernelWithMoreArraysThanArgumentsFit(t *testing.T) {
	matchCPU(t, func(input func(...int) Value) []Value {
		sum := input(2)
		for range 520 {
			sum = sum.Add(input(2))
		}
		return []Value{sum}
	}, Float64)
}

func TestCUDAProgramsWithoutWork(t *testing.T) {
	x, empty := Input("x", 2), Input("empty", 0)
	got := evaluate(t, []Value{x, empty}, []Value{x, Scalar(3), empty, empty.Sum()}, Options{Backend: CUDA}, []float64{1, 2}, nil)
	require.Equal(t, [][]float64{{1, 2}, {3}, {}, {0}}, got, "copies")
	require.Equal(t, [][]float64{{}}, evaluate(t, []Value{empty}, []Value{empty}, Options{Backend: CUDA}, nil), "nothing")
}

func TestCUDATakesArraysFromWithinStructs(t *testing.T) {
	x, s := Input("x", 2), &struct {
		in, out [2]float64
		test    *testing.T
	}{in: [2]float64{1, 2}, test: t}
	p := must(Compile([]Value{x}, []Value{x.Neg()}, Options{Backend: CUDA}))
	require.NoError(t, p.Run([][]float64{s.in[:]}, [][]float64{s.out[:]}))
	assert.Equal(t, [2]float64{-1, -2}, s.out)
}

func TestCUDACompilesArraysThatNeedWideIndices(t *testing.T) {
	x, index := Input("x", 1<<17, 1<<16), Input("index", 1<<16)
	outputs := []Value{
		x.Roll(1).Mul(x), x.Sum(0), x.MatMul(x.Slice(0, 0, 64).Transpose()), x.Gather(1, index), x.ScatterAdd(1, index, 9), x.RFFT(1).Re,
		SolveTridiagonal(0, x, x, x, x),
	}
	_, err := Compile([]Value{x, index}, outputs, Options{Backend: CUDA})
	assert.NoError(t, err)
}

func TestCUDAGridsStrideOverLargeArrays(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	matchCPU(t, func(input func(...int) Value) []Value {
		x := input(3000, 1).Mul(input(2900))
		return []Value{x, x.Roll(1).Sum(0), input(33000, 1).Sub(input(520)).Abs().Sum(1), input(33000, 8, 2).MatMul(input(33000, 2, 8))}
	}, Float64)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestDeviceArraysCarryStateBetweenRunsOnManyGoroutines(t *testing.T) {
	x := Input("x", 3)
	for _, precision := range []Precision{Float64, Float32} {
		p := must(Compile([]Value{x}, []Value{x.Roll(1).Add(x.Sum())}, Options{Backend: CUDA, Precision: precision}))
		var group sync.WaitGroup
		for worker := range 4 {
			group.Go(func() {
				p, a, b, c := p.Clone(), must(NewDeviceArray(3)), must(NewDeviceArray(3)), float64(worker)
				state := []float64{c, 0, 0}
				assert.NoError(t, a.CopyFrom(state))
				assert.NoError(t, p.RunOnDevice([]*DeviceArray{a}, []*DeviceArray{b}))
				assert.NoError(t, p.RunOnDevice([]*DeviceArray{b}, []*DeviceArray{a}))
				assert.NoError(t, a.CopyTo(state))
				assert.Equal(t, []float64{5 * c, 5 * c, 6 * c}, state, "worker %d", worker)
			})
		}
		group.Wait()
	}
}

func TestDeviceArraysRefuseMistakes(t *testing.T) {
	x, huge := Input("x", 3), Input("huge", 1<<20)
	p, a, short := must(Compile([]Value{x}, []Value{x.Neg()}, Options{Backend: CUDA})), must(NewDeviceArray(3)), must(NewDeviceArray(2))
	zeros := []float64{1, 1, 1}
	require.NoError(t, a.CopyTo(zeros))
	assert.Equal(t, []float64{0, 0, 0}, zeros, "a new array")
	_, tooLarge := NewDeviceArray(1 << 39)
	_, negative := NewDeviceArray(-1)
	square := huge.Reshape(-1, 2).MatMul(huge.Reshape(2, -1))
	greedy := must(Compile([]Value{huge}, []Value{square.Tanh().Sum()}, Options{Backend: CUDA}))
	for want, err := range map[string]error{
		"has 3 numbers, not 2":               a.CopyFrom(zeros[:2]),
		"output 0: the device array has 2":   p.RunOnDevice([]*DeviceArray{a}, []*DeviceArray{short}),
		"an array of its own":                p.RunOnDevice([]*DeviceArray{a}, []*DeviceArray{a}),
		"not made by NewDeviceArray":         p.RunOnDevice([]*DeviceArray{nil}, []*DeviceArray{a}),
		"takes 1 inputs":                     p.RunOnDevice(nil, nil),
		"cannot have -1":                     negative,
		"too little GPU memory for an array": tooLarge,
		"too little GPU memory for a prog":   greedy.Run([][]float64{make([]float64, huge.Size())}, [][]float64{{0}}),
		"compiled for the cuda back end":     must(Compile([]Value{x}, []Value{x}, Options{})).RunOnDevice(nil, nil),
	} {
		assert.ErrorContains(t, err, want)
	}
}
