package blocktri

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// random returns a positive definite matrix in both block and dense form.
func random(blocks, n int) (*Matrix, *mat.SymDense) {
	rng := rand.New(rand.NewPCG(uint64(blocks), uint64(n)))
	m, whole := New(blocks, n), mat.NewSymDense(blocks*n, nil)
	for i := range blocks * n {
		for j := i; j < min((i/n+2)*n, blocks*n); j++ {
			v := rng.NormFloat64()
			if i == j {
				v = 5 + 4*math.Sqrt(float64(n))
			}
			whole.SetSym(i, j, v)
			if j/n > i/n {
				m.U(i / n).Data[i%n*n+j%n] = v
			} else {
				m.D(i / n).Data[i%n*n+j%n], m.D(i / n).Data[j%n*n+i%n] = v, v
			}
		}
	}
	return m, whole
}

func TestAgainstDenseInverse(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {2, 3}, {3, 8}, {4, 9}, {7, 21}, {21, 40}} {
		m, whole := random(size[0], size[1])
		var factor mat.Cholesky
		var inverse mat.SymDense
		require.True(t, m.Factorize() && factor.Factorize(whole), size)
		require.NoError(t, factor.InverseTo(&inverse))
		b := floats.Span(make([]float64, size[0]*size[1]+1), 1, -2)[1:]
		var want mat.VecDense
		want.MulVec(&inverse, mat.NewVecDense(len(b), b))
		m.Solve(b)
		assert.True(t, floats.EqualApprox(b, want.RawVector().Data, 1e-11), size)
		for i, v := range m.InverseDiagonal() {
			require.InDelta(t, inverse.At(i, i), v, 1e-12, "%v: element %d", size, i)
		}
	}
}

func TestSingularIsRefused(t *testing.T) {
	m := &Matrix{Blocks: 3, Size: 1, Diagonal: []float64{0.3, 0.6, 0.3}, Upper: []float64{-0.3, -0.3}}
	assert.False(t, m.Factorize(), "a random walk with no anchor")
}
