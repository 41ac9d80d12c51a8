package assimilation

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/reckon-da/reckon/assimilation/internal/blocktri"
	"github.com/reckon-da/reckon/assimilation/internal/checkpoint"
	"github.com/reckon-da/reckon/assimilation/internal/memory"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/simulators"
)

// Beyond these sizes L-BFGS finishes sooner than Gauss-Newton's dense blocks.
const (
	gaussNewtonState      = 160
	gaussNewtonParameters = 64
)

// newVariationalRun validates a problem for the scheme, and chooses how to solve it.
func (m scheme) newVariationalRun(ctx context.Context, p Problem) (*variationalRun, error) {
	s, err := prepare(p, m.name)
	if err != nil {
		return nil, err
	}
	r := &variationalRun{prepared: s, scheme: m, limited: m.iterations > 0}
	r.observedSigmas = sync.OnceValue(r.leastSigmas)
	s.interruptOn(ctx)
	for _, step := range []func() error{r.checkScheme, r.planWindows, r.chooseSolver, r.preparePrior} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.stages = min(r.stages, max(r.longest, 1)) // each stage adds at least a step
	setup := variational.Setup{
		Dynamics: s.Dynamics, Axis: s.axis, Forcing: s.forcing, Parameters: s.estimate, ParameterSigma: s.estimateSigma,
		Background: r.backgroundErrors, Unscaled: r.solver == GaussNewton, Compute: s.Compute, Memory: s.memoryBudget(),
		Spread: sync.OnceValue(r.priorSpread), Pulse: r.pulse,
	}
	if m.weak {
		setup.ModelError = s.ModelError
	}
	if s.Decoder != nil {
		setup.Decode, setup.LatentSize = s.Decoder.Decode, s.Decoder.LatentSize()
	}
	r.engine = variational.NewEngine(setup)
	return r, r.checkMemory()
}

func (r *variationalRun) checkScheme() error {
	switch {
	case r.weak && r.ModelError == nil:
		return inputErrorf("weak-constraint 4D-Var needs a model error; give one, or use strong-4dvar")
	case r.weak && r.stride < 1:
		return inputErrorf("the stride is %d, but must be positive", r.stride)
	case r.iterations < 0 || r.stages < 0 || r.inner < 0 || !(r.tolerance >= 0):
		return inputErrorf("the numbers of iterations and stages, and the tolerance, must not be negative")
	case r.Background == nil && r.threeD && r.Decoder == nil:
		return inputErrorf("3D-Var needs a background; give one, or use strong-4dvar")
	case r.Background == nil && r.BackgroundCheck > 0:
		return inputErrorf("the background check needs a background")
	case r.Background == nil && r.estimate == nil && r.window.BackgroundFactor != 0 && r.window.BackgroundFactor != 1:
		return inputErrorf("the window's factor scales the background, but there is none")
	}
	for i := range r.Observations.Groups {
		if g := &r.Observations.Groups[i]; r.incremental && !variational.HasCurvature(g) {
			return inputErrorf("incremental 4D-Var cannot take the noise of the %s; use strong-4dvar", g.Label())
		}
	}
	return r.window.check()
}

// shooting says whether the states after the first are controls.
func (r *variationalRun) shooting() bool { return r.weak && !variational.Sequential(r.ModelError) }

func (r *variationalRun) chooseSolver() error {
	switch {
	case !r.weak || r.solver == Gradient:
		r.solver = Gradient
	case r.solver == GaussNewton:
		if obstacle := r.gaussNewtonObstacle(); obstacle != "" {
			return inputErrorf("Gauss-Newton cannot take %s; use the gradient solver", obstacle)
		}
	case r.solver != "":
		return inputErrorf("there is no solver %q; use %s or %s", r.solver, GaussNewton, Gradient)
	case r.size <= gaussNewtonState && len(r.estimateMean) <= gaussNewtonParameters &&
		blocktri.Bytes(r.longest+1, r.size) <= r.memoryBudget() && r.gaussNewtonObstacle() == "":
		r.solver = GaussNewton
	default:
		r.solver = Gradient
	}
	if r.weak && !r.shooting() && r.stride > 1 {
		return inputErrorf("multiple shooting needs a model error with positive sigmas or a positive definite covariance")
	}
	if lbfgs, ok := r.optimizer.(optim.LBFGS); ok {
		r.limited = lbfgs.Iterations > 0
	}
	if r.optimizer == nil {
		r.optimizer = optim.LBFGS{Iterations: r.iterations, Tolerance: r.tolerance}
	}
	return nil
}

// gaussNewtonObstacle names what keeps the Hessian from being block-tridiagonal
// and known, if anything does.
func (r *variationalRun) gaussNewtonObstacle() string {
	invertible := func(d prob.Distribution) bool {
		g, ok := prob.AsGaussian(d)
		return ok && g.Invertible()
	}
	switch {
	case r.optimizer != nil:
		return "an optimizer"
	case r.stride > 1:
		return "multiple shooting"
	case r.Decoder != nil:
		return "a decoder"
	case simulators.TraitsOf(r.Dynamics).Project != nil:
		return "a model that constrains its increments"
	case !invertible(r.ModelError):
		return "a model error other than a Gaussian with positive sigmas or a positive definite covariance"
	case r.Background != nil && !invertible(r.Background):
		return "a background other than a Gaussian with positive sigmas or a positive definite covariance"
	}
	for i := range r.Observations.Groups {
		g := &r.Observations.Groups[i]
		if first, last := variational.Span(g, r.axis); last-first > 1 || len(g.Times) > 1 && len(g.Weights) == 0 {
			return "observations of several times"
		}
		if !variational.HasCurvature(g) {
			return "the noise of the " + g.Label()
		}
	}
	return ""
}

// optimizerVectors is the number of control vectors that the minimiser holds.
func (r *variationalRun) optimizerVectors() int64 {
	if o, ok := r.optimizer.(optim.LBFGS); ok && r.solver == Gradient && !r.incremental {
		return 8 + 2*int64(cmp.Or(o.History, 10))
	}
	return 8
}

// checkMemory counts what a window holds, with the programs compiled so far.
func (r *variationalRun) checkMemory() error {
	const workingStates = 12 // guesses, centres, cotangents and spares
	state, steps := 8*int64(r.size), r.longest
	need, controls := workingStates*state+r.engine.Bytes()+32*int64(r.mostValues), 8*int64(r.engine.Controls())
	if r.shooting() {
		need += int64(variational.WeakValues(steps, r.stride)+steps) * state
		controls += int64(steps/r.stride+1) * state
	} else {
		slots := variational.Slots(steps, r.size, r.memoryBudget())
		if least := min(steps+1, checkpoint.MinSlots); slots < least {
			return inputErrorf("the memory budget is %s, but a gradient needs at least %s for its checkpoints",
				memory.Format(r.memoryBudget()), memory.Format(int64(least)*state))
		}
		need += int64(slots) * state
		if g, ok := prob.AsGaussian(r.ModelError); ok && r.weak {
			controls += 8 * int64(steps) * int64(g.Controls(r.size))
		}
	}
	if r.solver == GaussNewton {
		need += blocktri.Bytes(steps+1, r.size) + 4*int64(len(r.estimateMean)*(steps+1))*state
	}
	what := fmt.Sprintf("a window of %d steps of %d values", steps, r.size)
	return r.requireMemory(need+r.optimizerVectors()*controls, what)
}
