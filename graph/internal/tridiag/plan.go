package tridiag

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// Plan solves systems whose coefficients change from call to call. It serves one goroutine at a time.
type Plan[T float32 | float64] struct{ job elimination }

// New plans for arrays of shape [outer, n, inner].
func New[T float32 | float64](set isa.Set, threads int, outer, n, inner int) *Plan[T] {
	e := elimination{layout: newLayout[T](set, threads, outer, n, inner), buffers: 2}
	if e.transposed {
		e.buffers += len(e.inputs)
	}
	e.work = e.scratch(e.buffers)
	return &Plan[T]{e}
}

// Bytes is the size of the plan's scratch memory.
func (p *Plan[T]) Bytes() int64 { return int64(p.job.threads * p.job.buffers * p.job.tileBytes()) }

// Run solves lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1] = rhs[i].
func (p *Plan[T]) Run(x, lower, diagonal, upper, rhs []T) {
	e, size := &p.job, p.job.size()
	if size == 0 {
		return
	}
	e.x = lanes.Base(x, size)
	e.inputs = [...]unsafe.Pointer{lanes.Base(lower, size), lanes.Base(diagonal, size), lanes.Base(upper, size), lanes.Base(rhs, size)}
	parallel.For(e, e.tasks, e.threads)
	e.x, e.inputs = nil, [4]unsafe.Pointer{}
}

type elimination struct {
	layout
	buffers int
	work    []unsafe.Pointer
	x       unsafe.Pointer
	inputs  [4]unsafe.Pointer // lower, diagonal, upper, rhs
}

// Do implements parallel.Job.
func (e *elimination) Do(task, worker int) {
	work, in := e.work[worker], e.inputs
	for tile, end := e.share(task); tile < end; tile++ {
		if !e.transposed {
			e.k.Solve(e.x, in[0], in[1], in[2], in[3], work, &e.tiles[tile], e.inner*e.k.Size, e.n)
			continue
		}
		for i := range in {
			in[i] = unsafe.Add(work, (2+i)*e.tileBytes())
			e.gather(in[i], e.inputs[i], tile)
		}
		e.k.Solve(in[3], in[0], in[1], in[2], in[3], work, &e.inBuffer, e.tileRow(), e.n)
		e.scatter(e.x, in[3], tile)
	}
}
