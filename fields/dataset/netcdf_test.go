package dataset_test

import (
	"os"
	"path/filepath"
	"testing"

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
			wantValues(t, name, must(dataset.ReadSeries(path, layoutOf(t, scalar(name)), dataset.Options{}))(t).Data, first, nan)
			r := must(dataset.ReadRecords(path, layoutOf(t, scalar(name)), dataset.Options{}))(t)
			wantValues(t, name+" and its skipped count", append(r.Values, float64(r.Skipped)), first, 1)
		}
	})
}

func TestCalendars(t *testing.T) {
	for calendar, want := range map[string]string{"": "2001-01-01", "standard": "2000-12-31", "360_day": "2001-01-06", "all_leap": "2000-12-31"} {
		s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, scalar("packed")), dataset.Options{Calendar: calendar}))(t)
		if got := s.Clock.Date(s.Times[1]); got != want {
			t.Errorf("calendar %q: day 365 is %s, want %s", calendar, got, want)
		}
	}
}

func TestGridsAreMatchedByCoordinates(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		read := func(f fields.Field, o dataset.Options) []float64 {
			return must(dataset.ReadSeries(path, layoutOf(t, f), o))(t).Data
		}
		// The file's latitudes descend, and its longitudes start at -180.
		want := []float64{7, 8, 5, 6, 3, 4, 1, 2}
		wantValues(t, "sst", read(globe("sst"), dataset.Options{To: "2000"}), want...)
		wantValues(t, "transposed", read(globe("u"), dataset.Options{Variables: map[string]string{"u": "turned"}}), want...)
		wantValues(t, "one depth", read(globe("deep"), dataset.Options{To: "2000", Select: map[string]int{"depth": 1}}), want...)
		wantValues(t, "masked", read(globe("SST"), dataset.Options{From: "2001", Mask: "sea"}), 17, 18, 15, 16, nan, 14, 11, 12)
		wantValues(t, "by index", read(globe("sst"), dataset.Options{To: "2000", ByIndex: true}), 1, 2, 3, 4, 5, 6, 7, 8)
		region := globe("sst")
		region.Axes[1] = fields.Axis{Name: "x", Values: []float64{180, 270}, Units: "degrees_east"}
		wantValues(t, "region", read(region, dataset.Options{To: "2000"}), 5, 6, 1, 2)

		r := must(dataset.ReadRecords(path, layoutOf(t, globe("sst")), dataset.Options{To: "2000"}))(t)
		wantValues(t, "records", r.Values, want...)
		if s := must(dataset.ReadSeries(path, layoutOf(t, scalar("spread")), dataset.Options{}))(t); s.Members != 2 {
			t.Errorf("%d members, want 2", s.Members)
		}
	})
}

func TestLandIsWhatIsAlwaysMissing(t *testing.T) {
	s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, globe("sst"), globe("u")), dataset.Options{Mask: "sea"}))(t)
	wantInts(t, "land", s.FillLand(-1), 4)
	wantValues(t, "filled", []float64{s.Data[4], s.Data[20]}, -1, -1)
	wantError(t, s.Complete(), `lacks field "u"`)
}

func TestObservationsOnAnotherGrid(t *testing.T) {
	shifted := globe("sst")
	shifted.Axes[1].Values = []float64{45, 135, 225, 315}
	r := must(dataset.ReadRecords("testdata/cf-nc3.nc", layoutOf(t, shifted), dataset.Options{To: "2000"}))(t)
	if _, weights := r.Row(0); r.Len() != 8 || len(weights) != 2 || weights[0] != 0.5 {
		t.Errorf("%d records, the first with weights %v", r.Len(), weights)
	}
	_, err := dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, shifted), dataset.Options{})
	wantError(t, err, `"lon"`, "none at 45", "by_index")
}

func TestPointAndStationData(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		r := must(dataset.ReadRecords(path, layoutOf(t, globe("buoy")), dataset.Options{}))(t)
		wantValues(t, "times", r.Times, 0, 1.5)
		wantValues(t, "values", r.Values, 3, 2, 1)
		wantValues(t, "sigmas", r.Sigmas, nan, 0.2, 0.1)
		_, weights := r.Row(1)
		wantValues(t, "weights", weights, 0.25, 0.25, 0.25, 0.25)
		wantInts(t, "skipped outside the domain", []int{r.Skipped}, 1)

		r = must(dataset.ReadRecords(path, layoutOf(t, globe("gauge")), dataset.Options{}))(t)
		wantInts(t, "stations", r.Indices, 1, 6, 1)
		wantValues(t, "values", r.Values, 2, 1, 4)
	})
}

func TestATemperatureIsNotTheTime(t *testing.T) {
	s := must(dataset.ReadSeries("testdata/cf-nc3.nc", layoutOf(t, vector("site_lat", 2)), dataset.Options{}))(t)
	wantValues(t, "times", s.Times, 0)
}

func TestLayoutOfAFile(t *testing.T) {
	inEveryFormat(t, func(t *testing.T, path string) {
		o := dataset.Options{Variables: map[string]string{"t": "sst", "g": "gauge"}}
		layout := must(dataset.ReadLayout(path, o))(t)
		mesh, grid := layout.Fields()[0], layout.Fields()[1]
		if lon := grid.Axes[1]; grid.Units != "K" || !lon.IsLongitude() || lon.Period != 360 || len(mesh.Positions) != 2 {
			t.Errorf("fields = %+v", layout.Fields())
		}
		wantValues(t, "first frame", must(dataset.ReadSeries(path, layout, o))(t).Data[:10], 1, 2, 1, 2, 3, 4, 5, 6, 7, 8)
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
		wantError(t, err, append(c.parts, "cf-nc3.nc")...)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	whole := must(os.ReadFile("testdata/cf-nc6.nc"))(t)
	path := fileOf(t, string(whole))
	for size := len(whole) - 4; size >= 4; size -= 13 {
		must(0, os.Truncate(path, int64(size)))(t)
		_, err := dataset.Open(path, layoutOf(t, scalar("packed")), dataset.Options{})
		wantError(t, err, "again")
	}
	copy(whole[4:], "\x7f\xff\xff\xff")
	_, err := dataset.Inspect(fileOf(t, string(whole)), dataset.Options{})
	wantError(t, err, "the header claims")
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
			must(0, s.Complete())(t)
			wantInts(t, "shape", append([]int{len(s.Times)}, layout.Fields()[0].Shape()...), want...)
		})
	}
	t.Run("HDF5 with named dimensions", func(t *testing.T) {
		x, y, path := fields.Periodic("x", 32, 1), fields.Periodic("y", 32, 1), filepath.Join(cases, "kolmogorov/dns.h5")
		o := dataset.Options{Dimensions: []string{"time", "y", "x"}, To: "0"}
		plain := must(dataset.ReadSeries(path, layoutOf(t, fields.Field{Name: "u", Axes: []fields.Axis{y, x}}), o))(t)
		turned := must(dataset.ReadSeries(path, layoutOf(t, fields.Field{Name: "u", Axes: []fields.Axis{x, y}}), o))(t)
		wantValues(t, "u[3,5]", []float64{plain.Data[3*32+5]}, turned.Data[5*32+3])
	})
}
