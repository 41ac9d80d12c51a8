package assimilation

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/reckon-da/reckon/graph/optim"
)

// Strong4DVar is strong-constraint 4D-Var: it finds the first state whose
// trajectory best fits the background and the observations. It takes the model as
// perfect, and ignores the problem's ModelError.
type Strong4DVar struct {
	// Optimizer defaults to L-BFGS.
	Optimizer optim.Optimizer
	// Stages above 1 lengthens each window in that many steps, each starting from
	// the last one's result, which avoids the local minima of chaotic models. By
	// default that is a second attempt, made only if the first converges to a cost
	// too high for the number of observations. 1 rules it out.
	Stages int
	Window Window
}

// Weak4DVar is weak-constraint 4D-Var: it estimates every state, with a cost on
// each departure from the model, which lets it span many Lyapunov times. The steps
// run in parallel. It needs the problem's ModelError. If the fit that it finds may be a local
// minimum, it searches again from the mean of an ensemble smoother.
type Weak4DVar struct {
	// Solver defaults to GaussNewton where that applies and the state is small,
	// unless an Optimizer is given.
	Solver Solver
	// Optimizer is that of the Gradient solver, by default L-BFGS.
	Optimizer optim.Optimizer
	// Iterations and Tolerance apply without an Optimizer. The defaults are
	// L-BFGS's own, or for GaussNewton 200 iterations, and an expected decrease of
	// 1e-8 of the cost.
	Iterations int
	Tolerance  float64
	// Stride above 1 is multiple shooting: only every Stride-th state is free, and
	// the model error of the steps between them is put into one jump.
	Stride int
	Window Window
}

// A Solver is a way to minimise the weak-constraint cost.
type Solver string

const (
	// GaussNewton solves block-tridiagonal normal equations, in a few iterations
	// whose work grows with the cube of the state's size. It also gives the
	// posterior standard deviation.
	GaussNewton Solver = "gauss-newton"
	// Gradient uses an optimizer, and takes any problem.
	Gradient Solver = "gradient"
)

// Incremental4DVar minimises the strong-constraint cost by matrix-free
// Gauss-Newton: each outer iteration linearises about the trajectory, and solves
// for the increment by conjugate gradients.
type Incremental4DVar struct {
	// Iterations limits the outer loop, and InnerIterations the inner. The defaults are 30 and 50.
	Iterations, InnerIterations int
	// Tolerance ends the outer loop when the decrease that it expects falls below
	// this share of the cost. Default 1e-8.
	Tolerance float64
	Window    Window
}

// Var3D is 3D-Var: it analyses each time that has observations, with the forecast
// from the last analysis as the centre of a fixed background.
type Var3D struct {
	// Optimizer defaults to L-BFGS.
	Optimizer optim.Optimizer
	// Independent analyses every time against the problem's own Background.
	Independent bool
}

// A Window divides the time axis into sliding windows. The zero value is one
// window over the whole axis.
//
// Each window supplies the analysis up to the next one's start, and its state
// there is the centre of the next background. A window leaves the observations at
// its first time to the one before, so without overlap each is used once.
type Window struct {
	// Steps is the length in model steps.
	Steps int
	// Shift is the number of steps between starts, at most Steps, which is the default.
	Shift int
	// BackgroundFactor multiplies the background's standard deviation, and the parameters',
	// in every window after the first. It does not compound. Default 1.
	BackgroundFactor float64
}

func (w Window) check() error {
	switch {
	case w.Steps < 0:
		return inputErrorf("the window is %d steps long, but must be positive", w.Steps)
	case w.Shift != 0 && w.Steps == 0:
		return inputErrorf("a shift needs a window length")
	case w.Shift < 0 || w.Shift > w.Steps:
		return inputErrorf("the shift is %d steps, but must be between 1 and the window's %d", w.Shift, w.Steps)
	case !(w.BackgroundFactor >= 0) || math.IsInf(w.BackgroundFactor, 0):
		return inputErrorf("the window's factor is %g, but must be positive", w.BackgroundFactor)
	}
	return nil
}

// A scheme is what sets one variational method apart.
type scheme struct {
	name      string
	window    Window
	optimizer optim.Optimizer

	stages int

	weak   bool
	stride int
	solver Solver

	incremental       bool
	iterations, inner int
	tolerance         float64

	threeD, independent bool
}

// signature describes a method's settings in the same words in every process,
// which rules out printing its pointers. Functions are left out.
//
// Stored restarts hold a digest of it. A setting that is added to a method, a Window or an
// optimizer must therefore be tagged `json:",omitzero"`, and leave it as it is when unset.
func signature(method any, optimizer optim.Optimizer) string {
	settings, _ := json.Marshal(method)
	return fmt.Sprintf("%T %T %s", method, optimizer, settings)
}

func (m Strong4DVar) scheme() scheme {
	return scheme{name: signature(m, m.Optimizer), window: m.Window, optimizer: m.Optimizer, stages: m.Stages}
}

func (m Weak4DVar) scheme() scheme {
	return scheme{
		name: signature(m, m.Optimizer), window: m.Window, optimizer: m.Optimizer,
		weak: true, stride: cmp.Or(m.Stride, 1), solver: m.Solver, iterations: m.Iterations, tolerance: m.Tolerance,
	}
}

func (m Incremental4DVar) scheme() scheme {
	return scheme{
		name: signature(m, nil), window: m.Window,
		incremental: true, iterations: cmp.Or(m.Iterations, 30), inner: cmp.Or(m.InnerIterations, 50), tolerance: m.Tolerance,
	}
}

func (m Var3D) scheme() scheme {
	return scheme{name: signature(m, m.Optimizer), optimizer: m.Optimizer, threeD: true, independent: m.Independent}
}

// Run implements [Method].
func (m Strong4DVar) Run(ctx context.Context, p Problem) (*Result, error) {
	return m.scheme().run(ctx, p)
}

// Run implements [Method].
func (m Weak4DVar) Run(ctx context.Context, p Problem) (*Result, error) {
	return m.scheme().run(ctx, p)
}

// Run implements [Method].
func (m Incremental4DVar) Run(ctx context.Context, p Problem) (*Result, error) {
	return m.scheme().run(ctx, p)
}

// Run implements [Method].
func (m Var3D) Run(ctx context.Context, p Problem) (*Result, error) {
	result, err := m.scheme().run(ctx, p)
	if err == nil && len(p.Estimate) > 0 {
		result.Warnings = append(result.Warnings,
			"3D-Var takes each forecast as given, so it learns little or nothing of the parameters; use 4D-Var or a filter")
	}
	return result, err
}

// Objective returns the cost of the first window.
func (m Strong4DVar) Objective(p Problem) (*Objective, error) { return m.scheme().objective(p) }

// Objective returns the cost of the first window.
func (m Weak4DVar) Objective(p Problem) (*Objective, error) { return m.scheme().objective(p) }

// Objective returns the cost of the first window.
func (m Incremental4DVar) Objective(p Problem) (*Objective, error) { return m.scheme().objective(p) }

// Objective returns the cost of the first analysis.
func (m Var3D) Objective(p Problem) (*Objective, error) { return m.scheme().objective(p) }
