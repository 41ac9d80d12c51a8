package native

import "slices"

// block encodes one pass over a program, at one vector width and one place along the innermost axis.
// It gives out vector registers as it goes, and evicts the value that is needed last.
type block struct {
	*nest
	code  []micro
	lanes int
	shift int // elements past the position that the index registers hold

	uses    [][]int // for each value, the instructions still to read it
	reg     []int   // for each value, or none
	slot    []int   // for each value, its place in the frame, or none
	holder  []int   // for each register, its value, or none
	claimed uint32  // registers that the current instruction needs
	spilled int
}

func (n *nest) block(p *program, lanes, shift int) {
	size := len(p.code)
	b := block{
		nest: n, code: p.code, lanes: lanes, shift: shift, uses: make([][]int, size),
		reg: slices.Repeat([]int{none}, size), slot: slices.Repeat([]int{none}, size),
		holder: slices.Repeat([]int{none}, n.registers()-len(n.accumulations)),
	}
	live := make([]bool, size)
	for v, m := range slices.Backward(p.code) {
		live[v] = live[v] || m.kind == store || m.kind == carry
		for _, a := range m.args {
			if live[v] {
				live[a], b.uses[a] = true, append(b.uses[a], v)
			}
		}
	}
	for v, m := range p.code {
		if m.kind == carried {
			b.reg[v] = n.accumulator(m.code)
		}
		if live[v] && len(m.args) > 0 { // loads and constants wait for their first reader
			b.claimed = 0
			b.encode(v, m)
		}
	}
	n.frameSize = max(n.frameSize, n.spillStart+64*b.spilled)
}

// width is the size in bytes of the registers in use. Single elements sit in the lowest lane of the narrowest.
func (b *block) width() int { return max(16, b.lanes*b.size) }

func (b *block) nextUse(v int) int { return b.uses[v][len(b.uses[v])-1] }

// dying reports whether the current instruction is the last to read v.
func (b *block) dying(v int) bool { return b.uses[v][0] == b.nextUse(v) }

// reloadable reports whether v can be had again with one instruction.
func (b *block) reloadable(v int) bool {
	m := b.code[v]
	return b.slot[v] != none || m.kind == constant || m.kind == load && (b.lanes == 1 || uint(innerStride(m.access)) <= 1)
}

// claim returns a register that holds nothing.
func (b *block) claim() int {
	best := none
	for r, v := range b.holder {
		if b.claimed>>r&1 != 0 {
			continue
		}
		if v == none {
			best = r
			break
		}
		if best == none || b.nextUse(v) > b.nextUse(b.holder[best]) {
			best = r
		}
	}
	if v := b.holder[best]; v != none {
		if !b.reloadable(v) {
			b.slot[v] = b.spillStart + 64*b.spilled
			b.spilled++
			b.vector(b.packed(opStore), b.width(), best, 0, at(rsi, b.slot[v]))
		}
		b.reg[v], b.holder[best] = none, none
	}
	b.claimed |= 1 << best
	return best
}

// inRegister brings v into a register for the current instruction.
func (b *block) inRegister(v int) int {
	if b.reg[v] == none {
		r := b.claim()
		b.fetch(r, v)
		b.reg[v], b.holder[r] = r, v
	}
	b.claimed |= 1 << b.reg[v]
	return b.reg[v]
}

// anywhere returns v as a register or as memory. Addresses use the scratch registers,
// so it comes after the other operands.
func (b *block) anywhere(v int) operand {
	if m := b.code[v]; b.reg[v] == none {
		switch {
		case b.slot[v] != none:
			return at(rsi, b.slot[v])
		case m.kind == constant:
			return b.pooled(m.bits)
		case b.lanes > 1 && innerStride(m.access) == 1 && b.dying(v):
			return b.address(m.access, b.shift)
		}
	}
	return register(b.inRegister(v))
}

// fetch copies v to a register.
func (b *block) fetch(r, v int) {
	if m := b.code[v]; m.kind == load && b.reg[v] == none && b.slot[v] == none {
		b.gather(r, m.access)
		return
	}
	b.vector(b.packed(opLoad), b.width(), r, 0, b.anywhere(v))
}

// release ends the reading of the operands of the current instruction.
func (b *block) release(m micro) {
	for _, a := range m.args {
		b.uses[a] = b.uses[a][:len(b.uses[a])-1]
		if r := b.reg[a]; len(b.uses[a]) == 0 && r != none && r < len(b.holder) {
			b.holder[r] = none
			b.claimed &^= 1 << r
		}
	}
}

// result releases the operands and returns a register for v, which may be one of theirs.
func (b *block) result(v int) int {
	b.release(b.code[v])
	return b.assign(v, b.claim())
}

func (b *block) assign(v, r int) int {
	b.reg[v], b.holder[r] = r, v
	return r
}
