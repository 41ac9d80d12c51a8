package assimilation

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/windows"
	"github.com/reckon-da/reckon/graph/optim"
)

// Var3D is 3D-Var: it analyses each time that has observations, with the forecast
// from the last analysis as the centre of a fixed background.
type Var3D struct {
	// Optimizer defaults to L-BFGS.
	Optimizer optim.Optimizer
	// Independent analyses every time against the problem's own Background.
	Independent bool
}

// Run implements [Method].
func (m Var3D) Run(ctx context.Context, p Problem) (*Result, error) {
	result, err := runWindows(ctx, m, p)
	if err == nil && len(p.Estimate) > 0 {
		result.Warnings = append(result.Warnings,
			"3D-Var takes each forecast as given, so it learns little or nothing of the parameters; use 4D-Var or a filter")
	}
	return result, err
}

// Objective returns the cost of the first analysis.
func (m Var3D) Objective(p Problem) (*Objective, error) { return newObjective(m, p) }

func (m Var3D) signature() string { return signature(m, m.Optimizer) }

func (m Var3D) strategy(*prepared) windows.Method {
	return &windows.ThreeD{Optimizer: orLBFGS(m.Optimizer), Independent: m.Independent}
}
