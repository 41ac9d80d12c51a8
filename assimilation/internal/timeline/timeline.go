// Package timeline holds the time axis of an assimilation, one entry per model
// step, and places other times on it.
package timeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// MaxSteps bounds an axis, so that a mistaken time unit is an error and does not
// exhaust memory.
const MaxSteps = 100_000_000

// An Axis is an increasing sequence of times, at most one model step apart.
type Axis struct {
	Times []float64
	// Step is the model's own time step.
	Step float64

	hidden   []bool    // times added between the requested ones; nil if there are none
	short    []bool    // steps that are shorter than Step; nil on a regular axis
	distinct []float64 // in order, the first time and those of observations, which must not be taken for one another
}

// Regular returns the axis that starts at the first observation and reaches the last in whole steps.
func Regular(o operators.Observations, step float64) (Axis, error) {
	times := o.Times()
	if len(times) == 0 {
		return Axis{}, errors.New("there are no observations, and no time axis")
	}
	first, last := times[0], times[len(times)-1]
	a := Axis{Step: step, distinct: distinctTimes(first, o, step)}
	steps := math.Round((last - first) / step)
	if !a.same(last, first+steps*step, step) {
		steps = math.Ceil((last - first) / step)
	}
	if !(steps <= MaxSteps) {
		return Axis{}, tooLong(first, last, step)
	}
	a.Times = make([]float64, int(steps)+1)
	for k := range a.Times {
		a.Times[k] = first + float64(k)*step
	}
	return a, nil
}

// Through returns the axis through the given times, on which the observations will be placed. It divides each
// gap as a rollout of the model does, and does not report the times that this adds.
func Through(times []float64, o operators.Observations, d simulators.Dynamics) (Axis, error) {
	step := d.TimeStep()
	if len(times) == 0 {
		return Axis{}, errors.New("the time axis is empty")
	}
	for i, t := range times {
		if math.IsNaN(t) || math.IsInf(t, 0) {
			return Axis{}, fmt.Errorf("entry %d of the time axis is %g", i, t)
		}
		if i > 0 && t <= times[i-1] {
			return Axis{}, fmt.Errorf("the time axis must increase, but time %.13g follows time %.13g", t, times[i-1])
		}
	}
	if first, last := times[0], times[len(times)-1]; (last-first)/step > MaxSteps {
		return Axis{}, tooLong(first, last, step)
	}
	a := Axis{Step: step, Times: []float64{times[0]}, hidden: []bool{false}, distinct: distinctTimes(times[0], o, step)}
	for _, to := range times[1:] {
		from := a.Times[a.Steps()]
		parts, dt, err := simulators.Substeps(d, from, to)
		if err != nil {
			return Axis{}, fmt.Errorf("the time axis: %w", err)
		}
		if parts == 0 && simulators.TraitsOf(d).FixedStep {
			continue // the same time again, which this model has no step to reach
		}
		short := parts == 0 || dt != step
		for part := 1; part < parts; part++ {
			a.add(from+(to-from)*float64(part)/float64(parts), true, short)
		}
		a.add(to, false, short)
	}
	return a, nil
}

func (a *Axis) add(t float64, hidden, short bool) {
	a.Times, a.hidden, a.short = append(a.Times, t), append(a.hidden, hidden), append(a.short, short)
}

// distinctTimes leaves out the times of a group that are about a step apart or more. Those are counted back from
// the group's last, so they inherit its rounding, and come close to another group's without meaning to differ.
func distinctTimes(first float64, o operators.Observations, step float64) []float64 {
	times := []float64{first}
	for i := range o.Groups {
		g := &o.Groups[i]
		if len(g.Times) == 0 {
			times = append(times, g.Time)
		}
		for k := 1; k < len(g.Times); k++ {
			if math.Abs(g.Times[k]-g.Times[k-1]) < step/2 {
				times = append(times, g.Times[k-1], g.Times[k])
			}
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func tooLong(first, last, step float64) error {
	return fmt.Errorf("times %.13g to %.13g span more than %d steps of %g: check that dt and the times have the same unit",
		first, last, MaxSteps, step)
}

// same says whether t stands for a time of the axis, beside a step of length dt.
func (a Axis) same(t, onAxis, dt float64) bool {
	if t == onAxis {
		return true
	}
	if _, listed := slices.BinarySearch(a.distinct, t); listed {
		return simulators.SameTime(t, onAxis, dt, a.distinct...)
	}
	return simulators.SameTime(t, onAxis, dt)
}

// Steps is the number of model steps.
func (a Axis) Steps() int { return len(a.Times) - 1 }

// Dt is the length of the step from time k to time k+1. It is exactly Step
// unless the step is shorter by more than rounding error.
func (a Axis) Dt(k int) float64 {
	if a.short != nil && a.short[k] {
		return a.Times[k+1] - a.Times[k]
	}
	return a.Step
}

// FirstShortStep returns the first step shorter than Step, or -1.
func (a Axis) FirstShortStep() int { return slices.Index(a.short, true) }

// Reported says whether time k was asked for.
func (a Axis) Reported(k int) bool { return a.hidden == nil || !a.hidden[k] }

// Contains says whether t lies on the axis or between two of its times.
func (a Axis) Contains(t float64) bool {
	first, last := a.Times[0], a.Times[a.Steps()]
	return t >= first && t <= last || a.same(t, first, a.Step) || a.same(t, last, a.Step)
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
	case until <= 0, until <= since && a.same(t, a.Times[next], a.Dt(next-1)):
		return next, 0
	case a.same(t, a.Times[next-1], a.Dt(next-1)):
		return next - 1, 0
	}
	return next - 1, since / (since + until)
}

// Frame returns which of some increasing times is nearest to step k, unless that one is nearer to another step.
func (a Axis) Frame(times []float64, k int) (frame int, found bool) {
	time := a.Times[k]
	frame, _ = slices.BinarySearch(times, time)
	if frame == len(times) || frame > 0 && time-times[frame-1] < times[frame]-time {
		frame--
	}
	gap := a.Step
	if times[frame] > time && k < a.Steps() {
		gap = a.Dt(k)
	} else if k > 0 {
		gap = a.Dt(k - 1)
	}
	return frame, math.Abs(times[frame]-time) <= gap/2
}
