package dataset

import (
	"slices"
	"strings"
)

// flagColumn is a column that `keep` names.
type flagColumn struct {
	column int
	good   goodFlags
}

func passes(flags []flagColumn, cells []string) bool {
	for _, f := range flags {
		if !f.good.hasText(cells[f.column]) {
			return false
		}
	}
	return true
}

// bareName is a name without its units and its subscript.
func bareName(name string) (base, subscript string) {
	name, _ = splitUnits(name)
	return splitSubscript(name)
}

// takeFlags claims the columns of flags. It follows takeTime, since a flag such as time_qc judges every value.
func (h *header) takeFlags() []flagColumn {
	for _, f := range h.flags {
		h.taken[f.column] = true
	}
	if len(h.flags) == 0 {
		return nil
	}
	// A flag of a column that is left out must not judge the others.
	for i, name := range h.names {
		base, _ := bareName(name)
		isFlag := slices.ContainsFunc(h.flags, func(f flagColumn) bool { return f.column == i })
		if !isFlag && base != "" && !slices.Contains(h.dataNames, base) && !isOneOf(base, slices.Concat(timeNames, positionNames, valueNames)...) && !h.holdsText(i) {
			h.dataNames = append(h.dataNames, base)
		}
	}
	return h.flags
}

// flagsOf picks the flags that judge the values under a name in the file.
func (h *header) flagsOf(flags []flagColumn, name string) (judges []flagColumn) {
	base, subscript := bareName(name)
	for _, f := range flags {
		if flag, own := bareName(h.names[f.column]); (own == "" || own == subscript) && flagApplies(flag, base, h.dataNames) {
			judges = append(judges, f)
		}
	}
	return judges
}

// flagsOf also knows a flag that is named after a field, where the file calls that something else or has it in rows.
func (r *rowReader) flagsOf(t *target) []flagColumn {
	return slices.DeleteFunc(r.header.flagsOf(r.flags, t.name), func(f flagColumn) bool {
		flag, _ := bareName(r.header.names[f.column])
		base, _ := bareName(t.name)
		return !strings.Contains(strings.ToLower(flag), strings.ToLower(base)+"_") && !flagApplies(flag, t.field.Name, r.layout.Names())
	})
}

func (r *rowReader) doubtIdleFlags() {
	for _, f := range r.flags {
		if !slices.ContainsFunc(r.values, func(v valueColumn) bool {
			return v.target == nil || slices.ContainsFunc(v.target.flags, func(g flagColumn) bool { return g.column == f.column })
		}) {
			r.out.warn("`keep` names the column %q, which is named after values that are not read, so it rejects nothing", r.header.names[f.column])
		}
	}
}
