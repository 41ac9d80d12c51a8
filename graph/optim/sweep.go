package optim

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// sweepChunk is fixed, so that sums do not depend on the number of threads.
const sweepChunk = 4096

// A sweep updates a long vector and takes its product with another in one pass
// over memory, chunk by chunk, on all threads.
type sweep struct {
	x, shape, add, probe []float64
	scale, weight        float64
	sums                 []float64
}

// run sets x to scale × shape × (x + weight × add), and returns x · probe. A nil shape is all ones.
func (s *sweep) run(x []float64, scale float64, shape []float64, weight float64, add, probe []float64) (sum float64) {
	chunks, threads := (len(x)+sweepChunk-1)/sweepChunk, 1
	if chunks >= 16 {
		threads = parallel.Threads()
	}
	*s = sweep{x, shape, add, probe, scale, weight, slices.Grow(s.sums[:0], chunks)[:chunks]}
	parallel.For(s, chunks, threads)
	for _, part := range s.sums {
		sum += part
	}
	return sum
}

// Do implements parallel.Job.
func (s *sweep) Do(chunk, _ int) {
	start, end := chunk*sweepChunk, min((chunk+1)*sweepChunk, len(s.x))
	x := s.x[start:end]
	if floats.AddScaled(x, s.weight, s.add[start:end]); s.scale != 1 {
		floats.Scale(s.scale, x)
	}
	if s.shape != nil {
		floats.Mul(x, s.shape[start:end])
	}
	s.sums[chunk] = floats.Dot(x, s.probe[start:end])
}
