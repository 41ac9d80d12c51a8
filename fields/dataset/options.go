package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// maxValues is the most values that are read into memory at once: 8 GiB of
// them. [Open] reads longer series from NetCDF a frame at a time.
const maxValues = netcdf.MaxValues

// Options says what a file does not say itself. The zero value suits most
// files. Error messages call the options by their YAML keys.
type Options struct {
	// MoreFiles are read with the path as one input. Each, like the path, may be a pattern: see [Files].
	// Whole states may come in a file for each time, member or variable.
	MoreFiles []string `yaml:"-"`
	// Time names the column or variable of times. By default it is found by
	// its name or its CF attributes.
	Time string `yaml:"time,omitempty"`
	// TimeColumns, in place of Time, names the columns of a table that make up the time, from the year downwards.
	TimeColumns []string `yaml:"-"`
	// Variables maps a field to its name in the file. The default is its own
	// name. For a table, a key may also be one value of a field, such as x[3].
	Variables map[string]string `yaml:"variables,omitempty"`
	// Units maps a field to the units of its values in the file, in place of any that the file states.
	// Values are converted to the field's own units, if it has any.
	Units map[string]string `yaml:"units,omitempty"`
	// From and To keep the times between them, both included. They are dates
	// such as 1990, 1990-12 or 1990-12-31 if the file has dates, else numbers.
	From string `yaml:"from,omitempty"`
	To   string `yaml:"to,omitempty"`
	// TimeStep, if positive, puts the k-th of the kept times at k*TimeStep.
	// Frames that have no times are otherwise one unit apart.
	TimeStep float64 `yaml:"time_step,omitempty"`
	// Calendar is the CF calendar of the file's dates. The default is what the
	// file declares, then Clock's, then "standard".
	Calendar string `yaml:"calendar,omitempty"`
	// FillValue and FillValues are more values that mean missing.
	FillValue  *float64  `yaml:"fill_value,omitempty"`
	FillValues []float64 `yaml:"-"`
	// Keep maps columns or variables of quality flags to the flags that mean good. Values with any other count as
	// missing. A flag named after a field, such as sst_qc, applies to that field alone, and any other to all.
	Keep map[string][]string `yaml:"keep,omitempty"`

	// DateOrder is "dmy", "mdy" or "ymd", for tables with dates like 03/04/2020.
	DateOrder string `yaml:"date_order,omitempty"`
	// Decimal is a table's decimal mark, "." or ",".
	Decimal string `yaml:"decimal,omitempty"`
	// Delimiter is one character, "tab" or "space".
	Delimiter string `yaml:"delimiter,omitempty"`
	// Encoding is the code page of a table that is not Unicode or Windows-1252.
	Encoding string `yaml:"encoding,omitempty"`
	// Columns names the columns of a table that has no header.
	Columns []string `yaml:"columns,omitempty"`
	// Ignore lists columns to leave out. An unknown column is otherwise an error.
	Ignore []string `yaml:"ignore,omitempty"`

	// Mask names a NetCDF variable that is zero or missing where the data must
	// not be used, as over land.
	Mask string `yaml:"mask,omitempty"`
	// Select fixes NetCDF dimensions that the fields lack, each at an index from 0.
	Select map[string]int `yaml:"select,omitempty"`
	// Dimensions names the variables' dimensions in order, as plain HDF5 does not.
	Dimensions []string `yaml:"dimensions,omitempty"`
	// ByIndex matches a NetCDF grid to the fields by index, whatever its coordinates.
	ByIndex bool `yaml:"by_index,omitempty"`

	// Clock turns dates into model times. Without an epoch, dates count from
	// the first time kept. Pass one file's resulting Clock on to the next.
	Clock Clock `yaml:"-"`
}

func (o Options) check() error {
	if !(o.TimeStep >= 0) || math.IsInf(o.TimeStep, 0) {
		return fmt.Errorf("`time_step` is %g: it must be positive", o.TimeStep)
	}
	return nil
}

func (o Options) checkUnits(layout *fields.Layout) error {
	for _, name := range sortedKeys(o.Units) {
		if _, ok := layout.Field(name); !ok {
			return fmt.Errorf("`units` maps each field to its units in the file, but there is no field %q; the fields are %s", name, listed(layout.Names()))
		}
	}
	return nil
}

// nameInFile is the name under which the file holds a field.
func (o Options) nameInFile(field string) string {
	if name, ok := o.Variables[field]; ok {
		return name
	}
	return field
}

// inFile starts an error with the file's name.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == path {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// listed joins the first few names for a message.
func listed(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", listed(names[:most]), len(names)-most)
	}
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = fmt.Sprintf("%.60q", name)
	}
	return strings.Join(shown, ", ")
}

// suggestion proposes the candidate nearest to a name, if one is near.
func suggestion(name string, candidates []string) string {
	best, distance := "", min(len(name)/3, 3)+1
	for _, c := range candidates {
		if len(name) > 100 {
			break
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(c)); d < distance {
			best, distance = c, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// isOneOf ignores letter case.
func isOneOf(name string, names ...string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

var (
	memberNames   = []string{"member", "members", "ensemble", "ensemble_member", "ens", "realization", "number"}
	sigmaSuffixes = []string{"_sigma", "_std", "_sd"}
)
