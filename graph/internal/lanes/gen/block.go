//go:build generate

package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// block is straight-line vector code. It allocates registers itself, because
// large butterflies must spill and avo does not.
type block struct {
	*target
	steps     []step
	constants map[float64]value
}

// step computes the value that is its own index.
type step struct {
	opcode    string
	immediate []operand.Op
	inputs    []value            // in Intel order; a fused step has factor, factor, addend
	memory    func() operand.Mem // of a load or a store; it may write address arithmetic
	fused     bool
}

func (t *target) block() *block { return &block{target: t, constants: map[float64]value{}} }

func (b *block) push(s step) value {
	b.steps = append(b.steps, s)
	return value(len(b.steps) - 1)
}

func fixed(m operand.Mem) func() operand.Mem { return func() operand.Mem { return m } }

func (b *block) load(m func() operand.Mem) value { return b.push(step{opcode: "VMOVUP?", memory: m}) }

func (b *block) broadcast(m operand.Mem) value {
	return b.push(step{opcode: "VBROADCASTS?", memory: fixed(m)})
}

func (b *block) store(m func() operand.Mem, v value) {
	b.push(step{opcode: "VMOVUP?", memory: m, inputs: []value{v}})
}

func (b *block) binary(opcode string, x, y value, immediate ...operand.Op) value {
	return b.push(step{opcode: opcode, inputs: []value{x, y}, immediate: immediate})
}

// fuse returns x*y + z for VFMADD, x*y - z for VFMSUB and z - x*y for VFNMADD.
func (b *block) fuse(opcode string, x, y, z value) value {
	return b.push(step{opcode: opcode, inputs: []value{x, y, z}, fused: true})
}

func (b *block) axpy(x value, k float64, y value) value {
	switch k {
	case 1:
		return b.binary("VADDP?", x, y)
	case -1:
		return b.binary("VSUBP?", x, y)
	}
	opcode := "VFMADD"
	if k < 0 {
		opcode, k = "VFNMADD", -k
	}
	if _, ok := b.constants[k]; !ok {
		b.constants[k] = b.broadcast(b.constant(k))
	}
	return b.fuse(opcode, y, b.constants[k], x)
}

func (b *block) product(re, im, wRe, wIm value) (value, value) {
	return b.fuse("VFNMADD", im, wIm, b.binary("VMULP?", re, wRe)), b.fuse("VFMADD", im, wRe, b.binary("VMULP?", re, wIm))
}

const none value = -1

// allocator keeps the values that are needed soonest in registers.
type allocator struct {
	*block
	now     int
	held    []value // by register
	spilled []value // by stack slot
	stack   reg.Register
}

// spillSlots is enough for the largest butterfly on the fewest registers.
const spillSlots = 28

// spillArea reserves aligned stack space for write.
func (t *target) spillArea() reg.Register {
	stack := build.GP64()
	build.LEAQ(build.AllocLocal((spillSlots+1)*t.bytes).Offset(t.bytes-1), stack)
	build.ANDQ(operand.I8(-t.bytes), stack)
	return stack
}

// nextUse is the first step from the given one that reads v, or len(steps).
func (a *allocator) nextUse(v value, from int) int {
	for from < len(a.steps) && !slices.Contains(a.steps[from].inputs, v) {
		from++
	}
	return from
}

func (a *allocator) dead(v value, from int) bool { return a.nextUse(v, from) == len(a.steps) }

// vacate frees the register whose next use, from the given step, is furthest off.
func (a *allocator) vacate(from int) int {
	best := 0
	for r, v := range a.held {
		if a.nextUse(v, from) > a.nextUse(a.held[best], from) {
			best = r
		}
	}
	if v := a.held[best]; !a.dead(v, from) && !slices.Contains(a.spilled, v) {
		slot := slices.IndexFunc(a.spilled, func(v value) bool { return a.dead(v, a.now) })
		a.spilled[slot] = v
		a.emit("VMOVUP?", a.register(best), address(a.stack, slot*a.bytes))
	}
	return best
}

func (a *allocator) fetch(v value) int {
	r := slices.Index(a.held, v)
	if r < 0 {
		r = a.vacate(a.now)
		a.emit("VMOVUP?", address(a.stack, slices.Index(a.spilled, v)*a.bytes), a.register(r))
		a.held[r] = v
	}
	return r
}

// write emits the block. The stack comes from spillArea, and may be nil for a small block.
func (b *block) write(stack reg.Register) {
	a := allocator{block: b, stack: stack}
	a.held, a.spilled = slices.Repeat([]value{none}, b.registers()), slices.Repeat([]value{none}, spillSlots)
	for i, s := range b.steps {
		a.now = i
		var in []int
		for _, v := range s.inputs {
			in = append(in, a.fetch(v))
		}
		var out int
		switch {
		case s.memory != nil && in != nil:
			b.emit(s.opcode, b.register(in[0]), s.memory())
			continue
		case s.memory != nil:
			out = a.vacate(i)
			b.emit(s.opcode, s.memory(), b.register(out))
		case !s.fused:
			out = a.vacate(i + 1)
			b.emit(s.opcode, append(s.immediate, b.register(in[1]), b.register(in[0]), b.register(out))...)
		case a.dead(s.inputs[0], i+1):
			out = in[0]
			b.emit(s.opcode+"213P?", b.register(in[2]), b.register(in[1]), b.register(out))
		default:
			if out = in[2]; !a.dead(s.inputs[2], i+1) {
				out = a.vacate(i)
				b.emit("VMOVAP?", b.register(in[2]), b.register(out))
			}
			b.emit(s.opcode+"231P?", b.register(in[1]), b.register(in[0]), b.register(out))
		}
		a.held[out] = value(i)
	}
}
