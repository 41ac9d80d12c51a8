// Package datafile has the keys that name a data file and say how to read it.
package datafile

import (
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields/dataset"
)

// Keys are those of every block that reads data.
type Keys struct {
	File       config.Paths        `yaml:"file" doc:"a table, a NetCDF file or a Zarr store; or several, as a list or a pattern such as sst_*.nc"`
	Time       []string            `yaml:"time" doc:"the time column or variable, or the columns that make it up; found by its name or attributes by default"`
	Variables  map[string]string   `yaml:"variables" doc:"names in the file, as in {field: name_in_file}; a field's own name by default. In NetCDF an axis may be mapped too"`
	Units      map[string]string   `yaml:"units" doc:"the units of the values in the file, as in {field: degC}, in place of those that it states"`
	From       string              `yaml:"from" doc:"the first time to read: a date, or a number on the file's own time axis"`
	To         string              `yaml:"to" doc:"the last time to read"`
	TimeStep   float64             `yaml:"time_step" check:"nonnegative" doc:"put frame k at k times this, whatever the file's times are"`
	Calendar   string              `yaml:"calendar" doc:"the CF calendar of the dates, in place of the file's or the standard one"`
	DateOrder  string              `yaml:"date_order" check:"oneof=dmy mdy ymd none" doc:"how to read a date such as 03/04/2020; none if numbers such as 20200131 are not dates"`
	FillValue  []float64           `yaml:"fill_value" doc:"one or more values that mean missing"`
	Keep       map[string][]string `yaml:"keep" doc:"the quality flags that mean good, as in {sst_qc: [1, 2]}; other values count as skipped"`
	Decimal    string              `yaml:"decimal" doc:"the decimal mark, \".\" or \",\"; detected by default"`
	Delimiter  string              `yaml:"delimiter" doc:"the character between columns; detected by default"`
	Encoding   string              `yaml:"encoding" doc:"the text encoding; detected by default"`
	Columns    []string            `yaml:"columns" doc:"names for the columns of a table that has no header"`
	Ignore     []string            `yaml:"ignore" doc:"columns to leave out; any other unknown column is an error, unless variables maps every field"`
	Mask       string              `yaml:"mask" doc:"a NetCDF variable that is zero or missing where nothing should be read"`
	Select     map[string]int      `yaml:"select" doc:"an index for each extra NetCDF dimension, as in {depth: 0}"`
	Dimensions []string            `yaml:"dimensions" doc:"names for the variables' dimensions, in order, which plain HDF5 lacks"`
	ByIndex    bool                `yaml:"by_index" doc:"match a NetCDF grid to the fields by index, whatever its coordinates"`
}

// Options returns the arguments for a reader of package dataset. File must be set.
func (k Keys) Options(clock dataset.Clock) (path string, o dataset.Options, err error) {
	paths, err := k.File.Local()
	if err != nil {
		return "", o, err
	}
	o = dataset.Options{
		MoreFiles: paths[1:], Variables: k.Variables, Units: k.Units, From: k.From, To: k.To, TimeStep: k.TimeStep, Calendar: k.Calendar,
		DateOrder: k.DateOrder, FillValues: k.FillValue, Keep: k.Keep, Decimal: k.Decimal, Delimiter: k.Delimiter, Encoding: k.Encoding,
		Columns: k.Columns, Ignore: k.Ignore, Mask: k.Mask, Select: k.Select, Dimensions: k.Dimensions, ByIndex: k.ByIndex, Clock: clock,
	}
	SetTime(&o, k.Time)
	return paths[0], o, nil
}

// SetTime takes the name of the time, or those of the columns that make it up.
func SetTime(o *dataset.Options, names []string) {
	if len(names) == 1 {
		o.Time = names[0]
	} else {
		o.TimeColumns = names
	}
}
