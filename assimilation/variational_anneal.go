package assimilation

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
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
func (r *variationalRun) anneal(ctx context.Context, s *stage, cost *variational.Weak, start []float64) (optim.Result, error) {
	roughness, err := cost.Roughness(start)
	if err == nil && roughness*0 != 0 {
		err = r.explainOverflow(s, start)
	}
	if err != nil {
		return optim.Result{}, err
	}
	q, limit := &r.search, r.iterationLimit()
	if q.newtonOf(s) == nil {
		q.Pass = max(q.Pass, 1)
	}
	if q.best == nil {
		q.best = start
	}
	last := 1 + min(int(math.Log10(max(roughness, 1))), limit/8)
	if q.Direct {
		last = 1
	}
	for ; ; q.Pass++ {
		found, err := r.annealPass(ctx, s, cost, start, last)
		if errors.Is(err, optim.ErrNotFinite) {
			err = r.explainOverflow(s, start)
		}
		if err != nil {
			return optim.Result{}, err
		}
		gain := q.Cost - found.Cost
		if q.best, q.Cost, q.Stop = found.X, found.Cost, found.Stop; q.Pass > 0 && q.Pass < last {
			continue
		}
		unspent := q.Iterations-q.Spent < limit
		switch {
		case found.Stop == illPosed:
			return q.result(), nil
		case q.Pass == 0 && r.poorFit(s, found) && last > 1 && found.Iterations > 1 && limit >= 2*directIterations:
			q.best, q.Hard = start, true
		case q.Pass == 0 && found.Stop == optim.IterationLimit && unspent:
			q.Pass, q.Hard = last-1, true // slow, but on the right track
		case !q.Stiff || q.settled(found, gain, q.Pass > last):
			return q.result(), nil
		case !unspent:
			q.Stop = optim.IterationLimit
			return q.result(), nil
		}
	}
}

// settled says whether a stiff search has ended. Either set of coordinates may stall where the
// other does not, so one must converge and the other then find no more.
func (q *search) settled(found optim.Result, gain float64, compared bool) bool {
	const negligible = 1e-7
	settled := compared && q.Stalled && gain <= negligible*max(math.Abs(found.Cost), 1)
	q.Stalled = found.Stop != optim.IterationLimit
	if settled {
		q.Stop = optim.Converged
	}
	return settled
}

// checkStiffness comes before the first pass with the true model error. If the cost is stiff, the passes
// so far have done little for its jumps, and a run of the model that only leans towards the origin may be better.
func (r *variationalRun) checkStiffness(cost *variational.Weak, origin []float64) error {
	q := &r.search
	coupling, err := cost.Coupling(q.best)
	if q.Stiff = coupling > stiffCoupling; err != nil || !q.Stiff {
		return err
	}
	tethered, err := cost.Tether(origin)
	if err != nil {
		return err
	}
	best, err := cheapest(cost, q.best, tethered)
	if best.X != nil {
		q.best = best.X
	}
	return err
}

// iterationLimit is that of one attempt at a weak window.
func (r *variationalRun) iterationLimit() int {
	if r.solver == GaussNewton && !r.search.Gradual {
		return cmp.Or(r.iterations, 200)
	}
	return cmp.Or(r.optimizer.(optim.LBFGS).Iterations, 10000)
}

func (r *variationalRun) annealPass(ctx context.Context, s *stage, cost *variational.Weak, origin []float64, last int) (optim.Result, error) {
	q, limit := &r.search, r.iterationLimit()
	iterations, relaxation := limit-(q.Iterations-q.Spent), 1.0
	relaxed := q.Pass > 0 && q.Pass < last
	if relaxed {
		iterations, relaxation = limit/(2*last), math.Pow10(last-q.Pass)
	}
	cost.Relax(relaxation)
	if newton := q.newtonOf(s); newton != nil {
		tolerance := cmp.Or(r.tolerance, 1e-8)
		if relaxed {
			iterations, tolerance = min(iterations, relaxedNewtonSteps), relaxedNewtonDecrease
		} else if q.Pass == 0 {
			iterations = min(iterations, directIterations)
		}
		return r.runPass(ctx, s, newton.Optimizer(iterations, tolerance), q.best)
	}
	if q.Pass == last && q.resume == nil {
		if err := r.checkStiffness(cost, origin); err != nil {
			return optim.Result{}, err
		}
	}
	coordinates := cost.Smooth
	switch {
	case relaxed:
		iterations = min(iterations, relaxedGradientSteps)
	case q.Stiff && (q.Pass-last)%2 == 1:
		coordinates, iterations = cost.Chain, min(iterations, stiffChainSteps)
	case q.Stiff:
		iterations = min(iterations, stiffSmoothSteps<<min((q.Pass-last)/2, 8))
	}
	start, err := coordinates(q.best)
	if err != nil {
		return optim.Result{}, err
	}
	lbfgs := r.optimizer.(optim.LBFGS)
	lbfgs.Iterations = max(iterations, 1)
	found, err := r.runPass(ctx, s, lbfgs, start)
	if errors.Is(err, optim.ErrNotFinite) && q.Pass > last { // chaos has overflowed the chain's gradient
		found, err = optim.Result{X: start, Cost: q.Cost, Stop: optim.NoProgress}, nil
	}
	if err != nil {
		return found, err
	}
	return found, cost.Restore(found.X)
}
