package simulators_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func TestMistakesInAModelAreNamed(t *testing.T) {
	stepping := func(f func(x graph.Value) fields.Values) simulators.Dynamics {
		m := simulators.FromStep(3, 1, graph.Value.Neg)
		m.Advance = func(in simulators.Inputs) fields.Values { return f(in.State["x"]) }
		return m
	}
	shorten := func(x graph.Value) graph.Value { return x.Slice(0, 0, 1) }
	for word, d := range map[string]simulators.Dynamics{
		"no model":                     nil,
		"the model is nil":             (*simulators.Model)(nil),
		"either a Tendency":            simulators.FromTendency(3, 1, nil),
		"at least one point":           simulators.FromTendency(0, 1, shorten),
		"dt must be positive":          simulators.FromTendency(3, 0, shorten),
		"has no layout":                &simulators.Model{Dt: 1, Advance: func(simulators.Inputs) fields.Values { return nil }},
		"has shape [1], but the field": simulators.FromTendency(3, 1, shorten),
		"returns shape [1]":            simulators.FromStep(3, 1, shorten),
		"model_test.go":                simulators.FromTendency(3, 1, func(x graph.Value) graph.Value { return x.Add(x.Pad(0, 1, 0)) }),
		`no value for field "x"`:       stepping(func(graph.Value) fields.Values { return nil }),
		`"y", which is not a field`:    stepping(func(x graph.Value) fields.Values { return fields.Values{"x": x, "y": x} }),
	} {
		assert.ErrorContains(t, simulators.Validate(d), word)
	}
}

func TestParametersCanBeReplacedAndLaidOut(t *testing.T) {
	m := modelOf(t, simulators.Lorenz63{Integrator: simulators.Euler, Dt: 1})
	layout, defaults, err := simulators.ParameterLayout(m, "rho", "sigma")
	require.NoError(t, err)
	require.Equal(t, []float64{28, 10}, defaults)
	next, _ := simulators.Apply(m, simulators.Flat{
		State: graph.Const([]float64{1, 2, 3}), Parameters: layout.Split(graph.Const([]float64{5, 7})),
	}).Constant()
	require.Len(t, next, 3)
	assert.InDeltaSlice(t, []float64{8, 2, -3}, next, 1e-14)

	_, _, err = simulators.ParameterLayout(m, "r")
	assert.ErrorContains(t, err, `"r"`)
	assert.ErrorContains(t, err, "sigma, rho, beta")
	assert.ErrorContains(t, m.SetParameter("rho", 1, 2), "takes 1")
	original := *m
	require.NoError(t, m.SetParameter("rho", 0))
	assert.Zero(t, m.Parameters[1].Value[0])
	assert.Equal(t, 28.0, original.Parameters[1].Value[0])
}

func TestFixedStepRefusesAnother(t *testing.T) {
	m, x := simulators.FromStep(1, 0.5, graph.Value.Neg), graph.Input("x", 1)
	assert.NoError(t, simulators.Apply(m, simulators.Flat{State: x, Dt: graph.Scalar(0.5)}).Err())
	assert.ErrorContains(t, simulators.Apply(m, simulators.Flat{State: x, Dt: graph.Scalar(0.25)}).Err(), "only steps of 0.5")
	assert.ErrorContains(t, simulators.Apply(m, simulators.Flat{State: x, Dt: graph.Input("dt")}).Err(), "only steps of 0.5")
}

func TestCheckFindsFaultyDerivatives(t *testing.T) {
	for name, f := range map[string]func(graph.Value) graph.Value{
		"a cut term":      func(x graph.Value) graph.Value { return x.Mul(x.Roll(1).StopGradient()) },
		"a singular root": func(x graph.Value) graph.Value { return x.Sub(x.Index(0, 0)).Square().Sqrt() },
	} {
		report, err := simulators.Check(t.Context(), simulators.FromTendency(5, 0.001, f), simulators.CheckOptions{})
		require.NoError(t, err, name)
		assert.ErrorContains(t, report.Err(), "Taylor test (state)")
	}
	frozen := simulators.FromStep(5, 1, graph.Value.StopGradient)
	report, err := simulators.Check(t.Context(), frozen, simulators.CheckOptions{})
	require.NoError(t, err)
	assert.Error(t, report.Err(), "a tangent of zero passed:\n%v", report)
}

func TestCheckPassesInSinglePrecision(t *testing.T) {
	o := simulators.CheckOptions{Compute: graph.Options{Precision: graph.Float32}}
	report, err := simulators.Check(t.Context(), modelOf(t, simulators.Lorenz96{}), o)
	require.NoError(t, err)
	assert.NoError(t, report.Err(), report)
}
