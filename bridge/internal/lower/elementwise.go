package lower

import (
	"math"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

var floatUnary = map[string]func(graph.Value) graph.Value{
	"abs": graph.Value.Abs, "negate": graph.Value.Neg, "sign": graph.Value.Sign, "square": graph.Value.Square,
	"sqrt": graph.Value.Sqrt, "cbrt": graph.Value.Cbrt, "rsqrt": func(x graph.Value) graph.Value { return reciprocal(x.Sqrt()) },
	"exponential": graph.Value.Exp, "exponential_minus_one": graph.Value.Expm1,
	"log": graph.Value.Log, "log_plus_one": graph.Value.Log1p, "logistic": graph.Value.Sigmoid,
	"sine": graph.Value.Sin, "cosine": graph.Value.Cos, "tan": graph.Value.Tan,
	"asin": graph.Value.Asin, "acos": graph.Value.Acos, "atan": graph.Value.Atan,
	"sinh": graph.Value.Sinh, "cosh": graph.Value.Cosh, "tanh": graph.Value.Tanh,
	"asinh": asinh, "acosh": acosh, "atanh": atanh,
	"erf": graph.Value.Erf, "erfc": graph.Value.Erfc, "erf_inv": erfInverse,
	"lgamma": logGamma, "digamma": digamma, "bessel_i1e": besselI1Scaled,
	"floor": graph.Value.Floor, "ceil": graph.Value.Ceil, "round_nearest_afz": roundAway, "round_nearest_even": graph.Value.Round,
	"real": unchanged, "conj": unchanged, "imag": func(x graph.Value) graph.Value { return graph.Full(0, x.Shape()...) },
}

var floatBinary = map[string]func(x, y graph.Value) graph.Value{
	"add": graph.Value.Add, "subtract": graph.Value.Sub, "multiply": graph.Value.Mul, "divide": graph.Value.Div,
	"maximum": graph.Value.Max, "minimum": graph.Value.Min, "remainder": graph.Value.Rem,
	"power": graph.Value.Pow, "atan2": graph.Value.Atan2, "zeta": zeta, "polygamma": polygamma,
}

var floatTests = map[string]func(graph.Value) graph.Value{
	"is_finite":  func(x graph.Value) graph.Value { return x.Abs().Less(infinity()) },
	"is_inf":     isInfinite,
	"is_pos_inf": func(x graph.Value) graph.Value { return x.Equal(infinity()) },
	"is_neg_inf": func(x graph.Value) graph.Value { return x.Neg().Equal(infinity()) },
}

func unchanged(x graph.Value) graph.Value  { return x }
func reciprocal(x graph.Value) graph.Value { return scalar(1).Div(x) }
func infinity() graph.Value                { return scalar(math.Inf(1)) }
func isInfinite(x graph.Value) graph.Value { return x.Abs().Equal(infinity()) }
func isNaN(x graph.Value) graph.Value      { return x.NotEqual(x) }

func truncate(x graph.Value) graph.Value { return where(x.Less(scalar(0)), x.Ceil(), x.Floor()) }

// signOf is -1 where the sign bit is set, as it is in -0, and 1 elsewhere.
func signOf(x graph.Value) graph.Value {
	return where(x.Add(reciprocal(x)).Less(scalar(0)), scalar(-1), scalar(1))
}

func roundAway(x graph.Value) graph.Value {
	whole := truncate(x)
	return where(x.Sub(whole).Abs().GreaterEq(scalar(0.5)), whole.Add(x.Sign()), whole).StopGradient()
}

// arity returns the number of operands of an elementwise op, or 0 for any other name.
func arity(name string) int {
	switch {
	case floatUnary[name] != nil, floatTests[name] != nil, name == "not", name == "popcnt", name == "count_leading_zeros":
		return 1
	case floatBinary[name] != nil, bitwise[name] != nil, name == "complex",
		name == "shift_left", name == "shift_right_arithmetic", name == "shift_right_logical":
		return 2
	}
	return 0
}

func isElementwise(name string) bool { return arity(name) > 0 }

func (l *lowerer) elementwise(name string, in []tensor) tensor {
	requireOperands(in, arity(name))
	requireAlike(in...)
	a, b := in[0], in[len(in)-1]
	switch {
	case a.Kind == mlir.Complex:
		return complexOp(name, a, b)
	case a.Discrete():
		return l.integerOp(name, a, b)
	case name == "complex":
		a.Kind = mlir.Complex
		return a.with(nonzero(a.re), nonzero(b.re))
	case floatUnary[name] != nil:
		return a.with(floatUnary[name](a.re), graph.Value{})
	case floatBinary[name] != nil:
		return a.with(floatBinary[name](a.re, b.re), graph.Value{})
	case floatTests[name] != nil:
		return truth(floatTests[name](a.re))
	}
	return undefinedFor(a)
}

// nonzero drops a plane that is a constant +0.
func nonzero(v graph.Value) graph.Value {
	data, ok := v.Constant()
	for _, x := range data {
		ok = ok && math.Float64bits(x) == 0
	}
	if ok {
		return graph.Value{}
	}
	return v
}

func undefinedFor(t tensor) tensor {
	refuse("is unsupported for elements of type %v: convert them first", t.Element)
	return t
}

func (l *lowerer) constant(op *mlir.Op, _ []tensor) tensor {
	t, ok := l.constants[op]
	if !ok {
		d := op.Attributes["value"].Dense
		require(d != nil, "it has no dense value")
		if t = fromDense(d); l.opaque != nil {
			t = l.opaque(t)
		}
		l.constants[op] = t
	}
	return t
}

func (l *lowerer) iota(op *mlir.Op, _ []tensor) tensor {
	if t, ok := l.constants[op]; ok {
		return t
	}
	out := op.Results[0].Type
	axis := oneAxis(op, "iota_dimension", len(out.Shape))
	n := out.Shape[axis]
	t := tensor{Element: out.Element, shape: out.Shape, bounds: bounds{0, float64(n - 1)}}
	require(!t.Discrete() || t.within(rangeOf(t.Element)), "its type cannot count to %d", n-1)
	l.spend(n / elementsPerOp)
	l.constants[op] = t.with(positions(n, axis, t.rank()).Broadcast(out.Shape...), graph.Value{})
	return l.constants[op]
}

func (l *lowerer) lowerConvert(op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	return l.convert(in[0], op.Results[0].Type.Element)
}

func (l *lowerer) convert(t tensor, to mlir.Element) tensor {
	switch {
	case t.Element == to || t.empty():
	case to.Discrete() && t.Discrete() && to.Kind != mlir.Bool:
		if t.within(rangeOf(to)) && t.within(exactRange) {
			break
		}
		t = l.exact(t)
		return l.wrapped(to, t.re, t.bounds)
	case to.Discrete():
		return toDiscrete(t.real(), to)
	case t.Discrete() && t.lo < 0 && t.hi >= 0: // integer arithmetic on floats can leave a -0
		t.re = where(t.re.Equal(scalar(0)), scalar(0), t.re)
	case to.Kind == mlir.Float:
		t = t.with(t.real(), graph.Value{})
	}
	if to.Kind == mlir.Complex && t.Discrete() && t.bounds == (bounds{}) {
		t.re = graph.Value{}
	}
	t.Element = to
	return t
}

// toDiscrete converts floats as XLA does: towards zero, saturating, with NaN as 0.
func toDiscrete(x graph.Value, to mlir.Element) tensor {
	if to.Kind == mlir.Bool {
		return truth(x.NotEqual(scalar(0)))
	}
	r := rangeOf(to)
	x = x.StopGradient()
	return discrete(to, truncate(where(isNaN(x), scalar(0), x).Max(scalar(r.lo)).Min(scalar(r.hi))), r)
}

func reducePrecision(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 1)
	if integerOr(op, "mantissa_bits", 0) < 23 || integerOr(op, "exponent_bits", 0) < 8 {
		refuse("to less than float32 is unsupported: remove it from the function")
	}
	return in[0]
}

func lowerSelect(_ *lowerer, _ *mlir.Op, in []tensor) tensor {
	requireOperands(in, 3)
	requireAlike(in[1:]...)
	require(in[0].Element == boolean, "its condition must be boolean")
	return choose(in[0].spread(in[1].shape), in[1], in[2])
}

func (l *lowerer) clamp(_ *mlir.Op, in []tensor) tensor {
	requireOperands(in, 3)
	raised := l.elementwise("maximum", []tensor{in[1], in[0].spread(in[1].shape)})
	return l.elementwise("minimum", []tensor{raised, in[2].spread(in[1].shape)})
}

var comparisons = map[string]func(x, y graph.Value) graph.Value{
	"EQ": graph.Value.Equal, "NE": graph.Value.NotEqual, "LT": graph.Value.Less,
	"LE": graph.Value.LessEq, "GT": graph.Value.Greater, "GE": graph.Value.GreaterEq,
}

func lowerCompare(_ *lowerer, op *mlir.Op, in []tensor) tensor {
	requireOperands(in, 2)
	requireAlike(in...)
	a, b := in[0], in[1]
	direction := op.Attributes["comparison_direction"].Text
	require(comparisons[direction] != nil, "it has no direction")
	switch {
	case a.Discrete():
		return discrete(boolean, comparisons[direction](a.re, b.re), compareBounds(direction, a.bounds, b.bounds))
	case a.Kind == mlir.Complex:
		return truth(compareComplex(direction, a, b))
	case op.Attributes["compare_type"].Text == "TOTALORDER":
		// -0 comes before +0, and every NaN after +Inf.
		key := func(t tensor) tensor {
			return t.with(where(isNaN(t.re), infinity(), t.re), where(isNaN(t.re), scalar(2), signOf(t.re)))
		}
		return truth(compareComplex(direction, key(a), key(b)))
	}
	return truth(comparisons[direction](a.re, b.re))
}

// compareComplex orders by the real part, then by the imaginary one.
func compareComplex(direction string, a, b tensor) graph.Value {
	holds := comparisons[direction]
	return where(a.real().Equal(b.real()), holds(a.imag(), b.imag()), holds(a.real(), b.real()))
}

// compareBounds decides a comparison from the bounds of its operands, where they suffice.
func compareBounds(direction string, a, b bounds) bounds {
	var always, never bool
	switch direction {
	case "GT":
		return compareBounds("LT", b, a)
	case "GE":
		return compareBounds("LE", b, a)
	case "NE":
		equal := compareBounds("EQ", a, b)
		return bounds{1 - equal.hi, 1 - equal.lo}
	case "LT":
		always, never = a.hi < b.lo, a.lo >= b.hi
	case "LE":
		always, never = a.hi <= b.lo, a.lo > b.hi
	case "EQ":
		always, never = a.lo == a.hi && a == b, a.hi < b.lo || b.hi < a.lo
	}
	switch {
	case always:
		return bounds{1, 1}
	case never:
		return bounds{0, 0}
	}
	return bounds{0, 1}
}
