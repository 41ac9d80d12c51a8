package calendar

import (
	"fmt"
	"math"
	"strings"
)

// Unit is a unit of time: a number of seconds, or of calendar months.
type Unit struct {
	Name    string
	Seconds float64
	Months  int
}

// Days is the default unit.
var Days = Unit{Name: "days", Seconds: secondsPerDay}

// UnitNamed returns the unit of a name such as "hours", "hour" or "h".
func UnitNamed(name string) (Unit, bool) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "nanoseconds", "nanosecond", "ns":
		return Unit{Name: "nanoseconds", Seconds: 1e-9}, true
	case "microseconds", "microsecond", "us":
		return Unit{Name: "microseconds", Seconds: 1e-6}, true
	case "milliseconds", "millisecond", "msecs", "msec", "millisec", "ms":
		return Unit{Name: "milliseconds", Seconds: 1e-3}, true
	case "seconds", "second", "secs", "sec", "s":
		return Unit{Name: "seconds", Seconds: 1}, true
	case "minutes", "minute", "mins", "min":
		return Unit{Name: "minutes", Seconds: 60}, true
	case "hours", "hour", "hrs", "hr", "h":
		return Unit{Name: "hours", Seconds: 3600}, true
	case "days", "day", "d":
		return Days, true
	case "weeks", "week":
		return Unit{Name: "weeks", Seconds: 7 * secondsPerDay}, true
	case "months", "month", "mon":
		return Unit{Name: "months", Months: 1}, true
	case "years", "year", "yrs", "yr", "common_years", "common_year":
		return Unit{Name: "years", Months: 12}, true
	}
	return Unit{}, false
}

// Scale measures time in a unit from an epoch.
type Scale struct {
	Unit     Unit
	Epoch    Instant
	Calendar Calendar
}

// cutEpoch splits units at one of the words that UDUNITS takes for "since".
func cutEpoch(units string) (name, epoch string, found bool) {
	units = strings.Join(strings.Fields(strings.ToLower(units)), " ")
	if name, epoch, found = strings.Cut(units, " since "); found {
		return name, epoch, true
	}
	for _, word := range []string{" after ", " from ", " ref ", "@"} {
		// These also occur in prose, as in "days after sowing" and "metres from shore".
		name, epoch, found = strings.Cut(units, word)
		_, isUnit := UnitNamed(name)
		if _, isDate := Parse(epoch); found && isUnit && isDate {
			return name, epoch, true
		}
	}
	return "", "", false
}

// HasEpoch reports whether units are of the form that ParseScale reads.
func HasEpoch(units string) bool {
	_, _, found := cutEpoch(units)
	return found
}

// ParseScale reads CF time units such as "hours since 1980-01-14 14:00:00".
// It reports false for text of another form.
func ParseScale(units string, c Calendar) (Scale, bool, error) {
	name, since, found := cutEpoch(units)
	if !found {
		return Scale{}, false, nil
	}
	unit, ok := UnitNamed(name)
	if !ok {
		return Scale{}, true, fmt.Errorf("time units %q: %q is not a unit of time", units, name)
	}
	written, ok := Parse(since)
	if !ok {
		return Scale{}, true, fmt.Errorf("time units %q: %q is not a date", units, since)
	}
	epoch, err := c.Instant(written.Epoch())
	if err != nil {
		return Scale{}, true, fmt.Errorf("time units %q: %w", units, err)
	}
	return Scale{unit, epoch, c}, true, nil
}

// Instant returns the instant of a time. It reports false if that lies more
// than a hundred million years from the epoch.
func (s Scale) Instant(t float64) (Instant, bool) {
	const reach = 1e8 * 365 * secondsPerDay
	if !(math.Abs(t)*(s.Unit.Seconds+float64(s.Unit.Months)*30*secondsPerDay) < reach) {
		return Instant{}, false
	}
	if s.Unit.Months == 0 {
		return s.Epoch.Add(t * s.Unit.Seconds), true
	}
	months := t * float64(s.Unit.Months)
	whole := math.Floor(months)
	start := s.Calendar.addMonths(s.Epoch, int(whole))
	return start.Add((months - whole) * s.Calendar.addMonths(s.Epoch, int(whole)+1).Sub(start)), true
}

// Time returns the time of an instant.
func (s Scale) Time(t Instant) float64 {
	if s.Unit.Months == 0 {
		return t.Sub(s.Epoch) / s.Unit.Seconds
	}
	y0, m0, _ := s.Calendar.civil(s.Epoch.Day)
	y1, m1, _ := s.Calendar.civil(t.Day)
	whole := (y1-y0)*12 + m1 - m0
	if t.Sub(s.Calendar.addMonths(s.Epoch, whole)) < 0 {
		whole--
	}
	start := s.Calendar.addMonths(s.Epoch, whole)
	part := t.Sub(start) / s.Calendar.addMonths(s.Epoch, whole+1).Sub(start)
	return (float64(whole) + part) / float64(s.Unit.Months)
}
