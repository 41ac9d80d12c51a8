package simulators_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/simulators"
)

// layerShares gives each layer's share of the depth.
func layerShares(n int) []float64 {
	shares := make([]float64, n)
	for k := range shares {
		shares[k] = (math.Tanh(2*float64(k+1)/float64(n)-1) - math.Tanh(2*float64(k)/float64(n)-1)) / (2 * math.Tanh(1))
	}
	return shares
}

func uniformMixing(layers int, nu float64) *simulators.Forcing {
	return &simulators.Forcing{Times: []float64{0}, Data: slices.Repeat([]float64{nu}, layers+1)}
}

func requireTracerKept(t *testing.T, m *simulators.Model, forcing *simulators.Forcing) {
	t.Helper()
	start := startOf(m, 0)
	end := endOf(t, m, start, simulators.RolloutOptions{Steps: 2160, Forcing: forcing})
	shares := layerShares(len(start))
	assert.InDelta(t, floats.Dot(start, shares), floats.Dot(end, shares), 1e-11, "the depth mean")
	assert.GreaterOrEqual(t, floats.Min(end), 0.0)
	assert.Greater(t, end[0], start[0], "after a day the tracer should have sunk")
	assert.Less(t, end[len(end)-1], 0.5, "after a day the tracer should have sunk")
}

func TestTracerIsConserved(t *testing.T) {
	requireTracerKept(t, modelOf(t, simulators.Tracer{}), nil)
}

// The limiter in its textbook form, with the ratio of slopes.
func TestTracerAdvectionIsP2PDM(t *testing.T) {
	const n, dt, time = 12, 40.0, 5000.0
	depth := 15 + 0.2*math.Sin(2*math.Pi*(time-11178.5)/44714) + 0.04*math.Sin(2*math.Pi*(time-10800)/43200)
	h := layerShares(n)
	floats.Scale(depth, h)
	for seed := range uint64(6) {
		rng, sinking := source(seed), 0.01*float64(1-2*int(seed%2))
		c := make([]float64, n)
		for k := range c {
			c[k] = 0.3*float64(k*k%17) + rng.Float64()
		}
		want := slices.Clone(c)
		for k := range n - 1 {
			far, up, down := c[min(k+2, n-1)], c[k+1], c[k]
			if sinking < 0 {
				far, up, down = c[max(k-1, 0)], c[k], c[k+1]
			}
			courant, r := math.Abs(sinking)*dt/((h[k]+h[k+1])/2), (up-far)/(down-up)
			x := (1 - 2*courant) / 6
			limiter := max(0, min(0.5+x+(0.5-x)*r, 2/(1-courant), 2*r/courant))
			flux := sinking * dt * (up + 0.5*limiter*(1-courant)*(down-up))
			want[k] += flux / h[k]
			want[k+1] -= flux / h[k+1]
		}
		m := modelOf(t, simulators.Tracer{Layers: n, Sinking: sinking})
		got := endOf(t, m, c, simulators.RolloutOptions{Start: time, Steps: 1, Forcing: uniformMixing(n, 0)})
		assert.InDeltaSlice(t, want, got, 1e-12, "one step")
	}
}

// Sinking balances mixing in an exponential profile. The column is deep, so that
// the tide hardly matters.
func TestTracerSettlesAtSecondOrderInSpace(t *testing.T) {
	const depth, nu, sinking = 1e6, 1e9, 2e3
	errorWith := func(n int) float64 {
		m := modelOf(t, simulators.Tracer{Layers: n, Depth: depth, Sinking: sinking, Dt: 200 / float64(n*n)})
		z := m.Fields.Fields()[0].Axes[0].Values
		start := make([]float64, n)
		for k := range start {
			start[k] = math.Exp(-sinking / nu * (z[k] + depth))
		}
		return maxGap(start, endOf(t, m, start, simulators.RolloutOptions{Steps: 2 * n * n, Forcing: uniformMixing(n, nu)}))
	}
	coarse, fine := errorWith(16), errorWith(32)
	assert.LessOrEqual(t, fine, 2e-3)
	assert.Greater(t, math.Log2(coarse/fine), 1.7, "the order")
}
