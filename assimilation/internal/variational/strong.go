package variational

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// slowWindow is the number of state values in a window from which an evaluation
// takes long enough to be worth reporting from.
const slowWindow = 50_000_000

// adjointWork is about the time of an adjoint step, in forward steps.
const adjointWork = 2

// Strong is the cost of a trajectory that follows from its first state. If model
// error is Sequential, the control also holds that of each step.
//
// An Engine's Strong costs share storage, so only the latest may be used.
type Strong struct {
	windowCost
	*tape
	// loaded is false when steps need nothing but their state.
	loaded, slow bool
	gradientWork int
}

// Strong returns the cost of a window.
func (e *Engine) Strong(w Window) (*Strong, error) {
	t, err := e.newTape(w.Last - w.First)
	if err != nil {
		return nil, err
	}
	s := &Strong{windowCost: e.newWindowCost(w), tape: t}
	s.slow = int64(t.steps)*int64(e.size) >= slowWindow
	s.loaded = e.model.driven || e.model.noise > 0 || s.slow
	s.gradientWork = adjointWork*t.steps + len(t.calls)
	for _, a := range t.plan {
		s.gradientWork += a.Steps
	}
	return s, nil
}

// Start implements [Cost].
func (s *Strong) Start() ([]float64, error) {
	return s.prior.start(&s.window, s.prior.controls+s.steps*s.model.noise+s.model.parameters)
}

// Scale implements [Cost].
func (s *Strong) Scale() []float64 {
	return append(s.prior.scale(&s.window, nil), slices.Repeat([]float64{1}, s.steps*s.model.noise+s.model.parameters)...)
}

// SetGuess changes where the search starts.
func (s *Strong) SetGuess(guess []float64) { s.window.Guess = guess }

// noise returns the model errors' part of a control vector.
func (s *Strong) noise(control []float64) []float64 {
	return control[s.prior.controls:][:s.steps*s.model.noise]
}

// load sets the drivers and extras of step k of the window, before so much work on it.
func (s *Strong) load(k int, control []float64, work int) error {
	if s.slow {
		s.Pulse(work, s.gradientWork)
	}
	copy(s.extras[s.model.parameters:], row(s.noise(control), k, s.model.noise))
	return s.model.drive(s.window.First+k, s.drivers)
}

// Evaluate implements [Cost].
func (s *Strong) Evaluate(control, gradient []float64) (float64, error) {
	if err := s.setPriors(control, s.slots[0], s.extras); err != nil {
		return 0, err
	}
	s.terms.modelError = floats.Dot(s.noise(control), s.noise(control)) / 2
	s.misfit.begin()
	resume, err := s.forwardSweep(control, true)
	if err != nil {
		return 0, err
	}
	s.terms.observations, err = s.misfit.finish()
	cost := s.terms.J()
	if err != nil || gradient == nil {
		return cost, err
	}
	if cost*0 != 0 {
		clear(gradient)
		return cost, nil
	}
	if err := s.reverseSweep(control, control, gradient, resume); err != nil {
		return 0, err
	}
	return cost, s.prior.run(s.prior.backward, &s.window, control, s.cotangents[0], gradient[:s.prior.controls], nil)
}

// forwardSweep runs from slot 0 to the end of the window, showing each state to
// the misfit if observe is set. It returns the next action of the plan.
func (s *Strong) forwardSweep(control []float64, observe bool) (resume int, err error) {
	first := s.window.First
	if observe {
		if err := s.misfit.visit(first, s.slots[0]); err != nil {
			return 0, err
		}
	}
	for ; resume < len(s.plan) && s.plan[resume].Steps > 0; resume++ {
		if err := s.advance(resume, control, observe); err != nil {
			return 0, err
		}
	}
	for k := range s.calls {
		if s.loaded {
			if err := s.load(k, control, 1); err != nil {
				return 0, err
			}
		}
		if err := s.forward.compiled.Run(s.calls[k].forwardIn, s.calls[k].forwardOut); err != nil {
			return 0, err
		}
		if err := s.misfit.visit(first+k+1, s.slots[k+1]); err != nil {
			return 0, err
		}
	}
	return resume, nil
}

// advance carries out an action of the plan that steps from one slot to the next.
func (s *Strong) advance(action int, control []float64, observe bool) error {
	a := s.plan[action]
	state := s.slots[a.Slot]
	for i := range a.Steps {
		next := s.slots[a.Slot+1]
		if (a.Steps-i)%2 == 0 {
			next = s.spares[0]
		}
		if err := s.step(a.At+i, control, state, next); err != nil {
			return err
		}
		if state = next; observe {
			if err := s.misfit.visit(s.window.First+a.At+i+1, state); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Strong) step(k int, control, state, next []float64) error {
	if err := s.load(k, control, 1); err != nil {
		return err
	}
	return s.model.forward(0).run(state, s.drivers, s.extras, next)
}

// reverseSweep carries the misfit's pull back to the first state, and leaves that
// in cotangents[0]. It fills in the rest of the gradient, with the priors' part
// taken at the given vector: the control, or a direction for a Hessian product.
func (s *Strong) reverseSweep(control, at, gradient []float64, resume int) error {
	clear(s.cotangents[s.steps%2])
	clear(s.part(gradient))
	for k := s.steps; s.plan == nil && k >= 0; k-- {
		if err := s.stepBack(k, s.slots[k], control, gradient); err != nil {
			return err
		}
	}
	for i := resume; i < len(s.plan); i++ {
		var err error
		if a := s.plan[i]; a.Steps > 0 {
			err = s.advance(i, control, false)
		} else {
			err = s.stepBack(a.At, s.slots[a.Slot], control, gradient)
		}
		if err != nil {
			return err
		}
	}
	floats.Add(s.noise(gradient), s.noise(at))
	s.finishGradient(at, gradient)
	return nil
}

// stepBack finds the cotangent of state k from that of the next.
func (s *Strong) stepBack(k int, state, control, gradient []float64) (err error) {
	cotangent := s.cotangents[k&1]
	if k < s.steps {
		if s.loaded {
			if err := s.load(k, control, adjointWork); err != nil {
				return err
			}
		}
		if s.plan == nil {
			err = s.adjoint.compiled.Run(s.calls[k].adjointIn, s.calls[k].adjointOut)
		} else {
			err = s.adjoint.run(state, s.drivers, s.extras, s.cotangents[(k+1)&1], cotangent, s.extraGradient)
		}
		if err != nil {
			return err
		}
		if m := s.model; m.parameters+m.noise > 0 {
			floats.Add(s.part(gradient), s.extraGradient[:m.parameters])
			copy(row(s.noise(gradient), k, m.noise), s.extraGradient[m.parameters:])
		}
	}
	return s.misfit.addAdjoint(s.window.First+k, state, cotangent)
}

// Walk implements [Cost].
func (s *Strong) Walk(control []float64, last int, visit func(k int, state []float64) error) error {
	if err := s.setPriors(control, s.slots[0], s.extras); err != nil {
		return err
	}
	state := s.slots[0]
	for k := s.window.First; ; k++ {
		if err := s.model.checkFinite(k, state, s.slots[0]); err != nil {
			return err
		}
		if err := visit(k, state); err != nil || k == min(last, s.window.Last) {
			return err
		}
		if err := s.step(k-s.window.First, control, state, s.spares[k&1]); err != nil {
			return err
		}
		state = s.spares[k&1]
	}
}
