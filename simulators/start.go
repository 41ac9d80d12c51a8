package simulators

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
)

// StartWarning says how much d changes a state at time t merely by taking it up, as [QG] does when it levels the
// walls. It is empty if the state meets the model's constraints to the precision of float32, and also if a step
// cannot be taken, which a run reports. A nil forcing is the model's own.
//
// The change is that of a step of length zero. A model with Traits.FixedStep has no such step, so there it is what
// Traits.Project removes, provided that a step leaves nothing for it to remove.
func StartWarning(d Dynamics, state []float64, t float64, forcing *Forcing) string {
	if m, ok := d.(*Model); checkBasics(d) != nil || ok && m.Tendency != nil {
		return "" // an integrator adds nothing in no time
	}
	if state = zeroOnLand(d.Layout(), state); len(state) != d.Layout().Size() || firstNonFinite(state) >= 0 {
		return ""
	}
	takeUp := afterNoTime
	if TraitsOf(d).FixedStep {
		takeUp = afterProjection
	}
	taken := takeUp(d, state, t, forcing)
	if taken == nil {
		return ""
	}
	changes := describeChanges(d.Layout(), state, taken)
	if changes == nil {
		return ""
	}
	return fmt.Sprintf("it does not meet the constraints of %s, whose first step changes %s; to avoid that, start from a state that the model has stepped",
		TraitsOf(d).label(), strings.Join(changes, ", and "))
}

// afterNoTime is nil unless the result is one that the model keeps. Otherwise the model just ignores Inputs.Dt.
func afterNoTime(d Dynamics, state []float64, t float64, forcing *Forcing) []float64 {
	s, err := newStepper(d, state, RolloutOptions{Forcing: forcing}, true)
	if err != nil {
		return nil
	}
	once := s.trial(t, 0)
	if once == nil || describeChanges(d.Layout(), state, once) == nil {
		return nil
	}
	// A model that ignores Dt may move slowly, so the second change is judged against the first too.
	twice := s.trial(t, 0)
	if twice == nil || floats.Distance(once, twice, 2) > 1e-3*floats.Distance(state, once, 2) {
		return nil
	}
	return once
}

// afterProjection is nil unless the constraint binds states, and not only increments as a conserved total does.
func afterProjection(d Dynamics, state []float64, t float64, forcing *Forcing) []float64 {
	if TraitsOf(d).Project == nil {
		return nil
	}
	s, err := newStepper(d, state, RolloutOptions{Forcing: forcing}, false)
	if err != nil {
		return nil
	}
	next := s.trial(t, d.TimeStep())
	if next == nil {
		return nil
	}
	project := func(x []float64) []float64 {
		projected, _ := ProjectIncrement(d, graph.Const(x)).Constant()
		return projected
	}
	if kept := project(next); len(kept) != len(next) || describeChanges(d.Layout(), next, kept) != nil {
		return nil
	}
	return project(state)
}

// trial takes one step and returns a copy of the state, or nil if that fails.
func (s *stepper) trial(t, dt float64) []float64 {
	if s.step(t, dt) != nil || firstNonFinite(s.state) >= 0 {
		return nil
	}
	return append([]float64(nil), s.state...)
}

// describeChanges has a phrase for each field that differs by more than rounding.
func describeChanges(layout *fields.Layout, before, after []float64) (changes []string) {
	// The first allows for float32 or seven digits, and the second for arithmetic that mixes fields.
	const ofField, ofState = 2e-6, 1e-12
	largest := math.Inf(1)
	floor := ofState * floats.Norm(before, largest)
	for _, name := range layout.Names() {
		start, end := layout.Range(name)
		change := floats.SubTo(make([]float64, end-start), after[start:end], before[start:end])
		worst := floats.MaxIdx(change)
		if lowest := floats.MinIdx(change); -change[lowest] > change[worst] {
			worst = lowest
		}
		if size := floats.Norm(before[start:end], largest); math.Abs(change[worst]) > ofField*size+floor {
			changes = append(changes, fmt.Sprintf("%s by up to %.3g (at %s; the field's values reach %.3g)",
				name, math.Abs(change[worst]), layout.Label(start+worst), size))
		}
	}
	return changes
}
