package graph

import (
	"fmt"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/cpu"
	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Program is a compiled function. One goroutine at a time may use it; give others a Clone.
// It takes its scratch memory at the first call of Run, Run32 or Bytes, and allocates nothing after the first run.
type Program struct {
	signature
	interrupt ir.Interrupt
	new64     func() ir.Runner[float64] // one of the two is set
	new32     func() ir.Runner[float32]
	run64     ir.Runner[float64]
	run32     ir.Runner[float32]
}

// Run computes out from in. Each is one row-major array for each Value given to Compile, and the
// outputs must not overlap the inputs or each other. The slice that a tensor.Dense or a gonum matrix holds
// can be passed as it is. A Float32 program converts on the way in and out.
func (p *Program) Run(in, out [][]float64) error {
	if err := checkArrays(&p.signature, in, out); err != nil {
		return err
	}
	if err := p.interrupt.Check(); err != nil {
		return err
	}
	if p.run64 == nil {
		p.start()
	}
	return p.run64.Run(in, out)
}

// Run32 is Run for float32 arrays, which a Float32 program uses without copying.
func (p *Program) Run32(in, out [][]float32) error {
	if err := checkArrays(&p.signature, in, out); err != nil {
		return err
	}
	if err := p.interrupt.Check(); err != nil {
		return err
	}
	if p.run32 == nil {
		p.start()
	}
	return p.run32.Run(in, out)
}

func (p *Program) start() {
	if p.new64 != nil {
		p.run64 = p.new64()
		p.run32 = &converter[float32, float64]{inner: p.run64}
	} else {
		p.run32 = p.new32()
		p.run64 = &converter[float64, float32]{inner: p.run32}
	}
}

// Clone returns a Program for another goroutine. It shares the code and the constants.
func (p *Program) Clone() *Program {
	return &Program{signature: p.signature, interrupt: p.interrupt, new64: p.new64, new32: p.new32}
}

// Bytes returns the size of the scratch memory.
func (p *Program) Bytes() int64 {
	if p.run64 == nil {
		p.start()
	}
	return p.run64.Bytes()
}

// signature is what a Program must check, since its kernels check nothing.
type signature struct {
	inputs, outputs []int
	names           []string
}

func newSignature(f ir.Function) signature {
	var s signature
	members := max(f.Batch, 1)
	for i, n := range f.Inputs {
		s.inputs, s.names = append(s.inputs, n.Size()), append(s.names, n.Name)
		if !f.Shared[i] {
			s.inputs[i] *= members
		}
	}
	for _, n := range f.Outputs {
		s.outputs = append(s.outputs, members*n.Size())
	}
	return s
}

func checkArrays[T cpu.Float](s *signature, in, out [][]T) error {
	if len(in) != len(s.inputs) || len(out) != len(s.outputs) {
		return fmt.Errorf("the program takes %d inputs and %d outputs, not %d and %d", len(s.inputs), len(s.outputs), len(in), len(out))
	}
	for i, a := range in {
		if len(a) != s.inputs[i] {
			return fmt.Errorf("input %d (%s) needs %d numbers, not %d", i, s.names[i], s.inputs[i], len(a))
		}
	}
	for i, a := range out {
		if len(a) != s.outputs[i] {
			return fmt.Errorf("output %d needs room for %d numbers, not %d", i, s.outputs[i], len(a))
		}
	}
	// Updating a state in place is the likely mistake. Comparing every pair would cost as much as a small program.
	for i, a := range in {
		if len(out) > 0 && overlap(a, out[0]) {
			return fmt.Errorf("output 0 overlaps input %d (%s); give it memory of its own", i, s.names[i])
		}
	}
	return nil
}

func overlap[T cpu.Float](a, b []T) bool {
	address := func(x *T) uintptr { return uintptr(unsafe.Pointer(x)) }
	return len(a) > 0 && len(b) > 0 && address(&a[0]) <= address(&b[len(b)-1]) && address(&b[0]) <= address(&a[len(a)-1])
}

// converter runs a program on arrays of the other precision.
type converter[Outer, Inner cpu.Float] struct {
	inner   ir.Runner[Inner]
	in, out [][]Inner
}

func (c *converter[Outer, Inner]) Bytes() int64 { return c.inner.Bytes() }

func (c *converter[Outer, Inner]) Run(in, out [][]Outer) error {
	for _, a := range in[len(c.in):] {
		c.in = append(c.in, make([]Inner, len(a)))
	}
	for _, a := range out[len(c.out):] {
		c.out = append(c.out, make([]Inner, len(a)))
	}
	for i, a := range in {
		cpu.Convert(c.in[i], a)
	}
	err := c.inner.Run(c.in, c.out)
	for i, a := range c.out {
		cpu.Convert(out[i], a)
	}
	return err
}
