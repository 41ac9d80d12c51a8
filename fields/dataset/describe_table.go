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
	return fmt.Sprintf("%s table, %s, separated by %s, decimal %s, header on line %d", form, cmp.Or(t.Encoding, "UTF-8 or Windows-1252"), delimiter, mark, t.HeaderLine)
}

// tableSummaries gathers a table's values by field.
type tableSummaries struct {
	byName map[string]*Summary
	list   []*Summary
}

func (t *tableSummaries) get(name, role string) *Summary {
	name, units := splitUnits(name)
	name, _ = splitSubscript(name)
	if t.byName[name] == nil {
		t.byName[name] = &Summary{Name: name, Role: role, Units: units}
		t.list = append(t.list, t.byName[name])
	}
	return t.byName[name]
}

func (d *Description) fromTable(src source, o Options) error {
	t, err := openTable(src.text, vocabulary{}, o)
	if err != nil {
		return err
	}
	h, time, err := newHeader(t.Header, o)
	if err != nil {
		return err
	}
	times, err := newTimeColumn(t, h.takeTime(time), o)
	if err != nil {
		return err
	}
	field, value := -1, -1
	if h.find("value") >= 0 {
		if field = h.take(fieldNames...); field >= 0 {
			value = h.take("value")
		}
	}
	d.Format = tableFormatName(t, field >= 0 || h.find("index") >= 0)
	summaries := tableSummaries{byName: map[string]*Summary{}}
	byColumn, widths := make([]*Summary, len(t.Header)), map[*Summary]int{}
	for i, name := range t.Header {
		role := "data"
		if base, _ := splitUnits(name); isOneOf(base, slices.Concat(sigmaNames, memberNames)...) {
			role = "other"
		} else if field >= 0 || isOneOf(base, "index", "lat", "latitude", "lon", "longitude") {
			role = "coordinate"
		}
		if !h.taken[i] && name != "" {
			byColumn[i] = summaries.get(name, role)
			if widths[byColumn[i]]++; widths[byColumn[i]] > 1 {
				byColumn[i].Shape = fmt.Sprintf("%d columns", widths[byColumn[i]])
			}
		}
	}
	faulty := map[*Summary]bool{} // one problem for each field is enough
	for t.Next() {
		if times.skipUnits() {
			continue
		}
		if times.columns != nil {
			if _, err := times.read(); err != nil {
				return fmt.Errorf("line %d: %w", t.Line, err)
			}
		}
		if field >= 0 {
			byColumn[value] = summaries.get(table.Text(t.Cells[field]), "data")
		}
		for i, s := range byColumn {
			if s == nil {
				continue
			}
			x, err := t.Numbers.Parse(cmp.Or(t.Cells[i], "NA"))
			if err != nil && !faulty[s] && !isOneOf(s.Name, "index", "member") {
				faulty[s], d.Problems = true, append(d.Problems, fmt.Sprintf("line %d: column %.60q: %v", t.Line, t.Header[i], err))
			}
			if err != nil || o.fills().has(x) {
				x = math.NaN()
			}
			s.add(x)
		}
	}
	for _, s := range summaries.list {
		d.Variables = append(d.Variables, *s)
	}
	if times.columns != nil {
		d.Time = t.Header[times.columns[0]]
		s, err := times.stamps(o)
		d.setTimes(s, err, o)
	}
	return t.Err()
}
