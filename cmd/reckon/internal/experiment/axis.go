package experiment

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/simulators"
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

// locate finds the frame, among sorted times, that goes with a time. Beyond what counts as the same time, it
// allows a thousandth of the spacing there, or the last digit of a float32: files of states are often stamped coarsely.
func locate(times []float64, time, dt float64) (index int, found bool) {
	if len(times) == 0 {
		return 0, false
	}
	i := nearest(times, time)
	spacing := spacingAt(times, time, dt)
	coarse := max(1e-3*spacing, min(0.05*spacing, 1e-7*math.Abs(time)))
	return i, math.Abs(times[i]-time) <= coarse || simulators.SameTime(times[i], time, spacing)
}

func nearest(times []float64, time float64) int {
	i, _ := slices.BinarySearch(times, time)
	if i == len(times) || i > 0 && time-times[i-1] < times[i]-time {
		i--
	}
	return i
}

// spacingAt is the shortest of dt and the gaps on each side of the nearest of some sorted times.
func spacingAt(times []float64, time, dt float64) float64 {
	i := nearest(times, time)
	for k := max(i, 1); k <= i+1 && k < len(times); k++ {
		dt = min(dt, times[k]-times[k-1])
	}
	return dt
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
		return nil, b.Time.Block.Errorf("the end (time %.13g) comes before the start (time %.13g)", end, start)
	}
	dt := b.Problem.Dynamics.TimeStep()
	distinct := []float64{start}
	for _, group := range b.Problem.Observations.Groups {
		distinct = append(distinct, group.Time)
	}
	slices.Sort(distinct)
	if b.Time.At == "observations" {
		times := []float64{start}
		for _, t := range b.Problem.Observations.Times() {
			previous := times[len(times)-1]
			repeats := t <= start || simulators.SameTime(t, previous, spacingAt(times, previous, dt), distinct...)
			if !repeats && (t <= end || simulators.SameTime(t, end, dt, distinct...)) {
				times = append(times, t)
			}
		}
		return times, nil
	}
	step, at, remedy := b.Time.Step, b.Time.Block.Key("step"), "give a longer step"
	if step == 0 {
		step, at, remedy = dt, b.Model.At, "check dt and time_unit"
	}
	steps := math.Round((end - start) / step)
	if !simulators.SameTime(end, start+steps*step, min(step, dt), distinct...) {
		steps = math.Ceil((end - start) / step)
	}
	if steps > maxTimes {
		return nil, at.Errorf("from time %.13g to %.13g in steps of %g is %.3g steps, and the limit is %d; %s",
			start, end, step, steps, maxTimes, remedy)
	}
	return regular(start, step, int(steps)), nil
}

// IsAmong reports whether a time of the analysis is one of some increasing times, to within rounding.
func (s *Setup) IsAmong(times []float64, time float64) bool {
	_, found := locate(times, time, spacingAt(s.Problem.Times, time, s.Problem.Dynamics.TimeStep()))
	return found
}
