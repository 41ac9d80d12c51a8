//go:build unix

package dataset_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

var chunkings = flag.String("chunkings", "", "the folder that testdata/chunkings.py wrote, for BenchmarkChunking")

// processorTime is in seconds. Unlike the clock it stops while other programs run.
func processorTime(b *testing.B) float64 {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// BenchmarkChunking reads files that are chunked along time in turn with one
// that is chunked by frame, and reports the ratio of their best times.
func BenchmarkChunking(b *testing.B) {
	if *chunkings == "" {
		b.Skip("run testdata/chunkings.py, and name its folder with -chunkings")
	}
	layout := layoutOf(b, fields.Field{Name: "u", Axes: []fields.Axis{{Name: "y", Size: 180}, {Name: "x", Size: 360}}})
	for _, reader := range []struct {
		name string
		read func(path string)
	}{
		{"Read", func(path string) {
			r := must(dataset.Open(path, layout, dataset.Options{}))(b)
			defer r.Close()
			frame := make([]float64, layout.Size())
			for i := range r.Times() {
				require.NoError(b, r.Read(i, frame))
			}
		}},
		{"ReadSeries", func(path string) { must(dataset.ReadSeries(path, layout, dataset.Options{}))(b) }},
		{"ReadRecords", func(path string) { must(dataset.ReadRecords(path, layout, dataset.Options{}))(b) }},
		{"Inspect", func(path string) { require.Empty(b, must(dataset.Inspect(path, dataset.Options{}))(b).Problems) }},
	} {
		for _, format := range []string{"deflate", "plain", "zarr"} {
			b.Run(reader.name+"/"+format, func(b *testing.B) {
				seconds := map[string][]float64{}
				for b.Loop() {
					for _, chunking := range []string{"frame", "tiles", "points"} {
						path := filepath.Join(*chunkings, format+"-"+chunking)
						if _, err := os.Stat(path); err == nil {
							start := processorTime(b)
							reader.read(path)
							seconds[chunking] = append(seconds[chunking], processorTime(b)-start)
						}
					}
				}
				require.NotEmpty(b, seconds["frame"])
				base := slices.Min(seconds["frame"])
				b.ReportMetric(base, "frame-s")
				delete(seconds, "frame")
				for chunking, times := range seconds {
					b.ReportMetric(slices.Min(times)/base, chunking+"/frame")
				}
			})
		}
	}
}
