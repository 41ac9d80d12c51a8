//go:build !cuda

package graph_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/reckon-da/reckon/graph"
)

// stockFunc is a user's function, in the style of gorgonia.Must.
type stockFunc func(x *G.Node) *G.Node

func (f stockFunc) apply(x graph.Value) graph.Value {
	return graph.FromGorgonia(func(x *G.Node) (*G.Node, error) { return f(x), nil })(x)
}

func stockDraw(seed uint64, n int) []float64 {
	rng, data := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range data {
		data[i] = 0.2 + rng.Float64()
	}
	return data
}

func stockTensor(data []float64, shape ...int) *tensor.Dense {
	return tensor.New(tensor.WithShape(shape...), tensor.WithBacking(slices.Clone(data)))
}

func stockWeights(x *G.Node, name string, shape ...int) *G.Node {
	return G.NodeFromAny(x.Graph(), stockTensor(stockDraw(9, tensor.Shape(shape).TotalSize()), shape...), G.WithName(name))
}

func stockRun(t *testing.T, x graph.Value, data []float64, y graph.Value) []float64 {
	t.Helper()
	program, err := graph.Compile([]graph.Value{x}, []graph.Value{y}, graph.Options{})
	require.NoError(t, err)
	out := make([]float64, y.Size())
	for range 2 { // the second run must not see what the first left behind
		require.NoError(t, program.Run([][]float64{data}, [][]float64{out}))
	}
	return out
}

// stockError is the largest difference between elements, relative to their size where that is above 1.
func stockError(got, want []float64) (worst float64) {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	for i, w := range want {
		worst = max(worst, math.Abs(got[i]-w)/max(1, math.Abs(got[i]), math.Abs(w)))
	}
	return worst
}

func TestFromGorgoniaMatchesTapeMachineAndDifferences(t *testing.T) {
	m := G.Must
	image := func(x *G.Node) *G.Node { return m(G.Reshape(x, tensor.Shape{1, 1, 3, 4})) }
	cases := map[string]stockFunc{
		"unary": func(x *G.Node) *G.Node {
			sum := x
			for _, f := range []func(*G.Node) (*G.Node, error){
				G.Abs, G.Sign, G.Ceil, G.Floor, G.Sin, G.Cos, G.Exp, G.Log, G.Log2, G.Neg, G.Square, G.Sqrt,
				G.Inverse, G.InverseSqrt, G.Cube, G.Tanh, G.Sigmoid, G.Log1p, G.Expm1, G.Softplus, G.Rectify,
			} {
				sum = m(G.Add(sum, m(f(x))))
			}
			return sum
		},
		"binary": func(x *G.Node) *G.Node {
			w := stockWeights(x, "w", 3, 4)
			y := m(G.HadamardDiv(m(G.Pow(x, w)), m(G.Sub(G.NewConstant(3.0), x))))
			return m(G.Add(m(G.HadamardProd(y, m(G.Gt(x, w, true)))), m(G.MaxBetween(x, w))))
		},
		"products": func(x *G.Node) *G.Node {
			v := m(G.Mul(m(G.Mul(x, stockWeights(x, "a", 4, 2))), stockWeights(x, "b", 2)))
			return m(G.Mul(m(G.OuterProd(v, m(G.Mul(v, x)))), m(G.Mul(v, v))))
		},
		"batched product": func(x *G.Node) *G.Node {
			return m(G.BatchedMatMul(m(G.Reshape(x, tensor.Shape{2, 2, 3})), stockWeights(x, "w", 2, 3, 2)))
		},
		"reductions": func(x *G.Node) *G.Node {
			centred := m(G.BroadcastSub(x, m(G.Mean(x, 1)), nil, []byte{1}))
			return m(G.Add(m(G.Max(centred, 0)), m(G.Sum(m(G.SoftMax(x)), 0))))
		},
		"roll": func(x *G.Node) *G.Node {
			flat := m(G.Reshape(m(G.Transpose(x)), tensor.Shape{12}))
			return m(G.Concat(0, m(G.Slice(flat, G.S(2, 12))), m(G.Slice(flat, G.S(0, 2)))))
		},
		"index": func(x *G.Node) *G.Node { return m(G.Square(m(G.Slice(x, G.S(1), G.S(1, 3))))) },
		"convolution": func(x *G.Node) *G.Node {
			return m(G.Tanh(m(G.Conv2d(image(x), stockWeights(x, "k", 2, 1, 2, 2), tensor.Shape{2, 2}, []int{0, 0}, []int{1, 1}, []int{1, 1}))))
		},
		"convolution of images with channels": func(x *G.Node) *G.Node {
			images := m(G.Reshape(m(G.OuterProd(stockWeights(x, "v", 10), m(G.Reshape(x, tensor.Shape{12})))), tensor.Shape{2, 3, 4, 5}))
			return m(G.Conv2d(images, stockWeights(x, "k", 2, 3, 2, 3), tensor.Shape{2, 3}, []int{2, 1}, []int{1, 2}, []int{2, 1}))
		},
		"gradient of a convolution": func(x *G.Node) *G.Node {
			y := m(G.Conv2d(image(x), stockWeights(x, "k", 2, 1, 2, 3), tensor.Shape{2, 3}, []int{1, 1}, []int{2, 1}, []int{1, 1}))
			gradients, _ := G.Grad(m(G.Sum(m(G.Cube(y)))), x)
			return gradients[0]
		},
		"pooling on the tape": func(x *G.Node) *G.Node {
			return onTape(m(G.MaxPool2D(image(x), tensor.Shape{2, 2}, []int{0, 0}, []int{1, 1})), image(x))
		},
	}
	for name, f := range cases {
		t.Run(name, func(t *testing.T) {
			at, direction := stockDraw(1, 12), stockDraw(2, 12)
			g := G.NewGraph()
			var want G.Value
			G.Read(f(G.NodeFromAny(g, stockTensor(at, 3, 4), G.WithName("x"))), &want)
			require.NoError(t, G.NewTapeMachine(g).RunAll())
			x := graph.Input("x", 3, 4)
			y := f.apply(x)
			assert.LessOrEqual(t, stockError(stockRun(t, x, at, y), want.Data().([]float64)), 1e-12, "the value")

			const h = 1e-6
			slope := stockRun(t, x, floats.AddScaledTo(make([]float64, 12), at, h, direction), y)
			floats.Sub(slope, stockRun(t, x, floats.AddScaledTo(make([]float64, 12), at, -h, direction), y))
			floats.Scale(0.5/h, slope)
			tangent := graph.JVP([]graph.Value{y}, []graph.Value{x}, []graph.Value{graph.Const(direction, 3, 4)})[0]
			assert.LessOrEqual(t, stockError(stockRun(t, x, at, tangent), slope), 1e-6, "the tangent")
			weights := stockDraw(3, y.Size())
			gradient := stockRun(t, x, at, graph.Grad(y.Reshape(-1).Mul(graph.Const(weights)).Sum(), x)[0])
			assert.LessOrEqual(t, stockError([]float64{floats.Dot(gradient, direction)}, []float64{floats.Dot(slope, weights)}), 1e-6, "the adjoint")

			batch := graph.Batch(func(a []graph.Value) []graph.Value { return []graph.Value{f.apply(a[0])} }, graph.Stack(0, x.MulConst(2), x))[0]
			assert.LessOrEqual(t, stockError(stockRun(t, x, at, batch.Index(0, 1)), want.Data().([]float64)), 1e-12, "a member of a batch")
		})
	}
}

// The interrupt is called before each run of the tape machine, so it counts them.
func TestTapeTangentsShareOneJacobianAndStopBetweenItsRows(t *testing.T) {
	const size, directions = 36, 50
	x, dx := graph.Input("x", 1, 1, 6, 6), graph.Input("dx", 1, 1, 6, 6)
	y := stockFunc(func(x *G.Node) *G.Node {
		return onTape(G.Must(G.MaxPool2D(x, tensor.Shape{3, 3}, []int{1, 1}, []int{1, 1})), x)
	}).apply(x)
	calls, limit := 0, math.MaxInt
	inputs := []graph.Value{x, dx}
	p, err := graph.Compile(inputs, graph.JVP([]graph.Value{y}, inputs[:1], inputs[1:]), graph.Options{
		Batch: directions, Shared: inputs[:1], Serial: true, Interrupt: func() error {
			if calls++; calls > limit {
				return context.Canceled
			}
			return nil
		},
	})
	require.NoError(t, err)
	changes, got := stockDraw(0, directions*size), make([]float64, directions*size)
	for seed := range uint64(3) {
		at := stockDraw(1+seed, size)
		calls, limit = 0, size/2
		require.ErrorIs(t, p.Run([][]float64{at, changes}, [][]float64{got}), context.Canceled)
		calls, limit = 0, size+directions
		require.NoError(t, p.Run([][]float64{at, changes}, [][]float64{got}))
		for i, largest := range stockRun(t, x, at, y) {
			for d := range directions {
				require.Equal(t, changes[d*size+slices.Index(at, largest)], got[d*size+i])
			}
		}
	}
}

func TestFromGorgoniaRepairsFaults(t *testing.T) {
	m := G.Must
	base := stockDraw(4, 100)
	other := slices.Clone(base)
	other[50]++
	ramp := floats.Span(make([]float64, 600), 0, 599)
	cases := map[string]struct {
		f        stockFunc
		shape    []int
		at, want []float64
	}{
		"constants that print alike": {func(x *G.Node) *G.Node {
			a, b := G.NewConstant(stockTensor(base, 100)), G.NewConstant(stockTensor(other, 100))
			return m(G.Sub(m(G.Mul(x, b)), m(G.Mul(x, a))))
		}, []int{100}, ramp[:100], []float64{50}},
		"matrices that print alike": {func(x *G.Node) *G.Node {
			a, b := G.NewConstant(stockTensor(base, 25, 4)), G.NewConstant(stockTensor(other, 25, 4))
			return m(G.Sum(m(G.Sub(m(G.Mul(b, x)), m(G.Mul(a, x))))))
		}, []int{4}, ramp[:4], []float64{2}},
		"constants of one name": {func(x *G.Node) *G.Node {
			return m(G.Mul(m(G.Add(x, G.NewConstant(2.0, G.WithName("c")))), G.NewConstant(3.0, G.WithName("c"))))
		}, nil, []float64{1}, []float64{9}},
		"slices whose bounds share their low bytes": {func(x *G.Node) *G.Node {
			return m(G.Sub(m(G.Slice(x, G.S(257, 259))), m(G.Slice(x, G.S(1, 3)))))
		}, []int{600}, ramp, []float64{256, 256}},
		"softmax and its logarithm": {func(x *G.Node) *G.Node {
			return m(G.Sub(m(G.SoftMax(x)), m(G.LogSoftMax(x))))
		}, []int{2}, []float64{1, 1}, []float64{0.5 + math.Ln2, 0.5 + math.Ln2}},
		"a slice that drops the only row": {func(x *G.Node) *G.Node {
			return m(G.Slice(x, G.S(0, 1)))
		}, []int{1, 5}, ramp[:5], ramp[:5]},
		"a stride by indices": {func(x *G.Node) *G.Node {
			return m(G.ByIndices(x, G.NewConstant(tensor.New(tensor.WithBacking([]int{0, 2, 4}))), 0))
		}, []int{5}, ramp[:5], []float64{0, 2, 4}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			x := graph.Input("x", c.shape...)
			y := c.f.apply(x)
			assert.LessOrEqual(t, stockError(stockRun(t, x, c.at, y), c.want), 1e-12, "the value")
			if y.Size() == x.Size() {
				assert.Equal(t, x.Shape(), y.Shape())
			}
		})
	}
}

// The pair comes from a birthday search over x + c. It holds for the name that FromGorgonia gives to x.
func TestFromGorgoniaKeepsCollidingNodesApart(t *testing.T) {
	pair := [2]float64{0.5371572486678026, 0.9796982791600118}
	f := stockFunc(func(x *G.Node) *G.Node {
		a, b := G.Must(G.Add(x, G.NewConstant(pair[0]))), G.Must(G.Add(x, G.NewConstant(pair[1])))
		assert.Equal(t, a.Hashcode(), b.Hashcode(), "the two sums do not collide")
		return G.Must(G.Sub(a, b))
	})
	x := graph.Input("x")
	got := stockRun(t, x, []float64{1}, f.apply(x))
	assert.LessOrEqual(t, stockError(got, []float64{pair[0] - pair[1]}), 1e-12, "the difference")
}

func TestFromGorgoniaDifferentiatesAGradient(t *testing.T) {
	x, at := graph.Input("x", 3), []float64{1, 2, 3}
	force := stockFunc(func(x *G.Node) *G.Node {
		cubes := G.Must(G.Sum(G.Must(G.Cube(x))))
		gradients, err := G.Grad(G.Must(G.Add(cubes, G.Must(G.Square(G.Must(G.Slice(x, G.S(1))))))), x)
		require.NoError(t, err)
		return gradients[0]
	}).apply(x)
	assert.LessOrEqual(t, stockError(stockRun(t, x, at, force), []float64{3, 16, 27}), 1e-12, "the gradient")
	assert.LessOrEqual(t, stockError(stockRun(t, x, at, graph.Grad(force.Sum(), x)[0]), []float64{6, 14, 18}), 1e-12, "its gradient")
}

func TestFromGorgoniaRefusesWithARemedy(t *testing.T) {
	m := G.Must
	unnamed := func(x *G.Node, seed uint64) *G.Node {
		return G.NewMatrix(x.Graph(), tensor.Float64, G.WithShape(5, 2), G.WithValue(stockTensor(stockDraw(seed, 10), 5, 2)))
	}
	gradient := func(y, x *G.Node) *G.Node {
		gradients, err := G.Grad(m(G.Sum(y)), x)
		require.NoError(t, err)
		return gradients[0]
	}
	for remedy, f := range map[string]stockFunc{
		"WithName":                func(x *G.Node) *G.Node { return m(G.Add(m(G.Add(x, unnamed(x, 1))), unnamed(x, 2))) },
		"WithValue":               func(x *G.Node) *G.Node { return m(G.Mul(x, G.NewScalar(x.Graph(), tensor.Float64, G.WithName("a")))) },
		"ByIndices":               func(x *G.Node) *G.Node { return m(G.Slice(x, G.S(0, 5, 2))) },
		"put the axis back":       func(x *G.Node) *G.Node { return m(G.Slice(x, G.S(4, 5, 1))) },
		"graph.Grad":              func(x *G.Node) *G.Node { return gradient(gradient(m(G.Cube(x)), x), x) },
		"a random op":             func(x *G.Node) *G.Node { return m(G.Dropout(x, 0.5)) },
		"different graph on each": func(x *G.Node) *G.Node { return m(G.Add(x, G.NewConstant(rand.Float64()))) },
		"draw its values once": func(x *G.Node) *G.Node {
			return m(G.Mul(x, G.NewScalar(x.Graph(), tensor.Float64, G.WithName("a"), G.WithValue(rand.Float64()))))
		},
		"Shape mismatch": func(x *G.Node) *G.Node { return m(G.Add(x, m(G.Transpose(x)))) },
		"nil node":       func(*G.Node) *G.Node { return nil },
	} {
		assert.ErrorContains(t, f.apply(graph.Input("x", 5, 2)).Err(), remedy)
	}

	x := graph.Input("x", 1, 1, 2, 2)
	pooled := stockFunc(func(x *G.Node) *G.Node {
		return onTape(m(G.MaxPool2D(x, tensor.Shape{2, 2}, []int{0, 0}, []int{1, 1})), x)
	}).apply(x)
	second := graph.Grad(graph.Grad(pooled.Square().Sum(), x)[0].Sum(), x)[0]
	assert.ErrorContains(t, second.Err(), "second derivatives")
}
