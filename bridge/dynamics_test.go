package bridge_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

var _ assimilation.Decoder = (*bridge.Decoder)(nil)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(name string) *bridge.Function { return must(bridge.Load("testdata/" + name + ".mlir")) }

func channel() *simulators.Model {
	return must(load("channel").Dynamics(bridge.DynamicsOptions{
		Dt: 0.1, Parameters: map[string][]float64{"drag": {0.2}}, Forcing: []string{"wind"}, Lengths: []float64{4},
	}))
}

func ramp(n int) []float64 { return floats.Span(make([]float64, n), -1, 2) }

func TestImportedLorenz96FollowsTheNativeOne(t *testing.T) {
	imported := must(load("lorenz96").Dynamics(bridge.DynamicsOptions{Dt: 0.05}))
	assert.Equal(t, []string{"x"}, imported.Layout().Names())
	want := must(simulators.Trajectory(t.Context(), must(simulators.Lorenz96{}.Model()), ramp(40), simulators.RolloutOptions{Steps: 20, Every: 5}))
	for precision, tolerance := range map[graph.Precision]float64{graph.Float64: 1e-12, graph.Float32: 1e-4} {
		got := must(simulators.Trajectory(t.Context(), imported, ramp(40), simulators.RolloutOptions{Steps: 4, Compute: graph.Options{Precision: precision}}))
		assert.True(t, floats.EqualApprox(got.Data, want.Data, tolerance), "in %v they differ by %g", precision, floats.Distance(got.Data, want.Data, math.Inf(1)))
	}
}

func TestStepGetsTimeForcingAndParameters(t *testing.T) {
	model, start := channel(), ramp(16)
	wind := &simulators.Forcing{Times: []float64{0}, Data: ramp(8)}
	got := must(simulators.Trajectory(t.Context(), model, start, simulators.RolloutOptions{Times: []float64{1, 1.07}, Forcing: wind})).Data[16:]
	h, u := slices.Clone(start[:8]), slices.Clone(start[8:])
	for i := range u {
		u[i] += 0.07 * (h[(i+7)%8] - h[i] + wind.Data[i]*math.Cos(1) - 0.2*u[i])
	}
	for i := range h {
		h[i] += 0.07 * (u[i] - u[(i+1)%8])
	}
	assert.Equal(t, []string{"h", "u"}, model.Layout().Names())
	require.Len(t, got, 16)
	assert.InDeltaSlice(t, slices.Concat(h, u), got, 1e-13)
	assert.NoError(t, must(simulators.Check(t.Context(), model, simulators.CheckOptions{Forcing: wind})).Err())
}

func TestImportsPassTheConformanceCheck(t *testing.T) {
	for _, name := range []string{"exponax_ks2d", "heat", "flax_cnn_f32"} {
		model := must(load(name).Dynamics(bridge.DynamicsOptions{Dt: 1}))
		assert.NoError(t, must(simulators.Check(t.Context(), model, simulators.CheckOptions{})).Err(), name)
	}
}

func TestResultsAreMatchedWithFieldsByName(t *testing.T) {
	// The function returns its second argument as h, so these names make a step that changes nothing.
	f := must(bridge.Parse("swap", []byte(`func.func @main(%a: tensor<f64>, %b: tensor<f64>)
		-> (tensor<f64> {jax.result_info = "result['h']"}, tensor<f64> {jax.result_info = "result['u']"}) {
		return %b, %a : tensor<f64>, tensor<f64> }`)))
	model := must(f.Dynamics(bridge.DynamicsOptions{Dt: 1, Arguments: []string{"u", "h"}}))
	got, _ := simulators.Apply(model, simulators.Flat{State: graph.Const([]float64{1, 2})}).Constant()
	assert.Equal(t, []float64{1, 2}, got)
}

func TestOperatorAndDecoder(t *testing.T) {
	layout := channel().Layout()
	state := must(load("modes").Decoder(layout)).Decode(graph.Const([]float64{1, 2, 3}))
	decoded, _ := state.Constant()
	require.Len(t, decoded, 16)
	assert.InDelta(t, 3, decoded[0], 1e-14)
	assert.InDelta(t, 3, decoded[10], 1e-14)
	observed, _ := must(load("speed").Operator(layout)).Apply(state).Constant()
	assert.InEpsilonSlice(t, []float64{1, math.Sqrt(10), 1, math.Sqrt(10)}, observed, 1e-14)
}

func TestMismatchesNameTheRemedy(t *testing.T) {
	dynamics := func(name string, o bridge.DynamicsOptions) error { _, err := load(name).Dynamics(o); return err }
	other := must(fields.NewLayout(fields.Field{Name: "q", Axes: []fields.Axis{fields.Ring("i", 5)}}))
	_, operatorErr := load("speed").Operator(other)
	_, decoderErr := load("modes").Decoder(other)
	for want, err := range map[string]error{
		"give the positive time":                dynamics("heat", bridge.DynamicsOptions{}),
		"list them as parameters or forcing":    dynamics("channel", bridge.DynamicsOptions{Dt: 1}),
		`no argument "gust"`:                    dynamics("channel", bridge.DynamicsOptions{Dt: 1, Forcing: []string{"gust"}}),
		"give it 1 or 8 values":                 dynamics("channel", bridge.DynamicsOptions{Dt: 1, Parameters: map[string][]float64{"wind": {1, 2}}}),
		"arguments has 2 names":                 dynamics("heat", bridge.DynamicsOptions{Dt: 1, Arguments: []string{"a", "b"}}),
		"no field has that many axes":           dynamics("heat", bridge.DynamicsOptions{Dt: 1, Lengths: []float64{1, 1, 1}}),
		"its next value result0 has shape [4]":  dynamics("speed", bridge.DynamicsOptions{Dt: 1}),
		"field q has shape [5]":                 operatorErr,
		"must return the fields [q]":            decoderErr,
		"argument u must have shape [8], not [": load("speed").Call(graph.Full(0, 7))[0].Err(),
	} {
		assert.ErrorContains(t, err, want)
	}
}
