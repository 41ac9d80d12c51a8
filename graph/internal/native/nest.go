package native

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/plan"
)

// On entry rdi points to the table of slots, rsi to the frame, and rdx holds the task. Rax and rdx are
// scratch, and rcx counts the innermost loop. Go's rsp, rbp and r14 are left alone.
var addressRegisters = []int{rbx, 8, 9, 10, 11, 12, 13, 15}

const (
	taskSlot = 0       // in the frame
	reach    = 1 << 30 // bytes that one base serves, so that displacements fit in 32 bits
	unrolled = 6       // vectors of a row that are written out, not looped over
)

// base is a slot, moved on by a multiple of reach.
type base struct{ slot, far int }

// walker is the byte offset that all accesses with the same strides share.
type walker struct {
	strides []int
	home    operand
}

// nest encodes the loops around one body. An address is a base, a walker and a constant.
type nest struct {
	*Builder
	loop          plan.Loop
	bases         map[base]operand
	walkers       []walker
	accumulations []plan.Instr // those kept in registers
	spillStart    int
	lanes         int
	alwaysLoop    bool
}

func (n *nest) accumulator(i byte) int { return n.registers() - 1 - int(i) }

// frameSlot reserves 8 bytes of the frame.
func (n *nest) frameSlot() operand {
	n.spillStart += 8
	return at(rsi, n.spillStart-8)
}

func (n *nest) baseOf(a plan.Access) base {
	return base{a.Buffer.Slot, a.First() * n.size &^ (reach - 1)}
}

// moving returns the strides of a, without those of axes that never advance a walker.
func (n *nest) moving(a plan.Access) []int {
	strides := slices.Clone(a.Strides)
	for d, extent := range n.loop.Extents {
		if extent == 1 || d == len(strides)-1 && !n.looped() {
			strides[d] = 0
		}
	}
	return strides
}

func (n *nest) walkerOf(a plan.Access) int {
	strides := n.moving(a)
	return slices.IndexFunc(n.walkers, func(w walker) bool { return slices.Equal(w.strides, strides) })
}

func (n *nest) address(a plan.Access, shift int) operand {
	key := n.baseOf(a)
	inRegister := func(home operand, scratch int) int {
		if home.memory {
			n.read(scratch, home)
			return scratch
		}
		return home.reg
	}
	o := at(inRegister(n.bases[key], rax), (a.First()+shift*innerStride(a))*n.size-key.far)
	if w := n.walkerOf(a); w >= 0 {
		o.index = inRegister(n.walkers[w].home, rdx)
	}
	return o
}

// prepare finds homes for the walkers and bases, in registers while they last, and sets them.
func (n *nest) prepare() {
	free := addressRegisters
	home := func() operand {
		if len(free) == 0 {
			return n.frameSlot()
		}
		r := free[0]
		free = free[1:]
		return register(r)
	}
	var bases []base
	count := map[base]int{}
	for _, in := range n.loop.Code {
		if in.Access.Buffer == nil {
			continue
		}
		key := n.baseOf(in.Access)
		if count[key]++; count[key] == 1 {
			bases = append(bases, key)
		}
		if strides := n.moving(in.Access); n.walkerOf(in.Access) < 0 && slices.ContainsFunc(strides, func(s int) bool { return s != 0 }) {
			w := walker{strides, home()}
			n.walkers = append(n.walkers, w)
			if strides[0] == 0 {
				n.set(w.home, 0)
			} else {
				n.multiply(strides[0]*n.size, at(rsi, taskSlot))
				n.write(w.home, rax)
			}
		}
	}
	slices.SortStableFunc(bases, func(a, b base) int { return count[b] - count[a] })
	for _, key := range bases {
		inTable := at(rdi, 8*key.slot)
		if n.bases[key] = inTable; len(free) == 0 && key.far == 0 {
			continue
		}
		to := home()
		if n.bases[key] = to; to.memory {
			n.read(rax, inTable)
			n.write(to, rax)
		} else {
			n.read(to.reg, inTable)
		}
		n.add(to, key.far)
	}
}

func (n *nest) inner() int { return len(n.loop.Extents) - 1 }

// farApart reports whether a few steps along the innermost axis would overflow a displacement.
func (n *nest) farApart() bool {
	return slices.ContainsFunc(n.loop.Code, func(in plan.Instr) bool {
		return in.Access.Buffer != nil && max(innerStride(in.Access), -innerStride(in.Access))*n.size > reach/256
	})
}

func (b *Builder) nest(l plan.Loop) {
	n := &nest{Builder: b, loop: l, bases: map[base]operand{}, spillStart: taskSlot + 8}
	if n.lanes = n.Lanes(l.Extents[n.inner()]); n.farApart() {
		n.lanes, n.alwaysLoop = 1, true
	}
	for _, in := range l.Code {
		if in.Kind == plan.Accumulate && l.Reduced(n.inner()) {
			n.accumulations = append(n.accumulations, in)
		}
	}
	n.prepare()
	counters := make([]operand, n.inner())
	for d := 1; d < n.inner(); d++ {
		counters[d] = n.frameSlot()
	}
	n.spillStart = (n.spillStart + 63) &^ 63
	n.axis(1, counters)
}

// looped reports whether rows are long enough to loop over.
func (n *nest) looped() bool {
	vectors := n.loop.Extents[n.inner()] / n.lanes
	return vectors > 1 && (n.alwaysLoop || vectors > unrolled || vectors*len(n.loop.Code) > 64*unrolled)
}

// axis encodes the loop over axis d and all within it. It returns how far it has moved the walkers along d.
func (n *nest) axis(d int, counters []operand) int {
	if d == n.inner() {
		return n.row()
	}
	n.repeat(counters[d], n.loop.Extents[d], func() {
		moved := n.axis(d+1, counters)
		for _, w := range n.walkers {
			n.add(w.home, (w.strides[d]-moved*w.strides[d+1])*n.size)
		}
	})
	return n.loop.Extents[d]
}

func (n *nest) row() (moved int) {
	extent, lanes := n.loop.Extents[n.inner()], n.lanes
	body := &program{target: n.target}
	body.translate(n.loop, len(n.accumulations) > 0)
	n.eachAccumulator(lanes, func(p *program, i byte, in plan.Instr) {
		p.emit(carry, i, p.number(in.Op.Neutral()))
	})

	done := extent / lanes * lanes
	if n.looped() {
		moved = done
		n.repeat(register(rcx), extent/lanes, func() {
			n.block(body, lanes, 0)
			for _, w := range n.walkers {
				n.add(w.home, lanes*w.strides[n.inner()]*n.size)
			}
		})
	}
	for i := moved; i < done; i += lanes {
		n.block(body, lanes, i)
	}

	n.eachAccumulator(lanes, func(p *program, i byte, in plan.Instr) {
		total := p.emit(carried, i)
		for bytes := lanes * n.size / 2; bytes >= n.size; bytes /= 2 {
			total = p.apply(in.Op, total, p.emit(swap, byte(bytes), total))
		}
		p.emit(carry, i, total)
	})
	accumulates := slices.ContainsFunc(n.loop.Code, func(in plan.Instr) bool { return in.Kind == plan.Accumulate })
	for done < extent {
		step := 1
		if !accumulates {
			// The last vector may overlap the one before, since it stores the same values again.
			for step = lanes; n.Lanes(step/2) >= extent-done && step > 1; {
				step = n.Lanes(step / 2)
			}
			done = extent - step
		} else if len(n.accumulations) == 0 {
			step = n.Lanes(extent - done)
		}
		n.block(body, step, done-moved)
		done += step
	}
	n.eachAccumulator(1, func(p *program, i byte, in plan.Instr) {
		p.memory(store, in.Access, p.apply(in.Op, p.memory(load, in.Access), p.emit(carried, i)))
	})
	return moved
}

func (n *nest) eachAccumulator(lanes int, f func(p *program, i byte, in plan.Instr)) {
	p := &program{target: n.target}
	for i, in := range n.accumulations {
		f(p, byte(i), in)
	}
	n.block(p, lanes, 0)
}
