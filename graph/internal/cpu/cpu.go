// Package cpu runs plans on the processor: fused loops as machine code or on portable kernels,
// and the other primitives on the kernel libraries.
package cpu

import (
	"slices"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/native"
	"github.com/reckon-da/reckon/graph/internal/plan"
	"github.com/reckon-da/reckon/graph/internal/tridiag"
)

// Float is an element type.
type Float interface{ float32 | float64 }

// Fusible reports whether an elementwise op shares loops with others. It is the same for all kernel sets.
func Fusible(op ir.Op) bool { return native.Supports(op) }

// Code is a compiled plan. It does not change, so any number of instances can share it.
type Code[T Float] struct {
	plan      *plan.Plan
	set       isa.Set
	threads   int
	interrupt ir.Interrupt
	constants []T
	steps     []func(*Instance[T]) step
	divided   int // steps that are cut into tasks
	factored  map[matrixKey]*tridiag.Factored[T]

	builder   *native.Builder // nil for portable kernels
	module    *native.Module
	frameSize int // elements of private memory for each worker
}

// step is a part of a plan, bound to the memory of one instance.
type step func() error

// Compile prepares a plan for a kernel set and a largest number of threads.
func Compile[T Float](p *plan.Plan, set isa.Set, threads int, interrupt ir.Interrupt) (*Code[T], error) {
	c := &Code[T]{plan: p, set: set, threads: threads, interrupt: interrupt, constants: aligned[T](p.ConstantSize), factored: map[matrixKey]*tridiag.Factored[T]{}}
	for _, b := range p.Constants {
		for i := range b.Size {
			c.constants[b.Start+i] = T(b.Data[min(i, len(b.Data)-1)])
		}
	}
	if set == isa.Portable {
		return c, c.compileSteps()
	}
	c.builder = native.NewBuilder(set, elementSize[T]())
	if err := c.compileSteps(); err != nil {
		return nil, err
	}
	module, err := c.builder.Link()
	if c.builder, c.module = nil, module; err != nil {
		// The system forbids executable memory. The portable loops give the same answers, more slowly.
		c.steps, c.divided = nil, 0
		return c, c.compileSteps()
	}
	c.frameSize = max(c.frameSize, module.FrameSize/elementSize[T]())
	return c, nil
}

func (c *Code[T]) compileSteps() error {
	var small []plan.Loop // consecutive loops that run in one call
	flush := func() {
		if len(small) > 0 {
			c.addSerial(small)
		}
		small = nil
	}
	unchecked := 0 // the work since the last call of the interrupt
	for _, s := range c.plan.Steps {
		if err := c.interrupt.Check(); err != nil {
			return err
		}
		if c.interrupt != nil && unchecked >= checkWork {
			flush()
			c.steps, unchecked = append(c.steps, func(*Instance[T]) step { return step(c.interrupt) }), 0
		}
		unchecked += s.Work()
		if s.Node != nil {
			flush()
			bind, err := c.library(s)
			if err != nil {
				return err
			}
			c.steps = append(c.steps, bind)
			continue
		}
		sets := [][]plan.Loop{s.Loops}
		if s.Ordered {
			sets = slices.Collect(slices.Chunk(s.Loops, 1))
		}
		for _, loops := range sets {
			if work := c.work(loops); c.threads > 1 && work >= threadWork || work >= 2*longWork {
				flush()
				c.addParallel(loops)
				continue
			}
			for _, l := range loops {
				small = append(small, whole(c.vectorAxisLast(l)))
			}
		}
	}
	flush()
	return nil
}

// Instance is Code with its own memory. One goroutine at a time may run it.
type Instance[T Float] struct {
	code    *Code[T]
	table   []unsafe.Pointer
	frames  [][]T // by worker
	steps   []step
	bytes   int64
	kernels map[string]any
}

// NewInstance allocates all the memory that a run needs.
func (c *Code[T]) NewInstance() *Instance[T] {
	p := c.plan
	m := &Instance[T]{code: c, table: make([]unsafe.Pointer, p.ConstantSlot()+1), kernels: map[string]any{}}
	m.table[p.ScratchSlot()] = unsafe.Pointer(unsafe.SliceData(aligned[T](p.Scratch)))
	m.table[p.ConstantSlot()] = unsafe.Pointer(unsafe.SliceData(c.constants))
	for range c.threads {
		m.frames = append(m.frames, aligned[T](c.frameSize))
	}
	m.bytes = int64(elementSize[T]()) * int64(p.Scratch+c.threads*c.frameSize)
	for _, bind := range c.steps {
		m.steps = append(m.steps, bind(m))
	}
	return m
}

// Bytes is the memory that the instance does not share.
func (m *Instance[T]) Bytes() int64 { return m.bytes }

// Run computes out from in. The caller has checked their sizes, for nothing here does.
func (m *Instance[T]) Run(in, out [][]T) error {
	for i, a := range in {
		m.table[i] = unsafe.Pointer(unsafe.SliceData(a))
	}
	for i, a := range out {
		m.table[len(in)+i] = unsafe.Pointer(unsafe.SliceData(a))
	}
	for _, s := range m.steps {
		if err := s(); err != nil {
			return err
		}
	}
	return nil
}

// memory returns the whole of a buffer.
func (m *Instance[T]) memory(b *plan.Buffer) []T {
	return unsafe.Slice((*T)(unsafe.Add(m.table[b.Slot], b.Start*elementSize[T]())), b.Size)
}

// from returns a buffer from the first element of an access on.
func (m *Instance[T]) from(a plan.Access) []T { return m.memory(a.Buffer)[a.Offset:] }

func elementSize[T Float]() int { return int(unsafe.Sizeof(T(0))) }

// aligned returns memory that starts on a cache line.
func aligned[T Float](n int) []T {
	const line = 64
	s := make([]T, n+line/elementSize[T]())
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%line) / elementSize[T]()
	return s[skip : skip+n]
}
