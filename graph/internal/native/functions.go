package native

import (
	"math"
	"sync"
)

// byPrecision chooses by the size of the elements.
func byPrecision[T any](p *program, single, double T) T {
	if p.size == 4 {
		return single
	}
	return double
}

// polynomial evaluates coefficients, lowest power first. Even and odd powers form two chains, which run side by side.
func (p *program) polynomial(x int, coefficients []float64) int {
	square := p.op(opMul, x, x)
	var halves [2]int
	for k := len(coefficients) - 1; k >= 0; k-- {
		if c := p.number(coefficients[k]); k >= len(coefficients)-2 {
			halves[k%2] = c
		} else {
			halves[k%2] = p.emit(fused, mulAdd, halves[k%2], square, c)
		}
	}
	return p.emit(fused, mulAdd, halves[1], x, halves[0])
}

// reduce returns n and q with exp(x) = 2^n (1 + q).
func (p *program) reduce(x int) (n, q int) {
	const ln2High = 0.693359375 // so few bits that its product with n is exact
	n = p.emit(round, nearest, p.op(opMul, x, p.number(math.Log2E)))
	r := p.emit(fused, negMulAdd, n, p.number(ln2High), x)
	r = p.emit(fused, negMulAdd, n, p.number(math.Ln2-ln2High), r)
	taylor := []float64{1}
	for k := 2; k <= byPrecision(p, 7, 13); k++ {
		taylor = append(taylor, taylor[k-2]/float64(k))
	}
	return n, p.op(opMul, r, p.polynomial(r, taylor))
}

// powerOfTwo returns 2^n for a whole n in the range of the exponent.
func (p *program) powerOfTwo(n int) int {
	// The sum has the biased exponent in its lowest bits.
	return p.emit(exponent, 0, p.op(opAdd, n, p.number(byPrecision(p, 1<<23+127., 1<<52+1023.))))
}

func (p *program) exp(x int) int {
	limit := byPrecision(p, 110., 750.) // beyond it the result is 0 or infinite
	n, q := p.reduce(p.op(opMin, p.number(limit), p.op(opMax, p.number(-limit), x)))
	y := p.op(opAdd, q, p.number(1))
	if p.avx512 {
		return p.emit(scale, 0, y, n)
	}
	// Two factors reach the subnormal numbers and infinity, which one exponent field cannot.
	half := p.emit(round, down, p.op(opMul, n, p.number(0.5)))
	return p.op(opMul, p.op(opMul, y, p.powerOfTwo(half)), p.powerOfTwo(p.op(opSub, n, half)))
}

// expm1 needs |x| < 80.
func (p *program) expm1(x int) int {
	n, q := p.reduce(x)
	power := p.powerOfTwo(n)
	return p.emit(fused, mulAdd, power, q, p.op(opSub, power, p.number(1)))
}

func (p *program) tanh(x int) int {
	a := p.op(opMin, p.number(20), p.abs(x))
	e := p.expm1(p.op(opAdd, a, a))
	return p.withSign(p.op(opDiv, e, p.op(opAdd, e, p.number(2))), x)
}

// erf uses erf(a) = -expm1(a R(a)), where R(a) = log(erfc(a))/a is smooth enough for one polynomial.
func (p *program) erf(x int) int {
	limit := byPrecision(p, erfLimit32, erfLimit64)
	a := p.op(opMin, p.number(limit), p.abs(x))
	u := p.emit(fused, mulSub, a, p.number(2/limit), p.number(1))
	r := p.polynomial(u, byPrecision(p, erfFit32, erfFit64)())
	return p.withSign(p.abs(p.expm1(p.op(opMul, a, r))), x)
}

// Beyond these limits erf rounds to 1.
const erfLimit32, erfLimit64 = 4.0, 6.0

var (
	erfFit32 = sync.OnceValue(func() []float64 { return fitErf(erfLimit32, 12) })
	erfFit64 = sync.OnceValue(func() []float64 { return fitErf(erfLimit64, 34) })
)

// fitErf interpolates R at the Chebyshev points of [0, limit], as powers of a variable in [-1, 1].
func fitErf(limit float64, terms int) []float64 {
	cosine := func(k, j int) float64 {
		return math.Cos(math.Pi * float64(k*(2*j+1)%(4*terms)) / float64(2*terms))
	}
	// R is close to the line -1 - a. Fitting only the rest keeps the rounding errors small.
	rest := make([]float64, terms)
	for j := range rest {
		a := (cosine(1, j) + 1) * limit / 2
		logErfc := math.Log(math.Erfc(a))
		if a < 0.5 {
			logErfc = math.Log1p(-math.Erf(a))
		}
		rest[j] = logErfc/a + 1 + a
	}
	powers := make([]float64, terms)
	previous, current := make([]float64, terms+1), make([]float64, terms+1) // Chebyshev polynomials, as powers
	previous[1], current[0] = 1, 1
	for k := range terms {
		weight := 0.0
		for j, r := range rest {
			weight += r * cosine(k, j) * float64(min(k+1, 2)) / float64(terms)
		}
		for i := range powers {
			powers[i] += weight * current[i]
		}
		for i := range previous {
			if previous[i] = -previous[i]; i > 0 {
				previous[i] += 2 * current[i-1]
			}
		}
		previous, current = current, previous
	}
	powers[0] -= 1 + limit/2
	powers[1] -= limit / 2
	return powers
}
