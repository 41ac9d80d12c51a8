package dataset_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/fields/dataset"
)

func TestWhichTimeDatesAValue(t *testing.T) {
	const start, step, value = days + "; standard_name: forecast_reference_time", "; units: hours; standard_name: forecast_period", "sst(n) = 5 6"
	for name, variables := range map[string][]string{
		"ISO":               {"time(n len) = '2021-06-02T00:00:00Z' '2021-06-03T02:00+02:00'", value},
		"WRF":               {"XTIME(n); units: minutes since simulation start = 0 1", "Times(n len) = '2021-06-02_00:00:00' '2021-06-03_00:00:00'", value},
		"compact text":      {"name(n len) = '20200101' '20200102'", "OBS_DATE(n len) = '20210602000000' '20210603000000'", value},
		"compact numbers":   {"time(n); units: YYYYMMDDHH = 2021060200 2021060300", value},
		"valid time":        {"n(n)" + days + " = 0 1", "valid_time(n)" + days + " = 1 2", value},
		"standard name":     {"n(n)" + start + " = 0 1", "sent(n)" + days + " = 5 6", "at(n); standard_name: time" + days + " = 1 2", value},
		"starts and a step": {"n(n)" + start + " = 0 1", "step" + step + " = 24", value},
		"a start and steps": {"time" + start + " = 0", "n(n)" + step + " = 24 48", value},
		"already valid":     {"n(n); standard_name: time" + days + " = 1 2", "ref" + start + " = 0", "lead(n)" + step + " = 24 48", value},
		"ends of cells":     {"n(n); bounds: b" + days + " = 2 3", "b(n two) = 1 2 2 3", "sst(n); cell_methods: area: time: mean = 5 6"},
		"snapshots":         {"n(n); bounds: b" + days + " = 1 2", "b(n two) = 0 1 1 2", value},
		"long cells":        {"n(n); bounds: b" + days + " = 31 32", "b(n two) = 1 31 2 32", value},
		"starts of cells":   {"n(n); bounds: b" + days + " = 1 2", "b(n two) = 1 2 2 3", value},
		"instants":          {"n(n); bounds: b" + days + " = 1 2", "b(n two) = 0 1 1 2", "sst(n); cell_methods: n: point = 5 6"},
		"beside means":      {"n(n); bounds: b" + days + " = 1 2", "b(n two) = -30 1 -29 2", "u(n); cell_methods: n: mean = 5 6", value},
	} {
		t.Run(name, func(t *testing.T) {
			path := ncFile(t, "n=2 two=2 len=24", variables...)
			got, _ := observations(t, path, scalar("sst"), dataset.Options{})
			assert.Equal(t, []string{"02 =5", "03 =6"}, got)
			s := must(dataset.ReadSeries(path, layoutOf(t, scalar("sst")), dataset.Options{}))(t)
			assert.Equal(t, "2021-06-03", s.Clock.Date(s.Times[1]))
		})
	}
}

func TestForecastsWithSeveralStartsAndSteps(t *testing.T) {
	path := ncFile(t, "time=2 step=2", "time(time); standard_name: forecast_reference_time"+days+" = 0 1", "step(step); units: days = 0 5", "sst(time step) = 1 2 3 4")
	for dimension, want := range map[string][]string{"time": {"02 =3", "07 =4"}, "step": {"06 =2", "07 =4"}} {
		got, _ := observations(t, path, scalar("sst"), dataset.Options{Select: map[string]int{dimension: 1}})
		assert.Equal(t, want, got, dimension)
	}
	_, err := dataset.ReadSeries(path, layoutOf(t, scalar("sst")), dataset.Options{})
	assert.ErrorContains(t, err, "select: {step: 0}")
}

func TestOneTimeForAFile(t *testing.T) {
	for _, time := range []string{"time" + days + " = 2", "day" + days + " = 2", "time(one)" + days + " = 2", "time(len) = '2021-06-03'"} {
		path := ncFile(t, "obs=2 one=1 len=16", "launch"+days+" = 0", time, "lat(obs) = 1 2", "lon(obs) = 0 3", "sst(obs); coordinates: day = 5 6")
		got, _ := observations(t, path, sea(), dataset.Options{})
		assert.Equal(t, []string{"03 [1,0]=5", "03 [2,3]=6"}, got, time)
	}
}

func TestMissingTimes(t *testing.T) {
	for _, time := range []string{"time(n)" + days + " = _ 1 _", "time(n len) = '' '2021-06-02' 'NaT'"} {
		path := ncFile(t, "n=3 len=16", time, "sst(n) = 5 6 _")
		got, skipped := observations(t, path, scalar("sst"), dataset.Options{})
		assert.Equal(t, []string{"02 =6"}, got)
		assert.Equal(t, 1, skipped, "padding is not counted")
		_, err := dataset.ReadSeries(path, layoutOf(t, scalar("sst")), dataset.Options{})
		assert.ErrorContains(t, err, "index 0 is missing; set `time_step`")
	}
}

func TestDoubtfulTextTimes(t *testing.T) {
	read := func(texts, order string) error {
		_, err := dataset.ReadRecords(ncFile(t, "n=2 len=16", "time(n len) = "+texts, "sst(n) = 5 6"), layoutOf(t, scalar("sst")), dataset.Options{DateOrder: order})
		return err
	}
	assert.ErrorContains(t, read("'01/06/2021' '02/06/2021'", ""), "`date_order`")
	assert.NoError(t, read("'01/06/2021' '02/06/2021'", "dmy"))
	assert.NoError(t, read("'01/06/2021' '13/06/2021'", ""))
	assert.ErrorContains(t, read("'2021-06-01' 'noon'", ""), `variable "time": "noon" at index 1`)
}
