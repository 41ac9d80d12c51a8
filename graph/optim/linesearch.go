package optim

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The strong Wolfe conditions, with the constants usual for quasi-Newton steps.
const (
	sufficientDecrease = 1e-4
	curvature          = 0.9
	maxTrials          = 50
)

// A trial is a step length with the cost and its slope there.
type trial struct{ step, cost, slope float64 }

// lineSearch looks along direction from the state's point. It leaves the point
// that it accepts in x and gradient.
type lineSearch struct {
	problem                *Problem
	state                  *State
	direction, x, gradient []float64
}

func (l *lineSearch) try(step float64) (trial, error) {
	floats.AddScaledTo(l.x, l.state.X, step, l.direction)
	cost, err := l.problem.evaluate(l.state, l.x, l.gradient)
	return trial{step, cost, floats.Dot(l.gradient, l.direction)}, err
}

// search returns a step that lowers the cost, or a step of 0 if it finds none.
// It keeps the best step so far in low and, once a minimum is bracketed, the
// other end in high.
func (l *lineSearch) search(slope, step float64) (trial, error) {
	start := trial{0, l.state.Cost, slope}
	low, high, bracketed := start, trial{}, false
	for range maxTrials {
		t, err := l.try(step)
		if err != nil {
			return trial{}, err
		}
		switch {
		case t.cost > start.cost+sufficientDecrease*step*slope || t.cost >= low.cost:
			high, bracketed = t, true
		case math.Abs(t.slope) <= -curvature*slope:
			return t, nil
		default:
			if t.slope*(t.step-low.step) > 0 {
				high, bracketed = low, true
			}
			low = t
		}
		if !bracketed {
			step *= 4
			continue
		}
		width := math.Abs(high.step - low.step)
		if width < 1e-3*low.step || -slope*width < 1e-16*math.Abs(start.cost) {
			break
		}
		step = between(low, high)
	}
	if low.step == 0 {
		return low, nil
	}
	return l.try(low.step)
}

// between picks the next step inside a bracket: the minimum of the cubic through
// both ends, kept away from them, or a tenth of the way towards an overflow.
func between(low, high trial) float64 {
	width := high.step - low.step
	if math.IsInf(high.cost, 0) {
		return low.step + 0.1*width
	}
	a := low.slope + high.slope - 3*(high.cost-low.cost)/width
	b := math.Copysign(math.Sqrt(a*a-low.slope*high.slope), width)
	fraction := 1 - (high.slope+b-a)/(high.slope-low.slope+2*b)
	if math.IsNaN(fraction) {
		fraction = 0.3
	}
	return low.step + min(max(fraction, 0.1), 0.7)*width
}
