//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const columns = 4 // lanes.Columns

func loadStarts() (starts [columns]reg.Register) {
	p := parameter("starts")
	for c := range starts {
		starts[c] = build.GP64()
		build.MOVQ(address(p, 8*c), starts[c])
	}
	return starts
}

// lastRow returns the address of x's last row, and the stride that walks back from it.
func lastRow() (x, back reg.Register) {
	x, back = parameter("n"), parameter("row")
	build.DECQ(x)
	build.IMULQ(back, x)
	build.ADDQ(parameter("x"), x)
	build.NEGQ(back)
	return x, back
}

// prefetchAhead asks for a later row, since hardware does not follow strides across pages.
func prefetchAhead(base, row reg.Register, starts [columns]reg.Register, bytes int) {
	ahead := build.GP64()
	build.LEAQ(operand.Mem{Base: base, Index: row, Scale: 8}, ahead)
	for _, start := range starts {
		build.PREFETCHT0(indexed(ahead, start))
	}
	build.PREFETCHT0(indexed(ahead, starts[columns-1]).Offset(bytes - 1))
}

func (t *target) solve() string {
	name := t.begin("solve", "x, lower, diagonal, upper, rhs, work unsafe.Pointer, starts *[4]int, row, n int")
	starts, work, row := loadStarts(), parameter("work"), parameter("row")
	lower, diagonal, upper, rhs := parameter("lower"), parameter("diagonal"), parameter("upper"), parameter("rhs")
	y, ratio := t.register, func(c int) reg.Register { return t.register(columns + c) }
	one, l, pivot, r := t.register(8), t.register(9), t.register(10), t.register(11)
	t.emit("VBROADCASTS?", t.constant(1), one)
	eliminate := func(first bool) {
		for c, start := range starts {
			t.emit("VMOVUP?", indexed(diagonal, start), pivot)
			t.emit("VMOVUP?", indexed(rhs, start), r)
			if !first {
				t.emit("VMOVUP?", indexed(lower, start), l)
				t.emit("VFNMADD231P?", ratio(c), l, pivot)
				t.emit("VFNMADD231P?", y(c), l, r)
			}
			t.emit("VDIVP?", pivot, one, pivot)
			t.emit("VMULP?", indexed(upper, start), pivot, ratio(c))
			t.emit("VMULP?", r, pivot, y(c))
			t.emit("VMOVUP?", y(c), address(work, 2*c*t.bytes))
			t.emit("VMOVUP?", ratio(c), address(work, (2*c+1)*t.bytes))
		}
		advance(row, lower, diagonal, upper, rhs)
	}
	eliminate(true)
	remaining := parameter("n")
	build.DECQ(remaining)
	build.JZ(operand.LabelRef("eliminated"))
	repeat("down", remaining, func() {
		advance(operand.I32(2*columns*t.bytes), work)
		eliminate(false)
	})
	build.Label("eliminated")
	x, back := lastRow()
	remaining = parameter("n")
	build.Label("up")
	for c, start := range starts {
		t.emit("VMOVUP?", y(c), indexed(x, start))
	}
	build.DECQ(remaining)
	build.JZ(operand.LabelRef("done"))
	advance(back, x)
	advance(operand.I32(-2*columns*t.bytes), work)
	for c := range starts {
		t.emit("VMOVUP?", address(work, (2*c+1)*t.bytes), r)
		t.emit("VFNMADD213P?", address(work, 2*c*t.bytes), r, y(c))
	}
	build.JMP(operand.LabelRef("up"))
	build.Label("done")
	end()
	return name
}

func (t *target) substitute() string {
	name := t.begin("substitute", "x, rhs, factors unsafe.Pointer, index *int, work unsafe.Pointer, starts *[4]int, row, n int")
	starts, work, index, factors := loadStarts(), parameter("work"), parameter("index"), parameter("factors")
	y, r, offset := t.register, t.register(columns), build.GP64()
	factor := func(c, which int) operand.Mem { return indexed(factors, offset).Offset((3*c + which) * t.bytes) }
	reset := func() {
		for c := range starts {
			t.emit("VXORP?", y(c), y(c), y(c))
		}
	}
	reset()
	rhs, row := parameter("rhs"), parameter("row")
	repeat("down", parameter("n"), func() {
		prefetchAhead(rhs, row, starts, t.bytes)
		build.MOVQ(address(index, 0), offset)
		for c, start := range starts {
			t.emit("VMOVUP?", indexed(rhs, start), r)
			t.emit("VMULP?", factor(c, 0), r, r)
			t.emit("VFNMADD132P?", factor(c, 1), r, y(c))
			t.emit("VMOVUP?", y(c), address(work, c*t.bytes))
		}
		advance(row, rhs)
		advance(operand.I32(8), index)
		advance(operand.I32(columns*t.bytes), work)
	})
	reset()
	x, back := lastRow()
	repeat("up", parameter("n"), func() {
		prefetchAhead(x, back, starts, t.bytes)
		advance(operand.I32(-8), index)
		advance(operand.I32(-columns*t.bytes), work)
		build.MOVQ(address(index, 0), offset)
		for c, start := range starts {
			t.emit("VMOVUP?", address(work, c*t.bytes), r)
			t.emit("VFNMADD132P?", factor(c, 2), r, y(c))
			t.emit("VMOVUP?", y(c), indexed(x, start))
		}
		advance(back, x)
	})
	end()
	return name
}
