package dataset_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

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
		must(0, w.Append(time, data[i*size:][:size], nil))(t)
	}
	must(0, w.Close())(t)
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
			wantValues(t, "times", s.Times, times...)
			wantValues(t, "data", s.Data, data...)
		}
		if ncdump, err := exec.LookPath("ncdump"); err == nil {
			if out, err := exec.CommandContext(t.Context(), ncdump, "-h", writeSeries(t, dataset.CreateNetCDF, h, times, data)).CombinedOutput(); err != nil {
				t.Errorf("ncdump: %v\n%s", err, out)
			}
		}
	}
}

func TestAxesSurviveNetCDF(t *testing.T) {
	face := fields.Periodic("x_face", 3, 6)
	face.Units, face.Direction = "m", "x"
	h := dataset.Header{Layout: layoutOf(t, fields.Field{Name: "u", Units: "m/s", Axes: []fields.Axis{face}})}
	layout := must(dataset.ReadLayout(writeSeries(t, dataset.CreateNetCDF, h, []float64{0}, []float64{1, 2, 3}), dataset.Options{}))(t)
	if !reflect.DeepEqual(layout.Fields(), h.Layout.Fields()) {
		t.Errorf("fields = %+v, want %+v", layout.Fields(), h.Layout.Fields())
	}
}

func TestNamesAreNotFormulas(t *testing.T) {
	layout := layoutOf(t, scalar("=1+1"), vector("-x", 1))
	path := writeSeries(t, dataset.CreateCSV, dataset.Header{Layout: layout}, []float64{0}, []float64{-1, 2})
	if got := string(must(os.ReadFile(path))(t)); got != "time,'=1+1,'-x[0]\n0,-1,2\n" {
		t.Errorf("table = %q", got)
	}
	records := must(dataset.ReadRecords(path, layout, dataset.Options{}))(t)
	must(0, dataset.WriteRecords(path, layout, records))(t)
	if got := string(must(os.ReadFile(path))(t)); got != "time,field,index,value\n0,'=1+1,0,-1\n0,'-x,0,2\n" {
		t.Errorf("records = %q", got)
	}
}

func TestAFailedWriteKeepsTheEarlierFile(t *testing.T) {
	path := fileOf(t, "earlier")
	w := must(dataset.CreateNetCDF(path, dataset.Header{Layout: layoutOf(t, scalar("z"))}))(t)
	must(0, w.Append(1, []float64{1}, nil))(t)
	wantError(t, w.Append(1, []float64{2}, nil), "does not come after")
	wantError(t, w.Close(), path)
	if got, left := must(os.ReadFile(path))(t), must(os.ReadDir(filepath.Dir(path)))(t); string(got) != "earlier" || len(left) != 1 {
		t.Errorf("the file holds %q, beside %v", got, left)
	}
}

func TestLargeFieldsUseCDF5(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.nc")
	w := must(dataset.CreateNetCDF(path, dataset.Header{Layout: layoutOf(t, vector("x", 1<<29))}))(t)
	must(0, w.Close())(t)
	d := must(dataset.Inspect(path, dataset.Options{}))(t)
	if d.Format != "NetCDF CDF-5" || !strings.Contains(d.Variables[1].Shape, "536870912") {
		t.Errorf("description = %+v", d)
	}
}

func TestStoredFormat(t *testing.T) {
	const stored = "../../testdata/formats/analysis-v1.nc"
	h := dataset.Header{Layout: layoutOf(t, globe("u")), Std: true, Float32: true, Clock: dataset.Clock{Epoch: "2020-01-01"}, Attributes: map[string]string{"title": "Format 1"}}
	data := []float64{1, 2, 3, 4, 5, 6, 7, nan}
	written := must(os.ReadFile(writeSeries(t, dataset.CreateNetCDF, h, []float64{0}, data)))(t)
	wantValues(t, "data", must(dataset.ReadSeries(stored, h.Layout, dataset.Options{}))(t).Data, data...)
	if !bytes.Equal(written, must(os.ReadFile(stored))(t)) {
		t.Error("the format has changed: raise its version, and store a file of the new one beside this one")
	}
}
