package prob_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func costAt(d prob.Distribution, x ...float64) float64 {
	cost, _ := d.Cost(graph.Const(x)).Constant()
	return cost[0]
}

func TestCostsMatchGonum(t *testing.T) {
	for d, peer := range map[prob.Distribution]interface{ LogProb(float64) float64 }{
		&prob.Gaussian{Mean: []float64{1}, Sigma: 2}:           distuv.Normal{Mu: 1, Sigma: 2},
		&prob.StudentT{Mean: []float64{1}, Sigma: 2, Nu: 3}:    distuv.StudentsT{Mu: 1, Sigma: 2, Nu: 3},
		&prob.LogNormal{Median: []float64{math.E}, Sigma: 0.5}: distuv.LogNormal{Mu: 1, Sigma: 0.5},
	} {
		assert.InDelta(t, peer.LogProb(0.3)-peer.LogProb(7), costAt(d, 7)-costAt(d, 0.3), 1e-12, "%T", d)
	}
}

func TestSamplesFollowCosts(t *testing.T) {
	edges := []float64{0.2, 1.2, 4}
	for _, d := range []prob.Distribution{
		prob.Gaussian{Sigma: 1.5}, prob.StudentT{Sigma: 1}, prob.Huber{Sigma: 1, Threshold: 0.8}, prob.LogNormal{Sigma: 1},
	} {
		draws := make([]float64, 100_000)
		require.NoError(t, d.Sample(rand.New(rand.NewPCG(1, 2)), draws))
		var mass, count [2]float64
		for bin := range mass {
			step := (edges[bin+1] - edges[bin]) / 20
			for k := range 20 {
				mass[bin] += step * math.Exp(-costAt(d, edges[bin]+(float64(k)+0.5)*step))
			}
			for _, x := range draws {
				if x >= edges[bin] && x < edges[bin+1] {
					count[bin]++
				}
			}
		}
		assert.InEpsilon(t, mass[1]/mass[0], count[1]/count[0], 0.04, "%T: the share of samples in the tail", d)
	}
}

func TestFullGaussian(t *testing.T) {
	c := mat.NewSymDense(3, []float64{4, 1, -1, 1, 2, 0.5, -1, 0.5, 3})
	g := prob.Gaussian{Mean: []float64{1, 2, 3}, Covariance: must(prob.Full(c))}
	draws, rng := mat.NewDense(20_000, 3, nil), rand.New(rand.NewPCG(3, 4))
	for i := range 20_000 {
		require.NoError(t, g.Sample(rng, draws.RawRowView(i)))
	}
	var sample mat.SymDense
	stat.CovarianceMatrix(&sample, draws, nil)
	assert.True(t, mat.EqualApprox(&sample, c, 0.08), "sample covariance is %v", mat.Formatted(&sample))
	// The block [[4,-1],[-1,3]] has inverse [[3,1],[1,4]]/11.
	assert.InDelta(t, 4.5/11, costAt(must(prob.Marginal(g, []int{0, 2})), 2, 4), 1e-12)
}

func TestStateDependentCostIncludesSigma(t *testing.T) {
	d := prob.StateDependent{Sigma: func(x graph.Value) graph.Value { return x.MulConst(0.5) }}
	got, _ := prob.ErrorCost(d, graph.Const([]float64{6}), graph.Const([]float64{4})).Constant()
	assert.InDelta(t, 0.5+math.Log(2), got[0], 1e-12)
}

func TestBadDistributionsAreRefused(t *testing.T) {
	_, indefinite := prob.Full(mat.NewDense(2, 2, []float64{1, 2, 2, 1}))
	_, asymmetric := prob.Full(mat.NewDense(2, 2, []float64{1, 0.1, 0.2, 1}))
	for want, err := range map[string]error{
		"not positive definite": indefinite,
		"not symmetric":         asymmetric,
		"sigma is -1":           prob.Check(prob.Gaussian{Sigma: -1}, 2),
		"sigma is NaN":          prob.Check(prob.Huber{Sigma: math.NaN()}, 2),
		"3 sigmas":              prob.Check(prob.StudentT{Sigmas: []float64{1, 1, 1}}, 2),
		"nu is -2":              prob.Check(prob.StudentT{Sigma: 1, Nu: -2}, 2),
		"sigma is 0":            prob.Gaussian{}.Cost(graph.Input("x", 2)).Err(),
	} {
		assert.ErrorContains(t, err, want)
	}
}
