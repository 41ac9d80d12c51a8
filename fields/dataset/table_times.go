package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// timeColumn reads the times of a table's rows. Dates are settled at the end,
// since the last row may be the one that shows their order.
type timeColumn struct {
	table   *table.Reader
	columns []int
	units   string
	order   calendar.Order
	compact bool // read 20200131 as a date
	started bool

	last    string
	numbers []float64
	dates   []calendar.Written
	lines   []int32 // of the dates
	// A date that proves each order, and one that needs an order.
	proof    map[calendar.Order]string
	doubtful string
}

func newTimeColumn(t *table.Reader, columns []int, o Options) (*timeColumn, error) {
	order, ok := map[string]calendar.Order{"": calendar.Unknown, "ymd": calendar.YMD, "dmy": calendar.DMY, "mdy": calendar.MDY}[strings.ToLower(o.DateOrder)]
	if !ok {
		return nil, fmt.Errorf("`date_order` is %q: give dmy, mdy or ymd", o.DateOrder)
	}
	c := &timeColumn{table: t, columns: columns, order: order, proof: map[calendar.Order]string{}}
	if len(columns) > 0 {
		var name string
		name, c.units = splitUnits(t.Header[columns[0]])
		c.compact = order == calendar.YMD || strings.EqualFold(name, "date")
	}
	return c, nil
}

// skipUnits reports whether the row is one of units, right below the header.
func (c *timeColumn) skipUnits() bool {
	if c.started {
		return false
	}
	c.started = true
	isData := func(cell string) bool {
		x, err := c.table.Numbers.Parse(cell)
		_, isDate := calendar.Parse(cell)
		return isDate || err == nil && !math.IsNaN(x)
	}
	if len(c.columns) == 0 || isData(c.text()) {
		return false
	}
	// A lone 1 is the unit of a dimensionless quantity.
	if slices.ContainsFunc(c.table.Cells, func(cell string) bool { return cell != "1" && isData(cell) }) {
		return false
	}
	c.units = cmp.Or(c.units, strings.Trim(c.table.Cells[c.columns[0]], "()[]"))
	return true
}

func (c *timeColumn) text() string {
	cells := c.table.Cells
	text := cells[c.columns[0]]
	if len(c.columns) == 1 {
		return text
	}
	if _, isDate := calendar.Parse(text); isDate || len(text) > 6 {
		return text + " " + cells[c.columns[1]]
	}
	text = strings.TrimSuffix(text, ".0")
	text = "0000"[min(len(text), 4):] + text
	for i, column := range c.columns[1:] {
		text += "-- ::"[i:i+1] + strings.TrimSuffix(cells[column], ".0")
	}
	return text
}

// read returns the stamp of the current row. Rows that run at one time share a stamp.
func (c *timeColumn) read() (int32, error) {
	text, next := c.text(), int32(len(c.numbers)+len(c.dates))
	if next > 0 && text == c.last {
		return next - 1, nil
	}
	c.last = text
	x, err := c.table.Numbers.Parse(text)
	isNumber := err == nil && !math.IsNaN(x)
	if !isNumber || c.compact && len(text) == 8 && c.numbers == nil {
		if written, ok := calendar.Parse(text); ok && (!isNumber || x >= 1e7) {
			return next, c.addDate(written, text)
		}
	}
	switch {
	case text == "" || table.IsMissing(text):
		return 0, fmt.Errorf("the time is missing: give every row one, and remove notes and totals")
	case !isNumber:
		return 0, fmt.Errorf("the time %.60q is neither a number nor a date: correct it, or remove the row if it holds notes or totals", table.Text(text))
	case c.dates != nil:
		return 0, fmt.Errorf("the time %q is a number, but earlier rows have dates: write them all one way", text)
	}
	c.numbers = push(c.numbers, x)
	return next, nil
}

func (c *timeColumn) addDate(written calendar.Written, text string) error {
	if c.numbers != nil {
		return fmt.Errorf("the time %q is a date, but earlier rows have numbers: write them all one way", text)
	}
	proves, needsOrder := written.Evidence()
	if proves != calendar.Unknown && c.proof[proves] == "" {
		c.proof[proves] = fmt.Sprintf("%q on line %d", text, c.table.Line)
	}
	if needsOrder && c.doubtful == "" {
		c.doubtful = fmt.Sprintf("%q on line %d", text, c.table.Line)
	}
	c.dates, c.lines = push(c.dates, written), push(c.lines, int32(c.table.Line))
	return nil
}

func (c *timeColumn) settleOrder() (calendar.Order, error) {
	dayFirst, monthFirst := c.proof[calendar.DMY], c.proof[calendar.MDY]
	shortYears := c.order == calendar.YMD && !slices.ContainsFunc(c.dates, func(w calendar.Written) bool { return w.Date(calendar.YMD) == w.Date(calendar.DMY) })
	switch {
	case c.order == calendar.DMY || c.order == calendar.MDY || shortYears || c.doubtful == "":
		return c.order, nil
	case dayFirst != "" && monthFirst != "":
		return 0, fmt.Errorf("the date %s has the day first but %s has the month first: write them all one way", dayFirst, monthFirst)
	case dayFirst != "":
		return calendar.DMY, nil
	case monthFirst != "":
		return calendar.MDY, nil
	}
	return 0, fmt.Errorf("the date %s is ambiguous, since the day or the month may come first: set `date_order` to dmy or mdy (or ymd for a two-digit year in front)", c.doubtful)
}

// areSerialDates spots a spreadsheet's day numbers, from 1927 to 2119, in a column that says it holds dates.
func (c *timeColumn) areSerialDates() bool {
	return len(c.numbers) > 0 && isOneOf(c.table.Header[c.columns[0]], "date", "datetime") && c.units == "" &&
		slices.Min(c.numbers) >= 10000 && slices.Max(c.numbers) <= 80000
}

func (c *timeColumn) stamps(o Options) (stamps, error) {
	cal, err := calendar.Named(cmp.Or(o.Calendar, o.Clock.Calendar))
	if err != nil {
		return stamps{}, err
	}
	if c.areSerialDates() {
		return stampsInUnits(c.numbers, "days since 1899-12-30", calendar.Standard)
	}
	if c.dates == nil {
		return stampsInUnits(c.numbers, c.units, cal)
	}
	order, err := c.settleOrder()
	if err != nil {
		return stamps{}, err
	}
	s := stamps{dates: make([]calendar.Instant, len(c.dates)), calendar: cal}
	for i, written := range c.dates {
		if s.dates[i], err = cal.Instant(written.Date(order)); err != nil {
			return s, fmt.Errorf("line %d: %w: correct it, or set `date_order` or `calendar`", c.lines[i], err)
		}
	}
	return s, nil
}
