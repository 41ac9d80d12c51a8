package cpu

import (
	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/parallel"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// Sizes in bytes that decide how a batch is cut.
const (
	chunkBytes  = 96 << 10 // the memory that a chunk of members should touch
	sharedBytes = 8 << 20  // the most by which shared operands enlarge it, so that reading them pays
	largeBytes  = 32 << 20 // members above it share one scratch, and threads divide each member
)

// Prepare compiles a function, and returns what makes runners for it.
func Prepare[T Float](f ir.Function, set isa.Set, threads int) (func() ir.Runner[T], error) {
	single, err := plan.New(f.Inputs, f.Outputs, Fusible, f.Interrupt)
	if err != nil {
		return nil, err
	}
	if f.Batch <= 1 {
		code, err := Compile[T](single, set, threads, f.Interrupt)
		return func() ir.Runner[T] { return paced[T](code.NewInstance(), threads, single.Work()) }, err
	}
	member, shared := footprint(f, single, elementSize[T]())
	b := batchCode[T]{Function: f, chunk: chunkSize(f.Batch, member, shared), workers: 1}
	chunkThreads := threads
	if b.chunk < f.Batch && member < largeBytes {
		b.workers, chunkThreads = min(threads, b.chunks()), 1
	}
	for i, members := range []int{b.chunk, f.Batch % b.chunk} {
		p := single
		if members > 1 {
			inputs, outputs := f.Batched(members)
			if p, err = plan.New(inputs, outputs, Fusible, f.Interrupt); err != nil {
				return nil, err
			}
		}
		if members > 0 {
			if b.codes[i], err = Compile[T](p, set, chunkThreads, f.Interrupt); err != nil {
				return nil, err
			}
		}
	}
	return func() ir.Runner[T] { return paced(b.newRunner(), threads, f.Batch*single.Work()) }, nil
}

type pacedRunner[T Float] struct {
	ir.Runner[T]
	pace parallel.Pace
}

// paced lets a runner do without its threads while they slow it down. One with little work has no use for that.
func paced[T Float](r ir.Runner[T], threads, work int) ir.Runner[T] {
	if threads == 1 || work < threadWork/4 {
		return r
	}
	return &pacedRunner[T]{Runner: r}
}

func (r *pacedRunner[T]) Run(in, out [][]T) error {
	r.pace.Begin()
	defer r.pace.End()
	return r.Runner.Run(in, out)
}

// footprint returns the bytes that one member touches, and those that all members read.
func footprint(f ir.Function, p *plan.Plan, elementSize int) (member, shared int) {
	shared = p.ConstantSize
	for i, size := range p.Inputs {
		if f.Shared[i] {
			shared += size
		} else {
			member += size
		}
	}
	for _, size := range p.Outputs {
		member += size
	}
	return (member + p.Scratch + 1) * elementSize, shared * elementSize
}

// chunkSize does not depend on the threads, since the rounding of sums can depend on it.
func chunkSize(batch, member, shared int) int {
	most := max(1, (chunkBytes+min(2*shared, sharedBytes))/member)
	for size := min(most, batch); 2*size >= most; size-- {
		if batch%size == 0 {
			return size
		}
	}
	return min(most, batch)
}

type batchCode[T Float] struct {
	ir.Function
	chunk, workers int
	codes          [2]*Code[T] // for a whole chunk, and for the rest
}

func (b *batchCode[T]) chunks() int { return (b.Batch + b.chunk - 1) / b.chunk }

// batchRunner takes each chunk of members through the whole plan while it is in the cache.
type batchRunner[T Float] struct {
	*batchCode[T]
	crew    []batchWorker[T]
	rest    *Instance[T]
	in, out [][]T
	failure parallel.Failure
}

type batchWorker[T Float] struct {
	instance *Instance[T]
	in, out  [][]T
}

func (b *batchCode[T]) newRunner() ir.Runner[T] {
	r := &batchRunner[T]{batchCode: b, in: make([][]T, len(b.Inputs)), out: make([][]T, len(b.Outputs))}
	for range b.workers {
		r.crew = append(r.crew, batchWorker[T]{instance: b.codes[0].NewInstance(), in: make([][]T, len(r.in)), out: make([][]T, len(r.out))})
	}
	if b.codes[1] != nil {
		r.rest = b.codes[1].NewInstance()
	}
	return r
}

func (r *batchRunner[T]) Bytes() int64 {
	bytes := int64(r.workers) * r.crew[0].instance.Bytes()
	if r.rest != nil {
		bytes += r.rest.Bytes()
	}
	return bytes
}

func (r *batchRunner[T]) Run(in, out [][]T) error {
	copy(r.in, in)
	copy(r.out, out)
	parallel.For(r, r.chunks(), r.workers)
	return r.failure.Take()
}

func (r *batchRunner[T]) Do(chunk, worker int) {
	if r.failure.Stopped(r.Interrupt) {
		return
	}
	w, first := &r.crew[worker], chunk*r.chunk
	for i, a := range r.in {
		if w.in[i] = a; !r.Shared[i] {
			w.in[i] = a[first*r.Inputs[i].Size():]
		}
	}
	for i, a := range r.out {
		w.out[i] = a[first*r.Outputs[i].Size():]
	}
	instance := w.instance
	if first+r.chunk > r.Batch {
		instance = r.rest
	}
	r.failure.Record(instance.Run(w.in, w.out))
}
