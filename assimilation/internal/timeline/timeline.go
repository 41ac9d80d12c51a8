// Package timeline holds the time axis of an assimilation, one entry per model
// step, and places other times on it.
package timeline

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// MaxSteps bounds an axis, so that a mistaken time unit is an error and does not
// exhaust memory.
const MaxSteps = 100_000_000

// An Axis is an increasing sequence of times, at most one model step apart.
type Axis struct {
	Times []float64
	// Step is the model's own time step.
	Step float64

	hidden []bool // times added between the requested ones; nil if there are none
}

// Regular returns the axis that starts at first and reaches last in whole steps.
func Regular(first, last, step float64) (Axis, error) {
	a := Axis{Step: step}
	steps := math.Ceil((last - first - a.slack(last)) / step)
	if !(steps <= MaxSteps) {
		return Axis{}, tooLong(first, last, step)
	}
	a.Times = make([]float64, int(max(steps, 0))+1)
	for k := range a.Times {
		a.Times[k] = first + float64(k)*step
	}
	return a, nil
}

// Through returns the axis through the given times. A gap longer than step is
// split into equal parts, which are not reported.
func Through(times []float64, step float64) (Axis, error) {
	if len(times) == 0 {
		return Axis{}, errors.New("the time axis is empty")
	}
	for i, t := range times {
		if math.IsNaN(t) || math.IsInf(t, 0) {
			return Axis{}, fmt.Errorf("time %d of the time axis is %g", i, t)
		}
		if i > 0 && t <= times[i-1] {
			return Axis{}, fmt.Errorf("the time axis must increase, but %g follows %g", t, times[i-1])
		}
	}
	if first, last := times[0], times[len(times)-1]; (last-first)/step > MaxSteps {
		return Axis{}, tooLong(first, last, step)
	}
	a := Axis{Step: step, Times: []float64{times[0]}, hidden: []bool{false}}
	for i, t := range times[1:] {
		gap := t - times[i]
		parts := math.Ceil((gap - a.slack(t)) / step)
		for part := 1.0; part < parts; part++ {
			a.Times, a.hidden = append(a.Times, times[i]+gap*part/parts), append(a.hidden, true)
		}
		a.Times, a.hidden = append(a.Times, t), append(a.hidden, false)
	}
	return a, nil
}

func tooLong(first, last, step float64) error {
	return fmt.Errorf("the times from %g to %g span more than %d steps of %g: check that dt and the times have the same unit",
		first, last, MaxSteps, step)
}

// slack is the distance within which two times near t count as the same.
func (a Axis) slack(t float64) float64 { return 1e-6*a.Step + 1e-15*math.Abs(t) }

// Steps is the number of model steps.
func (a Axis) Steps() int { return len(a.Times) - 1 }

// Dt is the length of the step from time k to time k+1. It is exactly Step
// unless the step is shorter by more than rounding error.
func (a Axis) Dt(k int) float64 {
	if dt := a.Times[k+1] - a.Times[k]; a.Step-dt > a.slack(a.Times[k]) {
		return dt
	}
	return a.Step
}

// FirstShortStep returns the first step shorter than Step, or -1.
func (a Axis) FirstShortStep() int {
	for k := range a.Steps() {
		if a.Dt(k) != a.Step {
			return k
		}
	}
	return -1
}

// Reported says whether time k was asked for.
func (a Axis) Reported(k int) bool { return a.hidden == nil || !a.hidden[k] }

// Contains says whether t lies on the axis or between two of its times.
func (a Axis) Contains(t float64) bool {
	return t >= a.Times[0]-a.slack(t) && t <= a.Times[a.Steps()]+a.slack(t)
}

// Locate places a time that the axis contains. It lies the given fraction of the
// way from that step to the next, and exactly on the step if the fraction is 0.
func (a Axis) Locate(t float64) (step int, fraction float64) {
	next := min(sort.SearchFloat64s(a.Times, t), a.Steps())
	if next == 0 {
		return 0, 0
	}
	since, until := t-a.Times[next-1], a.Times[next]-t
	switch {
	case until <= since && until <= a.slack(t):
		return next, 0
	case since <= a.slack(t):
		return next - 1, 0
	}
	return next - 1, since / (since + until)
}
