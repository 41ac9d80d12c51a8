package search

import (
	"slices"

	"github.com/reckon-da/reckon/graph/optim"
)

// State is how far the minimisation of one window has come. Restarts hold its exported fields by name.
type State struct {
	Pass int
	// The work of the passes before. Evaluations includes all Hessian products.
	Iterations, Evaluations int
	// The attempt's result so far: the best over the whole window, or the last pass's in annealing.
	Cost float64
	Stop optim.Stop
	best []float64

	// Guided says that the first guess is the user's trajectory.
	Guided bool

	// Direct says that the attempt does not widen the model error, and Smoothers counts those from a smoother.
	Direct    bool
	Smoothers int
	// Hard says that Gauss-Newton did not go straight to a minimum, and Gradual that L-BFGS has taken over from it.
	Hard, Gradual bool
	// Stiff says that L-BFGS must search among model errors too, and Stalled that its last pass ended before its limit.
	Stiff, Stalled bool
	// Spent is the number of iterations that do not count towards the attempt's limit.
	Spent  int
	origin []float64 // of the attempt, unless that is the first guess

	// The best result of the attempts before.
	kept     []float64
	KeptCost float64
	KeptStop optim.Stop

	// sound is the pass's last point whose first state the observations supported.
	sound     []float64
	SoundCost float64
	Adrift    Field

	resume *optim.State
}

// The arrays of a State are its best point, the optimizer's, and then LaterArrays more.
// The first release had none of those.
const leastArrays, LaterArrays = 3, 3

// Arrays returns what a restart needs beside the exported fields and the optimizer's counts and cost.
func (q *State) Arrays(optimizer *optim.State) [][]float64 {
	return slices.Concat([][]float64{q.best, optimizer.X, optimizer.Scalars}, optimizer.Vectors, [][]float64{q.origin, q.kept, q.sound})
}

// Restore takes the optimizer's counts and cost, and what Arrays returned when it had so many later ones.
func (q *State) Restore(optimizer optim.State, arrays [][]float64, later int) (ok bool) {
	end := len(arrays) - later
	if end < leastArrays || later != 0 && later != LaterArrays {
		return false
	}
	if q.best = arrays[0]; later > 0 {
		q.origin, q.kept, q.sound = arrays[end], arrays[end+1], arrays[end+2]
	}
	if optimizer.X, optimizer.Scalars, optimizer.Vectors = arrays[1], arrays[2], arrays[leastArrays:end:end]; optimizer.X != nil {
		q.resume = &optimizer
	}
	return true
}

// Resuming says that a restart has left the search in the middle of a pass.
func (q *State) Resuming() bool { return q.resume != nil }

// Resumed is the number of iterations that such a pass has behind it.
func (q *State) Resumed() int {
	if q.resume == nil {
		return 0
	}
	return q.resume.Iterations
}

func (q *State) result() optim.Result {
	return optim.Result{X: q.best, Cost: q.Cost, Iterations: q.Iterations, Evaluations: q.Evaluations, Stop: q.Stop}
}
