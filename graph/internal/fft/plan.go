package fft

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// Kind is the direction and the domain of a transform.
type Kind int

// The real kinds keep n/2+1 modes of the last axis.
const (
	Forward     Kind = iota // complex, with exp(-2 pi i jk/n)
	Inverse                 // complex, with exp(+2 pi i jk/n)
	RealForward             // real to half spectrum
	RealInverse             // half spectrum to real; it ignores what is not Hermitian
)

func (k Kind) real() bool { return k == RealForward || k == RealInverse }

// modes is the length of the spectrum of a last axis of n points.
func (k Kind) modes(n int) int {
	if k.real() {
		return n/2 + 1
	}
	return n
}

// Planes is a batch of arrays. Each is contiguous, and the strides, in elements,
// lead from one to the next. Im is nil on a real side.
type Planes[T float32 | float64] struct {
	Re, Im             []T
	ReStride, ImStride int
}

// locate panics unless the planes hold batch arrays of size elements.
func (p *Planes[T]) locate(batch, size int, isReal bool) array {
	bytes := int(unsafe.Sizeof(T(0)))
	re := lanes.Base(p.Re, (batch-1)*p.ReStride+size)
	if isReal {
		return array{re, re, p.ReStride * bytes, 0}
	}
	return array{re, lanes.Base(p.Im, (batch-1)*p.ImStride+size), p.ReStride * bytes, p.ImStride * bytes}
}

// Plan is a batch of Fourier transforms of one shape.
type Plan[T float32 | float64] struct {
	kind                    Kind
	batch, dstSize, srcSize int
	stage                   stage
	sweep                   sweep
	large                   *volumes // set when the threads share each array
	planes                  unsafe.Pointer
}

// New plans batch transforms over one to three lengths, which are those of the real or full array.
func New[T float32 | float64](set isa.Set, threads int, kind Kind, batch int, lengths []int) *Plan[T] {
	if len(lengths) < 1 || len(lengths) > 3 || slices.Min(lengths) < 1 || batch < 0 {
		panic(fmt.Sprintf("fft: cannot plan %d transforms of lengths %v", batch, lengths))
	}
	points, n := product(lengths), lengths[len(lengths)-1]
	p := &Plan[T]{kind: kind, batch: batch, dstSize: points / n * kind.modes(n), srcSize: points}
	switch kind {
	case RealInverse:
		p.dstSize, p.srcSize = p.srcSize, p.dstSize
	case Inverse:
		kind = Forward // between swapped planes
	}
	threads = usefulThreads(threads, batch*points)
	if len(lengths) == 1 {
		p.stage = newLines[T](set, kind, batch, n)
	} else {
		v := newVolumes[T](set, kind, batch, lengths)
		if batch%threads != 0 && batch < tasksPerThread*threads && usefulThreads(threads, points) > 1 {
			p.large, p.planes, p.sweep.workers = v, lanes.Alloc(v.planes), newWorkers(threads, v.inner)
			p.sweep.bytes += v.planes
			return p
		}
		p.stage = v
	}
	p.sweep.workers = newWorkers(max(1, min(threads, p.stage.blocks())), p.stage.scratch())
	return p
}

// Bytes is the size of the plan's scratch memory.
func (p *Plan[T]) Bytes() int64 { return int64(p.sweep.bytes) }

// Run transforms src into dst.
func (p *Plan[T]) Run(dst, src Planes[T]) {
	if p.batch == 0 {
		return
	}
	out, in := dst.locate(p.batch, p.dstSize, p.kind == RealInverse), src.locate(p.batch, p.srcSize, p.kind == RealForward)
	if p.kind == Inverse {
		out, in = array{out.im, out.re, out.imStride, out.reStride}, array{in.im, in.re, in.imStride, in.reStride}
	}
	if p.large != nil {
		p.large.spread(&p.sweep, out, in, p.planes)
		return
	}
	p.sweep.run(p.stage, out, in)
}
