package prob_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

// basin has two layers of 2 × 3 points. One point is land in both, one in the upper and one in the lower.
func basin(t *testing.T, onSphere, withLand bool) *fields.Layout {
	f := fields.Field{Name: "t", Axes: []fields.Axis{{Name: "layer", Size: 2}, fields.Uniform("y", 2, 0, 1), fields.Uniform("x", 3, 0, 1)}}
	if onSphere {
		f.Axes[1].Units, f.Axes[2].Units = "degrees_north", "degrees_east"
	}
	if withLand {
		f.Land = make([]bool, 12)
		f.Land[0], f.Land[6], f.Land[2], f.Land[10] = true, true, true, true
	}
	l, err := fields.NewLayout(f)
	require.NoError(t, err)
	return l
}

func TestLandIsInNoCovariance(t *testing.T) {
	for onSphere, length := range map[bool]float64{false: 1.5, true: 150} {
		learnt := func(taper float64) func(*fields.Layout) (prob.Covariance, error) {
			return func(l *fields.Layout) (prob.Covariance, error) {
				members := fields.NewState(l, nil, 4)
				require.NoError(t, prob.Gaussian{Sigma: 1}.Sample(rand.New(rand.NewPCG(1, 2)), members.Data))
				l.FillLand(members.Data, math.NaN())
				return prob.Ensemble(members, taper)
			}
		}
		correlated := func(l *fields.Layout) (prob.Covariance, error) { return prob.Correlated(l, length) }
		for i, build := range []func(*fields.Layout) (prob.Covariance, error){correlated, learnt(0), learnt(length)} {
			product := func(d prob.Distribution, n int) *mat.SymDense {
				root, err := d.(prob.Gaussian).Root(n)
				require.NoError(t, err)
				c := new(mat.SymDense)
				c.SymOuterK(1, root)
				return c
			}
			coast := basin(t, onSphere, true)
			open, err := build(basin(t, onSphere, false))
			require.NoError(t, err)
			closed, err := build(coast)
			require.NoError(t, err)
			whole := product(prob.Gaussian{Covariance: closed}, 12)
			for _, land := range coast.Land() {
				assert.Zero(t, whole.At(land, land))
			}
			var want mat.SymDense
			want.SubsetSym(product(prob.Gaussian{Covariance: open}, 12), []int{1, 3, 4, 5, 7, 8, 9, 11})
			atSea, err := prob.AtSea(prob.Gaussian{Covariance: closed}, coast)
			require.NoError(t, err)
			assert.True(t, mat.EqualApprox(&want, product(atSea, 8), 1e-4), "covariance %d, on the sphere: %v", i, onSphere)
		}
	}
}

// ramp is a user's distribution of whole states: variable i is about i.
type ramp struct{}

func (ramp) Cost(x graph.Value) graph.Value { return x.Slice(0, 11, 12).AddConst(-11).Square().Sum() }

func (ramp) Sample(_ *rand.Rand, dst []float64) error {
	for i := range dst {
		dst[i] = float64(i)
	}
	return nil
}

func TestAtSeaGivesWholeStatesToWhatHasNoMarginal(t *testing.T) {
	coast, draw := basin(t, false, true), make([]float64, 8)
	d, err := prob.AtSea(ramp{}, coast)
	require.NoError(t, err)
	require.NoError(t, d.Sample(nil, draw))
	assert.Equal(t, []float64{1, 3, 4, 5, 7, 8, 9, 11}, draw)
	cost, _ := d.Cost(graph.Const(draw)).Constant()
	assert.Equal(t, []float64{0}, cost)

	d, err = prob.AtSea(prob.StateDependent{Sigma: func(x graph.Value) graph.Value { return x.Slice(0, 11, 12) }}, coast)
	require.NoError(t, err)
	cost, _ = prob.ErrorCost(d, graph.Const(draw), graph.Const(draw)).Constant()
	assert.InDeltaSlice(t, []float64{8 * math.Log(11)}, cost, 1e-12)

	_, err = prob.AtSea(prob.Gaussian{Mean: draw, Sigma: 1}, coast)
	assert.ErrorContains(t, err, "the mean has 8 values, but there are 12")
}

func TestAHaloOfACurvilinearGridIsNoOtherLayer(t *testing.T) {
	l, err := fields.NewLayout(fields.Field{Name: "t", Axes: []fields.Axis{{Name: "j", Size: 2}, {Name: "i", Size: 3}}, Curvilinear: true,
		Positions: []fields.Axis{{Name: "x", Values: []float64{0, 1, 0, 0.1, 1.1, 0.1}}, {Name: "y", Values: []float64{0, 0.2, 0, 1, 1.2, 1}}}})
	require.NoError(t, err)
	c, err := prob.Correlated(l, 1)
	require.NoError(t, err)
	root, err := prob.Gaussian{Covariance: c}.Root(6)
	require.NoError(t, err)
	assert.Equal(t, root.RawRowView(0), root.RawRowView(2))
}
