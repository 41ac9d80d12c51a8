package optim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// LBFGS is the limited-memory BFGS method with a strong Wolfe line search.
type LBFGS struct {
	// History is the number of past steps kept, at two vectors each. Default 10.
	History int
	// Iterations limits the search. Default 10000.
	Iterations int
	// Tolerance ends the search once ten iterations together have lowered the
	// cost by less than Tolerance × max(1, |cost|). Default 1e-9.
	Tolerance float64
}

const (
	patience = 10 // iterations over which progress is judged
	// A failed line search that promised less than this relative decrease has
	// met rounding error, which in float32 comes long before Tolerance.
	roundingDecrease = 1e-5
)

// Minimize implements [Optimizer].
func (o LBFGS) Minimize(ctx context.Context, p Problem) (Result, error) {
	if o.History < 0 || o.Iterations < 0 || !(o.Tolerance >= 0) {
		return Result{}, fmt.Errorf("%w: L-BFGS's history, iterations and tolerance must not be negative", ErrSetting)
	}
	if p.Scale != nil && (len(p.Scale) != len(p.Start) || slices.ContainsFunc(p.Scale, func(v float64) bool { return !(v > 0) || math.IsInf(v, 0) })) {
		return Result{}, fmt.Errorf("%w: the scale needs a positive, finite value for each of the %d unknowns", ErrSetting, len(p.Start))
	}
	memory, limit, tolerance := cmp.Or(o.History, 10), cmp.Or(o.Iterations, 10000), cmp.Or(o.Tolerance, 1e-9)
	// Vectors holds the gradient, then the pairs. Scalars holds recent costs.
	s, resumed, err := p.begin()
	if err != nil {
		return Result{}, err
	}
	if !resumed {
		s.Scalars = append(make([]float64, 0, patience+1), s.Cost)
	} else if len(s.Vectors)%2 != 1 || len(s.Scalars) == 0 {
		return Result{}, errResume
	}
	n := len(s.X)
	line := lineSearch{&p, s, make([]float64, n), make([]float64, n), make([]float64, n)}
	history := newHistory(s, memory, p.Scale)
	for {
		scale := max(1, math.Abs(s.Cost))
		if len(s.Scalars) > patience && s.Scalars[0]-s.Cost <= tolerance*scale {
			return s.result(Converged), nil
		}
		if s.Iterations >= limit {
			return s.result(IterationLimit), nil
		}
		slope := history.direction(line.direction)
		informed := history.pairs() > 0
		if slope == 0 || informed && math.Abs(slope) <= 1e-6*tolerance*scale {
			return s.result(Converged), nil
		}
		var accepted trial
		if slope < 0 {
			if accepted, err = line.search(slope, 1); err != nil {
				return s.result(""), err
			}
		}
		if accepted.step == 0 {
			switch {
			case math.Abs(slope) <= roundingDecrease*scale:
				return s.result(Converged), nil
			case !informed:
				return s.result(NoProgress), nil
			}
			history.forget()
			continue
		}
		history.remember(line.x, line.gradient)
		s.X, line.x = line.x, s.X
		s.Vectors[0], line.gradient = line.gradient, s.Vectors[0]
		s.Cost = accepted.cost
		if len(s.Scalars) > patience {
			s.Scalars = slices.Delete(s.Scalars, 0, 1)
		}
		s.Scalars = append(s.Scalars, s.Cost)
		if err := p.observe(ctx, s); err != nil {
			return s.result(""), err
		}
	}
}

// history manages the pairs of step and gradient change in a State's vectors.
type history struct {
	state           *State
	memory          int
	products, alpha []float64 // step · change of each pair; scratch
	sweep           sweep

	// The first guess of the inverse Hessian is a multiple of unit² × shape.
	unit  float64
	shape []float64 // nil if all the scales are the same
}

func newHistory(s *State, memory int, scale []float64) *history {
	h := &history{state: s, memory: memory, unit: 1}
	if len(scale) > 0 {
		if h.unit = slices.Max(scale); slices.Min(scale) < h.unit {
			h.shape = make([]float64, len(scale))
			floats.ScaleTo(h.shape, 1/h.unit, scale)
			floats.Mul(h.shape, h.shape)
		}
	}
	for i := range (len(s.Vectors) - 1) / 2 {
		h.products = append(h.products, floats.Dot(h.pair(i)))
	}
	return h
}

func (h *history) pairs() int { return len(h.products) }

func (h *history) pair(i int) (step, change []float64) {
	return h.state.Vectors[1+2*i], h.state.Vectors[2+2*i]
}

func (h *history) forget() {
	h.state.Vectors, h.products = h.state.Vectors[:1], h.products[:0]
}

// remember records the move from the state's point to x, in the oldest pair's
// storage once the memory is full.
func (h *history) remember(x, gradient []float64) {
	s := h.state
	var step, change []float64
	if h.pairs() >= h.memory {
		step, change = h.pair(0)
		s.Vectors, h.products = slices.Delete(s.Vectors, 1, 3), slices.Delete(h.products, 0, 1)
	} else {
		step, change = make([]float64, len(x)), make([]float64, len(x))
	}
	floats.SubTo(step, x, s.X)
	floats.SubTo(change, gradient, s.Vectors[0])
	if product := floats.Dot(step, change); product > 0 {
		s.Vectors, h.products = append(s.Vectors, step, change), append(h.products, product)
	}
}

// square returns v · shape · v.
func (h *history) square(v []float64) (sum float64) {
	if h.shape == nil {
		return floats.Dot(v, v)
	}
	for i, weight := range h.shape {
		sum += weight * v[i] * v[i]
	}
	return sum
}

// direction is the two-loop recursion, and returns the slope along its result.
// With no pairs it gives the steepest descent, at a length of at most one scale.
func (h *history) direction(d []float64) (slope float64) {
	gradient, n := h.state.Vectors[0], h.pairs()
	if clear(d); n == 0 {
		length := h.unit * h.unit / max(1, h.unit*math.Sqrt(h.square(gradient)))
		return h.sweep.run(d, 1, h.shape, -length, gradient, gradient)
	}
	h.alpha = slices.Grow(h.alpha[:0], n)[:n]
	newest, latest := h.pair(n - 1)
	// Each sweep also takes the product that the next one needs.
	product := h.sweep.run(d, 1, nil, -1, gradient, newest)
	for i := n - 1; i >= 0; i-- {
		_, change := h.pair(i)
		if h.alpha[i] = product / h.products[i]; i > 0 {
			earlier, _ := h.pair(i - 1)
			product = h.sweep.run(d, 1, nil, -h.alpha[i], change, earlier)
		} else {
			product = h.sweep.run(d, h.products[n-1]/h.square(latest), h.shape, -h.alpha[i], change, change)
		}
	}
	for i := range n {
		step, _ := h.pair(i)
		probe := gradient
		if i+1 < n {
			_, probe = h.pair(i + 1)
		}
		product = h.sweep.run(d, 1, nil, h.alpha[i]-product/h.products[i], step, probe)
	}
	return product
}
