package search

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/reckon-da/reckon/graph/optim"
)

// Limits on the iterations of a pass that is not the last.
const (
	directIterations      = 12
	relaxedNewtonSteps    = 6
	relaxedGradientSteps  = 40
	relaxedNewtonDecrease = 1e-3
	stiffSmoothSteps      = 100
	stiffChainSteps       = 3000
)

// stiffCoupling is the [variational.Weak.Coupling] beyond which a search among the states crawls.
const stiffCoupling = 10

// anneal minimises a weak cost. From pass 1 on, the model error starts wide enough
// to cover the first guess's jumps and narrows tenfold in each pass. With the true
// one from the start, the jumps' huge cost can drive the trajectory far from the
// observations. Gauss-Newton seldom needs this, so it first tries without, in pass 0.
func (s *weak) anneal(ctx context.Context, start []float64) (optim.Result, error) {
	roughness, err := s.cost.Roughness(start)
	if err == nil && roughness*0 != 0 {
		err = s.ExplainOverflow(start)
	}
	if err != nil {
		return optim.Result{}, err
	}
	limit := s.iterationLimit()
	if s.newton() == nil {
		s.Pass = max(s.Pass, 1)
	}
	if s.best == nil {
		s.best = start
	}
	last := 1 + min(int(math.Log10(max(roughness, 1))), limit/8)
	if s.Direct {
		last = 1
	}
	for ; ; s.Pass++ {
		found, err := s.annealPass(ctx, start, last)
		if errors.Is(err, optim.ErrNotFinite) {
			err = s.ExplainOverflow(start)
		}
		if err != nil {
			return optim.Result{}, err
		}
		gain := s.Cost - found.Cost
		if s.best, s.Cost, s.Stop = found.X, found.Cost, found.Stop; s.Pass > 0 && s.Pass < last {
			continue
		}
		unspent := s.Iterations-s.Spent < limit
		switch {
		case found.Stop == IllPosed:
			return s.result(), nil
		case s.Pass == 0 && s.poorFit(found) && last > 1 && found.Iterations > 1 && limit >= 2*directIterations:
			s.best, s.Hard = start, true
		case s.Pass == 0 && found.Stop == optim.IterationLimit && unspent:
			s.Pass, s.Hard = last-1, true // slow, but on the right track
		case !s.Stiff || s.settled(found, gain, s.Pass > last):
			return s.result(), nil
		case !unspent:
			s.Stop = optim.IterationLimit
			return s.result(), nil
		}
	}
}

// settled says whether a stiff search has ended. Either set of coordinates may stall where the
// other does not, so one must converge and the other then find no more.
func (s *weak) settled(found optim.Result, gain float64, compared bool) bool {
	const negligible = 1e-7
	settled := compared && s.Stalled && gain <= negligible*max(math.Abs(found.Cost), 1)
	s.Stalled = found.Stop != optim.IterationLimit
	if settled {
		s.Stop = optim.Converged
	}
	return settled
}

// checkStiffness comes before the first pass with the true model error. If the cost is stiff, the passes
// so far have done little for its jumps, and a run of the model that only leans towards the origin may be better.
func (s *weak) checkStiffness(origin []float64) error {
	coupling, err := s.cost.Coupling(s.best)
	if s.Stiff = coupling > stiffCoupling; err != nil || !s.Stiff {
		return err
	}
	tethered, err := s.cost.Tether(origin)
	if err != nil {
		return err
	}
	best, err := Cheapest(s.cost, s.best, tethered)
	if best.X != nil {
		s.best = best.X
	}
	return err
}

// iterationLimit is that of one attempt at a weak window.
func (s *weak) iterationLimit() int {
	if s.newton() != nil {
		return cmp.Or(s.with.LBFGS.Iterations, 200)
	}
	return cmp.Or(s.with.LBFGS.Iterations, 10000)
}

func (s *weak) annealPass(ctx context.Context, origin []float64, last int) (optim.Result, error) {
	limit := s.iterationLimit()
	iterations, relaxation := limit-(s.Iterations-s.Spent), 1.0
	relaxed := s.Pass > 0 && s.Pass < last
	if relaxed {
		iterations, relaxation = limit/(2*last), math.Pow10(last-s.Pass)
	}
	s.cost.Relax(relaxation)
	if newton := s.newton(); newton != nil {
		tolerance := cmp.Or(s.with.LBFGS.Tolerance, 1e-8)
		if relaxed {
			iterations, tolerance = min(iterations, relaxedNewtonSteps), relaxedNewtonDecrease
		} else if s.Pass == 0 {
			iterations = min(iterations, directIterations)
		}
		return s.runPass(ctx, newton.Optimizer(iterations, tolerance), s.best)
	}
	if s.Pass == last && s.resume == nil {
		if err := s.checkStiffness(origin); err != nil {
			return optim.Result{}, err
		}
	}
	coordinates := s.cost.Smooth
	switch {
	case relaxed:
		iterations = min(iterations, relaxedGradientSteps)
	case s.Stiff && (s.Pass-last)%2 == 1:
		coordinates, iterations = s.cost.Chain, min(iterations, stiffChainSteps)
	case s.Stiff:
		iterations = min(iterations, stiffSmoothSteps<<min((s.Pass-last)/2, 8))
	}
	start, err := coordinates(s.best)
	if err != nil {
		return optim.Result{}, err
	}
	lbfgs := s.with.LBFGS
	lbfgs.Iterations = max(iterations, 1)
	found, err := s.runPass(ctx, lbfgs, start)
	if errors.Is(err, optim.ErrNotFinite) && s.Pass > last { // chaos has overflowed the chain's gradient
		found, err = optim.Result{X: start, Cost: s.Cost, Stop: optim.NoProgress}, nil
	}
	if err != nil {
		return found, err
	}
	return found, s.cost.Restore(found.X)
}
