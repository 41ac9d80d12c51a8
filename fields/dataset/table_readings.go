package dataset

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
)

var positionNames = []string{"lat", "latitude", "lon", "long", "longitude", "depth", "index"}

// readings say how the time was read. They follow stamps.
func (r *timeReader) readings() []string {
	if r.timeColumns == nil {
		return []string{"No column gives the time: name one as `time`, or set `time_step`."}
	}
	names := r.table.Header
	what := fmt.Sprintf("The time is the column %q, read as %s.", names[r.columns[0]], cmp.Or(r.kind, "dates"))
	if len(r.columns) > 1 {
		var parts []string
		for k, column := range r.columns {
			parts = append(parts, fmt.Sprintf("%q (%s)", names[column], r.parts[k]))
		}
		what = "The time is made of the columns " + strings.Join(parts, ", ") + "."
	}
	list := []string{what}
	if r.parts[0] == yearDayPart {
		list = append(list, "There is no year, so the times are numbers of days.")
	}
	if order := map[calendar.Order]string{calendar.DMY: "day", calendar.MDY: "month", calendar.YMD: "year"}[r.order]; order != "" && r.doubtful != "" {
		list = append(list, "Dates have the "+order+" first.")
	}
	offset, _ := calendar.Zone(r.zone)
	switch {
	case r.dates == nil:
		return list
	case r.zoneColumn >= 0 && r.hasClock:
		return append(list, fmt.Sprintf("The column %q gives the zone, and times are converted to UTC.", names[r.zoneColumn]))
	case r.ownZones:
		return append(list, "The times state their zones, and are converted to UTC.")
	case r.hasClock:
		return append(list, fmt.Sprintf("The header gives the zone %s, so times move by %+g hours to UTC.", r.zone, 0-offset/3600))
	}
	return append(list, "No zone is applied: the times are taken as UTC.")
}

// readings say where the positions and the units are, and which columns are no numbers.
func (h *header) readings() []string {
	var positions, texts, units []string
	for i, name := range h.names {
		base, _ := bareName(name)
		switch {
		case h.taken[i] || name == "":
		case isOneOf(base, positionNames...):
			positions = append(positions, name)
		case h.holdsText(i):
			texts = append(texts, name)
		case h.unitsOf(i) != "":
			units = append(units, name)
		}
	}
	list := []string{"No column is a latitude, a longitude or an index. Columns that are named after a field's axes give positions too.", "No units are stated."}
	if positions != nil {
		list[0] = "Positions come from " + listed(positions) + "."
	}
	if units != nil {
		list[1] = "Units come from the brackets in the header."
	}
	if units != nil && h.unitsLine > 0 {
		list[1] = fmt.Sprintf("Units come from line %d.", h.unitsLine)
	}
	if texts != nil {
		list = append(list, "There is text in "+listed(texts)+": `ignore` leaves it out, and so does `variables` if it maps every field.")
	}
	return list
}

// missingMarks counts the cells that are missing, by how they are written.
type missingMarks map[string]int

func (m missingMarks) add(cell string) {
	if cell == "" {
		m["empty"]++
	} else {
		m["written "+cell]++
	}
}

func (m missingMarks) reading() string {
	if len(m) == 0 {
		return "No value is marked as missing. A number that means missing goes under `fill_value`."
	}
	var parts []string
	for _, mark := range sortedKeys(m) {
		parts = append(parts, fmt.Sprintf("%d %s", m[mark], mark))
	}
	return "Missing values: " + strings.Join(parts, ", ") + "."
}
