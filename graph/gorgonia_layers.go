//go:build !cuda

package graph

import (
	"math"

	"github.com/reckon-da/reckon/graph/internal/stock"
)

// Gorgonia's layers take images as [image, channel, row, column].

// stockWindows gathers rows × columns windows of x, as [image, channel, window, tap]. Padding reads zeros.
func stockWindows(n *stock.Node, x Value, rows, columns int) Value {
	from, axes := x.shape(), make([]convAxis, len(n.Window))
	for d, count := range []int{rows, columns} {
		w := n.Window[d]
		axes[d] = convAxis{length: from[2+d], window: w.Taps, stride: w.Stride, dilation: w.Dilation, spacing: 1, before: w.Padding, count: count}
	}
	return x.Reshape(from[0], from[1], -1).Take(2, windowIndex(axes, false)).Reshape(from[0], from[1], rows*columns, -1)
}

// stockColumns is im2col, whose shape is [image, row, column, channel × tap].
func stockColumns(n *stock.Node, x Value, shape []int) Value {
	return stockWindows(n, x, shape[1], shape[2]).Transpose(0, 2, 1, 3).Reshape(shape...)
}

// stockMaxPool leaves the padding out. A window with nothing else gives the lowest number, as in Gorgonia.
func stockMaxPool(n *stock.Node, x Value) Value {
	inside := stockWindows(n, Full(1, 1, 1, x.shape()[2], x.shape()[3]), n.Shape[2], n.Shape[3])
	return Select(inside, stockWindows(n, x, n.Shape[2], n.Shape[3]), Scalar(-math.MaxFloat64)).ReduceMax(3)
}

// stockAveragePool divides by the width of the image, as Gorgonia does: weights that were trained there rely on it.
func stockAveragePool(n *stock.Node, x Value) Value {
	return stockWindows(n, x, n.Shape[2], n.Shape[3]).Sum(3).Div(Scalar(float64(x.shape()[3])))
}

func stockUpsample(n *stock.Node, x Value) Value {
	if x.Rank() != 4 {
		return Errorf("shape %v is not [image, channel, row, column]", x.shape())
	}
	rows, columns := x.shape()[2], x.shape()[3]
	lines, scale := x.Size()/columns, n.Shape[2]/rows
	return x.Reshape(lines, 1, columns, 1).Broadcast(lines, scale, columns, scale)
}

func stockBatchNorm(n *stock.Node, x Value) Value {
	channels := x.shape()[1]
	x = x.Reshape(x.shape()[0], channels, -1)
	if n.Mean != nil {
		return x.Sub(Const(n.Mean, channels, 1)).Div(Const(n.Variance, channels, 1).AddConst(n.Epsilon).Sqrt())
	}
	return standardized(x, n.Epsilon)
}

func stockGroupNorm(n *stock.Node, x Value) Value {
	if x.Rank() < 2 || n.Groups < 1 || x.shape()[1]%n.Groups != 0 {
		return Errorf("the channels of shape %v do not divide into %d groups", x.shape(), n.Groups)
	}
	return standardized(x.Reshape(1, x.shape()[0]*n.Groups, -1), n.Epsilon)
}

// standardized gives each x[:, i, :] a mean of 0 and, but for epsilon, a variance of 1.
func standardized(x Value, epsilon float64) Value {
	centred := x.Sub(x.Mean(0, 2).Reshape(-1, 1))
	return centred.Div(centred.Square().Mean(0, 2).Reshape(-1, 1).AddConst(epsilon).Sqrt())
}
