package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

func tableFormatName(t *table.Reader, long bool) string {
	form, mark := "wide", "point"
	if long {
		form = "long"
	}
	if t.Numbers.Comma {
		mark = "comma"
	}
	delimiter := cmp.Or(map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", ' ': "spaces"}[t.Delimiter], fmt.Sprintf("%q", t.Delimiter))
	names := fmt.Sprintf("header on line %d", t.HeaderLine)
	if t.HeaderLine == 0 {
		names = "named by `columns`"
	}
	return fmt.Sprintf("%s table, %s, separated by %s, decimal %s, %s", form, cmp.Or(t.Encoding, "UTF-8 or Windows-1252"), delimiter, mark, names)
}

// tableSummaries gathers a table's values by field.
type tableSummaries struct {
	byName map[string]*Summary
	list   []*Summary
}

func (t *tableSummaries) get(name, role, units string) *Summary {
	name, own := splitUnits(name)
	name, _ = splitSubscript(name)
	if t.byName[name] == nil {
		t.byName[name] = &Summary{Name: name, Role: role, Units: cmp.Or(own, units)}
		t.list = append(t.list, t.byName[name])
	}
	return t.byName[name]
}

func (d *Description) fromTable(src source, o Options) error {
	h, err := openTable(src.text, vocabulary{}, o, func(format string, a ...any) { d.Warnings = append(d.Warnings, fmt.Sprintf(format, a...)) })
	if err != nil {
		return err
	}
	t, time := h.table, h.takeTime()
	times, err := newTimeReader(h, time, o)
	if err != nil {
		return err
	}
	flags, fills := h.takeFlags(), o.fills()
	field, value := -1, -1
	if h.find("value") >= 0 {
		if field = h.take(fieldNames...); field >= 0 {
			value = h.take("value")
		}
	}
	d.Format = tableFormatName(t, field >= 0 || h.find("index") >= 0)
	summaries := tableSummaries{byName: map[string]*Summary{}}
	byColumn, widths := make([]*Summary, len(t.Header)), map[*Summary]int{}
	judges, marks := make([][]flagColumn, len(t.Header)), missingMarks{}
	for i, name := range t.Header {
		role := "data"
		if base, _ := splitUnits(name); isOneOf(base, slices.Concat(sigmaNames, memberNames)...) {
			role = "other"
		} else if field >= 0 || isOneOf(base, "index", "lat", "latitude", "lon", "longitude") {
			role = "coordinate"
		}
		if h.holdsText(i) && role == "data" {
			role = "other"
		}
		if !h.taken[i] && name != "" {
			byColumn[i] = summaries.get(name, role, h.unitsOf(i))
			judges[i] = h.flagsOf(flags, name)
			if widths[byColumn[i]]++; widths[byColumn[i]] > 1 {
				byColumn[i].Shape = fmt.Sprintf("%d columns", widths[byColumn[i]])
			}
		}
	}
	faulty := map[*Summary]bool{} // one problem for each field is enough
	for t.Next() {
		if time != nil {
			if _, err := times.read(); err != nil {
				return fmt.Errorf("line %d: %w", t.Line, err)
			}
		}
		if field >= 0 {
			byColumn[value] = summaries.get(table.Text(t.Cells[field]), "data", h.unitsOf(value))
			judges[value] = h.flagsOf(flags, byColumn[value].Name)
		}
		for i, s := range byColumn {
			if s == nil {
				continue
			}
			x, err := t.Numbers.Parse(cmp.Or(t.Cells[i], "NA"))
			switch {
			case s.Role == "data" && !passes(judges[i], t.Cells):
				x = math.NaN()
				marks["rejected by `keep`"]++
			case err != nil:
				x = math.NaN()
				if !faulty[s] && !isOneOf(s.Name, "index", "member") && (!h.holdsText(i) || isMapped(t.Header[i], o)) {
					faulty[s], d.Problems = true, append(d.Problems, fmt.Sprintf("line %d: %v", t.Line, h.badCell(i, err)))
				}
			case math.IsNaN(x) || fills.has(x):
				x = math.NaN()
				marks.add(t.Cells[i])
			}
			s.add(x)
		}
	}
	for _, s := range summaries.list {
		d.Variables = append(d.Variables, *s)
	}
	if time != nil {
		d.Time = t.Header[time.columns[0]]
		s, err := times.stamps()
		d.setTimes(s, err, o)
	}
	d.Readings = slices.Concat(times.readings(), h.readings(), []string{marks.reading()})
	return t.Err()
}
