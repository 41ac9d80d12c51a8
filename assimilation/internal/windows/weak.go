package windows

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/blocktri"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/simulators"
)

// Weak is weak-constraint 4D-Var. The unknowns of a window are its states at every Stride-th step.
// If the model error has no inverse covariance, they are the first state and the errors instead.
type Weak struct {
	Sliding
	// Solver is GaussNewton, Gradient, or empty to choose between them.
	Solver string
	// Optimizer is nil unless the user gave one. Iterations and Tolerance apply without it.
	Optimizer  optim.Optimizer
	Iterations int
	Tolerance  float64
	Stride     int
	// Smooth runs an ensemble smoother over a window, from a background with the given sigmas if its own will not do.
	// It returns the mean at every step and that of the parameters, or nil if it fails.
	Smooth func(ctx context.Context, w *variational.Window, sigmas []float64, attempt int) (states, parameters []float64, err error)
}

// The solvers of the weak constraint.
const GaussNewton, Gradient = "gauss-newton", "gradient"

// Beyond these sizes L-BFGS finishes sooner than Gauss-Newton's dense blocks.
const gaussNewtonState, gaussNewtonParameters = 160, 64

func (m *Weak) plan(r *Run) (needs, error) {
	switch {
	case r.ModelError == nil:
		return needs{}, fault.Inputf("weak-constraint 4D-Var needs a model error; give one, or use strong-4dvar")
	case m.Stride < 1:
		return needs{}, fault.Inputf("the stride is %d, but must be positive", m.Stride)
	case m.Iterations < 0 || !(m.Tolerance >= 0):
		return needs{}, errNegative
	case m.Stride > 1 && variational.Sequential(r.ModelError):
		return needs{}, fault.Inputf("multiple shooting needs a model error with positive sigmas or a positive definite covariance")
	}
	if err := m.divide(r); err != nil {
		return needs{}, err
	}
	if err := m.chooseSolver(r); err != nil {
		return needs{}, err
	}
	if m.Optimizer == nil {
		m.Optimizer = optim.LBFGS{Iterations: m.Iterations, Tolerance: m.Tolerance}
	}
	n := needs{modelError: r.ModelError, unscaled: m.Solver == GaussNewton, memory: func() (int64, error) { return m.bytes(r), nil }}
	if m.Solver == Gradient {
		n.iterations = fixedIterations(m.Optimizer, 1)
	}
	if g, _ := prob.AsGaussian(r.ModelError); variational.Sequential(r.ModelError) {
		n.memory = r.sequentialMemory(m.Optimizer, g.Controls(r.size))
	}
	return n, nil
}

func (m *Weak) bytes(r *Run) int64 {
	steps, nodes := r.longest, int64(r.longest/m.Stride+1)*int64(r.size)
	states := r.stateBytes(variational.WeakValues(steps, m.Stride) + steps)
	if m.Solver == Gradient {
		return states + r.optimizerBytes(m.Optimizer, nodes)
	}
	return states + r.optimizerBytes(nil, nodes) + blocktri.Bytes(steps+1, r.size) + r.stateBytes(4*len(r.ParameterMean)*(steps+1))
}

func (m *Weak) chooseSolver(r *Run) error {
	switch m.Solver {
	case Gradient:
	case GaussNewton:
		if obstacle := m.gaussNewtonObstacle(r); obstacle != "" {
			return fault.Inputf("Gauss-Newton cannot take %s; use the gradient solver", obstacle)
		}
	case "":
		small := r.size <= gaussNewtonState && len(r.ParameterMean) <= gaussNewtonParameters && blocktri.Bytes(r.longest+1, r.size) <= r.Memory
		if m.Solver = Gradient; small && m.gaussNewtonObstacle(r) == "" {
			m.Solver = GaussNewton
		}
	default:
		return fault.Inputf("there is no solver %q; use %s or %s", m.Solver, GaussNewton, Gradient)
	}
	return nil
}

// gaussNewtonObstacle names what keeps the Hessian from being block-tridiagonal
// and known, if anything does.
func (m *Weak) gaussNewtonObstacle(r *Run) string {
	invertible := func(d prob.Distribution) bool {
		g, ok := prob.AsGaussian(d)
		return ok && g.Invertible()
	}
	switch {
	case m.Optimizer != nil:
		return "an optimizer"
	case m.Stride > 1:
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
		if first, last := variational.Span(g, r.Axis); last-first > 1 || len(g.Times) > 1 && len(g.Weights) == 0 {
			return "observations of several times"
		}
		if !variational.HasCurvature(g) {
			return "the noise of the " + g.Label()
		}
	}
	return ""
}

func (m *Weak) open(r *Run, s *stage) (err error) {
	// A search that the first release saved goes on from the guess that it had.
	s.Guided = s.Guided || r.Trajectory != nil && !s.Resuming()
	if variational.Sequential(r.ModelError) {
		if err = m.openSequential(r, s); err == nil && s.Guided {
			s.guess, err = r.guessTrajectory(&s.Window)
		}
		return err
	}
	if err := r.cycle(s, m.BackgroundFactor); err != nil {
		return err
	}
	if s.rejected, err = r.observationsOf(&s.Window); err != nil {
		return err
	}
	if s.guess, err = r.guessTrajectory(&s.Window); err != nil {
		return err
	}
	s.Objective, err = r.engine.Weak(s.Window, m.Stride, s.guess)
	return err
}

func (m *Weak) minimise(ctx context.Context, s *stage, start []float64) (optim.Result, error) {
	lbfgs, isLBFGS := m.Optimizer.(optim.LBFGS)
	if _, shooting := s.Objective.(*variational.Weak); !shooting || m.Solver == Gradient && (!isLBFGS || s.last == s.first) {
		return s.Once(ctx, m.Optimizer, start)
	}
	return s.Weak(ctx, search.WeakSolver{
		GaussNewton: m.Solver == GaussNewton, LBFGS: lbfgs,
		Smooth: func(ctx context.Context, attempt int) (states, parameters []float64, err error) {
			return m.Smooth(ctx, &s.Window, s.Engine.Spread(), attempt)
		},
	}, start)
}
