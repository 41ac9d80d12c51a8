package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

var (
	fieldNames = []string{"field", "variable"}
	valueNames = []string{"value", "observation", "obs"}
	sigmaNames = []string{"sigma", "std", "sd"}
)

// splitUnits takes "flow (m3/s)" and "flow [m3/s]" apart, but not "x[3]".
func splitUnits(name string) (base, units string) {
	open := -1
	if strings.HasSuffix(name, ")") {
		open = strings.IndexByte(name, '(')
	} else if strings.HasSuffix(name, "]") {
		open = strings.LastIndexByte(name, '[')
	}
	if open <= 0 || strings.Trim(name[open+1:len(name)-1], "0123456789,.- ") == "" {
		return name, ""
	}
	return strings.TrimSpace(name[:open]), name[open+1 : len(name)-1]
}

// splitSubscript takes "x[3]" apart into "x" and "[3]".
func splitSubscript(name string) (base, subscript string) {
	if open := strings.LastIndexByte(name, '['); open > 0 && strings.HasSuffix(name, "]") {
		return strings.TrimSpace(name[:open]), name[open:]
	}
	return name, ""
}

// vocabulary knows what a table calls the fields.
type vocabulary struct {
	exact  map[string]string // name in the file to field, or to a label such as x[3]
	folded map[string]string // the same in lower case; "" where that is ambiguous
}

func newVocabulary(layout *fields.Layout, o Options) (vocabulary, error) {
	v := vocabulary{map[string]string{}, map[string]string{}}
	for _, name := range layout.Names() {
		if _, renamed := o.Variables[name]; !renamed {
			v.exact[table.Text(name)] = name
		}
	}
	for _, key := range sortedKeys(o.Variables) {
		if _, isField := layout.Field(key); !isField {
			if _, err := layout.Index(key); err != nil {
				return v, fmt.Errorf("`variables` maps each field to its name in the file, but %w", err)
			}
		}
		v.exact[table.Text(o.Variables[key])] = key
	}
	for name, label := range v.exact {
		if _, taken := v.folded[strings.ToLower(name)]; taken {
			label = ""
		}
		v.folded[strings.ToLower(name)] = label
	}
	return v, nil
}

// label returns the field or the value of a field that a name stands for, or "".
func (v vocabulary) label(name string, fold bool) string {
	find := func(name string) string {
		if label := v.exact[name]; label != "" || !fold {
			return label
		}
		return v.folded[strings.ToLower(name)]
	}
	if label := find(name); label != "" {
		return label
	}
	name, _ = splitUnits(name)
	if label := find(name); label != "" {
		return label
	}
	if base, subscript := splitSubscript(name); find(base) != "" {
		return find(base) + subscript
	}
	return ""
}

// sigmaLabel returns the label whose standard deviation a name such as x_std[3] holds, or "".
func (v vocabulary) sigmaLabel(name string) string {
	name, _ = splitUnits(name)
	base, subscript := splitSubscript(name)
	for _, suffix := range sigmaSuffixes {
		if cut := len(base) - len(suffix); cut > 0 && strings.EqualFold(base[cut:], suffix) {
			return v.label(base[:cut]+subscript, true)
		}
	}
	return ""
}

// valueColumn is a column of values. Its label is "" if each row names its field.
type valueColumn struct {
	column, sigma int
	label         string
	target        *target
	units         scaling // if it has a label
}

// columns are the roles of a table's columns; -1 means that there is none.
type columns struct {
	time                 *timeColumns
	member, field, index int
	units                int
	flags                []flagColumn
	coordinates          []int
	unnamed              []int
	values               []valueColumn
}

func assignColumns(h *header, layout *fields.Layout, words vocabulary, o Options) (*columns, error) {
	names := h.names
	c := &columns{field: -1, units: -1}
	takeFields := func(fold bool) {
		for i, name := range names {
			if h.taken[i] || c.field >= 0 {
				continue
			}
			if label := words.label(name, fold); label != "" {
				h.taken[i], c.values = true, append(c.values, valueColumn{column: i, sigma: -1, label: label})
			}
		}
	}
	if h.find("value") >= 0 {
		c.field = h.take(fieldNames...)
	}
	takeFields(false) // a field named T or day is not the time
	c.time = h.takeTime()
	takeFields(true)
	c.flags = h.takeFlags()
	c.member, c.index = h.take(memberNames...), h.take("index")
	if len(c.values) == 0 {
		if c.field < 0 {
			c.field = h.take(fieldNames...)
		}
		if i := h.take(valueNames...); i >= 0 {
			c.values = []valueColumn{{column: i, sigma: -1}}
			c.units = h.take("units", "unit")
		}
	}
	byLabel := map[string]*valueColumn{}
	rowSigma := h.take(sigmaNames...)
	for i := range c.values {
		v := &c.values[i]
		if other := byLabel[v.label]; other != nil {
			return nil, fmt.Errorf("columns %d and %d both hold %q: remove one, or put the second in rows of its own", other.column+1, v.column+1, v.label)
		}
		byLabel[v.label], v.sigma = v, rowSigma
	}
	var unknown []int
	for i, name := range names {
		switch {
		case h.taken[i]:
		case name == "" && !mapsEveryField(layout, o):
			c.unnamed = append(c.unnamed, i)
		case words.sigmaLabel(name) != "" && byLabel[words.sigmaLabel(name)] != nil:
			byLabel[words.sigmaLabel(name)].sigma = i
		case isCoordinate(name, layout):
			c.coordinates = append(c.coordinates, i)
		default:
			unknown = append(unknown, i)
		}
	}
	if unknown != nil && !mapsEveryField(layout, o) {
		return nil, c.unknownColumns(h, unknown, layout, o)
	}
	c.doubtRepeats(h, unknown)
	return c, c.checkValues(names, layout, o)
}

func (c *columns) checkValues(names []string, layout *fields.Layout, o Options) error {
	switch {
	case len(c.values) == 0:
		return fmt.Errorf("none of the columns %s holds values: name them after the fields (%s), or use the columns field, index and value", listed(names), listed(layout.Names()))
	case c.values[0].label == "" && c.field < 0:
		if len(layout.Names()) > 1 {
			return fmt.Errorf("the table needs a column \"field\" that says which of %s each value belongs to", listed(layout.Names()))
		}
		c.values[0].label = layout.Names()[0]
	case c.field < 0 && !o.oneOfSeveral:
		for _, key := range sortedKeys(o.Variables) {
			if !slices.ContainsFunc(c.values, func(v valueColumn) bool { return v.label == key || strings.HasPrefix(v.label, key+"[") }) {
				return fmt.Errorf("`variables` says that %q is in the column %q, but the columns are %s", key, o.Variables[key], listed(names))
			}
		}
	}
	return nil
}

func isCoordinate(name string, layout *fields.Layout) bool {
	name, _ = splitUnits(name)
	return slices.ContainsFunc(layout.Fields(), func(f fields.Field) bool {
		return slices.ContainsFunc(slices.Concat(f.Axes, f.Positions), func(a fields.Axis) bool { return isNameOf(name, a) })
	})
}
