package timeline

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

func observedAt(times ...float64) (o operators.Observations) {
	for _, t := range times {
		o.Groups = append(o.Groups, operators.Group{Time: t})
	}
	return o
}

func model(dt float64) simulators.Dynamics { return simulators.FromTendency(1, dt, graph.Value.Neg) }

func TestCrowdedObservationsKeepTheirOwnTimes(t *testing.T) {
	for _, origin := range []float64{0, 100, -7} {
		times := []float64{origin + 1e-6, origin + 1e-5, origin + 1e-4, origin + 1e-3, origin + 1}
		a, err := Regular(observedAt(times...), 1e4)
		require.NoError(t, err)
		require.Equal(t, 1, a.Steps())
		for _, time := range times[1:] {
			step, fraction := a.Locate(time)
			assert.Zero(t, step)
			assert.InEpsilon(t, (time-times[0])/1e4, fraction, 1e-9)
		}
		a, err = Through(times[1:3], observedAt(times...), model(1e4))
		require.NoError(t, err)
		assert.False(t, a.Contains(times[0]) || a.Contains(times[3]))
	}
}

func TestRoundedObservationsLieOnTheirSteps(t *testing.T) {
	var times []float64
	sum := 0.0
	for k := range 1000 {
		exact := float64(k) * 0.1
		times, sum = append(times, exact, sum, float64(float32(exact))), sum+0.1
	}
	a, err := Regular(observedAt(times...), 0.1)
	require.NoError(t, err)
	require.Equal(t, 999, a.Steps())
	for i, time := range times {
		step, fraction := a.Locate(time)
		require.True(t, a.Contains(time) && step == i/3 && fraction == 0, "%v is at %d + %g", time, step, fraction)
	}
}

func TestTimesAreNeverSnappedOrTruncated(t *testing.T) {
	for _, origin := range []float64{0, 1871, -3.7} {
		a, err := Regular(observedAt(origin, origin+0.3), 0.1)
		require.NoError(t, err)
		require.Equal(t, 3, a.Steps())
		require.Equal(t, -1, a.FirstShortStep())
		step, fraction := a.Locate(origin + 0.3)
		assert.Equal(t, 3, step)
		assert.Zero(t, fraction)
		step, fraction = a.Locate(origin + 0.25)
		assert.Equal(t, 2, step)
		assert.InDelta(t, 0.5, fraction, 1e-9)
	}
}

func TestLongGapsAreSplit(t *testing.T) {
	a, err := Through([]float64{0, 0.3, 0.45}, observedAt(), model(0.1))
	require.NoError(t, err)
	require.Equal(t, 5, a.Steps())
	assert.Equal(t, 0.1, a.Dt(2))
	assert.InDelta(t, 0.075, a.Dt(3), 1e-15)
	assert.False(t, a.Reported(4))
	assert.True(t, a.Reported(3))
	for _, bad := range [][]float64{{}, {0, 0}, {0, math.NaN()}, {0, 1e12}} {
		_, err := Through(bad, observedAt(), model(0.1))
		assert.Error(t, err, "%v", bad)
	}
}
