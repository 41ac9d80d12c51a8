package assimilation

import (
	"cmp"
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/windows"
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

// Run implements [Method].
func (m Incremental4DVar) Run(ctx context.Context, p Problem) (*Result, error) {
	return runWindows(ctx, m, p)
}

// Objective returns the cost of the first window.
func (m Incremental4DVar) Objective(p Problem) (*Objective, error) { return newObjective(m, p) }

func (m Incremental4DVar) signature() string { return signature(m, nil) }

func (m Incremental4DVar) strategy(*prepared) windows.Method {
	return &windows.Incremental{
		Sliding: windows.Sliding(m.Window), Iterations: cmp.Or(m.Iterations, 30),
		InnerIterations: cmp.Or(m.InnerIterations, 50), Tolerance: cmp.Or(m.Tolerance, 1e-8),
	}
}
