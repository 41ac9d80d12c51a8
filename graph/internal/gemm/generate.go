//go:build ignore

// This program writes kernels_amd64.s.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The fields of kernelArgs, in order.
const (
	argA = iota
	argB
	argC
	argM
	argK
	argARow
	argACol
	argBRow
	argCRow
	argLast
	argFlags
	argAlpha
	argBeta
)

const useAlpha, useBeta = 1, 2

// target is an instruction set and a precision.
type target struct {
	set          string
	vector, size int // bytes
	masks        Mem // for AVX2: 32 bytes of ones, then 32 of zeros
}

func main() {
	masks := GLOBL("masks", RODATA|NOPTR)
	for i := range 8 {
		DATA(8*i, I64(i/4-1))
	}
	for _, size := range []int{4, 8} {
		narrow, wide := target{"AVX2", 32, size, masks}, target{"AVX512", 64, size, masks}
		narrow.tile("tile1", 1, true, 8, 4, 2, 1)
		narrow.tile("tile2", 2, true, 6, 4, 2, 1)
		narrow.tile("full", 2, false, 6, 4, 2, 1)
		narrow.dot()
		wide.tile("tile1", 1, true, 8, 4, 2, 1)
		wide.tile("tile2", 2, true, 8, 4, 2, 1)
		wide.tile("tile3", 3, true, 8, 4, 2, 1)
		wide.tile("tile4", 4, true, 6, 4, 2, 1)
		wide.dot()
		narrow.transpose()
	}
	Generate()
}

// kernel is a function being written.
type kernel struct {
	target
	args Register
	mask Register
}

func (t target) begin(name string) kernel {
	TEXT(fmt.Sprintf("%s%sF%d", name, t.set, 8*t.size), NOSPLIT, "func(x *byte)")
	return kernel{target: t, args: Load(Param("x"), GP64())}
}

func (t target) wide() bool { return t.vector == 64 }

func (t target) register() VecVirtual {
	if t.wide() {
		return ZMM()
	}
	return YMM()
}

// pick returns the single or the double precision form of an instruction.
func pick[F any](t target, single, double F) F {
	if t.size == 4 {
		return single
	}
	return double
}

func (k kernel) arg(field int) Mem { return Mem{Base: k.args, Disp: 8 * field} }

func (k kernel) load(field int) GPVirtual {
	r := GP64()
	MOVQ(k.arg(field), r)
	return r
}

// setMask selects the first args.last lanes.
func (k *kernel) setMask() {
	r := GP64()
	if k.wide() {
		k.mask = K()
		MOVQ(k.arg(argLast), RCX)
		MOVQ(U32(1), r)
		SHLQ(CL, r)
		DECQ(r)
		KMOVW(r.As32(), k.mask)
		return
	}
	k.mask = YMM()
	last := k.load(argLast)
	NEGQ(last)
	LEAQ(k.masks, r)
	VMOVUPS(Mem{Base: r, Index: last, Scale: uint8(k.size), Disp: 32}, k.mask)
}

func (k kernel) read(from Mem, to Register, masked bool) {
	switch {
	case !masked:
		VMOVUPS(from, to)
	case k.wide():
		pick(k.target, VMOVUPS_Z, VMOVUPD_Z)(from, k.mask, to)
	default:
		VMASKMOVPS(from, k.mask, to)
	}
}

func (k kernel) write(from Register, to Mem, masked bool) {
	switch {
	case !masked:
		VMOVUPS(from, to)
	case k.wide():
		pick(k.target, VMOVUPS, VMOVUPD)(from, k.mask, to)
	default:
		VMASKMOVPS(from, k.mask, to)
	}
}

func (k kernel) fma(a, b Op, sum Register) { pick(k.target, VFMADD231PS, VFMADD231PD)(a, b, sum) }

func (k kernel) zeros(n int) []VecVirtual {
	sums := make([]VecVirtual, n)
	for i := range sums {
		sums[i] = k.register()
		VXORPS(sums[i], sums[i], sums[i])
	}
	return sums
}

// factor broadcasts alpha or beta.
func (k kernel) factor(field int) VecVirtual {
	r := k.register()
	VBROADCASTSD(k.arg(field), r)
	if k.size == 4 {
		VCVTSD2SS(r.AsX(), r.AsX(), r.AsX())
		VBROADCASTSS(r.AsX(), r)
	}
	return r
}

// when emits code that runs only if a flag is set.
func (k kernel) when(flag int, label string, body func()) {
	TESTQ(U32(flag), k.arg(argFlags))
	JZ(LabelRef(label))
	body()
	Label(label)
}

// rows addresses rows of a through one pointer for every three.
type rows struct {
	pointers []GPVirtual
	stride   Register
}

func newRows(first, stride Register, n int) rows {
	r := rows{[]GPVirtual{GP64()}, stride}
	MOVQ(first, r.pointers[0])
	for i := 3; i < n; i += 3 {
		p := GP64()
		LEAQ(r.at(i-1), p)
		ADDQ(stride, p)
		r.pointers = append(r.pointers, p)
	}
	return r
}

func (r rows) at(i int) Mem {
	if i%3 == 0 {
		return Mem{Base: r.pointers[i/3]}
	}
	return Mem{Base: r.pointers[i/3], Index: r.stride, Scale: uint8(i % 3)}
}

func (r rows) advance(by Op) {
	for _, p := range r.pointers {
		ADDQ(by, p)
	}
}

// eachHeight covers args.m rows with the tallest bodies that fit. A body advances c itself.
func (k kernel) eachHeight(heights []int, body func(height int, a rows, c Register, label string)) {
	a, c, m, aRow := k.load(argA), k.load(argC), k.load(argM), k.load(argARow)
	for _, h := range heights {
		label := fmt.Sprint("rows", h)
		Label(label)
		CMPQ(m, Imm(uint64(h)))
		JLT(LabelRef(label + "_end"))
		body(h, newRows(a, aRow, h), c, label)
		step := GP64()
		IMUL3Q(Imm(uint64(h)), aRow, step)
		ADDQ(step, a)
		SUBQ(Imm(uint64(h)), m)
		JMP(LabelRef(label))
		Label(label + "_end")
	}
	VZEROUPPER()
	RET()
}

func alignedLabel(name string) {
	Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{U8(32)}})
	Label(name)
}

func (t target) tile(name string, vectors int, masked bool, heights ...int) {
	k := t.begin(name)
	if masked {
		k.setMask()
	}
	partial := func(v int) bool { return masked && v == vectors-1 }
	aCol, bRow := k.load(argACol), k.load(argBRow)
	k.eachHeight(heights, func(h int, a rows, c Register, label string) {
		sums := k.zeros(h * vectors)
		if h == heights[0] {
			k.prefetch(c, h, vectors)
		}
		b, depth := k.load(argB), k.load(argK)
		alignedLabel(label + "_step")
		row := make([]VecVirtual, vectors)
		for v := range row {
			row[v] = k.register()
			k.read(Mem{Base: b, Disp: v * k.vector}, row[v], partial(v))
		}
		for i := range h {
			x := k.register()
			pick(t, VBROADCASTSS, VBROADCASTSD)(a.at(i), x)
			for v := range row {
				k.fma(row[v], x, sums[i*vectors+v])
			}
		}
		a.advance(aCol)
		ADDQ(bRow, b)
		DECQ(depth)
		JNZ(LabelRef(label + "_step"))

		k.when(useAlpha, label+"_scaled", func() {
			alpha := k.factor(argAlpha)
			for _, sum := range sums {
				pick(t, VMULPS, VMULPD)(alpha, sum, sum)
			}
		})
		eachSum := func(c Register, do func(sum Register, place Mem, masked bool)) {
			for i, sum := range sums {
				do(sum, Mem{Base: c, Disp: i % vectors * k.vector}, partial(i%vectors))
				if i%vectors == vectors-1 {
					ADDQ(k.arg(argCRow), c)
				}
			}
		}
		k.when(useBeta, label+"_added", func() {
			beta, old, p := k.factor(argBeta), k.register(), GP64()
			MOVQ(c, p)
			eachSum(p, func(sum Register, place Mem, masked bool) {
				if masked {
					k.read(place, old, true)
					k.fma(old, beta, sum)
				} else {
					k.fma(place, beta, sum)
				}
			})
		})
		eachSum(c, k.write)
	})
}

// prefetch fetches a tile of c while its sums are computed.
func (k kernel) prefetch(c Register, height, vectors int) {
	p := GP64()
	MOVQ(c, p)
	for range height {
		for at := 0; at < vectors*k.vector; at += 64 {
			PREFETCHT0(Mem{Base: p, Disp: at})
		}
		ADDQ(k.arg(argCRow), p)
	}
}

func (t target) dot() {
	k := t.begin("dot")
	k.setMask()
	lanes := Imm(uint64(t.vector / t.size))
	k.eachHeight([]int{4, 1}, func(h int, a rows, c Register, label string) {
		sums := k.zeros(h)
		b, depth := k.load(argB), k.load(argK)
		step := func(masked bool) {
			x, y := k.register(), k.register()
			k.read(Mem{Base: b}, y, masked)
			for i, sum := range sums {
				k.read(a.at(i), x, masked)
				k.fma(x, y, sum)
			}
		}
		SUBQ(lanes, depth)
		JLT(LabelRef(label + "_rest"))
		alignedLabel(label + "_step")
		step(false)
		a.advance(Imm(uint64(t.vector)))
		ADDQ(Imm(uint64(t.vector)), b)
		SUBQ(lanes, depth)
		JGE(LabelRef(label + "_step"))
		Label(label + "_rest")
		CMPQ(k.arg(argLast), Imm(0))
		JEQ(LabelRef(label + "_reduce"))
		step(true)
		Label(label + "_reduce")
		alpha, beta := k.factor(argAlpha), k.factor(argBeta)
		for i, sum := range sums {
			k.reduce(sum)
			x := sum.AsX()
			pick(t, VMULSS, VMULSD)(alpha.AsX(), x, x)
			k.when(useBeta, fmt.Sprint(label, "_added", i), func() {
				pick(t, VFMADD231SS, VFMADD231SD)(Mem{Base: c}, beta.AsX(), x)
			})
			pick(t, VMOVSS, VMOVSD)(x, Mem{Base: c})
			ADDQ(k.arg(argCRow), c)
		}
	})
}

// reduce leaves the sum of all lanes in the first.
func (k kernel) reduce(sum VecVirtual) {
	add, half := pick(k.target, VADDPS, VADDPD), k.register()
	if k.wide() {
		VEXTRACTF64X4(Imm(1), sum, half.AsY())
		add(half.AsY(), sum.AsY(), sum.AsY())
	}
	x, y := sum.AsX(), half.AsX()
	VEXTRACTF128(Imm(1), sum.AsY(), y)
	add(y, x, x)
	VUNPCKHPD(x, x, y)
	add(y, x, x)
	if k.size == 4 {
		VMOVSHDUP(x, y)
		add(y, x, x)
	}
}

// transpose turns over squares that lie side by side in src, stacking them in dst.
func (t target) transpose() {
	TEXT(fmt.Sprint("transposeF", 8*t.size), NOSPLIT, "func(dst, src *byte, dstRow, srcRow, squares int)")
	param := func(name string) Register { return Load(Param(name), GP64()) }
	dst, dstRow, squares := param("dst"), param("dstRow"), param("squares")
	side := t.vector / t.size
	src := newRows(param("src"), param("srcRow"), side)
	Label("square")
	for half := range 2 {
		// Loading rows i and i+side/2 into one register leaves only shuffles within 128-bit lanes.
		r := make([]VecVirtual, side/2)
		for i := range r {
			r[i] = YMM()
			VMOVUPS(src.at(i).Offset(16*half), r[i].AsX())
			VINSERTF128(Imm(1), src.at(i+side/2).Offset(16*half), r[i], r[i])
		}
		if t.size == 4 {
			low01, high01 := interleave(VUNPCKLPS, VUNPCKHPS, r[0], r[1])
			low23, high23 := interleave(VUNPCKLPS, VUNPCKHPS, r[2], r[3])
			r = []VecVirtual{low01, low23, high01, high23}
		}
		for i := 0; i < len(r); i += 2 {
			first, second := interleave(VUNPCKLPD, VUNPCKHPD, r[i], r[i+1])
			VMOVUPS(first, Mem{Base: dst})
			VMOVUPS(second, Mem{Base: dst, Index: dstRow, Scale: 1})
			LEAQ(Mem{Base: dst, Index: dstRow, Scale: 2}, dst)
		}
	}
	src.advance(Imm(uint64(t.vector)))
	DECQ(squares)
	JNZ(LabelRef("square"))
	VZEROUPPER()
	RET()
}

func interleave(low, high func(...Op), a, b VecVirtual) (l, h VecVirtual) {
	l, h = YMM(), YMM()
	low(b, a, l)
	high(b, a, h)
	return l, h
}
