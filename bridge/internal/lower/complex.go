package lower

import (
	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// complexOp lowers an elementwise op on complex tensors; b is a for a unary one.
func complexOp(name string, a, b tensor) tensor {
	part := a
	part.Kind = mlir.Float
	var none graph.Value
	switch name {
	case "add":
		return a.with(plus(a.re, b.re), plus(a.im, b.im))
	case "subtract":
		return a.with(minus(a.re, b.re), minus(a.im, b.im))
	case "negate":
		return a.move(a.shape, graph.Value.Neg)
	case "conj":
		return a.with(a.re, minus(none, a.im))
	case "multiply", "square":
		return bilinear(a, b, a.shape, graph.Value.Mul)
	case "real":
		return part.with(a.real(), none)
	case "imag":
		return part.with(a.imag(), none)
	case "abs":
		return part.with(modulus(a.number()), none)
	case "maximum":
		return choose(truth(compareComplex("GE", a, b)), a, b)
	case "minimum":
		return choose(truth(compareComplex("LE", a, b)), a, b)
	case "divide":
		if b.re.Defined() && !b.im.Defined() {
			return a.with(a.real(), a.im).move(a.shape, func(v graph.Value) graph.Value { return v.Div(b.re) })
		}
	}
	var z number
	switch {
	case complexUnary[name] != nil:
		z = complexUnary[name](a.number())
	case complexBinary[name] != nil:
		z = complexBinary[name](a.number(), b.number())
	default:
		return undefinedFor(a)
	}
	return a.with(z.Re, z.Im)
}

// number is a complex array with both planes present.
type number = graph.Complex

func (t tensor) number() number { return pair(t.real(), t.imag()) }

func pair(re, im graph.Value) number { return number{Re: re, Im: im} }

var complexUnary = map[string]func(number) number{
	"sign": complexSign, "sqrt": complexSqrt,
	"rsqrt":       func(z number) number { return complexReciprocal(complexSqrt(z)) },
	"cbrt":        func(z number) number { return polar(modulus(z).Cbrt(), z.Im.Atan2(z.Re).MulConst(1./3)) },
	"exponential": complexExp, "exponential_minus_one": complexExpm1, "log": complexLog, "log_plus_one": complexLog1p,
	"logistic": func(z number) number { return complexReciprocal(shifted(complexExp(negated(z)), 1)) },
	"sinh":     complexSinh, "cosh": complexCosh, "tanh": complexTanh,
	"sine": rotated(complexSinh), "cosine": func(z number) number { return complexCosh(z.MulI()) }, "tan": rotated(complexTanh),
	"asin": complexAsin, "acos": complexAcos, "atan": rotated(complexAtanh),
	"asinh": rotated(complexAsin), "acosh": complexAcosh, "atanh": complexAtanh,
}

var complexBinary = map[string]func(a, b number) number{"divide": complexDivide, "power": complexPower, "atan2": complexAtan2}

func shifted(z number, c float64) number { return pair(z.Re.AddConst(c), z.Im) }
func negated(z number) number            { return pair(z.Re.Neg(), z.Im.Neg()) }
func overI(z number) number              { return pair(z.Im, z.Re.Neg()) }
func isZero(z number) graph.Value        { return z.Re.Equal(scalar(0)).Mul(z.Im.Equal(scalar(0))) }

func whereComplex(cond graph.Value, a, b number) number {
	return pair(where(cond, a.Re, b.Re), where(cond, a.Im, b.Im))
}

// rotated turns f into z -> f(iz)/i, which relates the circular functions to the hyperbolic ones.
func rotated(f func(number) number) func(number) number {
	return func(z number) number { return overI(f(z.MulI())) }
}

// normalised divides z by a scale near its modulus, so that its squares neither overflow nor vanish.
func normalised(z number) (unit number, scale graph.Value) {
	scale = z.Re.Abs().Max(z.Im.Abs()).StopGradient()
	scale = where(scale.Greater(scalar(0)).Mul(scale.Less(infinity())), scale, scalar(1))
	return pair(z.Re.Div(scale), z.Im.Div(scale)), scale
}

func squaredModulus(z number) graph.Value { return z.Re.Square().Add(z.Im.Square()) }

// modulus has a zero gradient at zero, as in JAX.
func modulus(z number) graph.Value {
	unit, scale := normalised(z)
	v := where(isZero(z), scalar(0), where(isZero(z), scalar(1), squaredModulus(unit)).Sqrt().Mul(scale))
	return where(isInfinite(z.Re).Max(isInfinite(z.Im)), infinity(), v)
}

func complexSign(z number) number {
	r := where(isZero(z), scalar(1), modulus(z))
	return pair(z.Re.Div(r), z.Im.Div(r))
}

func complexDivide(a, b number) number {
	unit, scale := normalised(b)
	n, d := a.Mul(unit.Conj()), squaredModulus(unit).Mul(scale)
	n = whereComplex(isZero(b), a, n)
	return pair(n.Re.Div(d), n.Im.Div(d))
}

func complexReciprocal(z number) number { return complexDivide(pair(scalar(1), scalar(0)), z) }

func complexSqrt(z number) number {
	right := z.Re.GreaterEq(scalar(0))
	large := where(right, z.Re, z.Re.Neg()).Add(modulus(z)).MulConst(0.5).Sqrt()
	small := z.Im.Div(where(isZero(z), scalar(1), large)).MulConst(0.5)
	return whereComplex(right, pair(large, small), pair(small, large).Scale(signOf(z.Im)))
}

func polar(r, angle graph.Value) number {
	// An infinite r times sin 0 is 0.
	finite := where(angle.Equal(scalar(0)).Mul(isInfinite(r)), scalar(0), r)
	return pair(r.Mul(angle.Cos()), finite.Mul(angle.Sin()))
}

func complexExp(z number) number { return polar(z.Re.Exp(), z.Im) }

func complexExpm1(z number) number {
	return pair(z.Re.Expm1().Mul(z.Im.Cos()).Sub(z.Im.MulConst(0.5).Sin().Square().MulConst(2)), complexExp(z).Im)
}

func complexLog(z number) number { return pair(modulus(z).Log(), z.Im.Atan2(z.Re)) }

func complexLog1p(z number) number {
	near := squaredModulus(z).Less(scalar(0.25))
	small := whereComplex(near, z, pair(scalar(0), scalar(0)))
	w := complexLog(shifted(z, 1))
	return pair(where(near, squaredModulus(small).Add(small.Re.MulConst(2)).Log1p().MulConst(0.5), w.Re), w.Im)
}

func complexPower(a, b number) number {
	one := pair(scalar(1), scalar(0))
	atZero := pair(where(b.Re.Less(scalar(0)), infinity(), isZero(b)), scalar(0))
	return whereComplex(isZero(a), atZero, complexExp(b.Mul(complexLog(whereComplex(isZero(a), one, a)))))
}

func complexAtan2(y, x number) number {
	return overI(complexLog(complexDivide(x.Add(y.MulI()), complexSqrt(x.Mul(x).Add(y.Mul(y))))))
}

func complexSinh(z number) number {
	return pair(z.Re.Sinh().Mul(z.Im.Cos()), z.Re.Cosh().Mul(z.Im.Sin()))
}

func complexCosh(z number) number {
	return pair(z.Re.Cosh().Mul(z.Im.Cos()), z.Re.Sinh().Mul(z.Im.Sin()))
}

// complexTanh is written in tanh x and sech x, which cannot overflow.
func complexTanh(z number) number {
	t, cos := z.Re.Tanh(), z.Im.Cos()
	sech2 := reciprocal(z.Re.Max(scalar(-300)).Min(scalar(300)).Cosh()).Square()
	d := t.Square().Add(cos.Square().Mul(sech2))
	return pair(t.Div(d), z.Im.Sin().Mul(cos).Mul(sech2).Div(d))
}

// The inverse functions follow Kahan's "Branch cuts for complex elementary functions".

func complexAsin(z number) number {
	a, b := complexSqrt(shifted(negated(z), 1)), complexSqrt(shifted(z, 1))
	return pair(z.Re.Atan2(a.Mul(b).Re), asinh(a.Conj().Mul(b).Im))
}

func complexAcos(z number) number {
	a, b := complexSqrt(shifted(negated(z), 1)), complexSqrt(shifted(z, 1))
	return pair(a.Re.Atan2(b.Re).MulConst(2), asinh(b.Conj().Mul(a).Im))
}

func complexAcosh(z number) number {
	a, b := complexSqrt(shifted(z, -1)), complexSqrt(shifted(z, 1))
	return pair(asinh(a.Conj().Mul(b).Re), a.Im.Atan2(b.Re).MulConst(2))
}

func complexAtanh(z number) number {
	return complexLog1p(z).Sub(complexLog1p(negated(z))).Scale(scalar(0.5))
}
