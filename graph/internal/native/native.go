// Package native generates AVX2 and AVX-512 machine code for fused loops at run time.
//
// Every extent, stride and offset is known when a loop is compiled, so the code has no bounds
// checks, no masks and no branches but those that close its loops.
package native

import (
	"encoding/binary"
	"runtime"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

type target struct {
	avx512 bool
	size   int // of an element, in bytes
}

func (t target) registers() int {
	if t.avx512 {
		return 32
	}
	return 16
}

// Lanes is the number of elements in the widest vector that a row can fill.
func (t target) Lanes(extent int) int {
	for width := 2 * t.registers(); width >= 16; width /= 2 {
		if extent*t.size >= width {
			return width / t.size
		}
	}
	return 1
}

// Builder collects functions.
type Builder struct {
	target
	assembler
	pool      map[uint64]int
	frameSize int
}

// NewBuilder starts a module for elements of a size in bytes. The set must not be isa.Portable.
func NewBuilder(set isa.Set, size int) *Builder {
	avx512 := set == isa.AVX512
	return &Builder{target: target{avx512, size}, assembler: assembler{evex: avx512}, pool: map[uint64]int{}, frameSize: 64}
}

// pooled returns a whole vector of one 64-bit pattern.
func (b *Builder) pooled(bits uint64) operand {
	if _, ok := b.pool[bits]; !ok {
		b.pool[bits] = len(b.pool)
	}
	return at(rip, b.pool[bits])
}

// Function encodes loops to run in order, and returns their entry. Each has at least two axes:
// the first is indexed by the task of the call, and the last is vectorised.
func (b *Builder) Function(loops []plan.Loop) int {
	b.align()
	entry := len(b.code)
	b.write(at(rsi, taskSlot), rdx)
	for _, l := range loops {
		b.nest(l)
	}
	b.finish()
	return entry
}

func (b *Builder) align() {
	for len(b.code)%64 != 0 {
		b.bytes(0xCC)
	}
}

// Module is executable code.
type Module struct {
	start uintptr
	// FrameSize is the bytes of private memory that a call needs, best aligned to 64.
	FrameSize int
}

// Link makes the functions executable. The memory is never writable and executable at once.
func (b *Builder) Link() (*Module, error) {
	b.align()
	start := len(b.code)
	code := append(b.code, make([]byte, 64*len(b.pool)+1)...)
	for bits, i := range b.pool {
		for lane := range 8 {
			binary.LittleEndian.PutUint64(code[start+64*i+8*lane:], bits)
		}
	}
	for _, f := range b.fixups {
		binary.LittleEndian.PutUint32(code[f.at:], uint32(start+64*f.constant-f.end))
	}
	address, free, err := executable(code)
	if err != nil {
		return nil, err
	}
	m := &Module{address, b.frameSize}
	runtime.AddCleanup(m, func(free func()) { free() }, free)
	return m, nil
}

// Call runs one task of a function. Table points to the address of each slot.
func (m *Module) Call(entry int, table *unsafe.Pointer, frame unsafe.Pointer, task int) {
	call(m.start+uintptr(entry), table, frame, task)
	runtime.KeepAlive(m)
}
