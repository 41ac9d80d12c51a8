package dataset

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

// Clock ties model time to dates. The zero Clock has neither dates nor a unit.
type Clock struct {
	// Unit is the unit of model time, from "seconds" to "years". Months and
	// years are the calendar's. Dates are counted in days if it is empty.
	Unit string
	// Epoch is the date of time zero, or empty.
	Epoch string
	// Calendar is a CF calendar. The default is "standard".
	Calendar string
}

// scale leaves the epoch zero if the Clock has none.
func (c Clock) scale() (calendar.Scale, error) {
	cal, err := calendar.Named(c.Calendar)
	if err != nil {
		return calendar.Scale{}, err
	}
	unit, ok := calendar.UnitNamed(cmp.Or(c.Unit, "days"))
	if !ok {
		return calendar.Scale{}, fmt.Errorf("unknown `time_unit` %q: use seconds, minutes, hours, days, weeks, months or years", c.Unit)
	}
	if c.Epoch == "" {
		return calendar.Scale{Unit: unit, Calendar: cal}, nil
	}
	s, _, err := calendar.ParseScale(unit.Name+" since "+c.Epoch, cal)
	return s, err
}

// Units returns CF time units, such as "days since 2000-01-01 00:00:00".
// Without an epoch it returns Unit.
func (c Clock) Units() string {
	if c.Epoch == "" {
		return c.Unit
	}
	return cmp.Or(c.Unit, "days") + " since " + c.Epoch
}

// Date returns the date of a model time, with the time of day unless that is
// midnight. Without an epoch it returns the number.
func (c Clock) Date(t float64) string {
	if s, err := c.scale(); err == nil && c.Epoch != "" {
		if instant, ok := s.Instant(t); ok {
			return strings.TrimSuffix(s.Calendar.Format(instant), " 00:00:00")
		}
	}
	return strconv.FormatFloat(t, 'g', 15, 64)
}

// Time returns the model time of a date, or of a number, which stands as it is.
func (c Clock) Time(text string) (float64, error) {
	if t, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
		return t, nil
	}
	if c.Epoch == "" {
		return 0, fmt.Errorf("%q is not a number, and the data has no dates", text)
	}
	s, err := c.scale()
	if err != nil {
		return 0, err
	}
	start, _, err := parsePeriod(text, s.Calendar)
	return s.Time(start), err
}

// parsePeriod returns the first and last instants of a year, month, day or moment.
func parsePeriod(text string, cal calendar.Calendar) (start, end calendar.Instant, err error) {
	if year, err := strconv.Atoi(text); err == nil && year >= 0 && year <= 9999 {
		start, _ = cal.Instant(calendar.Date{Year: year, Month: 1, Day: 1})
		end, _ = cal.Instant(calendar.Date{Year: year + 1, Month: 1, Day: 1})
		return start, end.Add(-1e-6), nil
	}
	written, ok := calendar.Parse(text)
	if _, needsOrder := written.Evidence(); !ok || needsOrder {
		return start, end, fmt.Errorf("%q is not a date of the form 2020-01-31", text)
	}
	start, err = cal.Instant(written.Date(calendar.Unknown))
	return start, written.End(start, cal), err
}
