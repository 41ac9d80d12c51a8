package dataset

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// header hands out each column of a table to one role, by its name and its first cells.
type header struct {
	table *table.Reader
	names []string
	taken []bool
	warn  func(format string, a ...any)
	// isField is true of a name that may be a field's, and so is not taken for the time on a guess.
	isField func(name string) bool

	rows      []table.Row // the first ones
	units     []string    // from a row below the header
	unitsLine int
	dataLine  int // the first that is surely not a heading
	texts     map[int]bool

	// The columns that the options name.
	ignored, time []int
	flags         []flagColumn
	dataNames     []string
}

// openTable finds the header by the names that it is expected to have, and claims the columns that the options name.
func openTable(src io.Reader, words vocabulary, o Options, warn func(string, ...any)) (*header, error) {
	times := o.TimeColumns
	if len(times) == 0 && o.Time != "" {
		times = []string{o.Time}
	}
	keywords := slices.Concat(timeNames, fieldNames, valueNames, sigmaNames, o.Ignore, times, []string{"index", "member", "lat", "lon", "yy", "yyyy"})
	isField := func(name string) bool { return words.label(name, true) != "" || isMapped(name, o) }
	t, err := table.NewReader(src, table.Options{Encoding: o.Encoding, Delimiter: o.Delimiter, Decimal: o.Decimal, Columns: o.Columns, Known: func(name string) bool {
		base, _ := splitUnits(name)
		return isField(name) || isOneOf(base, keywords...)
	}})
	if err != nil {
		return nil, err
	}
	h := &header{table: t, names: t.Header, taken: make([]bool, len(t.Header)), warn: warn, isField: isField, rows: t.Peek(), texts: map[int]bool{}}
	if k := slices.IndexFunc(h.rows, func(row table.Row) bool {
		return !row.Comment && slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "1" && h.isData(cell) })
	}); k >= 0 {
		h.dataLine = h.rows[k].Line
	}
	for _, name := range sortedKeys(o.Keep) {
		i := h.find(name)
		if i < 0 {
			return nil, h.lacks("keep", name)
		}
		h.flags = append(h.flags, flagColumn{i, o.Keep[name]})
	}
	for _, name := range times {
		i := h.take(name)
		if i < 0 {
			return nil, h.lacks("time", name)
		}
		h.time = append(h.time, i)
	}
	for _, name := range o.Ignore {
		// A name may head several columns, but mm does not mean MM beside it.
		exact := slices.Contains(h.names, table.Text(name))
		for i := h.find(name); i >= 0 && (!exact || h.names[i] == table.Text(name) || partNamed(name) == noPart); i = h.find(name) {
			h.taken[i], h.ignored = true, append(h.ignored, i)
		}
	}
	return h, nil
}

func isMapped(name string, o Options) bool {
	base, _ := splitUnits(name)
	for _, inFile := range o.Variables {
		if inFile == name || inFile == base {
			return true
		}
	}
	return false
}

func (h *header) lacks(key, name string) error {
	return h.fault(fmt.Errorf("`%s` names the column %q, but the columns are %s%s", key, name, listed(h.names), suggestion(name, h.names)))
}

// fault says where the names are that an error is about.
func (h *header) fault(err error) error {
	if h.table.HeaderLine == 0 {
		return fmt.Errorf("`columns`: %w", err)
	}
	return fmt.Errorf("line %d: %w", h.table.HeaderLine, err)
}

// badCell explains a cell that is not a number.
func (h *header) badCell(column int, err error) error {
	if h.holdsText(column) {
		return fmt.Errorf("column %.60q: %w; if the column holds only text, list it under `ignore`", h.names[column], err)
	}
	return fmt.Errorf("column %.60q: %w", h.names[column], err)
}

// take claims the first free column that has one of the names, in their order. It returns -1 for none.
func (h *header) take(names ...string) int {
	for _, name := range names {
		if i := h.find(name); i >= 0 {
			h.taken[i] = true
			return i
		}
	}
	return -1
}

func (h *header) find(name string) int {
	name = table.Text(name)
	if i := h.first(func(i int) bool { return h.names[i] == name }); i >= 0 {
		return i
	}
	return h.first(func(i int) bool {
		base, _ := splitUnits(h.names[i])
		return strings.EqualFold(h.names[i], name) || strings.EqualFold(base, name)
	})
}

// first returns the first free column that passes a test, or -1.
func (h *header) first(test func(column int) bool) int {
	for i := range h.names {
		if !h.taken[i] && test(i) {
			return i
		}
	}
	return -1
}

func (h *header) namesOf(columns []int) (names []string) {
	for _, i := range columns {
		names = append(names, h.names[i])
	}
	return names
}

func (h *header) unitsOf(column int) string {
	_, units := splitUnits(h.names[column])
	if units == "" && column < len(h.units) {
		return h.units[column]
	}
	return units
}

// number reads a cell ahead of its turn, so it leaves the table's guess at the decimal mark as it is.
func (h *header) number(cell string) (float64, bool) {
	numbers := h.table.Numbers
	x, err := numbers.Parse(cell)
	return x, err == nil && !math.IsNaN(x)
}

func (h *header) isData(cell string) bool {
	if !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	_, ok := h.number(cell)
	if !ok {
		_, ok = calendar.Parse(cell)
	}
	return ok || isClock(cell)
}

// sample returns the first values of a column.
func (h *header) sample(column int) (cells []string) {
	for _, row := range h.rows {
		if row.Comment || column >= len(row.Cells) {
			continue
		}
		if cell := row.Cells[column]; cell != "" && !table.IsMissing(cell) && (row.Line >= h.dataLine || cell == "1") {
			cells = append(cells, cell)
		}
	}
	return cells
}

// mostly tests a column's first values. A few that fail are faults to report on their lines.
func (h *header) mostly(column int, test func(cell string) bool) bool {
	const enough = 21
	cells, n := h.sample(column), 0
	cells = cells[:min(len(cells), enough)]
	for _, cell := range cells {
		if test(cell) {
			n++
		}
	}
	return 2*n > len(cells)
}

func (h *header) varies(column int) bool { return len(slices.Compact(h.sample(column))) > 1 }

// repeats reports whether two of the first rows agree in some columns.
func (h *header) repeats(columns []int) bool {
	seen := map[string]bool{}
	for _, row := range h.rows {
		var key []string
		for _, i := range columns {
			if i >= 0 && i < len(row.Cells) {
				key = append(key, row.Cells[i])
			}
		}
		if text := strings.Join(key, "\n"); !row.Comment {
			if seen[text] {
				return true
			}
			seen[text] = true
		}
	}
	return false
}

func (h *header) holdsText(column int) bool {
	if _, known := h.texts[column]; !known {
		cells := h.sample(column)
		h.texts[column] = len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { _, ok := h.number(cell); return ok })
	}
	return h.texts[column]
}

// skipHeadings passes over the rows of words below the header, and takes the first for the units.
func (h *header) skipHeadings(time []int) {
	for n := 0; n < table.MaxHeadings && len(h.rows) > 0; h.rows = h.rows[1:] {
		row := h.rows[0]
		if row.Comment {
			if h.table.HeaderIsComment && row.Line == h.table.HeaderLine+1 && len(row.Cells) == len(h.names) && h.isHeading(row.Cells, time, true) {
				h.setUnits(row, time)
			}
			continue
		}
		if !h.isHeading(row.Cells, time, n == 0) {
			return
		}
		if n++; h.unitsLine == 0 && n == 1 {
			h.setUnits(row, time)
		}
		h.table.Skip(row)
	}
}

func (h *header) isHeading(cells []string, time []int, first bool) bool {
	hasWord := false
	for i, cell := range cells {
		// A lone 1 is the unit of a dimensionless quantity.
		if h.isData(cell) && (cell != "1" || !first || time == nil || slices.Contains(time, i)) {
			return false
		}
		hasWord = hasWord || cell != "" && !table.IsMissing(cell)
	}
	// Without a time, a row of NA is a frame, and a single word a fault in one.
	return time != nil || hasWord && first && len(cells) > 1
}

func (h *header) setUnits(row table.Row, time []int) {
	cells := row.Cells
	if h.table.Delimiter == ' ' && len(cells) != len(h.names) {
		// Between spaces an empty cell leaves no trace, and it is the time's that are left empty.
		if len(cells)+len(time) != len(h.names) || len(time) == 0 || slices.Max(time) != len(time)-1 {
			h.warn("line %d seems to give units, but not one for each column, so they are not used: write them in the header, as in `level(m)`", row.Line)
			return
		}
		cells = append(make([]string, len(time)), cells...)
	}
	isFormat := func(cell string) bool { return isOneOf(strings.TrimLeft(cell, "0123456789"), "s", "d", "n", "") }
	if slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 1 }) && !slices.ContainsFunc(cells, func(cell string) bool { return !isFormat(cell) }) {
		return // the widths and types of the USGS's RDB files
	}
	h.units, h.unitsLine = make([]string, len(cells)), row.Line
	for i, cell := range cells {
		if n := len(cell); n >= 2 && (cell[0] == '(' && cell[n-1] == ')' || cell[0] == '[' && cell[n-1] == ']') {
			cell = cell[1 : n-1]
		}
		if !table.IsMissing(cell) && strings.Trim(cell, "-=") != "" {
			h.units[i] = table.Text(cell)
		}
	}
}
