package blocktri

import (
	"math"
	"math/rand/v2"
	"testing"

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
		if !m.Factorize() || !factor.Factorize(whole) || factor.InverseTo(&inverse) != nil {
			t.Fatalf("%v: not positive definite", size)
		}
		b := floats.Span(make([]float64, size[0]*size[1]+1), 1, -2)[1:]
		var want mat.VecDense
		want.MulVec(&inverse, mat.NewVecDense(len(b), b))
		if m.Solve(b); !floats.EqualApprox(b, want.RawVector().Data, 1e-11) {
			t.Errorf("%v: wrong solution", size)
		}
		for i, v := range m.InverseDiagonal() {
			if math.Abs(v-inverse.At(i, i)) > 1e-12 {
				t.Fatalf("%v: inverse[%d] = %g, want %g", size, i, v, inverse.At(i, i))
			}
		}
	}
}

func TestSingularIsRefused(t *testing.T) {
	m := &Matrix{Blocks: 3, Size: 1, Diagonal: []float64{0.3, 0.6, 0.3}, Upper: []float64{-0.3, -0.3}}
	if m.Factorize() {
		t.Error("a random walk with no anchor was factorised")
	}
}

func BenchmarkFactorize(b *testing.B) {
	original, _ := random(20, 40)
	m := New(20, 40)
	for b.Loop() {
		copy(m.Diagonal, original.Diagonal)
		copy(m.Upper, original.Upper)
		m.Factorize()
	}
}
