package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// timeReader reads the times of a table's rows. Dates are settled at the end, since the
// last row may be the one that shows their order, or that 20200131 was only a number.
type timeReader struct {
	*timeColumns
	header      *header
	table       *table.Reader
	calendar    calendar.Calendar
	units       string
	order       calendar.Order
	stamped     stampRule
	shortYears  bool
	clockDigits int
	hasClock    bool // in the first rows; a zone does not move mere days
	watched     []int

	last    []string // the watched cells of the row before
	numbers []float64
	dates   []calendar.Written // beside numbers, their readings as stamps
	lines   []int32            // of the dates
	// A date that proves each order, and one that needs an order.
	proof    map[calendar.Order]string
	doubtful string
	// Of the numbers: how many can be recent stamps, and the first that can be none.
	recent   int
	notStamp string
	ownZones bool
	kind     string // what the times turned out to be
}

// stampRule says whether numbers such as 20200131 are dates.
type stampRule int

const (
	ifRecent stampRule = iota
	ifPossible
	never
)

// isRecent keeps out the counts of seconds since 1970, which start with 1800 only from 2027, and nearly all model times.
func isRecent(w calendar.Written) bool {
	year := w.Date(calendar.YMD).Year
	return year >= 1800 && year <= 2300
}

func newTimeReader(h *header, columns *timeColumns, o Options) (*timeReader, error) {
	order, ok := map[string]calendar.Order{"": calendar.Unknown, "none": calendar.Unknown, "ymd": calendar.YMD, "dmy": calendar.DMY, "mdy": calendar.MDY}[strings.ToLower(o.DateOrder)]
	if !ok {
		return nil, fmt.Errorf("`date_order` is %q: give dmy, mdy or ymd, or none if the times are plain numbers", o.DateOrder)
	}
	r := &timeReader{timeColumns: columns, header: h, table: h.table, proof: map[calendar.Order]string{}}
	if columns == nil {
		return r, nil
	}
	var err error
	if r.calendar, err = calendar.Named(cmp.Or(o.Calendar, o.Clock.Calendar)); err != nil {
		return nil, err
	}
	first := r.columns[0]
	r.units = h.unitsOf(first)
	switch stem := timeStem(h.names[first]); {
	case r.parts[0] == yearDayPart && !slices.ContainsFunc(h.namesOf(r.columns), func(name string) bool { return isOneOf(name, partNames[monthPart].sure...) }):
		r.units = "days"
	case r.parts[0] == yearDayPart, r.parts[0] == yearPart && partNamed(stem) > yearPart && len(stem) > 1:
		return nil, h.fault(fmt.Errorf("the time in %s has no year: add a column of years and list it first under `time`, or set `time_step` and `ignore` these columns if the rows are evenly spaced", listed(h.namesOf(r.columns))))
	}
	r.order = cmp.Or(order, orderNamed(h.names[first]+" "+r.units))
	r.shortYears = order == calendar.YMD || timeStem(h.names[first]) == "yy"
	_, hasUnit := calendar.UnitNamed(r.units)
	switch {
	case isOneOf(o.DateOrder, "none") || calendar.HasEpoch(r.units):
		r.stamped = never
	case r.order == calendar.YMD || timeStem(h.names[first]) == "date":
		r.stamped = ifPossible
	case hasUnit:
		r.stamped = never
	}
	if k := slices.Index(r.parts, hourPart); k >= 0 {
		r.clockDigits = h.clockDigits(r.columns[k])
	}
	r.hasClock = r.zoneColumn >= 0 || r.zone != ""
	r.hasClock = r.hasClock && slices.ContainsFunc(h.sample(first), func(cell string) bool { w, ok := h.date(cell); return ok && w.HasClock() })
	if r.watched = r.columns; r.zoneColumn >= 0 {
		r.watched = append(slices.Clip(r.columns), r.zoneColumn)
	}
	r.last = make([]string, len(r.watched))
	return r, nil
}

// read returns the stamp of the current row. Rows that run at one time share a stamp.
func (r *timeReader) read() (int32, error) {
	next, same := int32(max(len(r.numbers), len(r.dates))), true
	for k, column := range r.watched {
		if cell := r.table.Cells[column]; cell != r.last[k] {
			r.last[k], same = cell, false
		}
	}
	if same && next > 0 {
		return next - 1, nil
	}
	text := r.last[0]
	if len(r.columns) > 1 {
		written, err := r.assemble()
		if err != nil {
			return 0, err
		}
		if r.parts[0] == yearDayPart {
			r.numbers = push(r.numbers, written.Date(calendar.YMD).Second/secondsPerDay)
			return next, nil
		}
		return next, r.addDate(written, text)
	}
	x, err := r.table.Numbers.Parse(text)
	isNumber := err == nil && !math.IsNaN(x)
	written, isDate := r.dayFirst(text)
	if !isNumber {
		written, isDate = calendar.Parse(text)
	}
	switch {
	case isDate && r.numbers != nil && r.notStamp != "":
		return 0, fmt.Errorf("the time %q is a date, but earlier rows have numbers: write them all one way", text)
	case isDate:
		r.numbers = nil // any were stamps
		return next, r.addDate(written, text)
	case text == "" || table.IsMissing(text):
		return 0, errors.New("the time is missing: give every row one, and remove notes and totals")
	case !isNumber && isClock(text):
		return 0, fmt.Errorf("the time %q has no date: list the columns of the date and then this one under `time`", text)
	case !isNumber:
		return 0, fmt.Errorf("the time %.60q is neither a number nor a date: correct it, or remove the row if it holds notes or totals", table.Text(text))
	}
	return next, r.addNumber(x, text)
}

// dayFirst reads 31012020 and 01312020, which only a stated order makes dates.
func (r *timeReader) dayFirst(text string) (calendar.Written, bool) {
	if r.order != calendar.DMY && r.order != calendar.MDY || r.stamped == never || len(text) != 8 || strings.Trim(text, "0123456789") != "" {
		return calendar.Written{}, false
	}
	if _, yearFirst := r.header.date(text); yearFirst {
		return calendar.Written{}, false
	}
	w, ok := calendar.Parse(text[:2] + "/" + text[2:4] + "/" + text[4:])
	return w, ok && w.Possible()
}

func (r *timeReader) addNumber(x float64, text string) error {
	written, isStamp := calendar.Compact(x)
	isStamp = isStamp && r.stamped != never
	if r.numbers == nil && r.dates != nil {
		if !isStamp {
			return fmt.Errorf("the time %q is a number, but earlier rows have dates: write them all one way", text)
		}
		return r.addDate(written, text)
	}
	r.numbers = push(r.numbers, x)
	if isStamp && (r.stamped == ifPossible || isRecent(written)) {
		r.recent++
	}
	switch {
	case r.notStamp != "":
	case isStamp:
		return r.addDate(written, text)
	default:
		r.notStamp, r.dates = r.here(text), nil
	}
	return nil
}

func (r *timeReader) here(text string) string {
	return fmt.Sprintf("%q on line %d", text, r.table.Line)
}

func (r *timeReader) addDate(written calendar.Written, text string) error {
	proves, needsOrder := written.Evidence()
	if proves != calendar.Unknown && r.proof[proves] == "" {
		r.proof[proves] = r.here(text)
	}
	if needsOrder && r.doubtful == "" {
		r.doubtful = r.here(text)
	}
	zone := r.zone
	if r.zoneColumn >= 0 {
		zone = r.table.Cells[r.zoneColumn]
	}
	if written.HasZone() {
		r.ownZones = true
	} else if (zone != "" || r.zoneColumn >= 0) && (r.hasClock || written.HasClock()) {
		offset, ok := calendar.Zone(zone)
		if !ok {
			return fmt.Errorf("the zone %.60q in the column %.60q is not known: write its offset, such as -05:00, or list the column under `ignore` if the times are in UTC already",
				table.Text(zone), r.table.Header[r.zoneColumn])
		}
		written, r.hasClock = written.In(offset), true
	}
	r.dates, r.lines = push(r.dates, written), push(r.lines, int32(r.table.Line))
	return nil
}

func (r *timeReader) settleOrder() (calendar.Order, error) {
	dayFirst, monthFirst := r.proof[calendar.DMY], r.proof[calendar.MDY]
	shortYears := r.order == calendar.YMD && !slices.ContainsFunc(r.dates, func(w calendar.Written) bool { return w.Date(calendar.YMD) == w.Date(calendar.DMY) })
	switch {
	case r.order == calendar.DMY || r.order == calendar.MDY || shortYears || r.doubtful == "":
		return r.order, nil
	case dayFirst != "" && monthFirst != "":
		return 0, fmt.Errorf("the date %s has the day first but %s has the month first: write them all one way", dayFirst, monthFirst)
	case dayFirst != "":
		return calendar.DMY, nil
	case monthFirst != "":
		return calendar.MDY, nil
	}
	return 0, fmt.Errorf("the date %s is ambiguous, since the day or the month may come first: set `date_order` to dmy or mdy (or ymd for a two-digit year in front)", r.doubtful)
}

// areSerialDates spots a spreadsheet's day numbers in a column that says it holds dates.
func (r *timeReader) areSerialDates() bool {
	return len(r.numbers) > 0 && isOneOf(r.table.Header[r.columns[0]], "date", "datetime") && r.units == "" && r.stamped != never &&
		slices.Min(r.numbers) >= firstSerial && slices.Max(r.numbers) <= lastSerial
}

// areStamps decides whether the numbers are dates such as 202001311200.
func (r *timeReader) areStamps() (bool, error) {
	name, n := r.table.Header[r.columns[0]], len(r.numbers)
	switch {
	case n == 0 || r.stamped == never:
	case r.notStamp == "" && r.recent > 0:
		if x := r.numbers[0]; r.stamped == ifRecent && n < 3 && x >= 1e9 && x < 1.9e9 {
			r.header.warn("the time %.0f in the column %q is read as a date and an hour: set `date_order` to ymd if it is one, or to none if it counts seconds", x, name)
		}
		return true, nil
	case r.notStamp == "":
		r.header.warn("the time %.0f in the column %q is read as a number, but may be a date: set `date_order` to ymd if it is one, or else to none", r.numbers[0], name)
	case 2*r.recent >= n && (r.recent > 1 || speaksOfTime(name) && !isOneOf(name, "time")) || r.stamped == ifPossible && slices.Min(r.numbers) >= 1e6 && slices.Max(r.numbers) < 1e8:
		return false, fmt.Errorf("the column %q seems to hold dates such as 20200131, but %s is none: correct it, or set `date_order` to dmy or mdy if the year comes last, or to none if the times are plain numbers", name, r.notStamp)
	}
	return false, nil
}

func (r *timeReader) stamps() (stamps, error) {
	stamped, err := r.areStamps()
	switch {
	case err != nil:
		return stamps{}, err
	case stamped:
		r.kind = "dates in digits, from the year downwards"
	case r.areSerialDates():
		r.kind = "a spreadsheet's day numbers"
		return stampsInUnits(r.numbers, "days since 1899-12-30", calendar.Standard)
	case r.numbers != nil || r.dates == nil:
		r.kind, r.dates = "plain numbers", nil
		if r.units != "" {
			r.kind = fmt.Sprintf("numbers in %q", r.units)
		}
		return stampsInUnits(r.numbers, r.units, r.calendar)
	}
	if r.order, err = r.settleOrder(); err != nil {
		return stamps{}, err
	}
	s := stamps{dates: make([]calendar.Instant, len(r.dates)), calendar: r.calendar}
	for i, written := range r.dates {
		if s.dates[i], err = r.calendar.Instant(written.Date(r.order)); err != nil {
			return s, fmt.Errorf("line %d: %w: correct it, or set `date_order` or `calendar`", r.lines[i], err)
		}
	}
	return s, nil
}
