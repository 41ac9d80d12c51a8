package assimilation

import (
	"cmp"
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/windows"
	"github.com/reckon-da/reckon/graph/optim"
)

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

// Run implements [Method].
func (m Weak4DVar) Run(ctx context.Context, p Problem) (*Result, error) { return runWindows(ctx, m, p) }

// Objective returns the cost of the first window.
func (m Weak4DVar) Objective(p Problem) (*Objective, error) { return newObjective(m, p) }

func (m Weak4DVar) signature() string { return signature(m, m.Optimizer) }

func (m Weak4DVar) strategy(s *prepared) windows.Method {
	return &windows.Weak{
		Sliding: windows.Sliding(m.Window), Solver: string(m.Solver), Optimizer: m.Optimizer,
		Iterations: m.Iterations, Tolerance: m.Tolerance, Stride: cmp.Or(m.Stride, 1), Smooth: s.smooth,
	}
}
