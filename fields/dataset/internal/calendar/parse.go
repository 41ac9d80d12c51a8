package calendar

import (
	"regexp"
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
}

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d\d?)(?::?(\d\d?)(?::?(\d\d?(?:[.,]\d*)?))?)? *([ap]m)? *(?:z|utc|gmt)? *(?:([+-]?)(\d\d?)(?::?(\d\d))?)?$`)
})

// Parse reads a date in the usual spellings: 2020-01-31, 2020/1/31, 2020-01,
// 31.01.2020, 1/31/2020, 31 Jan 2020, January 31st, 2020, Jan 2020 and
// 20200131, each with an optional time of day and zone.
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
		case end == 8 && n == 0:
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
			if month := monthNamed(rest[:end]); month > 0 && named < 0 {
				w.parts[n], named = month, n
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
	rest = strings.TrimLeft(rest, "t_, ")
	if w.noClock = rest == "" || rest == "z" || rest == "utc"; w.noClock {
		return w, true
	}
	var ok bool
	w.second, ok = parseClock(rest)
	return w, ok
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

func monthNamed(word string) int32 {
	for i, name := range [...]string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"} {
		if len(word) >= 3 && strings.HasPrefix(name, word) {
			return int32(i + 1)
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

func parseClock(text string) (seconds float64, ok bool) {
	m := clockPattern().FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	number := func(i int) float64 {
		if m[i] == "" {
			return 0
		}
		v, _ := strconv.ParseFloat(strings.Replace(m[i], ",", ".", 1), 64)
		return v
	}
	hour, minute, second := number(1), number(2), number(3)
	if hour > 24 || minute > 59 || second >= 61 || m[4] != "" && hour > 12 || number(6) > 14 {
		return 0, false
	}
	if m[4] != "" && hour == 12 {
		hour = 0
	}
	if m[4] == "pm" {
		hour += 12
	}
	zone := number(6)*3600 + number(7)*60
	if m[5] == "-" {
		zone = -zone
	}
	return hour*3600 + minute*60 + second - zone, true
}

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
		d.Year = 1969 + (d.Year+31)%100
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
