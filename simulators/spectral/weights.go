package spectral

import "github.com/reckon-da/reckon/graph"

// factor multiplies each mode. A real one has no imaginary part, which halves the work.
type factor struct{ re, im graph.Value }

func (f factor) each(op func(graph.Value) graph.Value) factor {
	if !f.im.Defined() {
		return factor{re: op(f.re)}
	}
	return factor{op(f.re), op(f.im)}
}

func (f factor) scale(v graph.Value) factor { return f.each(v.Mul) }
func (f factor) plus(c float64) factor      { return factor{f.re.AddConst(c), f.im} }

// In add, times and choose, both factors are real or neither is.

func (f factor) add(g factor) factor {
	if !f.im.Defined() {
		return factor{re: f.re.Add(g.re)}
	}
	return factor{f.re.Add(g.re), f.im.Add(g.im)}
}

func (f factor) times(g factor) factor {
	if !f.im.Defined() {
		return g.scale(f.re)
	}
	product := f.apply(graph.Complex{Re: g.re, Im: g.im})
	return factor{product.Re, product.Im}
}

func choose(condition graph.Value, f, g factor) factor {
	if !f.im.Defined() {
		return factor{re: graph.Select(condition, f.re, g.re)}
	}
	return factor{graph.Select(condition, f.re, g.re), graph.Select(condition, f.im, g.im)}
}

func (f factor) apply(u graph.Complex) graph.Complex {
	if !f.im.Defined() {
		return u.Scale(f.re)
	}
	return u.Mul(graph.Complex{Re: f.re, Im: f.im})
}

func (f factor) squaredModulus() graph.Value {
	if !f.im.Defined() {
		return f.re.Square()
	}
	return f.re.Square().Add(f.im.Square())
}

func (f factor) exp() factor {
	if !f.im.Defined() {
		return factor{re: f.re.Exp()}
	}
	return factor{f.im.Cos(), f.im.Sin()}.scale(f.re.Exp())
}

func (f factor) reciprocal() factor {
	one := graph.Scalar(1)
	if !f.im.Defined() {
		return factor{re: one.Div(f.re)}
	}
	return factor{f.re, f.im.Neg()}.scale(one.Div(f.squaredModulus()))
}

// weights holds exp(z), and dt times φ₁(z), φ₂(z) and φ₃(z), for z = L dt.
type weights struct {
	exp factor
	phi [3]factor
}

func (e Equation) weights(dt graph.Value) weights {
	linear := factor{e.Growth, e.Frequency}
	if !linear.re.Defined() {
		linear.re = graph.Scalar(0)
	}
	z := linear.scale(dt)
	w := weights{z.exp(), phis(z)}
	for k := range w.phi {
		if e.realWeights {
			w.phi[k].im = graph.Value{}
		}
		w.phi[k] = w.phi[k].scale(dt)
	}
	return w
}

// mix returns dt (a φ₁ + b φ₂ + c φ₃).
func (w weights) mix(a, b, c float64) factor {
	term := func(k int, by float64) factor { return w.phi[k].scale(graph.Scalar(by)) }
	return term(0, a).add(term(1, b)).add(term(2, c))
}

// seriesTerms takes the series of φ₃ to rounding error in the unit disc.
const seriesTerms = 17

// phis returns φₖ(z) = Σ zʲ/(j+k)! for k = 1, 2, 3. Their closed form, φₖ₊₁ = (φₖ − 1/k!)/z,
// cancels near zero, so the unit disc takes the series. Each branch sees a harmless z where
// it is unused, which keeps NaN out of the derivatives.
func phis(z factor) [3]factor {
	small := z.squaredModulus().Less(graph.Scalar(1))

	near := z.scale(small)
	sum := near.scale(graph.Scalar(0))
	for j := seriesTerms + 3; j > 3; j-- {
		sum = sum.plus(1).times(near).scale(graph.Scalar(1 / float64(j)))
	}
	var series [3]factor
	series[2] = sum.plus(1).scale(graph.Scalar(1.0 / 6))
	series[1] = series[2].times(near).plus(0.5)
	series[0] = series[1].times(near).plus(1)

	far := factor{graph.Select(small, graph.Scalar(1), z.re), z.im}
	closed, inverse := far.exp(), far.reciprocal()
	var result [3]factor
	for k, inverseFactorial := range [...]float64{1, 1, 0.5} {
		closed = closed.plus(-inverseFactorial).times(inverse)
		result[k] = choose(small, series[k], closed)
	}
	return result
}
