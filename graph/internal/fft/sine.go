package fft

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// Sine is a batch of sine transforms (DST-I): y_k = sum_j x_j sin(pi (j+1)(k+1)/(n+1)).
// It is fast when n+1 has only small prime factors.
type Sine[T float32 | float64] struct {
	size  int
	stage stage
	sweep sweep
}

// NewSine plans transforms along the middle axis of contiguous [outer, n, inner].
func NewSine[T float32 | float64](set isa.Set, threads int, outer, n, inner int) *Sine[T] {
	s := &Sine[T]{size: outer * n * inner}
	if s.size == 0 {
		return s
	}
	k := lanes.Widest[T](set, inner)
	if inner == 1 {
		k = lanes.Widest[T](set, min(outer, n))
	}
	s.stage = &sines{
		halved: newHalved(k, RealForward, 2*(n+1), -0.5), outer: outer, n: n, inner: inner,
		plus: k.Table([]float64{1}), minus: k.Table([]float64{-1}), buffer: (2*n + 4) * k.Row(),
	}
	s.sweep.workers = newWorkers(usefulThreads(threads, 2*s.size), s.stage.scratch())
	return s
}

// Bytes is the size of the plan's scratch memory.
func (s *Sine[T]) Bytes() int64 { return int64(s.sweep.bytes) }

// Run transforms src into dst.
func (s *Sine[T]) Run(dst, src []T) {
	if s.size > 0 {
		s.sweep.run(s.stage, array{re: lanes.Base(dst, s.size)}, array{re: lanes.Base(src, s.size)})
	}
}

// sines takes the real transform of the odd extension. The well-known shortcut through a
// transform of half that length ends in a running sum, which loses two digits at n = 1000.
type sines struct {
	*halved
	outer, n, inner int
	plus, minus     unsafe.Pointer
	buffer          int
}

func (s *sines) blocks() int {
	if s.inner == 1 {
		return s.k.Blocks(s.outer)
	}
	return s.outer * s.k.Blocks(s.inner)
}

func (s *sines) scratch() int { return 2*s.buffer + s.extra }

func (s *sines) run(block int, dst, src array, scratch unsafe.Pointer) {
	k, n, row := s.k, s.n, s.k.Row()
	// Rows 0 and n+1 of the extension are never written, and so stay zero.
	signal, spectrum := unsafe.Add(scratch, row), unsafe.Add(scratch, s.buffer)
	var offset int
	if s.inner == 1 {
		offset = k.Start(block, s.outer) * n * k.Size
		k.Gather(signal, row, unsafe.Add(src.re, offset), n*k.Size, n)
	} else {
		across := k.Blocks(s.inner)
		offset = (block/across*n*s.inner + k.Start(block%across, s.inner)) * k.Size
		k.Scale(signal, row, unsafe.Add(src.re, offset), s.inner*k.Size, s.plus, n)
	}
	k.Scale(unsafe.Add(signal, 2*n*row), -row, signal, row, s.minus, n)
	s.forward(spectrum, scratch, unsafe.Add(spectrum, s.buffer))
	modes := packed(k, spectrum).shifted(2 * row)
	if s.inner == 1 {
		k.Scatter(unsafe.Add(dst.re, offset), n*k.Size, modes.im, modes.stride, n)
	} else {
		k.Scale(unsafe.Add(dst.re, offset), s.inner*k.Size, modes.im, modes.stride, s.plus, n)
	}
}
