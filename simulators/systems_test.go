package simulators_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func TestSystemsConform(t *testing.T) {
	for i, s := range []system{
		simulators.Linear{Variables: []string{"a", "b"}, Matrix: [][]float64{{1, 0.1}, {-0.2, 0}}},
		simulators.Lorenz63{},
		simulators.Lorenz96{},
		simulators.Lorenz96{N: 7, Diffusion: 0.5},
		simulators.TwoLevelLorenz96{Slow: 5, Fast: 3},
		simulators.Tracer{},
		simulators.Tracer{Layers: 9, Sinking: -1e-3},
		simulators.QG{Nx: 13},
		simulators.ShallowWater{Nx: 7, Ny: 5, Integrator: simulators.Heun},
		simulators.MeshTracer{Rings: 3},
		simulators.Drifters{Count: 3, N: 5},
	} {
		t.Run(fmt.Sprintf("%T", s), func(t *testing.T) {
			report, err := simulators.Check(t.Context(), modelOf(t, s), simulators.CheckOptions{Seed: uint64(i), Steps: 1})
			require.NoError(t, err)
			assert.NoError(t, report.Err(), report)
			assert.GreaterOrEqual(t, len(report), 5)
		})
	}
}

func TestSystemsConvergeAtTheirOrder(t *testing.T) {
	for _, c := range []struct {
		system system
		order  float64
	}{
		{simulators.Lorenz63{Dt: 0.005}, 4},
		{simulators.Lorenz63{Dt: 0.002, Integrator: simulators.Heun}, 2},
		{simulators.Lorenz63{Dt: 0.002, Integrator: simulators.Euler}, 1},
		{simulators.Lorenz96{}, 4},
		{simulators.TwoLevelLorenz96{Dt: 0.002}, 4},
		{simulators.Tracer{Dt: 4}, 1},
		{simulators.QG{Nx: 17}, 2},
		{simulators.ShallowWater{Nx: 12, Ny: 9}, 4},
		{simulators.MeshTracer{Rings: 4}, 4},
		{simulators.Drifters{Count: 5}, 4},
	} {
		m := modelOf(t, c.system)
		assert.InDelta(t, c.order, orderInTime(t, m, startOf(m, 3), 10), 0.25, "%+v", c.system)
	}
}

func TestLongStepsAreBlamed(t *testing.T) {
	for _, s := range []system{
		simulators.Lorenz63{Dt: 0.5},
		simulators.Lorenz96{Dt: 0.4},
		simulators.Lorenz96{Dt: 0.4, Diffusion: 0.1},
		simulators.TwoLevelLorenz96{Dt: 0.03},
		simulators.QG{Nx: 25, Dt: 5e5},
		simulators.ShallowWater{Nx: 12, Ny: 9, Dt: 1500},
		simulators.MeshTracer{Rings: 6, Dt: 3},
	} {
		m := modelOf(t, s)
		err := simulators.Rollout(t.Context(), m, startOf(m, 1), stepsOf(2000), nil)
		var blowUp *simulators.BlowUpError
		require.ErrorAs(t, err, &blowUp, "%+v", s)
		for _, part := range []string{"likely cause is the time step", "stability limit", fmt.Sprint("step ", blowUp.Step), blowUp.Field} {
			assert.ErrorContains(t, err, part)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for word, s := range map[string]system{
		"square":           simulators.Linear{Matrix: [][]float64{{1, 2}}},
		"3 variables":      simulators.Linear{Variables: []string{"a", "b", "c"}, Matrix: [][]float64{{1}}},
		"two fields":       simulators.Linear{Variables: []string{"a", "a"}, Matrix: [][]float64{{1, 0}, {0, 1}}},
		"dt must be":       simulators.Lorenz63{Dt: -1},
		`"rho"`:            simulators.Lorenz63{Rho: math.NaN()},
		"n must be":        simulators.Lorenz96{N: 3},
		`"verlet"`:         simulators.Lorenz96{Integrator: "verlet"},
		"falls dry":        simulators.Tracer{Depth: 0.1},
		"stability limit":  simulators.Tracer{Dt: 4000},
		"GB":               simulators.QG{Nx: 1 << 20},
		"nx must be":       simulators.QG{Nx: 1},
		"depth must be":    simulators.ShallowWater{Depth: -1},
		"odd":              simulators.Drifters{N: 8},
		"rings must be at": simulators.MeshTracer{Rings: -1},
	} {
		_, err := s.Model()
		assert.ErrorContains(t, err, word)
	}
}

func TestLinearMultipliesByRows(t *testing.T) {
	m := modelOf(t, simulators.Linear{Variables: []string{"a", "b"}, Matrix: [][]float64{{1, 2}, {3, 4}}})
	assert.Equal(t, []float64{-3, -7}, endOf(t, m, []float64{1, -1}, stepsOf(2)), "M²x")
}

func TestTwoLevelLorenzFollowsItsEquations(t *testing.T) {
	const n, j, f, h, b, c = 5, 3, 9.0, 0.7, 8.0, 11.0
	m := modelOf(t, simulators.TwoLevelLorenz96{
		Slow: n, Fast: j, Forcing: f, Coupling: h, SpaceRatio: b, TimeRatio: c, Dt: 1, Integrator: simulators.Euler,
	})
	state := startOf(m, 1)
	x := func(k int) float64 { return state[(k+n)%n] }
	y := func(i int) float64 { return state[n+(i+n*j)%(n*j)] }
	var want []float64
	for k := range n {
		want = append(want, (x(k+1)-x(k-2))*x(k-1)-x(k)+f-h*c/b*floats.Sum(state[n+k*j:][:j]))
	}
	for i := range n * j {
		want = append(want, -c*b*y(i+1)*(y(i+2)-y(i-1))-c*y(i)+h*c/b*x(i/j))
	}
	floats.Add(want, state)
	assert.InDeltaSlice(t, want, endOf(t, m, state, stepsOf(1)), 1e-12, "one Euler step")
}

// shallowWaterEnergy is the sum that Sadourny's scheme conserves.
func shallowWaterEnergy(state []float64, nx, ny int) float64 {
	eta, u, v := state[:nx*ny], state[nx*ny:][:(nx-1)*ny], state[nx*ny+(nx-1)*ny:]
	energy := 9.81 * floats.Dot(eta, eta) / 2
	for i, speed := range u {
		cell := i + i/(nx-1)
		energy += (20 + (eta[cell]+eta[cell+1])/2) * speed * speed / 2
	}
	for i, speed := range v {
		energy += (20 + (eta[i]+eta[i+nx])/2) * speed * speed / 2
	}
	return energy
}

func TestShallowWaterConservesMassAndEnergy(t *testing.T) {
	const nx, ny = 14, 11
	m := modelOf(t, simulators.ShallowWater{Nx: nx, Ny: ny, Dt: 20})
	start := startOf(m, 2)
	end := endOf(t, m, start, stepsOf(300))
	assert.GreaterOrEqual(t, maxGap(start, end), 0.3, "the water has not moved")
	assert.InDelta(t, floats.Sum(start[:nx*ny]), floats.Sum(end[:nx*ny]), 1e-11, "mass")
	assert.InEpsilon(t, shallowWaterEnergy(start, nx, ny), shallowWaterEnergy(end, nx, ny), 1e-7, "energy")
}

// Without rotation, a low standing wave is flat after a quarter of its period.
func TestShallowWaterSeicheConvergesInSpace(t *testing.T) {
	const side, height = 4e5, 1e-7
	errorWith := func(n int) float64 {
		quarter := side / (2 * math.Sqrt(2*9.81*20))
		m := modelOf(t, simulators.ShallowWater{Nx: n, Ny: n, Spacing: side / float64(n), Dt: quarter / 40})
		require.NoError(t, m.SetParameter("coriolis", 0))
		wave := func(i int) float64 { return math.Cos(math.Pi * (float64(i) + 0.5) / float64(n)) }
		start := make([]float64, m.Fields.Size())
		for i := range n * n {
			start[i] = height * wave(i%n) * wave(i/n)
		}
		return floats.Max(endOf(t, m, start, stepsOf(40))[:n*n]) / height
	}
	coarse, fine := errorWith(8), errorWith(16)
	assert.LessOrEqual(t, fine, 0.004)
	assert.InDelta(t, 2, math.Log2(coarse/fine), 0.1, "the order")
}

// A uniform current turns to its right, before the walls are felt.
func TestShallowWaterTurnsWithRotation(t *testing.T) {
	const n = 21
	m := modelOf(t, simulators.ShallowWater{Nx: n, Ny: n})
	start := make([]float64, m.Fields.Size())
	from, to := m.Fields.Range("u")
	floats.AddConst(1, start[from:to])
	centre, _ := m.Fields.Index("v[10,10]")
	assert.InDelta(t, -math.Sin(1e-4*600), endOf(t, m, start, stepsOf(2))[centre], 1e-7)
}

func TestDriftersRideARossbyWave(t *testing.T) {
	const n, count, kx, ky, duration = 7, 4, 2, -1, 1.0
	const frequency = -1.0 * kx / (kx*kx + ky*ky + 1)
	m := modelOf(t, simulators.Drifters{N: n, Count: count, Dt: 0.02})
	phase := func(x, y, time float64) float64 { return kx*x + ky*y - frequency*time }
	wave := func(time float64) []float64 {
		psi := make([]float64, n*n)
		for i := range psi {
			psi[i] = 0.3 * math.Cos(phase(2*math.Pi*float64(i%n)/n, 2*math.Pi*float64(i/n)/n, time))
		}
		return psi
	}
	start := startOf(m, 1)
	copy(start, wave(0))
	end := endOf(t, m, start, stepsOf(50))
	assert.InDeltaSlice(t, wave(duration), end[:n*n], 1e-9, "psi")
	for i := range count { // a drifter moves along the crests, so only time changes its phase
		x, y := start[n*n+i], start[n*n+count+i]
		travel := 0.3 * (math.Cos(phase(x, y, duration)) - math.Cos(phase(x, y, 0))) / frequency
		assert.InDeltaSlice(t, []float64{x + ky*travel, y - kx*travel}, []float64{end[n*n+i], end[n*n+count+i]}, 1e-9, "position")
	}
}

func TestSpinUpReachesTheAttractor(t *testing.T) {
	state, err := simulators.SpinUp(t.Context(), modelOf(t, simulators.Lorenz96{N: 400, Dt: 0.05}), source(1), graph.Options{})
	require.NoError(t, err)
	// On the attractor, forcing balances damping: the mean of x² is F times the mean of x.
	assert.InDelta(t, 1, floats.Dot(state, state)/(8*floats.Sum(state)), 0.15)
}
