package calendar

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Date is a day and the seconds since its midnight in UTC, which a time zone
// can take outside [0, 86400).
type Date struct {
	Year, Month, Day int
	Second           float64
}

// Order is the order of the numbers in a date.
type Order uint8

// The orders. Unknown stands for a date such as 03/04/2020.
const (
	Unknown Order = iota
	YMD
	DMY
	MDY
)

// Written is a date as it stands in a file, before its order is settled.
type Written struct {
	second    float64
	parts     [3]int32
	order     Order // the order that the spelling fixes
	shortYear bool
	noDay     bool
	noClock   bool
	zoned     bool
}

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d\d?)(?::?(\d\d?)(?::?(\d\d?(?:[.,]\d*)?))?)? *([ap]m)? *(z|utc|gmt)? *(?:([+-]?)(\d\d?)(?::?(\d\d))?)?$`)
})

// Parse reads a date in the usual spellings: 2020-01-31, 2020/1/31, 2020-01,
// 31.01.2020, 1/31/2020, 31 Jan 2020, January 31st, 2020, Jan 2020 and
// 20200131 (to 20200131235959), each with an optional time of day and zone.
func Parse(text string) (Written, bool) {
	rest := strings.ToLower(strings.TrimSpace(text))
	var w Written
	var digits [3]int
	n, named, dots := 0, -1, 0
	for n < 3 && rest != "" {
		end := 0
		for end < len(rest) && rest[end] >= '0' && rest[end] <= '9' {
			end++
		}
		switch {
		case n == 0 && end >= 8 && end <= 14 && end%2 == 0:
			end = 8
			v, _ := strconv.Atoi(rest[:end])
			w.parts, digits, n = [3]int32{int32(v / 10000), int32(v / 100 % 100), int32(v % 100)}, [3]int{4, 2, 2}, 3
		case end > 5:
			return w, false
		case end > 0:
			v, _ := strconv.Atoi(rest[:end])
			w.parts[n], digits[n] = int32(v), end
			n++
		default:
			for end < len(rest) && rest[end] >= 'a' && rest[end] <= 'z' {
				end++
			}
			if month := MonthNamed(rest[:end]); month > 0 && named < 0 {
				w.parts[n], named = int32(month), n
				n++
			} else if !isFiller(rest[:end], n) {
				return w, false
			}
		}
		if rest = rest[end:]; n < 3 {
			if strings.HasPrefix(rest, ".") {
				dots++
			}
			rest = strings.TrimLeft(rest, "-/., ")
		}
	}
	if !w.arrange(n, named, dots, digits) {
		return w, false
	}
	rest = strings.TrimLeft(rest, "t_,: ")
	if w.noClock = rest == "" || rest == "z" || rest == "utc"; w.noClock {
		w.zoned = rest != ""
		return w, true
	}
	return w.At(rest)
}

// arrange works out what the spelling says about the order of the n parts.
func (w *Written) arrange(n, named, dots int, digits [3]int) bool {
	p := w.parts
	switch {
	case n == 2 && digits[0] == 4 && dots == 0:
		w.parts, w.order, w.noDay = [3]int32{p[0], p[1], 1}, YMD, true
	case n == 2 && digits[1] == 4 && (dots == 0 || named == 0):
		w.parts, w.order, w.noDay = [3]int32{p[1], p[0], 1}, YMD, true
	case n < 3 || named == 2:
		return false
	case digits[0] > 2:
		w.order = YMD
	case named == 0:
		w.order, w.shortYear = MDY, digits[2] <= 2
	case named == 1 || dots == 2 && digits[2] == 4: // no country writes month.day.year
		w.order, w.shortYear = DMY, digits[2] <= 2
	default:
		w.shortYear = digits[2] <= 2
	}
	return true
}

// MonthNamed returns the number of a month's English name in lower case, or 0.
func MonthNamed(word string) int {
	for i, name := range [...]string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"} {
		if len(word) >= 3 && strings.HasPrefix(name, word) {
			return i + 1
		}
	}
	return 0
}

// isFiller accepts a weekday before the date, and the ending of an ordinal.
func isFiller(word string, partsRead int) bool {
	if partsRead > 0 {
		return word == "st" || word == "nd" || word == "rd" || word == "th" || word == "of"
	}
	for _, name := range [...]string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"} {
		if len(word) >= 3 && strings.HasPrefix(name, word) {
			return true
		}
	}
	return false
}

// At adds a time of day, such as 6:30 pm, 183000 or 18:30 EST, to a date.
func (w Written) At(clock string) (Written, bool) {
	clock = strings.ToLower(clock)
	m := clockPattern().FindStringSubmatch(clock)
	if space := strings.LastIndexByte(clock, ' '); m == nil && space > 0 {
		m = clockPattern().FindStringSubmatch(clock[:space])
		offset, ok := zones[strings.ToUpper(clock[space+1:])]
		if m == nil || m[5]+m[7] != "" || !ok {
			return w, false
		}
		w = w.In(offset * 3600)
	}
	if m == nil {
		return w, false
	}
	number := func(i int) float64 {
		if m[i] == "" {
			return 0
		}
		v, _ := strconv.ParseFloat(strings.Replace(m[i], ",", ".", 1), 64)
		return v
	}
	hour, minute, second := number(1), number(2), number(3)
	if hour > 24 || minute > 59 || second >= 61 || m[4] != "" && hour > 12 || number(7) > 14 {
		return w, false
	}
	if m[4] != "" && hour == 12 {
		hour = 0
	}
	if m[4] == "pm" {
		hour += 12
	}
	zone := number(7)*3600 + number(8)*60
	if m[6] == "-" {
		zone = -zone
	}
	w.zoned = w.zoned || m[5]+m[7] != ""
	return w.Add(hour*3600 + minute*60 + second - zone), true
}

// Day returns the start of a day that is given in numbers.
func Day(year, month, day int) Written {
	return Written{parts: [3]int32{int32(year), int32(month), int32(day)}, order: YMD, noClock: true}
}

// Compact reads a number as a stamp from 20200131 to 20200131235959. It reports
// false if a part is out of range, as in most counts of seconds.
func Compact(x float64) (Written, bool) {
	if !(x >= 1e7 && x < 1e14) || x != math.Floor(x) {
		return Written{}, false
	}
	n, dayOnly := int64(x), x < 1e8
	for n < 1e12 {
		n *= 100
	}
	part := func(unit int64) int { return int(n / unit % 100) }
	year, month, day, hour, minute, second := int(n/1e10), part(1e8), part(1e6), part(1e4), part(100), part(1)
	w := Day(year, month, day)
	if !dayOnly {
		w = w.Add(float64(hour*3600 + minute*60 + second))
	}
	return w, year >= 1000 && w.Possible() && minute < 60 && second <= 60 && w.second <= secondsPerDay
}

// Possible reports whether the month and the day are in range in some order.
func (w Written) Possible() bool {
	return slices.ContainsFunc([]Order{YMD, DMY, MDY}, func(order Order) bool {
		d := w.Date(order)
		return d.Month >= 1 && d.Month <= 12 && d.Day >= 1 && d.Day <= 31
	})
}

// Add moves the time of day on.
func (w Written) Add(seconds float64) Written {
	w.second, w.noClock = w.second+seconds, false
	return w
}

// In takes the date to be in a zone so many seconds east of Greenwich.
func (w Written) In(offset float64) Written {
	w.second, w.zoned = w.second-offset, true
	return w
}

// HasClock reports whether a time of day is written.
func (w Written) HasClock() bool { return !w.noClock }

// HasZone reports whether a zone is written.
func (w Written) HasZone() bool { return w.zoned }

// FullYear puts a year of two digits between 1969 and 2068.
func FullYear(year int) int { return 1969 + (year+31)%100 }

// Evidence returns the order that this date proves for others like it, and
// whether its own meaning depends on the order.
func (w Written) Evidence() (proves Order, needsOrder bool) {
	switch a, b := w.parts[0], w.parts[1]; {
	case w.order != Unknown:
		return Unknown, false
	case w.shortYear:
		return Unknown, true
	case a > 12:
		return DMY, true
	case b > 12:
		return MDY, true
	default:
		return Unknown, a != b
	}
}

// Date resolves the date, with an order for spellings that leave it open.
// Two-digit years are 1969 to 2068.
func (w Written) Date(order Order) Date {
	if w.order != Unknown {
		order = w.order
	}
	a, b, c := int(w.parts[0]), int(w.parts[1]), int(w.parts[2])
	d := Date{Year: c, Month: b, Day: a, Second: w.second}
	switch {
	case order == MDY:
		d.Month, d.Day = a, b
	case order == YMD && (w.order == YMD || w.shortYear):
		d.Year, d.Day = a, c
	}
	if w.shortYear {
		d.Year = FullYear(d.Year)
	}
	return d
}

// Epoch resolves the date as CF units mean it: 1-1-1 is in year 1.
func (w Written) Epoch() Date {
	if w.order == Unknown && w.shortYear {
		w.order, w.shortYear = YMD, false
	}
	return w.Date(YMD)
}

// End returns the last instant of the month, day or moment that starts at start.
func (w Written) End(start Instant, c Calendar) Instant {
	switch {
	case w.noDay:
		return c.addMonths(start, 1).Add(-1e-6)
	case w.noClock:
		return start.Add(secondsPerDay - 1e-6)
	}
	return start
}

// Later moves the date on, and gives it a time of day only if that is not by whole days.
func (w Written) Later(seconds float64) Written {
	w.second, w.noClock = w.second+seconds, w.noClock && math.Mod(seconds, secondsPerDay) == 0
	return w
}
