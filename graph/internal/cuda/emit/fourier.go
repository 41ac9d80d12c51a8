package emit

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// lines are the sequences of length n along the middle axis of an array.
type lines struct{ outer, n, inner int }

// A port moves the element (o, f, i) of some lines between memory and the variables re and im.
// Ports let a transform pad, cut and weight its lines without a pass of its own.
type port func(k *kernel)

// planes are complex arrays. Each holds blocks of rows × length × inner elements, stride apart.
type planes struct {
	re, im             array // im is empty if they are real
	reStride, imStride int
	rows               int
	length, inner      int
}

func (e *emitter) temporaryPlanes(l lines) planes {
	size := l.outer * l.n * l.inner
	return planes{e.reals(size), e.reals(size), l.n * l.inner, l.n * l.inner, 1, l.n, l.inner}
}

func (p planes) at(stride int) string {
	if stride == p.rows*p.length*p.inner {
		return fmt.Sprintf("(o * %d + f) * %d + i", p.length, p.inner)
	}
	return fmt.Sprintf("o / %[1]d * %[2]d + (o %% %[1]d * %[3]d + f) * %[4]d + i", p.rows, stride, p.length, p.inner)
}

// load reads zeros beyond the length of the planes.
func (p planes) load(k *kernel) {
	k.line("if (f < %d) {\nre = %s[%s];", p.length, k.reads(p.re), p.at(p.reStride))
	if p.im.length > 0 {
		k.line("im = %s[%s];", k.reads(p.im), p.at(p.imStride))
	}
	k.line("}")
}

// store drops what lies beyond the length of the planes.
func (p planes) store(k *kernel) {
	k.line("if (f < %d) {\n%s[%s] = re;", p.length, k.writes(p.re), p.at(p.reStride))
	if p.im.length > 0 {
		k.line("%s[%s] = im;", k.writes(p.im), p.at(p.imStride))
	}
	k.line("}")
}

// fourier transforms one axis after another. The last axis of a real transform comes next to the real
// array, so that the other axes need only half of the spectrum.
func (e *emitter) fourier(s *plan.Step) {
	n, rank := s.Node, len(s.Node.Ints)
	shape := n.Args[0].Shape
	batch := ir.Size(shape[:len(shape)-rank])
	shape = slices.Concat([]int{batch}, shape[len(shape)-rank:])

	from := planes{re: e.from(s.In[0]), reStride: s.In[0].Strides[0]}
	if len(s.In) > 1 {
		from.im, from.imStride = e.from(s.In[1]), s.In[1].Strides[0]
	}
	out := planes{re: e.from(s.Out), reStride: n.Size() / batch, imStride: n.Size() / batch}
	axes := ir.Axes(rank + 1)[1:]
	if n.Op != ir.InverseRealFFT {
		// The planes interleave, and no element belongs to both.
		out.im = e.from(plan.Access{Buffer: s.Out.Buffer, View: ir.View{Offset: out.reStride / 2}})
		slices.Reverse(axes)
	}
	for step, axis := range axes {
		outer, length, inner := ir.Around(shape, axis)
		l := lines{outer, n.Ints[axis-1], inner}
		from.rows, from.length, from.inner = outer/batch, length, inner
		shape[axis] = n.Shape[len(n.Shape)-1-rank+axis]
		to := out
		if step < rank-1 {
			size := ir.Size(shape)
			to = planes{re: e.reals(size), im: e.reals(size), reStride: size / batch, imStride: size / batch}
		}
		to.rows, to.length, to.inner = outer/batch, shape[axis], inner
		load := from.load
		if half := from; n.Op == ir.InverseRealFFT && axis == rank {
			load = func(k *kernel) {
				half.load(k)
				k.line("if (f > 0 && 2 * f != %d) re *= 2, im *= 2;", l.n)
			}
		}
		e.transform(l, n.Op == ir.InverseFFT || n.Op == ir.InverseRealFFT, load, to.store)
		from = to
	}
}

// sine takes the imaginary part of the transform of lines padded to 2n+2.
func (e *emitter) sine(s *plan.Step) {
	outer, n, inner := ir.Around(s.Node.Shape, s.Node.Axis)
	inside, at := fmt.Sprintf("f >= 1 && f <= %d", n), fmt.Sprintf("(o * %d + f - 1) * %d + i", n, inner)
	e.transform(lines{outer, 2*n + 2, inner}, true,
		func(k *kernel) { k.line("if (%s) re = %s[%s];", inside, k.reads(e.from(s.In[0])), at) },
		func(k *kernel) { k.line("if (%s) %s[%s] = im;", inside, k.writes(e.from(s.Out)), at) })
}
