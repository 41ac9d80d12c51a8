package emit

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

const (
	// Threads is the size of every block. Blocks and grids have one dimension.
	Threads = 256
	// maxBlocks is the most blocks that share a piece of work, each striding over it.
	maxBlocks = 1 << 15
	// maxParameters fills the 4 KB that every device allows for a kernel's arguments.
	maxParameters = 512
	// alignment is that of every table and temporary array, in bytes.
	alignment = 256
)

// Program is a module of kernels and the launches that compute a plan.
//
// Memory is the plan's table of slots, and two more: Workspace holds what lives within one step,
// and Table holds the addresses of all the others, for kernels that need more than fit in their arguments.
type Program struct {
	Source   string
	Kernels  int // how many there are
	Launches []Launch

	Scratch, Constants, Workspace, Table int // slots

	ScratchBytes, WorkspaceBytes int
	ConstantData                 []byte
	NeedsTable                   bool
}

// Launch is one run of a kernel.
type Launch struct {
	Kernel, Blocks int
	Args           []Arg
}

// Arg is the address that lies Offset bytes into a slot, or the number Offset if Slot is NoSlot.
// Either takes eight bytes.
type Arg struct{ Slot, Offset int }

// NoSlot marks an Arg that is a number.
const NoSlot = -1

// KernelName returns the name of kernel i in the source.
func KernelName(i int) string { return fmt.Sprint("k", i) }

// Conversions has two kernels that take a destination, a source and a length.
// The first rounds float64 to float32, and the second goes back.
const Conversions = `extern "C" __global__ void k0(float *to, const double *from, long long n) {
  for (long long e = blockIdx.x * 256LL + threadIdx.x; e < n; e += gridDim.x * 256LL) to[e] = (float)from[e];
}
extern "C" __global__ void k1(double *to, const float *from, long long n) {
  for (long long e = blockIdx.x * 256LL + threadIdx.x; e < n; e += gridDim.x * 256LL) to[e] = from[e];
}
`

// Blocks returns the grid for a loop that strides over so many elements.
func Blocks(elements int) int { return min(divideUp(elements, Threads), maxBlocks) }

// New plans a function for a GPU, whole batch at once, and writes it for elements of 4 or 8 bytes.
func New(f ir.Function, elementSize int) (*Program, error) {
	inputs, outputs := f.Inputs, f.Outputs
	if f.Batch > 1 {
		inputs, outputs = f.Batched(f.Batch)
	}
	p, err := plan.New(inputs, outputs, func(ir.Op) bool { return true }, f.Interrupt)
	if err != nil {
		return nil, err
	}
	e := &emitter{Program: &Program{}, size: elementSize, interrupt: f.Interrupt, kernels: map[string]int{}, tables: map[any]array{}}
	e.Scratch, e.Constants, e.Workspace, e.Table = p.ScratchSlot(), p.ConstantSlot(), p.ConstantSlot()+1, p.ConstantSlot()+2
	e.ScratchBytes, e.ConstantData = p.Scratch*e.size, make([]byte, p.ConstantSize*e.size)
	for _, b := range p.Constants {
		into := e.ConstantData[b.Start*e.size:][:0]
		for i := range b.Size {
			into = e.appendReal(into, b.Data[min(i, len(b.Data)-1)])
		}
	}
	fmt.Fprintf(&e.source, prelude, map[int]string{4: "float", 8: "double"}[e.size])
	for _, s := range p.Steps {
		if err := e.interrupt.Check(); err != nil {
			return nil, err
		}
		e.workspace = 0
		if err := e.step(s); err != nil {
			return nil, err
		}
	}
	e.Source, e.Kernels = e.source.String(), len(e.kernels)
	return e.Program, nil
}

type emitter struct {
	*Program
	size      int // of an element
	interrupt ir.Interrupt
	source    strings.Builder
	kernels   map[string]int // by their text, so that equal steps share one
	tables    map[any]array
	workspace int // the bytes in use
}

func (e *emitter) step(s *plan.Step) error {
	if s.Node == nil {
		return e.loops(s)
	}
	switch s.Node.Op {
	case ir.Gather, ir.ScatterAdd:
		return e.indexed(s)
	case ir.Tridiagonal:
		return e.tridiagonal(s)
	case ir.MatMul:
		e.matMul(s)
	case ir.Sine:
		e.sine(s)
	case ir.FFT, ir.InverseFFT, ir.RealFFT, ir.InverseRealFFT:
		e.fourier(s)
	case ir.Custom:
		return fmt.Errorf("the operation %v is Go code, which cannot run on a GPU; write it with graph's own operations, or use the cpu back end", s.Node.Impl)
	default:
		return fmt.Errorf("the cuda back end has no kernel for %v", s.Node.Op)
	}
	return nil
}

func (e *emitter) loops(s *plan.Step) error {
	for _, l := range s.Loops {
		for _, in := range l.Code {
			if in.Applies() && operators[in.Op] == "" && functions[in.Op] == "" {
				return fmt.Errorf("the cuda back end has no C for %v", in.Op)
			}
		}
	}
	if s.Ordered {
		e.reduce(s.Loops[0].Extents[0], s.Loops[1:])
	} else {
		e.fused(s.Loops)
	}
	return nil
}

// array is device memory of one C type.
type array struct {
	Arg
	element string
	length  int
}

func (e *emitter) buffer(b *plan.Buffer) array {
	return array{Arg{b.Slot, b.Start * e.size}, "real", b.Size}
}

// from returns a buffer from the first element of an access on.
func (e *emitter) from(a plan.Access) array {
	return array{Arg{a.Buffer.Slot, a.First() * e.size}, "real", a.Buffer.Size - a.Offset}
}

// temporary reserves an array until the step ends.
func (e *emitter) temporary(element string, size, length int) array {
	a := array{Arg{e.Workspace, e.workspace}, element, length}
	e.workspace += divideUp(length*size, alignment) * alignment
	e.WorkspaceBytes = max(e.WorkspaceBytes, e.workspace)
	return a
}

func (e *emitter) reals(length int) array { return e.temporary("real", e.size, length) }

// table adds data to the constants, once for each key.
func table[T float64 | int32](e *emitter, key any, data func() []T) array {
	if a, ok := e.tables[key]; ok {
		return a
	}
	e.ConstantData = append(e.ConstantData, make([]byte, -len(e.ConstantData)&(alignment-1))...)
	values := data()
	a := array{Arg{e.Constants, len(e.ConstantData)}, "real", len(values)}
	switch values := any(values).(type) {
	case []float64:
		for _, x := range values {
			e.ConstantData = e.appendReal(e.ConstantData, x)
		}
	case []int32:
		a.element = "int"
		for _, x := range values {
			e.ConstantData = binary.LittleEndian.AppendUint32(e.ConstantData, uint32(x))
		}
	}
	e.tables[key] = a
	return a
}

func divideUp(a, b int) int { return (a + b - 1) / b }
