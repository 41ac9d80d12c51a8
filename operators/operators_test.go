package operators_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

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
	if err != nil || skipped != 3 || len(clean.Groups) != 2 {
		t.Fatalf("%+v, %d skipped, %v", clean, skipped, err)
	}
	a, b := clean.Groups[0], clean.Groups[1]
	if a.Output(0) != 0 || a.SigmaAt(0) != 0.5 || !slices.Equal(b.Indices, []int{0, 2}) || !mat.Equal(b.Covariance, mat.NewSymDense(2, []float64{4, 2, 2, 6})) {
		t.Errorf("%+v", clean)
	}
	if given.Groups[0].Time != 2 || given.Count() != 6 {
		t.Error("Clean changed its receiver")
	}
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
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "buoy") {
			t.Errorf("got %v, want %q", err, want)
		}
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
		if got := mat.Col(nil, 0, guess.Matrix()); !floats.EqualApprox(got, want, 1e-12) || guess.At(5)[1] != 25 || !math.IsNaN(guess.At(0)[2]) {
			t.Errorf("%s: %v", method, guess.Data)
		}
	}
}

func TestSamplerCountsAndNoise(t *testing.T) {
	layout := must(fields.NewLayout(
		fields.Field{Name: "slow", Axes: []fields.Axis{fields.Ring("k", 4)}}, fields.Field{Name: "fast", Axes: []fields.Axis{fields.Ring("j", 10)}}))
	sampler := must(operators.NewSampler(layout, 3,
		operators.Sampling{Field: "fast", Count: 3, Sigma: 0.1}, operators.Sampling{Field: "slow", Probability: 0.25, Sigma: 2}))
	const times = 4000
	for k := range times {
		if err := sampler.Observe(float64(k), floats.Span(make([]float64, 14), 0, 13)); err != nil {
			t.Fatal(err)
		}
	}
	var hits [14]float64
	var noise []float64
	for _, g := range sampler.Observations().Groups {
		if g.Sigma == 0.1 && (len(slices.Compact(slices.Clone(g.Indices))) != 3 || g.Indices[0] < 4) {
			t.Fatalf("the fast instrument observed %v", g.Indices)
		}
		for k, i := range g.Indices {
			hits[i] += 1.0 / times
			noise = append(noise, (g.Values[k]-float64(i))/g.Sigma)
		}
	}
	want := slices.Concat(slices.Repeat([]float64{0.25}, 4), slices.Repeat([]float64{0.3}, 10))
	if mean, std := stat.MeanStdDev(noise, nil); !floats.EqualApprox(hits[:], want, 0.03) || math.Abs(mean) > 0.03 || math.Abs(std-1) > 0.03 {
		t.Errorf("frequencies %.2f, noise %g ± %g", hits, mean, std)
	}
	if _, err := operators.NewSampler(layout, 1, operators.Sampling{Field: "slow", Count: 5}); err == nil {
		t.Error("5 of 4 values were accepted")
	}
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
		if got := apply(must(operators.Interpolate(layout, field, points)), state); !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("%s: off by %g", field, floats.Distance(got, want, math.Inf(1)))
		}
		if _, err := operators.Interpolate(layout, field, [][]float64{{1.6, 0.5}}); err == nil || !strings.Contains(err.Error(), "outside") {
			t.Errorf("%s: a point outside gave %v", field, err)
		}
	}
}

func TestInterpolationWrapsRound(t *testing.T) {
	for _, axis := range []fields.Axis{fields.Periodic("x", 4, 360), {Name: "lon", Units: "degrees_east", Values: []float64{0, 90, 180, 270}}} {
		for _, f := range []fields.Field{
			{Name: "u", Axes: []fields.Axis{axis}},
			{Name: "u", Axes: []fields.Axis{{Name: "node", Size: 4}}, Positions: []fields.Axis{fields.Periodic("x", 4, 360)}},
		} {
			h := must(operators.Interpolate(must(fields.NewLayout(f)), "u", [][]float64{{-45}, {315}, {360}}))
			if got := apply(h, []float64{1, 2, -1, 0}); !floats.EqualApprox(got, []float64{0.5, 0.5, 1}, 1e-12) {
				t.Errorf("%+v: %v", f, got)
			}
		}
	}
}

func TestSampleObservesEveryTimeOfOneTrajectory(t *testing.T) {
	layout := must(fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("i", 2)}}))
	truth := &fields.State{Layout: layout, Times: []float64{0, 0.5}, Data: []float64{1, 2, 3, 4}}
	groups := must(operators.Sample(truth, 1, operators.Sampling{Indices: []int{1}})).Groups
	if len(groups) != 2 || groups[1].Time != 0.5 || groups[0].Values[0] != 2 || groups[1].Values[0] != 4 {
		t.Errorf("the groups are %v", groups)
	}
	if both := operators.Merge(operators.Observations{Groups: groups}, must(operators.Sample(truth, 1, operators.Sampling{}))); both.Count() != 6 {
		t.Errorf("two instruments have %d values, want 6", both.Count())
	}
	for _, bad := range []*fields.State{nil, fields.NewState(layout, nil, 0), fields.NewState(layout, truth.Times, 2)} {
		if _, err := operators.Sample(bad, 1, operators.Sampling{}); err == nil {
			t.Errorf("%v was accepted as a truth", bad)
		}
	}
}
