package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// array is a variable of a file that a test makes.
type array struct {
	name       string
	dims       []netcdf.Dim
	values     []float64
	attributes []string // names and values in turn
}

func fileOfArrays(t *testing.T, arrays ...array) string {
	t.Helper()
	var dims []netcdf.Dim
	var variables []*netcdf.Variable
	for _, a := range arrays {
		v := &netcdf.Variable{Name: a.name, Type: netcdf.Double, Dims: a.dims}
		for pair := range slices.Chunk(a.attributes, 2) {
			v.Attributes = append(v.Attributes, netcdf.Attribute{Name: pair[0], Type: netcdf.Char, Text: pair[1]})
		}
		for _, d := range a.dims {
			if !slices.Contains(dims, d) {
				dims = append(dims, d)
			}
		}
		variables = append(variables, v)
	}
	file := must(os.Create(filepath.Join(t.TempDir(), "grid.nc")))(t)
	w := must(netcdf.NewWriter(file, dims, nil, variables))(t)
	for _, a := range arrays {
		require.NoError(t, w.Write(netcdf.Double, a.values))
	}
	require.NoError(t, w.Finish(0))
	require.NoError(t, file.Close())
	return file.Name()
}

var (
	twoTimes = netcdf.Dim{Name: "time", Size: 2}
	slanted  = []netcdf.Dim{{Name: "south_north", Size: 3}, {Name: "west_east", Size: 4}}
)

// linear tabulates first + down*j + across*i.
func linear(rows, columns int, first, down, across float64) (values []float64) {
	for k := range rows * columns {
		values = append(values, first+down*float64(k/columns)+across*float64(k%columns))
	}
	return values
}

func slantedLat() []float64 { return linear(3, 4, 40, 1, 0.25) }
func slantedLon() []float64 { return linear(3, 4, 10, -0.25, 1) }

func slantedFile(t *testing.T, lat, lon []float64, more ...array) string {
	return fileOfArrays(t, append(more, array{"sst", slanted, linear(3, 4, 0, 4, 1), nil}, array{"nav_lat", slanted, lat, nil}, array{"nav_lon", slanted, lon, nil})...)
}

func TestTwoDimensionalCoordinatesAreFound(t *testing.T) {
	timed := append([]netcdf.Dim{twoTimes}, slanted...)
	sst := array{"sst", timed, make([]float64, 24), nil}
	lat, lon, transposed := slantedLat(), slantedLon(), []netcdf.Dim{slanted[1], slanted[0]}
	for name, arrays := range map[string][]array{
		"units":         {sst, {"a", slanted, lat, []string{"units", "degree_N"}}, {"b", slanted, lon, []string{"units", "degree_E"}}},
		"standard name": {sst, {"a", slanted, lat, []string{"standard_name", "latitude"}}, {"b", slanted, lon, []string{"standard_name", "longitude"}}},
		"with time":     {sst, {"XLAT", timed, slices.Repeat(lat, 2), nil}, {"XLONG", timed, slices.Repeat(lon, 2), nil}},
		"transposed":    {sst, {"lat", transposed, linear(4, 3, 40, 0.25, 1), nil}, {"lon", transposed, linear(4, 3, 10, 1, -0.25), nil}},
		"named": {
			{"sst", timed, sst.values, []string{"coordinates", "TLONG TLAT"}},
			{"ULAT", slanted, lon, nil}, {"ULONG", slanted, lat, nil}, {"TLAT", slanted, lat, nil}, {"TLONG", slanted, lon, nil},
		},
	} {
		layout := must(dataset.ReadLayout(fileOfArrays(t, arrays...), dataset.Options{}))(t)
		require.Equal(t, []string{"sst"}, layout.Names(), name)
		f := layout.Fields()[0]
		require.True(t, f.Curvilinear, name)
		assert.Equal(t, lat, f.Positions[0].Values, name)
		assert.Equal(t, lon, f.Positions[1].Values, name)
	}
	moving := fileOfArrays(t, sst, array{"XLAT", timed, slices.Concat(lat, linear(3, 4, 41, 1, 0.25)), nil}, array{"XLONG", timed, slices.Repeat(lon, 2), nil})
	_, err := dataset.ReadLayout(moving, dataset.Options{})
	require.ErrorContains(t, err, "`select: {time: 0}`")
	first := dataset.Options{Select: map[string]int{"time": 0}}
	layout := must(dataset.ReadLayout(moving, first))(t)
	must(dataset.ReadSeries(moving, layout, first))(t)
	_, err = dataset.ReadSeries(moving, layout, dataset.Options{})
	require.ErrorContains(t, err, "by_index")
}

func TestARegularGridStaysRegular(t *testing.T) {
	dims := []netcdf.Dim{{Name: "lat", Size: 3}, {Name: "lon", Size: 4}}
	for slant, want := range map[float64]bool{0: false, 0.25: true} {
		path := fileOfArrays(t, array{"sst", dims, make([]float64, 12), []string{"coordinates", "geolat geolon"}},
			array{"lat", dims[:1], []float64{40, 41, 42}, nil}, array{"lon", dims[1:], []float64{10, 11, 12, 13}, nil},
			array{"geolat", dims, linear(3, 4, 40, 1, slant), nil}, array{"geolon", dims, linear(3, 4, 10, 0, 1), nil})
		layout := must(dataset.ReadLayout(path, dataset.Options{}))(t)
		assert.Equal(t, want, layout.Fields()[0].Curvilinear)
		must(dataset.ReadSeries(path, layout, dataset.Options{}))(t)
	}
}

func TestFacesArePlacedFromCentres(t *testing.T) {
	path := slantedFile(t, slantedLat(), slantedLon(),
		array{"u", []netcdf.Dim{slanted[0], {Name: "west_east_stag", Size: 5}}, make([]float64, 15), nil},
		array{"v", []netcdf.Dim{{Name: "south_north_stag", Size: 4}, slanted[1]}, make([]float64, 16), nil})
	all := must(dataset.ReadLayout(path, dataset.Options{}))(t).Fields()
	assert.Equal(t, linear(3, 5, 9.5, -0.25, 1), all[0].Positions[1].Values)
	assert.Equal(t, linear(4, 4, 39.5, 1, 0.25), all[1].Positions[0].Values)
}

func TestCurvilinearLayoutsAreReadBackEqual(t *testing.T) {
	lat, lon := slantedLat(), slantedLon()
	lat[0], lat[4], lon[0], lon[4], lat[11] = -1, -1, -1, -1, -999
	layout := must(dataset.ReadLayout(slantedFile(t, lat, lon), dataset.Options{}))(t)
	require.Equal(t, []int{0, 4, 11}, layout.Land())

	path, state := filepath.Join(t.TempDir(), "out.nc"), make([]float64, 24)
	w := must(dataset.CreateNetCDF(path, dataset.Header{Layout: layout, Std: true, Members: 2}))(t)
	require.NoError(t, w.Append(0, state, state))
	require.NoError(t, w.Close())
	assert.Zero(t, state[0], "the caller's state is not blanked")
	back := must(dataset.ReadLayout(path, dataset.Options{}))(t)
	assert.Equal(t, fmt.Sprint(layout.Fields()), fmt.Sprint(back.Fields())) // as text, for the NaNs
	assert.True(t, math.IsNaN(must(dataset.ReadSeries(path, layout, dataset.Options{}))(t).Data[12+4]))
}

func TestAGridFromElsewhereIsNotPairedByIndex(t *testing.T) {
	layout := must(dataset.ReadLayout(slantedFile(t, slantedLat(), slantedLon()), dataset.Options{}))(t)
	must(dataset.ReadSeries(slantedFile(t, slantedLat(), linear(3, 4, 370.00001, -0.25, 1)), layout, dataset.Options{}))(t)

	dims := []netcdf.Dim{{Name: "lat", Size: 3}, {Name: "lon", Size: 4}}
	regular := fileOfArrays(t, array{"sst", dims, linear(3, 4, 0, 4, 1), nil},
		array{"lat", dims[:1], []float64{40.9, 41.1, 41.3}, nil}, array{"lon", dims[1:], []float64{10.5, 11.1, 11.7, 50}, nil})
	shifted := slantedFile(t, linear(3, 4, 40.125, 1, 0.25), linear(3, 4, 10.5, -0.25, 1))
	for _, path := range []string{regular, shifted} {
		_, err := dataset.ReadSeries(path, layout, dataset.Options{})
		require.ErrorContains(t, err, "`by_index: true`")
		must(dataset.ReadSeries(path, layout, dataset.Options{ByIndex: true}))(t)
		assert.True(t, must(dataset.ReadRecords(path, layout, dataset.Options{}))(t).Interpolated())
	}
	assert.Equal(t, 3, must(dataset.ReadRecords(regular, layout, dataset.Options{}))(t).Skipped)

	_, err := dataset.ReadSeries(shifted, must(dataset.ReadLayout(regular, dataset.Options{}))(t), dataset.Options{})
	require.ErrorContains(t, err, "`by_index: true`", "nor on a regular model")
}

func TestRowsArePlacedByDepthLatitudeAndLongitude(t *testing.T) {
	f := must(dataset.ReadLayout(slantedFile(t, slantedLat(), slantedLon()), dataset.Options{}))(t).Fields()[0]
	f.Axes = append([]fields.Axis{fields.Uniform("depth", 2, 0, 10)}, f.Axes...)
	r := must(dataset.ReadRecords(fileOf(t, "time,longitude,depth,latitude,sst\n0,11.25,10,41.375,1\n"), layoutOf(t, f), dataset.Options{}))(t)
	index, weight := r.Row(0)
	assert.Equal(t, []int{17, 18}, index)
	assert.Equal(t, []float64{0.5, 0.5}, weight)
}

func TestLandIsWhatAFileNeverHas(t *testing.T) {
	x := netcdf.Dim{Name: "x", Size: 4}
	path := fileOfArrays(t,
		array{"sst", []netcdf.Dim{twoTimes, {Name: "member", Size: 2}, x}, slices.Concat(slices.Repeat([]float64{1, nan, nan, 1}, 3), []float64{nan, nan, 1, 1}), nil},
		array{"unwritten", []netcdf.Dim{twoTimes, x}, slices.Repeat([]float64{nan}, 8), nil},
		array{"sea", []netcdf.Dim{x}, []float64{1, 1, 1, 0}, nil})
	assert.Equal(t, []int{1}, must(dataset.ReadLayout(path, dataset.Options{}))(t).Land())
	assert.Equal(t, []int{1, 3, 7}, must(dataset.ReadLayout(path, dataset.Options{Mask: "sea"}))(t).Land())
}

// BenchmarkCurvilinearRecords includes the building of the index.
func BenchmarkCurvilinearRecords(b *testing.B) {
	const side = 1000
	place := func(j, i float64) (lat, lon float64) {
		sin, cos := math.Sincos(0.3 + i/side)
		return -20 + (30+0.04*j)*sin, 150 + (30+0.04*j)*cos
	}
	lat, lon := fields.Axis{Name: "lat", Units: "degrees_north"}, fields.Axis{Name: "lon", Units: "degrees_east"}
	for k := range side * side {
		y, x := place(float64(k/side), float64(k%side))
		lat.Values, lon.Values = append(lat.Values, y), append(lon.Values, x)
	}
	layout := layoutOf(b, fields.Field{Name: "sst", Axes: []fields.Axis{{Name: "j", Size: side}, {Name: "i", Size: side}}, Positions: []fields.Axis{lat, lon}, Curvilinear: true})
	for _, n := range []int{1e3, 1e5, 1e6, 2e6} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var text strings.Builder
			text.WriteString("time,lat,lon,sst\n")
			random := rand.New(rand.NewPCG(1, 2))
			for k := range n {
				y, x := place((side-1)*random.Float64(), (side-1)*random.Float64())
				fmt.Fprintf(&text, "%d,%.5f,%.5f,20\n", k/1000, y, x)
			}
			path := fileOf(b, text.String())
			for b.Loop() {
				require.Equal(b, n, must(dataset.ReadRecords(path, layout, dataset.Options{}))(b).Len())
			}
		})
	}
}
