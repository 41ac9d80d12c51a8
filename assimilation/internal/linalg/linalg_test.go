package linalg

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func random(rng *rand.Rand, rows, cols int, scale float64) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = scale * rng.NormFloat64()
	}
	return m
}

func gram(m Matrix) Matrix {
	g := New(m.Cols, m.Cols)
	g.TMul(m, m)
	return g
}

func differ(a, b Matrix) float64 { return floats.Distance(a.Clone().Data, b.Clone().Data, math.Inf(1)) }

func TestInverseRootWhitens(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var root InverseRoot
	for range 300 {
		n, scale := 1+rng.IntN(30), math.Pow(10, 8*rng.Float64()-4)
		a := gram(random(rng, 1+rng.IntN(40), n, scale))
		err := root.Compute(a)
		if errors.Is(err, ErrStiff) && scale > 10 {
			continue
		}
		require.NoError(t, err)
		a.AddDiagonal(1)
		half, whole, identity := New(n, n), New(n, n), New(n, n)
		half.Mul(a, root.Z)
		whole.Mul(root.Z, half)
		identity.SetIdentity()
		require.Less(t, differ(whole, identity), 1e-12*(1+scale*scale), "Z (I + G) Z of size %d, scale %g", n, scale)
	}
	assert.Error(t, root.Compute(View(1, 1, []float64{math.NaN()})))
}

func TestRotationIsUniformAndKeepsTheMean(t *testing.T) {
	const n, draws = 4, 20_000
	rng := rand.New(rand.NewPCG(3, 4))
	var o Orthogonal
	q, identity, mean := New(n, n), New(n, n), New(n, n)
	identity.SetIdentity()
	for range draws {
		q.SetIdentity()
		o.Rotate(q, rng)
		require.LessOrEqual(t, differ(gram(q), identity), 1e-13)
		require.InDelta(t, 1, floats.Sum(q.Row(1)), 1e-13)
		floats.AddScaled(mean.Data, 1.0/draws, q.Data)
	}
	assert.LessOrEqual(t, floats.Max(mean.Data), 0.265)
	assert.GreaterOrEqual(t, floats.Min(mean.Data), 0.235)
}

func TestCompressKeepsTheGramMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var o Orthogonal
	for trial := range 100 {
		m := random(rng, 1+rng.IntN(50), 1+rng.IntN(40), 1)
		if trial%2 == 0 {
			floats.Scale(1e4, m.Row(m.Rows-1))
		}
		want, b := gram(m), random(rng, m.Cols, 3, 1)
		r := o.Compress(m)
		require.Less(t, differ(gram(r), want), 1e-13*floats.Max(want.Data), "RᵀR")
		if r.Rows == r.Cols {
			x, back := b.Clone(), New(b.Rows, b.Cols)
			x.SolveTransposed(r)
			back.TMul(r, x)
			require.Less(t, differ(back, b), 1e-8, "the solve")
		}
	}
}

func TestTriangularizeTakesEqualColumns(t *testing.T) {
	column, m := random(rand.New(rand.NewPCG(7, 8)), 60, 1, 1), New(60, 60)
	for i, v := range column.Data {
		floats.AddConst(v, m.Row(i))
	}
	want := gram(m)
	new(Orthogonal).Triangularize(m, m.Cols)
	assert.False(t, floats.HasNaN(m.Data))
	assert.LessOrEqual(t, differ(gram(m), want), 1e-12)
}
