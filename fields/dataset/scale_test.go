package dataset_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// sparseFile is a long table of n observations, 1000 at a time, of a state far too large to allocate.
func sparseFile(t testing.TB, n int) (string, *fields.Layout) {
	layout, rng := layoutOf(t, vector("x", 1<<36)), rand.New(rand.NewPCG(1, 2))
	r := &dataset.Records{Starts: []int{0}}
	for k := 1; k <= n; k++ {
		r.Indices, r.Values = append(r.Indices, rng.IntN(layout.Size())), append(r.Values, float64(rng.IntN(1e7))/1e6)
		if k%1000 == 0 {
			r.Times, r.Starts = append(r.Times, float64(k/1000)), append(r.Starts, k)
		}
	}
	path := filepath.Join(t.TempDir(), "sparse.csv")
	require.NoError(t, dataset.WriteRecords(path, layout, r))
	return path, layout
}

func TestMemoryFollowsTheNumberOfRecords(t *testing.T) {
	n := 100_000
	if *long {
		n = 10_000_000
	}
	path, layout := sparseFile(t, n)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r := must(dataset.ReadRecords(path, layout, dataset.Options{}))(t)
	runtime.ReadMemStats(&after)
	assert.Equal(t, n, r.Len())
	assert.LessOrEqual(t, (after.TotalAlloc-before.TotalAlloc)/uint64(n), uint64(150), "bytes allocated for each record")
}

func BenchmarkReadRecords(b *testing.B) {
	for _, n := range []int{1e5, 1e6, 1e7} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			path, layout := sparseFile(b, n)
			b.ReportAllocs()
			for b.Loop() {
				must(dataset.ReadRecords(path, layout, dataset.Options{}))(b)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/record")
		})
	}
}
