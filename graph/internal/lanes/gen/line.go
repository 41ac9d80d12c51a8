//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels here work along one line, so unlike the others they move numbers between lanes.

// permutation stores the indices with which VPERMPS fills each lane from lane from(lane).
func (t *target) permutation(name string, from func(lane int) int) func() operand.Mem {
	table, words := build.GLOBL(name+"Lanes", attr.RODATA|attr.NOPTR), t.size/4
	for word := range t.bytes / 4 {
		build.DATA(4*word, operand.U32(from(word/words)*words+word%words))
	}
	return fixed(table)
}

// dealt is the lane in which an in-part shuffle of two vectors leaves pair number i.
func (t *target) dealt(i int) int {
	pairs, half := 8/t.size, t.width()/2 // in a 128-bit part, and in a vector
	return i%half/pairs*2*pairs + i/half*pairs + i%pairs
}

// cover runs body at positions a vector apart over the parameter length. The last may overlap the one before.
func (t *target) cover(body func(position reg.Register)) {
	last, position := parameter("length"), build.GP64()
	build.SUBQ(operand.U8(t.width()), last)
	build.XORQ(position, position)
	build.Label("next")
	build.CMPQ(position, last)
	build.CMOVQGT(last, position)
	body(position)
	build.CMPQ(position, last)
	build.LEAQ(address(position, t.width()), position)
	build.JLT(operand.LabelRef("next"))
}

func (t *target) element(base, position reg.Register, offset int) func() operand.Mem {
	return fixed(operand.Mem{Base: base, Index: position, Scale: uint8(t.size), Disp: offset})
}

const pairParameters = "pairs, even, odd unsafe.Pointer, length int"

func (t *target) split() string {
	name := t.begin("split", pairParameters)
	pairs, even, odd, order := parameter("pairs"), parameter("even"), parameter("odd"), t.permutation(name, t.dealt)
	t.cover(func(position reg.Register) {
		b, twice := t.block(), multiple(2, position)
		x, y, lanes := b.load(t.element(pairs, twice, 0)), b.load(t.element(pairs, twice, t.bytes)), b.load(order)
		evens, odds := operand.U8(0x88), operand.U8(0xDD)
		if t.size == 8 {
			evens, odds = 0, 0xFF
		}
		b.store(t.element(even, position, 0), b.binary("VPERMPS", lanes, b.binary("VSHUFP?", x, y, evens)))
		b.store(t.element(odd, position, 0), b.binary("VPERMPS", lanes, b.binary("VSHUFP?", x, y, odds)))
		b.write(nil)
	})
	end()
	return name
}

func (t *target) merge() string {
	name := t.begin("merge", pairParameters)
	pairs, even, odd := parameter("pairs"), parameter("even"), parameter("odd")
	order := t.permutation(name, func(lane int) (i int) {
		for t.dealt(i) != lane {
			i++
		}
		return i
	})
	t.cover(func(position reg.Register) {
		b, twice := t.block(), multiple(2, position)
		lanes := b.load(order)
		x := b.binary("VPERMPS", lanes, b.load(t.element(even, position, 0)))
		y := b.binary("VPERMPS", lanes, b.load(t.element(odd, position, 0)))
		b.store(t.element(pairs, twice, 0), b.binary("VUNPCKLP?", x, y))
		b.store(t.element(pairs, twice, t.bytes), b.binary("VUNPCKHP?", x, y))
		b.write(nil)
	})
	end()
	return name
}

func (t *target) mirror() string {
	name := t.begin("mirror", "dstRe, dstIm, srcRe, srcIm, table unsafe.Pointer, last, count int")
	dstRe, dstIm, srcRe, srcIm := parameter("dstRe"), parameter("dstIm"), parameter("srcRe"), parameter("srcIm")
	table, low, high := parameter("table"), build.GP64(), parameter("last")
	order := t.permutation(name, func(lane int) int { return t.width() - 1 - lane })
	build.XORQ(low, low)
	repeat("next", parameter("count"), func() {
		b := t.block()
		lanes := b.load(order)
		reverse := func(v value) value { return b.binary("VPERMPS", lanes, v) }
		up := func(p reg.Register) func() operand.Mem { return t.element(p, low, 0) }
		down := func(p reg.Register) func() operand.Mem { return t.element(p, high, t.size-t.bytes) }
		in := [4]value{b.load(up(srcRe)), b.load(up(srcIm)), reverse(b.load(down(srcRe))), reverse(b.load(down(srcIm)))}
		out := b.untangled(in, func(i int) value { return b.load(fixed(address(table, i*t.bytes))) })
		b.store(up(dstRe), out[0])
		b.store(up(dstIm), out[1])
		b.store(down(dstRe), reverse(out[2]))
		b.store(down(dstIm), reverse(out[3]))
		b.write(nil)
		advance(operand.I32(t.width()), low)
		advance(operand.I32(-t.width()), high)
		advance(operand.I32(3*t.bytes), table)
	})
	end()
	return name
}
