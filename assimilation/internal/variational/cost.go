package variational

import "github.com/reckon-da/reckon/operators"

// terms are the parts of the cost that every variational method minimises, over the states xₖ of a window
// and the parameters θ:
//
//	J = ½‖x₀ − xᵇ‖²_B + ½‖θ − θᵇ‖²_P + ½ Σₖ ‖xₖ₊₁ − M(xₖ, θ)‖²_Q + ½ Σᵢ ‖yᵢ − Hᵢ(x)‖²_R
//
// Here ‖v‖²_C is vᵀC⁻¹v. A density that is not Gaussian puts minus its logarithm in that place, and a flat
// prior nothing. The strong constraint sets xₖ₊₁ = M(xₖ, θ), so that the third term vanishes.
type terms struct{ background, parameters, modelError, observations float64 }

func (t terms) J() float64 { return t.background + t.parameters + t.modelError + t.observations }

// A Window is a stretch of the axis, with its observations and its prior.
type Window struct {
	First, Last int
	Groups      []operators.Group
	// Centre is the background's, for the first state or its latent vector, and
	// Guess is where the search starts if the control allows it.
	Centre, Guess []float64
	// Parameters is the mean of their prior.
	Parameters []float64
	// Factor scales the standard deviations of both priors.
	Factor float64
}

// Values is the number of observed values.
func (w *Window) Values() float64 { return float64(operators.Observations{Groups: w.Groups}.Count()) }

// A Cost is J over one window, as a function of a control vector that starts
// with the first state's control and ends with the parameters'.
type Cost interface {
	// Start returns a new control vector at the first guess.
	Start() ([]float64, error)
	// Follow returns a new control vector as near as it can come to these states,
	// one for each step, and parameters.
	Follow(states, parameters []float64) ([]float64, error)
	// Scale returns the size of a typical change in each element of a control vector.
	Scale() []float64
	// Evaluate returns J, and its gradient unless that is nil. An overflow gives
	// a J or gradient that is not finite, and no error.
	Evaluate(control, gradient []float64) (float64, error)
	// Walk visits the states up to step last, and fails if the model blows up.
	Walk(control []float64, last int, visit func(k int, state []float64) error) error
	// Squares divides J at a control among the steps.
	Squares(control []float64) (Squares, error)
	// Parameters returns the parameters that a control vector stands for.
	Parameters(control []float64) []float64
}

// windowCost is what Strong and Weak share. They differ in how the later states follow from the control.
type windowCost struct {
	*Engine
	parameters
	window Window
	misfit *misfit
	terms  terms // of the latest evaluation
}

func (e *Engine) newWindowCost(w Window) windowCost {
	return windowCost{Engine: e, parameters: e.parametersOf(&w), window: w, misfit: e.newMisfit(&w, false)}
}

// setPriors fills in the first state and the parameters, and their terms.
func (c *windowCost) setPriors(control, first, parameters []float64) (err error) {
	c.terms.parameters = c.set(control, parameters)
	c.terms.background, err = c.prior.firstState(&c.window, control, first)
	return err
}
