package dataset

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

var (
	timeNames  = []string{"date", "time", "datetime", "date_time", "date time", "timestamp", "valid_time", "t", "year", "month", "day", "hour"}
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

// header hands out each column of a table to one role.
type header struct {
	names []string
	taken []bool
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
	if i := slices.Index(h.names, name); i >= 0 && !h.taken[i] {
		return i
	}
	for i, written := range h.names {
		if !h.taken[i] {
			if base, _ := splitUnits(written); strings.EqualFold(written, name) || strings.EqualFold(base, name) {
				return i
			}
		}
	}
	return -1
}

// newHeader claims the columns that the options name: those to ignore, and the time.
func newHeader(names []string, o Options) (h *header, time int, err error) {
	h = &header{names, make([]bool, len(names))}
	for _, name := range o.Ignore {
		for h.take(name) >= 0 { // a name may head several columns
			continue
		}
	}
	if o.Time == "" {
		return h, -1, nil
	}
	if time = h.take(o.Time); time < 0 {
		err = fmt.Errorf("`time` names the column %q, but the columns are %s%s", o.Time, listed(names), suggestion(o.Time, names))
	}
	return h, time, err
}

// takeTime claims the columns that make up the time: one, a date and a time of
// day, or a year, month, day and so on.
func (h *header) takeTime(first int) []int {
	if first < 0 {
		first = h.take(timeNames...)
	}
	// pandas and R save a table's index as a first column without a name.
	if unnamed := h.names[0] == "" || h.names[0] == "Unnamed: 0"; unnamed && !h.taken[0] {
		if h.taken[0] = true; first < 0 {
			first = 0
		}
	}
	if first < 0 {
		return nil
	}
	columns := []int{first}
	var parts []string
	switch base, _ := splitUnits(strings.ToLower(h.names[first])); base {
	case "date":
		parts = []string{"time"}
	case "year":
		parts = []string{"month", "day", "hour", "minute", "second"}
	}
	for _, part := range parts {
		i := h.take(part)
		if i < 0 {
			break
		}
		columns = append(columns, i)
	}
	return columns
}

// valueColumn is a column of values. Its label is "" if each row names its field.
type valueColumn struct {
	column, sigma int
	label         string
	target        *target
}

// columns are the roles of a table's columns; -1 means that there is none.
type columns struct {
	time                 []int
	member, field, index int
	coordinates          []int
	unnamed              []int
	values               []valueColumn
}

func assignColumns(names []string, layout *fields.Layout, words vocabulary, o Options) (*columns, error) {
	h, time, err := newHeader(names, o)
	if err != nil {
		return nil, err
	}
	c := &columns{field: -1}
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
	c.time = h.takeTime(time)
	takeFields(true)
	c.member, c.index = h.take(memberNames...), h.take("index")
	if len(c.values) == 0 {
		if c.field < 0 {
			c.field = h.take(fieldNames...)
		}
		if i := h.take(valueNames...); i >= 0 {
			c.values = []valueColumn{{column: i, sigma: -1}}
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
	for i, name := range names {
		switch {
		case h.taken[i]:
		case name == "":
			c.unnamed = append(c.unnamed, i)
		case words.sigmaLabel(name) != "" && byLabel[words.sigmaLabel(name)] != nil:
			byLabel[words.sigmaLabel(name)].sigma = i
		case isCoordinate(name, layout):
			c.coordinates = append(c.coordinates, i)
		default:
			return nil, unknownColumn(name, i, layout, c, o)
		}
	}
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
	case c.field < 0:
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

func unknownColumn(name string, i int, layout *fields.Layout, c *columns, o Options) error {
	base, _ := splitSubscript(name)
	remedy := fmt.Sprintf("map a field to it under `variables`, or list it under `ignore`; the fields are %s", listed(layout.Names()))
	if c.time == nil {
		remedy = "name it as `time`, " + remedy
	}
	if strings.ContainsFunc(name, func(r rune) bool { return r > 0x7f }) && o.Encoding == "" {
		remedy += "; if the name is garbled, set `encoding` or save the file as UTF-8"
	}
	return fmt.Errorf("unknown column %.60q (column %d)%s: %s", name, i+1, suggestion(base, append(layout.Names(), "time", "field", "index", "value", "sigma")), remedy)
}

// openTable finds the header by the names that it is expected to have.
func openTable(src io.Reader, words vocabulary, o Options) (*table.Reader, error) {
	keywords := slices.Concat(timeNames, fieldNames, valueNames, sigmaNames, o.Ignore, []string{"index", "member", "lat", "lon", cmp.Or(o.Time, "time")})
	return table.NewReader(src, table.Options{Encoding: o.Encoding, Delimiter: o.Delimiter, Decimal: o.Decimal, Known: func(name string) bool {
		base, _ := splitUnits(name)
		return words.label(name, true) != "" || isOneOf(base, keywords...)
	}})
}
