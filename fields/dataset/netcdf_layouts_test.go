package dataset_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

const (
	days    = "; units: days since 2021-06-01"
	metres  = "; units: m; positive: down"
	counts  = "; sample_dimension: obs"
	indices = "; instance_dimension: station"
)

func TestEveryFormOfTimeSeriesAndTrajectory(t *testing.T) {
	for name, variables := range map[string][]string{
		"point":      {"lat(obs) = 1 1 2", "lon(obs) = 0 0 3", "time(obs)" + days + " = 0 1 1", "sst(obs) = 5 6 7"},
		"orthogonal": {"lat(station) = 1 2", "lon(station) = 0 3", "time(k)" + days + " = 0 1", "sst(station k) = 5 6 _ 7"},
		"incomplete": {"lat(station) = 1 2", "lon(station) = 0 3", "time(station k)" + days + " = 0 1 1 _", "sst(station k) = 5 6 7 _"},
		"transposed": {"lat(station) = 1 2", "lon(station) = 0 3", "time(k station)" + days + " = 0 1 1 _", "sst(k station) = 5 7 6 _"},
		"trajectory": {"lat(station k) = 1 1 2 _", "lon(station k) = 0 0 3 _", "time(station k)" + days + " = 0 1 1 _", "sst(station k) = 5 6 7 _"},
		"contiguous": {"lat(station) = 1 2", "lon(station) = 0 3", "n(station)" + counts + " = 2 1", "time(obs)" + days + " = 0 1 1", "sst(obs) = 5 6 7"},
		"indexed":    {"lat(station) = 1 2", "lon(station) = 0 3", "index(obs)" + indices + " = 0 1 0", "time(obs)" + days + " = 0 1 1", "sst(obs) = 5 7 6"},
		"swath":      {"lat(k station) = 1 _ 1 2", "lon(k station) = 0 _ 0 3", "time(k)" + days + " = 0 1", "sst(k station) = 5 9 6 7"},
		"attributes first": {
			"lat(obs) = 0 0 0", "y(obs); standard_name: latitude = 1 1 2", "lon(obs) = 0 0 3", "received(obs)" + days + " = 7 8 9",
			"taken(obs)" + days + " = 0 1 1", "sst(obs); coordinates: taken y lon = 5 6 7",
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := observations(t, ncFile(t, "station=2 k=2 obs=3", variables...), sea(), dataset.Options{})
			assert.Equal(t, []string{"01 [1,0]=5", "02 [1,0]=6", "02 [2,3]=7"}, got)
		})
	}
}

func TestEveryFormOfProfile(t *testing.T) {
	profiles := []string{"lat(profile) = 1 2", "lon(profile) = 0 3", "time(profile)" + days + " = 0 1"}
	stations := []string{"lat(station) = 2 1", "lon(station) = 3 0"}
	ragged := []string{"n(profile)" + counts + " = 2 1", "z(obs)" + metres + " = 0 100 0", "sst(obs) = 5 6 7"}
	for name, variables := range map[string][]string{
		"orthogonal":         append([]string{"z(z)" + metres + " = 0 100", "sst(profile z) = 5 6 7 _"}, profiles...),
		"altitudes":          append([]string{"alt(profile z); units: km; positive: up = 0 -0.1 0 _", "sst(profile z) = 5 6 7 _"}, profiles...),
		"Argo":               append([]string{"PRES(profile z); units: decibar; axis: Z = 0 100 0 _", "sst(profile z) = 5 6 7 _"}, profiles...),
		"contiguous":         append(profiles[:3:3], ragged...),
		"indexed":            append([]string{"of(obs); instance_dimension: profile = 0 1 0", "z(obs)" + metres + " = 0 0 100", "sst(obs) = 5 7 6"}, profiles...),
		"ragged at stations": append(append([]string{"of(profile)" + indices + " = 1 0", profiles[2]}, stations...), ragged...),
		"arrays at stations": append([]string{
			"time(station profile)" + days + " = 1 _ 0 _", "depth(station profile z); units: m = 0 _ _ _ 0 100 _ _", "sst(station profile z) = 7 _ _ _ 5 6 _ _",
		}, stations...),
	} {
		t.Run(name, func(t *testing.T) {
			got, _ := observations(t, ncFile(t, "station=2 profile=2 z=2 obs=3", variables...), sea(depths), dataset.Options{})
			assert.Equal(t, []string{"01 [0,1,0]=5", "01 [1,1,0]=6", "02 [0,2,3]=7"}, got)
		})
	}
}

func TestAWildLongitudeIsMissing(t *testing.T) {
	got, skipped := observations(t, ncFile(t, "obs=2", "time"+days+" = 0", "lat(obs) = 1 1", "lon(obs) = 361 -9719", "sst(obs) = 5 6"), sea(), dataset.Options{})
	assert.Equal(t, []string{"01 [1,1]=5"}, got)
	assert.Equal(t, 1, skipped)
}

func TestPressureBecomesDepth(t *testing.T) {
	path := ncFile(t, "z=1", "lat = 30", "lon = 0", "p(z); units: dbar = 10000", "sst(z) = 5")
	f := sea(fields.Axis{Name: "level", Units: "m", Values: []float64{0, 10000}})
	f.Axes[1].Values = []float64{30, 31, 32, 33}
	r := must(dataset.ReadRecords(path, layoutOf(t, f), dataset.Options{Variables: map[string]string{"level": "p"}}))(t)
	_, weights := r.Row(0)
	require.Len(t, weights, 2)
	assert.InDelta(t, 9712.653, 10000*weights[1], 1e-3, "the formula's check value")
}

func TestLevelsInOtherUnitsAreNotPaired(t *testing.T) {
	path := ncFile(t, "depth=2", "depth(depth); units: cm = 0 100", "sst(depth) = 5 6")
	layout := layoutOf(t, fields.Field{Name: "sst", Axes: []fields.Axis{depths}})
	_, weights := must(dataset.ReadRecords(path, layout, dataset.Options{}))(t).Row(1)
	assert.Equal(t, []float64{0.99, 0.01}, weights)
	_, err := dataset.ReadSeries(path, layout, dataset.Options{})
	assert.ErrorContains(t, err, `is in cm, but axis "depth" of field "sst" is in m`)
}

func TestFaultsOfPointsNameTheirCause(t *testing.T) {
	places := []string{"lat(station) = 1 2", "lon(station) = 0 3", "time(station)" + days + " = 0 1", "sst(obs) = 5 6 7"}
	for _, c := range []struct {
		field     fields.Field
		variables []string
		want      string
	}{
		{sea(), []string{"n(station)" + counts + " = 2 2"}, `"n" up to index 1 add up to 4, but "obs" has 3`},
		{sea(), []string{"n(station)" + counts + " = -1 2"}, `"n" has -1 at index 0`},
		{sea(), []string{"i(obs)" + indices + " = 1 2 1"}, `"i" has 2 at index 1, but "station" has indices 0 to 1`},
		{sea(), []string{"n(station)" + counts + " = 2 1", "z(obs)" + metres + " = 0 9 0"}, "no vertical axis"},
		{sea(depths), []string{"n(station)" + counts + " = 2 1", "d(obs) = 0 9 0"}, "`variables: {depth: NAME}`"},
		{sea(depths), []string{"n(station)" + counts + " = 2 1", "p(obs); units: hPa; axis: Z = 0 9 0"}, `"p" is in hPa and axis "depth" in m`},
	} {
		_, err := dataset.ReadRecords(ncFile(t, "station=2 obs=3", append(c.variables, places...)...), layoutOf(t, c.field), dataset.Options{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestKeep(t *testing.T) {
	path := ncFile(t, "time=2 x=4 other=3", "sst(time x) = 1 2 3 4 5 6 7 8", "sss(time x) = 1 2 3 4 5 6 7 8",
		"sst_qc(time x); flag_values: #1 2 4; flag_meanings: good fair bad = 1 2 4 _ 1 4 4 4", "sss_qc(time x) = 4 4 4 4 4 4 4 4",
		"letter(time x) = 'AB 1' 'BBBA'", "site(x) = 0 0 1 0", "stray(other) = 1 1 1",
		"bits(x); flag_masks: #1 2; flag_meanings: day calm = 0 1 2 3")
	layout := layoutOf(t, vector("sst", 4))
	for _, c := range []struct {
		flag, good string
		want       []float64
	}{
		{"sst_qc", "1 2", []float64{1, 2, 5}},
		{"sst_qc", "fair", []float64{2}},
		{"sss_qc", "1", []float64{1, 2, 3, 4, 5, 6, 7, 8}},
		{"letter", "A 1", []float64{1, 4, 8}},
		{"site", "1", []float64{3, 7}},
		{"bits", "calm", []float64{3, 4, 7, 8}},
	} {
		o := dataset.Options{Keep: map[string][]string{c.flag: strings.Fields(c.good)}}
		r := must(dataset.ReadRecords(path, layout, o))(t)
		assert.Equal(t, c.want, r.Values, c.flag)
		assert.Equal(t, 8-len(c.want), r.Skipped, c.flag)
		var whole []float64
		for _, x := range must(dataset.ReadSeries(path, layout, o))(t).Data {
			if x > 0 {
				whole = append(whole, x)
			}
		}
		assert.Equal(t, c.want, whole, c.flag)
	}
	for flag, want := range map[string]string{"sst_qc": `no flag "god" (did you mean "good"?)`, "sst_cq": "which the file lacks", "stray": `the dimension "other"`, "site": "list numbers"} {
		_, err := dataset.ReadRecords(path, layout, dataset.Options{Keep: map[string][]string{flag: {"god"}}})
		assert.ErrorContains(t, err, want)
	}
}

func TestStringsOfNetCDF4(t *testing.T) {
	got, skipped := observations(t, "testdata/strings-nc4.nc", sea(), dataset.Options{Keep: map[string][]string{"quality": {"good"}, "sst_qc": {"1"}}})
	assert.Equal(t, []string{"01 12:00:00 [1,0]=5"}, got)
	assert.Equal(t, 3, skipped)
}

func TestReadingsOfNetCDF(t *testing.T) {
	path := ncFile(t, "station=2 obs=3", "lat(station); units: degrees_north = 1 2", "lon(station); units: degrees_east = 0 3", "n(station)"+counts+" = 2 1",
		"time(obs)"+days+" = 0 _ 1", "sst(obs); units: K; _FillValue: #-9 = 5 6 7")
	assert.Equal(t, []string{
		`The time is read from "time", in days since 2021-06-01, in the standard calendar.`,
		`Missing times: 1. Observations without a time are skipped.`,
		`Positions are read from "lat" (degrees_north), "lon" (degrees_east).`,
		`The layout is a set of points, as in sst(obs=3).`,
		`The array is ragged: "n" says which "station" each value belongs to.`,
		`In "sst", values are in K.`,
		`In "sst", missing values are marked by _FillValue -9.`,
	}, must(dataset.Inspect(path, dataset.Options{}))(t).Readings)
}

func TestGriddedValuesOnLandAreSkipped(t *testing.T) {
	f := fields.Field{Name: "sst", Axes: []fields.Axis{fields.Uniform("x", 2, 0, 1)}, Land: []bool{true, false}}
	list, skipped := observations(t, ncFile(t, "x=2", "x(x) = 0 1", "sst(x) = 5 6"), f, dataset.Options{})
	assert.Equal(t, []string{"0 [1]=6"}, list)
	assert.Equal(t, 1, skipped)
}

func TestPointsMayUseARotatedGridsOwnAxes(t *testing.T) {
	f := fields.Field{Name: "sst", Curvilinear: true, Axes: []fields.Axis{fields.Uniform("rlat", 2, 0, 1), fields.Uniform("rlon", 2, 0, 1)},
		Positions: []fields.Axis{
			{Name: "lat", Units: "degrees_north", Values: []float64{50, 50.1, 51, 51.1}},
			{Name: "lon", Units: "degrees_east", Values: []float64{10, 11.5, 9.9, 11.4}},
		}}
	list, _ := observations(t, ncFile(t, "obs=2", "rlat(obs) = 0.9 0.2", "rlon(obs) = 0.1 0.8", "sst(obs) = 5 6"), f, dataset.Options{})
	assert.Equal(t, []string{"0 [0,1]=6", "0 [1,0]=5"}, list)
}
