package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// box is the loop indices with lo <= i < hi.
type box struct{ lo, hi []int }

// coordinate is the index start + step*i along one axis of a node, where i is the index along a loop axis.
type coordinate struct{ axis, start, step int }

func identity(shape []int) []coordinate {
	index := make([]coordinate, len(shape))
	for d, length := range shape {
		if length > 1 {
			index[d] = coordinate{d, 0, 1}
		}
	}
	return index
}

// loops covers the shape of a group with boxes, and writes the code of each.
func (b *builder) loops(g *group) []Loop {
	var loops []Loop
	if g.kind == reduction {
		loops = append(loops, b.starts(g))
	}
	for todo := []box{{make([]int, len(g.shape)), slices.Clone(g.shape)}}; len(todo) > 0; {
		w := writer{builder: b, group: g, box: todo[0], known: map[*ir.Node][]visit{}, numbers: map[uint64]int{}}
		for _, n := range slices.Backward(g.roots) {
			in := Instr{Kind: Store, Access: w.access(n, ir.Contiguous(n.Shape), identity(n.Shape))}
			if g.kind == reduction {
				in.Kind, in.Op = Accumulate, n.Op.Combiner()
				n = n.Args[0]
			}
			in.Args = []int{w.value(n, identity(g.shape))}
			w.emit(in)
		}
		loops, todo = append(loops, w.finish()), append(todo[1:], w.rest...)
	}
	return loops
}

// starts sets the results of reductions to their starting values.
func (b *builder) starts(g *group) Loop {
	l := Loop{Extents: []int{g.roots[0].Size()}}
	for _, n := range g.roots {
		l.Code = append(l.Code, Instr{Kind: Number, Value: n.Op.Combiner().Neutral()},
			Instr{Kind: Store, Args: []int{len(l.Code)}, Access: Access{b.buffer(n), ir.Contiguous(l.Extents)}})
	}
	return l
}

// writer writes the code of one loop. Where the code would differ within the box, it shrinks the box.
type writer struct {
	*builder
	group   *group
	box     box
	rest    []box // cut off, and left for other loops
	code    []Instr
	known   map[*ir.Node][]visit
	numbers map[uint64]int
}

type visit struct {
	index []coordinate
	value int
}

func (w *writer) emit(in Instr) int {
	w.code = append(w.code, in)
	return len(w.code) - 1
}

func (w *writer) finish() Loop {
	extents := make([]int, len(w.box.lo))
	for d := range extents {
		extents[d] = w.box.hi[d] - w.box.lo[d]
	}
	return Loop{Code: w.code}.Remapped(extents, func(v ir.View) ir.View {
		for d, stride := range v.Strides {
			v.Offset += w.box.lo[d] * stride
		}
		return v
	}).collapsed()
}

func (w *writer) number(c float64) int {
	bits := math.Float64bits(c)
	if _, ok := w.numbers[bits]; !ok {
		w.numbers[bits] = w.emit(Instr{Kind: Number, Value: c})
	}
	return w.numbers[bits]
}

func (w *writer) access(base *ir.Node, view ir.View, index []coordinate) Access {
	a := Access{w.buffer(base), ir.View{Offset: view.Offset, Strides: make([]int, len(w.box.lo))}}
	for d, c := range index {
		a.Offset += c.start * view.Strides[d]
		if c.step != 0 {
			a.Strides[c.axis] += c.step * view.Strides[d]
		}
	}
	return a
}

func (w *writer) load(base *ir.Node, view ir.View, index []coordinate) int {
	if c, ok := base.Splat(); ok {
		return w.number(c)
	}
	return w.emit(Instr{Kind: Load, Access: w.access(base, view, index)})
}

// value returns the instruction that yields n at an index.
func (w *writer) value(n *ir.Node, index []coordinate) int {
	for _, v := range w.known[n] {
		if slices.Equal(v.index, index) {
			return v.value
		}
	}
	var value int
	switch g := w.stored[n]; {
	case len(n.Args) == 0 || g != nil && g != w.group:
		value = w.load(n, ir.Contiguous(n.Shape), index)
	case regroups(n):
		base, view := strided(n)
		value = w.load(base, view, index)
	case n.Op.Affine():
		value = w.value(n.Args[0], w.operandIndex(n, index))
	case n.Op.Moves():
		value = w.piece(n, index)
	default:
		value = w.compute(n, index)
	}
	w.known[n] = append(w.known[n], visit{index, value})
	return value
}

func (w *writer) operandIndex(n *ir.Node, index []coordinate) []coordinate {
	shape := n.Args[0].Shape
	out := make([]coordinate, len(shape))
	switch n.Op {
	case ir.Transpose:
		for d, p := range n.Ints {
			out[p] = index[d]
		}
	case ir.Slice:
		copy(out, index)
		c := &out[n.Axis]
		c.start, c.step = n.Ints[0]+c.start*n.Ints[1], c.step*n.Ints[1]
	case ir.Broadcast:
		for d, length := range shape {
			if length > 1 {
				out[d] = index[d]
			}
		}
	case ir.Reshape: // one that only adds or drops axes of length 1
		from := 0
		for d, length := range shape {
			if length == 1 {
				continue
			}
			for n.Shape[from] == 1 {
				from++
			}
			out[d] = index[from]
			from++
		}
	default:
		w.err = fmt.Errorf("the planner has no rule for indexing through %v", n.Op)
	}
	return out
}

// piece follows a Pad, Roll or Concat into the piece where the box begins, and ends the box with that piece.
func (w *writer) piece(n *ir.Node, index []coordinate) int {
	c := index[n.Axis]
	first := c.start
	if c.step != 0 {
		first += c.step * w.box.lo[c.axis]
	}
	pieces := n.Pieces()
	p := pieces[slices.IndexFunc(pieces, func(p ir.Piece) bool { return first < p.End })]
	if c.step > 0 {
		w.cut(c.axis, (p.End-c.start+c.step-1)/c.step)
	} else if c.step < 0 {
		w.cut(c.axis, (c.start-p.Start)/-c.step+1)
	}
	if p.Arg < 0 {
		return w.number(0)
	}
	index = slices.Clone(index)
	index[n.Axis].start += p.Shift
	return w.value(n.Args[p.Arg], index)
}

func (w *writer) cut(axis, at int) {
	if at < w.box.hi[axis] {
		w.rest = append(w.rest, box{ir.Resized(w.box.lo, axis, at), slices.Clone(w.box.hi)})
		w.box.hi[axis] = at
	}
}

func (w *writer) compute(n *ir.Node, index []coordinate) int {
	args := make([]int, len(n.Args))
	for i, a := range n.Args {
		args[i] = w.value(a, index)
	}
	zero := func(i int) bool { return w.code[args[i]].Kind == Number && w.code[args[i]].Value == 0 }
	switch {
	case n.Op == ir.StopGradient, (n.Op == ir.Add || n.Op == ir.Sub) && zero(1):
		return args[0]
	case n.Op == ir.Add && zero(0):
		return args[1]
	}
	return w.emit(Instr{Kind: Compute, Op: n.Op, Args: args, Unfused: w.compared[n]})
}
