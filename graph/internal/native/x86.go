package native

import "encoding/binary"

// General registers, by their numbers in the encoding.
const (
	rax = 0
	rcx = 1
	rdx = 2
	rbx = 3
	rsi = 6
	rdi = 7

	none = -1
	rip  = -2
)

// operand is a register, or memory at base + index + disp. With base rip, disp numbers a pooled constant.
type operand struct {
	memory      bool
	reg         int
	base, index int
	disp        int
}

func register(r int) operand    { return operand{reg: r} }
func at(base, disp int) operand { return operand{memory: true, base: base, index: none, disp: disp} }

// extensions returns the high bits of the index and of the base or register.
func (o operand) extensions() (x, b byte) {
	if !o.memory {
		return byte(o.reg >> 4 & 1), byte(o.reg >> 3 & 1)
	}
	return byte(max(o.index, 0) >> 3), byte(max(o.base, 0) >> 3)
}

// opcode is a vector instruction in the terms of the VEX and EVEX prefixes.
type opcode struct {
	table, prefix, code, w byte
}

// Opcode tables, and mandatory prefixes.
const (
	map0F   = 1
	map0F38 = 2
	map0F3A = 3

	p66 = 1
	pF3 = 2
	pF2 = 3
)

// assembler encodes the few x86-64 instructions that fused loops need.
type assembler struct {
	code   []byte
	evex   bool
	fixups []fixup
}

// fixup is a 32-bit distance to a pooled constant, measured from the end of its instruction.
type fixup struct{ at, end, constant int }

func (a *assembler) bytes(b ...byte) { a.code = append(a.code, b...) }
func (a *assembler) int32(x int)     { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(x)) }
func fits32(x int) bool              { return x == int(int32(x)) }

func (a *assembler) modRM(reg int, rm operand, imm []byte) {
	field := byte(reg&7) << 3
	switch {
	case !rm.memory:
		a.bytes(0xC0 | field | byte(rm.reg&7))
	case rm.base == rip:
		a.bytes(field | 5)
		a.fixups = append(a.fixups, fixup{len(a.code), len(a.code) + 4 + len(imm), rm.disp})
		a.int32(0)
	default:
		index := byte(4) // no index
		if rm.index != none {
			index = byte(rm.index & 7)
		}
		a.bytes(0x80|field|4, index<<3|byte(rm.base&7))
		a.int32(rm.disp)
	}
	a.bytes(imm...)
}

// vector encodes op with a width in bytes. Source is the extra register of the prefix, 0 if unused.
func (a *assembler) vector(op opcode, width, reg, source int, rm operand, imm ...byte) {
	a.masked(op, width, 0, reg, source, rm, imm...)
}

func (a *assembler) masked(op opcode, width int, mask byte, reg, source int, rm operand, imm ...byte) {
	x, b := rm.extensions()
	rxb := ^(byte(reg>>3&1)<<2 | x<<1 | b) << 5
	wv := op.w<<7 | byte(^source&15)<<3 | op.prefix
	length := byte(width / 32)
	if a.evex {
		a.bytes(0x62, rxb|byte(^reg>>4&1)<<4|op.table, wv|4, length<<5|byte(^source>>4&1)<<3|mask, op.code)
	} else {
		a.bytes(0xC4, rxb|op.table, wv|length<<2, op.code)
	}
	a.modRM(reg, rm, imm)
}

// integer encodes a 64-bit instruction with a one-byte opcode.
func (a *assembler) integer(code byte, reg int, rm operand) {
	x, b := rm.extensions()
	a.bytes(0x48|byte(reg>>3)<<2|x<<1|b, code)
	a.modRM(reg, rm, nil)
}

func (a *assembler) read(reg int, from operand) { a.integer(0x8B, reg, from) }
func (a *assembler) write(to operand, reg int)  { a.integer(0x89, reg, to) }

// set writes a number. It may clobber rax, as may add.
func (a *assembler) set(to operand, x int) {
	if fits32(x) {
		a.integer(0xC7, 0, to)
		a.int32(x)
		return
	}
	a.bytes(0x48, 0xB8)
	a.code = binary.LittleEndian.AppendUint64(a.code, uint64(x))
	a.write(to, rax)
}

func (a *assembler) add(to operand, x int) {
	switch {
	case x == 0:
	case fits32(x):
		a.integer(0x81, 0, to)
		a.int32(x)
	default:
		a.set(register(rax), x)
		a.integer(0x01, rax, to)
	}
}

// multiply sets rax to x times a value in memory.
func (a *assembler) multiply(x int, by operand) {
	a.set(register(rax), x)
	a.bytes(0x48, 0x0F, 0xAF)
	a.modRM(rax, by, nil)
}

// repeat runs body count times, counting down in counter.
func (a *assembler) repeat(counter operand, count int, body func()) {
	a.set(counter, count)
	top := len(a.code)
	body()
	a.integer(0xFF, 1, counter) // dec
	a.bytes(0x0F, 0x85)         // jnz
	a.int32(top - len(a.code) - 4)
}

func (a *assembler) finish() { a.bytes(0xC5, 0xF8, 0x77, 0xC3) } // vzeroupper; ret
