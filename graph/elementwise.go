package graph

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// commonShape broadcasts two shapes as NumPy does.
func commonShape(a, b []int) ([]int, bool) {
	if len(a) < len(b) {
		a, b = b, a
	}
	shape := slices.Clone(a)
	for i, n := range b {
		switch d := len(a) - len(b) + i; {
		case a[d] == 1:
			shape[d] = n
		case n != 1 && n != a[d]:
			return nil, false
		}
	}
	return shape, true
}

// broadcast brings the operands of op to one shape and calls f.
func broadcast(op string, args []Value, f func(args ...*ir.Node) Value) Value {
	if bad, ok := check(op, args...); !ok {
		return bad
	}
	shape := args[0].shape()
	for _, a := range args[1:] {
		common, ok := commonShape(shape, a.shape())
		if !ok {
			return Errorf("%s: shapes %v and %v do not broadcast; counting from the end, their lengths must be equal or 1", op, shape, a.shape())
		}
		shape = common
	}
	same := nodes(args)
	for i, n := range same {
		same[i] = ir.NewBroadcast(n, shape)
	}
	return f(same...)
}

func apply(op ir.Op, args ...Value) Value {
	return broadcast(op.String(), args, func(args ...*ir.Node) Value { return Value{n: ir.Map(op, args...)} })
}

// Select returns a where cond is not zero, and b elsewhere.
func Select(cond, a, b Value) Value { return apply(ir.Select, cond, a, b) }

// Add returns v + w. Like all elementwise methods, it broadcasts as NumPy does.
func (v Value) Add(w Value) Value { return apply(ir.Add, v, w) }

// Sub returns v - w.
func (v Value) Sub(w Value) Value { return apply(ir.Sub, v, w) }

// Mul returns v * w, element by element.
func (v Value) Mul(w Value) Value { return apply(ir.Mul, v, w) }

// Div returns v / w.
func (v Value) Div(w Value) Value { return apply(ir.Div, v, w) }

// Pow returns v to the power w.
func (v Value) Pow(w Value) Value { return apply(ir.Pow, v, w) }

// Min returns the smaller of v and w, or NaN if either is NaN.
func (v Value) Min(w Value) Value { return apply(ir.Min, v, w) }

// Max returns the larger of v and w, or NaN if either is NaN.
func (v Value) Max(w Value) Value { return apply(ir.Max, v, w) }

// Rem returns the remainder of v / w, with the sign of v.
func (v Value) Rem(w Value) Value { return apply(ir.Rem, v, w) }

// Atan2 returns the angle of the point (w, v).
func (v Value) Atan2(w Value) Value { return apply(ir.Atan2, v, w) }

// Less returns 1 where v < w, and 0 elsewhere.
func (v Value) Less(w Value) Value { return apply(ir.Less, v, w) }

// LessEq returns 1 where v <= w, and 0 elsewhere.
func (v Value) LessEq(w Value) Value { return apply(ir.LessEq, v, w) }

// Equal returns 1 where v == w, and 0 elsewhere.
func (v Value) Equal(w Value) Value { return apply(ir.Equal, v, w) }

// NotEqual returns 1 where v != w, and 0 elsewhere.
func (v Value) NotEqual(w Value) Value { return apply(ir.NotEqual, v, w) }

// Neg returns -v.
func (v Value) Neg() Value { return apply(ir.Neg, v) }

// Abs returns the absolute value.
func (v Value) Abs() Value { return apply(ir.Abs, v) }

// Sign returns -1, 0 or 1.
func (v Value) Sign() Value { return apply(ir.Sign, v) }

// Sqrt returns the square root.
func (v Value) Sqrt() Value { return apply(ir.Sqrt, v) }

// Cbrt returns the cube root.
func (v Value) Cbrt() Value { return apply(ir.Cbrt, v) }

// Exp returns e to the power v.
func (v Value) Exp() Value { return apply(ir.Exp, v) }

// Expm1 returns Exp(v) - 1, accurately near zero.
func (v Value) Expm1() Value { return apply(ir.Expm1, v) }

// Log returns the natural logarithm.
func (v Value) Log() Value { return apply(ir.Log, v) }

// Log1p returns Log(1 + v), accurately near zero.
func (v Value) Log1p() Value { return apply(ir.Log1p, v) }

// Sin returns the sine.
func (v Value) Sin() Value { return apply(ir.Sin, v) }

// Cos returns the cosine.
func (v Value) Cos() Value { return apply(ir.Cos, v) }

// Tan returns the tangent.
func (v Value) Tan() Value { return apply(ir.Tan, v) }

// Asin returns the inverse sine.
func (v Value) Asin() Value { return apply(ir.Asin, v) }

// Acos returns the inverse cosine.
func (v Value) Acos() Value { return apply(ir.Acos, v) }

// Atan returns the inverse tangent.
func (v Value) Atan() Value { return apply(ir.Atan, v) }

// Sinh returns the hyperbolic sine.
func (v Value) Sinh() Value { return apply(ir.Sinh, v) }

// Cosh returns the hyperbolic cosine.
func (v Value) Cosh() Value { return apply(ir.Cosh, v) }

// Tanh returns the hyperbolic tangent.
func (v Value) Tanh() Value { return apply(ir.Tanh, v) }

// Erf returns the error function.
func (v Value) Erf() Value { return apply(ir.Erf, v) }

// Erfc returns 1 - Erf(v), accurately for large v.
func (v Value) Erfc() Value { return apply(ir.Erfc, v) }

// Floor rounds down.
func (v Value) Floor() Value { return apply(ir.Floor, v) }

// Ceil rounds up.
func (v Value) Ceil() Value { return apply(ir.Ceil, v) }

// Round rounds to the nearest whole number, and ties to the even one.
func (v Value) Round() Value { return apply(ir.Round, v) }

// StopGradient returns v as a value that derivatives treat as constant.
func (v Value) StopGradient() Value { return apply(ir.StopGradient, v) }

// Greater returns 1 where v > w, and 0 elsewhere.
func (v Value) Greater(w Value) Value { return w.Less(v) }

// GreaterEq returns 1 where v >= w, and 0 elsewhere.
func (v Value) GreaterEq(w Value) Value { return w.LessEq(v) }

// AddConst returns v + c.
func (v Value) AddConst(c float64) Value { return v.Add(Scalar(c)) }

// MulConst returns v * c.
func (v Value) MulConst(c float64) Value { return v.Mul(Scalar(c)) }

// Square returns v * v.
func (v Value) Square() Value { return v.Mul(v) }

// PowConst returns v to the power c. Small whole powers become products.
func (v Value) PowConst(c float64) Value {
	switch {
	case c == 1:
		return v
	case c == 0.5:
		return v.Sqrt()
	case c == 0 || c != math.Trunc(c) || math.Abs(c) > 32:
		return v.Pow(Scalar(c))
	case c < 0:
		return Scalar(1).Div(v.PowConst(-c))
	case int(c)%2 == 1:
		return v.PowConst(c - 1).Mul(v)
	}
	return v.PowConst(c / 2).Square()
}

// Sigmoid returns 1 / (1 + Exp(-v)).
func (v Value) Sigmoid() Value {
	// The exponent is never positive, so neither the value nor its derivative overflows.
	negative := v.Less(Scalar(0))
	e := Select(negative, v, v.Neg()).Exp()
	return Select(negative, e, Scalar(1)).Div(e.AddConst(1))
}
