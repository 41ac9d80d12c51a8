package spectral

import "github.com/reckon-da/reckon/graph"

// Equation is u' = Lu + N(u), where u is a spectrum and L acts on each mode alone.
type Equation struct {
	// Growth and Frequency are the real and imaginary parts of L. Either may be absent.
	Growth, Frequency graph.Value
	// Nonlinear is N.
	Nonlinear func(u graph.Complex) graph.Complex

	realWeights bool // see KdV.RealWeights
}

// Integrator is an exponential time-differencing Runge-Kutta scheme of Cox and Matthews (2002).
type Integrator string

// The integrators. The zero value is ETDRK2, except in [Kolmogorov].
const (
	ETDRK2 Integrator = "etdrk2" // order 2, with two evaluations of N
	ETDRK4 Integrator = "etdrk4" // order 4, with four
)

// Step advances the spectrum u by the scalar dt. The weights are part of the graph, so dt
// and L may be inputs and have derivatives. When both are constant, so are the weights.
func (i Integrator) Step(e Equation, u graph.Complex, dt graph.Value) graph.Complex {
	var mistake graph.Value
	switch {
	case e.Nonlinear == nil:
		mistake = graph.Errorf("the equation has no Nonlinear function")
	case i == ETDRK2 || i == "":
		return e.secondOrder(u, dt)
	case i == ETDRK4:
		return e.fourthOrder(u, dt)
	default:
		mistake = graph.Errorf("unknown integrator %q: use %s or %s", i, ETDRK2, ETDRK4)
	}
	return graph.Complex{Re: mistake, Im: mistake}
}

func (e Equation) secondOrder(u graph.Complex, dt graph.Value) graph.Complex {
	w := e.weights(dt)
	slope := e.Nonlinear(u)
	a := w.exp.apply(u).Add(w.phi[0].apply(slope))
	return a.Add(w.phi[1].apply(e.Nonlinear(a).Sub(slope)))
}

func (e Equation) fourthOrder(u graph.Complex, dt graph.Value) graph.Complex {
	half, w := e.weights(dt.MulConst(0.5)), e.weights(dt)
	halfStep := func(from, slope graph.Complex) graph.Complex {
		return half.exp.apply(from).Add(half.phi[0].apply(slope))
	}
	atStart := e.Nonlinear(u)
	a := halfStep(u, atStart)
	atA := e.Nonlinear(a)
	atB := e.Nonlinear(halfStep(u, atA))
	atEnd := e.Nonlinear(halfStep(a, atB.Add(atB).Sub(atStart)))
	return w.exp.apply(u).
		Add(w.mix(1, -3, 4).apply(atStart)).
		Add(w.mix(0, 2, -4).apply(atA.Add(atB))).
		Add(w.mix(0, -1, 4).apply(atEnd))
}
