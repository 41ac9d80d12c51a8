package emit

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

const (
	side     = 16 // a block is a square of threads, and takes this much of the depth at a time
	mostOwn  = 4  // the rows and the columns of a tile that one thread computes
	thin     = 8  // with fewer rows or columns, most of a tile would be padding
	fewTiles = 32 // with fewer, a deep product needs its depth divided to keep a GPU busy
	deep     = 4096
)

// matMul computes a tile of the product in each block, from tiles of the operands in shared memory.
func (e *emitter) matMul(s *plan.Step) {
	shape, last := s.Node.Shape, len(s.Node.Shape)-1
	rows, cols, depth := shape[last-1], shape[last], s.Node.Args[0].Shape[last]
	ownRows, ownCols := min(divideUp(rows, side), mostOwn), min(divideUp(cols, side), mostOwn)
	tiles := slices.Concat(shape[:last-1], []int{divideUp(rows, side*ownRows), divideUp(cols, side*ownCols)})
	if min(rows, cols) < thin || ir.Size(tiles) < fewTiles && depth >= deep {
		e.reduce(s.Node.Size(), []plan.Loop{productLoop(s)})
		return
	}
	k := e.kernel()
	k.counts(max(rows, cols, depth))
	k.line("__shared__ real a[%d][%d], b[%[1]d][%[3]d];", side, side*ownRows+1, side*ownCols+1)
	k.line("const int t = threadIdx.x, y = t / %d, x = t %% %[1]d;", side)
	blocks := k.eachBlock(ir.Size(tiles), 0)
	k.coordinates("item", tiles, ir.Axes(len(tiles)))
	k.line("const ix top = c%d * %d, left = c%d * %d;", last-1, side*ownRows, last, side*ownCols)
	k.line("real sum[%d][%d] = {};\nfor (ix first = 0; first < %d; first += %d) {", ownRows, ownCols, depth, side)

	load := func(tile string, from plan.Access, corner string, own, length, stride, depthStride int) {
		k.line("for (int e = t; e < %d; e += %d) {", own*Threads, Threads)
		if depthStride == 1 {
			k.line("const int d = e %% %d, i = e / %[1]d;", side)
		} else {
			k.line("const int d = e / %d, i = e %% %[1]d;", side*own)
		}
		at := fmt.Sprintf("%s + (%s + i) * %d + (first + d) * %d", position(from.Offset, from.Strides[:last-1]), corner, stride, depthStride)
		k.line("%s[d][i] = %s + i < %d && first + d < %d ? %s[%s] : 0;\n}", tile, corner, length, depth, k.reads(e.buffer(from.Buffer)), at)
	}
	load("a", s.In[0], "top", ownRows, rows, s.In[0].Strides[last-1], s.In[0].Strides[last])
	load("b", s.In[1], "left", ownCols, cols, s.In[1].Strides[last], s.In[1].Strides[last-1])

	own := fmt.Sprintf("#pragma unroll\nfor (int i = 0; i < %d; i++) {\n#pragma unroll\nfor (int j = 0; j < %d; j++) {", ownRows, ownCols)
	k.line(`__syncthreads();
		for (int d = 0; d < %[2]d; d++) {
			%[1]s
				sum[i][j] += a[d][y + %[2]d * i] * b[d][x + %[2]d * j];
			}
			}
		}
		__syncthreads();
	}
	%[1]s
		const ix row = top + y + %[2]d * i, col = left + x + %[2]d * j;
		if (row < %[3]d && col < %[4]d) %[5]s[%[6]s + row * %[4]d + col] = sum[i][j];
	}
	}
	}`, own, side, rows, cols, k.writes(e.from(s.Out)), position(0, s.Out.Strides[:last-1]))
	k.launch(blocks)
}

// productLoop writes a product as a sum of elementwise products.
func productLoop(s *plan.Step) plan.Loop {
	last := len(s.Node.Shape) - 1
	spread := func(a plan.Access, row, depth, col int) plan.Access {
		a.Strides = slices.Concat(a.Strides[:last-1], []int{row, depth, col})
		return a
	}
	a, b, out := s.In[0], s.In[1], s.Out
	l := plan.Loop{Extents: append(slices.Clone(s.Node.Args[0].Shape), s.Node.Shape[last]), Code: []plan.Instr{
		{Kind: plan.Load, Access: spread(a, a.Strides[last-1], a.Strides[last], 0)},
		{Kind: plan.Load, Access: spread(b, 0, b.Strides[last-1], b.Strides[last])},
		{Kind: plan.Compute, Op: ir.Mul, Args: []int{0, 1}},
		{Kind: plan.Accumulate, Op: ir.Add, Args: []int{2}, Access: spread(out, out.Strides[last-1], 0, 1)},
	}}
	// Neighbouring threads should read neighbouring elements of the larger operand.
	larger := l.Code[0].Access
	if s.Node.Shape[last] > s.Node.Shape[last-1] {
		larger = l.Code[1].Access
	}
	axes := ir.Axes(last + 2)
	if larger.Strides[last] == 1 {
		axes[last], axes[last+1] = last+1, last
	}
	return l.Permuted(axes)
}
