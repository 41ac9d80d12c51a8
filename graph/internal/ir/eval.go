package ir

import (
	"fmt"
	"slices"
)

// Evaluate computes a Fixed node. The caller must not change the result.
func Evaluate(root *Node, interrupt Interrupt) ([]float64, error) {
	order := Sort([]*Node{root}, nil)
	readers := map[*Node]int{}
	for _, n := range order {
		for _, a := range n.Args {
			readers[a]++
		}
	}
	values := map[*Node][]float64{}
	for _, n := range order {
		out, err := n.Do(Images(values, n.Args), interrupt)
		if err != nil {
			return nil, err
		}
		values[n] = out
		for _, a := range n.Args {
			if readers[a]--; readers[a] == 0 {
				delete(values, a)
			}
		}
	}
	return values[root], nil
}

// Do is the definition of each primitive in plain Go. It shares no code with the fast kernels,
// which are tested against it. The result may share memory with an operand or a constant.
func (n *Node) Do(in [][]float64, interrupt Interrupt) ([]float64, error) {
	if err := interrupt.Check(); err != nil {
		return nil, err
	}
	return ops[n.Op].define(n, in, interrupt)
}

// filling makes a definition of a function that writes its result over zeros.
func filling(fill func(n *Node, out []float64, in [][]float64)) definition {
	return func(n *Node, in [][]float64, _ Interrupt) ([]float64, error) {
		out := make([]float64, n.Size())
		fill(n, out, in)
		return out, nil
	}
}

func defineInput(n *Node, _ [][]float64, _ Interrupt) ([]float64, error) {
	return nil, fmt.Errorf("the input %q has no value", n.Name)
}

func defineConst(n *Node, _ [][]float64, _ Interrupt) ([]float64, error) {
	if len(n.Data) == n.Size() {
		return n.Data, nil
	}
	return slices.Repeat(n.Data, n.Size()), nil
}

func defineReshape(_ *Node, in [][]float64, _ Interrupt) ([]float64, error) { return in[0], nil }

func defineCustom(n *Node, in [][]float64, interrupt Interrupt) ([]float64, error) {
	out := make([]float64, n.Size())
	return out, n.Impl.Do(out, in, interrupt)
}

func defineElementwise(n *Node, out []float64, in [][]float64) {
	f, last := n.Op.Scalar(), len(in)-1
	a, b, c := in[0], in[min(1, last)], in[last]
	for i := range out {
		out[i] = f(a[i], b[i], c[i])
	}
}

func defineView(n *Node, out []float64, in [][]float64) {
	view, _ := Contiguous(n.Args[0].Shape).Through(n)
	view.each(n.Shape, func(i, at int) { out[i] = in[0][at] })
}

func defineReduction(n *Node, out []float64, in [][]float64) {
	f, start := n.Op.Combiner().Scalar(), n.Op.Combiner().Neutral()
	for i := range out {
		out[i] = start
	}
	Contiguous(n.Shape).Stretched(n.Shape).each(n.Args[0].Shape, func(i, at int) { out[at] = f(out[at], in[0][i], 0) })
}

func definePieces(n *Node, out []float64, in [][]float64) {
	outer, length, inner := Around(n.Shape, n.Axis)
	for _, p := range n.Pieces() {
		if p.Arg < 0 {
			continue
		}
		from := n.Args[p.Arg].Shape[n.Axis]
		for o := range outer {
			copy(out[(o*length+p.Start)*inner:(o*length+p.End)*inner], in[p.Arg][(o*from+p.Start+p.Shift)*inner:])
		}
	}
}

// Position is the element of an axis that a Gather or ScatterAdd index names, or -1.
func Position[T float32 | float64](index T, length int) int {
	if index >= 0 && float64(index) < float64(length) {
		return int(index)
	}
	return -1
}

// IndexedLength is the length of the axis that the indices of a Gather or ScatterAdd refer to.
func (n *Node) IndexedLength() int {
	if n.Op == Gather {
		return n.Args[0].Shape[n.Axis]
	}
	return n.Shape[n.Axis]
}

func defineIndexed(n *Node, out []float64, in [][]float64) {
	x, index := in[0], in[1]
	outer, _, inner := Around(n.Shape, n.Axis)
	length := n.IndexedLength()
	for o := range outer {
		for k, f := range index {
			at := Position(f, length)
			for i := 0; at >= 0 && i < inner; i++ {
				listed, indexed := (o*len(index)+k)*inner+i, (o*length+at)*inner+i
				if n.Op == Gather {
					out[listed] = x[indexed]
				} else {
					out[indexed] += x[listed]
				}
			}
		}
	}
}

func defineMatMul(n *Node, in [][]float64, interrupt Interrupt) ([]float64, error) {
	out, a, b := make([]float64, n.Size()), in[0], in[1]
	last := len(n.Shape) - 1
	rows, cols, depth := n.Shape[last-1], n.Shape[last], n.Args[0].Shape[last]
	for r := range len(out) / cols {
		if err := interrupt.Check(); err != nil {
			return nil, err
		}
		row := out[r*cols:][:cols]
		for k, x := range a[r*depth:][:depth] {
			for c, y := range b[(r/rows*depth+k)*cols:][:cols] {
				row[c] += x * y
			}
		}
	}
	return out, nil
}

// lines calls f with the start and stride of every line along an axis.
func lines(shape []int, axis int, f func(start, stride int)) {
	outer, n, inner := Around(shape, axis)
	for o := range outer {
		for i := range inner {
			f(o*n*inner+i, inner)
		}
	}
}

func defineTridiagonal(n *Node, x []float64, in [][]float64) {
	lower, diagonal, upper, rhs := in[0], in[1], in[2], in[3]
	ratio := make([]float64, n.Shape[n.Axis])
	lines(n.Shape, n.Axis, func(start, stride int) {
		for k := range ratio {
			at := start + k*stride
			pivot, r := diagonal[at], rhs[at]
			if k > 0 {
				pivot -= lower[at] * ratio[k-1]
				r -= lower[at] * x[at-stride]
			}
			ratio[k], x[at] = upper[at]/pivot, r/pivot
		}
		for k := len(ratio) - 2; k >= 0; k-- {
			x[start+k*stride] -= ratio[k] * x[start+(k+1)*stride]
		}
	})
}
