package dataset_test

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

type creator func(string, dataset.Header) (*dataset.Writer, error)

func writeSeries(t *testing.T, create creator, h dataset.Header, times, data []float64) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	w, size := must(create(path, h))(t), len(data)/len(times)
	defer w.Discard()
	for i, time := range times {
		require.NoError(t, w.Append(time, data[i*size:][:size], nil))
	}
	require.NoError(t, w.Close())
	return path
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	mesh := vector("c", 2)
	mesh.Positions = []fields.Axis{{Name: "x", Values: []float64{0, 1}}, {Name: "y", Values: []float64{3, 2}}}
	clash := fields.Field{Name: "k", Axes: []fields.Axis{fields.Ring("k", 3)}}
	awkward := layoutOf(t, globe("u"), mesh, clash, scalar("=SUM(A1)"), scalar("<script>a/b, \"c\""))
	rng := rand.New(rand.NewPCG(1, 2))
	for _, h := range []dataset.Header{
		{Layout: awkward, Std: true, Extras: []dataset.Extra{{Name: "k", Values: []float64{1, 2}}}},
		{Layout: awkward, Members: 3, Clock: dataset.Clock{Unit: "months", Epoch: "2000-01-30 00:00:00", Calendar: "360_day"}},
		{Layout: layoutOf(t, vector("x", 9000), scalar("@z")), Std: true, Clock: dataset.Clock{Unit: "seconds", Epoch: "1999-12-31 23:59:59"}},
	} {
		times := []float64{0, 0.5, 14}
		data := make([]float64, len(times)*max(h.Members, 1)*h.Layout.Size())
		for i := range data {
			data[i] = rng.NormFloat64()
		}
		data[1] = nan
		for _, create := range []creator{dataset.CreateNetCDF, dataset.CreateCSV} {
			s := must(dataset.ReadSeries(writeSeries(t, create, h, times, data), h.Layout, dataset.Options{Clock: h.Clock}))(t)
			assert.Equal(t, times, s.Times)
			assert.InEpsilonSlice(t, data, s.Data, 1e-12)
		}
		if ncdump, err := exec.LookPath("ncdump"); err == nil {
			out, err := exec.CommandContext(t.Context(), ncdump, "-h", writeSeries(t, dataset.CreateNetCDF, h, times, data)).CombinedOutput()
			assert.NoError(t, err, "ncdump: %s", out)
		}
	}
}

func TestAxesSurviveNetCDF(t *testing.T) {
	face := fields.Periodic("x_face", 3, 6)
	face.Units, face.Direction = "m", "x"
	h := dataset.Header{Layout: layoutOf(t, fields.Field{Name: "u", Units: "m/s", Axes: []fields.Axis{face}})}
	layout := must(dataset.ReadLayout(writeSeries(t, dataset.CreateNetCDF, h, []float64{0}, []float64{1, 2, 3}), dataset.Options{}))(t)
	assert.Equal(t, h.Layout.Fields(), layout.Fields())
}

func TestNamesAreNotFormulas(t *testing.T) {
	layout := layoutOf(t, scalar("=1+1"), vector("-x", 1))
	path := writeSeries(t, dataset.CreateCSV, dataset.Header{Layout: layout}, []float64{0}, []float64{-1, 2})
	assert.Equal(t, "time,'=1+1,'-x[0]\n0,-1,2\n", string(must(os.ReadFile(path))(t)))
	records := must(dataset.ReadRecords(path, layout, dataset.Options{}))(t)
	require.NoError(t, dataset.WriteRecords(path, layout, records))
	assert.Equal(t, "time,field,index,value\n0,'=1+1,0,-1\n0,'-x,0,2\n", string(must(os.ReadFile(path))(t)))
}

func TestAFailedWriteKeepsTheEarlierFile(t *testing.T) {
	path := fileOf(t, "earlier")
	w := must(dataset.CreateNetCDF(path, dataset.Header{Layout: layoutOf(t, scalar("z"))}))(t)
	require.NoError(t, w.Append(1, []float64{1}, nil))
	assert.ErrorContains(t, w.Append(1, []float64{2}, nil), "does not come after")
	assert.ErrorContains(t, w.Close(), path)
	assert.Equal(t, "earlier", string(must(os.ReadFile(path))(t)))
	assert.Len(t, must(os.ReadDir(filepath.Dir(path)))(t), 1, "files left behind")
}

func TestLargeFieldsUseCDF5(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.nc")
	w := must(dataset.CreateNetCDF(path, dataset.Header{Layout: layoutOf(t, vector("x", 1<<29))}))(t)
	require.NoError(t, w.Close())
	d := must(dataset.Inspect(path, dataset.Options{}))(t)
	assert.Equal(t, "NetCDF CDF-5", d.Format)
	assert.Contains(t, d.Variables[1].Shape, "536870912")
}

func TestStoredFormat(t *testing.T) {
	const stored = "../../testdata/formats/analysis-v1.nc"
	h := dataset.Header{Layout: layoutOf(t, globe("u")), Std: true, Float32: true, Clock: dataset.Clock{Epoch: "2020-01-01"}, Attributes: map[string]string{"title": "Format 1"}}
	data := []float64{1, 2, 3, 4, 5, 6, 7, nan}
	written := must(os.ReadFile(writeSeries(t, dataset.CreateNetCDF, h, []float64{0}, data)))(t)
	assert.InEpsilonSlice(t, data, must(dataset.ReadSeries(stored, h.Layout, dataset.Options{}))(t).Data, 1e-12)
	assert.Equal(t, must(os.ReadFile(stored))(t), written, "the format has changed: raise its version, and store a file of the new one beside this one")
}
