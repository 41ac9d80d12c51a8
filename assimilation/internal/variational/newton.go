package variational

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph/optim"
)

// Newton is the outer loop of the Gauss-Newton methods: it steps towards the
// minimum of a quadratic model, and backtracks if the cost does not fall.
type Newton struct {
	// direction is called straight after an evaluation at x.
	direction  func(x, gradient, dst []float64) error
	iterations int
	// tolerance bounds the decrease that the model still promises, relative to the cost.
	tolerance float64
}

// roundingDecrease is the relative decrease below which a failed line search is
// put down to rounding error, as it is in float32.
const roundingDecrease = 1e-4

// Positions in the scalars of a State.
const (
	lastDecrease = iota
	poorSteps
)

// A search has stalled after so many steps in a row that each gain less than
// roundingDecrease, and far less than promised, as happens at a flux limiter's kinks.
const stallSteps = 5

// Minimize implements [optim.Optimizer]. Its last direction is taken at the result,
// or a negligible step from it.
func (o Newton) Minimize(ctx context.Context, p optim.Problem) (optim.Result, error) {
	s := p.Resume
	if s == nil {
		s = &optim.State{X: slices.Clone(p.Start), Evaluations: 1, Scalars: []float64{lastDecrease: 0, poorSteps: 0}}
	}
	gradient, direction, trial := make([]float64, len(s.X)), make([]float64, len(s.X)), make([]float64, len(s.X))
	var err error
	if s.Cost, err = p.Evaluate(s.X, gradient); err != nil {
		return optim.Result{}, err
	}
	if !finite(s.Cost, gradient) {
		return optim.Result{}, optim.ErrNotFinite
	}
	result := func(reason optim.Stop) optim.Result {
		return optim.Result{X: s.X, Cost: s.Cost, Iterations: s.Iterations, Evaluations: s.Evaluations, Stop: reason}
	}
	for {
		if err := o.direction(s.X, gradient, direction); err != nil {
			return result(""), err
		}
		slope, scale := floats.Dot(gradient, direction), max(1, math.Abs(s.Cost))
		if math.Abs(slope)/2 <= o.tolerance*scale {
			return result(optim.Converged), nil
		}
		if s.Scalars[poorSteps] >= stallSteps {
			return result(optim.Stalled), nil
		}
		if s.Iterations >= o.iterations {
			return result(optim.IterationLimit), nil
		}
		cost, err := backtrack(&p, s, direction, slope, trial, gradient)
		switch {
		case err != nil:
			return result(""), err
		case cost >= s.Cost && math.Abs(slope) <= roundingDecrease*scale:
			return result(optim.Converged), nil
		case cost >= s.Cost:
			return result(optim.NoProgress), nil
		}
		settled := o.settled(s.Scalars[lastDecrease], s.Cost-cost, -slope/2, scale)
		if s.Scalars[poorSteps]++; s.Cost-cost > min(roundingDecrease*scale, -slope/8) {
			s.Scalars[poorSteps] = 0
		}
		s.X, trial, s.Cost, s.Scalars[lastDecrease] = trial, s.X, cost, s.Cost-cost
		s.Iterations++
		if settled { // reported without X, since this is no state to resume from
			if err := report(context.WithoutCancel(ctx), &p, &optim.State{Iterations: s.Iterations, Cost: s.Cost}); err != nil {
				return result(""), err
			}
			return result(optim.Converged), nil
		}
		if err := report(ctx, &p, s); err != nil {
			return result(""), err
		}
	}
}

// settled spares a last linearisation when a small step did as the model promised,
// and the decreases shrink so fast that the next would be well within the tolerance.
func (o Newton) settled(previous, decrease, promised, scale float64) bool {
	limit := o.tolerance * scale
	return previous <= scale && decrease <= min(1e3*limit, 1e-5*scale) &&
		math.Abs(decrease-promised) <= 0.2*promised && 10*decrease*decrease <= limit*previous
}

func report(ctx context.Context, p *optim.Problem, s *optim.State) error {
	if p.Observe != nil {
		if err := p.Observe(s); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// backtrack returns a lower cost, with its point and gradient, or else the state's.
func backtrack(p *optim.Problem, s *optim.State, direction []float64, slope float64, x, gradient []float64) (float64, error) {
	for step := 1.0; step > 1e-12 && slope < 0; {
		s.Evaluations++
		cost, err := p.Evaluate(floats.AddScaledTo(x, s.X, step, direction), gradient)
		switch {
		case err != nil:
			return 0, err
		case !finite(cost, gradient):
			step *= 0.1
		case cost <= s.Cost+0.1*step*slope:
			return cost, nil
		default: // the minimum of the parabola through what is known
			step *= min(max(-slope*step/(2*(cost-s.Cost-slope*step)), 0.2), 0.6)
		}
	}
	return s.Cost, nil
}

func finite(cost float64, gradient []float64) bool {
	probe := cost * 0
	for _, g := range gradient {
		probe += g * 0
	}
	return probe == 0
}
