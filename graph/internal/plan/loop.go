package plan

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Kind says what an instruction does.
type Kind uint8

// The kinds of instruction.
const (
	Load       Kind = iota // read Access
	Number                 // yield Value
	Compute                // apply Op to Args
	Store                  // write Args[0] to Access
	Accumulate             // combine Args[0] into Access with Op
)

// Instr is one scalar instruction. Its result is named by its position in the code.
type Instr struct {
	Kind    Kind
	Op      ir.Op
	Args    []int
	Value   float64
	Access  Access // with one stride per extent of the loop
	Unfused bool   // a comparison depends on the result, so it may not be part of a fused multiply-add
}

// Applies reports whether the instruction has an Op.
func (in Instr) Applies() bool { return in.Kind == Compute || in.Kind == Accumulate }

// Loop runs the same code at every point of a box. It has no branches: wherever a Roll, Pad or Concat
// changes its source, another Loop begins.
type Loop struct {
	Extents []int
	Code    []Instr
}

// Work counts the instructions that the loop runs.
func (l Loop) Work() int { return ir.Size(l.Extents) * len(l.Code) }

// Reduced reports whether the loop accumulates along an axis.
func (l Loop) Reduced(axis int) bool {
	return slices.ContainsFunc(l.Code, func(in Instr) bool { return in.Kind == Accumulate && in.Access.Strides[axis] == 0 })
}

// Remapped returns the same code over other extents, with every access changed by f.
func (l Loop) Remapped(extents []int, f func(ir.View) ir.View) Loop {
	code := slices.Clone(l.Code)
	for i, in := range code {
		if in.Access.Buffer != nil {
			code[i].Access.View = f(in.Access.View)
		}
	}
	return Loop{extents, code}
}

// Permuted keeps the given axes, in their order.
func (l Loop) Permuted(axes []int) Loop {
	return l.Remapped(ir.Permuted(l.Extents, axes), func(v ir.View) ir.View {
		return ir.View{Offset: v.Offset, Strides: ir.Permuted(v.Strides, axes)}
	})
}

// collapsed drops axes of length 1 and merges those that every access walks as one. One axis always stays.
func (l Loop) collapsed() Loop {
	extents := slices.Clone(l.Extents)
	var kept []int
	for d, extent := range extents {
		if extent == 1 {
			continue
		}
		if last := len(kept) - 1; last >= 0 && !slices.ContainsFunc(l.Code, func(in Instr) bool {
			return in.Access.Buffer != nil && in.Access.Strides[kept[last]] != extent*in.Access.Strides[d]
		}) {
			extents[d] *= extents[kept[last]]
			kept = kept[:last]
		}
		kept = append(kept, d)
	}
	if len(kept) == 0 {
		return l.Remapped([]int{1}, func(v ir.View) ir.View { return ir.View{Offset: v.Offset, Strides: []int{0}} })
	}
	return Loop{extents, l.Code}.Permuted(kept)
}
