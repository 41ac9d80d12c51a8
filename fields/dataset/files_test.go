package dataset_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// folderOf takes names and contents in turn. The folder's own name looks like a pattern.
func folderOf(t *testing.T, files ...string) string {
	dir := filepath.Join(t.TempDir(), "data [2021]")
	require.NoError(t, os.Mkdir(dir, 0o700))
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600))
	}
	return dir
}

func writeFrame(t *testing.T, path string, h dataset.Header, time float64, values ...float64) {
	w, err := dataset.CreateNetCDF(path, h)
	require.NoError(t, err)
	require.NoError(t, w.Append(time, values, nil))
	require.NoError(t, w.Close())
}

func TestAFileForEachTimeMemberAndVariable(t *testing.T) {
	const days, members = 3, 40 // more files at one time than stay open
	dir, layout := folderOf(t), layoutOf(t, scalar("u"), scalar("v"))
	want := make([]float64, days*members*2)
	for i := range want {
		day, member, name := i/2/members, i/2%members, layout.Names()[i%2]
		want[i] = float64(i) / 7
		h := dataset.Header{Layout: layoutOf(t, scalar(name)), Clock: dataset.Clock{Unit: "hours", Epoch: fmt.Sprint("2021-06-0", day+1)}}
		writeFrame(t, filepath.Join(dir, fmt.Sprintf("%s_mem%d_%d.nc", name, member, days-day)), h, 12, want[i])
	}
	s := must(dataset.ReadSeries(filepath.Join(dir, "*.nc"), layout, dataset.Options{}))(t)
	assert.Equal(t, []float64{0, 1, 2}, s.Times)
	assert.Equal(t, "2021-06-01 12:00:00", s.Clock.Epoch)
	assert.Equal(t, members, s.Members)
	assert.Equal(t, want, s.Data)

	s = must(dataset.ReadSeries(filepath.Join(dir, "v_mem0_*"), layout, dataset.Options{From: "2021-06-02", TimeStep: 5}))(t)
	assert.Equal(t, []float64{0, 5}, s.Times)
	assert.Equal(t, []string{"u"}, s.Absent)
	assert.Zero(t, s.Members)
	assert.Equal(t, want[2*members+1], s.Data[1])

	require.NoError(t, os.Remove(filepath.Join(dir, "v_mem7_2.nc")))
	_, err := dataset.Open(filepath.Join(dir, "*.nc"), layout, dataset.Options{})
	assert.ErrorContains(t, err, "v at time 2021-06-02 12:00:00 is in")
	assert.ErrorContains(t, err, "add the missing member")
}

func TestRecordsDoNotDependOnHowTheyAreDividedAmongFiles(t *testing.T) {
	layout := layoutOf(t, scalar("u"), scalar("v"))
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 1))
		const header = "date,u,v\n"
		files := []string{"whole.txt", header}
		for i := range 4 {
			files = append(files, fmt.Sprint(i, ".csv"), header)
		}
		for row := range 40 {
			line := fmt.Sprintf("2020-03-%02d,%g,%s\n", 1+row%4*5+rng.IntN(8), rng.NormFloat64(), []string{"NA", "2", ""}[rng.IntN(3)])
			files[1] += line
			files[3+2*(row%4)] += line
		}
		dir, o := folderOf(t, files...), dataset.Options{From: []string{"", "2020-03-10"}[seed%2]}
		want := must(dataset.ReadRecords(filepath.Join(dir, "whole.txt"), layout, o))(t)
		o.MoreFiles = []string{filepath.Join(dir, "*.csv")}
		assert.Equal(t, want, must(dataset.ReadRecords(filepath.Join(dir, "2.csv"), layout, o))(t), "seed %d", seed)
	}
}

func TestFilesWithoutTimes(t *testing.T) {
	dir, layout := folderOf(t, "s10.csv", "u\n3\n", "s2.csv", "u\n2\n", "s1.csv", "u\n1\n", ".s3.csv", "hidden"), layoutOf(t, scalar("u"))
	pattern := filepath.Join(dir, "*.csv")
	s := must(dataset.ReadSeries(pattern, layout, dataset.Options{}))(t)
	assert.Equal(t, 3, s.Members)
	require.Len(t, s.Warnings, 1)
	assert.Contains(t, s.Warnings[0], "`time_step`")

	s = must(dataset.ReadSeries(pattern, layout, dataset.Options{TimeStep: 2}))(t)
	r := must(dataset.ReadRecords(pattern, layout, dataset.Options{TimeStep: 2}))(t)
	assert.Equal(t, [][]float64{{0, 2, 4}, {1, 2, 3}, {0, 2, 4}, {1, 2, 3}}, [][]float64{s.Times, s.Data, r.Times, r.Values})
	assert.Empty(t, s.Warnings)
}

func TestFaultsAmongFilesAreNamed(t *testing.T) {
	dir := folderOf(t, "a.csv", "date,u\n2020-01-01,1\n", "b.csv", "time,u\n3,1\n", "a2.csv", "date,u\n2020-01-02,high\n", "a3.csv", "date,u\n2020-01-03,1\n")
	for pattern, want := range map[string]string{
		"[ab].csv": "b.csv: it has times that are plain numbers, but",
		"a*.csv":   "a2.csv: line 2",
		"c*.csv":   "no file matches",
		"[a.csv":   "close each [",
	} {
		_, err := dataset.ReadRecords(filepath.Join(dir, pattern), layoutOf(t, scalar("u")), dataset.Options{})
		assert.ErrorContains(t, err, want)
	}
	o := dataset.Options{From: "2021", MoreFiles: []string{filepath.Join(dir, "a3.csv")}}
	_, err := dataset.Open(filepath.Join(dir, "a.csv"), layoutOf(t, scalar("u")), o)
	assert.ErrorContains(t, err, "runs from 2020-01-01 00:00:00 to 2020-01-03")
}

func TestStatesAreConvertedToTheFieldsUnits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sst.nc")
	read := func(name, stated string, value float64, o dataset.Options) *dataset.Series {
		writeFrame(t, path, dataset.Header{Layout: layoutOf(t, fields.Field{Name: name, Units: stated})}, 0, value)
		return must(dataset.ReadSeries(path, layoutOf(t, fields.Field{Name: name, Units: "degC"}), o))(t)
	}
	for _, c := range []struct {
		name, stated, given string
		value, want         float64
		warning             string
	}{
		{"sst", "K", "", 293.15, 20, ""},
		{"sst", "", "", 20, 20, ""},
		{"sst", "", "degF", 68, 20, ""},
		{"sst_anomaly", "K", "", 2, 2, ""},
		{"sst", "K", "", 2, -271.15, "`units: {sst: degC}`"},
		{"sst", "K", "degC", 2, 2, ""},
		{"sst", "W m-2", "", 20, 20, `is in "W m-2" but the field sst is in "degC"`},
	} {
		s := read(c.name, c.stated, c.value, dataset.Options{Units: map[string]string{c.name: c.given}})
		assert.InDelta(t, c.want, s.Data[0], 1e-12, "%+v", c)
		assert.Equal(t, c.warning == "", s.Warnings == nil, "%+v: %q", c, s.Warnings)
		assert.Contains(t, fmt.Sprint(s.Warnings), c.warning)
	}
	_, err := dataset.Open(path, layoutOf(t, scalar("sst")), dataset.Options{Units: map[string]string{"SSST": "K"}})
	assert.ErrorContains(t, err, `no field "SSST"`)
}

func TestUndeclaredFillValuesAreNoticed(t *testing.T) {
	for values, want := range map[string]string{
		"400 -9999 410":  "`fill_value: [-9999]`",
		"3 99 12 999.9":  "`fill_value: [99, 999.9]`",
		"10 99 350 999":  "`fill_value: [999]`",
		"1e20 3":         "`fill_value: [1e+20]`",
		"-99.99 -99.99":  "`fill_value: [-99.99]`",
		"1010 999 1011":  "",
		"40 97 99":       "",
		"100 999 700 12": "",
	} {
		table := "u\n"
		for value := range strings.FieldsSeq(values) {
			table += value + "\n"
		}
		path := filepath.Join(folderOf(t, "u.csv", table), "u.csv")
		o := dataset.Options{TimeStep: 1}
		for _, warnings := range [][]string{must(dataset.Inspect(path, o))(t).Warnings, must(dataset.ReadRecords(path, layoutOf(t, scalar("u")), o))(t).Warnings} {
			assert.Equal(t, want == "", warnings == nil, "%s: %q", values, warnings)
			assert.Contains(t, fmt.Sprint(warnings), want)
		}
	}
}
