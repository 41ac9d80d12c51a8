package lower

import (
	"math"

	"github.com/reckon-da/reckon/graph"
)

// Functions that the graph lacks are composed from its primitives, which gives
// their derivatives too. Where one has two branches, the branch not taken gets a
// harmless argument, so that it cannot put a NaN in the gradient.

// piecewise is f(x) where cond holds and g(x) elsewhere. Both must be smooth at safe.
func piecewise(cond, x graph.Value, safe float64, f, g func(graph.Value) graph.Value) graph.Value {
	return where(cond, f(where(cond, x, scalar(safe))), g(where(cond, scalar(safe), x)))
}

// odd extends a function of x >= 0, keeping its slope at zero.
func odd(x graph.Value, f func(graph.Value) graph.Value) graph.Value {
	sign := where(x.Less(scalar(0)), scalar(-1), scalar(1))
	return f(x.Mul(sign)).Mul(sign)
}

// polynomial has its coefficients in rising order.
func polynomial(x graph.Value, coefficients []float64) graph.Value {
	v := scalar(coefficients[len(coefficients)-1])
	for i := len(coefficients) - 2; i >= 0; i-- {
		v = v.Mul(x).AddConst(coefficients[i])
	}
	return v
}

// huge is where x² + 1 rounds to x².
const huge = 1e9

func logOfTwice(x graph.Value) graph.Value { return x.Log().AddConst(math.Ln2) }

func asinh(x graph.Value) graph.Value {
	return odd(x, func(a graph.Value) graph.Value {
		return piecewise(a.Greater(scalar(huge)), a, 2, logOfTwice, func(a graph.Value) graph.Value {
			return a.Add(a.Square().Div(a.Square().AddConst(1).Sqrt().AddConst(1))).Log1p()
		})
	})
}

func acosh(x graph.Value) graph.Value {
	return piecewise(x.Greater(scalar(huge)), x, 2, logOfTwice, func(x graph.Value) graph.Value {
		t := x.AddConst(-1)
		return t.Add(t.Sqrt().Mul(t.AddConst(2).Sqrt())).Log1p()
	})
}

func atanh(x graph.Value) graph.Value { return x.Log1p().Sub(x.Neg().Log1p()).MulConst(0.5) }

// erfInverse refines Winitzki's approximation by Halley's method.
func erfInverse(x graph.Value) graph.Value {
	return odd(x, func(x graph.Value) graph.Value {
		const a = 0.147
		w := x.Square().Neg().Log1p()
		t := w.MulConst(0.5).AddConst(2 / (math.Pi * a))
		y := t.Square().Sub(w.MulConst(1 / a)).Sqrt().Sub(t).Max(scalar(0)).Sqrt()
		y = where(x.Less(scalar(1e-3)), x.MulConst(math.SqrtPi/2), y).StopGradient()
		for range 4 {
			residual := where(x.Less(scalar(0.5)), y.Erf().Sub(x), not(x).Sub(y.Erfc()))
			step := residual.Mul(y.Square().Exp()).MulConst(math.SqrtPi / 2)
			y = y.Sub(step.Div(y.Mul(step).AddConst(1)))
		}
		return where(x.Equal(scalar(1)), infinity(), y)
	})
}

// bernoulli holds B2, B4, ...; the asymptotic series that use them start at an argument of seriesShift.
var bernoulli = []float64{1. / 6, -1. / 30, 1. / 42, -1. / 30, 5. / 66, -691. / 2730, 7. / 6, -3617. / 510}

const seriesShift = 12

// bernoulliSeries sums B(2k) / divisor(2k) / z^(2k-2) over k >= 1.
func bernoulliSeries(z graph.Value, divisor func(twoK float64) float64) graph.Value {
	coefficients := make([]float64, len(bernoulli))
	for i, b := range bernoulli {
		coefficients[i] = b / divisor(float64(2*i+2))
	}
	return polynomial(reciprocal(z).Square(), coefficients)
}

// phase is π times the distance of x from its nearest integer, with its sign.
func phase(x graph.Value) graph.Value { return x.Sub(x.Round()).MulConst(math.Pi) }

func logGamma(x graph.Value) graph.Value {
	stirling := func(x graph.Value) graph.Value {
		z := x.AddConst(seriesShift)
		rising := scalar(1) // divided by z at each factor, so that it cannot overflow
		for k := range seriesShift {
			rising = rising.Mul(x.AddConst(float64(k)).Div(z))
		}
		series := bernoulliSeries(z, func(n float64) float64 { return n * (n - 1) }).Div(z)
		return x.AddConst(-0.5).Mul(z.Log()).Sub(z).AddConst(math.Log(2*math.Pi) / 2).Add(series).Sub(rising.Log())
	}
	v := piecewise(x.Less(scalar(0)), x, 0.5, func(x graph.Value) graph.Value {
		return scalar(math.Log(math.Pi)).Sub(phase(x).Sin().Abs().Log()).Sub(stirling(not(x)))
	}, stirling)
	return where(isInfinite(x), infinity(), v)
}

func digamma(x graph.Value) graph.Value {
	asymptotic := func(x graph.Value) graph.Value {
		z := x.AddConst(seriesShift)
		v := z.Log().Sub(scalar(0.5).Div(z)).Sub(bernoulliSeries(z, func(n float64) float64 { return n }).Div(z.Square()))
		for k := range seriesShift {
			v = v.Sub(reciprocal(x.AddConst(float64(k))))
		}
		return v
	}
	v := piecewise(x.Less(scalar(0)), x, 0.25, func(x graph.Value) graph.Value {
		return asymptotic(not(x)).Sub(scalar(math.Pi).Div(phase(x).Tan()))
	}, asymptotic)
	return where(isPole(x), scalar(math.NaN()), v)
}

func isPole(x graph.Value) graph.Value { return x.LessEq(scalar(0)).Mul(x.Equal(x.Floor())) }

// zeta is Hurwitz's, by Euler-Maclaurin summation. It is NaN for q below -seriesShift, where that fails.
func zeta(s, q graph.Value) graph.Value {
	const terms = 2 * seriesShift
	z := q.AddConst(terms)
	tail := z.Div(s.AddConst(-1)).AddConst(0.5)
	factor := s.Div(z).MulConst(0.5)
	for i, b := range bernoulli {
		n := float64(2*i + 2)
		tail = tail.Add(factor.MulConst(b))
		factor = factor.Mul(s.AddConst(n - 1)).Mul(s.AddConst(n)).Div(z.Square()).MulConst(1 / ((n + 1) * (n + 2)))
	}
	v := tail.Mul(z.Pow(s.Neg()))
	for k := terms - 1; k >= 0; k-- {
		v = v.Add(q.AddConst(float64(k)).Pow(s.Neg()))
	}
	return where(s.Less(scalar(1)).Max(q.Less(scalar(-seriesShift))), scalar(math.NaN()), v)
}

func polygamma(order, x graph.Value) graph.Value {
	order = order.StopGradient()
	n := order.Max(scalar(1))
	v := bit(n, 0).MulConst(2).AddConst(-1).Mul(logGamma(n.AddConst(1)).Exp()).Mul(zeta(n.AddConst(1), x))
	v = where(order.Equal(scalar(0)), digamma(x), v)
	return where(order.Less(scalar(0)).Max(order.NotEqual(order.Floor())), scalar(math.NaN()), v)
}

// besselI1Scaled is exp(-|x|) I1(x), by its power series up to 20 and its asymptotic series beyond.
func besselI1Scaled(x graph.Value) graph.Value {
	power, asymptotic := []float64{0.5}, []float64{1 / math.Sqrt(2*math.Pi)}
	for k := 1.0; k < 40; k++ {
		power = append(power, power[len(power)-1]*100/(k*(k+1)))
		asymptotic = append(asymptotic, asymptotic[len(asymptotic)-1]*((2*k-1)*(2*k-1)-4)/(160*k))
	}
	return odd(x, func(a graph.Value) graph.Value {
		// Both series are in a/20, which keeps their coefficients within the range of a float32.
		return piecewise(a.Less(scalar(20)), a, 20, func(a graph.Value) graph.Value {
			return polynomial(a.MulConst(0.05).Square(), power).Mul(a).Mul(a.Neg().Exp())
		}, func(a graph.Value) graph.Value {
			return polynomial(scalar(20).Div(a), asymptotic).Div(a.Sqrt())
		})
	})
}
