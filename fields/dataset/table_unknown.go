package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

// mapsEveryField reports whether `variables` says where all the values are, so that no other column can be a misspelt one.
func mapsEveryField(layout *fields.Layout, o Options) bool {
	if len(o.Variables) == 0 {
		return false
	}
	values := map[string]int{}
	for key := range o.Variables {
		name, _ := splitSubscript(key)
		values[name]++
	}
	return !slices.ContainsFunc(layout.Fields(), func(f fields.Field) bool {
		_, whole := o.Variables[f.Name]
		return !whole && values[f.Name] < f.Size()
	})
}

// yamlList writes names as they can be pasted under a key.
func yamlList(names []string) string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = strconv.Quote(name)
	}
	return "[" + strings.Join(shown, ", ") + "]"
}

// repeatsTimes reports whether the first rows of a table that has one row for each time share some.
func (c *columns) repeatsTimes(h *header) bool {
	if c.field >= 0 || c.index >= 0 || c.member >= 0 {
		return false
	}
	keys := slices.Concat(c.time.columns, c.coordinates, []int{c.time.zoneColumn})
	for _, f := range c.flags { // `keep` may choose one station
		keys = append(keys, f.column)
	}
	return h.repeats(keys)
}

// restOfTime picks the columns that may be a part of the time: by their names, or else by counting where the time stands still.
func (c *columns) restOfTime(h *header, spare []int) []int {
	if c.time != nil && !c.repeatsTimes(h) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(spare), func(i int) bool {
		if part := partNamed(h.names[i]); part != noPart {
			return !h.fits(i, part) && !h.fits(i, yearDayPart) && !h.fits(i, minutePart)
		}
		return !h.holdsDates(i) && !h.mostly(i, isClock) && (c.time == nil || !h.mostly(i, func(cell string) bool {
			n, err := strconv.Atoi(cell)
			return err == nil && n >= 0 && n <= 2400
		}))
	})
}

// doubtRepeats warns if leaving columns out has put rows on top of one another.
func (c *columns) doubtRepeats(h *header, unneeded []int) {
	if c.time == nil {
		return
	}
	suspects := slices.DeleteFunc(slices.Clone(unneeded), func(i int) bool { return !h.varies(i) })
	for _, i := range h.ignored {
		if partNamed(h.names[i]) != noPart && h.varies(i) {
			suspects = append(suspects, i)
		}
	}
	if len(suspects) > 0 && c.repeatsTimes(h) {
		h.warn("several rows have the same time and place, and the columns %s that tell them apart are left out: list any that are parts of the time under `time`, after %s, or choose the rows with `keep`",
			listed(h.namesOf(suspects)), listed(h.namesOf(c.time.columns)))
	}
}

// unknownColumns lists all the columns that have no role. It offers `ignore` only for those that seem to be neither a field nor the time.
func (c *columns) unknownColumns(h *header, unknown []int, layout *fields.Layout, o Options) error {
	if len(h.rows) == 0 { // so nothing shows what the columns hold
		return errors.New("the file has a header but no data")
	}
	const most = 500
	more := ""
	if len(unknown) > most {
		unknown, more = unknown[:most], fmt.Sprintf(" and %d more", len(unknown)-most)
	}
	timelike := c.restOfTime(h, unknown)
	var shown, spare, remedies []string
	garbled := false
	// A name that the table has already is not one that it has misspelt.
	wanted := slices.DeleteFunc(append(slices.Clone(layout.Names()), "time", "field", "index", "value", "sigma"), func(name string) bool {
		return name == "time" && c.time != nil || slices.ContainsFunc(c.values, func(v valueColumn) bool { return v.label == name })
	})
	for _, i := range unknown {
		name := h.names[i]
		base, _ := splitSubscript(name)
		hint := suggestion(base, wanted)
		if shown = append(shown, fmt.Sprintf("%.60q (column %d)%s", name, i+1, hint)); hint == "" && !slices.Contains(timelike, i) {
			spare = append(spare, name)
		}
		garbled = garbled || strings.ContainsFunc(name, func(r rune) bool { return r > 0x7f })
	}
	switch {
	case len(timelike) > 0 && c.time != nil:
		remedies = append(remedies, fmt.Sprintf("several rows have the same time, so if it goes on in these columns set `time: %s`, from the year downwards", yamlList(h.namesOf(slices.Concat(c.time.columns, timelike)))))
	case c.time == nil:
		remedies = append(remedies, "name the column of the time, or list its columns from the year downwards, as `time`")
	}
	remedies = append(remedies, fmt.Sprintf("map the fields (%s) to their columns under `variables`, which leaves out the rest once all are mapped", listed(layout.Names())))
	if len(spare) > 0 && c.time != nil && len(c.values) > 0 {
		remedies = append(remedies, fmt.Sprintf("or list those that are not needed under `ignore`, as in `ignore: %s`", yamlList(spare)))
	} else {
		remedies = append(remedies, "or list any that hold neither values nor the time under `ignore`")
	}
	if garbled && o.Encoding == "" {
		remedies = append(remedies, "if a name is garbled, set `encoding` or save the file as UTF-8")
	}
	noun := "unknown column "
	if len(unknown) > 1 {
		noun = "unknown columns "
	}
	return errors.New(noun + strings.Join(shown, ", ") + more + ": " + strings.Join(remedies, "; "))
}
