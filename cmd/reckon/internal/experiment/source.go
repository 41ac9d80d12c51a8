package experiment

import (
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// Source is the keys that every block which reads a data file shares.
type Source struct {
	At config.Node

	File       config.Path       `yaml:"file" doc:"a CSV, TSV or NetCDF file"`
	Time       string            `yaml:"time" doc:"the time column or variable; found by its name or attributes by default"`
	Variables  map[string]string `yaml:"variables" doc:"names in the file, as in {field: name_in_file}; a field's own name by default"`
	From       string            `yaml:"from" doc:"the first time to read: a date, or a number on the file's own time axis"`
	To         string            `yaml:"to" doc:"the last time to read"`
	TimeStep   float64           `yaml:"time_step" check:"positive" doc:"put frame k at k times this, whatever the file's times are"`
	Calendar   string            `yaml:"calendar" doc:"the CF calendar of the dates, in place of the file's or the standard one"`
	DateOrder  string            `yaml:"date_order" check:"oneof=dmy mdy ymd" doc:"how to read a date such as 03/04/2020"`
	FillValue  *float64          `yaml:"fill_value" doc:"a value that means missing"`
	Decimal    string            `yaml:"decimal" doc:"the decimal mark, \".\" or \",\"; detected by default"`
	Delimiter  string            `yaml:"delimiter" doc:"the character between columns; detected by default"`
	Encoding   string            `yaml:"encoding" doc:"the text encoding; detected by default"`
	Ignore     []string          `yaml:"ignore" doc:"columns to leave out; any other unknown column is an error"`
	Mask       string            `yaml:"mask" doc:"a NetCDF variable that is zero or missing where nothing should be read"`
	Select     map[string]int    `yaml:"select" doc:"an index for each extra NetCDF dimension, as in {depth: 0}"`
	Dimensions []string          `yaml:"dimensions" doc:"names for the variables' dimensions, in order, which plain HDF5 lacks"`
	ByIndex    bool              `yaml:"by_index" doc:"match a NetCDF grid to the fields by index, whatever its coordinates"`
}

func (s Source) options(clock dataset.Clock) dataset.Options {
	return dataset.Options{
		Time: s.Time, Variables: s.Variables, From: s.From, To: s.To, TimeStep: s.TimeStep, Calendar: s.Calendar,
		DateOrder: s.DateOrder, FillValue: s.FillValue, Decimal: s.Decimal, Delimiter: s.Delimiter,
		Encoding: s.Encoding, Ignore: s.Ignore, Mask: s.Mask, Select: s.Select, Dimensions: s.Dimensions, ByIndex: s.ByIndex, Clock: clock,
	}
}

// checkUnused refuses keys that only mean something beside a file.
func (s Source) checkUnused() error {
	if s.File.IsSet() {
		return nil
	}
	for _, key := range config.Describe(Source{}) {
		if value := s.At.Key(key.Path); value.IsSet() {
			return value.Errorf("this key describes a file, but the block has no \"file\"")
		}
	}
	return nil
}

// read applies one of the dataset package's readers to the file.
func read[T any](s Source, layout *fields.Layout, clock dataset.Clock,
	reader func(string, *fields.Layout, dataset.Options) (T, error)) (result T, err error) {
	if !s.File.IsSet() {
		return result, s.At.Errorf("the key \"file\" is missing")
	}
	path, err := s.File.Local()
	if err != nil {
		return result, err
	}
	result, err = reader(path, layout, s.options(clock))
	return result, s.At.Wrap(err)
}

// completeSeries reads every frame of the file, which must have no gaps once it has been through mend.
func (s Source) completeSeries(layout *fields.Layout, clock dataset.Clock, mend func(Source, *dataset.Series)) (*dataset.Series, error) {
	series, err := read(s, layout, clock, dataset.ReadSeries)
	if err != nil {
		return nil, err
	}
	if mend != nil {
		mend(s, series)
	}
	return series, s.At.Wrap(series.Complete())
}
