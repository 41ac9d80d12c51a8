package lower

import (
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

func (t tensor) reshape(shape ...int) tensor {
	require(product(shape) == t.size(), "shape %v cannot become %v", t.shape, shape)
	if slices.Equal(shape, t.shape) {
		return t
	}
	return t.move(shape, func(v graph.Value) graph.Value { return v.Reshape(shape...) })
}

func (t tensor) broadcast(shape []int) tensor {
	if slices.Equal(shape, t.shape) {
		return t
	}
	return t.move(shape, func(v graph.Value) graph.Value { return v.Broadcast(shape...) })
}

// spread broadcasts an operand that may be a scalar, and must otherwise have the shape already.
func (t tensor) spread(shape []int) tensor {
	require(t.rank() == 0 || slices.Equal(t.shape, shape), "its operands differ in shape")
	return t.broadcast(shape)
}

func (t tensor) transpose(perm []int) tensor {
	require(len(perm) == t.rank(), "%v is no permutation of %d axes", perm, t.rank())
	requireAxes(perm, "its dimension numbers", t.rank())
	if slices.IsSorted(perm) {
		return t
	}
	return t.move(pick(t.shape, perm), func(v graph.Value) graph.Value { return v.Transpose(perm...) })
}

func (t tensor) reverse(axis int) tensor {
	return t.move(t.shape, func(v graph.Value) graph.Value { return v.Reverse(axis) })
}

func (t tensor) slice(axis, start, stop int) tensor { return t.strided(axis, start, stop-start, 1) }

// strided takes count elements along an axis, step apart.
func (t tensor) strided(axis, start, count, step int) tensor {
	stop := start + max((count-1)*step+1, 0)
	require(start >= 0 && count >= 0 && stop <= t.shape[axis], "a slice lies outside axis %d of shape %v", axis, t.shape)
	if count == t.shape[axis] {
		return t
	}
	return t.move(resized(t.shape, axis, count), func(v graph.Value) graph.Value {
		if step == 1 || count == 1 {
			return v.Slice(axis, start, stop)
		}
		return v.SliceStep(axis, start, stop, step)
	})
}

func concat(axis int, parts ...tensor) tensor {
	kept := slices.DeleteFunc(slices.Clone(parts), func(t tensor) bool { return t.shape[axis] == 0 })
	switch len(kept) {
	case 0:
		return parts[0]
	case 1:
		return kept[0]
	}
	n := 0
	for _, t := range kept {
		n += t.shape[axis]
	}
	return mix(resized(kept[0].shape, axis, n), func(p []graph.Value) graph.Value { return graph.Concat(axis, p...) }, kept...)
}

// isZero reports whether t is known to be all +0.
func (t tensor) isZero() bool {
	return (!t.re.Defined() || !nonzero(t.re).Defined()) && (!t.im.Defined() || !nonzero(t.im).Defined())
}

// pad adds copies of a scalar before, after and between the elements along an axis. Negative amounts crop.
func (t tensor) pad(axis, before, after, between int, fill tensor) tensor {
	require(between >= 0, "interior padding is negative")
	n := t.shape[axis]
	block := func(shape []int, axis, n int) tensor { return fill.broadcast(resized(shape, axis, n)) }
	total := before + n + max(n-1, 0)*between + after
	require(total >= 0, "padding leaves a negative size")
	requireFits(resized(t.shape, axis, max(n*(between+1), n*(between+1)+max(before, 0)+max(after, 0)))...)
	if t.empty() {
		return block(t.shape, axis, total)
	}
	if between > 0 && n > 1 {
		split := t.reshape(slices.Insert(slices.Clone(t.shape), axis+1, 1)...)
		t = split.pad(axis+1, 0, between, 0, fill).reshape(resized(t.shape, axis, n*(between+1))...)
		after -= between
	}
	lead, trail := max(before, 0), max(after, 0)
	switch {
	case lead+trail == 0:
	case fill.isZero():
		t = t.move(resized(t.shape, axis, lead+t.shape[axis]+trail), func(v graph.Value) graph.Value { return v.Pad(axis, lead, trail) })
		t.bounds = t.union(bounds{})
	default:
		t = concat(axis, block(t.shape, axis, lead), t, block(t.shape, axis, trail))
	}
	return t.slice(axis, lead-before, lead-before+total)
}

func broadcastInDim(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	t, shape := in[0], op.Results[0].Type.Shape
	exactly(op, "broadcast_dimensions", t.rank())
	targets := axes(op, "broadcast_dimensions", len(shape))
	order := otherAxes(t.rank())
	slices.SortFunc(order, func(a, b int) int { return targets[a] - targets[b] })
	aligned := slices.Repeat([]int{1}, len(shape))
	for axis, target := range targets {
		require(t.shape[axis] == 1 || t.shape[axis] == shape[target], "shape %v does not broadcast to %v", t.shape, shape)
		aligned[target] = t.shape[axis]
	}
	return t.transpose(order).reshape(aligned...).broadcast(shape)
}

func lowerBroadcast(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	return in[0].broadcast(slices.Concat(integers(op, "broadcast_sizes"), in[0].shape))
}

func lowerReshape(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	return in[0].reshape(op.Results[0].Type.Shape...)
}

func lowerTranspose(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	return in[0].transpose(integers(op, "permutation"))
}

func lowerReverse(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	t := in[0]
	for _, axis := range axes(op, "dimensions", t.rank()) {
		t = t.reverse(axis)
	}
	return t
}

func lowerSlice(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	t := in[0]
	starts, limits := exactly(op, "start_indices", t.rank()), exactly(op, "limit_indices", t.rank())
	for axis, step := range positive(op, "strides", t.rank()) {
		require(limits[axis] <= t.shape[axis], "a slice lies outside axis %d of shape %v", axis, t.shape)
		t = t.strided(axis, starts[axis], (limits[axis]-starts[axis]+step-1)/step, step)
	}
	return t
}

func lowerConcatenate(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	require(len(in) > 0, "it has no operands")
	axis := oneAxis(op, "dimension", in[0].rank())
	for _, t := range in {
		require(t.Element == in[0].Element && t.rank() == in[0].rank(), "its operands differ in type or rank")
	}
	return concat(axis, in...)
}

func lowerPad(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 2)
	t, fill := in[0], in[1]
	require(fill.rank() == 0 && fill.Element == t.Element, "it must pad with a scalar of the operand's type")
	low, high := exactly(op, "edge_padding_low", t.rank()), exactly(op, "edge_padding_high", t.rank())
	for axis, between := range exactly(op, "interior_padding", t.rank()) {
		t = t.pad(axis, low[axis], high[axis], between, fill)
	}
	return t
}

func dimensionSize(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	return filled(op.Results[0].Type.Element, float64(in[0].shape[oneAxis(op, "dimension", in[0].rank())]), nil)
}
