package windows

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/optim"
)

// Progress says how far a run has come, as the public type of that name does.
type Progress struct {
	Stage       string
	Done, Total int
	Iteration   int
	Cost        float64
}

// fixedIterations returns the iterations that an optimizer takes in so many stages, or 0 if that is not known.
func fixedIterations(optimizer optim.Optimizer, stages int) int {
	switch o := optimizer.(type) {
	case optim.Adam:
		return o.Iterations * max(stages, 1)
	case optim.LBFGS:
		if o.Iterations <= 200 && stages <= 1 { // so low a limit is usually reached
			return o.Iterations
		}
	case optim.SGD:
		return o.Iterations * max(stages, 1)
	}
	return 0
}

func (r *Run) progressAt(state *optim.State) Progress {
	p := Progress{Stage: "minimising", Iteration: r.search.Iterations + state.Iterations, Cost: state.Cost}
	switch fixed := r.needs.iterations; {
	case r.steps.Total > 0:
		r.steps.Iteration, r.steps.Cost = p.Iteration, p.Cost
		return r.steps
	case fixed > 0:
		p.Done, p.Total = r.index*fixed+min(p.Iteration, fixed), len(r.spans)*fixed
	case len(r.spans) > 1:
		p.Stage, p.Done, p.Total = "window", r.index, len(r.spans)
	}
	return p
}

// pulse reports from inside a slow gradient, so that the time left is known long before the first iteration ends.
func (r *Run) pulse(work, perGradient int) {
	switch fixed := r.needs.iterations; {
	case fixed == 0 && r.steps.Done >= r.steps.Total:
		r.gradients++
		r.steps.Stage, r.steps.Done, r.steps.Total = fmt.Sprintf("gradient %d, step", r.gradients), 0, perGradient
	case r.steps.Total == 0:
		// Each window also has a gradient at its start, about one more in a line search, and its final runs.
		gradients := (len(r.spans)-r.index)*(fixed+3) - r.search.Resumed()
		r.steps.Stage, r.steps.Total = "minimising, step", gradients*perGradient
	}
	r.steps.Done = min(r.steps.Done+work, r.steps.Total)
	r.Progress(r.steps)
}
