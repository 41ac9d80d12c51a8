package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

// stamps are a file's times in its own order: either numbers or dates.
type stamps struct {
	numbers  []float64
	unit     string // of the numbers, if the file gives one
	dates    []calendar.Instant
	calendar calendar.Calendar
	counted  bool // the file has no times
}

// timeline is the outcome of selecting, converting and sorting stamps.
type timeline struct {
	stamps stamps
	clock  Clock
	times  []float64 // distinct and ascending
	frame  []int32   // for each stamp its place in times, or -1 if it is left out
}

// countedStamps stand in for times that a file does not have.
func countedStamps(n int) stamps {
	s := stamps{numbers: make([]float64, n), counted: true}
	for i := range s.numbers {
		s.numbers[i] = float64(i)
	}
	return s
}

// stampsInUnits makes dates of numbers whose units have an epoch.
func stampsInUnits(numbers []float64, units string, cal calendar.Calendar) (stamps, error) {
	scale, dated, err := calendar.ParseScale(units, cal)
	if !dated || err != nil {
		return stamps{numbers: numbers, unit: units}, err
	}
	s := stamps{dates: make([]calendar.Instant, len(numbers)), calendar: cal}
	for i, t := range numbers {
		var ok bool
		if s.dates[i], ok = scale.Instant(t); !ok {
			return s, fmt.Errorf("the time of %g in %q is no date", t, units)
		}
	}
	return s, nil
}

func (s stamps) resolve(o Options) (timeline, error) {
	if len(s.numbers)+len(s.dates) == 0 {
		return timeline{}, fmt.Errorf("the file has a header but no data")
	}
	convert := s.numberTimes
	if len(s.dates) > 0 {
		convert = s.dateTimes
	}
	times, clock, err := convert(o)
	if err != nil {
		return timeline{}, err
	}
	line := timeline{stamps: s, clock: clock, frame: make([]int32, len(times))}
	line.times = slices.DeleteFunc(slices.Clone(times), math.IsNaN)
	slices.Sort(line.times)
	line.times = slices.Compact(line.times)
	next := 0 // most files are in order
	for i, t := range times {
		if math.IsNaN(t) {
			line.frame[i] = -1
			continue
		}
		if next >= len(line.times) || line.times[next] != t {
			next, _ = slices.BinarySearch(line.times, t)
		}
		line.frame[i] = int32(next)
		next++
	}
	if o.TimeStep > 0 {
		line.clock = o.Clock
		for k := range line.times {
			line.times[k] = float64(k) * o.TimeStep
		}
	}
	return line, nil
}

// outsideRange is the error of stamps that all lie outside `from` and `to`.
type outsideRange struct {
	error
	stamps stamps
}

func (s stamps) noneKept(o Options, first, last string) error {
	return &outsideRange{fmt.Errorf("no time lies between `from` %q and `to` %q: the data runs from %s to %s", o.From, o.To, first, last), s}
}

// numberTimes gives NaN for the stamps that are left out.
func (s stamps) numberTimes(o Options) ([]float64, Clock, error) {
	bounds := [2]float64{math.Inf(-1), math.Inf(1)}
	for i, text := range []string{o.From, o.To} {
		if text != "" {
			var err error
			if bounds[i], err = strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
				return nil, o.Clock, fmt.Errorf("`from` and `to` must be numbers, since the file has no dates, but one is %q", text)
			}
		}
	}
	from, to := calendar.Unit{Seconds: 1}, calendar.Unit{Seconds: 1}
	if a, _ := calendar.UnitNamed(s.unit); a.Seconds > 0 {
		if b, _ := calendar.UnitNamed(o.Clock.Unit); b.Seconds > 0 && a != b {
			from, to = a, b
		}
	}
	times, kept := make([]float64, len(s.numbers)), false
	for i, t := range s.numbers {
		times[i] = math.NaN()
		if t >= bounds[0] && t <= bounds[1] {
			times[i], kept = t*from.Seconds/to.Seconds, true
		}
	}
	if !kept {
		return nil, o.Clock, s.noneKept(o, fmt.Sprint(slices.Min(s.numbers)), fmt.Sprint(slices.Max(s.numbers)))
	}
	return times, o.Clock, nil
}

func compareInstants(a, b calendar.Instant) int { return cmp.Compare(a.Sub(b), 0) }

// dateTimes gives NaN for the stamps that are left out.
func (s stamps) dateTimes(o Options) ([]float64, Clock, error) {
	clock := o.Clock
	first, last := slices.MinFunc(s.dates, compareInstants), slices.MaxFunc(s.dates, compareInstants)
	from, to := first, last
	var err error
	if o.From != "" {
		if from, _, err = parsePeriod(o.From, s.calendar); err != nil {
			return nil, clock, fmt.Errorf("`from`: %w", err)
		}
	}
	if o.To != "" {
		if _, to, err = parsePeriod(o.To, s.calendar); err != nil {
			return nil, clock, fmt.Errorf("`to`: %w", err)
		}
	}
	kept := func(d calendar.Instant) bool { return d.Sub(from) >= 0 && d.Sub(to) <= 0 }
	if !slices.ContainsFunc(s.dates, kept) {
		return nil, clock, s.noneKept(o, s.calendar.Format(first), s.calendar.Format(last))
	}
	if o.TimeStep > 0 {
		clock = Clock{} // only the order of the dates matters
	}
	scale, err := clock.scale()
	if err != nil {
		return nil, clock, err
	}
	if clock.Epoch == "" {
		scale.Epoch, scale.Calendar = last, s.calendar
		for _, d := range s.dates {
			if kept(d) && d.Sub(scale.Epoch) < 0 {
				scale.Epoch = d
			}
		}
		clock = Clock{Unit: scale.Unit.Name, Epoch: s.calendar.Format(scale.Epoch), Calendar: s.calendar.String()}
	}
	if scale.Calendar != s.calendar && (!scale.Calendar.Real() || !s.calendar.Real()) {
		return nil, clock, fmt.Errorf("the file's calendar is %s but the other data's is %s: convert one, or set `time_step` to pair their frames in order", s.calendar, scale.Calendar)
	}
	times := make([]float64, len(s.dates))
	for i, d := range s.dates {
		if times[i] = math.NaN(); kept(d) {
			times[i] = scale.Time(d)
		}
	}
	return times, clock, nil
}
