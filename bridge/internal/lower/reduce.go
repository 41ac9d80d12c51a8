package lower

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// shortAxis is the longest axis that is reduced by combining its slices, which fuse with their neighbours.
const shortAxis = 4

// combiner names the op of a region that only applies one op to its two arguments, or returns "".
func combiner(r *mlir.Region) string {
	if len(r.Ops) != 2 || len(r.Arguments) != 2 || !slices.Equal(r.Ops[0].Results, r.Returned()) ||
		!slices.Contains(r.Ops[0].Operands, r.Arguments[0]) || !slices.Contains(r.Ops[0].Operands, r.Arguments[1]) {
		return ""
	}
	return opName(r.Ops[0])
}

// combine applies a reduction's region to two lists of tensors.
func (l *lowerer) combine(r *mlir.Region, a, b []tensor) []tensor {
	out := l.mapRegion(r, slices.Concat(a, b)...)
	require(len(out) == len(a), "its region must yield %d values", len(a))
	return out
}

// promoted converts tensors to the element types of a region's arguments, which may be wider.
func (l *lowerer) promoted(ts []tensor, r *mlir.Region) []tensor {
	require(len(r.Arguments) == 2*len(ts), "its region must take %d arguments", 2*len(ts))
	out := make([]tensor, len(ts))
	for i, t := range ts {
		require(slices.Equal(t.shape, ts[0].shape), "its operands differ in shape")
		out[i] = l.convert(t, r.Arguments[i].Type.Element)
	}
	return out
}

// join combines two lists of tensors of one shape, elementwise. It is associative.
type join func(a, b []tensor) []tensor

// foldAxis reduces an axis to length 1, by a balanced tree that keeps the elements in order.
func foldAxis(ts []tensor, axis int, f join) []tensor {
	part := func(start, count, step int) []tensor {
		return each(ts, func(t tensor) tensor { return t.strided(axis, start, count, step) })
	}
	switch n := ts[0].shape[axis]; {
	case n == 1:
		return ts
	case n%2 == 1 || n <= shortAxis:
		return f(foldAxis(part(0, n-1, 1), axis, f), part(n-1, 1, 1))
	default:
		return foldAxis(f(part(0, n/2, 2), part(1, n/2, 2)), axis, f)
	}
}

// integerSum applies a sum of up to n terms to integers, with wrap-around.
func (l *lowerer) integerSum(t tensor, n int, sum func(graph.Value) graph.Value) tensor {
	t = l.exact(t.settled())
	b := t.union(bounds{}).times(bounds{0, float64(n)})
	if !b.within(exactRange) { // then no partial sum may leave the range either
		magnitudes := l.exact(discrete(index, sum(t.re.Abs()), bounds{0, b.magnitude()}))
		b = bounds{-magnitudes.hi, magnitudes.hi}
	}
	return l.wrapped(t.Element, sum(t.re), b)
}

// splitInits separates the inputs of a reduction from their initial values.
func (l *lowerer) splitInits(op *mlir.Op, in []tensor) (inputs, inits []tensor) {
	requireRegions(op, 1)
	n := len(in) / 2
	require(n > 0 && len(in) == 2*n && in[n].rank() == 0, "it takes inputs and as many scalar initial values")
	return l.promoted(in[:n], op.Regions[0]), l.promoted(in[n:], op.Regions[0])
}

// withInits combines the initial values into totals, unless they would change nothing.
func (l *lowerer) withInits(r *mlir.Region, inits, totals []tensor) []tensor {
	name := combiner(r)
	if name == "add" && inits[0].isZero() {
		return totals
	}
	if neutral, ok := map[string]float64{"multiply": 1, "maximum": math.Inf(-1), "minimum": math.Inf(1)}[name]; ok && inits[0].Kind == mlir.Float {
		if data, known := inits[0].known(); known && data[0] == neutral {
			return totals
		}
	}
	return l.combine(r, broadcastAll(inits, totals[0].shape), totals)
}

func broadcastAll(ts []tensor, shape []int) []tensor {
	return each(ts, func(t tensor) tensor { return t.broadcast(shape) })
}

func (l *lowerer) reduce(op *mlir.Op, in []tensor) []tensor {
	ts, inits := l.splitInits(op, in)
	r := op.Regions[0]
	over := axes(op, "dimensions", ts[0].rank())
	shape := pick(ts[0].shape, otherAxes(ts[0].rank(), over))
	if ts[0].empty() {
		return broadcastAll(inits, shape)
	}
	if total, ok := l.reduceByPrimitive(combiner(r), ts[0], over, shape); ok {
		return l.withInits(r, inits, []tensor{total})
	}
	slices.Sort(over)
	for _, axis := range slices.Backward(over) {
		ts = foldAxis(ts, axis, func(a, b []tensor) []tensor { return l.combine(r, a, b) })
	}
	return l.withInits(r, inits, each(ts, func(t tensor) tensor { return t.reshape(shape...) }))
}

// reduceByPrimitive uses one of the graph's own reductions, if there is one for the op.
func (l *lowerer) reduceByPrimitive(name string, t tensor, over, shape []int) (tensor, bool) {
	n := product(pick(t.shape, over))
	if t.Kind == mlir.Bool {
		name = map[string]string{"or": "maximum", "add": "maximum", "maximum": "maximum", "and": "minimum", "multiply": "minimum", "minimum": "minimum"}[name]
	}
	sum := func(v graph.Value) graph.Value { return v.Sum(over...) }
	switch {
	case n == 1 || n <= shortAxis && name == "add":
	case name == "add" && t.Discrete():
		return l.integerSum(t, n, sum), true
	case name == "add":
		return t.move(shape, sum), true
	case name == "maximum" && t.Kind != mlir.Complex:
		return t.move(shape, func(v graph.Value) graph.Value { return v.ReduceMax(over...) }), true
	case name == "minimum" && t.Kind != mlir.Complex:
		return t.move(shape, func(v graph.Value) graph.Value { return v.ReduceMin(over...) }), true
	}
	return t, false
}

func (l *lowerer) reduceWindow(op *mlir.Op, in []tensor) []tensor {
	ts, inits := l.splitInits(op, in)
	r, rank := op.Regions[0], ts[0].rank()
	exactly(op, "window_dimensions", rank)
	sizes, strides := positive(op, "window_dimensions", rank), positive(op, "window_strides", rank)
	spacing, dilation := positive(op, "base_dilations", rank), positive(op, "window_dilations", rank)
	padding := integersOr(op, "padding", 2*rank, 0)
	if out := op.Results[0].Type; out.Size() == 0 {
		return broadcastAll(inits, out.Shape)
	}
	f := func(a, b []tensor) []tensor { return l.combine(r, a, b) }
	if direction := map[string]string{"maximum": "GE", "minimum": "LE"}[combiner(r)]; direction != "" && ts[0].Kind == mlir.Float {
		// Among equal elements the first gets the whole gradient, as in JAX's pooling.
		f = func(a, b []tensor) []tensor {
			return chooseAll(truth(comparisons[direction](a[0].re, b[0].re).Max(isNaN(a[0].re))), a, b)
		}
	}
	for axis := range rank {
		for i := range ts {
			ts[i] = ts[i].pad(axis, padding[2*axis], padding[2*axis+1], spacing[axis]-1, inits[i])
		}
	}
	for axis := rank - 1; axis >= 0; axis-- {
		ts = slide(ts, axis, sizes[axis], strides[axis], dilation[axis], f)
	}
	return l.withInits(r, inits, ts)
}

// slide reduces each window along one axis. It doubles the span that it has
// reduced at each pass, so a cumulative sum of n elements takes log n passes.
func slide(ts []tensor, axis, size, stride, dilation int, f join) []tensor {
	reach := ts[0].shape[axis] - (size-1)*dilation
	require(reach > 0, "its window exceeds its operand")
	count := (reach-1)/stride + 1
	part := func(start, count, step int) []tensor {
		return each(ts, func(t tensor) tensor { return t.strided(axis, start, count, step) })
	}
	var total []tensor
	done := 0
	// Element i of ts stands for span elements of the operand, from i on.
	for span := 1; done < size; span *= 2 {
		left := (size - done) / span
		uses := left % 2
		if left <= shortAxis {
			uses = left
		}
		for range uses {
			if next := part(done*dilation, count, stride); total == nil {
				total = next
			} else {
				total = f(total, next)
			}
			done += span
		}
		if n := ts[0].shape[axis] - span*dilation; done < size {
			ts = f(part(0, n, 1), part(span*dilation, n, 1))
		}
	}
	return total
}
