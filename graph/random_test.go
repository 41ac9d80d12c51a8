package graph

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

var long = flag.Bool("long", false, "try many more random graphs, and very large arrays")

// randomGraph grows an expression from every kind of primitive, keeping its values moderate.
type randomGraph struct {
	*rand.Rand
	inputs, pool []Value
	smooth       bool // leave out steps and kinks
}

func newRandomGraph(seed uint64, smooth bool) (g *randomGraph, outputs []Value) {
	g = &randomGraph{Rand: rand.New(rand.NewPCG(seed, 1)), smooth: smooth}
	shape := make([]int, g.IntN(4))
	for d := range shape {
		shape[d] = 1 + g.IntN(6)
	}
	if len(shape) > 0 && g.IntN(2) == 0 {
		shape[g.IntN(len(shape))] = 1 + g.IntN(140/len(shape))
	}
	g.pool = []Value{g.input(shape)}
	for range 4 + g.IntN(28) {
		if v := g.grow(g.pick()); v.Err() != nil || v.Size() < 4000 && v.Rank() < 6 {
			g.pool = append(g.pool, v)
		}
	}
	return g, []Value{g.pool[len(g.pool)-1], g.pick(), g.pool[g.IntN(len(g.pool))]}
}

func (g *randomGraph) numbers(n int) []float64 {
	data := make([]float64, n)
	for i := range data {
		data[i] = float64(float32(g.NormFloat64()))
	}
	return data
}

func (g *randomGraph) input(shape []int) Value {
	g.inputs = append(g.inputs, Input("x", shape...))
	return g.inputs[len(g.inputs)-1]
}

func (g *randomGraph) pick() Value { return g.pool[max(0, len(g.pool)-1-g.IntN(4))] }

// like returns an old value, a constant or a new input that broadcasts to shape.
func (g *randomGraph) like(shape []int) Value {
	for _, i := range g.Perm(len(g.pool)) {
		if slices.Equal(g.pool[i].Shape(), shape) && g.IntN(3) > 0 {
			return g.pool[i]
		}
	}
	shape = slices.Clone(shape)
	for d := range shape {
		if g.IntN(4) == 0 {
			shape[d] = 1
		}
	}
	switch g.IntN(5) {
	case 0:
		return Scalar([]float64{-1, 0, 0.5, 1, 0.7}[g.IntN(5)])
	case 1:
		return Const(g.numbers(Full(0, shape...).Size())).Reshape(shape...)
	}
	return g.input(shape)
}

func (g *randomGraph) grow(x Value) Value {
	switch choice := g.IntN(10); {
	case choice < 5 || x.Rank() == 0 && choice < 9:
		return g.elementwise(x, g.like(x.Shape()))
	case x.Rank() == 0:
		return Stack(0, x, g.like(nil), x.Square())
	case choice < 8:
		return g.rearrange(x, g.IntN(x.Rank()))
	}
	return g.library(x, g.IntN(x.Rank()))
}

func (g *randomGraph) elementwise(x, y Value) Value {
	positive, unit := y.Square().AddConst(0.5), x.Tanh().MulConst(0.8)
	choices := []Value{
		x.Add(y), x.Add(y), x.Sub(y), y.Sub(x), unit.Mul(y), y.Mul(unit).Sub(x), x.Neg(), y.Neg().Mul(unit.Neg()), x.Div(positive),
		x.MulConst(0.3).MulConst(2), unit.Exp(), x.Erf(), x.Sigmoid(), positive.Sqrt().Add(x), positive.Log().Sub(x), x.Sin(), x.Cos(),
		positive.Tanh().Pow(unit), x.Atan2(positive), x.Atan(), unit.Asin().Add(unit.Acos().Mul(y)), unit.Sinh().Mul(unit.Cosh()),
		unit.Tan().Add(unit.Log1p()), unit.Expm1().Mul(positive.Cbrt()), x.Erfc().PowConst(3),
	}
	if !g.smooth {
		// Steps are taken of inputs, where rounding cannot move a value across one.
		a, b := g.input(x.Shape()), g.input(x.Shape())
		choices = append(choices, x.Abs(), x.Max(y), x.Min(y), x.Max(Scalar(0.1)), Select(a.Less(b), x, y), Select(a.Floor(), x, y),
			a.Sign().Mul(x), a.Ceil().Add(b.Round()).Sub(x), a.Floor().LessEq(b.Floor()).Mul(x), a.Round().Equal(b.Round()).Add(x),
			a.Round().NotEqual(b.Ceil()).Add(x), a.Rem(b).Add(x.StopGradient()))
	}
	return choices[g.IntN(len(choices))]
}

func (g *randomGraph) rearrange(x Value, axis int) Value {
	shape := x.Shape()
	n := shape[axis]
	start := g.IntN(n+1) / 2
	switch g.IntN(12) {
	case 0:
		return x.SliceStep(axis, start, n-g.IntN(n-start)/2, 1+g.IntN(5)/2)
	case 1:
		return x.Pad(axis, g.IntN(3), g.IntN(3))
	case 2:
		return x.RollAxis(axis, g.IntN(7)-3).Sub(x.Roll(1))
	case 3:
		return Concat(axis, x.Slice(axis, start, n), g.like(shape).Broadcast(shape...), x.Slice(axis, 0, start))
	case 4:
		return x.Transpose(g.Perm(len(shape))...)
	case 5:
		return x.Reverse(axis)
	case 6:
		g.Shuffle(len(shape), func(i, j int) { shape[i], shape[j] = shape[j], shape[i] })
		return x.Reshape(shape...)
	case 7:
		return x.Reshape(-1, n)
	case 8:
		return x.Index(axis, start)
	case 9:
		return x.Broadcast(append([]int{1 + g.IntN(3)}, shape...)...)
	case 10:
		return x.Stencil([][]float64{{0.5, -1, 0.5}}, Boundary(2*g.IntN(2)))
	}
	return Stack(axis, x, x.Neg())
}

func (g *randomGraph) library(x Value, axis int) Value {
	shape := x.Shape()
	n, last, axes := shape[axis], shape[len(shape)-1], 1+g.IntN(min(3, len(shape)))
	full := func(shape ...int) Value { return g.like(shape).Broadcast(shape...) }
	index := func(count int) Value {
		if !g.smooth && g.IntN(2) == 0 {
			return g.input([]int{count}).MulConst(2).AddConst(2)
		}
		at := make([]float64, count)
		for i := range at {
			at[i] = float64(g.IntN(n+2) - 1)
		}
		return Const(at)
	}
	scale := 1 / math.Sqrt(float64(x.Size()))
	switch g.IntN(14) {
	case 0, 1:
		return x.Mean(g.Perm(len(shape))[:axes]...)
	case 2:
		if g.smooth {
			return x.Tanh().Prod(axis)
		}
		return x.ReduceMax(axis).Sub(x.Sin().ReduceMin(axis)).Add(x.ReduceMin())
	case 3:
		return x.Gather(axis, index(1+g.IntN(9)))
	case 4:
		return x.ScatterAdd(axis, index(n), n+g.IntN(2)).MulConst(0.5)
	case 5:
		return x.MatMul(full(last, 1+g.IntN(9))).MulConst(scale)
	case 6:
		return full(2, shape[max(0, len(shape)-2)]).MatMul(x).MulConst(scale)
	case 7:
		s := x.RFFT(axes)
		return s.Mul(Complex{g.like(s.Re.Shape()).Tanh(), g.like(s.Re.Shape()).Tanh()}).IRFFT(shape[len(shape)-axes:]...)
	case 8:
		s := Complex{x, g.like(shape)}.FFT(axes)
		return s.Re.Sub(s.Conj().IFFT(1).Im).MulConst(scale)
	case 9:
		return x.SineTransform(axis).MulConst(scale)
	case 10:
		return SolveTridiagonal(axis, g.like(shape).Tanh(), g.like(shape).Square().AddConst(3), g.like(shape).Tanh(), x)
	case 11:
		return SolveTridiagonal(axis, Scalar(1), Const(g.numbers(last)).Square().AddConst(3), Scalar(-0.5), x)
	case 12:
		return x.Reshape(-1, last).Conv(full(3, last, 2), ConvOptions{Stride: []int{2}, Before: []int{1}, After: []int{1}, Circular: g.IntN(2) == 0}).MulConst(scale)
	}
	return Batch(func(a []Value) []Value { return []Value{a[0].Sin().Mul(a[0].Mean())} }, x)[0]
}

func (g *randomGraph) arrays(values []Value, members int) [][]float64 {
	out := make([][]float64, len(values))
	for i, v := range values {
		out[i] = g.numbers(v.Size() * max(members, 1))
	}
	return out
}

// evaluate compiles and runs once.
func evaluate(t testing.TB, inputs, outputs []Value, o Options, in ...[]float64) [][]float64 {
	t.Helper()
	_, out := compileAndRun(t, inputs, outputs, o, in)
	return out
}

func compileAndRun(t testing.TB, inputs, outputs []Value, o Options, in [][]float64) (*Program, [][]float64) {
	t.Helper()
	p, err := Compile(inputs, outputs, o)
	require.NoError(t, err)
	out := make([][]float64, len(outputs))
	for i, v := range outputs {
		out[i] = slices.Repeat([]float64{math.NaN()}, v.Size()*max(o.Batch, 1))
	}
	require.NoError(t, p.Run(in, out))
	return p, out
}

// scaledError is the largest error in any output, relative to that output's largest value if that is above 1.
// A NaN carries through, and fails LessOrEqual.
func scaledError(got, want [][]float64) (worst float64) {
	for i := range want {
		if len(got[i]) != len(want[i]) {
			return math.Inf(1)
		}
		scale, gap := 1.0, 0.0
		for k, w := range want[i] {
			scale, gap = max(scale, math.Abs(w)), max(gap, math.Abs(got[i][k]-w))
		}
		worst = max(worst, gap/scale)
	}
	return worst
}

func eachKernelSet(t *testing.T, f func(name string)) {
	t.Helper()
	for _, set := range isa.Supported() {
		t.Setenv(isa.Variable, set.String())
		f(set.String())
	}
}

func seeds(n uint64) uint64 {
	if *long {
		return 30 * n
	}
	return n
}

// randomCase returns the reference's outputs for a graph, and what runs it on another back end.
func randomCase(t *testing.T, seed uint64) (want [][]float64, run func(Backend, Precision) [][]float64) {
	g, outputs := newRandomGraph(seed, seed%2 == 0)
	if seed%4 == 0 {
		outputs = append(outputs, VJP(outputs[:1], outputs[:1], g.inputs)...)
	}
	o := Options{Backend: Reference}
	if seed%3 == 0 {
		o.Batch, o.Shared = 1+g.IntN(11), g.inputs[g.IntN(len(g.inputs)+1):]
	}
	in := g.arrays(g.inputs, o.Batch)
	for i, v := range g.inputs {
		if slices.Contains(o.Shared, v) {
			in[i] = in[i][:v.Size()]
		}
	}
	want = evaluate(t, g.inputs, outputs, o, in...)
	return want, func(backend Backend, precision Precision) [][]float64 {
		o.Backend, o.Precision = backend, precision
		return evaluate(t, g.inputs, outputs, o, in...)
	}
}

var tolerances = []float64{Float64: 1e-11, Float32: 2e-3}

func TestRandomGraphsMatchTheReference(t *testing.T) {
	for seed := range seeds(150) {
		want, run := randomCase(t, seed)
		eachKernelSet(t, func(name string) {
			for precision, tolerance := range tolerances {
				require.LessOrEqual(t, scaledError(run(CPU, Precision(precision)), want), tolerance, "seed %d, %s, precision %d", seed, name, precision)
			}
		})
	}
}

func dot(a, b [][]float64) (sum float64) {
	for i := range a {
		for k, x := range a[i] {
			sum += x * b[i][k]
		}
	}
	return sum
}

func TestRandomDerivativesMatchFiniteDifferences(t *testing.T) {
	for seed := range seeds(120) {
		g, outputs := newRandomGraph(1e6+seed, true)
		if seed%4 == 0 { // second derivatives
			outputs = Grad(outputs[0].Sin().Mean(), g.inputs...)
		}
		x, dx, dy := g.arrays(g.inputs, 0), g.arrays(g.inputs, 0), g.arrays(outputs, 0)
		moved := func(h float64) [][]float64 {
			at := make([][]float64, len(x))
			for i := range x {
				for k := range x[i] {
					at[i] = append(at[i], x[i][k]+h*dx[i][k])
				}
			}
			return evaluate(t, g.inputs, outputs, Options{}, at...)
		}
		const h = 1e-6
		difference, behind := moved(h), moved(-h)
		for i := range difference {
			for k := range difference[i] {
				difference[i][k] = (difference[i][k] - behind[i][k]) / (2 * h)
			}
		}
		tangents, cotangents := placeholders("dx", g.inputs), placeholders("dy", outputs)
		tangent := evaluate(t, slices.Concat(g.inputs, tangents), JVP(outputs, g.inputs, tangents), Options{}, slices.Concat(x, dx)...)
		require.LessOrEqual(t, scaledError(tangent, difference), 1e-5, "tangent of seed %d", seed)

		// The adjoint runs from the residuals of a forward program.
		grads := VJP(outputs, cotangents, g.inputs)
		kept := Residuals(outputs, grads)
		tape := evaluate(t, g.inputs, slices.Concat(kept, outputs), Options{}, x...)[:len(kept)]
		adjoint := evaluate(t, slices.Concat(g.inputs, cotangents, kept), grads, Options{}, slices.Concat(x, dy, tape)...)
		require.LessOrEqual(t, scaledError([][]float64{{dot(adjoint, dx)}}, [][]float64{{dot(tangent, dy)}}), 1e-10, "adjoint identity of seed %d", seed)
	}
}
