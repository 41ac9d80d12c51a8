package optim

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An Optimizer minimises a Problem. If an error ends a search that has begun,
// this package's optimizers return the best point so far with it.
type Optimizer interface {
	Minimize(ctx context.Context, p Problem) (Result, error)
}

// A Problem is a function to minimise and the point to start from.
type Problem struct {
	// Evaluate returns the cost at x and fills in the gradient. A cost that is
	// NaN or infinite marks a point to back off from; an error ends the search.
	Evaluate func(x, gradient []float64) (float64, error)
	// Start is the first point. It is not modified.
	Start []float64
	// Scale, if set, is the size of a typical change in each element of x.
	// L-BFGS then takes the same steps whatever their units.
	Scale []float64
	// Observe, if set, is called after each iteration, and an error from it
	// ends the search. The State is valid only during the call.
	Observe func(*State) error
	// Resume, if set, is a copy of a State that the same optimizer gave to
	// Observe. The search takes it over and continues from there.
	Resume *State
}

// A State is all that an optimizer needs to continue.
type State struct {
	Iterations, Evaluations int
	X                       []float64
	Cost                    float64
	// Scalars and Vectors are the optimizer's own memory.
	Scalars []float64
	Vectors [][]float64
}

// A Result is the best point found, and the work that it took.
type Result struct {
	X                       []float64
	Cost                    float64
	Iterations, Evaluations int
	Stop                    Stop
}

// A Stop is the reason that a search ended.
type Stop string

// The reasons that Reckon's own optimizers give.
const (
	Converged      Stop = "converged"
	IterationLimit Stop = "reached the iteration limit"
	NoProgress     Stop = "found no step that lowers the cost"
	Stalled        Stop = "stalled where the cost is not smooth"
)

var (
	// ErrNotFinite reports a cost or gradient that is not finite at the start.
	ErrNotFinite = errors.New("optim: the cost or its gradient is not finite at the starting point")
	// ErrSetting is matched by the error for an invalid setting.
	ErrSetting = errors.New("invalid optimizer setting")

	errResume = errors.New("optim: the state to resume from belongs to another optimizer or problem")
)

// evaluate counts the call, and folds every kind of overflow into a cost of +Inf.
func (p *Problem) evaluate(s *State, x, gradient []float64) (float64, error) {
	s.Evaluations++
	cost, err := p.Evaluate(x, gradient)
	if err != nil {
		return 0, err
	}
	if (cost+floats.Dot(gradient, gradient))*0 != 0 {
		return math.Inf(1), nil
	}
	return cost, nil
}

// begin returns the state to resume from, or a new one whose first vector is
// the gradient at the start.
func (p *Problem) begin() (s *State, resumed bool, err error) {
	if s := p.Resume; s != nil {
		wrongSize := func(v []float64) bool { return len(v) != len(p.Start) }
		if wrongSize(s.X) || len(s.Vectors) == 0 || slices.ContainsFunc(s.Vectors, wrongSize) {
			return nil, false, errResume
		}
		return s, true, nil
	}
	s = &State{X: slices.Clone(p.Start), Vectors: [][]float64{make([]float64, len(p.Start))}}
	if s.Cost, err = p.evaluate(s, s.X, s.Vectors[0]); err != nil {
		return nil, false, err
	}
	if math.IsInf(s.Cost, 0) {
		return nil, false, ErrNotFinite
	}
	return s, false, nil
}

// observe ends an iteration. Observe runs first, so that it can save the state
// of a search that has been cancelled.
func (p *Problem) observe(ctx context.Context, s *State) error {
	s.Iterations++
	if p.Observe != nil {
		if err := p.Observe(s); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (s *State) result(stop Stop) Result {
	return Result{X: s.X, Cost: s.Cost, Iterations: s.Iterations, Evaluations: s.Evaluations, Stop: stop}
}
