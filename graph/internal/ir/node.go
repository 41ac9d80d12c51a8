// Package ir defines the primitives. Each is a row of one table, with its shape rule, definition,
// derivative and batching rule.
//
// Constructors trust their arguments, which package graph has checked. They never look through
// an operand, since any node may later be differentiated against or cut out as an input;
// algebra is left to Simplify.
package ir

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"
)

// Node is one immutable operation. Its value is a row-major array of floats.
type Node struct {
	Op    Op
	Args  []*Node
	Shape []int
	Axis  int       // of Slice, Pad, Roll, Concat, Gather, ScatterAdd, Sine and Tridiagonal
	Ints  []int     // see each Op
	Data  []float64 // of Const: every element, or one that fills the shape
	Name  string    // of Input
	Impl  Opaque    // of Custom

	ID    uint64 // greater than that of every operand
	Fixed bool   // depends on no Input
}

// Opaque is an operation that runs as Go code. Programs may call Do concurrently.
type Opaque interface {
	String() string
	// Do writes the result for the operands in.
	Do(out []float64, in [][]float64, interrupt Interrupt) error
	// Derive returns the cotangent of operand i of n, given that of n.
	Derive(n *Node, i int, cotangent *Node) (*Node, error)
}

var lastID atomic.Uint64

// eagerFold is the size up to which constants fold as they are built, which keeps
// index arithmetic and loop counters from growing into long chains.
const eagerFold = 1024

// build gives n the shape that follows from its operands and attributes, and finishes it.
func build(n *Node) *Node {
	n.Shape = ops[n.Op].shape(n)
	return finish(n)
}

// finish numbers a new node, or returns the constant that it folds to.
func finish(n *Node) *Node {
	if n.Op != Input && n.Op != Const && n.Size() == 0 {
		return Splat(0, n.Shape)
	}
	n.ID = lastID.Add(1)
	n.Fixed = n.Op != Input
	small := len(n.Args) > 0 && n.Size() <= eagerFold && n.Op != Custom && n.Op != Broadcast
	for _, a := range n.Args {
		n.Fixed = n.Fixed && a.Fixed
		small = small && a.Op == Const && a.Size() <= eagerFold
	}
	if c, ok := n.uniform(); ok {
		return Splat(c, n.Shape)
	}
	if small {
		if data, err := Evaluate(n, nil); err == nil {
			return NewConst(data, n.Shape)
		}
	}
	return n
}

// uniform reports the one value of an elementwise function or a rearrangement of splats.
func (n *Node) uniform() (float64, bool) {
	var x [3]float64
	if !n.Op.Elementwise() && !n.Op.Affine() && n.Op != Roll {
		return 0, false
	}
	for i, a := range n.Args {
		c, ok := a.Splat()
		if !ok {
			return 0, false
		}
		x[i] = c
	}
	if n.Op.Elementwise() {
		return n.Op.Scalar()(x[0], x[1], x[2]), true
	}
	return x[0], true
}

// NewInput returns a new unknown, distinct from every other whatever its name.
func NewInput(name string, shape []int) *Node {
	return finish(&Node{Op: Input, Name: name, Shape: shape})
}

// NewConst returns a constant that keeps data.
func NewConst(data []float64, shape []int) *Node {
	if len(data) == 0 {
		return Splat(0, shape)
	}
	if !slices.ContainsFunc(data, func(x float64) bool { return !sameBits(x, data[0]) }) {
		data = []float64{data[0]}
	}
	return finish(&Node{Op: Const, Data: data, Shape: shape})
}

// Splat returns a constant with one value everywhere.
func Splat(c float64, shape []int) *Node { return NewConst([]float64{c}, shape) }

// Splat reports whether n is a constant with one value everywhere.
func (n *Node) Splat() (float64, bool) {
	if n.Op == Const && len(n.Data) == 1 {
		return n.Data[0], true
	}
	return 0, false
}

func (n *Node) is(c float64) bool {
	x, ok := n.Splat()
	return ok && x == c
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// String gives the op and the shape.
func (n *Node) String() string {
	c, uniform := n.Splat()
	switch {
	case uniform:
		return fmt.Sprintf("%v(%v) %v", n.Op, c, n.Shape)
	case n.Op == Input:
		return fmt.Sprintf("%v(%s) %v", n.Op, n.Name, n.Shape)
	case n.Op == Custom:
		return fmt.Sprintf("%v(%v) %v", n.Op, n.Impl, n.Shape)
	case n.Op == Reshape && n.Args[0].Op.Reduces(): // it only drops the axes that were reduced
		return fmt.Sprintf("%v %v", n.Args[0].Op, n.Shape)
	}
	return fmt.Sprintf("%v %v", n.Op, n.Shape)
}

// Size is the number of elements.
func (n *Node) Size() int { return Size(n.Shape) }

// With returns the same operation on other operands of the same shapes.
func (n *Node) With(args ...*Node) *Node {
	if slices.Equal(args, n.Args) {
		return n
	}
	m := *n
	m.Args = args
	return finish(&m)
}

// Sort lists the nodes that roots need, operands first. It does not go below a node for which stop is true.
func Sort(roots []*Node, stop func(*Node) bool) []*Node {
	var order []*Node
	seen := map[*Node]bool{}
	var visit func(*Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		if stop == nil || !stop(n) {
			for _, a := range n.Args {
				visit(a)
			}
		}
		order = append(order, n)
	}
	for _, r := range roots {
		visit(r)
	}
	return order
}

// Substitute rebuilds roots with some nodes replaced by others of the same shapes.
func Substitute(roots []*Node, with map[*Node]*Node) []*Node {
	image := map[*Node]*Node{}
	for _, n := range Sort(roots, func(n *Node) bool { return with[n] != nil }) {
		if image[n] = with[n]; image[n] == nil {
			image[n] = n.With(Images(image, n.Args)...)
		}
	}
	return Images(image, roots)
}

// Images looks up each of nodes.
func Images[T any](image map[*Node]T, nodes []*Node) []T {
	out := make([]T, len(nodes))
	for i, n := range nodes {
		out[i] = image[n]
	}
	return out
}
