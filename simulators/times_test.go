package simulators_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func single(x float64) float64 { return float64(float32(x)) }

func printed(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

func TestShortGapsAreStepped(t *testing.T) {
	ramp := simulators.FromTendency(1, 1e4, func(x graph.Value) graph.Value { return graph.Full(1e6, 1) })
	for _, times := range [][]float64{{0, 1e-6, 2e-6}, {0, 1e-15, 1e-9, 1e-3, 1e3, 1e5}, {100, 100.000001, 100.00001, 100.0001}} {
		path, err := simulators.Trajectory(t.Context(), ramp, []float64{0}, simulators.RolloutOptions{Times: times})
		require.NoError(t, err)
		for i := 1; i < len(times); i++ {
			assert.InEpsilon(t, 1e6*(times[i]-times[0]), path.Data[i], 1e-12)
		}
	}
	_, _, err := simulators.Substeps(simulators.FromStep(1, 1e4, graph.Value.Neg), 0, 1e-6)
	assert.ErrorContains(t, err, "only steps of 10000")
}

func TestRoundedTimesAreWholeSteps(t *testing.T) {
	for name, round := range map[string]func(float64) float64{
		"float32":         single,
		"7 digits":        func(x float64) float64 { return printed(x, 7) },
		"printed float32": func(x float64) float64 { return printed(single(x), 9) },
		"seconds":         func(x float64) float64 { return 1.7e9 + x },
	} {
		for _, dt := range []float64{0.1, 1.0 / 3, 1.0 / 12, 1} {
			fixed := simulators.FromStep(1, dt, graph.Value.Neg)
			for k := -500.0; k < 2000; k++ {
				n, got, err := simulators.Substeps(fixed, round(k*dt), round((k+1)*dt))
				require.NoError(t, err, name)
				require.True(t, n == 1 && got == dt, name)
			}
		}
	}
}

func TestSameTime(t *testing.T) {
	tenth := 0.1
	assert.True(t, simulators.SameTime(0.3, 3*tenth, 0.1, 0.3, 3*tenth))
	assert.True(t, simulators.SameTime(0.3-3*tenth, 0, 0.1, 0))
	assert.True(t, simulators.SameTime(1871.083, 1871+1.0/12, 1.0/12))
	assert.False(t, simulators.SameTime(1e-6, 0, 1e4, 0))
	assert.False(t, simulators.SameTime(1000.001, 1000, 1), "both have seven digits")
	assert.False(t, simulators.SameTime(1000.0004, 1000, 1), "it has more digits than it would lose")
	assert.False(t, simulators.SameTime(1.7e9, 1.7e9+0.001, 1))
	assert.False(t, simulators.SameTime(1.7e9, 1.7e9+60, 86400))
	assert.False(t, simulators.SameTime(math.NaN(), 0, 1))
}

func TestForcingAtCloseAndRoundedTimes(t *testing.T) {
	m := simulators.FromTendency(1, 0.1, graph.Value.Neg)
	m.Forcing = &simulators.Forcing{Layout: m.Fields}
	at := func(f simulators.Forcing, time float64) float64 {
		bound, err := simulators.ForcingFor(m, &f)
		require.NoError(t, err)
		value := []float64{0}
		require.NoError(t, bound.At(time, value))
		return value[0]
	}
	assert.InEpsilon(t, 1e-6, at(simulators.Forcing{Times: []float64{0, 1e4}, Data: []float64{0, 1e4}}, 1e-6), 1e-12)
	held := simulators.Forcing{Times: []float64{0, single(10.3), 1e9}, Data: []float64{1, 2, 3}, Hold: true}
	assert.Equal(t, 1.0, at(held, 10.2))
	assert.Equal(t, 2.0, at(held, 10.3))
	assert.Equal(t, 2.0, at(held, 1e9-0.1))
}
