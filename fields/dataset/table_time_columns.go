package dataset

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

// timeColumns are the columns that make up a table's time, from the year downwards.
type timeColumns struct {
	columns []int
	parts   []timePart
	// The zone is in a column, or named in a heading, or neither.
	zoneColumn int
	zone       string
}

// takeTime claims the columns of the time, and passes over the rows of units. It returns nil if there are none.
func (h *header) takeTime() *timeColumns {
	stems := make([]string, len(h.names))
	for i, name := range h.names {
		if !h.taken[i] || slices.Contains(h.time, i) {
			if _, subscript := splitSubscript(name); subscript == "" || speaksOfTime(name) || h.unitsOf(i) != "" {
				stems[i] = timeStem(name)
			}
		}
	}
	f := timeFinder{header: h, stems: stems, found: &timeColumns{zoneColumn: -1}}
	switch len(h.time) {
	case 0:
		f.search()
	case 1:
		f.start(h.time[0])
	default:
		f.follow(h.time)
	}
	if h.hasIndex() {
		h.taken[0] = true
	}
	h.skipHeadings(f.found.columns)
	if f.found.columns == nil {
		return nil
	}
	f.takeZone()
	return f.found
}

// hasIndex spots the first column without a name, in which pandas and R save a table's index.
func (h *header) hasIndex() bool { return h.names[0] == "" || h.names[0] == "Unnamed: 0" }

type timeFinder struct {
	*header
	stems []string
	found *timeColumns
}

func (f timeFinder) add(column int, part timePart) bool {
	if column >= 0 {
		f.taken[column] = true
		f.found.columns, f.found.parts = append(f.found.columns, column), append(f.found.parts, part)
	}
	return column >= 0
}

func (f timeFinder) named(names []string, test func(column int) bool) int {
	for _, name := range names {
		i := f.find(name)
		if stem := timeStem(name); i < 0 {
			i = f.first(func(i int) bool { return f.stems[i] == stem && !f.isField(f.names[i]) })
		}
		if i >= 0 && test(i) {
			return i
		}
	}
	return -1
}

// search prefers dates, whole or in parts, to a name that may mean something else.
func (f timeFinder) search() {
	if i := f.named(timeNames, f.holdsDates); i >= 0 {
		f.start(i)
		return
	}
	if f.takeYear() {
		return
	}
	numbers := f.named(append(slices.Clip(timeNames), "yyyy", "yr", "doy"), func(i int) bool { return !f.isTemperature(i) })
	var dated, varying []int
	for i, name := range f.names {
		// Under another name, 20200131 may be a station's number.
		if !f.taken[i] && (f.stems[i] != "" || i == 0) && !f.isField(name) && f.holdsDates(i) && (speaksOfTime(name) || f.holdsText(i) || numbers < 0 && f.varies(i)) {
			if dated = append(dated, i); f.varies(i) {
				varying = append(varying, i)
			}
		}
	}
	plainTime := numbers >= 0 && f.stems[numbers] == "time" && !f.holdsText(numbers)
	switch {
	case dated == nil && numbers < 0:
		if f.hasIndex() && !f.taken[0] {
			f.add(0, wholePart)
		}
	case dated == nil, plainTime && (f.hasIndex() && dated[0] == 0 || varying == nil && f.varies(numbers) && !f.fits(numbers, hourPart)):
		f.start(numbers)
	default:
		f.start(slices.Concat(varying, dated)[0])
		if len(varying) > 1 {
			f.warn("the columns %s all hold dates, and the first is taken for the time: name the right one as `time`", listed(f.namesOf(varying)))
		}
	}
}

// isTemperature tells a T that is not the time by its units, or by its going up and down.
func (f timeFinder) isTemperature(column int) bool {
	if f.stems[column] != "t" {
		return false
	}
	units := strings.ToLower(f.unitsOf(column))
	if _, ok := calendar.UnitNamed(units); ok || calendar.HasEpoch(units) {
		return false
	}
	var values []float64
	for _, cell := range f.sample(column) {
		x, _ := f.number(cell)
		values = append(values, x)
	}
	return isOneOf(units, "k", "c", "f", "celsius", "kelvin") || strings.HasPrefix(units, "deg") || strings.Contains(units, "°") ||
		f.names[column][0] == 'T' && !slices.IsSorted(values)
}

// date reads a cell ahead of its turn.
func (h *header) date(cell string) (calendar.Written, bool) {
	if x, ok := h.number(cell); ok {
		w, ok := calendar.Compact(x)
		return w, ok && isRecent(w)
	}
	w, ok := calendar.Parse(cell)
	return w, ok && w.Possible()
}

func (h *header) holdsDates(column int) bool {
	return h.mostly(column, func(cell string) bool { _, ok := h.date(cell); return ok })
}

// start takes a column as the time, with those that complete it.
func (f timeFinder) start(column int) {
	dated := f.holdsDates(column)
	if !dated && partNamed(f.names[column]) == yearPart {
		f.add(column, yearPart)
		if !f.takeDay() {
			f.found.parts[0] = wholePart // a year alone is a number
		}
		return
	}
	if !dated && countsDays(f.names[column]) {
		f.add(column, yearDayPart)
		if f.takeClock(); len(f.found.parts) == 1 {
			f.found.parts[0] = wholePart
		}
		return
	}
	f.add(column, wholePart)
	// A spreadsheet writes a day as its midnight.
	isDay := !slices.ContainsFunc(f.sample(column), func(cell string) bool {
		w, ok := f.date(cell)
		return ok && w.Date(calendar.YMD).Second != 0
	})
	if isDay && (dated || f.stems[column] == "date" && f.find("time") >= 0) {
		f.takeClock()
	}
}

func countsDays(name string) bool { return partNamed(name) == yearDayPart || timeStem(name) == "day" }

// takeYear looks for a year that has a month or a day of the year beside it.
func (f timeFinder) takeYear() bool {
	for i := range f.names {
		if f.taken[i] || f.stems[i] == "" || f.isField(f.names[i]) || partNamed(f.names[i]) != yearPart {
			continue
		}
		f.add(i, yearPart)
		if f.takeDay() && (f.stems[i] != "y" || len(f.found.columns) > 2) {
			return true
		}
		for _, column := range f.found.columns {
			f.taken[column] = false
		}
		f.found.columns, f.found.parts = nil, nil
	}
	return false
}

func (f timeFinder) takeDay() bool {
	hasMonth := f.takePart(monthPart)
	if hasMonth && f.takePart(dayPart) {
		f.takeClock()
		return true
	}
	yearDay := f.findPart(yearDayPart)
	if i := f.find("day"); yearDay < 0 && i >= 0 && f.exceeds(i, 31) && f.fits(i, yearDayPart) {
		yearDay = i
	}
	if yearDay < 0 {
		return hasMonth
	}
	f.found.columns, f.found.parts = f.found.columns[:1], f.found.parts[:1] // it implies the month
	f.add(yearDay, yearDayPart)
	f.takeClock()
	return true
}

func (f timeFinder) takeClock() {
	if f.takePart(hourPart) && !f.mostly(f.found.columns[len(f.found.columns)-1], isClock) && f.takePart(minutePart) {
		f.takePart(secondPart)
	}
}

func (f timeFinder) takePart(part timePart) bool { return f.add(f.findPart(part), part) }

func (f timeFinder) findPart(part timePart) int {
	names := partNames[part]
	if i := f.named(names.sure, func(i int) bool {
		return f.fits(i, part) || isOneOf(f.names[i], "month", "hour", "minute", "second") || f.stems[i] == "day" && !f.exceeds(i, 31) ||
			f.stems[i] == "time" && f.stems[f.found.columns[0]] == "date"
	}); i >= 0 && (slices.Contains(timeNames, f.stems[i]) || part >= minutePart || !f.isField(f.names[i])) {
		return i
	}
	return f.first(func(i int) bool {
		adjacent := slices.Contains(f.found.columns, i-1) || slices.Contains(f.found.columns, i+1)
		if !adjacent || f.stems[i] == "" || f.isField(f.names[i]) {
			return false
		}
		if part == hourPart && f.mostly(i, isClock) { // whatever its name
			return true
		}
		return slices.Contains(names.loose, f.stems[i]) && f.fits(i, part) && !f.isMeasured(i)
	})
}

// isMeasured tells a depth h, hours of sunshine or a min beside a max from a part of the time.
func (f timeFinder) isMeasured(column int) bool {
	stem, before := f.stems[column], f.stems[f.found.columns[len(f.found.columns)-1]]
	if len(stem) > 1 && len(stem) < 5 {
		return stem == "min" && f.find("max") >= 0
	}
	whole := !slices.ContainsFunc(f.sample(column), func(cell string) bool { return strings.ContainsAny(cell, ".,") })
	return f.unitsOf(column) != "" && !isOneOf(f.unitsOf(column), stem, "utc") || len(before) > 1 && !f.repeats(f.found.columns) || !whole && stem[0] != 's'
}

func isClock(cell string) bool {
	_, ok := calendar.Day(1, 1, 1).At(cell)
	return ok && strings.Contains(cell, ":")
}

func (h *header) exceeds(column int, limit float64) bool {
	return slices.ContainsFunc(h.sample(column), func(cell string) bool { x, _ := h.number(cell); return x > limit })
}

// fits reports whether a column's values can be a part of the time.
func (h *header) fits(column int, part timePart) bool {
	most := partNames[part].most
	if stem := timeStem(h.names[column]); part == hourPart && stem == "hhmmss" {
		most *= 100
	}
	return h.mostly(column, func(cell string) bool {
		x, ok := h.number(cell)
		switch {
		case !ok:
			return part == hourPart && isClock(cell) || part == monthPart && calendar.MonthNamed(strings.ToLower(cell)) > 0
		case part == hourPart && x > 24:
			return x <= most && x == math.Floor(x) && math.Mod(x, 100) < 60 && (math.Mod(x, 5) == 0 || len(h.names[column]) > 2) // HR is also humidity
		}
		return x >= partNames[part].least && x <= most && (x == math.Floor(x) || part == yearDayPart || part == hourPart || part == secondPart)
	})
}

// follow takes the columns that the user lists. They go from the year downwards, unless their names say otherwise.
func (f timeFinder) follow(columns []int) {
	columns = slices.Clone(columns)
	if year := slices.IndexFunc(columns, func(i int) bool { return partNamed(f.names[i]) == yearPart }); year == 1 || year == 2 {
		slices.SortStableFunc(columns[:year+1], func(a, b int) int { return cmp.Compare(partNamed(f.names[a]), partNamed(f.names[b])) })
	}
	part := yearPart
	if f.holdsDates(columns[0]) || f.holdsText(columns[0]) || f.exceeds(columns[0], 9999) {
		part = wholePart
	} else if countsDays(f.names[columns[0]]) {
		part = yearDayPart
	}
	f.add(columns[0], part)
	for _, i := range columns[1:] {
		named := partNamed(f.names[i])
		switch {
		case f.isZone(i) || f.holdsText(i) && f.mostly(i, isZoneName):
			f.found.zoneColumn = i
			continue
		case part == yearPart && (named == yearDayPart || named == dayPart || f.exceeds(i, 31)):
			part = yearDayPart
		case part == wholePart || part == dayPart:
			part = hourPart
		default:
			part = min(part+1, secondPart)
		}
		f.add(i, part)
	}
}

func isZoneName(cell string) bool {
	_, ok := calendar.Zone(cell)
	return ok && !isClock(cell)
}

func (f timeFinder) isZone(column int) bool {
	name, _ := splitUnits(f.names[column])
	name = strings.NewReplacer("_", "", " ", "", "-", "").Replace(name)
	return isOneOf(name, "tz", "tzcd", "timezone", "utcoffset", "gmtoffset", "tzoffset") ||
		isOneOf(name, "zone") && f.holdsText(column) && f.mostly(column, isZoneName)
}

func (f timeFinder) takeZone() {
	t := f.found
	for _, i := range t.columns {
		if calendar.HasEpoch(f.unitsOf(i)) {
			return
		}
		_, inName := cutZone(f.names[i])
		_, inUnits := cutZone(f.unitsOf(i))
		t.zone = cmp.Or(t.zone, inUnits, inName)
	}
	for _, i := range t.columns {
		if zone := unknownZonePattern().FindString(f.names[i] + " " + f.unitsOf(i)); zone != "" && t.zone == "" {
			f.warn("the zone %s is not known, so times without an offset are taken as UTC: write the offset in the header, or in a name under `columns`, as in `time (UTC+1)`", strings.TrimPrefix(zone, "_"))
		}
	}
	if isOneOf(t.zone, "CST", "AST", "BST") {
		offset, _ := calendar.Zone(t.zone)
		f.warn("the zone %s has several meanings, and is taken as UTC%+g: write the offset in the header, or in a name under `columns`, as in `time (UTC+8)`", t.zone, offset/3600)
	}
	if i := f.first(func(i int) bool { return f.stems[i] != "" && f.isZone(i) }); i >= 0 && t.zoneColumn < 0 && !f.isField(f.names[i]) {
		if f.taken[i] = true; t.zone == "" { // beside time_UTC it gives the place's zone, not the time's
			t.zoneColumn = i
		}
	}
}
