package dataset_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields/dataset"
)

type options = dataset.Options

func datesOf(clock dataset.Clock, times []float64) (dates []string) {
	for _, t := range times {
		dates = append(dates, clock.Date(t))
	}
	return dates
}

func TestEveryWayToWriteTheTime(t *testing.T) {
	mapped := options{Variables: map[string]string{"q": "Q"}}
	for content, o := range map[string]options{
		"TIMESTAMP_START,TIMESTAMP_END,Q\n202002292330,202003010000,5\n202003010900,202003010930,6\n":                       mapped,
		"time,q\n20200229233000,5\n2020030109,6\n":                                                                          {},
		"key,q\n202002292330.0,5\n202003010900.0,6\n":                                                                       {},
		"time,q\n20200229:2330,5\n20200301T0900Z,6\n":                                                                       {},
		"#YY MM DD hh mm q\n#yr mo dy hr mn m\n2020 03 01 09 00 6\n2020 02 29 23 30 5\n":                                    {},
		"yy mm dd hh mm q\n20 02 29 23 30 5\n20 03 01 09 00 6\n":                                                            {},
		"Year Mnth Day Hr q\n2020 2 29 23.5 5\n2020 3 1 9 6\n":                                                              {},
		"-END HEADER-\nYEAR,MO,DY,HR,MN,q\n2020,2,29,23,30,5\n2020,3,1,9,0,6\n":                                             {},
		"YEAR,DOY,HHMM,q\n2020,60,2330,5\n2020,61,900,6\n":                                                                  {},
		"year,day,hour,q\n2020,60,2330,5\n2020,61,900,6\n":                                                                  {},
		"day,month,year,time,q\n29,Feb,2020,11:30 pm,5\n1,March,2020,9:00,6\n":                                              {},
		"a,b,c,d,q\n2020,2,29,23:30,5\n2020,3,1,9:00,6\n":                                                                   {TimeColumns: []string{"a", "b", "c", "d"}},
		"a,b,c,z,q\n2020-02-29,18,30,EST,5\n2020-03-01,5,0,EDT,6\n":                                                         {TimeColumns: []string{"a", "b", "c", "z"}},
		"date,time,q\n20200229,2330,5\n20200301,900,6\n":                                                                    {},
		"date,time,q\n43890,23:30,5\n43891,9:00,6\n":                                                                        {},
		"date,time,q\n29022020,23:30,5\n01032020,9:00,6\n":                                                                  {DateOrder: "dmy"},
		"Date (MM/DD/YY),Time (HH:MM),q\n02/29/20,23:30,5\n03/01/20,09:00,6\n":                                              {},
		"T,sampled,Q\n1,2020-02-29 23:30,5\n2,2020-03-01 09:00,6\n":                                                         mapped,
		"Date Time (GMT-05:00),q\n2020-02-29 18:30,5\n2020-03-01 04:00,6\n":                                                 {},
		"\"Date Time, GMT+0530\",q\n2020-03-01 05:00,5\n2020-03-01 14:30,6\n":                                               {},
		"time_UTC,timezone,q\n2020-02-29 23:30,Asia/Tokyo,5\n2020-03-01 09:00,Asia/Tokyo,6\n":                               {},
		"date,time_PST,q\n2020-02-29,15:30,5\n2020-03-01,01:00,6\n":                                                         {},
		"time,q\nCET,m\n2020-03-01 00:30,5\n2020-03-01 10:00,6\n":                                                           {},
		"time,q\n2020-02-29 18:30 EST,5\n2020-03-01 05:00 EDT,6\n":                                                          {},
		"datetime\ttz_cd\tq\n20d\t6s\t14n\n2020-02-29 18:30\tEST\t5\n2020-03-01 05:00\tEDT\t6\n":                            {},
		"yyyy mm dd hh q\n2020 2 29 23.5 5*\n2020 3 1 9 6# Provisional\n":                                                   {},
		"# date and time of day\n# q is in m\nday_dt\tday_tm\tq\n10d\t6s\t8s\n2020-02-29\t23:30\t5\n2020-03-01\t09:00\t6\n": {},
		"time (hours after 2020-03-01),q\n-0.5,5\n9,6\n":                                                                    {},
		"% Columns: time,q\n% by the\n% weir\n2020-02-29 23:30,5\n2020-03-01 09:00,6\n":                                     {},
		"Gauge 7\n07 2020 60 2330 5\n07 2020 61 900 6\n":                                                                    {Columns: []string{"id", "year", "doy", "hhmm", "q"}, Ignore: []string{"id"}},
		"a;b\n2020-02-29 23:30;5,0\n2020-03-01 09:00;6,0\n":                                                                 {Columns: []string{"time", "q"}},
		"TOA5,hut,CR1000,7\nTIMESTAMP,RECORD,Q\nTS,RN,m\n,,Avg\n2020-02-29 23:30,1,5\n2020-03-01 09:00,2,6\n":               mapped,
	} {
		path, want := fileOf(t, content), []string{"2020-02-29 23:30:00", "2020-03-01 09:00:00"}
		if r, err := dataset.ReadRecords(path, layoutOf(t, scalar("q")), o); assert.NoError(t, err, content) {
			assert.Equal(t, want, datesOf(r.Clock, r.Times), content)
			assert.Equal(t, []float64{5, 6}, r.Values, content)
		}
		if d, err := dataset.Inspect(path, o); assert.NoError(t, err, content) {
			assert.Equal(t, want, datesOf(d.Clock, d.Times), content)
			assert.Empty(t, d.Problems, content)
		}
	}
}

func TestNumbersStayNumbers(t *testing.T) {
	for content, o := range map[string]options{
		"time,q\n1577836800,5\n1577840400,6\n":                 {},
		"time,q\n1701010100,5\n1701010160,6\n":                 {},
		"time,q\n20000000,5\n20000101,6\n":                     {},
		"time (s),q\n20000101,5\n20000102,6\n":                 {},
		"time,q\n20000101,5\n20000102,6\n":                     {DateOrder: "none"},
		"Day,Hour,q\n1,0.5,5\n1,1,6\n":                         {},
		"T,q\n0,5\n1,6\n":                                      {},
		"time,id,Q\n0,20200101,5\n1,20200102,6\n":              {Variables: map[string]string{"q": "Q"}},
		"time,launch,Q\n0.5,2020-01-01,5\n60.5,2020-01-01,6\n": {Variables: map[string]string{"q": "Q"}},
		"time,launch,Q\n0,2020-01-01,5\n10,2020-01-01,6\n":     {Time: "time", Variables: map[string]string{"q": "Q"}},
		"yr,q\n1871,5\n1872,6\n":                               {},
	} {
		if r, err := dataset.ReadRecords(fileOf(t, content), layoutOf(t, scalar("q")), o); assert.NoError(t, err, content) {
			assert.Empty(t, r.Clock.Epoch, content)
			assert.Len(t, r.Times, 2, content)
		}
	}
}

func TestMessagesNameTheKeyThatSettlesThem(t *testing.T) {
	for _, c := range []struct {
		content string
		options options
		says    []string
	}{
		{"time,q\n202001010000,1\n202001010100,1\n202001320000,1\n", options{}, []string{"line 4", "202001320000", "`date_order`"}},
		{"date,q\n31012020,1\n", options{}, []string{"line 2", "`date_order`"}},
		{"year,doy,q\n2021,365,1\n2021,366,1\n", options{}, []string{"line 3", "day of the year"}},
		{"time,tz,q\n2020-01-01 05:00,IST,1\n", options{}, []string{"line 2", "IST", "offset"}},
		{"time,q\n12:30,1\n", options{}, []string{"line 2", "no date", "`time`"}},
		{"month,day,q\n1,2,1\n", options{TimeColumns: []string{"month", "day"}}, []string{"no year", "`time_step`"}},
		{`{"q": 1}`, options{}, []string{"JSON"}},
		{"T,q\n5,1\n3,1\n", options{}, []string{`"T"`, "`time`"}},
		{"time,q,Sigma\n0,1,0\n", options{}, []string{"line 2", `"Sigma"`, "`ignore`"}},
		{"Year,Kk,Pv,q,note\n2020,1,1,5,a\n2020,1,2,5,b\n", options{}, []string{`time: ["Year", "Kk", "Pv"]`, `ignore: ["note"]`}},
		{"time,q,a,b,c,d,e,f,g,h,i,j,k,l,m,n\n0,1\n", options{}, []string{`"a" (column 3)`, `"n" (column 16)`}},
		{"0 1 2\n", options{Columns: []string{"time", "q"}}, []string{"line 1", "3 cells", "`columns`"}},
		{"0,1\n", options{}, []string{"`columns`"}},
		{"time,q,qc\n0,1,1\n", options{Keep: map[string][]string{"flag": {"1"}}}, []string{"`keep`", `"flag"`}},
	} {
		_, err := dataset.ReadRecords(fileOf(t, c.content), layoutOf(t, scalar("q")), c.options)
		for _, part := range c.says {
			assert.ErrorContains(t, err, part, c.content)
		}
	}
}

func TestKeepJudgesTheValuesThatAFlagIsNamedAfter(t *testing.T) {
	layout := layoutOf(t, scalar("a"), scalar("b"))
	o := options{Keep: map[string][]string{"a_qc": {"1"}, "c_qc": {"1"}, "state": {"ok"}}, Ignore: []string{"c"}}
	for _, content := range []string{
		"time,a,a_qc,b,c,c_qc,state\n0,1,1.0,2,0,4,ok\n1,Ice,4,4,0,4,ok\n2,5,1,6,0,1,bad\n",
		"time,field,value,a_qc,c,c_qc,state\n0,a,1,1,0,4,ok\n0,b,2,4,0,4,ok\n1,a,3,4,0,1,ok\n1,b,4,,0,1,ok\n2,a,5,1,0,1,\n2,b,6,1,0,1,bad\n",
	} {
		r := must(dataset.ReadRecords(fileOf(t, content), layout, o))(t)
		assert.Equal(t, []float64{1, 2, 4}, r.Values, content)
		assert.Equal(t, 3, r.Skipped, content)
	}
}

func TestRowsWithoutAPlaceAreCounted(t *testing.T) {
	layout, path := layoutOf(t, globe("u")), fileOf(t, "time,lat,lon,u\n0,45,0,1\n0,10,0,2\n0,,,3\n0,10,-999,4\n")
	r := must(dataset.ReadRecords(path, layout, options{FillValues: []float64{-999}}))(t)
	assert.Equal(t, []float64{2}, r.Values)
	assert.Equal(t, 3, r.Skipped)
	_, err := dataset.ReadSeries(path, layout, options{})
	assert.ErrorContains(t, err, "line 2")

	coast := vector("x", 2)
	coast.Land = []bool{true, false}
	r = must(dataset.ReadRecords(fileOf(t, "time,x[0],x[1]\n0,1,2\n"), layoutOf(t, scalar("a"), coast), options{}))(t)
	assert.Equal(t, []float64{2}, r.Values)
	assert.Equal(t, 1, r.Skipped)
}

func TestDoubtsAboutTheTimeAreVoiced(t *testing.T) {
	for content, key := range map[string]string{
		"time,q\n15000101,1\n15000102,1\n":                              "`date_order`",
		"yr,mo,q\n96,1,1\n":                                             "1996",
		"time (CST),q\n2020-01-01 06:00,1\n":                            "UTC-6",
		"from,to,q\n2020-01-01,2020-01-02,1\n2020-01-02,2020-01-03,1\n": "`time`",
	} {
		d := must(dataset.Inspect(fileOf(t, content), options{}))(t)
		assert.Contains(t, strings.Join(d.Warnings, "\n"), key, content)
	}
}

func TestShortNamesMayBeFields(t *testing.T) {
	for content, want := range map[string]string{
		"date,h\n2020-01-01,2\n2020-01-02,3\n":                    "h",
		"date,h\n2020-01-01,2.5\n2020-01-01,3.5\n":                "h",
		"date,h,q\n2020-01-01,2,1\n2020-01-01,3,1\n":              "q",
		"year,month,hours\n2020,1,20\n2020,2,21\n":                "hours",
		"date,time,S\n2020-01-01,6:00,35\n2020-01-01,6:00,34\n":   "S",
		"date,hour,min,max\n2020-01-01,6,1,5\n2020-01-01,7,2,6\n": "min max",
		"q,HR,DY,MO,YEAR\n5,6,1,1,2020\n":                         "q",
		"Y,M,D,H,q\n2020,1,1,6,5\n":                               "q",
	} {
		layout := must(dataset.ReadLayout(fileOf(t, content), options{}))(t)
		assert.Equal(t, want, strings.Join(layout.Names(), " "), content)
	}
}

func TestStatedUnitsAreConverted(t *testing.T) {
	sst := scalar("sst")
	sst.Units = "degC"
	level := vector("level", 2)
	level.Units, level.Axes[0].Units, level.Axes[0].Values = "m", "m", []float64{0, 2}
	for _, content := range []string{
		"time,sst (K),sst_sigma,level[1] (cm),level_sigma[1] (mm)\n0,293.15,0.5,150,100\n",
		"time,sst,sst_sigma,level_site,level,level_sigma\n,K,,cm,cm,\n0,293.15,0.5,200,150,10\n",
		"time,field,value,units,sigma\n0,sst,293.15,K,0.5\n0,level[1],150,cm,10\n",
	} {
		r := must(dataset.ReadRecords(fileOf(t, content), layoutOf(t, sst, level), options{}))(t)
		require.Equal(t, []int{0, 2}, r.Indices, content)
		assert.InDeltaSlice(t, []float64{20, 1.5}, r.Values, 1e-12, content)
		assert.InDeltaSlice(t, []float64{0.5, 0.1}, r.Sigmas, 1e-12, content)
		assert.Empty(t, r.Warnings, content)
	}
}

func TestLeavingOutPartOfTheTimeGetsAWarning(t *testing.T) {
	path := fileOf(t, "Year,Mnth,Day,Q\n2020,1,1,5\n2020,1,2,6\n")
	r := must(dataset.ReadRecords(path, layoutOf(t, scalar("Q")), options{Ignore: []string{"Mnth", "Day"}}))(t)
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "`time`")
}

func TestLayoutTakesUnitsFromTheirRow(t *testing.T) {
	layout := must(dataset.ReadLayout(fileOf(t, "Hut\n yyyy mm T rain\n  degC mm\n 2020 1 5.5 ---\n 2020 2 6.5 3.0\n"), options{}))(t)
	require.Equal(t, []string{"T", "rain"}, layout.Names())
	assert.Equal(t, "degC", layout.Fields()[0].Units)
}

func TestInspectSaysHowATableWasRead(t *testing.T) {
	content := "Date,Time (EST),lat,q,site\n,,deg,m,\n13/01/2020,06:00,1,MM,A\n14/01/2020,06:00,1,-99,A\n"
	d := must(dataset.Inspect(fileOf(t, content), options{FillValues: []float64{-99}}))(t)
	for _, part := range []string{`"Time (EST)" (time of day)`, "day first", "+5 hours", `from "lat"`, "line 2", `text in "site"`, "1 written -99, 1 written MM"} {
		assert.Contains(t, strings.Join(d.Readings, "\n"), part)
	}
	assert.Empty(t, d.Problems)
}

func TestAZoneThatCannotBeAppliedIsNamed(t *testing.T) {
	for heading, zone := range map[string]string{"time (Europe/Paris)": "Europe/Paris", "time_IST": "IST", "time_HIST": ""} {
		path := filepath.Join(folderOf(t, "h.csv", heading+",h\n2020-01-31 12:00,1\n"), "h.csv")
		warnings := must(dataset.ReadRecords(path, layoutOf(t, scalar("h")), dataset.Options{}))(t).Warnings
		if zone == "" {
			assert.Empty(t, warnings)
		} else if assert.Len(t, warnings, 1, heading) {
			assert.Contains(t, warnings[0], "the zone "+zone+" is not known")
		}
	}
}
