package ir

import (
	"fmt"
	"slices"
)

// Op names a primitive. Each has a row in the table, and their order means nothing.
type Op uint8

// The primitives. Operands of an elementwise one have the shape of its result.
const (
	Input Op = iota
	Const

	StopGradient
	Neg
	Abs
	Sign
	Sqrt
	Floor
	Ceil
	Round
	Exp
	Tanh
	Erf
	Erfc
	Cbrt
	Expm1
	Log
	Log1p
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Add
	Sub
	Mul
	Div
	Min
	Max
	Pow
	Rem
	Atan2
	Less
	LessEq
	Equal
	NotEqual
	Select

	Reshape   // Ints: the shape
	Broadcast // Ints: the shape, to which it stretches axes of length 1
	Transpose // Ints: the operand's axis for each of the result's
	Slice     // Ints: start, step, count
	Pad       // Ints: the numbers of zeros before and after
	Roll      // Ints: the shift, within the axis
	Concat

	ReduceSum // Ints: the axes, which stay with length 1
	ReduceMax
	ReduceMin

	Gather     // operands: source, index vector; Ints: the result's length along the axis
	ScatterAdd // operands: updates, index vector; Ints: the same
	MatMul     // operands have the same leading axes

	// The Fourier transforms are unscaled. Ints are the lengths of the last axes. A complex operand is two
	// operands, and a complex result has an axis of length 2 before the transformed ones.
	FFT
	InverseFFT
	RealFFT
	InverseRealFFT

	Sine
	Tridiagonal // operands: lower, diagonal, upper, right-hand side
	Custom      // Ints: the shape

	// NumOps counts the primitives, so that "range NumOps" visits each.
	NumOps
)

// kind says how a plan computes a primitive.
type kind uint8

const (
	leaf        kind = iota + 1 // it is in memory from the start
	elementwise                 // an instruction of a loop
	affine                      // an offset and strides into its operand
	pieced                      // another operand, or zeros, in each piece of an axis
	reduction                   // a loop that accumulates
	library                     // a step of its own, for which each back end has a kernel
)

// role says how a result depends on one operand.
type role uint8

const (
	smooth  role = iota
	kinked       // differentiable, but its last bit can make the result or the derivative jump
	stepped      // not differentiable, and its last bit can make the result jump
	frozen       // passed on, with no derivative
)

func (r role) differentiable() bool { return r == smooth || r == kinked }
func (r role) branches() bool       { return r == kinked || r == stepped }

// ScalarFunc is an elementwise primitive on one element. It ignores the operands that it lacks.
type ScalarFunc func(a, b, c float64) float64

// The rules of a primitive.
type (
	// shapeRule returns the shape of n from its operands and attributes.
	shapeRule func(n *Node) []int
	// definition returns the value of n in plain Go, and may share memory with an operand.
	definition func(n *Node, in [][]float64, interrupt Interrupt) ([]float64, error)
	// derivative returns the cotangents of at least the wanted operands of n, given its own cotangent g.
	derivative func(n, g *Node, wanted []bool) ([]*Node, error)
	// batchRule returns n with a leading axis of members, given operands that all have one.
	batchRule func(b batcher, n *Node, args []*Node) *Node
)

// primitive is a row of the table.
type primitive struct {
	name     string
	kind     kind
	operands []role
	variadic bool // it takes any number of operands, all in the one role
	shape    shapeRule
	define   definition
	derive   derivative
	batch    batchRule

	scalar       ScalarFunc // of an elementwise op
	compares     bool       // it yields 0 or 1
	approximated bool       // its machine code rounds otherwise than scalar
	neutral      *float64   // of one that reductions repeat: the operand that leaves the other unchanged

	view     func(v View, n *Node) (View, bool) // of an affine op
	pieces   func(n *Node) []Piece              // of a pieced op
	combiner Op                                 // of a reduction
	fourier  bool                               // it transforms the last axes, one block of memory at a time
}

var ops [NumOps]primitive

// The rules build nodes, which reads ops, so Go does not let the table be its initialiser.
func init() {
	ops = table()
	for op, p := range ops {
		if rule := p.missing(); rule != "" {
			panic(fmt.Sprintf("ir: the row of primitive %d (%s) has no %s", op, p.name, rule))
		}
	}
}

// missing names a rule that the row needs and lacks, if there is one.
func (p primitive) missing() string {
	computed := p.kind != leaf
	for _, rule := range []struct {
		name   string
		absent bool
	}{
		{"name", p.name == ""},
		{"kind", p.kind == 0},
		{"definition", p.define == nil},
		{"operands", computed && len(p.operands) == 0},
		{"shape rule", computed && p.shape == nil},
		{"batching rule", computed && p.batch == nil},
		{"derivative", p.derive == nil && slices.ContainsFunc(p.operands, role.differentiable)},
		{"scalar function", p.kind == elementwise && p.scalar == nil},
		{"view", p.kind == affine && p.view == nil},
		{"pieces", p.kind == pieced && p.pieces == nil},
		{"combiner with a neutral operand", p.kind == reduction && ops[p.combiner].neutral == nil},
	} {
		if rule.absent {
			return rule.name
		}
	}
	return ""
}

func (op Op) String() string { return ops[op].name }

// Elementwise reports whether each element of the result depends on that element of the operands alone.
func (op Op) Elementwise() bool { return ops[op].kind == elementwise }

// Affine reports whether op can be an offset and strides into its operand.
func (op Op) Affine() bool { return ops[op].kind == affine }

// Moves reports whether op only rearranges elements.
func (op Op) Moves() bool { return op.Affine() || ops[op].kind == pieced }

// Reduces reports whether op combines elements along axes.
func (op Op) Reduces() bool { return ops[op].kind == reduction }

// Library reports whether op needs a kernel of its own in each back end.
func (op Op) Library() bool { return ops[op].kind == library }

// Fourier reports whether op is one of the Fourier transforms.
func (op Op) Fourier() bool { return ops[op].fourier }

// Scalar returns the function that an elementwise op applies.
func (op Op) Scalar() ScalarFunc { return ops[op].scalar }

// Compares reports whether op yields 0 or 1.
func (op Op) Compares() bool { return ops[op].compares }

// Approximated reports whether op has a vectorised form that rounds otherwise than its Scalar.
func (op Op) Approximated() bool { return ops[op].approximated }

// Combiner returns the elementwise op that a reduction repeats.
func (op Op) Combiner() Op { return ops[op].combiner }

// Neutral returns the operand that leaves the other of a Combiner unchanged. A reduction starts from it.
func (op Op) Neutral() float64 { return *ops[op].neutral }

func (op Op) role(operand int) role {
	if ops[op].variadic {
		operand = 0
	}
	return ops[op].operands[operand]
}
