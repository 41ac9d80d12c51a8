package experiment

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
)

// maxTimes bounds a time axis, so that a slip in dt is an error and not an exhausted machine.
const maxTimes = 50_000_000

type timeKeys struct {
	Block config.Node

	Start string  `yaml:"start" doc:"the first time, a number or a date; the twin's start or the first observation by default"`
	End   string  `yaml:"end" doc:"the last time; the twin's end or the last observation by default"`
	Step  float64 `yaml:"step" check:"positive" doc:"the spacing; the model's dt by default"`
	At    string  `yaml:"at" check:"oneof=steps observations" doc:"whether states lie on regular steps (the default) or on the observation times"`
}

// regular returns the times of a number of equal steps.
func regular(start, step float64, steps int) []float64 {
	times := make([]float64, steps+1)
	for k := range times {
		times[k] = start + float64(k)*step
	}
	return times
}

// locate finds a time among sorted ones, allowing for times that were printed or kept as float32.
func locate(times []float64, time, dt float64) (index int, found bool) {
	if len(times) == 0 {
		return 0, false
	}
	i, _ := slices.BinarySearch(times, time)
	if i == len(times) || i > 0 && time-times[i-1] < times[i]-time {
		i--
	}
	tolerance := max(1e-3*dt, min(0.05*dt, 1e-7*math.Abs(time)))
	return i, math.Abs(times[i]-time) <= tolerance
}

// bound reads time.start or time.end.
func (b *builder) bound(key, text string, otherwise float64) (float64, error) {
	if text == "" {
		return otherwise, nil
	}
	time, err := b.Clock.Time(text)
	return time, b.Time.Block.Key(key).Wrap(err)
}

// stateTimes is the axis on which the state is estimated.
func (b *builder) stateTimes() ([]float64, error) {
	first, last := math.Inf(1), math.Inf(-1)
	if b.Twin != nil {
		first, last = b.Truth.span[0], b.Truth.span[1]
	}
	for _, group := range b.Problem.Observations.Groups {
		first, last = min(first, group.Time), max(last, group.Time)
		if len(group.Times) > 0 {
			first = min(first, group.Times[0])
		}
	}
	start, err := b.bound("start", b.Time.Start, first)
	if err != nil {
		return nil, err
	}
	end, err := b.bound("end", b.Time.End, last)
	if err != nil {
		return nil, err
	}
	if end < start {
		return nil, b.Time.Block.Errorf("the end (%g) comes before the start (%g)", end, start)
	}
	if b.Time.At == "observations" {
		times := slices.DeleteFunc(b.Problem.Observations.Times(), func(t float64) bool { return t <= start || t > end })
		return slices.Insert(times, 0, start), nil
	}
	step, at, remedy := b.Time.Step, b.Time.Block.Key("step"), "give a longer step"
	if step == 0 {
		step, at, remedy = b.Problem.Dynamics.TimeStep(), b.Model.At, "check dt and time_unit"
	}
	steps := math.Ceil((end-start-1e-15*math.Abs(end))/step - 1e-6) // the slack that the methods allow
	if steps > maxTimes {
		return nil, at.Errorf("from time %g to %g in steps of %g is %.3g steps, and the limit is %d; %s",
			start, end, step, steps, maxTimes, remedy)
	}
	return regular(start, step, int(steps)), nil
}
