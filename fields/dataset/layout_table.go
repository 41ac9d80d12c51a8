package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields"
)

func tableFields(src source, o Options) (list []fields.Field, err error) {
	h, err := openTable(src.text, vocabulary{}, o, func(string, ...any) {}) // the reading of the values warns
	if err != nil {
		return nil, err
	}
	t := h.table
	h.takeTime()
	h.takeFlags()
	h.take(memberNames...)
	h.take(sigmaNames...)
	if h.take("field", "index") >= 0 {
		return nil, errors.New("a long table does not define a grid: use a wide one, with columns such as x[0], or NetCDF")
	}
	byName := map[string]int{}
	for i, column := range t.Header {
		if h.taken[i] || column == "" {
			continue
		}
		column, _ := splitUnits(column)
		name, subscript := splitSubscript(column)
		if _, seen := byName[name]; !seen {
			byName[name], list = len(list), append(list, fields.Field{Name: name, Units: h.unitsOf(i)})
		}
		if err := growField(&list[byName[name]], subscript); err != nil {
			return nil, h.fault(fmt.Errorf("column %.60q: %w", column, err))
		}
	}
	if len(o.Variables) == 0 {
		return slices.DeleteFunc(list, func(f fields.Field) bool {
			return slices.ContainsFunc(sigmaSuffixes, func(suffix string) bool {
				base, cut := strings.CutSuffix(f.Name, suffix)
				_, exists := byName[base]
				return cut && exists
			})
		}), nil
	}
	var chosen []fields.Field
	for _, name := range sortedKeys(o.Variables) {
		inFile, _ := splitUnits(o.Variables[name])
		k := slices.IndexFunc(list, func(f fields.Field) bool { return strings.EqualFold(f.Name, inFile) })
		if k < 0 && o.oneOfSeveral {
			continue
		} else if k < 0 {
			return nil, fmt.Errorf("`variables` names the column %q, but the columns are %s", o.Variables[name], listed(t.Header))
		}
		f := list[k]
		f.Name = name
		chosen = append(chosen, f)
	}
	return chosen, nil
}

// growField widens a field to hold a subscript such as [3,4].
func growField(f *fields.Field, subscript string) error {
	for a, text := range strings.FieldsFunc(subscript, func(r rune) bool { return strings.ContainsRune("[], ", r) }) {
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= maxValues {
			return fmt.Errorf("%q is not an index from 0", text)
		}
		if a == len(f.Axes) {
			f.Axes = append(f.Axes, fields.Axis{Name: fmt.Sprintf("%s_%c", f.Name, 'i'+a)})
		}
		f.Axes[a].Size = max(f.Axes[a].Size, index+1)
	}
	return nil
}
