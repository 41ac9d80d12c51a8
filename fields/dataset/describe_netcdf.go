package dataset

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

func (d *Description) fromNetCDF(file *netcdf.File, o Options) error {
	d.Format = file.Format
	data := dataVariables(file, o)
	var timed *variable // one on the time axis that most variables have
	users := map[netcdf.Dim]int{}
	for _, raw := range file.Variables {
		v := &variable{Variable: raw, file: file, fills: o.fills()}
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
