package simulators_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/simulators"
)

// system is the settings of a built-in model.
type system interface {
	Model() (*simulators.Model, error)
}

func modelOf(t testing.TB, s system) *simulators.Model {
	t.Helper()
	m, err := s.Model()
	require.NoError(t, err)
	return m
}

func source(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// startOf is the model's start state, before any spin-up.
func startOf(m *simulators.Model, seed uint64) []float64 {
	state := make([]float64, m.Fields.Size())
	m.Start(source(seed), state)
	return state
}

// endOf is the last state of a run.
func endOf(t testing.TB, d simulators.Dynamics, start []float64, o simulators.RolloutOptions) []float64 {
	t.Helper()
	o.Every = math.MaxInt
	path, err := simulators.Trajectory(t.Context(), d, start, o)
	require.NoError(t, err)
	return path.At(path.Len() - 1)
}

func stepsOf(n int) simulators.RolloutOptions { return simulators.RolloutOptions{Steps: n} }

func maxGap(a, b []float64) float64 { return floats.Distance(a, b, math.Inf(1)) }

// orderInTime halves the step twice, and returns the order at which the end of
// the run settles.
func orderInTime(t *testing.T, m *simulators.Model, start []float64, steps int) float64 {
	t.Helper()
	var ends [3][]float64
	for i := range ends {
		finer := *m
		finer.Dt /= float64(int(1) << i)
		ends[i] = endOf(t, &finer, start, stepsOf(steps<<i))
	}
	return math.Log2(floats.Distance(ends[0], ends[1], 2) / floats.Distance(ends[1], ends[2], 2))
}
