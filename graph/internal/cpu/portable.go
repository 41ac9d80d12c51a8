package cpu

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// tile is how many elements the portable kernels take through one instruction at a time.
const tile = 128

// tiledLoop runs a loop in plain Go, one instruction over one tile at a time, so that values stay in the cache.
type tiledLoop[T Float] struct {
	plan.Loop
	register  []int // for each instruction, the tile of the frame that holds its value
	registers int
}

func newTiledLoop[T Float](l plan.Loop) *tiledLoop[T] {
	t := &tiledLoop[T]{Loop: l, register: make([]int, len(l.Code))}
	lastUse := make([]int, len(l.Code))
	for i, in := range l.Code {
		lastUse[i] = i
		for _, a := range in.Args {
			lastUse[a] = i
		}
	}
	var free []int
	for i, in := range l.Code {
		if len(free) == 0 {
			free = append(free, t.registers)
			t.registers++
		}
		t.register[i], free = free[len(free)-1], free[:len(free)-1]
		for _, a := range append([]int{i}, in.Args...) {
			if lastUse[a] == i {
				free, lastUse[a] = append(free, t.register[a]), -1
			}
		}
	}
	return t
}

func (t *tiledLoop[T]) run(table []unsafe.Pointer, frame []T, task int) {
	last := len(t.Extents) - 1
	var few [8]int
	index := few[:]
	if len(t.Extents) > len(few) {
		index = make([]int, len(t.Extents))
	}
	index[0] = task
	for d := last; d > 0; {
		t.runTile(table, frame, index, min(tile, t.Extents[last]-index[last]))
		index[last] += tile
		for d = last; d > 0 && index[d] >= t.Extents[d]; d-- {
			index[d] = 0
			index[d-1]++
		}
	}
}

func (t *tiledLoop[T]) runTile(table []unsafe.Pointer, frame []T, index []int, n int) {
	value := func(i int) []T { return frame[t.register[i]*tile:][:n] }
	for i := range t.Code {
		in := &t.Code[i]
		switch in.Kind {
		case plan.Number:
			fill(value(i), T(in.Value))
		case plan.Compute:
			last := len(in.Args) - 1
			compute(in.Op, value(i), value(in.Args[0]), value(in.Args[min(1, last)]), value(in.Args[last]))
		default:
			a := &in.Access
			at, stride := a.First(), 0
			for d := range a.Strides {
				stride = a.Strides[d]
				at += index[d] * stride
			}
			memory := unsafe.Slice((*T)(table[a.Buffer.Slot]), a.Buffer.Start+a.Buffer.Size)
			if in.Kind == plan.Load {
				read(value(i), memory, at, stride)
			} else {
				write(in, memory, value(in.Args[0]), at, stride)
			}
		}
	}
}

func fill[T Float](out []T, c T) {
	for i := range out {
		out[i] = c
	}
}

func read[T Float](out, memory []T, at, stride int) {
	if stride == 1 {
		copy(out, memory[at:])
		return
	}
	for i := range out {
		out[i] = memory[at+i*stride]
	}
}

func write[T Float](in *plan.Instr, memory, values []T, at, stride int) {
	switch {
	case in.Kind == plan.Store && stride == 1:
		copy(memory[at:], values)
	case in.Kind == plan.Store:
		for i, x := range values {
			memory[at+i*stride] = x
		}
	case in.Op == ir.Add && stride == 0:
		var sum T
		for _, x := range values {
			sum += x
		}
		memory[at] += sum
	case in.Op == ir.Add:
		for i, x := range values {
			memory[at+i*stride] += x
		}
	default:
		combine := in.Op.Scalar()
		for i, x := range values {
			memory[at+i*stride] = T(combine(float64(memory[at+i*stride]), float64(x), 0))
		}
	}
}

func compute[T Float](op ir.Op, out, a, b, c []T) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	switch op {
	case ir.Add:
		for i := range out {
			out[i] = a[i] + b[i]
		}
	case ir.Sub:
		for i := range out {
			out[i] = a[i] - b[i]
		}
	case ir.Mul:
		for i := range out {
			out[i] = a[i] * b[i]
		}
	case ir.Div:
		for i := range out {
			out[i] = a[i] / b[i]
		}
	default:
		f := op.Scalar()
		for i := range out {
			out[i] = T(f(float64(a[i]), float64(b[i]), float64(c[i])))
		}
	}
}
