package graph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// opCases apply each primitive to arrays of shape [3, 19], whose elements lie in (-1, 1).
// No vector length divides 19, so loops have whole vectors and a remainder.
var opCases = map[ir.Op]func(x, y Value) Value{
	ir.Input: func(x, _ Value) Value { return x },
	ir.Const: func(x, _ Value) Value { return x.Mul(Const(floats.Span(make([]float64, 19), -1, 2))) },

	ir.StopGradient: func(x, y Value) Value { return x.Mul(y.Sign().StopGradient()) },
	ir.Neg:          onFirst(Value.Neg),
	ir.Abs:          onFirst(Value.Abs),
	ir.Sign:         onFirst(Value.Sign),
	ir.Sqrt:         func(x, _ Value) Value { return x.AddConst(2).Sqrt() },
	ir.Floor:        func(x, _ Value) Value { return x.MulConst(4).Floor() },
	ir.Ceil:         func(x, _ Value) Value { return x.MulConst(4).Ceil() },
	ir.Round:        func(x, _ Value) Value { return x.MulConst(4).Round() },
	ir.Exp:          onFirst(Value.Exp),
	ir.Tanh:         onFirst(Value.Tanh),
	ir.Erf:          onFirst(Value.Erf),
	ir.Erfc:         onFirst(Value.Erfc),
	ir.Cbrt:         onFirst(Value.Cbrt),
	ir.Expm1:        onFirst(Value.Expm1),
	ir.Log:          func(x, _ Value) Value { return x.AddConst(2).Log() },
	ir.Log1p:        onFirst(Value.Log1p),
	ir.Sin:          onFirst(Value.Sin),
	ir.Cos:          onFirst(Value.Cos),
	ir.Tan:          onFirst(Value.Tan),
	ir.Asin:         onFirst(Value.Asin),
	ir.Acos:         onFirst(Value.Acos),
	ir.Atan:         onFirst(Value.Atan),
	ir.Sinh:         onFirst(Value.Sinh),
	ir.Cosh:         onFirst(Value.Cosh),
	ir.Add:          Value.Add,
	ir.Sub:          Value.Sub,
	ir.Mul:          Value.Mul,
	ir.Div:          Value.Div,
	ir.Min:          Value.Min,
	ir.Max:          Value.Max,
	ir.Pow:          func(x, y Value) Value { return x.AddConst(2).Pow(y) },
	ir.Rem:          Value.Rem,
	ir.Atan2:        Value.Atan2,
	ir.Less:         func(x, y Value) Value { return x.Sign().Less(y.Sign()) }, // signs, so that some are equal
	ir.LessEq:       func(x, y Value) Value { return x.Sign().LessEq(y.Sign()) },
	ir.Equal:        func(x, y Value) Value { return x.Sign().Equal(y.Sign()) },
	ir.NotEqual:     func(x, y Value) Value { return x.Sign().NotEqual(y.Sign()) },
	ir.Select:       func(x, y Value) Value { return Select(x.Floor(), x, y) },

	ir.Reshape:   func(x, _ Value) Value { return x.Transpose().Reshape(3, 19) },
	ir.Broadcast: func(x, _ Value) Value { return x.Reshape(3, 1, 19).Broadcast(3, 2, 19) },
	ir.Transpose: func(x, y Value) Value { return Stack(0, x, y).Transpose(1, 2, 0) },
	ir.Slice:     func(x, _ Value) Value { return x.SliceStep(1, 2, 18, 3).Reverse(0) },
	ir.Pad:       func(x, _ Value) Value { return x.Pad(1, 2, 3) },
	ir.Roll:      func(x, _ Value) Value { return x.Roll(4) },
	ir.Concat:    func(x, y Value) Value { return Concat(1, x, y, x) },

	ir.ReduceSum: func(x, y Value) Value { return Concat(0, x.Sum(0), y.Sum(1)) },
	ir.ReduceMax: func(x, y Value) Value { return Concat(0, x.ReduceMax(0), y.ReduceMax(1)) },
	ir.ReduceMin: func(x, y Value) Value { return Concat(0, x.ReduceMin(0), y.ReduceMin(1)) },

	ir.Gather: func(x, y Value) Value { return Concat(1, x.Take(1, []int{7, 0, 7}), x.Gather(1, someIndices(y))) },
	ir.ScatterAdd: func(x, y Value) Value {
		return Concat(0, x.ScatterAdd(0, Const([]float64{1, 0, 1}), 2), x.ScatterAdd(1, someIndices(y), 19))
	},
	ir.MatMul: func(x, y Value) Value { return x.MatMul(y.Transpose()) },

	ir.FFT:            func(x, y Value) Value { return bothParts(Complex{x, y}.FFT(2)) },
	ir.InverseFFT:     func(x, y Value) Value { return bothParts(Complex{x, y}.IFFT(1)) },
	ir.RealFFT:        func(x, _ Value) Value { return bothParts(x.RFFT(2)) },
	ir.InverseRealFFT: func(x, y Value) Value { return Complex{x, y}.IRFFT(36) },

	ir.Sine:        func(x, _ Value) Value { return x.SineTransform(1) },
	ir.Tridiagonal: func(x, y Value) Value { return SolveTridiagonal(1, x, y.AddConst(4), y, x.Neg()) },
	ir.Custom:      func(x, y Value) Value { return Value{n: ir.NewCustom(goProduct{}, x.shape(), x.n, y.n)} },
}

func onFirst(f func(Value) Value) func(x, y Value) Value {
	return func(x, _ Value) Value { return f(x) }
}
func bothParts(c Complex) Value { return Stack(0, c.Re, c.Im) }

// someIndices lie within an axis of 19 elements and on both sides of it.
func someIndices(y Value) Value { return y.Index(0, 0).MulConst(16).AddConst(10).Floor() }

// goProduct multiplies two arrays in Go code.
type goProduct struct{}

func (goProduct) String() string { return "product" }

func (goProduct) Do(out []float64, in [][]float64, _ ir.Interrupt) error {
	floats.MulTo(out, in[0], in[1])
	return nil
}

func (p goProduct) Derive(n *ir.Node, i int, cotangent *ir.Node) (*ir.Node, error) {
	return ir.NewCustom(p, n.Shape, cotangent, n.Args[1-i]), nil
}

// opTrial is the value, the tangent and the two adjoints of an op's case, with data for a batch.
type opTrial struct {
	inputs, outputs []Value // the inputs are x, y, their tangents, and the cotangent
	data            [][]float64
}

const trialMembers = 3

func newOpTrial(t *testing.T, op ir.Op) opTrial {
	require.Contains(t, opCases, op, "add a case for %v to opCases", op)
	wrt := []Value{Input("x", 3, 19), Input("y", 3, 19)}
	results := []Value{opCases[op](wrt[0], wrt[1])}
	require.NoError(t, results[0].Err())
	require.True(t, slices.ContainsFunc(ir.Sort(nodes(results), nil), func(n *ir.Node) bool { return n.Op == op }), "the case does not use %v", op)
	tangents, cotangents := placeholders("tangent", wrt), placeholders("cotangent", results)
	c := opTrial{
		inputs:  slices.Concat(wrt, tangents, cotangents),
		outputs: slices.Concat(results, JVP(results, wrt, tangents), VJP(results, cotangents, wrt)),
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, v := range c.inputs {
		data := make([]float64, trialMembers*v.Size())
		for i := range data { // away from the poles at 0 and ±1, and the same in float32
			data[i] = float64(float32(0.1+0.8*rng.Float64())) * float64(1-2*rng.IntN(2))
		}
		c.data = append(c.data, data)
	}
	return c
}

// single returns the data of the first member.
func (c opTrial) single() (data [][]float64) {
	for i, v := range c.inputs {
		data = append(data, c.data[i][:v.Size()])
	}
	return data
}

// against returns a check of a back end, without a batch and with batches that share some inputs.
// The reference runs one member at a time, so it does not use the batching rules.
func (c opTrial) against(t *testing.T, shares ...[]Value) func(what string, o Options) {
	single := evaluate(t, c.inputs, c.outputs, Options{Backend: Reference}, c.single()...)
	var in, want [][][]float64
	for i, shared := range shares {
		in = append(in, slices.Clone(c.data))
		for _, v := range shared {
			at := slices.Index(c.inputs, v)
			in[i][at] = in[i][at][:v.Size()]
		}
		want = append(want, evaluate(t, c.inputs, c.outputs, Options{Backend: Reference, Batch: trialMembers, Shared: shared}, in[i]...))
	}
	return func(what string, o Options) {
		require.LessOrEqual(t, scaledError(evaluate(t, c.inputs, c.outputs, o, c.single()...), single), tolerances[o.Precision], what)
		for i, shared := range shares {
			o.Batch, o.Shared = trialMembers, shared
			require.LessOrEqual(t, scaledError(evaluate(t, c.inputs, c.outputs, o, in[i]...), want[i]), tolerances[o.Precision], "%s, a batch that shares %v", what, shared)
		}
	}
}

func eachOp(t *testing.T, f func(t *testing.T, op ir.Op, c opTrial)) {
	for op := range ir.NumOps {
		t.Run(op.String(), func(t *testing.T) { f(t, op, newOpTrial(t, op)) })
	}
}

func TestEveryOpHasTheDerivativesOfItsDefinition(t *testing.T) {
	eachOp(t, func(t *testing.T, _ ir.Op, c opTrial) {
		const h = 1e-7
		in, reference := c.single(), Options{Backend: Reference}
		moved := func(h float64) []float64 {
			x, y := slices.Clone(in[0]), slices.Clone(in[1])
			floats.AddScaled(x, h, in[2])
			floats.AddScaled(y, h, in[3])
			return evaluate(t, c.inputs[:2], c.outputs[:1], reference, x, y)[0]
		}
		slope := moved(h)
		floats.Sub(slope, moved(-h))
		floats.Scale(0.5/h, slope)
		out := evaluate(t, c.inputs, c.outputs, reference, in...)
		assert.InDeltaSlice(t, slope, out[1], 1e-6, "the tangent")
		assert.InDelta(t, floats.Dot(out[1], in[4]), floats.Dot(out[2], in[2])+floats.Dot(out[3], in[3]), 1e-10, "the adjoint")
	})
}

func TestEveryOpMatchesTheReferenceOnEveryKernelSet(t *testing.T) {
	eachOp(t, func(t *testing.T, _ ir.Op, c opTrial) {
		check := c.against(t, nil, c.inputs[:1], c.inputs[1:2])
		eachKernelSet(t, func(name string) {
			check(name+" in float64", Options{})
			check(name+" in float32", Options{Precision: Float32})
		})
	})
}

// Copies of a compared value must be equal, so the planner has to know of each op whose machine code is not exact.
func TestOnlyApproximatedOpsRoundOtherwiseThanTheirDefinition(t *testing.T) {
	eachOp(t, func(t *testing.T, op ir.Op, c opTrial) {
		if !op.Elementwise() || op.Approximated() {
			return
		}
		want := evaluate(t, c.inputs, c.outputs[:1], Options{Backend: Reference}, c.single()...)
		eachKernelSet(t, func(name string) {
			assert.Equal(t, want, evaluate(t, c.inputs, c.outputs[:1], Options{}, c.single()...), name)
		})
	})
}
