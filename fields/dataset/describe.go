package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// Description is what a file holds, as this package reads it.
type Description struct {
	// Format says how the file is written, in words.
	Format string
	// Time names the column or variable of times, or the most used of several.
	Time string
	// Times are distinct and ascending, on Clock.
	Times     []float64
	Clock     Clock
	Variables []Summary
	// Problems are what would stop the file from being read as it is.
	Problems []string
}

// Summary describes a variable, a column, or the columns or rows of one field.
type Summary struct {
	Name string
	// Role is "data", "coordinate" or "other".
	Role string
	// Shape names the dimensions and their sizes, or counts the columns.
	Shape string
	Units string
	// Valid and Missing count values. Min, Max and Mean are of the valid ones, unpacked.
	Valid, Missing int
	Min, Max, Mean float64
}

func (s *Summary) add(x float64) {
	if math.IsNaN(x) {
		s.Missing++
		return
	}
	if s.Valid++; s.Valid == 1 {
		s.Min, s.Max = x, x
	}
	s.Min, s.Max = min(s.Min, x), max(s.Max, x)
	s.Mean += (x - s.Mean) / float64(s.Valid)
}

// Inspect reads a whole file, a part at a time, without a layout.
func Inspect(path string, o Options) (*Description, error) {
	src, err := openSource(path, o)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer src.close()
	d := new(Description)
	if src.nc != nil {
		err = d.fromNetCDF(src.nc, o)
	} else {
		err = d.fromTable(src, o)
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	return d, nil
}

// setTimes notes what is wrong with the times instead of failing.
func (d *Description) setTimes(s stamps, err error, o Options) {
	var line timeline
	if err == nil {
		line, err = s.resolve(o)
	}
	if err != nil {
		d.Problems = append(d.Problems, err.Error())
	}
	if d.Times, d.Clock = line.times, line.clock; d.Clock.Unit == "" {
		d.Clock.Unit = s.unit
	}
}

func (d *Description) fromNetCDF(file *netcdf.File, o Options) error {
	d.Format = file.Format
	data := dataVariables(file, o)
	var timed *variable // one on the time axis that most variables have
	users := map[netcdf.Dim]int{}
	for _, raw := range file.Variables {
		v := &variable{Variable: raw, file: file, fill: o.FillValue}
		for _, dim := range raw.Dims {
			v.names = append(v.names, dim.Name)
		}
		s := Summary{Name: raw.Name, Role: "other", Shape: v.String()[len(raw.Name):], Units: raw.Attributes.Text("units")}
		if len(raw.Dims) == 1 && file.Variable(raw.Dims[0].Name) == raw {
			s.Role = "coordinate"
		} else if slices.Contains(data, raw) {
			s.Role = "data"
			if w, err := newVariable(file, raw, -1, o); err == nil && w.timeDim >= 0 {
				if users[w.Dims[w.timeDim]]++; timed == nil || users[w.Dims[w.timeDim]] > users[timed.Dims[timed.timeDim]] {
					timed = w
				}
			}
		}
		if raw.Type.Numeric() {
			if err := v.summarise(&s); err != nil {
				d.Problems = append(d.Problems, err.Error())
			}
		}
		d.Variables = append(d.Variables, s)
	}
	if timed != nil {
		if d.Time = timed.names[timed.timeDim]; timed.times != nil {
			d.Time = timed.times.Name
		}
		s, err := timed.stamps(o)
		d.setTimes(s, err, o)
	}
	return nil
}

func (v *variable) summarise(s *Summary) (err error) {
	b := v.wholeBlock()
	if b.size() == 0 {
		return nil
	}
	if b.size() > 16*maxValues {
		return fmt.Errorf("the variable %s is over the limit of %d points", v, 16*maxValues)
	}
	total, rows := 1, 1
	if len(b.count) > 0 {
		total, rows = b.count[0], max(1, (1<<18)/(b.size()/b.count[0]))
	}
	var values []float64
	for first := 0; first < total; first += rows {
		if len(b.count) > 0 {
			b.start[0], b.count[0] = first, min(rows, total-first)
		}
		if values, err = v.read(b, values); err != nil {
			return err
		}
		for _, x := range values {
			s.add(x)
		}
	}
	return nil
}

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
			if err != nil || o.FillValue != nil && x == *o.FillValue {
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
