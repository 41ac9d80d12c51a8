package dataset

import (
	"fmt"
	"math"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

const secondsPerDay = 86400

// A spreadsheet's day numbers from 1927 to 2119.
const firstSerial, lastSerial = 10000, 80000

// assemble makes a date of the row's cells in several columns.
func (r *timeReader) assemble() (w calendar.Written, err error) {
	year, month := 0, 1
	for k, part := range r.parts {
		cell, last := r.table.Cells[r.columns[k]], k == len(r.parts)-1
		if cell == "" || table.IsMissing(cell) {
			return w, fmt.Errorf("the time is missing in the column %.60q: give every row one, and remove notes and totals; `ignore` leaves out a time of day that is not needed", r.table.Header[r.columns[k]])
		}
		x, isNumber := r.header.number(cell)
		ok := isNumber && x >= partNames[part].least && x <= partNames[part].most && (x == math.Floor(x) || part == yearDayPart || last && part >= hourPart)
		switch part {
		case wholePart:
			w, ok = r.day(cell, x, isNumber)
		case yearPart:
			year = r.year(cell, int(x))
		case monthPart:
			if month = int(x); !isNumber {
				month = calendar.MonthNamed(strings.ToLower(cell))
				ok = month > 0
			}
			w = calendar.Day(year, month, 1)
		case dayPart:
			w = calendar.Day(year, month, int(x))
		case yearDayPart:
			if !last {
				x = math.Floor(x) // the hour gives the fraction again
			}
			if k == 0 { // without a year, only the seconds count
				w, ok = w.Add(x*secondsPerDay), isNumber
				break
			}
			w, ok = calendar.Day(year, 1, 1).Later((x-1)*secondsPerDay), ok && x < r.daysIn(year)+1
		case hourPart:
			w, ok = r.clock(w, cell, x, isNumber)
		case minutePart:
			w = w.Add(60 * x)
		default:
			w = w.Add(x)
		}
		if !ok {
			return w, fmt.Errorf("%.60q in the column %.60q is not a %s: correct it, or list the columns of the time under `time`, from the year downwards, and any that only looks like one under `ignore`",
				table.Text(cell), r.table.Header[r.columns[k]], part)
		}
	}
	return w, nil
}

// day reads a date that another column gives the time of day for.
func (r *timeReader) day(cell string, x float64, isNumber bool) (calendar.Written, bool) {
	if w, ok := r.dayFirst(cell); ok {
		return w, true
	}
	switch {
	case !isNumber:
		return calendar.Parse(cell)
	case x >= firstSerial && x <= lastSerial:
		return calendar.Day(1899, 12, 30).Later(math.Floor(x) * secondsPerDay), true
	case len(cell) == 8:
		return calendar.Parse(cell)
	}
	return calendar.Compact(x)
}

// year leaves the first years of a model's run as they are.
func (r *timeReader) year(cell string, year int) int {
	switch {
	case year >= 100 || len(cell) > 2:
	case r.shortYears:
		return calendar.FullYear(year)
	case len(cell) == 2 && len(r.dates) == 0 && r.calendar.Real():
		r.header.warn("the year %q on line %d is taken as it stands: set `date_order` to ymd if it means %d", cell, r.table.Line, calendar.FullYear(year))
	}
	return year
}

func (r *timeReader) daysIn(year int) float64 {
	start, _ := r.calendar.Instant(calendar.Date{Year: year, Month: 1, Day: 1})
	end, _ := r.calendar.Instant(calendar.Date{Year: year + 1, Month: 1, Day: 1})
	return float64(end.Day - start.Day)
}

// clockDigits is 4 for a column of times such as 930 for 09:30, 6 if they have seconds too, and 0 for hours.
func (h *header) clockDigits(column int) int {
	name, longest := strings.ToLower(h.names[column]+h.unitsOf(column)), 0
	for _, cell := range h.sample(column) {
		if strings.Trim(cell, "0123456789") == "" {
			longest = max(longest, len(cell))
		}
	}
	switch {
	case longest > 4 || strings.Contains(name, "hhmmss"):
		return 6
	case longest > 2 || h.exceeds(column, 24) || strings.Contains(name, "hhmm") || strings.Contains(name, "hrmn"):
		return 4
	}
	return 0
}

func (r *timeReader) clock(w calendar.Written, cell string, x float64, isNumber bool) (calendar.Written, bool) {
	switch {
	case !isNumber:
		return w.At(cell)
	case r.clockDigits == 0:
		return w.Add(3600 * x), x >= 0 && x <= 24
	case r.clockDigits == 4:
		x *= 100
	}
	hour, minute, second := math.Floor(x/1e4), math.Mod(math.Floor(x/100), 100), math.Mod(x, 100)
	return w.Add(3600*hour + 60*minute + second), x >= 0 && x <= 240000 && minute < 60 && second < 61 && (second == 0 || r.clockDigits == 6)
}
