package dataset

import (
	"math"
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
	// Readings say in words how the time, the positions, the units and the missing values were understood.
	Readings []string
	// Warnings are doubts that would not stop a run.
	Warnings []string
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

	seen fillWatch
}

func (s *Summary) add(x float64) {
	if math.IsNaN(x) {
		s.Missing++
		return
	}
	s.seen.add(x)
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
	for i, s := range d.Variables {
		if warning := s.seen.warning(s.Name); s.Role == "data" && warning != "" {
			d.Warnings = append(d.Warnings, warning)
		}
		d.Variables[i].seen = fillWatch{} // so that summaries compare by what they show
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
