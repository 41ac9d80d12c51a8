package assimilation

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/sea"
	"github.com/reckon-da/reckon/assimilation/internal/search"
)

// An Objective is a variational method's cost as a function of its control
// vector, for timing it, testing it or minimising it by other means. It serves one
// goroutine.
//
// The control vector starts with the first state's increment from the first guess,
// or with the control of the background's covariance. The later states follow under
// the weak constraint, and the parameters' control comes last. States leave out their land.
type Objective struct {
	window *search.Search
	start  []float64
	sea    *sea.Map
}

func newObjective(m variationalMethod, p Problem) (*Objective, error) {
	s, err := prepare(p, m.signature())
	if err != nil {
		return nil, err
	}
	run, err := s.planWindows(m)
	if err != nil {
		return nil, err
	}
	window, start, err := run.First()
	if err != nil {
		return nil, err
	}
	return &Objective{window, start, s.sea}, nil
}

// Start returns the control vector at the first guess.
func (o *Objective) Start() []float64 { return slices.Clone(o.start) }

// Evaluate returns the cost, and fills in the gradient unless that is nil. After
// the first call it allocates nothing. If the model overflows, the cost or the
// gradient is not finite.
func (o *Objective) Evaluate(control, gradient []float64) (float64, error) {
	if n := len(o.start); len(control) != n || gradient != nil && len(gradient) != n {
		return 0, fault.Inputf("the control and the gradient have %d and %d values, but need %d", len(control), len(gradient), n)
	}
	return o.window.Objective.Evaluate(control, gradient)
}

// FirstState returns the first state that a control vector stands for.
func (o *Objective) FirstState(control []float64) (state []float64, err error) {
	if len(control) != len(o.start) {
		return nil, fault.Inputf("the control has %d values, but needs %d", len(control), len(o.start))
	}
	err = o.window.Objective.Walk(control, o.window.Window.First, func(_ int, x []float64) error {
		state = slices.Clone(x)
		return nil
	})
	return o.sea.Restore(state), err
}

// CheckGradient compares the gradient at the first guess with central differences
// along a random direction, and returns the least relative error over a range of
// step lengths. A right gradient gives about 1e-8 in float64, and 1e-3 in float32.
func (o *Objective) CheckGradient(seed uint64) (relativeError float64, err error) {
	n := len(o.start)
	gradient, direction, trial := make([]float64, n), make([]float64, n), make([]float64, n)
	cost, err := o.Evaluate(o.start, gradient)
	if err != nil {
		return 0, err
	}
	if cost*0 != 0 || firstNotFinite(gradient) >= 0 {
		return 0, o.window.ExplainOverflow(o.start)
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range direction {
		direction[i] = rng.NormFloat64()
	}
	// Along a random direction the slope is about the gradient's norm.
	slope, scale := floats.Dot(gradient, direction), max(floats.Norm(gradient, 2), 1e-4*max(1, math.Abs(cost)))
	relativeError = math.Inf(1)
	for step := 1e-2; step > 1e-11 && relativeError > 1e-8; step /= 10 {
		var costs [2]float64
		for i, h := range []float64{step, -step} {
			if costs[i], err = o.Evaluate(floats.AddScaledTo(trial, o.start, h, direction), nil); err != nil {
				return 0, err
			}
		}
		if e := math.Abs((costs[0]-costs[1])/(2*step)-slope) / scale; e < relativeError {
			relativeError = e
		}
	}
	return relativeError, nil
}
