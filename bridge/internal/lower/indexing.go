package lower

import (
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// maxRuns is the most slices that stand in for a list of known indices. Slices fuse with their neighbours; a Take does not.
const maxRuns = 4

// knownIntegers returns the elements of a discrete tensor, if they depend on no argument.
func (t tensor) knownIntegers() ([]int, bool) {
	data, ok := t.known()
	out := make([]int, len(data))
	for i, x := range data {
		out[i] = int(x)
	}
	return out, ok
}

// take selects known places along an axis.
func (t tensor) take(axis int, places []int) tensor {
	var runs []tensor
	for rest := places; len(rest) > 0; {
		if len(runs) == maxRuns {
			return t.move(resized(t.shape, axis, len(places)), func(v graph.Value) graph.Value { return v.Take(axis, places) })
		}
		n, step := 1, 1
		if len(rest) > 1 {
			step = rest[1] - rest[0]
		}
		for n < len(rest) && rest[n]-rest[n-1] == step {
			n++
		}
		if n == 2 && len(rest) > 2 { // a jump, as in a periodic shift, not a stride
			n, step = 1, 1
		}
		switch {
		case step > 0:
			runs = append(runs, t.strided(axis, rest[0], n, step))
		case step < 0:
			runs = append(runs, t.strided(axis, rest[n-1], n, -step).reverse(axis))
		default:
			runs = append(runs, t.slice(axis, rest[0], rest[0]+1).broadcast(resized(t.shape, axis, n)))
		}
		rest = rest[n:]
	}
	return concat(axis, runs...)
}

// rows selects along an axis by a vector of indices, and reads 0 where they are out of range.
func (t tensor) rows(axis int, places graph.Value) tensor {
	out := t.move(resized(t.shape, axis, places.Size()), func(v graph.Value) graph.Value { return v.Gather(axis, places) })
	out.bounds = out.union(bounds{})
	return out
}

// replaced returns t with the block at a known corner overwritten.
func (t tensor) replaced(corner []int, block tensor) tensor {
	for axis, start := range corner {
		if n := block.shape[axis]; n != t.shape[axis] {
			middle := t.slice(axis, start, start+n).replaced(resized(corner, axis, 0), block)
			return concat(axis, t.slice(axis, 0, start), middle, t.slice(axis, start+n, t.shape[axis]))
		}
	}
	return block
}

// clamped limits start indices to [0, last].
func clamped(start tensor, last int) tensor {
	require(start.Discrete() && last >= 0, "its indices must be integers, and its slice must fit the operand")
	limit := float64(last)
	if start.within(bounds{0, limit}) {
		return start
	}
	return discrete(index, start.re.Max(scalar(0)).Min(scalar(limit)), bounds{min(max(start.lo, 0), limit), min(max(start.hi, 0), limit)})
}

func dynamicSlice(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	require(len(in) > 0 && len(in) == 1+in[0].rank(), "it takes an operand and one index for each axis")
	t := in[0]
	for axis, n := range exactly(op, "slice_sizes", t.rank()) {
		require(n > 0, "slice_sizes must be positive")
		if start := clamped(in[1+axis].reshape(), t.shape[axis]-n).settled(); start.lo == start.hi {
			t = t.slice(axis, int(start.lo), int(start.lo)+n)
		} else {
			t = t.rows(axis, start.re.Add(positions(n, 0, 1)))
		}
	}
	return t
}

func dynamicUpdateSlice(_ *lowerer, _ *mlir.Op, in []tensor) tensor {
	require(len(in) > 1 && len(in) == 2+in[0].rank() && in[1].rank() == in[0].rank() && in[0].Element == in[1].Element,
		"it takes an operand, an update like it and one index for each axis")
	t, block := in[0], in[1]
	if block.empty() {
		return t
	}
	// Along an axis whose start is not known, the block is stretched over the whole operand, with a mask.
	corner, inside, under := make([]int, t.rank()), filled(boolean, 1, nil), t
	for axis, n := range slices.Clone(block.shape) {
		start := clamped(in[2+axis].reshape(), t.shape[axis]-n).settled()
		if start.lo == start.hi {
			corner[axis] = int(start.lo)
			under = under.slice(axis, corner[axis], corner[axis]+n)
			continue
		}
		source := positions(t.shape[axis], axis, t.rank()).Sub(start.re)
		inside = truth(inside.re.Mul(source.GreaterEq(scalar(0))).Mul(source.Less(scalar(float64(n)))))
		block = block.rows(axis, source.Reshape(-1))
	}
	return t.replaced(corner, choose(inside, block, under))
}
