package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

// parseTextTime also reads digits without separators, from 202001 to Argo's 20200131123000.
func parseTextTime(text string) (calendar.Written, bool) {
	if strings.Trim(text, "0123456789") == "" {
		switch len(text) {
		case 6:
			text += "01"
		case 10, 12, 14:
			text = text[:8] + "T" + text[8:]
		}
	}
	return calendar.Parse(text)
}

func isNoTime(text string) bool { return isOneOf(text, "", "NaT", "NaN", "NA", "N/A", "null", "none") }

// holdsDates tells times from names. Digits alone could be a station's number, unless the variable's name is a time's.
func holdsDates(s *sibling) bool {
	texts, _ := s.file.ReadText(s.Variable, s.width)
	k := slices.IndexFunc(texts, func(text string) bool { return !isNoTime(text) })
	if k < 0 || len(texts[k]) < 8 {
		return false
	}
	name := strings.ToLower(s.Name)
	_, ok := parseTextTime(texts[k])
	return ok && s.Attributes.Text("cf_role") == "" &&
		(strings.Contains(name, "time") || strings.Contains(name, "date") || strings.Contains(texts[k], ":"))
}

func datesOfTexts(texts []string, cal calendar.Calendar, dateOrder string) (d dating, err error) {
	order, known := map[string]calendar.Order{"": calendar.Unknown, "ymd": calendar.YMD, "dmy": calendar.DMY, "mdy": calendar.MDY}[strings.ToLower(dateOrder)]
	if !known {
		return d, fmt.Errorf("`date_order` is %q: it must be dmy, mdy or ymd", dateOrder)
	}
	d = dating{stamps: stamps{dates: make([]calendar.Instant, len(texts)), calendar: cal}, missing: make([]bool, len(texts))}
	written, open := make([]calendar.Written, len(texts)), -1
	for i, text := range texts {
		if d.missing[i] = isNoTime(text); d.missing[i] {
			continue
		}
		if i > 0 && text == texts[i-1] {
			written[i] = written[i-1]
			continue
		}
		var ok bool
		if written[i], ok = parseTextTime(text); !ok {
			return d, fmt.Errorf("%.60q at index %d is not a date such as 2020-01-31 12:00", text, i)
		}
		proves, needsOrder := written[i].Evidence()
		if order == calendar.Unknown {
			order = proves
		}
		if needsOrder && open < 0 {
			open = i
		}
	}
	if open >= 0 && order == calendar.Unknown {
		return d, fmt.Errorf("%.60q at index %d can be read in several ways: set `date_order` to dmy, mdy or ymd", texts[open], open)
	}
	for i, w := range written {
		if d.missing[i] {
			continue
		}
		if d.dates[i], err = cal.Instant(w.Date(order)); err != nil {
			return d, fmt.Errorf("%.60q at index %d: %w (see `date_order` and `calendar`)", texts[i], i, err)
		}
	}
	return d, nil
}
