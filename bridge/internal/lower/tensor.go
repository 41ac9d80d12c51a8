package lower

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// tensor is a StableHLO value. A plane that is absent is zero, so real data
// converted to complex costs nothing, and an empty tensor has no planes.
type tensor struct {
	mlir.Element
	shape  []int
	re, im graph.Value
	bounds // of a discrete tensor
}

// bounds enclose every element of a tensor.
type bounds struct{ lo, hi float64 }

func (b bounds) union(c bounds) bounds { return bounds{min(b.lo, c.lo), max(b.hi, c.hi)} }
func (b bounds) within(c bounds) bool  { return c.lo <= b.lo && b.hi <= c.hi }
func (b bounds) magnitude() float64    { return max(-b.lo, b.hi) }

var (
	boolean = mlir.Element{Kind: mlir.Bool, Bits: 1}
	index   = mlir.Element{Kind: mlir.Signed, Bits: 64}
)

// rangeOf returns the bounds of a type.
func rangeOf(e mlir.Element) bounds {
	switch e.Kind {
	case mlir.Signed:
		return bounds{-math.Ldexp(1, e.Bits-1), math.Ldexp(1, e.Bits-1) - 1}
	case mlir.Bool, mlir.Unsigned:
		return bounds{0, math.Ldexp(1, e.Bits) - 1}
	}
	return bounds{}
}

func product(shape []int) int {
	n := 1
	for _, d := range shape {
		n *= d
	}
	return n
}

func (t tensor) size() int   { return product(t.shape) }
func (t tensor) empty() bool { return t.size() == 0 }
func (t tensor) rank() int   { return len(t.shape) }

func (t tensor) real() graph.Value { return orZero(t.re, t.shape) }
func (t tensor) imag() graph.Value { return orZero(t.im, t.shape) }

func orZero(v graph.Value, shape []int) graph.Value {
	if v.Defined() {
		return v
	}
	return graph.Full(0, shape...)
}

// with returns a tensor of t's type and shape that has other planes.
func (t tensor) with(re, im graph.Value) tensor {
	t.re, t.im = re, im
	return t
}

// filled returns a tensor with c in every element.
func filled(e mlir.Element, c float64, shape []int) tensor {
	t := tensor{Element: e, shape: shape, bounds: bounds{c, c}}
	if !t.empty() && (c != 0 || e.Kind != mlir.Complex) {
		t.re = graph.Full(c, shape...)
	}
	return t
}

// discrete wraps integers or booleans. Bounds that meet make it a constant.
func discrete(e mlir.Element, v graph.Value, b bounds) tensor {
	if b.lo == b.hi && v.Err() == nil {
		if b.lo == 0 {
			b.lo = 0 // not -0
		}
		return filled(e, b.lo, v.Shape())
	}
	return tensor{Element: e, shape: v.Shape(), re: v, bounds: b}
}

func truth(v graph.Value) tensor { return discrete(boolean, v, bounds{0, 1}) }

// constantPlane holds data, or one element of it if all are alike.
func constantPlane(data []float64, shape []int) graph.Value {
	if !slices.ContainsFunc(data, func(x float64) bool { return math.Float64bits(x) != math.Float64bits(data[0]) }) {
		return graph.Full(data[0], shape...)
	}
	return graph.Const(data, shape...)
}

func fromDense(d *mlir.Dense) tensor {
	t := tensor{Element: d.Type.Element, shape: d.Type.Shape}
	if t.empty() {
		return t
	}
	plane := func(data []float64) graph.Value {
		if t.Kind == mlir.Complex && !slices.ContainsFunc(data, func(x float64) bool { return x != 0 }) &&
			(len(data) > 1 || !math.Signbit(data[0])) {
			return graph.Value{}
		}
		return constantPlane(data, t.shape)
	}
	t.re = plane(d.Re)
	if t.Kind == mlir.Complex {
		t.im = plane(d.Im)
	}
	if t.Discrete() {
		t.bounds = bounds{slices.Min(d.Re), slices.Max(d.Re)}
	}
	return t
}

// known returns the elements of a real tensor, if they depend on no argument.
func (t tensor) known() ([]float64, bool) {
	if t.Discrete() && t.lo == t.hi {
		return slices.Repeat([]float64{t.lo}, t.size()), true
	}
	return t.real().Constant()
}

// settled evaluates a discrete tensor that depends on no argument, which makes its bounds tight.
func (t tensor) settled() tensor {
	if !t.Discrete() || t.lo == t.hi || t.empty() {
		return t
	}
	data, ok := t.re.Constant()
	if !ok {
		return t
	}
	return discrete(t.Element, constantPlane(data, t.shape), bounds{slices.Min(data), slices.Max(data)})
}

// move applies a rearrangement of elements to each plane. The result has the given shape.
func (t tensor) move(shape []int, f func(graph.Value) graph.Value) tensor {
	out := tensor{Element: t.Element, shape: shape, bounds: t.bounds}
	if out.empty() {
		return out
	}
	if t.re.Defined() {
		out.re = f(t.re)
	}
	if t.im.Defined() {
		out.im = f(t.im)
	}
	return out
}

// mix builds a tensor whose elements each come from one of several, plane by plane.
func mix(shape []int, f func(planes []graph.Value) graph.Value, ts ...tensor) tensor {
	out := tensor{Element: ts[0].Element, shape: shape, bounds: ts[0].bounds}
	var re, im []graph.Value
	var anyRe, anyIm bool
	for _, t := range ts {
		out.bounds = out.union(t.bounds)
		anyRe, anyIm = anyRe || t.re.Defined(), anyIm || t.im.Defined()
	}
	if anyRe {
		for _, t := range ts {
			re = append(re, t.real())
		}
		out.re = f(re)
	}
	if anyIm {
		for _, t := range ts {
			im = append(im, t.imag())
		}
		out.im = f(im)
	}
	return out
}

// choose is an elementwise select between tensors of one shape. The condition broadcasts.
func choose(cond, a, b tensor) tensor {
	switch {
	case cond.lo == 1 || a.empty():
		return a
	case cond.hi == 0:
		return b
	}
	return mix(a.shape, func(p []graph.Value) graph.Value { return graph.Select(cond.re, p[0], p[1]) }, a, b)
}

// Arithmetic on planes that may be absent.

func plus(a, b graph.Value) graph.Value {
	switch {
	case !a.Defined():
		return b
	case !b.Defined():
		return a
	}
	return a.Add(b)
}

func minus(a, b graph.Value) graph.Value {
	switch {
	case !b.Defined():
		return a
	case !a.Defined():
		return b.Neg()
	}
	return a.Sub(b)
}

// bilinear extends a product of real planes to real or complex tensors.
func bilinear(a, b tensor, shape []int, f func(x, y graph.Value) graph.Value) tensor {
	term := func(x, y graph.Value) graph.Value {
		if !x.Defined() || !y.Defined() {
			return graph.Value{}
		}
		return f(x, y)
	}
	return tensor{
		Element: a.Element, shape: shape,
		re: minus(term(a.re, b.re), term(a.im, b.im)),
		im: plus(term(a.re, b.im), term(a.im, b.re)),
	}
}

var scalar = graph.Scalar

// where is a select between constants or values that broadcast.
var where = graph.Select

func not(cond graph.Value) graph.Value { return scalar(1).Sub(cond) }

// positions returns 0, 1, ..., n-1 along one axis of an array of the given rank.
func positions(n, axis, rank int) graph.Value {
	data := make([]float64, n)
	for i := range data {
		data[i] = float64(i)
	}
	return along(data, axis, rank)
}

// along lays data along one axis of an array of the given rank.
func along(data []float64, axis, rank int) graph.Value {
	return graph.Const(data, resized(slices.Repeat([]int{1}, rank), axis, len(data))...)
}

// resized returns a copy of shape with one axis changed.
func resized(shape []int, axis, n int) []int {
	shape = slices.Clone(shape)
	shape[axis] = n
	return shape
}

// pick returns the entries of values at the given places.
func pick(values, places []int) []int {
	out := make([]int, len(places))
	for i, p := range places {
		out[i] = values[p]
	}
	return out
}

// otherAxes lists, in order, the axes below rank that are in none of the lists.
func otherAxes(rank int, lists ...[]int) []int {
	taken := slices.Concat(lists...)
	var rest []int
	for axis := range rank {
		if !slices.Contains(taken, axis) {
			rest = append(rest, axis)
		}
	}
	return rest
}

// inverse returns the permutation that undoes perm.
func inverse(perm []int) []int {
	out := make([]int, len(perm))
	for i, p := range perm {
		out[p] = i
	}
	return out
}
