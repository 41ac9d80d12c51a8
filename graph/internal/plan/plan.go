// Package plan turns an expression into steps that a back end can run: fused loops over strided
// memory, and calls of library kernels, with all scratch memory laid out in advance.
package plan

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Plan is a function as a list of steps.
//
// Memory is a table of slots: one per input, one per output, then the scratch and the constants.
type Plan struct {
	Inputs, Outputs []int // the size of each
	Steps           []*Step
	Scratch         int // elements
	Constants       []*Buffer
	ConstantSize    int // elements
	Recomputed      int // nodes that are computed again at each use, to save storing an array
}

// ScratchSlot is the slot of all intermediate values.
func (p *Plan) ScratchSlot() int { return len(p.Inputs) + len(p.Outputs) }

// ConstantSlot is the slot of all constants, and the last one.
func (p *Plan) ConstantSlot() int { return p.ScratchSlot() + 1 }

// Buffer is the memory of one row-major array.
type Buffer struct {
	Slot, Start, Size int
	Data              []float64 // of a constant: every element, or one for all
}

// Access is a strided array within a buffer.
type Access struct {
	Buffer *Buffer
	ir.View
}

// First is the position of the first element in its slot.
func (a Access) First() int { return a.Buffer.Start + a.Offset }

// Step is either a call of a library kernel or a set of fused loops. It never writes what it reads,
// other than to accumulate.
type Step struct {
	// Node is the primitive of a library call. Its result is contiguous, as are its operands, except that those of
	// MatMul have any strides and those of a Fourier transform have one stride between transforms. Constant
	// indices and constant tridiagonal matrices have no Buffer, as back ends prepare them once.
	Node *ir.Node
	Out  Access
	In   []Access

	Loops   []Loop
	Ordered bool // the loops accumulate, so they run one after another; otherwise they write disjoint parts

	reads, writes []*Buffer
}

// New plans outputs as a function of inputs, which must be all the Input nodes that they need.
// Elementwise ops that are not fusible get loops apart from the others.
func New(inputs, outputs []*ir.Node, fusible func(ir.Op) bool, interrupt ir.Interrupt) (*Plan, error) {
	image, err := ir.Simplify(outputs, interrupt)
	if err != nil {
		return nil, err
	}
	b := builder{Plan: &Plan{Inputs: sizes(inputs), Outputs: sizes(outputs)}, buffers: map[*ir.Node]*Buffer{}}
	for i, n := range inputs {
		b.buffers[n] = &Buffer{Slot: i, Size: n.Size()}
	}
	var roots []*ir.Node
	for i, n := range ir.Images(image, outputs) {
		if n.Size() == 0 {
			continue
		}
		if n = withoutReshapes(n); b.buffers[n] != nil || n.Op == ir.Const {
			n = ir.Copy(n)
		}
		b.buffers[n] = &Buffer{Slot: len(inputs) + i, Size: n.Size()}
		roots = append(roots, n)
	}
	b.fusion = fuse(roots, fusible)
	for n, chosen := range b.recomputed {
		if chosen && len(n.Args) > 0 {
			b.Recomputed++
		}
	}
	for _, g := range slices.Backward(b.groups) {
		if err := interrupt.Check(); err != nil {
			return nil, err
		}
		b.Steps = append(b.Steps, b.step(g))
	}
	if b.err != nil {
		return nil, b.err
	}
	if err := b.schedule(interrupt); err != nil {
		return nil, err
	}
	b.allocate()
	return b.Plan, b.dump(inputs, outputs)
}

func sizes(nodes []*ir.Node) []int {
	out := make([]int, len(nodes))
	for i, n := range nodes {
		out[i] = n.Size()
	}
	return out
}

type builder struct {
	*Plan
	*fusion
	buffers map[*ir.Node]*Buffer
	err     error
}

func (b *builder) buffer(n *ir.Node) *Buffer {
	if b.buffers[n] == nil {
		buffer := &Buffer{Slot: b.ScratchSlot(), Size: n.Size()}
		if n.Op == ir.Const {
			buffer.Slot, buffer.Start, buffer.Data = b.ConstantSlot(), b.ConstantSize, n.Data
			b.Constants = append(b.Constants, buffer)
			b.ConstantSize += padded(buffer.Size)
		}
		b.buffers[n] = buffer
	}
	return b.buffers[n]
}

func (b *builder) step(g *group) *Step {
	s := &Step{}
	for _, n := range g.roots {
		s.writes = append(s.writes, b.buffer(n))
	}
	read := func(a Access) {
		if a.Buffer != nil && !slices.Contains(s.reads, a.Buffer) && !slices.Contains(s.writes, a.Buffer) {
			s.reads = append(s.reads, a.Buffer)
		}
	}
	if g.kind == library {
		s.Node = g.roots[0]
		s.Out = Access{s.writes[0], ir.Contiguous(s.Node.Shape)}
		s.In = make([]Access, len(s.Node.Args))
		for i := range s.In {
			if base, view := operand(s.Node, i); base != nil {
				s.In[i] = Access{b.buffer(base), view}
			}
			read(s.In[i])
		}
		return s
	}
	s.Loops, s.Ordered = b.loops(g), g.kind == reduction
	for _, l := range s.Loops {
		for _, in := range l.Code {
			read(in.Access)
		}
	}
	return s
}

// Work is a rough count of the scalar instructions in one run.
func (p *Plan) Work() (work int) {
	for _, s := range p.Steps {
		work += s.Work()
	}
	return work
}

// Work is the step's part of that of its plan.
func (s *Step) Work() (work int) {
	const perLibraryElement = 16
	if s.Node != nil {
		return perLibraryElement * (s.Node.Size() + s.Node.Args[0].Size())
	}
	for _, l := range s.Loops {
		work += l.Work()
	}
	return work
}
