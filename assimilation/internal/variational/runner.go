package variational

// A Runner steps single states freely, with fixed parameters and no model error.
type Runner struct {
	model                 *model
	drivers, extras, next []float64
}

// Runner returns a runner with the given values of the estimated parameters.
func (e *Engine) Runner(parameters []float64) *Runner {
	m := e.model
	r := &Runner{m, make([]float64, m.drivers.Size()), make([]float64, m.extras.Size()), make([]float64, e.size)}
	copy(r.extras, parameters)
	return r
}

// Step advances a state from time k in place. If the model blows up, it leaves
// the state as it was and returns a *simulators.BlowUpError.
func (r *Runner) Step(k int, state []float64) error {
	if err := r.model.drive(k, r.drivers); err != nil {
		return err
	}
	if err := r.model.forward(0).run(state, r.drivers, r.extras, r.next); err != nil {
		return err
	}
	if err := r.model.checkFinite(k+1, r.next, state); err != nil {
		return err
	}
	copy(state, r.next)
	return nil
}
