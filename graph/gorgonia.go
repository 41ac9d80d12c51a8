//go:build !cuda

package graph

import (
	"math"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/mirror"
	"github.com/reckon-da/reckon/graph/internal/stock"
)

// Node returns v as a float64 node of a new Gorgonia graph, which Gorgonia's own ops can extend,
// differentiate and run. The graph's ByName finds each Input.
func (v Value) Node() (*gorgonia.Node, error) {
	if bad, ok := check("Node", v); !ok {
		return nil, bad.err
	}
	return mirror.Export(v.n)
}

// FromGorgonia turns a function written with Gorgonia's own ops into one on Values, which serves as
// dynamics, observation operator or decoder.
//
// f gets a float64 node of its argument's shape. It is called several times, one call at a time, and must
// build the same graph in x.Graph() each time. Its other inputs need values, which are taken as constants.
//
// Arithmetic, products, convolutions, sums, maxima, softmax, slices and other rearrangements become primitives, and
// are as fast as native code. Any other op, a user's own included, runs on the tape machine: slowly, on one thread,
// with Gorgonia's gradient for it, and with no second derivative. Its tangent at a new point costs one gradient for
// each element of its result. Random ops are refused.
//
// Faults of Gorgonia v0.9.18 either are repaired or poison the result with an error that gives the remedy:
//
//   - Constants and ops that it would merge, because their printed forms or hashes agree, are kept apart.
//   - An input with no name is refused. Inputs with one name are one input, as always in Gorgonia.
//   - A strided slice that it would cut short is refused.
//   - S(i) drops its axis, and so does S(i, i+1), which Gorgonia makes the same thing. Any other range of one
//     element is refused, unless it is of a vector. A result that lost axes of length 1 in this way, and
//     otherwise has the argument's shape, gets them back.
//   - f may call gorgonia.Grad once, and Reckon differentiates the result correctly. A second call is refused.
func FromGorgonia(f func(x *gorgonia.Node) (*gorgonia.Node, error)) func(x Value) Value {
	return func(x Value) Value {
		if bad, ok := check("FromGorgonia", x); !ok {
			return bad
		}
		list, err := stock.Trace(f, x.Shape())
		if err != nil {
			return Errorf("FromGorgonia: %w", err)
		}
		lowered, dropped := map[*stock.Node]Value{}, false
		var y Value
		for _, n := range list {
			args := []Value{x}
			if n.Kind != "argument" {
				args = args[:0]
			}
			for _, a := range n.Args {
				args = append(args, lowered[a])
			}
			// Gorgonia is loose about axes of length 1, and the ops that follow were built on its shapes.
			if y = lowerStock(n, args).Reshape(n.Shape...); y.err != nil {
				return Errorf("FromGorgonia: in %v: %w", n, y.err)
			}
			lowered[n], dropped = y, dropped || n.Kind == "sliceOp" && y.Rank() < args[0].Rank()
		}
		if dropped && y.Rank() < x.Rank() && slices.Equal(longAxes(y), longAxes(x)) {
			return y.Reshape(x.shape()...)
		}
		return y
	}
}

func longAxes(v Value) []int { return slices.DeleteFunc(v.Shape(), func(n int) bool { return n == 1 }) }

var stockUnary = map[string]func(Value) Value{
	"abs": Value.Abs, "sign": Value.Sign, "ceil": Value.Ceil, "floor": Value.Floor, "sin": Value.Sin, "cos": Value.Cos,
	"exp": Value.Exp, "ln": Value.Log, "neg": Value.Neg, "square": Value.Square, "sqrt": Value.Sqrt,
	"tanh": Value.Tanh, "sigmoid": Value.Sigmoid, "log1p": Value.Log1p, "expm1": Value.Expm1,
	"log2":    func(x Value) Value { return x.Log().MulConst(math.Log2E) },
	"inv":     func(x Value) Value { return Scalar(1).Div(x) },
	"invSqrt": func(x Value) Value { return Scalar(1).Div(x.Sqrt()) },
	"cube":    func(x Value) Value { return x.Square().Mul(x) },
	"softplus": func(x Value) Value {
		return x.Max(Scalar(0)).Add(x.Abs().Neg().Exp().Log1p())
	},
}

var stockBinary = map[string]func(a, b Value) Value{
	"+": Value.Add, "-": Value.Sub, "⊙": Value.Mul, "÷": Value.Div, "^": Value.Pow,
	"<": Value.Less, ">": Value.Greater, "<=": Value.LessEq, ">=": Value.GreaterEq, "==": Value.Equal, "!=": Value.NotEqual,
	"minBetween": Value.Min, "maxBetween": Value.Max,
}

// lowerStock computes the elements of n, in order. Their shape may differ from n's in axes of length 1.
func lowerStock(n *stock.Node, args []Value) Value {
	switch {
	case n.Kind == "constant":
		return Const(n.Data)
	case stockUnary[n.Operator] != nil:
		return stockUnary[n.Operator](args[0])
	case stockBinary[n.Operator] != nil:
		return stockElementwise(stockBinary[n.Operator], args[0], args[1])
	case stockBinary[n.Kind] != nil:
		return stockElementwise(stockBinary[n.Kind], args[0], args[1])
	}
	switch n.Kind {
	case "argument", "reshapeOp", "dtConvOp":
		return args[0]
	case "linAlgBinOp":
		return stockProduct(n, args[0], args[1])
	case "sumOp":
		return args[0].Sum(n.Axes...)
	case "maxOp":
		return args[0].ReduceMax(n.Axes...)
	case "softmaxOp":
		return stockSoftmax(args[0], n.Axes[0], n.Log)
	case "transposeOp":
		return args[0].Transpose(n.Axes...)
	case "concatOp":
		return Concat(n.Axes[0], args...)
	case "byIndicesOp":
		return stockTake(args[0], n.Axes[0], args[1])
	case "im2colOp":
		return stockWindows(n, args[0], n.Shape)
	case "col2imOp": // the adjoint of im2col
		images := Input("images", n.Shape...)
		return VJP([]Value{stockWindows(n, images, args[0].shape())}, args, []Value{images})[0]
	case "sizeOp":
		return args[0].along("SizeOf", n.Axes[0], func(_, length int) Value { return Scalar(float64(length)) })
	case "repeatOp":
		shape := n.Shape
		outer, length, inner := ir.Around(shape, n.Axes[0])
		times := ir.Size(shape) / args[0].Size()
		return args[0].Reshape(outer, length/times, 1, inner).Broadcast(outer, length/times, times, inner)
	case "sliceOp":
		return stockSlice(n, args[0])
	case "sliceIncrOp": // the adjoint of a slice
		whole := Input("sliced", args[0].shape()...)
		part := stockSlice(n, whole)
		return VJP([]Value{part}, []Value{args[1].Reshape(part.shape()...)}, []Value{whole})[0]
	}
	node, err := stock.OnTape(n, nodes(args))
	return Value{n: node, err: err}
}

// stockElementwise pairs elements in order, since Gorgonia counts a row, a column and a vector as one shape.
func stockElementwise(f func(a, b Value) Value, a, b Value) Value {
	if a.Size() == b.Size() {
		b = b.Reshape(a.shape()...)
	}
	return f(a, b)
}

func stockProduct(n *stock.Node, a, b Value) Value {
	factors := [2]Value{a, b}
	for i, v := range factors {
		if n.Transposed[i] && v.Rank() >= 2 {
			factors[i].n = ir.Swap(v.n, v.Rank()-2, v.Rank()-1)
		}
	}
	switch a, b = factors[0], factors[1]; n.Operator {
	case "vector":
		return a.MatMul(b.Reshape(-1))
	case "inner":
		return a.Reshape(-1).MatMul(b.Reshape(-1))
	case "outer":
		return a.Reshape(-1, 1).Mul(b.Reshape(1, -1))
	}
	return a.MatMul(b)
}

func stockSoftmax(x Value, axis int, log bool) Value {
	return x.along("SoftMax", axis, func(axis, _ int) Value {
		kept := ir.Resized(x.shape(), axis, 1)
		shifted := x.Sub(x.ReduceMax(axis).Reshape(kept...).StopGradient())
		total := shifted.Exp().Sum(axis).Reshape(kept...)
		if log {
			return shifted.Sub(total.Log())
		}
		return shifted.Exp().Div(total)
	})
}

func stockSlice(n *stock.Node, x Value) Value {
	return x.SliceStep(n.Axes[0], n.Start, n.Start+(n.Count-1)*n.Step+1, n.Step)
}

// stockWindows gathers the windows of x, which is [image, channel, row, column], as [image, row, column, channel × tap].
func stockWindows(n *stock.Node, x Value, shape []int) Value {
	from, axes := x.shape(), make([]convAxis, len(n.Window))
	for d, w := range n.Window {
		axes[d] = convAxis{length: from[2+d], window: w.Taps, stride: w.Stride, dilation: w.Dilation, spacing: 1, before: w.Padding, count: shape[1+d]}
	}
	windows := x.Reshape(from[0], from[1], -1).Take(2, windowIndex(axes, false))
	return windows.Reshape(from[0], from[1], shape[1]*shape[2], -1).Transpose(0, 2, 1, 3).Reshape(shape...)
}

// stockTake refuses an index out of range, for which Gather would read a zero.
func stockTake(x Value, axis int, index Value) Value {
	return x.along("ByIndices", axis, func(axis, length int) Value {
		if at, known := index.Constant(); known && len(at) > 0 && (slices.Min(at) < 0 || slices.Max(at) >= float64(length)) {
			return Errorf("ByIndices: an index lies outside axis %d of shape %v", axis, x.shape())
		}
		return x.Gather(axis, index.Reshape(-1))
	})
}
