package simulators_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/simulators"
)

func sharedCase(t *testing.T, name string) string {
	t.Helper()
	root := os.Getenv("RECKON_CASES")
	if root == "" {
		t.Skip("set RECKON_CASES to the folder of reference cases")
	}
	return filepath.Join(root, name)
}

func seriesIn(t *testing.T, path string, layout *fields.Layout) *dataset.Series {
	t.Helper()
	series, err := dataset.ReadSeries(path, layout, dataset.Options{})
	require.NoError(t, err)
	require.NoError(t, series.Complete())
	return series
}

// The truths in these files were integrated in NumPy, and rounded to six places.
func TestLorenzFollowsTheReferenceTruths(t *testing.T) {
	for name, s := range map[string]system{"l63-weak": simulators.Lorenz63{}, "l96-strong": simulators.Lorenz96{}} {
		m := modelOf(t, s)
		truth := seriesIn(t, "../testdata/cases/"+name+"/truth.csv", m.Fields)
		assert.InDeltaSlice(t, truth.At(20), endOf(t, m, truth.At(0), stepsOf(20)), 2e-5, name)
	}
}

func TestTracerRunsOnEstuaryDiffusivity(t *testing.T) {
	m := modelOf(t, simulators.Tracer{})
	nu := seriesIn(t, sharedCase(t, "tracer/diffusivity.nc"), m.Forcing.Layout)
	requireTracerKept(t, m, &simulators.Forcing{Times: nu.Times, Data: nu.Data})
}

func TestQGReproducesTheReferenceRun(t *testing.T) {
	m := modelOf(t, simulators.QG{})
	reference := seriesIn(t, sharedCase(t, "qg/reference.nc"), m.Fields)
	before, after := reference.At(0), reference.At(1)
	gap := maxGap(endOf(t, m, before, stepsOf(100)), after) / maxGap(before, after)
	t.Logf("the error is %.2g of the change", gap)
	assert.Less(t, gap, 1e-5)
}
