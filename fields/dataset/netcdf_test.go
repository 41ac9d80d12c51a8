package dataset_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// inEveryFormat runs a test on one content as ncgen writes it in each format.
func inEveryFormat(t *testing.T, test func(t *testing.T, path string)) {
	for _, kind := range []string{"nc3", "nc6", "nc5", "nc4"} {
		t.Run(kind, func(t *testing.T) { test(t, "testdata/cf-"+kind+".nc") })
	}
}

func TestMissingAndPackedValues(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		for name, first := range map[string]float64{"packed": 274, "packed32": 274, "nan_filled": 274, "flagged": 274, "unwritten": 274, "ranged": 10, "unsigned": 254} {
			t.Run(name, func(t *testing.T) {
				assert.InEpsilonSlice(t, []float64{first, nan}, must(dataset.ReadSeries(path, layoutOf(t, scalar(name)), dataset.Options{}))(t).Data, 1e-12)
				r := must(dataset.ReadRecords(path, layoutOf(t, scalar(name)), dataset.Options{}))(t)
				assert.InEpsilonSlice(t, []float64{first}, r.Values, 1e-12)
				assert.Equal(t, 1, r.Skipped)
			})
		}
	})
}

func TestCalendars(t *testing.T) {
	for calendar, want := range map[string]string{"": "2001-01-01", "standard": "2000-12-31", "360_day": "2001-01-06", "all_leap": "2000-12-31"} {
		s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, scalar("packed")), dataset.Options{Calendar: calendar}))(t)
		assert.Equal(t, want, s.Clock.Date(s.Times[1]), "day 365 in calendar %q", calendar)
	}
}

func TestGridsAreMatchedByCoordinates(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		read := func(f fields.Field, o dataset.Options) []float64 {
			return must(dataset.ReadSeries(path, layoutOf(t, f), o))(t).Data
		}
		// The file's latitudes descend, and its longitudes start at -180.
		want := []float64{7, 8, 5, 6, 3, 4, 1, 2}
		assert.Equal(t, want, read(globe("sst"), dataset.Options{To: "2000"}), "sst")
		assert.Equal(t, want, read(globe("u"), dataset.Options{Variables: map[string]string{"u": "turned"}}), "transposed")
		assert.Equal(t, want, read(globe("deep"), dataset.Options{To: "2000", Select: map[string]int{"depth": 1}}), "one depth")
		assert.InEpsilonSlice(t, []float64{17, 18, 15, 16, nan, 14, 11, 12}, read(globe("SST"), dataset.Options{From: "2001", Mask: "sea"}), 1e-12)
		assert.Equal(t, []float64{1, 2, 3, 4, 5, 6, 7, 8}, read(globe("sst"), dataset.Options{To: "2000", ByIndex: true}), "by index")
		region := globe("sst")
		region.Axes[1] = fields.Axis{Name: "x", Values: []float64{180, 270}, Units: "degrees_east"}
		assert.Equal(t, []float64{5, 6, 1, 2}, read(region, dataset.Options{To: "2000"}), "region")

		r := must(dataset.ReadRecords(path, layoutOf(t, globe("sst")), dataset.Options{To: "2000"}))(t)
		assert.Equal(t, want, r.Values, "records")
		assert.Equal(t, 2, must(dataset.ReadSeries(path, layoutOf(t, scalar("spread")), dataset.Options{}))(t).Members)
	})
}

func TestLandIsWhatIsAlwaysMissing(t *testing.T) {
	s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, globe("sst"), globe("u")), dataset.Options{Mask: "sea"}))(t)
	assert.Equal(t, []int{4}, s.FillLand(-1), "land")
	assert.Equal(t, []float64{-1, -1}, []float64{s.Data[4], s.Data[20]}, "filled")
	assert.ErrorContains(t, s.Complete(), `lacks field "u"`)
}

func TestObservationsOnAnotherGrid(t *testing.T) {
	shifted := globe("sst")
	shifted.Axes[1].Values = []float64{45, 135, 225, 315}
	r := must(dataset.ReadRecords("testdata/cf-nc3.nc", layoutOf(t, shifted), dataset.Options{To: "2000"}))(t)
	_, weights := r.Row(0)
	assert.Equal(t, 8, r.Len())
	require.Len(t, weights, 2)
	assert.Equal(t, 0.5, weights[0])
	_, err := dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, shifted), dataset.Options{})
	assert.ErrorContains(t, err, `"lon"`)
	assert.ErrorContains(t, err, "none at 45")
	assert.ErrorContains(t, err, "by_index")
}

func TestPointAndStationData(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		r := must(dataset.ReadRecords(path, layoutOf(t, globe("buoy")), dataset.Options{}))(t)
		assert.Equal(t, []float64{0, 1.5}, r.Times)
		assert.Equal(t, []float64{3, 2, 1}, r.Values)
		assert.InEpsilonSlice(t, []float64{nan, 0.2, 0.1}, r.Sigmas, 1e-12)
		_, weights := r.Row(1)
		assert.InEpsilonSlice(t, []float64{0.25, 0.25, 0.25, 0.25}, weights, 1e-12)
		assert.Equal(t, 1, r.Skipped, "outside the domain")

		r = must(dataset.ReadRecords(path, layoutOf(t, globe("gauge")), dataset.Options{}))(t)
		assert.Equal(t, []int{1, 6, 1}, r.Indices, "stations")
		assert.Equal(t, []float64{2, 1, 4}, r.Values)
	})
}

func TestATemperatureIsNotTheTime(t *testing.T) {
	s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, vector("site_lat", 2)), dataset.Options{}))(t)
	assert.Equal(t, []float64{0}, s.Times)
}

func TestLayoutOfAFile(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		o := dataset.Options{Variables: map[string]string{"t": "sst", "g": "gauge"}}
		layout := must(dataset.ReadLayout(path, o))(t)
		mesh, grid := layout.Fields()[0], layout.Fields()[1]
		assert.Equal(t, "K", grid.Units)
		assert.True(t, grid.Axes[1].IsLongitude())
		assert.Equal(t, 360.0, grid.Axes[1].Period)
		assert.Len(t, mesh.Positions, 2)
		assert.Equal(t, []float64{1, 2, 1, 2, 3, 4, 5, 6, 7, 8}, must(dataset.ReadSeries(path, layout, o))(t).Data[:10], "first frame")
	})
}

func TestBadNetCDFRequestsNameTheRemedy(t *testing.T) {
	for _, c := range []struct {
		field   fields.Field
		options dataset.Options
		parts   []string
	}{
		{globe("wind"), dataset.Options{}, []string{`"wind"`, "`variables`"}},
		{globe("u"), dataset.Options{Variables: map[string]string{"u": "ssst"}}, []string{`did you mean "sst"`}},
		{globe("u"), dataset.Options{Variables: map[string]string{"sst": "u"}}, []string{`no field "sst"`}},
		{globe("deep"), dataset.Options{}, []string{"select: {depth: 0}"}},
		{globe("deep"), dataset.Options{Select: map[string]int{"depth": 2}}, []string{"0 to 1"}},
		{globe("packed"), dataset.Options{}, []string{"no dimension for axis"}},
		{vector("gauge", 3), dataset.Options{}, []string{"2 points", "has 3"}},
		{globe("sst"), dataset.Options{From: "2005"}, []string{"`from`", "2001-01-01"}},
		{globe("sst"), dataset.Options{Mask: "buoy"}, []string{"`mask`", `"obs"`}},
		{globe("sst"), dataset.Options{Clock: dataset.Clock{Epoch: "2000-01-01"}}, []string{"noleap", "standard"}},
	} {
		_, err := dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, c.field), c.options)
		for _, part := range append(c.parts, "cf-nc3.nc") {
			assert.ErrorContains(t, err, part)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	whole := must(os.ReadFile("testdata/cf-nc6.nc"))(t)
	path := fileOf(t, string(whole))
	for size := len(whole) - 4; size >= 4; size -= 13 {
		require.NoError(t, os.Truncate(path, int64(size)))
		_, err := dataset.Open(path, layoutOf(t, scalar("packed")), dataset.Options{})
		assert.ErrorContains(t, err, "again")
	}
	copy(whole[4:], "\x7f\xff\xff\xff")
	_, err := dataset.Inspect(fileOf(t, string(whole)), dataset.Options{})
	assert.ErrorContains(t, err, "the header claims")
}

func TestReferenceCases(t *testing.T) {
	cases := os.Getenv("RECKON_CASES")
	if cases == "" {
		t.Skip("set RECKON_CASES to the folder of reference cases")
	}
	for path, want := range map[string][]int{"tracer/diffusivity.nc": {2161, 51}, "qg/reference.nc": {2, 3, 97, 121}, "kolmogorov/dns.h5": {300, 32, 32}} {
		t.Run(path, func(t *testing.T) {
			layout := must(dataset.ReadLayout(filepath.Join(cases, path), dataset.Options{}))(t)
			s := must(dataset.ReadSeries(filepath.Join(cases, path), layout, dataset.Options{}))(t)
			require.NoError(t, s.Complete())
			assert.Equal(t, want, append([]int{len(s.Times)}, layout.Fields()[0].Shape()...), "shape")
		})
	}
	t.Run("HDF5 with named dimensions", func(t *testing.T) {
		x, y, path := fields.Periodic("x", 32, 1), fields.Periodic("y", 32, 1), filepath.Join(cases, "kolmogorov/dns.h5")
		o := dataset.Options{Dimensions: []string{"time", "y", "x"}, To: "0"}
		plain := must(dataset.ReadSeries(path, layoutOf(t, fields.Field{Name: "u", Axes: []fields.Axis{y, x}}), o))(t)
		turned := must(dataset.ReadSeries(path, layoutOf(t, fields.Field{Name: "u", Axes: []fields.Axis{x, y}}), o))(t)
		assert.Equal(t, turned.Data[5*32+3], plain.Data[3*32+5], "u[3,5]")
	})
}
