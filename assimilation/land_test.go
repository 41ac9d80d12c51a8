package assimilation_test

import (
	"bytes"
	"context"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// onIslands puts a variable of land before each value.
func onIslands(values []float64, land float64) (whole []float64) {
	for _, v := range values {
		whole = append(whole, land, v)
	}
	return whole
}

// offIslands is the inverse of onIslands, for results.
func offIslands(t *testing.T, whole []float64) (sea []float64) {
	for pair := range slices.Chunk(whole, 2) {
		require.True(t, math.IsNaN(pair[0]), "land is %g", pair[0])
		sea = append(sea, pair[1])
	}
	return sea
}

// withIslands returns a world's problem with land that holds junk, that the model stirs, and that is observed.
func (w *world) withIslands(p assimilation.Problem, junk float64) assimilation.Problem {
	inner, n := p.Dynamics.(*simulators.Model), w.size
	field := fields.Field{Name: "x", Axes: []fields.Axis{fields.Uniform("place", 2*n, -0.5, 0.5)}, Land: slices.Repeat([]bool{true, false}, n)}
	model := *inner
	model.Fields, model.Advance = orPanic(fields.NewLayout(field)), func(in simulators.Inputs) fields.Values {
		pairs := in.State["x"].Reshape(n, 2)
		land, sea := pairs.Slice(1, 0, 1).Reshape(n), pairs.Slice(1, 1, 2).Reshape(n)
		in.State = fields.Values{"x": sea.Add(land)}
		return fields.Values{"x": graph.Stack(1, sea.Square(), inner.Advance(in)["x"]).Reshape(-1)}
	}
	p.Dynamics = &model

	background := prob.Gaussian{Mean: onIslands(w.mean, junk), Sigmas: onIslands(w.sigma, junk)}
	if w.correlation != nil {
		covariance := mat.NewSymDense(2*n, nil)
		for i := range n {
			for j := range n {
				covariance.SetSym(2*i+1, 2*j+1, w.correlation.At(i, j)*w.sigma[i]*w.sigma[j])
			}
			covariance.SetSym(2*i, 2*i, 1e4)
			covariance.SetSym(2*i, 2*i+1, 1)
		}
		background.Sigmas, background.Covariance = nil, orPanic(prob.Full(covariance))
	}
	if p.Background = background; w.modelError != nil {
		p.ModelError = prob.Gaussian{Sigmas: onIslands(w.modelError, junk)}
	}
	p.FirstGuess.State = onIslands(p.FirstGuess.State, junk)
	truth := p.Truth
	p.Truth = func(time float64) []float64 { return onIslands(truth(time), junk) }

	ashore := &operators.Function{Size: 1, F: func(x graph.Value) graph.Value { return x.Slice(0, 2, 3).MulConst(2) }}
	groups := []operators.Group{{Time: conformanceDt, Operator: ashore, Values: []float64{50}, Sigma: 0.1}}
	for _, g := range p.Observations.Groups {
		if h, ok := g.Operator.(*operators.Sparse); ok {
			rows := mat.NewDense(2, 2*n, nil)
			for k, i := range h.Indices {
				rows.Set(1, 2*i+1, h.Weights[k])
			}
			rows.Set(0, 0, 1)
			rows.Set(1, 0, 7)
			g.Operator = operators.Dense(rows)
		} else {
			g.Indices = []int{0, 2*g.Indices[0] + 1}
		}
		g.Values = onIslands(g.Values, 50)
		groups = append(groups, g)
	}
	p.Observations.Groups = groups
	return p
}

func (w *world) scoredProblem() assimilation.Problem {
	p := w.problem(w.plainView())
	p.Truth = func(time float64) []float64 { return w.truth[int(math.Round(time/conformanceDt))] }
	p.FirstGuess.State, p.Forecast = w.mean, 2
	return p
}

func TestConformsInLeavingOutLand(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, c candidate) {
		for seed := range uint64(conformanceSeeds(4)) {
			w := newWorld(c, seed)
			p := w.scoredProblem()
			want, err := c.method.Run(t.Context(), p)
			require.NoError(t, err)
			got, err := c.method.Run(t.Context(), w.withIslands(p, []float64{math.NaN(), -1e30, math.Inf(1)}[seed%3]))
			require.NoError(t, err, "seed %d", seed)

			wanted := []*fields.State{want.Analysis, want.Std, want.FirstGuess, want.Forecast, want.Ensemble}
			for i, states := range []*fields.State{got.Analysis, got.Std, got.FirstGuess, got.Forecast, got.Ensemble} {
				if require.Equal(t, wanted[i] == nil, states == nil); states != nil {
					require.NoError(t, states.Check())
					assert.Less(t, largestGap(offIslands(t, states.Data), wanted[i].Data), 1e-5, "seed %d, series %d", seed, i)
				}
			}
			assert.Equal(t, []int{want.ObservationsUsed, want.ObservationsUsed + 1}, []int{got.ObservationsUsed, got.ObservationsSkipped})
			assert.Len(t, got.Warnings, len(want.Warnings))
			assert.InDelta(t, want.Cost+want.LogLikelihood, got.Cost+got.LogLikelihood, 1e-6)
			if a, b := want.Scores, got.Scores; a != nil {
				assert.Less(t, largestGap([]float64{b.RMSE, b.CRPS, b.Spread}, []float64{a.RMSE, a.CRPS, a.Spread}), 1e-6)
				assert.Equal(t, a.RankHistogram, b.RankHistogram)
			}
		}
	})
}

func TestFilterTakesAndGivesWholeStatesWithLand(t *testing.T) {
	w := newWorld(candidate{linear: true}, 1)
	p := w.withIslands(w.scoredProblem(), math.NaN())
	f := orPanic(assimilation.NewFilter(t.Context(), assimilation.ETKF{Members: 5}, p))
	require.NoError(t, f.Analyze(p.Observations.Groups[1]))
	assert.Equal(t, []int{1, 1}, []int{f.Result().ObservationsUsed, f.Result().ObservationsSkipped})
	mean, members := offIslands(t, f.Mean()), orPanic(f.Members())
	assert.Len(t, offIslands(t, f.Std()), w.size)
	require.NoError(t, f.SetMembers(members))
	assert.Less(t, largestGap(offIslands(t, f.Mean()), mean), 1e-12)
	members.Data[3] = math.NaN()
	require.ErrorContains(t, f.SetMembers(members), "x[3] is not finite in member 0")

	covariance := orPanic(assimilation.NewFilter(t.Context(), assimilation.KalmanFilter{}, p)).Covariance()
	assert.Less(t, largestGap([]float64{covariance.At(0, 0), covariance.At(1, 1)}, []float64{0, w.sigma[0] * w.sigma[0]}), 1e-12)
}

func TestResumesWithLand(t *testing.T) {
	w := newWorld(candidate{}, 1)
	p, method := w.withIslands(w.scoredProblem(), math.NaN()), assimilation.ETKF{Members: 5}
	var saves []*bytes.Buffer
	p.Hooks.Restart = assimilation.Restart{Every: -1, Save: func(write func(io.Writer) error) error {
		saves = append(saves, new(bytes.Buffer))
		return write(saves[len(saves)-1])
	}}
	want := orPanic(method.Run(t.Context(), p))
	p.Hooks.Restart = assimilation.Restart{From: saves[3]}
	got := orPanic(method.Run(t.Context(), p))
	require.NoError(t, got.Analysis.Check())
	assert.Equal(t, offIslands(t, want.Analysis.Data), offIslands(t, got.Analysis.Data))
}

func TestMessagesNumberTheVariablesWithTheLand(t *testing.T) {
	layout := orPanic(fields.NewLayout(
		fields.Field{Name: "ice", Land: []bool{true}},
		fields.Field{Name: "h", Axes: []fields.Axis{{Name: "y", Size: 2}, {Name: "x", Size: 2}}, Land: []bool{true, true, false, false}}))
	p := assimilation.Problem{
		Dynamics: &simulators.Model{Fields: layout, Dt: 1, Advance: func(in simulators.Inputs) fields.Values {
			return fields.Values{"ice": in.State["ice"], "h": in.State["h"].Log()}
		}},
		Observations: operators.Observations{Groups: []operators.Group{{Time: 1, Indices: []int{3}, Values: []float64{1}, Sigma: 1}}},
		Times:        []float64{0, 1},
	}
	_, err := assimilation.Strong4DVar{}.Run(t.Context(), p)
	require.ErrorContains(t, err, "h[1,1] has no first guess")
	p.FirstGuess.Defaults = map[string]float64{"ice": 1}
	p.Background = prob.Gaussian{Mean: []float64{0, 0, 0, 9, -9}, Sigma: 0.1}
	_, err = assimilation.ETKF{}.Run(t.Context(), p)
	require.ErrorContains(t, err, "h[1,1]")
	p.Background = prob.Gaussian{Sigmas: []float64{-1, -1, -1, 1, -1}}
	_, err = assimilation.ETKF{}.Run(t.Context(), p)
	require.ErrorContains(t, err, "sigma 4 is -1")
}

func TestCRPSLeavesOutLand(t *testing.T) {
	layout := orPanic(fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{{Name: "i", Size: 2}}, Land: []bool{true, false}}))
	assert.InDelta(t, 2, assimilation.CRPS(&fields.State{Layout: layout, Data: []float64{math.NaN(), 3}}, []float64{9, 1}), 1e-12)
}

// A curvilinear grid with land that has no position is the mesh of its sea.
func TestACoastGivesTheAnalysisOfAMeshOfTheSea(t *testing.T) {
	const rows, columns = 4, 5
	lon, lat := fields.Axis{Name: "lon", Units: "degrees_east"}, fields.Axis{Name: "lat", Units: "degrees_north"}
	seaLon, seaLat, land := lon, lat, make([]bool, rows*columns)
	var sea []int
	for i := range land {
		x, y := float64(i%columns)+0.13*float64(i/columns), float64(i/columns)+0.21*float64(i%columns)
		if land[i] = i%7 < 2; land[i] {
			x, y = math.NaN(), math.NaN()
		} else {
			sea, seaLon.Values, seaLat.Values = append(sea, i), append(seaLon.Values, x), append(seaLat.Values, y)
		}
		lon.Values, lat.Values = append(lon.Values, x), append(lat.Values, y)
	}
	problem := func(f fields.Field, observed ...int) assimilation.Problem {
		layout := orPanic(fields.NewLayout(f))
		return assimilation.Problem{
			Dynamics:     &simulators.Model{Fields: layout, Dt: 1, Advance: func(in simulators.Inputs) fields.Values { return in.State }},
			Background:   prob.Gaussian{Covariance: orPanic(prob.Correlated(layout, 150))},
			Observations: operators.Observations{Groups: []operators.Group{{Indices: observed, Values: []float64{1, -2}, Sigma: 0.5}}},
		}
	}
	grid := problem(fields.Field{Name: "t", Axes: []fields.Axis{{Name: "y", Size: rows}, {Name: "x", Size: columns}},
		Positions: []fields.Axis{lon, lat}, Curvilinear: true, Land: land}, sea[1], sea[9])
	mesh := problem(fields.Field{Name: "t", Axes: []fields.Axis{{Name: "node", Size: len(sea)}}, Positions: []fields.Axis{seaLon, seaLat}}, 1, 9)
	letkf := assimilation.LETKF{Members: 8, Cutoff: 200, Inflation: 1.1}
	for ranks, method := range map[int]assimilation.Method{1: assimilation.Var3D{}, 3: letkf} {
		got := orPanic(onRanks(ranks, func(ctx context.Context, _ int) (*assimilation.Result, error) { return method.Run(ctx, grid) }))
		atSea := slices.DeleteFunc(got.Analysis.Data, math.IsNaN)
		assert.Less(t, largestGap(atSea, orPanic(method.Run(t.Context(), mesh)).Analysis.Data), 1e-9, "%T", method)
	}
}
