package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
	"github.com/reckon-da/reckon/fields/dataset/internal/calendar"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// formatVersion is stored in the attribute reckon_format.
const formatVersion = "1"

// CreateNetCDF starts a CF file with a variable for each field, time first. The
// format is 64-bit offset, or CDF-5 if one frame of a field passes 4 GiB. A name
// that NetCDF does not allow is altered, and kept whole as the long_name.
func CreateNetCDF(path string, h Header) (*Writer, error) {
	return newWriter(path, h, beginNetCDF)
}

// legalName replaces what NetCDF does not allow in a name.
func legalName(name string) string {
	runes := []rune(table.Text(name))
	runes = runes[:min(len(runes), 56)] // 256 bytes, with room for a suffix
	for i, r := range runes {
		badStart := i == 0 && r < unicode.MaxASCII && !unicode.IsLetter(r) && !unicode.IsDigit(r)
		if badStart || r == '/' || unicode.IsControl(r) || unicode.IsSpace(r) {
			runes[i] = '_'
		}
	}
	return cmp.Or(string(runes), "_")
}

func text(name, value string) netcdf.Attribute {
	return netcdf.Attribute{Name: name, Type: netcdf.Char, Text: value}
}

// schema collects the dimensions and variables of a file, under names that all differ.
type schema struct {
	taken     map[string]bool
	dims      []netcdf.Dim
	variables []*netcdf.Variable
	constants [][]float64 // of the variables without time, in order
	axes      []namedAxis
}

type namedAxis struct {
	fields.Axis
	dims       []netcdf.Dim
	name       string
	isPosition bool
}

func (s *schema) claim(name, qualifier string) string {
	name = legalName(name)
	if s.taken[name] {
		name += "_" + qualifier
	}
	for base, n := name, 2; s.taken[name]; n++ {
		name = fmt.Sprint(base, n)
	}
	s.taken[name] = true
	return name
}

func (s *schema) dim(name string, size int) netcdf.Dim {
	d := netcdf.Dim{Name: name, Size: size, Unlimited: size == 0}
	s.dims = append(s.dims, d)
	return d
}

// add leaves out attributes that are empty.
func (s *schema) add(name string, t netcdf.Type, dims []netcdf.Dim, attributes ...netcdf.Attribute) {
	attributes = slices.DeleteFunc(attributes, func(a netcdf.Attribute) bool { return a.Text == "" && a.Numbers == nil })
	s.variables = append(s.variables, &netcdf.Variable{Name: name, Type: t, Dims: dims, Attributes: attributes})
}

// axis defines an axis once. A position lies along other axes' dimensions.
func (s *schema) axis(a fields.Axis, along []netcdf.Dim) namedAxis {
	same := func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }
	for _, known := range s.axes {
		if known.Name == a.Name && known.Size == a.Size && known.isPosition == (along != nil) &&
			(along == nil || slices.Equal(known.dims, along)) && slices.EqualFunc(known.Values, a.Values, same) {
			return known
		}
	}
	named := namedAxis{Axis: a, dims: along, name: s.claim(a.Name, "axis"), isPosition: along != nil}
	if along == nil {
		named.dims = []netcdf.Dim{s.dim(named.name, a.Size)}
	}
	s.axes = append(s.axes, named)
	if a.Values == nil {
		return named
	}
	attributes := []netcdf.Attribute{text("units", a.Units), text("direction", a.Direction)}
	if a.IsLongitude() {
		attributes = append(attributes, text("standard_name", "longitude"))
	} else if a.IsLatitude() {
		attributes = append(attributes, text("standard_name", "latitude"))
	}
	if a.Period > 0 {
		attributes = append(attributes, netcdf.Attribute{Name: "modulo", Type: netcdf.Double, Numbers: []float64{a.Period}})
	}
	if slices.ContainsFunc(a.Values, math.IsNaN) {
		attributes = append(attributes, netcdf.Attribute{Name: "_FillValue", Type: netcdf.Double, Numbers: []float64{math.NaN()}})
	}
	s.add(named.name, netcdf.Double, named.dims, attributes...)
	s.constants = append(s.constants, a.Values)
	return named
}

func (s *schema) field(f fields.Field, name string, leading []netcdf.Dim, t netcdf.Type, std bool) {
	dims := slices.Clone(leading)
	for _, a := range f.Axes {
		dims = append(dims, s.axis(a, nil).dims...)
	}
	var positions []string
	for _, p := range f.Positions {
		along := dims[len(leading):][:1]
		if f.Curvilinear {
			along = dims[len(dims)-2:]
		}
		positions = append(positions, s.axis(p, along).name)
	}
	common := []netcdf.Attribute{
		text("units", f.Units), text("coordinates", strings.Join(positions, " ")),
		{Name: "_FillValue", Type: t, Numbers: []float64{math.NaN()}},
	}
	stdName := ""
	if std {
		stdName = s.claim(name+"_std", "of_field")
	}
	s.add(name, t, dims, append([]netcdf.Attribute{text("long_name", f.Name), text("ancillary_variables", stdName)}, common...)...)
	if std {
		s.add(stdName, t, dims, append([]netcdf.Attribute{text("long_name", "standard deviation of "+f.Name)}, common...)...)
	}
}

func (s *schema) extra(e Extra) {
	name := s.claim(e.Name, "estimate")
	var dims []netcdf.Dim
	if len(e.Values) > 1 {
		dims = append(dims, s.dim(s.claim(name+"_index", "axis"), len(e.Values)))
	}
	s.add(name, netcdf.Double, dims, text("long_name", e.Name), text("units", e.Units))
	s.constants = append(s.constants, e.Values)
}

type netcdfFormat struct {
	*netcdf.Writer
	dataType netcdf.Type
	starts   []int           // of the fields, and the state's size
	monthly  *calendar.Scale // set if times in months or years are written as days
}

func beginNetCDF(file *atomicfile.File, h Header) (frameFormat, error) {
	format := &netcdfFormat{dataType: netcdf.Double, starts: []int{0}}
	if h.Float32 {
		format.dataType = netcdf.Float
	}
	timeAttributes := []netcdf.Attribute{text("long_name", "time"), text("axis", "T"), text("units", h.Clock.Unit)}
	if h.Clock.Epoch != "" {
		scale, err := h.Clock.scale()
		if err != nil {
			return nil, err
		}
		// CF readers refuse weeks, or disagree on the length of months and years.
		if scale.Unit.Months > 0 || scale.Unit.Seconds > calendar.Days.Seconds {
			format.monthly = new(scale)
			scale.Unit = calendar.Days
		}
		timeAttributes[2].Text = scale.Unit.Name + " since " + scale.Calendar.Format(scale.Epoch)
		timeAttributes = append(timeAttributes, text("standard_name", "time"), text("calendar", scale.Calendar.String()))
	}
	s := &schema{taken: map[string]bool{}}
	leading := []netcdf.Dim{s.dim(s.claim("time", ""), 0)}
	s.add("time", netcdf.Double, leading, timeAttributes...)
	if h.Members > 0 {
		leading = append(leading, s.dim(s.claim("member", ""), h.Members))
	}
	var names []string // fields choose before axes
	for _, name := range h.Layout.Names() {
		names = append(names, s.claim(name, "field"))
	}
	for i, f := range h.Layout.Fields() {
		s.field(f, names[i], leading, format.dataType, h.Std)
		format.starts = append(format.starts, format.starts[i]+f.Size())
	}
	for _, e := range h.Extras {
		if len(e.Values) > 0 {
			s.extra(e)
		}
	}
	global := netcdf.Attributes{text("Conventions", "CF-1.8"), text("reckon_format", formatVersion)}
	for _, key := range sortedKeys(h.Attributes) {
		if global.Get(legalName(key)).Name == "" {
			global = append(global, text(legalName(key), h.Attributes[key]))
		}
	}
	var err error
	format.Writer, err = netcdf.NewWriter(file, s.dims, global, s.variables)
	for _, values := range s.constants {
		if err == nil {
			err = format.Write(netcdf.Double, values)
		}
	}
	return format, err
}

func (f *netcdfFormat) frame(time float64, state, std []float64) error {
	if f.monthly != nil {
		instant, ok := f.monthly.Instant(time)
		if !ok {
			return fmt.Errorf("time %g is no date", time)
		}
		time = instant.Sub(f.monthly.Epoch) / calendar.Days.Seconds
	}
	err := f.Write(netcdf.Double, []float64{time})
	size := f.starts[len(f.starts)-1]
	for i := range len(f.starts) - 1 {
		for _, values := range [][]float64{state, std} {
			for member := 0; member < len(values) && err == nil; member += size {
				err = f.Write(f.dataType, values[member+f.starts[i]:member+f.starts[i+1]])
			}
		}
	}
	return err
}

func (f *netcdfFormat) finish(frames int) error { return f.Finish(frames) }
