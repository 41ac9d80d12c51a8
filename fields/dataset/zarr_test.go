package dataset_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields/dataset"
)

func TestEveryReaderTakesAZarrStore(t *testing.T) {
	for _, version := range []string{"2", "3"} {
		path, o := "internal/netcdf/testdata/v"+version+".zarr", dataset.Options{}
		d := must(dataset.Inspect(path+"/", o))(t)
		assert.Equal(t, "Zarr version "+version, d.Format)
		assert.Equal(t, []float64{0, 1, 2, 3, 4}, d.Times)
		assert.Empty(t, d.Problems)

		layout := must(dataset.ReadLayout(path, o))(t)
		require.Equal(t, []string{"u", "v"}, layout.Names())
		s := must(dataset.ReadSeries(path, layout, o))(t)
		require.Len(t, s.Data, 80)
		assert.InDeltaSlice(t, []float64{24, 25, 26, 27, 28, 29, 30, 31, nan, 25, 26, 27, 28, 29, 30, 31}, s.Data[48:64], 0)

		r := must(dataset.ReadRecords(path, layout, o))(t)
		assert.Len(t, r.Values, 40+15)
		assert.Equal(t, 25, r.Skipped)

		_, err := dataset.Inspect(filepath.Join(path, "u"), o)
		assert.ErrorContains(t, err, "name the store")
	}
	must(dataset.Inspect("internal/netcdf/testdata/v3.zarr/zarr.json", dataset.Options{}))(t)
	_, err := dataset.Inspect(t.TempDir(), dataset.Options{})
	assert.ErrorContains(t, err, "has no zarr.json or .zgroup")
}
