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
)

// anneal minimises a weak cost. From pass 1 on, the model error starts wide enough
// to cover the first guess's jumps and narrows tenfold in each pass. With the true
// one from the start, the jumps' huge cost can drive the trajectory far from the
// observations. Gauss-Newton seldom needs this, so it first tries without, in pass 0.
func (r *variationalRun) anneal(ctx context.Context, s *stage, cost *variational.Weak, start []float64) (optim.Result, error) {
	roughness, err := cost.Roughness(start)
	if err == nil && roughness*0 != 0 {
		err = r.explainOverflow(s, start)
	}
	if err == nil && r.solver == GaussNewton {
		s.newton, err = variational.NewGaussNewton(cost)
	}
	if err != nil {
		return optim.Result{}, err
	}
	q, limit := &r.search, cmp.Or(r.iterations, 200)
	if s.newton == nil {
		q.Pass, limit = max(q.Pass, 1), cmp.Or(r.optimizer.(optim.LBFGS).Iterations, 10000)
	}
	if q.best == nil {
		q.best = start
	}
	last := 1 + min(int(math.Log10(max(roughness, 1))), limit/8)
	for ; q.Pass <= last; q.Pass++ {
		found, err := r.annealPass(ctx, s, cost, last, limit)
		if errors.Is(err, optim.ErrNotFinite) {
			err = r.explainOverflow(s, start)
		}
		if err != nil {
			return optim.Result{}, err
		}
		if q.best, q.Cost, q.Stop = found.X, found.Cost, found.Stop; q.Pass > 0 {
			continue
		}
		switch {
		case s.poorFit(found) && last > 1 && found.Iterations > 1 && limit >= 2*directIterations:
			q.best = start
		case found.Stop == optim.IterationLimit && q.Iterations < limit:
			q.Pass = last - 1 // slow, but on the right track
		default:
			return q.result(), nil
		}
	}
	return q.result(), nil
}

func (r *variationalRun) annealPass(ctx context.Context, s *stage, cost *variational.Weak, last, limit int) (optim.Result, error) {
	q := &r.search
	iterations, relaxation := limit-q.Iterations, 1.0
	relaxed := q.Pass > 0 && q.Pass < last
	if relaxed {
		iterations, relaxation = limit/(2*last), math.Pow10(last-q.Pass)
	}
	cost.Relax(relaxation)
	if s.newton != nil {
		tolerance := cmp.Or(r.tolerance, 1e-8)
		if relaxed {
			iterations, tolerance = min(iterations, relaxedNewtonSteps), relaxedNewtonDecrease
		} else if q.Pass == 0 {
			iterations = min(iterations, directIterations)
		}
		return r.runPass(ctx, s, s.newton.Optimizer(iterations, tolerance), q.best)
	}
	lbfgs := r.optimizer.(optim.LBFGS)
	if lbfgs.Iterations = iterations; relaxed {
		lbfgs.Iterations = min(iterations, relaxedGradientSteps)
	}
	start, err := cost.Precondition(q.best)
	if err != nil {
		return optim.Result{}, err
	}
	found, err := r.runPass(ctx, s, lbfgs, start)
	if err != nil {
		return found, err
	}
	return found, cost.Restore(found.X)
}
