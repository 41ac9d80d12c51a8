package prob_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields/prob"
)

func TestFullFindsTheRankInAnyUnits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		n := 2 + rng.IntN(12)
		rank, digits := 1+rng.IntN(n), []int{17, 6}[trial%2]
		factor := mat.NewDense(n+1, rank, nil) // the last variable has no variance
		for i := range n {
			unit := math.Pow(10, 24*rng.Float64()-12)
			for j := range rank {
				factor.Set(i, j, unit*rng.NormFloat64())
			}
		}
		n += trial % 3 / 2
		var c, got mat.Dense
		c.Mul(factor.Slice(0, n, 0, rank), factor.Slice(0, n, 0, rank).T())
		c.Apply(func(_, _ int, v float64) float64 {
			return must(strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64))
		}, &c)
		covariance, err := prob.Full(&c)
		require.NoError(t, err)
		g, tolerance := prob.Gaussian{Covariance: covariance}, 1e-4
		if digits == 17 {
			tolerance = 1e-11
			assert.Equal(t, rank, covariance.Controls())
			assert.Equal(t, rank == n, g.Invertible())
		}
		root := must(g.Root(n))
		got.Mul(root, root.T())
		for i := range n {
			for j := range n {
				require.InDelta(t, c.At(i, j), got.At(i, j), tolerance*math.Sqrt(c.At(i, i)*c.At(j, j)))
			}
		}
	}
	assert.Equal(t, []float64{0, 0}, must(prob.Gaussian{Covariance: must(prob.Full(mat.NewDense(2, 2, nil)))}.Std(2)))
}

func TestFullRefusesIndefiniteMatricesInAnyUnits(t *testing.T) {
	for want, entries := range map[string][]float64{
		"(0, 1) is 2, but the variances allow at most 1":     {1, 2, 2, 1},
		"(0, 1) is 1.001, but the variances allow at most 1": {1e24, 1.001, 1.001, 1e-24},
		"the variances allow at most 0":                      {1, 1e-3, 1e-3, 0},
		"the variance at (1, 1) is -1e-12":                   {1e12, 0, 0, -1e-12},
		"the eigenvalue -0.8":                                {1e12, 9e5, 9e5, 9e5, 1, -0.9, 9e5, -0.9, 1},
	} {
		n := int(math.Sqrt(float64(len(entries))))
		_, err := prob.Full(mat.NewDense(n, n, entries))
		assert.ErrorContains(t, err, "not positive definite")
		assert.ErrorContains(t, err, want)
	}
}
