//go:build generate

package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const passParameters = "dstRe, dstIm unsafe.Pointer, dstRow int, srcRe, srcIm unsafe.Pointer, srcRow int, table unsafe.Pointer, count, groups int"

// planes is a pair of pointers to complex rows, with the distance between the legs of a butterfly.
type planes struct{ re, im, leg reg.Register }

func planesOf(side string) planes {
	return planes{parameter(side + "Re"), parameter(side + "Im"), parameter(side + "Row")}
}

// at returns the addresses of leg j, to be used in order.
func (p planes) at(j int) (re, im func() operand.Mem) {
	if j == 0 {
		return fixed(address(p.re, 0)), fixed(address(p.im, 0))
	}
	if j&(j-1) == 0 {
		scaled := func(base reg.Register) operand.Mem { return operand.Mem{Base: base, Index: p.leg, Scale: uint8(j)} }
		return fixed(scaled(p.re)), fixed(scaled(p.im))
	}
	var offset reg.Register
	re = func() operand.Mem {
		offset = multiple(j, p.leg)
		return indexed(p.re, offset)
	}
	return re, func() operand.Mem { return indexed(p.im, offset) }
}

func (b *block) loadLeg(p planes, j int) (value, value) {
	re, im := p.at(j)
	return b.load(re), b.load(im)
}

func (b *block) storeLeg(p planes, j int, x, y value) {
	re, im := p.at(j)
	b.store(re, x)
	b.store(im, y)
}

func (t *target) butterfly(radix int, dst, src planes, twiddles, stack reg.Register) {
	b := t.block()
	butterfly{b}.dft(radix, func(j int) number {
		re, im := b.loadLeg(src, j)
		if twiddles != nil && j > 0 {
			w := address(twiddles, (2*j-2)*t.size)
			re, im = b.product(re, im, b.broadcast(w), b.broadcast(w.Offset(t.size)))
		}
		return plain(re, im)
	}, func(k int, z number) { b.storeLeg(dst, k, z.re.v, z.im.v) })
	b.write(stack)
}

func (t *target) stackFor(radix int) reg.Register {
	if 4*radix <= t.registers() {
		return nil
	}
	return t.spillArea()
}

func (t *target) first(radix int) string {
	name := t.begin(fmt.Sprint("first", radix), passParameters)
	dst, src, stack := planesOf("dst"), planesOf("src"), t.stackFor(radix)
	table, count, row := parameter("table"), parameter("count"), parameter("srcRow")
	build.IMULQ(count, src.leg)
	repeat("next", count, func() {
		start := planes{build.GP64(), build.GP64(), src.leg}
		build.MOVLQSX(address(table, 0), start.re)
		build.IMULQ(row, start.re)
		build.LEAQ(indexed(src.im, start.re), start.im)
		build.ADDQ(src.re, start.re)
		t.butterfly(radix, dst, start, nil, stack)
		advance(multiple(radix, dst.leg), dst.re, dst.im)
		advance(operand.U8(4), table)
	})
	end()
	return name
}

func (t *target) later(radix int) string {
	name := t.begin(fmt.Sprint("later", radix), passParameters)
	dst, src, stack := planesOf("dst"), planesOf("src"), t.stackFor(radix)
	dstRow, srcRow := parameter("dstRow"), parameter("srcRow")
	build.IMULQ(parameter("count"), dst.leg)
	build.IMULQ(parameter("count"), src.leg)
	repeat("group", parameter("groups"), func() {
		table := parameter("table")
		repeat("next", parameter("count"), func() {
			t.butterfly(radix, dst, src, table, stack)
			advance(dstRow, dst.re, dst.im)
			advance(srcRow, src.re, src.im)
			advance(operand.U32((2*radix-2)*t.size), table)
		})
		advance(multiple(radix-1, dst.leg), dst.re, dst.im)
		advance(multiple(radix-1, src.leg), src.re, src.im)
	})
	end()
	return name
}

func (t *target) multiply() string {
	name := t.begin("multiply", passParameters)
	dst, src, table := planesOf("dst"), planesOf("src"), parameter("table")
	repeat("next", parameter("count"), func() {
		b := t.block()
		re, im := b.loadLeg(src, 0)
		re, im = b.product(re, im, b.load(fixed(address(table, 0))), b.load(fixed(address(table, t.bytes))))
		b.storeLeg(dst, 0, re, im)
		b.write(nil)
		advance(dst.leg, dst.re, dst.im)
		advance(src.leg, src.re, src.im)
		advance(operand.U32(2*t.bytes), table)
	})
	end()
	return name
}

func (t *target) untangle() string {
	name := t.begin("untangle", "low, high, table unsafe.Pointer, count int")
	low, high, table := parameter("low"), parameter("high"), parameter("table")
	re := func(p reg.Register) func() operand.Mem { return fixed(address(p, 0)) }
	im := func(p reg.Register) func() operand.Mem { return fixed(address(p, t.bytes)) }
	repeat("next", parameter("count"), func() {
		b := t.block()
		places := [...]func() operand.Mem{re(low), im(low), re(high), im(high)}
		var in [4]value
		for i, place := range places {
			in[i] = b.load(place)
		}
		for i, v := range b.untangled(in, func(i int) value { return b.broadcast(address(table, i*t.size)) }) {
			b.store(places[i], v)
		}
		b.write(nil)
		advance(operand.I32(2*t.bytes), low)
		advance(operand.I32(-2*t.bytes), high)
		advance(operand.U32(3*t.size), table)
	})
	end()
	return name
}

// untangled maps the parts of low, then of high, as lanes.Kernels.Untangle describes.
func (b *block) untangled(in [4]value, coefficient func(int) value) [4]value {
	sRe, sIm, h := b.axpy(in[0], 1, in[2]), b.axpy(in[1], -1, in[3]), coefficient(0)
	tRe, tIm := b.product(b.axpy(in[0], -1, in[2]), b.axpy(in[1], 1, in[3]), coefficient(1), coefficient(2))
	return [4]value{b.fuse("VFMADD", sRe, h, tRe), b.fuse("VFMADD", sIm, h, tIm), b.fuse("VFMSUB", sRe, h, tRe), b.fuse("VFNMADD", sIm, h, tIm)}
}
