package assimilation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
)

const (
	mostSmoothers = 3
	// A fit that chance would give so seldom, over the window or any stretch of it, may be a local minimum.
	doubtful = 0.002
)

// searchWeak minimises from the first guess, and then from other starts while the result is in doubt.
func (r *variationalRun) searchWeak(ctx context.Context, s *stage, cost *variational.Weak, guess []float64) (found optim.Result, err error) {
	q := &r.search
	if r.solver == GaussNewton {
		if s.newton, err = variational.NewGaussNewton(cost); err != nil {
			return found, err
		}
	}
	for again := true; again; {
		start := guess
		if q.origin != nil {
			start = q.origin
		}
		// Only the first attempt must succeed.
		found, err = r.anneal(ctx, s, cost, start)
		if err != nil && (q.kept == nil || r.interruptedBy(err) || errors.Is(err, ErrInput) || errors.As(err, new(saveError))) {
			return found, err
		}
		confirmed := err == nil && math.Abs(found.Cost-q.KeptCost) < 1
		if err == nil && q.prefers(found) {
			q.kept, q.KeptCost, q.KeptStop = found.X, found.Cost, found.Stop
		}
		cost.Reset()
		if again, err = r.planAttempt(ctx, s, guess, confirmed); err != nil {
			return found, err
		}
	}
	if q.KeptStop == illPosed {
		s.newton = nil
	} else if s.newton != nil && (q.Gradual || found.Cost != q.KeptCost) {
		err = s.newton.Linearize(q.kept)
	}
	q.best, q.Cost, q.Stop = q.kept, q.KeptCost, q.KeptStop
	return q.result(), err
}

// prefers says whether an attempt's result is the best so far. Of an ill-posed problem, the lowest cost is not.
func (q *search) prefers(found optim.Result) bool {
	return q.kept == nil || found.Cost < q.KeptCost || q.Gradual && q.Smoothers == 0 && found.Stop == illPosed
}

// newtonOf returns what takes the attempt's steps, or nil for L-BFGS.
func (q *search) newtonOf(s *stage) *variational.GaussNewton {
	if q.Gradual {
		return nil
	}
	return s.newton
}

// planAttempt prepares the next attempt, if one is called for. The last one may have found the same minimum as one before it.
func (r *variationalRun) planAttempt(ctx context.Context, s *stage, guess []float64, confirmed bool) (again bool, err error) {
	q := &r.search
	if r.limited && q.Iterations >= r.iterationLimit() && !q.Guided {
		return false, nil
	}
	given, err := s.cost.Evaluate(guess, nil)
	if err != nil {
		return false, err
	}
	wild, err := r.leapt(s, guess)
	if err != nil {
		return false, err
	}
	switch q.Direct, q.origin = given < q.KeptCost, nil; {
	case q.Direct: // widening the model error led away from a good guess
		q.kept, q.KeptCost, q.KeptStop = guess, given, optim.IterationLimit
	case wild:
		q.Gradual, q.Smoothers = true, 0
	default:
		if doubt, err := r.inDoubt(s, confirmed); !doubt {
			return false, err
		}
		q.Smoothers++
		if q.origin, err = r.smootherStart(ctx, s); q.origin == nil {
			return false, err
		}
	}
	if q.Pass, q.best, q.Stiff, q.Stalled = 0, nil, false, false; !r.limited {
		q.Spent = q.Iterations
	}
	return q.Iterations-q.Spent < r.iterationLimit(), nil
}

// inDoubt says whether the result so far may be a local minimum that another start would avoid.
func (r *variationalRun) inDoubt(s *stage, confirmed bool) (bool, error) {
	q := &r.search
	linear := s.newton != nil && q.Iterations <= 1
	if linear || q.Smoothers == mostSmoothers || q.Smoothers > 0 && confirmed || r.Decoder != nil || s.last == s.first {
		return false, nil
	}
	squares, err := s.cost.Squares(q.kept)
	return q.Hard && !q.Gradual && q.Smoothers == 0 || worstStretch(squares) < doubtful, err
}

// worstStretch returns the chance of so poor a fit over the whole window or some part of it. A local
// minimum tends to lose the truth for a while only, which the total hides.
func worstStretch(s variational.Squares) float64 {
	sums, values := floats.CumSum(slices.Clone(s.Sums), s.Sums), floats.CumSum(slices.Clone(s.Values), s.Values)
	sums, values = slices.Insert(sums, 0, 0), slices.Insert(values, 0, 0)
	chance, steps := 1.0, len(s.Sums)
	for parts := 1; parts == 1 || parts <= steps/8; parts *= 2 {
		for half := range 2*parts - 1 {
			from, to := half*steps/(2*parts), (half+2)*steps/(2*parts)
			if f := (fit{sums[to] - sums[from], values[to] - values[from]}); f.meanSquare() > 1.1 && (parts == 1 || f.degrees >= 20) {
				chance = min(chance, f.chanceOfWorse()*float64(2*parts-1))
			}
		}
	}
	return chance
}

// smootherStart returns the control at the mean of an ensemble smoother, or nil if that fails. A smoother takes
// the observations in order, each while its forecast is still close, and so is not led into the minima that a rough guess is.
func (r *variationalRun) smootherStart(ctx context.Context, s *stage) ([]float64, error) {
	r.progress(Progress{Stage: "smoothing for a better start"})
	problem := r.smootherProblem(s)
	lag := min(5*(s.last-s.first)/max(len(problem.Observations.Times())-1, 1), 100)
	var smoother Method = ETKF{Members: min(max(3*r.size, 40), 200), Inflation: 1.02, Adaptive: true, Rotate: true, Lag: lag}
	if cutoff := neighbourhood(r.layout, smootherNeighbours); cutoff > 0 {
		smoother = LETKF{Cutoff: cutoff, Members: smootherMembers, Inflation: 1.02, Adaptive: true, Rotate: true, Lag: lag}
	}
	smoothed, err := smoother.Run(team.With(ctx, team.Alone{}), problem)
	if err != nil || smoothed.Analysis.Len() != len(problem.Times) {
		return nil, ctx.Err()
	}
	var parameters []float64
	for _, name := range r.estimate.Names() {
		parameters = append(parameters, smoothed.Parameters[name]...)
	}
	return s.cost.Follow(smoothed.Analysis.Data, parameters)
}

// The smoother is localized so that each analysis sees about as many variables as its members can span.
const smootherMembers, smootherNeighbours = 40, 28

// neighbourhood returns the distance within which a typical variable has so many others, or 0 if
// the layout has no coordinates or too few variables.
func neighbourhood(layout *fields.Layout, count int) float64 {
	geometry, err := fields.NewGeometry(layout)
	if err != nil || layout.Size() <= count {
		return 0
	}
	var radii []float64
	var position []float64
	distances := make([]float64, layout.Size())
	for _, share := range []float64{0.13, 0.31, 0.5, 0.69, 0.87} {
		centre := geometry.Position(nil, int(share*float64(len(distances))))
		for i := range distances {
			position = geometry.Position(position, i)
			distances[i] = geometry.Distance(centre, position)
		}
		slices.Sort(distances)
		// Where many variables share a place, the next places must still be in reach.
		nearest := max(slices.IndexFunc(distances, func(d float64) bool { return d > 0 }), 0)
		radii = append(radii, max(distances[count], 4*distances[nearest]))
	}
	slices.Sort(radii)
	return radii[len(radii)/2]
}

// smootherProblem is the window's problem, with Gaussians in place of what a smoother cannot take.
func (r *variationalRun) smootherProblem(s *stage) Problem {
	w := &s.window
	p := Problem{
		Dynamics: r.Dynamics, Times: r.axis.Times[w.First : w.Last+1], Forcing: r.forcing, ModelError: r.ModelError,
		Compute: r.Compute, Seed: r.Seed + uint64(r.search.Smoothers)<<32 + uint64(r.index),
	}
	background, gaussian := prob.AsGaussian(r.Background)
	if !gaussian || background.Covariance == nil {
		background = prob.Gaussian{Sigmas: r.engine.Spread()}
	}
	background.Mean, background.Sigmas = w.Centre, slices.Clone(background.Sigmas)
	if background.Sigmas == nil {
		background.Sigma = w.Factor * cmp.Or(background.Sigma, 1)
	}
	floats.Scale(w.Factor, background.Sigmas)
	p.Background = background
	for _, prior := range r.Estimate {
		start, end := r.estimate.Range(prior.Name)
		p.Estimate = append(p.Estimate, ParameterPrior{Name: prior.Name, Mean: w.Parameters[start:end], Sigma: w.Factor * prior.Sigma})
	}
	for _, g := range w.Groups {
		if g.Noise != nil {
			sigmas := make([]float64, len(g.Values))
			for j := range sigmas {
				sigmas[j] = absoluteSigma(&g, j)
			}
			g.Noise, g.Sigma, g.Sigmas = nil, 0, sigmas
		}
		if g.SigmaAt(0) > 0 {
			p.Observations = operators.Observations{Groups: append(p.Observations.Groups, g)}
		}
	}
	return p
}
