//go:build generate

package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// target is a vector size with an element size, both in bytes.
type target struct {
	bytes, size int
	stubs       io.Writer
	constants   map[float64]operand.Mem
}

func (t *target) width() int     { return t.bytes / t.size }
func (t *target) wide() bool     { return t.bytes == 64 }
func (t *target) registers() int { return t.bytes / 2 }

func (t *target) suffix() string {
	return fmt.Sprintf("%c%d", "YZ"[t.bytes/64], 8*t.size)
}

func (t *target) register(i int) reg.Register {
	spec := reg.S256
	if t.wide() {
		spec = reg.S512
	}
	return reg.Vector.Lookup(reg.Index(i), spec)
}

// begin starts a function and declares it for Go.
func (t *target) begin(name, parameters string) string {
	name += t.suffix()
	fmt.Fprintf(t.stubs, "//go:noescape\nfunc %s(%s)\n\n", name, parameters)
	build.TEXT(name, 0, "func("+strings.ReplaceAll(parameters, "unsafe.Pointer", "*byte")+")")
	return name
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

// emit writes an instruction whose vector registers are physical. A ? stands for S or D.
func (t *target) emit(opcode string, operands ...operand.Op) {
	opcode = strings.Replace(opcode, "?", "SD"[t.size/8:][:1], 1)
	build.Instruction(&ir.Instruction{Opcode: opcode, Operands: operands, Inputs: operands})
}

func (t *target) constant(k float64) operand.Mem {
	if _, ok := t.constants[k]; !ok {
		if t.constants == nil {
			t.constants = map[float64]operand.Mem{}
		}
		t.constants[k] = build.GLOBL(fmt.Sprintf("constant%s_%d", t.suffix(), len(t.constants)), attr.RODATA|attr.NOPTR)
		if t.size == 4 {
			build.DATA(0, operand.U32(math.Float32bits(float32(k))))
		} else {
			build.DATA(0, operand.U64(math.Float64bits(k)))
		}
	}
	return t.constants[k]
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func address(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

// multiple returns k*stride in a new register.
func multiple(k int, stride reg.Register) reg.Register {
	r := build.GP64()
	build.IMUL3Q(operand.U32(k), stride, r)
	return r
}

func advance(by operand.Op, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(by, p)
	}
}

// repeat runs body count times, which is at least once.
func repeat(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}
