package gemm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

// operand lays out a random [batch..., rows, cols] in one of the ways that a view can.
func operand[T float32 | float64](rng *rand.Rand, batch []int, rows, cols int) (Matrix, []T) {
	x := Matrix{Offset: rng.IntN(3), Batch: make([]int, len(batch))}
	pad := rng.IntN(2) * rng.IntN(5)
	switch rng.IntN(9) {
	case 0, 1, 2:
		x.Row, x.Col = cols+pad, 1
	case 3, 4, 5:
		x.Row, x.Col = 1, rows+pad
	case 6:
		x.Row, x.Col = 2*cols, 2
	case 7:
		x.Row, x.Col = rng.IntN(2), rng.IntN(2)
	case 8:
		x.Offset, x.Row, x.Col = rows*cols, -cols, 1-2*rng.IntN(2)
	}
	size := max(rows*x.Row, cols*x.Col, 1)
	for i := len(batch) - 1; i >= 0; i-- {
		if rng.IntN(3) > 0 {
			x.Batch[i] = size
			size *= batch[i]
		}
	}
	data := make([]T, max(0, x.last(batch, rows, cols)+1))
	for i := range data {
		data[i] = T(rng.Float64() - 0.5)
	}
	return x, data
}

func (x Matrix) start(batch []int, item int) int {
	at := x.Offset
	for i := len(batch) - 1; i >= 0; i-- {
		at += item % batch[i] * x.Batch[i]
		item /= batch[i]
	}
	return at
}

func checkProduct[T float32 | float64](t *testing.T, rng *rand.Rand, batch []int, m, n, k int, epsilon float64) {
	t.Helper()
	a, as := operand[T](rng, batch, m, k)
	b, bs := operand[T](rng, batch, k, n)
	count := 1
	for _, size := range batch {
		count *= size
	}
	alpha, beta, cRow, old := T(1), T(0), n, T(math.NaN())
	if rng.IntN(2) == 0 {
		alpha, beta, cRow, old = -0.5, 0.25, n+rng.IntN(3), 3
	}
	want := slices.Repeat([]float64{float64(old)}, count*m*cRow)
	for item := range count {
		a0, b0 := a.start(batch, item), b.start(batch, item)
		for i := range m {
			for j := range n {
				sum := 0.0
				for l := range k {
					sum += float64(as[a0+i*a.Row+l*a.Col]) * float64(bs[b0+l*b.Row+j*b.Col])
				}
				want[(item*m+i)*cRow+j] = float64(alpha)*sum + 3*float64(beta)
			}
		}
	}
	for _, set := range isa.Supported() {
		var serial []T
		for _, threads := range []int{1, 3} {
			var p Plan[T]
			p.Reset(set, threads, batch, m, n, k, a, b, cRow)
			got := slices.Repeat([]T{old}, len(want))
			p.Update(got, as, bs, alpha, beta)
			for i := range got {
				if !(math.Abs(float64(got[i])-want[i]) <= epsilon*float64(k+4)*(1+math.Abs(want[i]))) {
					t.Fatalf("%v %v %d×%d×%d %+v %+v: c[%d] = %v, want %v", set, batch, m, n, k, a, b, i, got[i], want[i])
				}
			}
			if threads > 1 && !slices.Equal(got, serial) {
				t.Fatalf("%v %v %d×%d×%d %+v %+v: the result depends on threads", set, batch, m, n, k, a, b)
			}
			serial = got
		}
	}
}

func TestProductsMatchTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sizes := []int{0, 1, 1, 1, 2, 2, 3, 4, 5, 7, 8, 9, 16, 17, 31, 33, 48, 64, 70, 130, 200, 290, 420, 4500}
	batches := [][]int{nil, nil, nil, {1}, {3}, {2, 3}, {2, 1, 2}, {40}, {0}}
	for done := 0; done < 1200; {
		m, n, k := sizes[rng.IntN(len(sizes))], sizes[rng.IntN(len(sizes))], sizes[rng.IntN(len(sizes))]
		batch := batches[rng.IntN(len(batches))]
		if work := (m + 4) * (n + 4) * (k + 4); work > 1e6 || batch != nil && work > 5e4 {
			continue
		}
		checkProduct[float32](t, rng, batch, m, n, k, 1e-7)
		checkProduct[float64](t, rng, batch, m, n, k, 2e-16)
		done++
	}
	for range 4 {
		checkProduct[float32](t, rng, nil, 260, 400, 70, 1e-7)
		checkProduct[float64](t, rng, nil, 130, 200, 270, 2e-16)
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	const n = 96
	set, _ := isa.Chosen()
	p := New[float32](set, 2, nil, n, n, n, Matrix{Row: n, Col: 1}, Matrix{Row: 1, Col: n})
	a, c := make([]float32, n*n), make([]float32, n*n)
	assert.Zero(t, testing.AllocsPerRun(10, func() { p.Run(c, a, a) }))
}

func benchmark[T float32 | float64](b *testing.B) {
	set, _ := isa.Chosen()
	for _, s := range []struct {
		batch, m, n, k int
		layout         string
	}{
		{1, 1024, 1024, 1024, "NN"}, {1, 1024, 1024, 1024, "TN"}, {1, 1024, 1024, 1024, "NT"},
		{1, 400, 400, 400, "NT"}, {1, 40, 40, 40, "NN"}, {1, 40, 40, 40, "NT"},
		{1, 16384, 32, 32, "NN"}, {1, 32, 32, 16384, "TN"}, {1, 16384, 2, 64, "NN"},
		{144, 16, 32, 32, "NN"}, {144, 16, 32, 32, "NT"}, {144, 1, 32, 32, "NN"}, {144, 1, 32, 32, "NT"},
		{1, 1000, 1, 1000, "NN"}, {1, 1, 1000, 1000, "NN"},
	} {
		b.Run(fmt.Sprintf("%dx%dx%dx%d%s", s.batch, s.m, s.n, s.k, s.layout), func(b *testing.B) {
			x, y := Matrix{Row: s.k, Col: 1, Batch: []int{s.m * s.k}}, Matrix{Row: s.n, Col: 1, Batch: []int{s.k * s.n}}
			if s.layout[0] == 'T' {
				x.Row, x.Col = 1, s.m
			}
			if s.layout[1] == 'T' {
				y.Row, y.Col = 1, s.k
			}
			p := New[T](set, 1, []int{s.batch}, s.m, s.n, s.k, x, y)
			ones := func(n int) []T { return slices.Repeat([]T{1}, s.batch*n) }
			xs, ys, c := ones(s.m*s.k), ones(s.k*s.n), ones(s.m*s.n)
			for b.Loop() {
				p.Run(c, xs, ys)
			}
			b.ReportMetric(2*float64(s.batch*s.m*s.n*s.k)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

func BenchmarkFloat32(b *testing.B) { benchmark[float32](b) }
func BenchmarkFloat64(b *testing.B) { benchmark[float64](b) }
