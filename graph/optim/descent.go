package optim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Adam is the method of Kingma and Ba, and AdamW when WeightDecay is set. It
// takes all its iterations and returns the best point that it saw.
type Adam struct {
	// Rate is the learning rate (default 0.01). Schedule replaces it.
	Rate     float64
	Schedule Schedule
	// Iterations defaults to 1000.
	Iterations int
	// The defaults are 0.9, 0.999 and 1e-8.
	Beta1, Beta2, Epsilon float64
	// WeightDecay shrinks x by rate × WeightDecay at each step.
	WeightDecay float64
}

// Minimize implements [Optimizer].
func (o Adam) Minimize(ctx context.Context, p Problem) (Result, error) {
	beta1, beta2, epsilon := cmp.Or(o.Beta1, 0.9), cmp.Or(o.Beta2, 0.999), cmp.Or(o.Epsilon, 1e-8)
	if !(beta1 > 0 && beta1 < 1 && beta2 > 0 && beta2 < 1 && epsilon > 0 && o.WeightDecay >= 0) {
		return Result{}, fmt.Errorf("%w: Adam's betas must lie between 0 and 1, and its epsilon and weight decay must not be negative", ErrSetting)
	}
	update := func(step int, rate float64, x, gradient []float64, moments [][]float64) {
		first, second := moments[0], moments[1]
		debias1 := 1 / (1 - math.Pow(beta1, float64(step+1)))
		debias2 := 1 / (1 - math.Pow(beta2, float64(step+1)))
		for i, g := range gradient {
			first[i] = beta1*first[i] + (1-beta1)*g
			second[i] = beta2*second[i] + (1-beta2)*g*g
			x[i] -= rate * (o.WeightDecay*x[i] + first[i]*debias1/(math.Sqrt(second[i]*debias2)+epsilon))
		}
	}
	return descent{o.Rate, o.Schedule, o.Iterations, 2, update}.minimize(ctx, p)
}

// SGD is gradient descent with momentum. It takes all its iterations and
// returns the best point that it saw.
type SGD struct {
	// Rate is the learning rate (default 0.01). Schedule replaces it.
	Rate     float64
	Schedule Schedule
	// Iterations defaults to 1000.
	Iterations int
	// Momentum is the share of the last step that is kept, below 1.
	Momentum float64
}

// Minimize implements [Optimizer].
func (o SGD) Minimize(ctx context.Context, p Problem) (Result, error) {
	if !(o.Momentum >= 0 && o.Momentum < 1) {
		return Result{}, fmt.Errorf("%w: momentum is %g, but must be at least 0 and below 1", ErrSetting, o.Momentum)
	}
	update := func(_ int, rate float64, x, gradient []float64, moments [][]float64) {
		velocity := moments[0]
		for i, g := range gradient {
			velocity[i] = o.Momentum*velocity[i] + g
			x[i] -= rate * velocity[i]
		}
	}
	return descent{o.Rate, o.Schedule, o.Iterations, 1, update}.minimize(ctx, p)
}

// descent is the loop that Adam and SGD share.
type descent struct {
	rate       float64
	schedule   Schedule
	iterations int
	moments    int
	update     func(step int, rate float64, x, gradient []float64, moments [][]float64)
}

// Positions in a descent's State.
const (
	gradientVector = iota
	bestVector
	momentVectors
)

const (
	bestCost  = iota
	rateScale // halved at each overflow
	descentScalars
)

func (d descent) minimize(ctx context.Context, p Problem) (Result, error) {
	if d.iterations < 0 {
		return Result{}, fmt.Errorf("%w: iterations is %d, but must not be negative", ErrSetting, d.iterations)
	}
	if d.schedule == nil {
		d.schedule = Constant(cmp.Or(d.rate, 0.01))
	}
	s, resumed, err := p.begin()
	if err != nil {
		return Result{}, err
	}
	if !resumed {
		s.Scalars = []float64{bestCost: s.Cost, rateScale: 1}
		s.Vectors = append(s.Vectors, slices.Clone(s.X))
		for range d.moments {
			s.Vectors = append(s.Vectors, make([]float64, len(s.X)))
		}
	} else if len(s.Vectors) != momentVectors+d.moments || len(s.Scalars) != descentScalars {
		return Result{}, errResume
	}
	for err == nil && s.Iterations < cmp.Or(d.iterations, 1000) {
		if err = d.iterate(&p, s); err == nil {
			err = p.observe(ctx, s)
		}
	}
	if s.X, s.Cost = s.Vectors[bestVector], s.Scalars[bestCost]; err != nil {
		return s.result(""), err
	}
	return s.result(IterationLimit), nil
}

// iterate takes one step. After an overflow it returns to the best point, with
// half the rate and no momentum.
func (d descent) iterate(p *Problem, s *State) (err error) {
	rate := d.schedule.Rate(s.Iterations)
	if !(rate >= 0) || math.IsInf(rate, 0) {
		return fmt.Errorf("%w: the learning rate at step %d is %g, but must be finite and not negative", ErrSetting, s.Iterations, rate)
	}
	gradient, best := s.Vectors[gradientVector], s.Vectors[bestVector]
	d.update(s.Iterations, rate*s.Scalars[rateScale], s.X, gradient, s.Vectors[momentVectors:])
	if s.Cost, err = p.evaluate(s, s.X, gradient); err != nil {
		return err
	}
	switch {
	case math.IsInf(s.Cost, 0):
		s.Scalars[rateScale] /= 2
		copy(s.X, best)
		clear(s.Vectors[momentVectors])
		s.Cost, err = p.evaluate(s, s.X, gradient)
	case s.Cost < s.Scalars[bestCost]:
		s.Scalars[bestCost] = s.Cost
		copy(best, s.X)
	}
	return err
}
