//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) scale() string {
	name := t.begin("scale", "dst unsafe.Pointer, dstRow int, src unsafe.Pointer, srcRow int, factor unsafe.Pointer, count int")
	dst, dstRow, src, srcRow := parameter("dst"), parameter("dstRow"), parameter("src"), parameter("srcRow")
	factor, v := t.register(0), t.register(1)
	t.emit("VBROADCASTS?", address(parameter("factor"), 0), factor)
	repeat("next", parameter("count"), func() {
		t.emit("VMULP?", address(src, 0), factor, v)
		t.emit("VMOVUP?", v, address(dst, 0))
		advance(dstRow, dst)
		advance(srcRow, src)
	})
	end()
	return name
}

func (t *target) transpose() string {
	name := t.begin("transpose", "dst unsafe.Pointer, dstRow, dstStep int, src unsafe.Pointer, srcRow, srcStep, length int")
	dstRow, srcRow := parameter("dstRow"), parameter("srcRow")
	t.cover(func(position reg.Register) {
		b, dst, src := t.block(), walk("dst", position, dstRow), walk("src", position, srcRow)
		for _, v := range b.transposeTile(src) {
			b.store(dst, v)
		}
		b.write(nil)
	})
	end()
	return name
}

// walk yields the addresses of the rows of the tile at a position, one for each call.
func walk(side string, position, row reg.Register) func() operand.Mem {
	p, started := parameter(side+"Step"), false
	build.IMULQ(position, p)
	build.ADDQ(parameter(side), p)
	return func() operand.Mem {
		if started {
			build.ADDQ(row, p)
		}
		started = true
		return address(p, 0)
	}
}

// transposeTile transposes within 128-bit parts, then moves the parts.
func (b *block) transposeTile(src func() operand.Mem) []value {
	perPart, parts := 16/b.size, b.bytes/16
	unpack := func(kind string, x, y value) (value, value) {
		return b.binary("VUNPCKL"+kind, x, y), b.binary("VUNPCKH"+kind, x, y)
	}
	deal := func(x, y value) (value, value) {
		if b.wide() {
			return b.binary("VSHUFF64X2", x, y, operand.U8(0x88)), b.binary("VSHUFF64X2", x, y, operand.U8(0xDD))
		}
		return b.binary("VPERM2F128", x, y, operand.U8(0x20)), b.binary("VPERM2F128", x, y, operand.U8(0x31))
	}
	groups := make([][4]value, parts)
	for i := range groups {
		g := &groups[i]
		g[0], g[1] = unpack("P?", b.load(src), b.load(src))
		if perPart == 4 {
			low, high := unpack("P?", b.load(src), b.load(src))
			g[2], g[3] = unpack("PD", g[1], high)
			g[0], g[1] = unpack("PD", g[0], low)
		}
	}
	rows := make([]value, b.width())
	for e := range perPart {
		even, odd := deal(groups[0][e], groups[1][e])
		if parts == 2 {
			rows[e], rows[perPart+e] = even, odd
			continue
		}
		nextEven, nextOdd := deal(groups[2][e], groups[3][e])
		rows[e], rows[2*perPart+e] = deal(even, nextEven)
		rows[perPart+e], rows[3*perPart+e] = deal(odd, nextOdd)
	}
	return rows
}
