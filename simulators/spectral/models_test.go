package spectral

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

type settings interface {
	Model() (*simulators.Model, error)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func advance(t *testing.T, m *simulators.Model, start []float64, steps int) []float64 {
	t.Helper()
	states, err := simulators.Trajectory(t.Context(), m, start, simulators.RolloutOptions{Steps: steps, Every: steps})
	require.NoError(t, err)
	return states.Data[len(states.Data)-len(start):]
}

func maxGap(a, b []float64) float64 { return floats.Distance(a, b, math.Inf(1)) }

// smoothField is a few seeded long waves, on a line or a square, with mean zero.
func smoothField(m *simulators.Model) []float64 {
	rng, shape := rand.New(rand.NewPCG(1, 2)), m.Layout().Fields()[0].Shape()
	u, n := make([]float64, m.Layout().Size()), shape[0]
	for wave := 1; wave <= 3; wave++ {
		phase, across := 2*math.Pi*rng.Float64(), wave%3
		for i := range u {
			u[i] += math.Cos(2*math.Pi*float64(wave*(i%n)+across*(i/n))/float64(n)+phase) / float64(wave)
		}
	}
	return u
}

func TestMatchesExponax(t *testing.T) {
	file := must(os.Open("testdata/exponax.json.gz"))
	defer func() { _ = file.Close() }()
	var fixture struct {
		Steps int
		Cases map[string]struct{ Start, End []float64 }
	}
	require.NoError(t, json.NewDecoder(must(gzip.NewReader(file))).Decode(&fixture))
	damped := KdV{N: 400, Length: 30, Dt: 0.01, Convection: -6, Dispersion: 1, Hyperviscosity: 0.01}
	dampedReal := damped
	dampedReal.RealWeights = true
	for name, s := range map[string]settings{
		"ks": KS{}, "ks-etdrk4": KS{N: 128, Integrator: ETDRK4}, "ks-gradient": KS{N: 75, Length: 50, Gradient: true},
		"ks2d": KS2D{N: 48}, "kolmogorov": Kolmogorov{N: 32, Dt: 0.02},
		"kdv": KdV{}, "kdv-real": KdV{RealWeights: true}, "kdv-damped": damped, "kdv-damped-real": dampedReal,
	} {
		want := fixture.Cases[name]
		gap := maxGap(advance(t, must(s.Model()), want.Start, fixture.Steps), want.End)
		t.Logf("%s: %.1e", name, gap)
		assert.Less(t, gap, 1e-9, name)
	}
}

// small returns each system on a small grid, with a step at which its order shows.
func small(i Integrator) map[string]settings {
	return map[string]settings{
		"ks":          KS{N: 32, Length: 22, Dt: 0.01, Integrator: i},
		"ks-gradient": KS{N: 32, Length: 22, Dt: 0.01, Gradient: true, Integrator: i},
		"ks2d":        KS2D{N: 16, Length: 20, Dt: 0.02, Integrator: i},
		"kdv":         KdV{N: 48, Dt: 0.002, Integrator: i},
		"kolmogorov":  Kolmogorov{N: 24, Dt: 0.02, Integrator: i},
	}
}

func TestConforms(t *testing.T) {
	all := small(ETDRK2)
	all["kolmogorov"] = small(ETDRK4)["kolmogorov"]
	all["kdv"] = KdV{N: 48, Length: 30, Dt: 0.01, Dispersion: 1, Hyperviscosity: 0.01}
	all["kdv defaults"] = KdV{}
	for name, s := range all {
		report, err := simulators.Check(t.Context(), must(s.Model()), simulators.CheckOptions{})
		assert.NoError(t, errors.Join(err, report.Err()), name)
	}
}

// order fits the order of convergence from runs at dt, dt/2 and dt/4.
func order(t *testing.T, s settings) float64 {
	m := must(s.Model())
	var ends [3][]float64
	for i := range ends {
		ends[i] = advance(t, m, smoothField(m), 20<<i)
		m.Dt /= 2
	}
	return math.Log2(maxGap(ends[0], ends[1]) / maxGap(ends[1], ends[2]))
}

func TestConvergesAtItsOrder(t *testing.T) {
	for integrator, want := range map[Integrator]float64{ETDRK2: 2, ETDRK4: 4} {
		for name, s := range small(integrator) {
			got := order(t, s)
			t.Logf("%s %s: %.2f", name, integrator, got)
			assert.Less(t, math.Abs(got-want), 0.15, "%s with %s", name, integrator)
		}
	}
	assert.InDelta(t, 1, order(t, KdV{N: 48, Dt: 0.0005, RealWeights: true}), 0.15, "the order that the documentation states for real weights")
}

func TestConservesTheMean(t *testing.T) {
	for name, s := range small(ETDRK2) {
		m := must(s.Model())
		start := smoothField(m)
		if name != "kolmogorov" { // where drag damps a mean, which no periodic flow has anyway
			floats.AddConst(0.3, start)
		}
		drift := (floats.Sum(advance(t, m, start, 100)) - floats.Sum(start)) / float64(len(start))
		assert.InDelta(t, 0, drift, 1e-13, name)
	}
}

// invariants evaluates the means of densities, made from the field and its spectrum.
func invariants(g *Grid, state []float64, densities func(u graph.Value, spectrum graph.Complex) []graph.Value) (means []float64) {
	u := graph.Const(state, []int{g.n, g.n}[:g.dimensions]...)
	for _, density := range densities(u, g.Forward(u)) {
		mean, _ := density.Mean().Constant()
		means = append(means, mean[0])
	}
	return means
}

func checkInvariants(t *testing.T, m *simulators.Model, g *Grid, steps int, densities func(graph.Value, graph.Complex) []graph.Value) {
	start := smoothField(m)
	end := advance(t, m, start, steps)
	require.GreaterOrEqual(t, maxGap(start, end), 0.5, "the state hardly changed")
	before, after := invariants(g, start, densities), invariants(g, end, densities)
	for i := range before {
		drift := after[i]/before[i] - 1
		t.Logf("invariant %d: %.1e", i, drift)
		assert.InDelta(t, 0, drift, 1e-6, "invariant %d", i)
	}
}

func TestKdVConservesMomentumAndEnergy(t *testing.T) {
	g := must(NewGrid(1, 256, 2))
	checkInvariants(t, must(KdV{N: 256, Dt: 1e-4, Integrator: ETDRK4}.Model()), g, 3000, func(u graph.Value, spectrum graph.Complex) []graph.Value {
		return []graph.Value{u.Square(), u.Square().Mul(u).Sub(squaredGradient(g, spectrum).MulConst(3 * 0.022 * 0.022))}
	})
}

func TestFreeFlowConservesEnergyAndEnstrophy(t *testing.T) {
	m, g := must(Kolmogorov{N: 32, Dt: 0.02}.Model()), must(NewGrid(2, 32, 2*math.Pi))
	require.NoError(t, errors.Join(m.SetParameter("viscosity", 0), m.SetParameter("drag", 0), m.SetParameter("forcing", 0)))
	checkInvariants(t, m, g, 200, func(vorticity graph.Value, spectrum graph.Complex) []graph.Value {
		u, v := velocity(g, spectrum)
		return []graph.Value{u.Square().Add(v.Square()), vorticity.Square()}
	})
}

func TestKdVCarriesASoliton(t *testing.T) {
	const n, length, speed = 256, 40.0, 2.0
	soliton := func(time float64) []float64 {
		u := make([]float64, n)
		for i := range u {
			u[i] = 3 * speed / math.Pow(math.Cosh(math.Sqrt(speed)/2*(length*float64(i)/n-19-speed*time)), 2)
		}
		return u
	}
	m := must(KdV{N: n, Length: length, Dt: 0.002, Dispersion: 1, Integrator: ETDRK4}.Model())
	assert.Less(t, maxGap(advance(t, m, soliton(0), 500), soliton(1)), 1e-7)
}

func TestSmallWavesGrowAtTheLinearRate(t *testing.T) {
	const n, k, amplitude = 16, 2 * math.Pi / 30, 1e-10
	for isotropic, rate := range map[bool]float64{false: 13*k*k - (16+81)*k*k*k*k, true: 13*k*k - 13*13*k*k*k*k} {
		start := make([]float64, n*n)
		for i := range start {
			start[i] = amplitude * math.Cos(2*math.Pi*float64(2*(i%n)+3*(i/n))/n)
		}
		end := advance(t, must(KS2D{N: n, Isotropic: isotropic}.Model()), start, 10)
		assert.InDelta(t, rate, math.Log(end[0]/amplitude)/1.5, 1e-9, "isotropic %v", isotropic)
	}
}

func TestFaceVelocitiesAreFaceMeans(t *testing.T) {
	// With ψ = sin(2x + 3y), ω = 13ψ, u = 3 cos(2x + 3y) and v = −2 cos(2x + 3y).
	const n, cells, h = 24, 8, 2 * math.Pi / 8
	vorticity := make([]float64, n*n)
	for i := range vorticity {
		vorticity[i] = 13 * math.Sin(2*math.Pi*float64(2*(i%n)+3*(i/n))/n)
	}
	uValue, vValue := FaceVelocities(graph.Const(vorticity, n, n), cells)
	u, _ := uValue.Constant()
	v, _ := vValue.Constant()
	sinc := func(x float64) float64 { return math.Sin(x) / x }
	for at := range cells * cells {
		i, j := float64(at%cells), float64(at/cells)
		wantU, wantV := 3*math.Cos(h*(2*(i+1)+3*(j+0.5)))*sinc(3*h/2), -2*math.Cos(h*(2*(i+0.5)+3*(j+1)))*sinc(h)
		require.InDelta(t, wantU, u[at], 1e-13, "cell (%v, %v)", j, i)
		require.InDelta(t, wantV, v[at], 1e-13, "cell (%v, %v)", j, i)
	}
	bad, _ := FaceVelocities(graph.Const(vorticity, n, n), 7)
	assert.Error(t, bad.Err(), "7 cells do not divide 24 points")
}

func TestBlowUpNamesTheTimeStep(t *testing.T) {
	for _, s := range []settings{KS{Dt: 3}, KS2D{N: 32, Dt: 3}, KdV{Dt: 0.05}, Kolmogorov{N: 32, Dt: 0.5}} {
		m := must(s.Model())
		m.SpinUp = 2000
		_, err := simulators.SpinUp(t.Context(), m, rand.New(rand.NewPCG(1, 1)), graph.Options{})
		assert.ErrorContains(t, err, "stability limit", "%+v", s)
	}
}

func TestRefusesBadSettings(t *testing.T) {
	for want, s := range map[string]settings{
		"n must be at least":  KS{N: 3},
		"length must be":      KS{Length: math.NaN()},
		"dt must be":          KdV{Dt: -1},
		"unknown integrator":  KS2D{Integrator: "rk4"},
		"GB":                  KS2D{N: 1 << 20},
		"waves must be from":  Kolmogorov{N: 8},
		"from 1 to n/2 = 256": KdV{Waves: -1},
		"finite value":        Kolmogorov{Drag: math.Inf(1)},
		"hyperviscosity must": KS{Hyperviscosity: -1},
	} {
		_, err := s.Model()
		assert.ErrorContains(t, err, want, "%+v", s)
	}
}
