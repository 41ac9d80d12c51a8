// Package calendar does date arithmetic in the calendars of the CF
// conventions, and reads dates as people write them.
package calendar

import (
	"fmt"
	"math"
	"strings"
)

// Calendar is one of the CF calendars.
type Calendar int

// The calendars. Standard is Julian before 15 October 1582 and Gregorian since.
const (
	Standard Calendar = iota
	Proleptic
	Julian
	NoLeap
	AllLeap
	Day360
)

const secondsPerDay = 86400

// Named returns the calendar of a CF name; "" is the standard one.
func Named(name string) (Calendar, error) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "", "standard", "gregorian":
		return Standard, nil
	case "proleptic_gregorian":
		return Proleptic, nil
	case "julian":
		return Julian, nil
	case "noleap", "no_leap", "365_day":
		return NoLeap, nil
	case "all_leap", "366_day":
		return AllLeap, nil
	case "360_day":
		return Day360, nil
	}
	return 0, fmt.Errorf("unknown calendar %q: set `calendar` to standard, proleptic_gregorian, julian, noleap, all_leap or 360_day", name)
}

func (c Calendar) String() string {
	return [...]string{"standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"}[c]
}

// Real reports whether the calendar counts the Earth's days. All such
// calendars give an instant the same day number.
func (c Calendar) Real() bool { return c <= Julian }

// Instant is a point in time. Days and seconds stay apart so that a distant
// epoch costs no precision. Second is in [0, 86400).
type Instant struct {
	Day    int
	Second float64
}

// Sub returns a - b in seconds.
func (a Instant) Sub(b Instant) float64 {
	return float64(a.Day-b.Day)*secondsPerDay + (a.Second - b.Second)
}

// Add returns a moved by some seconds, to the nearest microsecond.
func (a Instant) Add(seconds float64) Instant {
	days := math.Floor(seconds / secondsPerDay)
	second := math.Round((a.Second+(seconds-days*secondsPerDay))*1e6) / 1e6
	carry := math.Floor(second / secondsPerDay)
	return Instant{a.Day + int(days+carry), second - carry*secondsPerDay}
}

func floorDiv(a, b int) int {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

// reformDay is 15 October 1582, the first Gregorian day.
const reformDay = 2299161

// dayNumber counts days: the Julian day number in the real calendars.
func (c Calendar) dayNumber(year, month, day int) int {
	if c == Day360 {
		return year*360 + (month-1)*30 + day
	}
	// Years that start in March end with the leap day.
	if month < 3 {
		year, month = year-1, month+12
	}
	n := 365*year + (153*(month-3)+2)/5 + day
	switch c {
	case NoLeap:
		return n
	case AllLeap:
		return n + year
	}
	julian := n + floorDiv(year, 4) + 1721117
	gregorian := julian - floorDiv(year, 100) + floorDiv(year, 400) + 2
	if c == Julian || c == Standard && gregorian < reformDay {
		return julian
	}
	return gregorian
}

// monthStart is the day number of the first of a month counted from year 0.
func (c Calendar) monthStart(months int) int {
	year := floorDiv(months, 12)
	return c.dayNumber(year, months-12*year+1, 1)
}

// civil is the inverse of dayNumber.
func (c Calendar) civil(number int) (year, month, day int) {
	origin := c.monthStart(0)
	meanMonth := float64(c.monthStart(48000)-origin) / 48000
	months := int(float64(number-origin) / meanMonth)
	for c.monthStart(months) > number {
		months--
	}
	for c.monthStart(months+1) <= number {
		months++
	}
	year = floorDiv(months, 12)
	month, day = months-12*year+1, number-c.monthStart(months)+1
	if c == Standard && year == 1582 && month == 10 && day > 4 {
		day += 10
	}
	return year, month, day
}

// Instant places a date in the calendar.
func (c Calendar) Instant(d Date) (Instant, error) {
	if d.Month >= 1 && d.Month <= 12 {
		number := c.dayNumber(d.Year, d.Month, d.Day)
		if y, m, day := c.civil(number); y == d.Year && m == d.Month && day == d.Day {
			return Instant{Day: number}.Add(d.Second), nil
		}
	}
	return Instant{}, fmt.Errorf("%04d-%02d-%02d is not a day of the %s calendar", d.Year, d.Month, d.Day, c)
}

// Format writes an instant as 2006-01-02 15:04:05, with a fraction if it has one.
func (c Calendar) Format(t Instant) string {
	year, month, day := c.civil(t.Day)
	micro := int(math.Round(t.Second * 1e6))
	s := micro / 1e6
	text := fmt.Sprintf("%04d-%02d-%02d %02d:%02d:%02d", year, month, day, s/3600, s/60%60, s%60)
	if micro%1e6 != 0 {
		text += strings.TrimRight(fmt.Sprintf(".%06d", micro%1e6), "0")
	}
	return text
}

// addMonths keeps the day of the month, or takes the last of a shorter month.
func (c Calendar) addMonths(t Instant, n int) Instant {
	year, month, day := c.civil(t.Day)
	months := year*12 + month - 1 + n
	return Instant{min(c.monthStart(months)+day, c.monthStart(months+1)) - 1, t.Second}
}
