//go:build !cuda

package graph_test

import (
	"fmt"
	"hash"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph"
)

// ownOp hides the type of a stock op, so that it counts as a user's own.
type ownOp struct{ G.SDOp }

func (o ownOp) WriteHash(h hash.Hash) { fmt.Fprint(h, "own ", o.SDOp) }

// onTape applies the op of y to x again, in such a way that it runs on the tape machine.
func onTape(y, x *G.Node) *G.Node { return G.Must(G.ApplyOp(ownOp{y.Op().(G.SDOp)}, x)) }

// signedDraw has both signs, so that a maximum can be below the zeros of padding.
func signedDraw(seed uint64, n int) []float64 {
	data := stockDraw(seed, n)
	floats.AddConst(-0.8, data)
	return data
}

func inGorgonia(t *testing.T, f stockFunc, at []float64, shape []int, options ...G.VMOpt) []float64 {
	g := G.NewGraph()
	var y G.Value
	G.Read(f(G.NodeFromAny(g, stockTensor(at, shape...), G.WithName("x"))), &y)
	require.NoError(t, G.NewTapeMachine(g, options...).RunAll())
	if scalar, ok := y.Data().(float64); ok {
		return []float64{scalar}
	}
	return y.Data().([]float64)
}

// assertLayer compares f with Gorgonia's values, and its first and second derivatives with finite differences.
// An op that fell back on the tape machine would have no second derivative.
func assertLayer(t *testing.T, f stockFunc, shape []int, options ...G.VMOpt) {
	x := graph.Input("x", shape...)
	y := f.apply(x)
	at, direction := signedDraw(1, x.Size()), signedDraw(2, x.Size())
	want := inGorgonia(t, f, at, shape, options...)
	require.NoError(t, y.Err())
	require.Len(t, want, y.Size())
	assert.InDeltaSlice(t, want, stockRun(t, x, at, y), 1e-11, "the value")

	cost := y.Sin().Reshape(-1).Mul(graph.Const(signedDraw(3, y.Size()))).Sum()
	for _, order := range []string{"first", "second"} {
		const h = 1e-6
		moved := func(h float64) float64 {
			return stockRun(t, x, floats.AddScaledTo(make([]float64, len(at)), at, h, direction), cost)[0]
		}
		slope := (moved(h) - moved(-h)) / (2 * h)
		cost = graph.Grad(cost, x)[0].Mul(graph.Const(direction, shape...)).Sum()
		assert.InDelta(t, slope, stockRun(t, x, at, cost)[0], 1e-6*max(1, math.Abs(slope)), "the %s derivative", order)
	}
}

func batchNorm(x *G.Node, name string, epsilon float64) (*G.Node, *G.BatchNormOp) {
	shape := append([]int{1, x.Shape()[1]}, 1, 1)[:x.Dims()]
	y, _, _, op, err := G.BatchNorm(x, stockWeights(x, name+" scale", shape...), stockWeights(x, name+" bias", shape...), 0.9, epsilon)
	return G.Must(y, err), op
}

func groupNorm(x *G.Node, groups int) *G.Node {
	shape := append([]int{1, x.Shape()[1]}, 1, 1)[:x.Dims()]
	return G.Must(G.GroupNorm(x, stockWeights(x, "scale", shape...), stockWeights(x, "bias", shape...), groups, shape[1], 1e-3))
}

func TestGorgoniaLayersBecomePrimitives(t *testing.T) {
	m := G.Must
	as := func(x *G.Node, shape ...int) *G.Node { return m(G.Reshape(x, shape)) }
	window := tensor.Shape{2, 3}
	for name, f := range map[string]stockFunc{
		"max pool":               func(x *G.Node) *G.Node { return m(G.MaxPool2D(x, window, []int{0, 0}, []int{2, 2})) },
		"padded max pool":        func(x *G.Node) *G.Node { return m(G.MaxPool2D(x, window, []int{1, 2}, []int{1, 2})) },
		"max pool padded after":  func(x *G.Node) *G.Node { return m(G.MaxPool2D(x, window, []int{0, 1, 0, 1}, []int{1, 1})) },
		"max pool padded before": func(x *G.Node) *G.Node { return m(G.MaxPool2D(x, window, []int{1, 0, 2, 1}, []int{1, 1})) },
		"max pool of rows":       func(x *G.Node) *G.Node { return m(G.MaxPool1D(x, 3, 1, 2)) },
		"average pool":           func(x *G.Node) *G.Node { return m(G.AveragePool2D(x, window, []int{0, 0}, []int{2, 2})) },
		"padded average pool":    func(x *G.Node) *G.Node { return m(G.AveragePool2D(x, window, []int{1, 0, 1, 2}, []int{1, 2})) },
		"average pool of rows":   func(x *G.Node) *G.Node { return m(G.AveragePool1D(x, 2, 0, 2)) },
		"global average pool":    func(x *G.Node) *G.Node { return m(G.GlobalAveragePool2D(x)) },
		"upsampling":             func(x *G.Node) *G.Node { return m(G.Upsample2D(x, 3)) },
		"batch norm":             func(x *G.Node) *G.Node { y, _ := batchNorm(x, "a", 1e-3); return y },
		"batch norm of a matrix": func(x *G.Node) *G.Node { y, _ := batchNorm(as(x, 40, 6), "a", 1e-3); return y },
		"group norm":             func(x *G.Node) *G.Node { return groupNorm(x, 2) },
		"layer norm":             func(x *G.Node) *G.Node { return groupNorm(as(x, 20, 12), 1) },
		"instance norm":          func(x *G.Node) *G.Node { return groupNorm(x, 4) },
		"convolution of rows":    func(x *G.Node) *G.Node { return m(G.Conv1d(x, stockWeights(x, "k", 3, 4, 1, 3), 3, 1, 1, 1)) },
		"dilated, strided rows":  func(x *G.Node) *G.Node { return m(G.Conv1d(x, stockWeights(x, "k", 3, 4, 1, 2), 2, 2, 2, 3)) },
		"convolution of single taps": func(x *G.Node) *G.Node {
			return m(G.Conv2d(x, stockWeights(x, "k", 3, 4, 1, 1), tensor.Shape{1, 1}, nil, []int{2, 1}, nil))
		},
		"leaky rectifier":    func(x *G.Node) *G.Node { return m(G.LeakyRelu(x, 0.1)) },
		"dropout of nothing": func(x *G.Node) *G.Node { return m(G.Dropout(x, 0)) },
		"contraction": func(x *G.Node) *G.Node {
			return m(G.Tensordot([]int{3, 1}, []int{0, 2}, x, stockWeights(x, "w", 6, 3, 4)))
		},
		"diagonal": func(x *G.Node) *G.Node { return m(G.DiagFlat(m(G.Sum(as(x, 40, 6), 0)))) },
		"norm":     func(x *G.Node) *G.Node { return m(G.Norm(as(x, 40, 6), 1, 2)) },
		"cross entropy": func(x *G.Node) *G.Node {
			return m(G.Mean(m(G.BinaryXent(m(G.Sigmoid(x)), stockWeights(x, "target", 2, 4, 5, 6)))))
		},
		"classifier": func(x *G.Node) *G.Node {
			y := m(G.Conv2d(x, stockWeights(x, "k", 3, 4, 3, 3), tensor.Shape{3, 3}, []int{1, 1}, []int{1, 1}, []int{1, 1}))
			y, _ = batchNorm(y, "a", 1e-5)
			y = m(G.MaxPool2D(m(G.Rectify(y)), tensor.Shape{2, 2}, []int{0, 0}, []int{2, 2}))
			return m(G.SoftMax(m(G.Mul(as(y, 2, 18), stockWeights(x, "w", 18, 5)))))
		},
		"encoder and decoder with a skip": func(x *G.Node) *G.Node {
			x = as(x, 2, 5, 4, 6)
			coarse := m(G.LeakyRelu(m(G.MaxPool2D(x, tensor.Shape{2, 2}, []int{0, 0}, []int{2, 2})), 0.1))
			return m(G.Concat(1, m(G.Upsample2D(coarse, 2)), x))
		},
		"recurrent cell": func(x *G.Node) *G.Node {
			rows, w, bias := as(x, 40, 6), stockWeights(x, "w", 6, 6), stockWeights(x, "b", 6)
			state := stockWeights(x, "start", 6)
			for i := range 3 {
				gate := m(G.Sigmoid(m(G.Add(m(G.Mul(w, m(G.Slice(rows, G.S(i))))), bias))))
				state = m(G.HadamardProd(gate, m(G.Tanh(m(G.Mul(w, state))))))
			}
			return state
		},
	} {
		t.Run(name, func(t *testing.T) { assertLayer(t, f, []int{2, 4, 5, 6}) })
	}
}

func TestBatchNormUsesItsRunningStatisticsOutOfTraining(t *testing.T) {
	assertLayer(t, func(x *G.Node) *G.Node {
		y, op := batchNorm(x, "a", 1e-3)
		require.NoError(t, op.SetTraining(false))
		require.NoError(t, op.SetStats(stockTensor(signedDraw(4, 3), 3), stockTensor(stockDraw(5, 3), 3)))
		return y
	}, []int{2, 3, 2, 4}, G.EvalMode())
}

// Gorgonia prints epsilon to one decimal, and so merges the two.
func TestBatchNormsThatPrintAlikeStayApart(t *testing.T) {
	x, at := graph.Input("x", 5, 3), signedDraw(1, 15)
	norm := func(epsilon float64) stockFunc {
		return func(x *G.Node) *G.Node { y, _ := batchNorm(x, "a", epsilon); return y }
	}
	both := stockFunc(func(x *G.Node) *G.Node { return G.Must(G.Sub(norm(1e-2)(x), norm(1e-5)(x))) })
	want := floats.SubTo(make([]float64, 15), inGorgonia(t, norm(1e-2), at, x.Shape()), inGorgonia(t, norm(1e-5), at, x.Shape()))
	assert.InDeltaSlice(t, want, stockRun(t, x, at, both.apply(x)), 1e-12)
}

func TestGroupNormIsRightWhereGorgoniaIsNot(t *testing.T) {
	for size, faulty := range map[int]bool{263: false, 264: true} {
		f := stockFunc(func(x *G.Node) *G.Node {
			constant := func(name string, c float64) *G.Node {
				return G.NewMatrix(x.Graph(), G.Float64, G.WithShape(1, size), G.WithName(name), G.WithInit(G.ValuesOf(c)))
			}
			return G.Must(G.GroupNorm(x, constant("scale", 1), constant("bias", 0), 1, size, 0))
		})
		x, at := graph.Input("x", 1, size), signedDraw(1, size)
		got := stockRun(t, x, at, f.apply(x))
		mean, variance := stat.PopMeanVariance(got, nil)
		assert.InDeltaSlice(t, []float64{0, 1}, []float64{mean, variance}, 1e-12)
		assert.Equal(t, faulty, !floats.EqualApprox(got, inGorgonia(t, f, at, x.Shape()), 1e-9), "whether Gorgonia is wrong for %d elements", size)
	}
	uneven := stockFunc(func(x *G.Node) *G.Node { return groupNorm(x, 3) }).apply(graph.Input("x", 3, 4))
	assert.ErrorContains(t, uneven.Err(), "do not divide into 3 groups")
}

func TestAtAndMeanAreRightWhereGorgoniaIsNot(t *testing.T) {
	x, at := graph.Input("x", 2, 2, 3, 4), signedDraw(1, 48)
	for name, c := range map[string]struct {
		f    stockFunc
		want []float64
	}{
		"At": {func(x *G.Node) *G.Node { return G.Must(G.At(x, 1, 0, 2, 1)) }, at[33:34]},
		"Mean": {func(x *G.Node) *G.Node { return G.Must(G.Mean(x, 2, 3)) },
			[]float64{stat.Mean(at[:12], nil), stat.Mean(at[12:24], nil), stat.Mean(at[24:36], nil), stat.Mean(at[36:], nil)}},
	} {
		assert.InDeltaSlice(t, c.want, stockRun(t, x, at, c.f.apply(x)), 1e-12, name)
		assert.False(t, floats.EqualApprox(c.want, inGorgonia(t, c.f, at, x.Shape()), 1e-9), "Gorgonia's %s is right", name)
	}
}

func TestAMistakeInGorgoniaNamesTheCallersLine(t *testing.T) {
	f := graph.FromGorgonia(func(*G.Node) (*G.Node, error) { return nil, nil })
	assert.ErrorContains(t, f(graph.Input("x")).Err(), "gorgonia_layers_test.go:")
}

func TestGorgoniaWeightsAreValues(t *testing.T) {
	layer := graph.FromGorgoniaWithWeights(func(x *G.Node) (*G.Node, error) {
		w := G.NewMatrix(x.Graph(), G.Float64, G.WithShape(2, 3), G.WithName("w"), G.WithInit(G.GlorotN(1)))
		gain := G.NewScalar(x.Graph(), G.Float64, G.WithName("gain"))
		return G.Add(G.Must(G.Mul(gain, G.Must(G.Mul(w, x)))), stockWeights(x, "fixed", 2))
	})
	all, at := graph.Input("all", 10), signedDraw(1, 10)
	x, w, gain := all.Slice(0, 0, 3), all.Slice(0, 3, 9), all.Index(0, 9)
	want := w.Reshape(2, 3).MatMul(x).Mul(gain).Add(graph.Const(stockDraw(9, 2)))
	withGradient := func(y graph.Value) []float64 {
		return stockRun(t, all, at, graph.Concat(0, y, graph.Grad(y.Square().Sum(), all)[0]))
	}
	for _, w := range []graph.Value{w, w.Reshape(2, 3)} {
		assert.InDeltaSlice(t, withGradient(want), withGradient(layer(x, map[string]graph.Value{"w": w, "gain": gain})), 1e-12)
	}
	for message, weights := range map[string]map[string]graph.Value{
		`no input named "bias"`:                     {"w": w, "gain": gain, "bias": gain},
		`input "gain" has no value`:                 {"w": w},
		`input "w" changes between calls`:           {"gain": gain},
		`input "w": `:                               {"w": w.Reshape(3, 2), "gain": gain},
		"[2 3], but it is given a Value of shape [": {"w": x, "gain": gain},
		"the zero Value":                            {"w": {}, "gain": gain},
	} {
		assert.ErrorContains(t, layer(x, weights).Err(), message)
	}
}

// Each gradient is with respect to one image of 8 × 8, in one channel or four.
func BenchmarkGorgoniaGradient(b *testing.B) {
	m := G.Must
	convolve := func(x *G.Node) *G.Node {
		channels := x.Shape()[1]
		return m(G.Conv2d(x, stockWeights(x, "k", channels, channels, 3, 3), tensor.Shape{3, 3}, []int{1, 1}, []int{1, 1}, []int{1, 1}))
	}
	for name, f := range map[string]stockFunc{
		"Conv2d":    convolve,
		"MaxPool2D": func(x *G.Node) *G.Node { return m(G.MaxPool2D(x, tensor.Shape{2, 2}, []int{0, 0}, []int{2, 2})) },
		"BatchNorm": func(x *G.Node) *G.Node { y, _ := batchNorm(x, "a", 1e-5); return y },
	} {
		for _, channels := range []int{1, 4} {
			b.Run(fmt.Sprint(name, "/", channels), func(b *testing.B) {
				x := graph.Input("x", 1, channels, 8, 8)
				p, err := graph.Compile([]graph.Value{x}, graph.Grad(f.apply(x).Square().Sum(), x), graph.Options{})
				require.NoError(b, err)
				in, out := [][]float64{signedDraw(1, x.Size())}, [][]float64{make([]float64, x.Size())}
				for b.Loop() {
					err = p.Run(in, out)
				}
				require.NoError(b, err)
			})
		}
	}
}
