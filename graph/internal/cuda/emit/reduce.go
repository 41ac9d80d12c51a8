package emit

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/plan"
)

const (
	busyBlocks = 512 // enough to fill a GPU
	leastTerms = 16  // for each thread, before terms are divided among blocks
	warp       = 32
)

// reduction divides a box among threads. A block has lanes threads for each of several results,
// and the terms of a result are divided among splits blocks.
type reduction struct {
	plan.Loop
	sums           []plan.Instr
	kept, reduced  []int // axes
	results, terms int
	lanes, splits  int
	lanesAdjacent  bool // the last axis is reduced, so the threads of one result are neighbours
	start          int  // of its partial results
}

func newReduction(l plan.Loop) reduction {
	r := reduction{Loop: l, results: 1, terms: 1}
	r.sums = slices.DeleteFunc(slices.Clone(l.Code), func(in plan.Instr) bool { return in.Kind != plan.Accumulate })
	for d, extent := range l.Extents {
		if r.lanesAdjacent = l.Reduced(d); r.lanesAdjacent {
			r.reduced, r.terms = append(r.reduced, d), r.terms*extent
		} else {
			r.kept, r.results = append(r.kept, d), r.results*extent
		}
	}
	r.lanes = min(powerOfTwo(divideUp(r.terms, 4)), Threads)
	if !r.lanesAdjacent {
		r.lanes = min(r.lanes, Threads/min(powerOfTwo(r.results), warp), max(1, busyBlocks*Threads/powerOfTwo(r.results)))
	}
	r.splits = max(1, min(busyBlocks/r.tiles(), r.terms/(r.lanes*leastTerms)))
	return r
}

func powerOfTwo(atLeast int) int { return 1 << bits.Len(uint(atLeast-1)) }

func (r reduction) width() int { return Threads / r.lanes }
func (r reduction) tiles() int { return divideUp(r.results, r.width()) }

// reduce accumulates all boxes into arrays of size elements in one launch. Where several boxes
// or blocks add to one element, a second launch combines their partial results.
func (e *emitter) reduce(size int, loops []plan.Loop) {
	boxes, blocks, partials := make([]reduction, len(loops)), make([]int, len(loops)), 0
	for i, l := range loops {
		r := newReduction(l)
		r.start, partials = partials, partials+r.results*r.splits
		boxes[i], blocks[i] = r, min(r.tiles()*r.splits, maxBlocks)
	}
	var partial []array
	if partials > size {
		for range boxes[0].sums {
			partial = append(partial, e.reals(partials))
		}
	}
	k := e.kernel()
	if slices.ContainsFunc(boxes, func(r reduction) bool { return r.lanes > 1 }) {
		k.line("__shared__ real tree[%d][%d];", len(boxes[0].sums), Threads)
	}
	k.launch(k.dispatch(blocks, func(i, first int) { k.accumulate(boxes[i], first, partial) }))
	if partial != nil {
		e.finish(size, boxes, partial)
	}
}

func (k *kernel) accumulate(r reduction, first int, partial []array) {
	k.eachBlock(r.tiles()*r.splits, first)
	lane, place, gap := fmt.Sprint("/ ", r.width()), fmt.Sprint("% ", r.width()), r.width()
	if r.lanesAdjacent {
		lane, place, gap = fmt.Sprint("% ", r.lanes), fmt.Sprint("/ ", r.lanes), 1
	}
	k.line("const int t = threadIdx.x, lane = t %s;", lane)
	k.line("const ix split = item / %[1]d, result = item %% %[1]d * %d + t %s;", r.tiles(), r.width(), place)
	k.coordinates("result", r.Extents, r.kept)
	k.startSums(r)
	k.line("for (ix e = split * %d + lane; e < %d && result < %d; e += %d) {", r.lanes, k.counts(r.terms), r.results, r.lanes*r.splits)
	k.coordinates("e", r.Extents, r.reduced)
	k.code(r.Loop)
	k.line("}")
	if r.lanes > 1 {
		// In each round the upper half of the lanes hands its sums to the lower half.
		k.line("for (int half = %d; half > 0; half /= 2) {", r.lanes/2)
		for i := range r.sums {
			k.line("if (lane >= half && lane < 2 * half) tree[%d][t] = sum%[1]d;", i)
		}
		k.line("__syncthreads();\nif (lane < half) {")
		for i, in := range r.sums {
			k.combine(in.Op, fmt.Sprint("sum", i), fmt.Sprintf("tree[%d][t + half * %d]", i, gap))
		}
		k.line("}\n}\n__syncthreads();")
	}
	k.line("if (lane == 0 && result < %d) {", r.results)
	for i, in := range r.sums {
		if partial != nil {
			k.line("%s[%d + split * %d + result] = sum%d;", k.writes(partial[i]), r.start, r.results, i)
		} else {
			k.line("%s[%s] = sum%d;", k.writes(k.buffer(in.Access.Buffer)), position(in.Access.Offset, in.Access.Strides), i)
		}
	}
	k.line("}\n}")
}

func (k *kernel) startSums(r reduction) {
	for i, in := range r.sums {
		k.line("real sum%d = %s;", i, k.literal(in.Op.Neutral()))
	}
}

// finish combines, for each element, the partial results of the boxes that cover it.
func (e *emitter) finish(size int, boxes []reduction, partial []array) {
	k := e.kernel()
	blocks := k.each(size, 0)
	k.startSums(boxes[0])
	for _, r := range boxes {
		// The results of a box are a block of a row-major array, so division recovers their coordinates.
		out := r.sums[0].Access
		k.line("if (e >= %d) {\nix rest = e - %[1]d, result = 0;\nbool inside = true;", out.Offset)
		for _, d := range r.kept {
			k.line("inside = inside && rest / %[1]d < %[2]d, result = result * %[2]d + rest / %[1]d %% %[2]d, rest %%= %[1]d;", out.Strides[d], r.Extents[d])
		}
		k.line("for (int split = 0; inside && rest == 0 && split < %d; split++) {", r.splits)
		for i, in := range r.sums {
			k.combine(in.Op, fmt.Sprint("sum", i), fmt.Sprintf("%s[%d + (ix)split * %d + result]", k.reads(partial[i]), r.start, r.results))
		}
		k.line("}\n}")
	}
	for i, in := range boxes[0].sums {
		k.line("%s[e] = sum%d;", k.writes(e.buffer(in.Access.Buffer)), i)
	}
	k.line("}")
	k.launch(blocks)
}
