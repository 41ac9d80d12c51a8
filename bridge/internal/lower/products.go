package lower

import (
	"slices"
	"strconv"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// sumOfProducts extends f, which sums up to terms products of real planes, to any element type.
func (l *lowerer) sumOfProducts(a, b tensor, shape []int, terms int, f func(x, y graph.Value) graph.Value) tensor {
	switch {
	case a.empty() || b.empty():
		return filled(a.Element, 0, shape)
	case a.Kind == mlir.Bool:
		return truth(f(a.re, b.re).Greater(scalar(0)))
	case !a.Discrete():
		return bilinear(a, b, shape, f)
	}
	a, b = l.exact(a.settled()), l.exact(b.settled())
	most := a.magnitude() * b.magnitude() * float64(terms)
	if most > exactRange.hi { // no partial sum may leave the exact range
		most = l.exact(discrete(index, f(a.re.Abs(), b.re.Abs()), bounds{0, most})).hi
	}
	return l.wrapped(a.Element, f(a.re, b.re), bounds{-most, most})
}

// factors converts both operands to the result's element type.
func (l *lowerer) factors(op *mlir.Op, in []tensor) (a, b tensor) {
	requireOperands(in, 2)
	e := op.Results[0].Type.Element
	return l.convert(in[0], e), l.convert(in[1], e)
}

func (l *lowerer) dot(op *mlir.Op, in []tensor) tensor {
	a, b := l.factors(op, in)
	require(a.rank() > 0 && b.rank() > 0, "it takes vectors or matrices")
	return l.contract(a, b, nil, nil, []int{a.rank() - 1}, []int{0})
}

func (l *lowerer) dotGeneral(op *mlir.Op, in []tensor) tensor {
	a, b := l.factors(op, in)
	return l.contract(a, b, axes(op, "lhs_batching_dimensions", a.rank()), axes(op, "rhs_batching_dimensions", b.rank()),
		axes(op, "lhs_contracting_dimensions", a.rank()), axes(op, "rhs_contracting_dimensions", b.rank()))
}

// contract returns the batch axes, then a's free axes, then b's.
func (l *lowerer) contract(a, b tensor, aBatch, bBatch, aSum, bSum []int) tensor {
	batch, summed := pick(a.shape, aBatch), pick(a.shape, aSum)
	require(slices.Equal(batch, pick(b.shape, bBatch)) && slices.Equal(summed, pick(b.shape, bSum)), "the paired axes of its operands differ in size")
	aFree, bFree := otherAxes(a.rank(), aBatch, aSum), otherAxes(b.rank(), bBatch, bSum)
	rows, columns := pick(a.shape, aFree), pick(b.shape, bFree)
	shape := slices.Concat(batch, rows, columns)
	requireFits(shape...)
	a, b = a.transpose(slices.Concat(aBatch, aFree, aSum)), b.transpose(slices.Concat(bBatch, bSum, bFree))
	k := product(summed)
	if k == 1 { // an outer product is elementwise, and fuses
		ones := func(like []int) []int { return slices.Repeat([]int{1}, len(like)) }
		a, b = a.reshape(slices.Concat(batch, rows, ones(columns))...), b.reshape(slices.Concat(batch, ones(rows), columns)...)
		return l.sumOfProducts(a, b, shape, 1, graph.Value.Mul)
	}
	matrices := func(m, n int) []int { return slices.Concat(batch, []int{m, n}) }
	m, n := product(rows), product(columns)
	return l.sumOfProducts(a.reshape(matrices(m, k)...), b.reshape(matrices(k, n)...), matrices(m, n), k, graph.Value.MatMul).reshape(shape...)
}

// convolutionOrder returns the axes of a layout such as [b, f, 0, 1] in the order of the given labels.
func convolutionOrder(op *mlir.Op, name string, labels []string) []int {
	layout := op.Attributes[name].List
	order := make([]int, len(labels))
	for i, label := range labels {
		order[i] = slices.IndexFunc(layout, func(a mlir.Attribute) bool { return a.Text == label })
	}
	require(len(layout) == len(labels) && !slices.Contains(order, -1), "its dimension numbers do not fit its operands")
	return order
}

func (l *lowerer) convolution(op *mlir.Op, in []tensor) tensor {
	x, kernel := l.factors(op, in)
	n := x.rank() - 2
	require(n >= 0, "its operands need a batch and a feature axis")
	var space []string
	for i := range n {
		space = append(space, strconv.Itoa(i))
	}
	channelsLast := slices.Concat([]string{"b"}, space, []string{"f"})
	x = x.transpose(convolutionOrder(op, "input_layout", channelsLast))
	kernel = kernel.transpose(convolutionOrder(op, "kernel_layout", append(space, "i", "o")))
	order := convolutionOrder(op, "output_layout", channelsLast)
	shape := pick(op.Results[0].Type.Shape, order)

	o := graph.ConvOptions{
		Stride: positive(op, "window_strides", n), Dilation: positive(op, "rhs_dilation", n), InputDilation: positive(op, "lhs_dilation", n),
		Groups: positive(op, "feature_group_count", 1)[0], Before: make([]int, n), After: make([]int, n),
	}
	padding, reversed := integersOr(op, "padding", 2*n, 0), integersOr(op, "window_reversal", n, 0)
	for i := range n {
		before, after := padding[2*i], padding[2*i+1]
		reach := before + (x.shape[i+1]-1)*o.InputDilation[i] + 1 + after - (kernel.shape[i]-1)*o.Dilation[i]
		require(x.empty() || kernel.empty() || reach > 0 && (reach-1)/o.Stride[i]+1 == shape[i+1], "its window does not give the declared shape")
		o.Before[i], o.After[i] = before, after
		if reversed[i] != 0 {
			kernel = kernel.reverse(i)
		}
	}
	requireFits(slices.Concat(shape[:n+1], kernel.shape[:n], x.shape[n+1:])...)
	if groups := positive(op, "batch_group_count", 1)[0]; groups > 1 {
		// Each group of the batch meets its own group of filters, as a group of features would.
		require(o.Groups == 1, "it has both batch and feature groups")
		split := x.reshape(slices.Concat([]int{groups, x.shape[0] / groups}, x.shape[1:])...)
		split = split.transpose(slices.Concat(otherAxes(n + 2)[1:], []int{0, n + 2}))
		x, o.Groups = split.reshape(append(slices.Clone(split.shape[:n+1]), groups*x.shape[n+1])...), groups
	}
	out := l.sumOfProducts(x, kernel, shape, product(kernel.shape[:n+1]), func(x, k graph.Value) graph.Value {
		return x.Conv(k, o)
	})
	return out.transpose(inverse(order))
}

func fft(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	t, kind := in[0], op.Attributes["fft_type"].Text
	lengths := integers(op, "fft_length")
	n := len(lengths)
	require(1 <= n && n <= min(3, t.rank()) && slices.Min(lengths) > 0, "fft_length must hold one to three positive lengths")
	require(!t.Discrete() && (t.Kind == mlir.Float) == (kind == "RFFT"), "its type does not fit its operand")
	full := slices.Concat(t.shape[:t.rank()-n], lengths)
	half := resized(full, t.rank()-1, lengths[n-1]/2+1)
	from, to := full, full
	var z number
	switch kind {
	case "FFT":
		z = t.number().FFT(n)
	case "IFFT":
		z = t.number().IFFT(n)
	case "RFFT":
		z, to, t.Kind = t.re.RFFT(n), half, mlir.Complex
	case "IRFFT":
		z.Re, from, t.Kind = t.number().IRFFT(lengths...), half, mlir.Float
	default:
		require(false, "it has no fft_type")
	}
	require(slices.Equal(t.shape, from), "fft_length does not fit its operand")
	t.shape = to
	return t.with(z.Re, z.Im)
}
