package dataset

import (
	"fmt"
	"slices"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

func (d *Description) fromNetCDF(file *netcdf.File, o Options) error {
	d.Format = file.Format
	data := dataVariables(file, o)
	var read []*variable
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
			if w, err := newVariable(file, raw, -1, o); err == nil {
				read = append(read, w)
			}
		}
		if raw.Type.Numeric() {
			if err := v.summarise(&s); err != nil {
				d.Problems = append(d.Problems, err.Error())
			}
		}
		d.Variables = append(d.Variables, s)
	}
	for _, flag := range sortedKeys(o.Keep) {
		if _, err := findVariable(file, flag, "keep"); err != nil {
			d.Problems = append(d.Problems, err.Error())
		}
	}
	if v := typical(read); v != nil {
		d.describeTime(v, o)
		d.describePlaces(v)
		d.describeValues(read)
	}
	return nil
}

func isRaggedIndex(c *netcdf.Variable) bool {
	return c.Attributes.Text("sample_dimension")+c.Attributes.Text("instance_dimension") != ""
}

// typical returns the first of the largest variables with the times that most have, or nil.
func typical(variables []*variable) (best *variable) {
	type axis struct {
		times *netcdf.Variable
		dim   netcdf.Dim
	}
	users := map[axis]int{}
	timesOf := func(v *variable) axis {
		if v.timeDim < 0 {
			return axis{times: v.times}
		}
		return axis{v.times, v.Dims[v.timeDim]}
	}
	for _, v := range variables {
		if v.timeDim >= 0 || v.times != nil {
			users[timesOf(v)]++
		}
	}
	rank := func(v *variable) []int {
		measured := 1
		if isPosition(v.Variable) || isVertical(v.Variable) || isTime(v.Variable) || isFlag(v.Variable) {
			measured = 0
		}
		return []int{min(v.timeDim+1, 1), users[timesOf(v)], measured, min(len(standardName(v.Variable)), 1), netcdf.Product(v.Shape())}
	}
	for _, v := range variables {
		if best == nil || slices.Compare(rank(v), rank(best)) > 0 {
			best = v
		}
	}
	return best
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
