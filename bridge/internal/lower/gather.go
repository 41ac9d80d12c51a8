package lower

import (
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// windows describes the slices that a gather reads or a scatter writes, and
// reduces both to indexing along one axis.
//
// An operand axis is indexed if the windows start at different places along it.
// The indexed axes are merged into one axis of rows. The other axes are sliced,
// and keep their places before and after the rows.
type windows struct {
	operand []int    // shape
	sizes   []int    // of a window, for each operand axis
	batch   []int    // shape of the set of windows
	starts  []tensor // for each operand axis, of shape batch
	// The array of all windows has the axes windowAxes for the operand axes kept, and batch for its others.
	windowAxes, kept []int

	indexed, before, after []int // operand axes
	corner                 []int // starts along the axes that are not indexed
}

// dimensionNames holds the names that gather and scatter give to the same attributes.
type dimensionNames struct{ window, dropped, operandBatch, indexBatch, indexMap string }

func newWindows(op *mlir.Op, names dimensionNames, operand []int, indices tensor, allWindowsRank int) *windows {
	require(indices.Discrete(), "its indices must be integers")
	rank := len(operand)
	vectorAxis := integerOr(op, "index_vector_dim", 0)
	require(0 <= vectorAxis && vectorAxis <= indices.rank(), "index_vector_dim is out of range")
	if vectorAxis == indices.rank() {
		indices = indices.reshape(append(slices.Clone(indices.shape), 1)...)
	}
	batchAxes := otherAxes(indices.rank(), []int{vectorAxis})
	operandBatch, indexMap := axes(op, names.operandBatch, rank), axes(op, names.indexMap, rank)
	w := &windows{
		operand: operand, batch: pick(indices.shape, batchAxes), windowAxes: axes(op, names.window, allWindowsRank),
		kept: otherAxes(rank, axes(op, names.dropped, rank), operandBatch),
	}
	require(len(w.kept) == len(w.windowAxes) && len(w.kept)+len(w.batch) == allWindowsRank && len(indexMap) == indices.shape[vectorAxis],
		"its dimension numbers do not fit its operands")
	w.starts = slices.Repeat([]tensor{filled(index, 0, w.batch)}, rank)
	for i, axis := range indexMap {
		w.starts[axis] = indices.slice(vectorAxis, i, i+1).reshape(w.batch...).settled()
	}
	for i, from := range exactly(op, names.indexBatch, len(operandBatch)) {
		at := slices.Index(batchAxes, from)
		require(at >= 0 && w.batch[at] == operand[operandBatch[i]], "its batching dimensions differ in size")
		count := positions(w.batch[at], at, len(w.batch)).Broadcast(w.batch...)
		w.starts[operandBatch[i]] = discrete(index, count, bounds{0, float64(w.batch[at] - 1)})
	}
	return w
}

// place fixes the windows' sizes and moves their starts into range. It reports which were in range already.
func (w *windows) place(sizes []int) (inRange tensor) {
	w.sizes, w.corner = sizes, make([]int, len(sizes))
	inRange = filled(boolean, 1, w.batch)
	for axis, start := range w.starts {
		require(sizes[axis] > 0, "a window is empty")
		last := w.operand[axis] - sizes[axis]
		w.starts[axis] = clamped(start, last)
		if !start.within(bounds{0, float64(last)}) {
			inRange = truth(inRange.re.Mul(w.starts[axis].re.Equal(start.re)))
		}
		switch start = w.starts[axis]; {
		case start.lo != start.hi:
			w.indexed = append(w.indexed, axis)
			continue
		case len(w.indexed) == 0:
			w.before = append(w.before, axis)
		default:
			w.after = append(w.after, axis)
		}
		w.corner[axis] = int(start.lo)
	}
	if len(w.indexed) == 0 { // the one row goes first
		w.before, w.after = nil, w.before
	}
	return inRange.settled()
}

func (w *windows) rowAxis() int { return len(w.before) }

// withRows is the shape that has n rows between the axes that are not indexed.
func (w *windows) withRows(n int) []int {
	return slices.Concat(pick(w.sizes, w.before), []int{n}, pick(w.sizes, w.after))
}

// rowShape is the shape of the list of rows that the windows cover.
func (w *windows) rowShape() []int { return slices.Concat(w.batch, pick(w.sizes, w.indexed)) }

// perRow repeats a value given for each window over the window's rows.
func (w *windows) perRow(v graph.Value) graph.Value {
	return v.Reshape(slices.Concat(w.batch, slices.Repeat([]int{1}, len(w.indexed)))...).Broadcast(w.rowShape()...)
}

// rowNumbers lists the rows that the windows cover, as a vector.
func (w *windows) rowNumbers() tensor {
	shape := w.rowShape()
	requireFits(shape...)
	row, count := graph.Full(0, shape...), 1
	for i, axis := range w.indexed {
		at := w.perRow(w.starts[axis].re).Add(positions(w.sizes[axis], len(w.batch)+i, len(shape)))
		row, count = row.MulConst(float64(w.operand[axis])).Add(at), count*w.operand[axis]
	}
	return discrete(index, row.Reshape(-1), bounds{0, float64(count - 1)})
}

// toRows cuts out the part of the operand that the windows can reach, and merges its indexed axes.
func (w *windows) toRows(t tensor) tensor {
	for _, axis := range slices.Concat(w.before, w.after) {
		t = t.slice(axis, w.corner[axis], w.corner[axis]+w.sizes[axis])
	}
	return t.transpose(slices.Concat(w.before, w.indexed, w.after)).reshape(w.withRows(product(pick(w.operand, w.indexed)))...)
}

// fromRows undoes toRows, writing rows into the operand.
func (w *windows) fromRows(operand, rows tensor) tensor {
	split := rows.reshape(slices.Concat(pick(w.sizes, w.before), pick(w.operand, w.indexed), pick(w.sizes, w.after))...)
	return operand.replaced(w.corner, split.transpose(inverse(slices.Concat(w.before, w.indexed, w.after))))
}

// layout lists the axes of the array of all windows, in the order that they have once it is arranged in rows.
func (w *windows) layout() (order, shape []int) {
	add := func(operandAxes []int) {
		for _, axis := range operandAxes {
			if i := slices.Index(w.kept, axis); i >= 0 {
				order, shape = append(order, w.windowAxes[i]), append(shape, w.sizes[axis])
			}
		}
	}
	add(w.before)
	order = append(order, otherAxes(len(w.kept)+len(w.batch), w.windowAxes)...)
	shape = append(shape, w.batch...)
	add(w.indexed)
	add(w.after)
	return order, shape
}

func gather(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 2)
	names := dimensionNames{"offset_dims", "collapsed_slice_dims", "operand_batching_dims", "start_indices_batching_dims", "start_index_map"}
	w := newWindows(op, names, in[0].shape, in[1], len(op.Results[0].Type.Shape))
	w.place(exactly(op, "slice_sizes", in[0].rank()))
	t, numbers := w.toRows(in[0]), w.rowNumbers()
	if places, ok := numbers.knownIntegers(); ok {
		t = t.take(w.rowAxis(), places)
	} else {
		t = t.rows(w.rowAxis(), numbers.re)
	}
	order, shape := w.layout()
	return t.reshape(shape...).transpose(inverse(order))
}
