package native

import "github.com/reckon-da/reckon/graph/internal/plan"

const (
	opLoad    = 0x10
	opStore   = 0x11
	opSqrt    = 0x51
	opCompare = 0xC2
)

// wide is 1 for float64 and 0 for float32. Many encodings differ by just that.
func (t target) wide() byte { return byte(t.size / 8) }

func (t target) packed(code byte) opcode { return opcode{map0F, t.wide() * p66, code, t.wide()} }
func (t target) single(code byte) opcode { return opcode{map0F, pF3 + t.wide(), code, t.wide()} }

// encode writes the machine code of instruction v.
func (b *block) encode(v int, m micro) {
	w, x := b.width(), m.args[0]
	unary := func(op opcode, imm ...byte) {
		from := b.anywhere(x)
		b.vector(op, w, b.result(v), 0, from, imm...)
	}
	binary := func(op opcode, x, y int, imm ...byte) {
		first := b.inRegister(x)
		second := b.anywhere(y)
		b.vector(op, w, b.result(v), first, second, imm...)
	}
	switch m.kind {
	case store:
		b.scatter(m.access, b.inRegister(x))
		b.release(m)
	case carry:
		b.fetch(b.accumulator(m.code), x)
		b.release(m)
	case binaryOp:
		y := m.args[1]
		if m.code <= opMul && b.reg[x] == none { // these commute
			x, y = y, x
		}
		binary(b.packed(m.code), x, y)
	case squareRoot:
		unary(b.packed(opSqrt))
	case round:
		unary(opcode{map0F3A, p66, 0x08 + b.wide(), b.wide()}, m.code)
	case scale:
		binary(opcode{map0F38, p66, 0x2C, b.wide()}, x, m.args[1])
	case exponent:
		from := register(b.inRegister(x))
		b.vector(opcode{map0F, p66, 0x72 + b.wide(), b.wide()}, w, 6, b.result(v), from, 23+29*b.wide())
	case fused:
		b.fuse(v, m)
	case pick:
		b.pick(v, m)
	case swap:
		shuffleBlocks := opcode{map0F3A, p66, 0x23, 1}
		switch permute := (opcode{map0F3A, p66, 0x04, 0}); {
		case m.code == 4:
			unary(permute, 0xB1)
		case m.code == 8:
			unary(permute, 0x4E)
		case m.code == 32:
			binary(shuffleBlocks, x, x, 0x4E)
		case w == 64:
			binary(shuffleBlocks, x, x, 0xB1)
		case b.avx512:
			binary(shuffleBlocks, x, x, 1)
		default:
			binary(opcode{map0F3A, p66, 0x06, 0}, x, x, 1)
		}
	}
}

// fuse picks the form of the multiply-add that overwrites an operand which is no longer needed.
func (b *block) fuse(v int, m micro) {
	const form132, form213, form231 = 0x98, 0xA8, 0xB8
	x, y, z := m.args[0], m.args[1], m.args[2]
	spare := func(a int) bool { return b.reg[a] != none && b.dying(a) && b.code[a].kind != carried }
	if spare(y) || b.reg[x] == none {
		x, y = y, x
	}
	form, into, first, second := byte(form231), z, x, y
	switch {
	case spare(z) || !spare(x):
	case b.reg[y] == none && b.reg[z] != none:
		form, into, first, second = form132, x, z, y
	default:
		form, into, first, second = form213, x, y, z
	}
	var r int
	if spare(into) {
		r = b.inRegister(into)
	} else {
		r = b.claim()
		b.fetch(r, into)
	}
	source := b.inRegister(first)
	b.vector(opcode{map0F38, p66, form + m.code, b.wide()}, b.width(), r, source, b.anywhere(second))
	b.release(m)
	b.assign(v, r)
}

func (b *block) pick(v int, m micro) {
	mask := 1 // k1
	if !b.avx512 {
		mask = b.claim()
	}
	left := b.inRegister(m.args[0])
	b.vector(b.packed(opCompare), b.width(), mask, left, b.anywhere(m.args[1]), m.code)
	otherwise := b.inRegister(m.args[3])
	chosen := b.anywhere(m.args[2])
	if r := b.result(v); b.avx512 {
		b.masked(opcode{map0F38, p66, 0x65, b.wide()}, b.width(), byte(mask), r, otherwise, chosen)
	} else {
		b.vector(opcode{map0F3A, p66, 0x4A + b.wide(), 0}, b.width(), r, otherwise, chosen, byte(mask)<<4)
	}
}

func innerStride(a plan.Access) int { return a.Strides[len(a.Strides)-1] }

// gather reads one element into each lane of r.
func (b *block) gather(r int, a plan.Access) {
	switch stride := innerStride(a); {
	case b.lanes == 1 || stride > 1 || stride < 0:
		b.gatherLanes(r, a, b.shift, b.lanes)
	case stride == 1:
		b.vector(b.packed(opLoad), b.width(), r, 0, b.address(a, b.shift))
	case b.size == 8 && b.lanes == 2:
		b.vector(opcode{map0F, pF2, 0x12, 1}, 16, r, 0, b.address(a, 0)) // vmovddup
	default:
		broadcast := opcode{map0F38, p66, 0x18 + b.wide(), 0}
		if b.avx512 {
			broadcast.w = b.wide()
		}
		b.vector(broadcast, b.width(), r, 0, b.address(a, 0))
	}
}

// half returns the opcode that inserts (0) or extracts (1) the upper half of a register of some width.
func half(width int, extract byte) opcode {
	large := byte(width / 64)
	return opcode{map0F3A, p66, 0x18 + 2*large + extract, large}
}

// gatherLanes assembles a vector from single loads, which beats the gather instructions on most processors.
func (b *block) gatherLanes(r int, a plan.Access, first, lanes int) {
	if width := lanes * b.size; width > 16 {
		upper := b.claim()
		b.gatherLanes(r, a, first, lanes/2)
		b.gatherLanes(upper, a, first+lanes/2, lanes/2)
		b.vector(half(width, 0), width, r, r, register(upper), 1)
		b.claimed &^= 1 << upper
		return
	}
	b.vector(b.single(opLoad), 16, r, 0, b.address(a, first))
	for lane := 1; lane < lanes; lane++ {
		if from := b.address(a, first+lane); b.size == 8 {
			b.vector(b.packed(0x16), 16, r, r, from) // vmovhpd
		} else {
			b.vector(opcode{map0F3A, p66, 0x21, 0}, 16, r, r, from, byte(lane)<<4) // vinsertps
		}
	}
}

// scatter writes each lane of r.
func (b *block) scatter(a plan.Access, r int) {
	if b.lanes > 1 && innerStride(a) == 1 {
		b.vector(b.packed(opStore), b.width(), r, 0, b.address(a, b.shift))
		return
	}
	b.scatterLanes(a, r, b.shift, b.lanes)
}

func (b *block) scatterLanes(a plan.Access, r, first, lanes int) {
	if width := lanes * b.size; width > 16 {
		upper := b.claim()
		b.vector(half(width, 1), width, r, 0, register(upper), 1)
		b.scatterLanes(a, r, first, lanes/2)
		b.scatterLanes(a, upper, first+lanes/2, lanes/2)
		b.claimed &^= 1 << upper
		return
	}
	b.vector(b.single(opStore), 16, r, 0, b.address(a, first))
	for lane := 1; lane < lanes; lane++ {
		if to := b.address(a, first+lane); b.size == 8 {
			b.vector(b.packed(0x17), 16, r, 0, to) // vmovhpd
		} else {
			b.vector(opcode{map0F3A, p66, 0x17, 0}, 16, r, 0, to, byte(lane)) // vextractps
		}
	}
}
