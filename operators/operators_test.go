package operators_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func apply(h operators.Operator, state []float64) []float64 {
	values, _ := h.Apply(graph.Const(state)).Constant()
	return values
}

func TestCleanSortsAndDropsMissingValues(t *testing.T) {
	r := mat.NewSymDense(3, []float64{4, 1, 2, 1, 5, 0, 2, 0, 6})
	given := operators.Observations{Groups: []operators.Group{
		{Time: 2, Values: []float64{1, math.NaN(), 3}, Covariance: r},
		{Time: 3, Indices: []int{1}, Values: []float64{math.NaN()}, Sigma: 1},
		{Time: 1, Indices: []int{2, 0}, Values: []float64{math.NaN(), 7}, Sigmas: []float64{math.NaN(), 0.5}},
	}}
	clean, skipped, err := given.Clean(3)
	require.NoError(t, err)
	require.Equal(t, 3, skipped)
	require.Len(t, clean.Groups, 2)
	a, b := clean.Groups[0], clean.Groups[1]
	assert.Zero(t, a.Output(0))
	assert.Equal(t, 0.5, a.SigmaAt(0))
	assert.Equal(t, []int{0, 2}, b.Indices)
	assert.True(t, mat.Equal(b.Covariance, mat.NewSymDense(2, []float64{4, 2, 2, 6})), "%+v", b.Covariance)
	assert.Equal(t, 2.0, given.Groups[0].Time, "Clean changed its receiver")
	assert.Equal(t, 6, given.Count(), "Clean changed its receiver")
}

func TestCleanNamesTheFault(t *testing.T) {
	two := []float64{1, 2}
	for want, g := range map[string]operators.Group{
		"sigma is 0":            {Values: two},
		"sigma is -1":           {Values: two, Sigmas: []float64{1, -1}},
		"+Inf":                  {Values: []float64{1, math.Inf(1)}, Sigma: 1},
		"give Indices":          {Values: two[:1], Sigma: 1},
		"index 2":               {Values: two, Indices: []int{0, 2}, Sigma: 1},
		"not positive definite": {Values: two, Covariance: mat.NewSymDense(2, []float64{1, 2, 2, 1})},
		"positive values":       {Values: []float64{1, 0}, Sigma: 1, Noise: operators.LogNormal{}},
		"must be finite":        {Time: math.NaN(), Values: two, Sigma: 1},
		"1 weights for 2 times": {Times: two, Weights: two[:1], Values: two, Sigma: 1},
		"reads element 2":       {Values: two[:1], Sigma: 1, Operator: operators.Dense(mat.NewDense(1, 3, []float64{1, 1, 1}))},
		"declares 1":            {Values: two[:1], Sigma: 1, Operator: &operators.Function{Size: 1, F: graph.Value.Square}},
	} {
		g.Instrument = "buoy"
		_, _, err := operators.Observations{Groups: []operators.Group{g}}.Clean(2)
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "buoy")
	}
}

func TestFirstGuesses(t *testing.T) {
	layout := must(fields.NewLayout(fields.Field{Name: "a"}, fields.Field{Name: "b"}, fields.Field{Name: "c"}))
	o := operators.Observations{Groups: []operators.Group{
		{Time: 11, Indices: []int{0}, Values: []float64{3}},
		{Time: 14, Indices: []int{0}, Values: []float64{6}},
	}}
	for method, want := range map[operators.GuessMethod][]float64{
		operators.GuessNearest: {3, 3, 3, 6, 6, 6}, operators.GuessNext: {3, 3, 6, 6, 6, 6}, operators.GuessLinear: {3, 3, 4, 5, 6, 6},
	} {
		guess := must(operators.FirstGuess{Method: method, Defaults: map[string]float64{"a": -1, "b": 25}}.Interpolate(layout, o, []float64{10, 11, 12, 13, 14, 15}))
		assert.InEpsilonSlice(t, want, mat.Col(nil, 0, guess.Matrix()), 1e-12)
		assert.Equal(t, 25.0, guess.At(5)[1], method)
		assert.True(t, math.IsNaN(guess.At(0)[2]), method)
	}
}

func TestSamplerCountsAndNoise(t *testing.T) {
	layout := must(fields.NewLayout(
		fields.Field{Name: "slow", Axes: []fields.Axis{fields.Ring("k", 4)}}, fields.Field{Name: "fast", Axes: []fields.Axis{fields.Ring("j", 10)}}))
	sampler := must(operators.NewSampler(layout, 3,
		operators.Sampling{Field: "fast", Count: 3, Sigma: 0.1}, operators.Sampling{Field: "slow", Probability: 0.25, Sigma: 2}))
	const times = 4000
	for k := range times {
		require.NoError(t, sampler.Observe(float64(k), floats.Span(make([]float64, 14), 0, 13)))
	}
	var hits [14]float64
	var noise []float64
	for _, g := range sampler.Observations().Groups {
		if g.Sigma == 0.1 {
			require.Len(t, slices.Compact(slices.Clone(g.Indices)), 3)
			require.GreaterOrEqual(t, g.Indices[0], 4)
		}
		for k, i := range g.Indices {
			hits[i] += 1.0 / times
			noise = append(noise, (g.Values[k]-float64(i))/g.Sigma)
		}
	}
	want := slices.Concat(slices.Repeat([]float64{0.25}, 4), slices.Repeat([]float64{0.3}, 10))
	assert.InDeltaSlice(t, want, hits[:], 0.03)
	mean, std := stat.MeanStdDev(noise, nil)
	assert.InDelta(t, 0, mean, 0.03)
	assert.InDelta(t, 1, std, 0.03)
	_, err := operators.NewSampler(layout, 1, operators.Sampling{Field: "slow", Count: 5})
	assert.Error(t, err, "5 of 4 values")
}

func TestInterpolationIsExactForLinearFields(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	plane := func(x, y float64) float64 { return 1 + 2*x - 3*y }
	xs, ys := []float64{0, 0.1, 0.5, 1}, []float64{1, 0.7, 0}
	state, nodeX, nodeY := []float64{}, []float64{}, []float64{}
	for _, x := range xs {
		for _, y := range ys {
			state = append(state, plane(x, y))
		}
	}
	for i := range 121 {
		x, y := float64(i/11)/10+0.02*rng.NormFloat64(), float64(i%11)/10+0.02*rng.NormFloat64()
		nodeX, nodeY, state = append(nodeX, x), append(nodeY, y), append(state, plane(x, y))
	}
	layout := must(fields.NewLayout(
		fields.Field{Name: "grid", Axes: []fields.Axis{{Name: "x", Values: xs}, {Name: "y", Values: ys}}},
		fields.Field{Name: "mesh", Axes: []fields.Axis{{Name: "node", Size: 121}}, Positions: []fields.Axis{{Name: "x", Values: nodeX}, {Name: "y", Values: nodeY}}},
	))
	points, want := [][]float64{{nodeX[60], nodeY[60]}}, []float64{state[12+60]}
	for range 300 {
		x, y := rng.Float64(), rng.Float64()
		points, want = append(points, []float64{x, y}), append(want, plane(x, y))
	}
	for _, field := range layout.Names() {
		got := apply(must(operators.Interpolate(layout, field, points)), state)
		require.Len(t, got, len(want), field)
		assert.InDeltaSlice(t, want, got, 1e-10, field)
		_, err := operators.Interpolate(layout, field, [][]float64{{1.6, 0.5}})
		assert.ErrorContains(t, err, "outside", field)
	}
}

func TestInterpolationWrapsRound(t *testing.T) {
	for _, axis := range []fields.Axis{fields.Periodic("x", 4, 360), {Name: "lon", Units: "degrees_east", Values: []float64{0, 90, 180, 270}}} {
		for _, f := range []fields.Field{
			{Name: "u", Axes: []fields.Axis{axis}},
			{Name: "u", Axes: []fields.Axis{{Name: "node", Size: 4}}, Positions: []fields.Axis{fields.Periodic("x", 4, 360)}},
		} {
			h := must(operators.Interpolate(must(fields.NewLayout(f)), "u", [][]float64{{-45}, {315}, {360}}))
			assert.InEpsilonSlice(t, []float64{0.5, 0.5, 1}, apply(h, []float64{1, 2, -1, 0}), 1e-12)
		}
	}
}

func TestSampleObservesEveryTimeOfOneTrajectory(t *testing.T) {
	layout := must(fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("i", 2)}}))
	truth := &fields.State{Layout: layout, Times: []float64{0, 0.5}, Data: []float64{1, 2, 3, 4}}
	groups := must(operators.Sample(truth, 1, operators.Sampling{Indices: []int{1}})).Groups
	require.Len(t, groups, 2)
	assert.Equal(t, 0.5, groups[1].Time)
	assert.Equal(t, 2.0, groups[0].Values[0])
	assert.Equal(t, 4.0, groups[1].Values[0])
	both := operators.Merge(operators.Observations{Groups: groups}, must(operators.Sample(truth, 1, operators.Sampling{})))
	assert.Equal(t, 6, both.Count())
	for _, bad := range []*fields.State{nil, fields.NewState(layout, nil, 0), fields.NewState(layout, truth.Times, 2)} {
		_, err := operators.Sample(bad, 1, operators.Sampling{})
		assert.Error(t, err, "%v as a truth", bad)
	}
}
