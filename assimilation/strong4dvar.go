package assimilation

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/windows"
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

// Run implements [Method].
func (m Strong4DVar) Run(ctx context.Context, p Problem) (*Result, error) {
	return runWindows(ctx, m, p)
}

// Objective returns the cost of the first window.
func (m Strong4DVar) Objective(p Problem) (*Objective, error) { return newObjective(m, p) }

func (m Strong4DVar) signature() string { return signature(m, m.Optimizer) }

func (m Strong4DVar) strategy(*prepared) windows.Method {
	return &windows.Strong{Sliding: windows.Sliding(m.Window), Optimizer: orLBFGS(m.Optimizer), Stages: m.Stages}
}
