//go:build !cuda

package graph

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/stock"
)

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
	case "argument", "reshapeOp", "dtConvOp", "dropoutOp": // only a dropout of nothing gets here
		return args[0]
	case "weight":
		return stockWeight(n, args[0])
	case "tensordotOp":
		return stockContraction(args[0], args[1], n.Axes[:len(n.Axes)/2], n.Axes[len(n.Axes)/2:])
	case "atOp":
		element := args[0]
		for _, i := range n.Element {
			element = element.Index(0, i)
		}
		return element
	case "diagFlatOp":
		size := args[0].Size()
		return args[0].Reshape(size, 1).Pad(1, 0, size).Reshape(-1).Slice(0, 0, size*size)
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
		return stockColumns(n, args[0], n.Shape)
	case "col2imOp": // the adjoint of im2col
		images := Input("images", n.Shape...)
		return VJP([]Value{stockColumns(n, images, args[0].shape())}, args, []Value{images})[0]
	case "maxPoolOp":
		return stockMaxPool(n, args[0])
	case "avgPoolOp":
		return stockAveragePool(n, args[0])
	case "globalAveragePoolOp":
		return args[0].Mean(2, 3)
	case "upsampleOp":
		return stockUpsample(n, args[0])
	case "BatchNormOp":
		return stockBatchNorm(n, args[0])
	case "GroupNormOp":
		return stockGroupNorm(n, args[0])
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

// stockWeight refuses another shape of the same size, which is most likely a transpose.
func stockWeight(n *stock.Node, w Value) Value {
	if w.Size() != ir.Size(n.Shape) || w.Rank() > 1 && !slices.Equal(w.shape(), n.Shape) {
		return Errorf("its shape is %v, but it is given a Value of shape %v", n.Shape, w.shape())
	}
	return w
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

// stockContraction sums the products over pairs of axes, and keeps the other axes of a and then those of b.
func stockContraction(a, b Value, aAxes, bAxes []int) Value {
	matrix := func(v Value, summed []int) Value {
		kept := slices.DeleteFunc(ir.Axes(v.Rank()), func(d int) bool { return slices.Contains(summed, d) })
		return v.Transpose(slices.Concat(kept, summed)...).Reshape(ir.Size(ir.Permuted(v.shape(), kept)), -1)
	}
	return matrix(a, aAxes).MatMul(matrix(b, bAxes).Transpose())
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

// stockTake refuses an index out of range, for which Gather would read a zero.
func stockTake(x Value, axis int, index Value) Value {
	return x.along("ByIndices", axis, func(axis, length int) Value {
		if at, known := index.Constant(); known && len(at) > 0 && (slices.Min(at) < 0 || slices.Max(at) >= float64(length)) {
			return Errorf("ByIndices: an index lies outside axis %d of shape %v", axis, x.shape())
		}
		return x.Gather(axis, index.Reshape(-1))
	})
}
