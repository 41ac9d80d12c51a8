package fft

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// array locates two planes, each with the distance from one line or row to the next.
// On a real side im repeats re and is not used.
type array struct {
	re, im             unsafe.Pointer
	reStride, imStride int
}

func (a array) from(line int) array {
	return array{unsafe.Add(a.re, line*a.reStride), unsafe.Add(a.im, line*a.imStride), a.reStride, a.imStride}
}

// stage transforms along one axis, in independent blocks.
type stage interface {
	blocks() int
	scratch() int // bytes for each worker
	run(block int, dst, src array, scratch unsafe.Pointer)
}

// longLine is the length from which a block of whole lines no longer fits in cache.
const longLine = 8192

// newLines returns the stage for count contiguous lines of length n.
func newLines[T lanes.Float](set isa.Set, kind Kind, count, n int) stage {
	shortest := n
	if kind.real() {
		shortest = n/2 + 1
	}
	k := lanes.Widest[T](set, min(count, shortest))
	if k.Width == 1 || n >= longLine {
		if f := newSingles[T](set, kind, count, n); f != nil {
			return f
		}
	}
	l := &lines{k: k, kind: kind, count: count, n: n, buffer: 2 * n * k.Row()}
	if kind.real() && n%2 == 0 {
		l.halved = newHalved(k, kind, n, 1)
		l.core, l.buffer = l.halved.core, (n+2)*k.Row()
		return l
	}
	l.core, l.two = newCore(k, n), k.Table([]float64{2})
	return l
}

// lines transforms one line in each lane.
type lines struct {
	k        *lanes.Kernels
	kind     Kind
	count, n int
	buffer   int // bytes in each of the two buffers
	core     *core
	halved   *halved // for even real lengths
	two      unsafe.Pointer
}

func (l *lines) blocks() int  { return l.k.Blocks(l.count) }
func (l *lines) scratch() int { return 2*l.buffer + l.core.extra }

func (l *lines) gather(dst rows, src array, n int) {
	l.k.Gather(dst.re, dst.stride, src.re, src.reStride, n)
	l.k.Gather(dst.im, dst.stride, src.im, src.imStride, n)
}

func (l *lines) scatter(dst array, src rows, n int) {
	l.k.Scatter(dst.re, dst.reStride, src.re, src.stride, n)
	l.k.Scatter(dst.im, dst.imStride, src.im, src.stride, n)
}

func (l *lines) run(block int, dst, src array, scratch unsafe.Pointer) {
	k, n, first := l.k, l.n, l.k.Start(block, l.count)
	dst, src = dst.from(first), src.from(first)
	in := packed(k, scratch)
	out, extra := in.shifted(l.buffer), unsafe.Add(scratch, 2*l.buffer)
	switch {
	case l.kind == RealForward && l.halved != nil:
		k.Gather(in.re, k.Row(), src.re, src.reStride, n)
		l.halved.forward(out.re, in.re, extra)
		l.scatter(dst, out, n/2+1)
	case l.halved != nil:
		l.gather(in, src, n/2+1)
		l.halved.inverse(out.re, in.re, extra)
		k.Scatter(dst.re, dst.reStride, out.re, k.Row(), n)
	case l.kind == RealForward:
		clear(lanes.Bytes(in.re, l.buffer))
		k.Gather(in.re, in.stride, src.re, src.reStride, n)
		l.core.run(out, in, out, extra)
		l.scatter(dst, out, n/2+1)
	case l.kind == RealInverse:
		// The signal is the real part of the transform of the doubled half spectrum.
		clear(lanes.Bytes(in.re, l.buffer))
		l.gather(in, src, n/2+1)
		clear(lanes.Bytes(in.im, k.Row()))
		k.Scale(in.im, k.Row(), in.im, k.Row(), l.two, 2*(n/2)+1)
		l.core.run(out.swapped(), in.swapped(), out, extra)
		k.Scatter(dst.re, dst.reStride, out.re, out.stride, n)
	default:
		l.gather(in, src, n)
		l.core.run(out, in, out, extra)
		l.scatter(dst, out, n)
	}
}

// columns transforms along the middle axis of [outer, n, inner]. An array's stride is that of its rows.
type columns struct {
	*core
	outer, n, inner int
	inverse         bool
}

func newColumns[T lanes.Float](set isa.Set, inverse bool, outer, n, inner int) stage {
	return &columns{newCore(lanes.Widest[T](set, inner), n), outer, n, inner, inverse}
}

func (c *columns) blocks() int  { return c.outer * c.k.Blocks(c.inner) }
func (c *columns) scratch() int { return 2*c.n*c.k.Row() + c.extra }

func (c *columns) run(block int, dst, src array, scratch unsafe.Pointer) {
	across := c.k.Blocks(c.inner)
	row, offset := block/across*c.n, c.k.Start(block%across, c.inner)*c.k.Size
	out := rows{dst.re, dst.im, dst.reStride}.shifted(row*dst.reStride + offset)
	in := rows{src.re, src.im, src.reStride}.shifted(row*src.reStride + offset)
	if c.inverse {
		out, in = out.swapped(), in.swapped()
	}
	c.core.run(out, in, packed(c.k, scratch), unsafe.Add(scratch, 2*c.n*c.k.Row()))
}
