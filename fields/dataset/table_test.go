package dataset_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

const clean = "time,débit,x[1]\n2020-01-03,1234.5,-2\n2020-01-14,,0.25\n2020-02-01,7,\n"

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	return must(e.NewEncoder().String(text))(t)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	dates := func(a, b, c string) string { return edit("2020-01-03", a, "2020-01-14", b, "2020-02-01", c) }
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	must(zipper.Write([]byte(clean)))(t)
	require.NoError(t, zipper.Close())
	forms := map[string]string{
		"clean":            clean,
		"byte-order mark":  "\ufeff" + clean,
		"UTF-16":           encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), edit(",", "\t", "\n", "\r\n")),
		"bare UTF-16":      encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":     encoded(t, charmap.Windows1252, clean),
		"decomposed":       edit("é", "e\u0301"),
		"gzip":             zipped.String(),
		"decimal commas":   edit(",", ";", ".", ","),
		"quoted commas":    edit("1234.5", `"1.234,5"`, "0.25", `"0,25"`),
		"thousands":        edit("1234.5", "1\u00a0234.5", "-2", "\u22122", "0.25", "2.5D-1"),
		"CR":               edit("\n", "\r"),
		"title":            "Flow at the \"old weir, 2020\nTime,12:00\n\n" + clean,
		"sep line":         "sep=|\n" + edit(",", "|"),
		"comment header":   "# " + edit(",,", " NA ", ",\n", " NA\n", ",", "  "),
		"blank rows":       edit("\n", "\n\n,,\n  \n"),
		"letter case":      edit("time", "TIME", "débit", "DÉBIT", "x[", "X["),
		"spaces":           edit(",", " , ", "-2", ` "-2" `),
		"NA":               edit(",,", ",NaN,", ",\n", ",#N/A\n"),
		"fill value":       edit(",,", ",-999.0,"),
		"units":            edit("débit", "débit (m3/s)", "x[1]\n", "x[1] [m]\nUTC,m3/s,m\n"),
		"pandas index":     ",time,débit,x[1]\n0,2020-01-03,1234.5,-2\n1,2020-01-14,,0.25\n2,2020-02-01,7,\n",
		"unsorted":         "x[1],débit,time\n,7,2020-02-01\n-2,,2020-01-03\n0.25,,2020-01-14\n,1234.5,2020-01-03",
		"day first":        dates("03/01/2020", "14/01/2020", "01/02/2020"),
		"month first":      dates("1/3/2020", "1/14/2020 12:00 AM", "2/1/2020"),
		"dots":             dates("03.01.2020", "14.01.2020", "01.02.2020"),
		"month names":      dates("3 Jan 2020", `"January 14th, 2020"`, "01-Feb-20"),
		"zones":            dates("2020-01-03T00:00:00Z", "2020-01-14 05:30+05:30", "2020/01/31 19:00:00 -0500"),
		"compact":          strings.Replace(dates("20200103", "20200114", "20200201"), "time", "date", 1),
		"serial numbers":   strings.Replace(dates("43833", "43844", "43862"), "time", "date", 1),
		"date in parts":    strings.Replace(dates("2020,1,3", "2020,1,14", "2020,2,1"), "time", "year,month,day", 1),
		"date and time":    strings.Replace(dates("2020-01-03,0:00", "2020-01-14,0:00", "2020-02-01,0:00"), "time", "date,time", 1),
		"units with epoch": strings.Replace(dates("48", "312", "744"), "time", "time (hours since 2020-01-01)", 1),
		"long":             "time,field,index,value\n2020-01-14,x,1.0,0.25\n2020-01-03,débit,,1234.5\n2020-01-03,X,1,-2\n2020-02-01,débit,0,7\n",
		"long with labels": "date\tvariable\tvalue\n2020-01-03\tx[1]\t-2\n2020-01-03\tdébit\t1234.5\n2020-01-14\tx[1]\t.25\n2020-02-01\tdébit\t7\n",
	}
	layout := layoutOf(t, scalar("débit"), vector("x", 2))
	for name, content := range forms {
		t.Run(name, func(t *testing.T) {
			r := must(dataset.ReadRecords(fileOf(t, content), layout, dataset.Options{FillValue: new(-999.0)}))(t)
			assert.Equal(t, []float64{0, 11, 29}, r.Times)
			assert.Equal(t, []int{0, 2, 3, 4}, r.Starts)
			assert.Equal(t, []int{0, 2, 2, 0}, r.Indices)
			assert.InEpsilonSlice(t, []float64{1234.5, -2, 0.25, 7}, r.Values, 1e-12)
			assert.Equal(t, "days since 2020-01-03 00:00:00", r.Clock.Units())
		})
	}
}

func TestBadTablesNameThePlaceAndTheRemedy(t *testing.T) {
	layout := layoutOf(t, scalar("flow"), vector("x", 2), globe("u"))
	for content, parts := range map[string][]string{
		"":                                            {"empty"},
		"time,flow\n":                                 {"no data"},
		"time,flow\n0,NA\n":                           {"no values"},
		"0,1\n1,2\n":                                  {"no header"},
		"PK\x03\x04":                                  {"spreadsheet"},
		"flow\n1\n2\n":                                {"no time column", "`time_step`"},
		"time,flwo,flow\n0,1,1\n":                     {"line 1", `unknown column "flwo"`, "`ignore`"},
		"time,flow,Flow\n0,1,1\n":                     {"columns 2 and 3"},
		"time,x\n0,1\n":                               {"x[0]", `"index"`},
		"time,x[2]\n0,1\n":                            {"x[2]", "from 0 to 1"},
		"time,flow\n0,1\n1,high\n":                    {"line 3", `"flow"`, `"high" is not a number`},
		"time,flow\n0,inf\n":                          {"line 2", "not finite"},
		"time,flow\n0,1e999\n":                        {"line 2", "not finite"},
		"time,flow\n0,1_0\n":                          {"line 2", "not a number"},
		"flow,time\n#DIV/0!,0\n":                      {"line 2", "#DIV/0!"},
		"time,flow\n0,1,5\n":                          {"line 2", "3 cells", "decimal comma"},
		"time,flow\n0,\"1\n1,2\n":                     {"line 2", "quote"},
		"time,flow\n0,1\nTotal,1\n":                   {"line 3", "totals"},
		"time,flow\n0,1\n,1\n":                        {"line 3", "time is missing"},
		"time,flow\n0,\"1,234\"\n":                    {"1,234", "`decimal`"},
		"year;flow\n1871;1.120\n":                     {"1.120", "`decimal`"},
		"year\tflow\n1871\t1.120\n1872\t963\n":        {"1.120", "`decimal`"},
		"time;flow\n0;1,5\n1;1.234\n":                 {"line 3", "`decimal`"},
		"time,flow\n03/04/2020,1\n":                   {"03/04/2020", "line 2", "`date_order`"},
		"time,flow\n13/04/2020,1\n04/14/2020,1\n":     {"day first", "month first"},
		"time,flow\n2021-02-29,1\n":                   {"line 2", "2021-02-29", "`calendar`"},
		"time,flow\n2020-01-01,1\n5,1\n":              {"line 3", "earlier rows have dates"},
		"time,flow,sigma\n0,1,-1\n":                   {"line 2", "sigma is -1"},
		"time,field,value\n0,flows,1\n":               {"line 2", `did you mean "flow"`},
		"time,field,index,value\n0,x,0.5,1\n":         {"line 2", "whole number"},
		"time,lat,lon,u\n0,45,0,1\n":                  {"line 2", "45", "outside"},
		"time,field,index,value\n0,u,\"1,4\",1\n":     {"line 2", "from 0 to 3"},
		"time,member,flow\n0,1,1\n":                   {"members"},
		"time x[0] x[1]\n0 1 2\n1 2\n":                {"line 3", "write NA"},
		"time,,flow\n0,5,1\n":                         {"column 2", "no name"},
		"time,field,index,value\n0,x,,1\n0,x,1,1\n\n": {"line 2", "index is empty"},
	} {
		path := fileOf(t, content)
		_, err := dataset.ReadRecords(path, layout, dataset.Options{})
		for _, part := range append(parts, path) {
			assert.ErrorContains(t, err, part)
		}
	}
	_, err := dataset.ReadRecords("absent.csv", layout, dataset.Options{})
	assert.ErrorContains(t, err, "absent.csv")
}

// The decimal mark is looked for in the first rows, which may hold only whole numbers.
func TestALatePointMustProveItself(t *testing.T) {
	layout, whole := layoutOf(t, scalar("flow")), "year;flow\n"+strings.Repeat("1870;963\n", 600)
	_, err := dataset.ReadRecords(fileOf(t, whole+"1871;1.120\n"), layout, dataset.Options{})
	assert.ErrorContains(t, err, "line 602")
	assert.ErrorContains(t, err, "1.120")
	assert.ErrorContains(t, err, "`decimal`")
	r := must(dataset.ReadRecords(fileOf(t, whole+"1871;1.120\n"), layout, dataset.Options{Decimal: ","}))(t)
	assert.Equal(t, []float64{1120}, r.Values[600:], "with the key")
	r = must(dataset.ReadRecords(fileOf(t, whole+"1871;0.5\n1872;1.120\n"), layout, dataset.Options{}))(t)
	assert.InEpsilonSlice(t, []float64{0.5, 1.12}, r.Values[600:], 1e-12)
}

func TestOptionsSettleWhatIsAmbiguous(t *testing.T) {
	layout := layoutOf(t, scalar("flow"))
	for _, c := range []struct {
		content     string
		options     dataset.Options
		time, value float64 // of the second record
	}{
		{"time,flow\n03/04/2020,1\n03/05/2020,2\n", dataset.Options{DateOrder: "dmy"}, 30, 2},
		{"time,flow\n03/04/2020,1\n03/05/2020,2\n", dataset.Options{DateOrder: "mdy", Clock: dataset.Clock{Unit: "hours"}}, 24, 2},
		{"time,flow\n20/03/04,1\n21/03/04,2\n", dataset.Options{DateOrder: "ymd"}, 365, 2},
		{"time,flow\n2020-01-15,1\n2020-03-15,2\n", dataset.Options{Clock: dataset.Clock{Unit: "months"}}, 2, 2},
		{"time,flow\n2020-02-30,1\n2021-02-30,2\n", dataset.Options{Calendar: "360_day"}, 360, 2},
		{"time,flow\n2020-01-02,1\n2020-01-03,2\n", dataset.Options{Clock: dataset.Clock{Epoch: "2019-12-31"}}, 3, 2},
		{"time,flow\n2019-12,0\n2020-01,1\n2020-02-29 18:00,2\n2020-03,3\n", dataset.Options{From: "2020", To: "2020-02"}, 59.75, 2},
		{"time,flow\n1,0\n2,1\n4,2\n", dataset.Options{From: "2", TimeStep: 0.5}, 0.5, 2},
		{"flow\n1\n2\n", dataset.Options{TimeStep: 3}, 3, 2},
		{"time\tflow\n0\t1\n1\t1,234\n", dataset.Options{Decimal: ","}, 1, 1.234},
		{"time\tflow\n0\t1\n1\t1,234\n", dataset.Options{Decimal: "."}, 1, 1234},
		{"when:Q:note\n0:1:a\n1:2:b\n", dataset.Options{Time: "when", Delimiter: ":", Ignore: []string{"note"}, Variables: map[string]string{"flow": "Q"}}, 1, 2},
		{encoded(t, charmap.Windows1251, "time,сток\n0,1\n1,2\n"), dataset.Options{Encoding: "cp1251", Variables: map[string]string{"flow": "сток"}}, 1, 2},
	} {
		r := must(dataset.ReadRecords(fileOf(t, c.content), layout, c.options))(t)
		assert.InEpsilon(t, c.time, r.Times[len(r.Times)-1], 1e-12, c.content)
		assert.InEpsilon(t, c.value, r.Values[1], 1e-12, c.content)
	}
}

func TestEveryRecordKeepsItsTime(t *testing.T) {
	path := fileOf(t, "time,x[0],x[1],x_std[1]\n0,1,NaN,\n2,,,\n7,3,4,0.5\n7,3,5,\n")
	r := must(dataset.ReadRecords(path, layoutOf(t, vector("x", 2)), dataset.Options{}))(t)
	assert.Equal(t, []float64{0, 2, 7}, r.Times)
	assert.Equal(t, []int{0, 1, 1, 5}, r.Starts)
	assert.Equal(t, []float64{1, 3, 3, 4, 5}, r.Values)
	assert.InEpsilonSlice(t, []float64{nan, nan, nan, 0.5, nan}, r.Sigmas, 1e-12)
	assert.Equal(t, 1, r.Skipped)
	assert.Equal(t, 1, r.Repeated)
}

func TestFieldsNamedLikeKeywords(t *testing.T) {
	layout := layoutOf(t, scalar("T"), scalar("X"), scalar("x"), scalar("value"))
	r := must(dataset.ReadRecords(fileOf(t, "x,X,T,value,t\n3,2,1,4,9\n"), layout, dataset.Options{}))(t)
	assert.Equal(t, []float64{9, 1, 2, 3, 4}, append(r.Times, r.Values...), "time and values")
}

func TestCoordinatesAreInterpolated(t *testing.T) {
	path := fileOf(t, "time,longitude,lat,u\n0,180.00001,10,1\n1,-22.5,-5,2\n")
	r := must(dataset.ReadRecords(path, layoutOf(t, scalar("a"), globe("u")), dataset.Options{}))(t)
	assert.Equal(t, []int{7, 1}, r.Indices, "nearest")
	index, weights := r.Row(0)
	assert.Equal(t, []int{7}, index, "on a grid point")
	assert.Equal(t, []float64{1}, weights, "its weight")
	index, weights = r.Row(1)
	assert.Equal(t, []int{4, 8, 1, 5}, index, "across the seam")
	assert.InEpsilonSlice(t, []float64{3.0 / 16, 1.0 / 16, 9.0 / 16, 3.0 / 16}, weights, 1e-12)
	_, err := dataset.ReadSeries(path, layoutOf(t, globe("u")), dataset.Options{})
	assert.ErrorContains(t, err, "line 3")
	assert.ErrorContains(t, err, "between the grid points")
}

func TestMeshesAreInterpolated(t *testing.T) {
	mesh := vector("c", 3)
	mesh.Positions = []fields.Axis{{Name: "x", Values: []float64{0, 1, 0}}, {Name: "y", Values: []float64{0, 0, 1}}}
	r := must(dataset.ReadRecords(fileOf(t, "time,x,y,value\n0,0.1,0.8,5\n"), layoutOf(t, mesh), dataset.Options{}))(t)
	assert.Equal(t, []int{2}, r.Indices, "nearest")
	index, weights := r.Row(0)
	assert.Equal(t, []int{2, 0, 1}, index)
	assert.InDeltaSlice(t, []float64{0.8, 0.1, 0.1}, weights, 1e-14)
	_, err := dataset.ReadRecords(fileOf(t, "time,x,y,value\n0,9,9,5\n"), layoutOf(t, mesh), dataset.Options{})
	assert.ErrorContains(t, err, "outside")
}

func TestSeriesFromATable(t *testing.T) {
	layout := layoutOf(t, vector("x", 2), scalar("z"))
	s := must(dataset.ReadSeries(fileOf(t, "member,x[0],x[1]\n10,5,6\n2,3,\n"), layout, dataset.Options{}))(t)
	assert.InEpsilonSlice(t, []float64{3, nan, nan, 5, 6, nan}, s.Data, 1e-12)
	assert.ErrorContains(t, s.Complete(), `"z"`)
	s.Absent = nil
	assert.ErrorContains(t, s.Complete(), "x[1] of member 0")
	_, err := dataset.ReadSeries(fileOf(t, "time,z\n0,1\n0,2\n"), layout, dataset.Options{})
	assert.ErrorContains(t, err, "z is both 1 and 2")
}

func TestLayoutAndDescriptionOfATable(t *testing.T) {
	path := fileOf(t, "year,p[0,0],p[1,2],level (m),level_std\n1871,1,5,2,1\n1872,,3,high,1\n")
	layout := must(dataset.ReadLayout(path, dataset.Options{}))(t)
	want := layoutOf(t, fields.Field{Name: "p", Axes: []fields.Axis{{Name: "i", Size: 2}, {Name: "j", Size: 3}}}, scalar("level"))
	assert.True(t, layout.Equal(want), "fields = %v", layout.Fields())
	d := must(dataset.Inspect(path, dataset.Options{}))(t)
	assert.Equal(t, dataset.Summary{Name: "p", Role: "data", Shape: "2 columns", Valid: 3, Missing: 1, Min: 1, Max: 5, Mean: 3}, d.Variables[0])
	assert.Equal(t, "year", d.Time)
	assert.Len(t, d.Times, 2)
	require.Len(t, d.Problems, 1)
	assert.Contains(t, d.Problems[0], "high")
}
