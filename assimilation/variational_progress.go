package assimilation

import (
	"fmt"

	"github.com/reckon-da/reckon/graph/optim"
)

// fixedIterations returns the iterations that each window takes, or 0 if that is not known.
func (r *variationalRun) fixedIterations() int {
	switch o := r.optimizer.(type) {
	case optim.Adam:
		return o.Iterations * max(r.stages, 1)
	case optim.LBFGS:
		if o.Iterations <= 200 && r.solver == Gradient && !r.incremental && r.stages <= 1 { // so low a limit is usually reached
			return o.Iterations
		}
	case optim.SGD:
		return o.Iterations * max(r.stages, 1)
	}
	return 0
}

func (r *variationalRun) progressAt(state *optim.State) Progress {
	p := Progress{Stage: "minimising", Iteration: r.search.Iterations + state.Iterations, Cost: state.Cost}
	switch fixed := r.fixedIterations(); {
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
func (r *variationalRun) pulse(work, perGradient int) {
	switch fixed := r.fixedIterations(); {
	case r.grace.ctx.Err() != nil:
		return
	case fixed == 0 && r.steps.Done >= r.steps.Total:
		r.gradients++
		r.steps.Stage, r.steps.Done, r.steps.Total = fmt.Sprintf("gradient %d, step", r.gradients), 0, perGradient
	case r.steps.Total == 0:
		// Each window also has a gradient at its start, about one more in a line search, and its final runs.
		gradients := (len(r.spans) - r.index) * (fixed + 3)
		if r.search.resume != nil {
			gradients -= r.search.resume.Iterations
		}
		r.steps.Stage, r.steps.Total = "minimising, step", gradients*perGradient
	}
	r.steps.Done = min(r.steps.Done+work, r.steps.Total)
	r.progress(r.steps)
}
