package dataset_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// readEveryWay checks that whatever is accepted is in order, in range and finite.
func readEveryWay(t *testing.T, path string, content []byte, layouts ...*fields.Layout) {
	require.NoError(t, os.WriteFile(path, content, 0o600))
	_, _ = dataset.Inspect(path, dataset.Options{})
	if own, err := dataset.ReadLayout(path, dataset.Options{}); err == nil && own.Size() < 1e4 {
		layouts = append(layouts, own)
	}
	notFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	for _, layout := range layouts {
		if s, err := dataset.ReadSeries(path, layout, dataset.Options{}); err == nil {
			assert.Len(t, s.Data, len(s.Times)*max(s.Members, 1)*layout.Size())
		}
		r, err := dataset.ReadRecords(path, layout, dataset.Options{})
		if err != nil {
			continue
		}
		assert.IsNonDecreasing(t, r.Times)
		assert.False(t, slices.ContainsFunc(slices.Concat(r.Times, r.Values), notFinite), "records = %+v", r)
		assert.Equal(t, r.Len(), r.Starts[len(r.Times)])
		assert.GreaterOrEqual(t, slices.Min(r.Indices), 0)
		assert.Less(t, slices.Max(r.Indices), layout.Size())
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		clean, "title\r\nYear;Month;x[0];sigma\r\n;;m;m\r\n2020;1;1.234,5;0,5\r\n", "time lat lon u\n1e3 -5 22.5 NA\n2 0 0 1\n",
		"date,field,index,value,member\n\"Jan 3, 2020 1:00 pm\",u,\"1,2\",(3),1\n", "t (months since 1-1-1),x[1]\n0.5,1\n", "\xff\xfet\x00,\x00",
		"#YY MM DD hh mm débit\n#yr mo dy hr mn m\n99 06 01 00 10 MM\n99 06 01 00 20 3\n", "YEAR,DOY,HHMM,tz,x[0],qc\n2020,366,930,EST,1,1\n",
		"\"TOA5\",1\nTIMESTAMP,débit\nTS,m\n,Avg\n2020-01-01 01:00 CET,2\n", "stamp (GMT-05:00),field,value,units\n202001312330,x[1],1,K\n",
		"% Columns: when,clock,T\n% note\n31.01.2020,1:00 pm,5\n", "2020 1 2 3 1\n2020 Feb 2 4 0\n",
	} {
		f.Add([]byte(seed))
	}
	layout, path := layoutOf(f, scalar("débit"), vector("x", 2), globe("u")), filepath.Join(f.TempDir(), "fuzz")
	keys := []dataset.Options{
		{Columns: []string{"a", "b", "c", "débit", "qc"}, TimeColumns: []string{"a", "b", "c"}, Keep: map[string][]string{"qc": {"1"}}},
		{DateOrder: "dmy", Variables: map[string]string{"débit": "T", "x": "x", "u": "u"}},
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		readEveryWay(t, path, content, layout)
		for _, o := range keys {
			_, _ = dataset.Inspect(path, o)
			if r, err := dataset.ReadRecords(path, layout, o); err == nil {
				assert.IsIncreasing(t, r.Times)
			}
		}
	})
}

func FuzzNetCDF(f *testing.F) {
	for _, seed := range []string{"testdata/cf-nc3.nc", "testdata/cf-nc5.nc", "../../testdata/formats/analysis-v1.nc"} {
		f.Add(must(os.ReadFile(seed))(f)[3:])
	}
	grids, points := layoutOf(f, globe("sst"), globe("u"), scalar("packed")), layoutOf(f, globe("buoy"), globe("gauge"))
	path := filepath.Join(f.TempDir(), "fuzz")
	// The prefix keeps the fuzzer in the Go reader and out of the C library.
	f.Fuzz(func(t *testing.T, content []byte) {
		readEveryWay(t, path, append([]byte("CDF"), content...), grids, points)
	})
}
