package dense_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph/dense"
)

func random(rng *rand.Rand, t blas.Transpose, rows, cols int) blas64.General {
	if t != blas.NoTrans {
		rows, cols = cols, rows
	}
	x := blas64.General{Rows: rows, Cols: cols, Stride: cols + rng.IntN(3)}
	x.Data = make([]float64, (rows-1)*x.Stride+cols)
	for i := range x.Data {
		x.Data[i] = rng.NormFloat64()
	}
	return x
}

func TestGemmMatchesGonumConcurrently(t *testing.T) {
	var group sync.WaitGroup
	for seed := range uint64(3) {
		group.Go(func() {
			rng := rand.New(rand.NewPCG(seed, 0))
			for range 150 {
				size := func() int { return 1 + rng.IntN(1<<rng.IntN(9)) }
				flip := func() blas.Transpose { return []blas.Transpose{blas.NoTrans, blas.Trans}[rng.IntN(2)] }
				m, n, k, tA, tB := size(), size(), size(), flip(), flip()
				a, b, got := random(rng, tA, m, k), random(rng, tB, k, n), random(rng, blas.NoTrans, m, n)
				want := got
				want.Data = slices.Clone(got.Data)
				alpha, beta := float64(rng.IntN(4)-1), float64(rng.IntN(3))
				dense.Gemm(tA, tB, alpha, a, b, beta, got)
				blas64.Gemm(tA, tB, alpha, a, b, beta, want)
				assert.True(t, floats.EqualApprox(got.Data, want.Data, 1e-12), "%c%c %d×%d×%d, alpha %v, beta %v differs from gonum", tA, tB, m, n, k, alpha, beta)
			}
		})
	}
	group.Wait()
}

func ExampleGemm() {
	a := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: []float64{1, 2, 3, 4}}
	gram := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: make([]float64, 4)}
	dense.Gemm(blas.Trans, blas.NoTrans, 1, a, a, 0, gram)
	fmt.Println(gram.Data)
	// Output: [10 14 14 20]
}

func BenchmarkGemm(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, n := range []int{3, 20, 40, 100, 400, 1024, 2048} {
		x, y, c := random(rng, blas.NoTrans, n, n), random(rng, blas.NoTrans, n, n), random(rng, blas.NoTrans, n, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				dense.Gemm(blas.NoTrans, blas.NoTrans, 1, x, y, 0, c)
			}
			b.ReportMetric(2*float64(n*n*n)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}
