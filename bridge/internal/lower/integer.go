package lower

import (
	"math"

	"github.com/reckon-da/reckon/bridge/internal/mlir"
	"github.com/reckon-da/reckon/graph"
)

// exactRange holds the integers that a float64 tells apart from their neighbours.
var exactRange = bounds{-(1<<53 - 1), 1<<53 - 1}

// bitwise holds the logical ops on values that are 0 or 1.
var bitwise = map[string]func(x, y graph.Value) graph.Value{
	"and": graph.Value.Min, "or": graph.Value.Max, "xor": graph.Value.NotEqual,
}

// confined returns t with its bounds cut to r, within which it is exact. A value
// outside is refused if it is known now, and turns the results to NaN otherwise.
func (l *lowerer) confined(t tensor, r bounds) tensor {
	if t.within(r) {
		return t
	}
	if t = t.settled(); t.within(r) {
		return t
	}
	outside := t.re.Less(scalar(r.lo)).Max(t.re.Greater(scalar(r.hi)))
	if _, known := outside.Constant(); known || t.hi < r.lo || t.lo > r.hi {
		refuse("is unsupported here, since it needs 64-bit integers that a float64 cannot hold: keep integers below 2^53, or use int32")
	}
	l.inexact = plus(l.inexact, outside.Sum())
	t.bounds = bounds{max(t.lo, r.lo), min(t.hi, r.hi)}
	return t
}

func (l *lowerer) exact(t tensor) tensor { return l.confined(t, exactRange) }

// wrapped reduces the result of integer arithmetic to its type, as two's complement does.
func (l *lowerer) wrapped(e mlir.Element, v graph.Value, b bounds) tensor {
	t, r := discrete(e, v, b), rangeOf(e)
	if e.Bits == 64 {
		return l.confined(t, bounds{max(r.lo, exactRange.lo), exactRange.hi})
	}
	if t.within(r) {
		return t
	}
	if t = l.exact(t.settled()); t.within(r) {
		return t
	}
	period := math.Ldexp(1, e.Bits)
	turns := t.re.MulConst(1 / period).AddConst(-r.lo / period).Floor()
	return discrete(e, t.re.Sub(turns.MulConst(period)), r).settled()
}

func (b bounds) times(c bounds) bounds {
	w, x, y, z := b.lo*c.lo, b.lo*c.hi, b.hi*c.lo, b.hi*c.hi
	return bounds{min(w, x, y, z), max(w, x, y, z)}
}

func (l *lowerer) integerOp(name string, a, b tensor) tensor {
	e := a.Element
	switch {
	case name == "maximum", e.Kind == mlir.Bool && (name == "or" || name == "add"):
		return discrete(e, a.re.Max(b.re), bounds{max(a.lo, b.lo), max(a.hi, b.hi)})
	case name == "minimum", e.Kind == mlir.Bool && (name == "and" || name == "multiply"):
		return discrete(e, a.re.Min(b.re), bounds{min(a.lo, b.lo), min(a.hi, b.hi)})
	case name == "sign":
		return discrete(e, a.re.Sign(), bounds{max(-1, min(a.lo, 1)), max(-1, min(a.hi, 1))})
	case e.Kind == mlir.Bool && name == "xor":
		return discrete(e, a.re.NotEqual(b.re), compareBounds("NE", a.bounds, b.bounds))
	case e.Kind == mlir.Bool && name == "not":
		return discrete(e, not(a.re), bounds{1 - a.hi, 1 - a.lo})
	case e.Kind == mlir.Bool:
		return undefinedFor(a)
	}
	a, b = l.exact(a), l.exact(b)
	switch name {
	case "add":
		return l.wrapped(e, a.re.Add(b.re), bounds{a.lo + b.lo, a.hi + b.hi})
	case "subtract":
		return l.wrapped(e, a.re.Sub(b.re), bounds{a.lo - b.hi, a.hi - b.lo})
	case "negate":
		return l.wrapped(e, a.re.Neg(), bounds{-a.hi, -a.lo})
	case "not":
		return l.wrapped(e, scalar(-1).Sub(a.re), bounds{-1 - a.hi, -1 - a.lo})
	case "abs":
		return l.wrapped(e, a.re.Abs(), bounds{max(a.lo, -a.hi, 0), a.magnitude()})
	case "multiply", "square":
		return l.multiply(a, b)
	case "divide", "remainder":
		return l.divide(a, b, name == "remainder")
	case "power":
		return l.integerPower(a, b)
	}
	return l.bitOp(name, a, b)
}

func (l *lowerer) multiply(a, b tensor) tensor {
	e := a.Element
	if e.Bits == 64 || a.times(b.bounds).within(exactRange) {
		return l.wrapped(e, a.re.Mul(b.re), a.times(b.bounds))
	}
	// The product of two 32-bit integers needs 64 bits, so take b in halves.
	const half = 1 << 16
	high := truncate(b.re.MulConst(1.0 / half))
	low := b.re.Sub(high.MulConst(half))
	partial := bounds{-1 << 49, 1 << 49}
	upper := l.wrapped(e, a.re.Mul(high), partial)
	return l.wrapped(e, upper.re.MulConst(half).Add(a.re.Mul(low)), partial)
}

// divide truncates. As in XLA, x/0 has all bits set and x%0 is x.
func (l *lowerer) divide(a, b tensor, remainder bool) tensor {
	e := a.Element
	if a.lo == a.hi && b.lo == b.hi && b.lo != 0 {
		x := float64(int64(a.lo) / int64(b.lo))
		if remainder {
			x = float64(int64(a.lo) % int64(b.lo))
		}
		return l.wrapped(e, graph.Full(x, a.shape...), bounds{x, x})
	}
	byZero := discrete(boolean, b.re.Equal(scalar(0)), compareBounds("EQ", b.bounds, bounds{}))
	divisor := choose(byZero, filled(e, 1, b.shape), b).re
	rest := a.re.Rem(divisor)
	if remainder {
		most := max(b.magnitude()-1, 0)
		return choose(byZero, a, discrete(e, rest, bounds{max(min(a.lo, 0), -most), min(max(a.hi, 0), most)}))
	}
	quotient := discrete(e, a.re.Sub(rest).Div(divisor).Round(), bounds{-a.magnitude(), a.magnitude()})
	if a.lo >= 0 && b.lo >= 0 {
		quotient.lo = 0
	}
	quotient = choose(byZero, filled(e, -1, a.shape), quotient)
	return l.wrapped(e, quotient.re, quotient.bounds)
}

// integerPower multiplies repeated squares. A negative exponent gives 0, unless the base is 1 or -1.
func (l *lowerer) integerPower(base, exponent tensor) tensor {
	exponent = exponent.settled()
	one := filled(base.Element, 1, base.shape)
	vanishes := truth(exponent.re.Less(scalar(0)).Mul(base.re.Abs().NotEqual(scalar(1))))
	rest := where(vanishes.re, scalar(0), exponent.re.Abs())
	result := one
	for range bitLength(bounds{0, exponent.magnitude()}) {
		result = l.multiply(result, choose(truth(bit(rest, 0)), base, one))
		rest = rest.MulConst(0.5).Floor()
		base = choose(truth(rest.Greater(scalar(0))), base, one) // a square that is not needed must not overflow
		base = l.multiply(base, base)
	}
	return choose(vanishes, filled(base.Element, 0, base.shape), result)
}

// bitLength is the number of bits, apart from the sign, that any value within b needs.
func bitLength(b bounds) int {
	_, n := math.Frexp(max(b.hi, -b.lo-1, 0))
	return n
}

// bit returns bit k of two's complement integers.
func bit(x graph.Value, k int) graph.Value {
	return x.MulConst(math.Ldexp(1, -k)).Floor().Sub(x.MulConst(math.Ldexp(1, -k-1)).Floor().MulConst(2))
}

// bitOp lowers the ops that treat an integer as a row of bits.
func (l *lowerer) bitOp(name string, a, b tensor) tensor {
	a, b = a.settled(), b.settled()
	e, both := a.Element, a.union(b.bounds)
	n, width := bitLength(both), float64(a.Bits)
	l.spend(n)
	negative := func(t tensor) graph.Value { return t.re.Less(scalar(0)) }
	if f := bitwise[name]; f != nil {
		top := math.Ldexp(1, n)
		v, r := f(negative(a), negative(b)).MulConst(-top), bounds{-top, top - 1}
		for k := range n {
			v = v.Add(f(bit(a.re, k), bit(b.re, k)).MulConst(math.Ldexp(1, k)))
		}
		if both.lo >= 0 || name == "and" && max(a.lo, b.lo) >= 0 {
			r.lo = 0
		}
		return discrete(e, v, r).settled()
	}
	// A shift by a negative count, or by the width or more, moves every bit out.
	inRange := b.re.GreaterEq(scalar(0)).Mul(b.re.Less(scalar(width)))
	factor := scalar(2).Pow(where(inRange, b.re, scalar(width)))
	switch name {
	case "shift_left":
		return l.multiply(a, discrete(e, factor.Mul(inRange), bounds{0, math.Ldexp(1, a.Bits-1)}).settled())
	case "shift_right_arithmetic", "shift_right_logical":
		as := mlir.Element{Kind: mlir.Signed, Bits: a.Bits}
		if name == "shift_right_logical" {
			as.Kind = mlir.Unsigned
		}
		a = l.convert(a, as)
		return l.wrapped(e, a.re.Div(factor).Floor(), a.union(bounds{}))
	case "popcnt":
		v := negative(a).MulConst(width - float64(n))
		for k := range n {
			v = v.Add(bit(a.re, k))
		}
		return discrete(e, v, bounds{0, width})
	case "count_leading_zeros":
		v := scalar(width)
		for k := range n {
			v = v.Sub(a.re.GreaterEq(scalar(math.Ldexp(1, k))))
		}
		return discrete(e, v.Mul(not(negative(a))), bounds{0, width})
	}
	return undefinedFor(a)
}
