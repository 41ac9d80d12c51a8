package fft

import (
	"slices"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// volumes transforms arrays of two or three axes, one array to a block.
type volumes struct {
	steps []step
	count int
	// Sizes in bytes: a plane between two steps, all such planes, and the steps' own scratch.
	plane, planes, inner int
}

// step is a stage with the strides of its two sides.
type step struct {
	stage
	dstStride, srcStride int
}

func newVolumes[T lanes.Float](set isa.Set, kind Kind, count int, lengths []int) *volumes {
	const cacheLine = 64
	size, last := int(unsafe.Sizeof(T(0))), len(lengths)-1
	n, height := lengths[last], product(lengths[:last])
	modes := kind.modes(n)
	pitch := modes * size
	if last == 1 {
		// An odd number of cache lines keeps rows aligned, and a column out of a single cache set.
		pitch = ((pitch+cacheLine-1)/cacheLine | 1) * cacheLine
	}
	inverse := kind == RealInverse
	v := &volumes{count: count, plane: ((height*pitch+cacheLine-1)/cacheLine | 1) * cacheLine}
	v.planes = 2 * last * v.plane
	v.steps = []step{{newLines[T](set, kind, height, n), pitch, n * size}}
	inner := modes
	for axis := last - 1; axis >= 0; axis-- {
		v.steps = append(v.steps, step{newColumns[T](set, inverse, product(lengths[:axis]), lengths[axis], inner), inner * size, inner * size})
		inner *= lengths[axis]
	}
	v.steps[1].srcStride = pitch
	for i := range v.steps {
		s := &v.steps[i]
		v.inner = max(v.inner, s.scratch())
		if inverse {
			s.dstStride, s.srcStride = s.srcStride, s.dstStride
		}
	}
	if inverse {
		slices.Reverse(v.steps)
	}
	return v
}

func product(lengths []int) int {
	p := 1
	for _, n := range lengths {
		p *= n
	}
	return p
}

func (v *volumes) blocks() int  { return v.count }
func (v *volumes) scratch() int { return v.planes + v.inner }

// sides returns what step i writes and reads, for one array and the planes between steps.
func (v *volumes) sides(i int, dst, src array, planes unsafe.Pointer) (out, in array) {
	if i > 0 {
		src.re, src.im = unsafe.Add(planes, (2*i-2)*v.plane), unsafe.Add(planes, (2*i-1)*v.plane)
	}
	if i < len(v.steps)-1 {
		dst.re, dst.im = unsafe.Add(planes, 2*i*v.plane), unsafe.Add(planes, (2*i+1)*v.plane)
	}
	s := &v.steps[i]
	return array{dst.re, dst.im, s.dstStride, s.dstStride}, array{src.re, src.im, s.srcStride, s.srcStride}
}

func (v *volumes) run(block int, dst, src array, scratch unsafe.Pointer) {
	for i, s := range v.steps {
		out, in := v.sides(i, dst.from(block), src.from(block), scratch)
		runBlocks(s.stage, 0, s.blocks(), out, in, unsafe.Add(scratch, v.planes))
	}
}

// spread does the work of run for every array, with all threads on each step in turn.
func (v *volumes) spread(threads *sweep, dst, src array, planes unsafe.Pointer) {
	for block := range v.count {
		for i, s := range v.steps {
			out, in := v.sides(i, dst.from(block), src.from(block), planes)
			threads.run(s.stage, out, in)
		}
	}
}
