package assimilation_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// A candidate is a method, with what the conformance test must know of it.
type candidate struct {
	method assimilation.Method
	// perfect methods take the model to be exact, and linear ones refuse any other.
	perfect, linear bool
	// members is the size of an independent sample with its error, or 0 if it draws nothing.
	members float64
}

var everyMethod = []candidate{
	{method: assimilation.Strong4DVar{}, perfect: true},
	{method: assimilation.Incremental4DVar{Tolerance: 1e-12}, perfect: true},
	{method: assimilation.Weak4DVar{Tolerance: 1e-12}},
	{method: assimilation.Weak4DVar{Solver: assimilation.Gradient}},
	{method: assimilation.Weak4DVar{Stride: 2}},
	{method: assimilation.Var3D{}},
	{method: assimilation.KalmanFilter{}, linear: true},
	{method: assimilation.KalmanSmoother{}, linear: true},
	{method: assimilation.FixedLagSmoother{Lag: 2}, linear: true},
	{method: assimilation.EKF{}},
	{method: assimilation.EnKF{Members: 400}, members: 400},
	{method: assimilation.EnKF{Members: 400, Cutoff: 1e4}, members: 400},
	{method: assimilation.EnKS{Members: 1600, Lag: 2}, members: 400},
	{method: assimilation.ETKF{Members: 400}, members: 400},
	{method: assimilation.LETKF{Members: 400, Cutoff: 1e4}, members: 400},
	{method: assimilation.EnsembleFilter{Analysis: shortDEnKF, Members: 400}, members: 400},
	{method: assimilation.IEnKS{Members: 64}, perfect: true, members: 64},
	{method: assimilation.ParticleFilter{Members: 2000}, members: 200},
}

const conformanceSteps, conformanceDt = 8, 0.1

// A world is a random problem in its own units, with its truth. Its last variable is a constant
// that nothing observes and that affects nothing.
type world struct {
	size        int
	transition  *mat.Dense
	bend        float64 // the weight of a nonlinear term
	drift       float64 // the true value of a parameter whose prior is 1 ± 0.5, or 0 if it is known to be 1
	mean, sigma []float64
	correlation *mat.SymDense // of the background, or nil
	modelError  []float64     // nil if the model is exact
	readings    []reading
	truth       [][]float64
	seed        uint64
}

// A reading observes a weighted sum of the variables, in the units of the first that it has.
type reading struct {
	step         int
	weights      []float64
	value, sigma float64
}

func newWorld(c candidate, seed uint64) *world {
	rng := rand.New(rand.NewPCG(seed, 12))
	n := 3 + rng.IntN(3)
	w := &world{size: n, transition: mat.NewDense(n, n, nil), seed: seed}
	for i := range n - 1 {
		for j := range n - 1 {
			w.transition.Set(i, j, 0.2*rng.NormFloat64())
		}
		w.transition.Set(i, i, 0.6+0.3*rng.Float64())
	}
	w.transition.Set(n-1, n-1, 1)
	for range n {
		w.mean, w.sigma = append(w.mean, 2*rng.NormFloat64()), append(w.sigma, 0.5+rng.Float64())
		if !c.perfect {
			w.modelError = append(w.modelError, 0.1+0.2*rng.Float64())
		}
	}
	if !c.linear && seed%2 == 1 {
		w.bend = 0.1
	}
	if seed%4 >= 2 {
		w.drift = 1 + 0.5*rng.NormFloat64()
	}
	draws := make([]float64, n)
	for i := range draws {
		draws[i] = rng.NormFloat64()
	}
	if seed%3 == 0 {
		w.correlation = mat.NewSymDense(n, nil)
		for i := range n {
			w.correlation.SetSym(i, i, 1)
		}
		w.correlation.SetSym(0, 1, 0.6)
		draws[1] = 0.6*draws[0] + 0.8*draws[1]
	}
	floats.Mul(draws, w.sigma)
	w.run(floats.AddTo(draws, draws, w.mean), rng)
	return w
}

// run makes the truth and its observations, without the engine.
func (w *world) run(state []float64, rng *rand.Rand) {
	for k := range conformanceSteps + 1 {
		w.truth = append(w.truth, state)
		r := reading{step: k, weights: make([]float64, w.size), sigma: 0.5 + rng.Float64()}
		if r.weights[rng.IntN(w.size-1)] = 1; k%3 == 2 {
			r.weights[rng.IntN(w.size-1)] += 0.5
		}
		r.value = floats.Dot(r.weights, state) + r.sigma*rng.NormFloat64()
		w.readings = append(w.readings, r)
		next := make([]float64, w.size)
		for i := range next {
			if next[i] = floats.Dot(w.transition.RawRowView(i), state); i < w.size-1 {
				next[i] += w.bend*math.Tanh(state[i]) + float64(k)*conformanceDt*cmp.Or(w.drift, 1)
			}
			if w.modelError != nil {
				next[i] += w.modelError[i] * rng.NormFloat64()
			}
		}
		state = next
	}
}

// A view is a way to write a world down. Its variable j is variable order[j] of the world, times units[j].
type view struct {
	order  []int
	units  []float64
	origin float64
}

func (w *world) plainView() view {
	v := view{units: slices.Repeat([]float64{1}, w.size)}
	for i := range w.size {
		v.order = append(v.order, i)
	}
	return v
}

func (v view) of(values []float64) (seen []float64) {
	for j, i := range v.order {
		seen = append(seen, values[i]*v.units[j])
	}
	return seen
}

func (w *world) model(v view) simulators.Dynamics {
	n := w.size
	transition, active, places := make([]float64, n*n), slices.Repeat([]float64{1}, n), make([]float64, n)
	active[n-1] = 0
	for a, i := range v.order {
		places[a] = float64(i)
		for b, j := range v.order {
			transition[a*n+b] = w.transition.At(i, j) * v.units[a] / v.units[b]
		}
	}
	field := fields.Field{Name: "x", Axes: []fields.Axis{{Name: "node", Size: n}}, Positions: []fields.Axis{{Name: "place", Size: n, Values: places}}}
	model := &simulators.Model{Fields: orPanic(fields.NewLayout(field)), Dt: conformanceDt}
	model.Parameters = []simulators.Parameter{{Name: "drift", Value: v.units[:1]}}
	model.FixedStep, model.Advance = true, func(in simulators.Inputs) fields.Values {
		x, push := in.State["x"], in.Time.AddConst(-v.origin).Mul(in.Parameters["drift"].MulConst(1/v.units[0]))
		if w.bend != 0 {
			push = push.Add(x.Div(graph.Const(v.units)).Tanh().MulConst(w.bend))
		}
		return fields.Values{"x": graph.Const(transition, n, n).MatMul(x).Add(push.Mul(graph.Const(v.of(active))))}
	}
	return model
}

func (w *world) background(v view) prob.Gaussian {
	mean, sigmas := v.of(w.mean), v.of(w.sigma)
	if w.correlation == nil {
		return prob.Gaussian{Mean: mean, Sigmas: sigmas}
	}
	covariance := mat.NewSymDense(w.size, nil)
	for a, i := range v.order {
		for b, j := range v.order {
			covariance.SetSym(a, b, w.correlation.At(i, j)*sigmas[a]*sigmas[b])
		}
	}
	return prob.Gaussian{Mean: mean, Covariance: orPanic(prob.Full(covariance))}
}

func (w *world) problem(v view) assimilation.Problem {
	p := assimilation.Problem{Dynamics: w.model(v), Seed: w.seed}
	if w.mean != nil {
		p.Background = w.background(v)
	}
	if w.drift != 0 {
		p.Estimate = []assimilation.ParameterPrior{{Name: "drift", Sigma: 0.5 * v.units[0]}}
	}
	if w.modelError != nil {
		p.ModelError = prob.Gaussian{Sigmas: v.of(w.modelError)}
	}
	for _, r := range w.readings {
		first := slices.Index(v.order, floats.MaxIdx(r.weights))
		unit, row := v.units[first], make([]float64, w.size)
		for j, i := range v.order {
			row[j] = r.weights[i] * unit / v.units[j]
		}
		g := operators.Group{Time: v.origin + float64(r.step)*conformanceDt, Values: []float64{r.value * unit}, Sigma: r.sigma * unit}
		if floats.Sum(r.weights) == 1 {
			g.Indices = []int{first}
		} else {
			g.Operator = operators.Dense(mat.NewDense(1, w.size, row))
		}
		p.Observations.Groups = append(p.Observations.Groups, g)
	}
	return p
}

// solve returns the analysis and its spread, which may be nil, as the world has them.
func (w *world) solve(t *testing.T, m assimilation.Method, v view) (mean, std []float64) {
	r, err := m.Run(t.Context(), w.problem(v))
	require.NoError(t, err, "seed %d, %+v", w.seed, v)
	require.Equal(t, conformanceSteps+1, r.Analysis.Len())
	back := func(s *fields.State) []float64 {
		if s == nil {
			return nil
		}
		values := make([]float64, len(s.Data))
		for at, value := range s.Data {
			j := at % w.size
			values[at-j+v.order[j]] = value / v.units[j]
		}
		return values
	}
	return back(r.Analysis), back(r.Std)
}

func forEveryMethod(t *testing.T, test func(*testing.T, candidate)) {
	for i, c := range everyMethod {
		t.Run(fmt.Sprintf("%d %T", i, c.method), func(t *testing.T) { test(t, c) })
	}
}

// samplingError bounds the effect of other draws on a mean or spread of about 1.
func (c candidate) samplingError() float64 {
	if c.members == 0 {
		return 1e-3
	}
	return 8 / math.Sqrt(c.members)
}

func TestConformsInAnyUnitsOrderAndOrigin(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, c candidate) {
		for seed := range uint64(conformanceSeeds(4)) {
			w, rng := newWorld(c, seed), rand.New(rand.NewPCG(seed, 13))
			mean, std := w.solve(t, c.method, w.plainView())
			mixed, tiny, huge, shuffled, late := w.plainView(), w.plainView(), w.plainView(), w.plainView(), w.plainView()
			for j := range w.size {
				mixed.units[j], tiny.units[j], huge.units[j] = math.Pow(10, 16*rng.Float64()-8), 1e-12, 1e12
			}
			shuffled.order, late.origin = rng.Perm(w.size), []float64{1871.3, -40, 1.7e9}[seed%3]
			for _, v := range []view{mixed, tiny, huge, shuffled, late} {
				tolerance := 1e-3
				if !slices.IsSorted(v.order) { // each variable then gets another's draws
					tolerance = c.samplingError()
				}
				gotMean, gotStd := w.solve(t, c.method, v)
				assert.LessOrEqual(t, floats.Distance(mean, gotMean, math.Inf(1)), tolerance, "the mean for seed %d, %+v", seed, v)
				require.Len(t, gotStd, len(std))
				assert.LessOrEqual(t, floats.Distance(std, gotStd, math.Inf(1)), tolerance, "the spread for seed %d, %+v", seed, v)
			}
		}
	})
}

func TestConformsInKeepingThePriorOfWhatIsUnobserved(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, c candidate) {
		for seed := range uint64(conformanceSeeds(4)) {
			w := newWorld(c, seed)
			mean, std := w.solve(t, c.method, w.plainView())
			for k, last := 0, w.size-1; k <= conformanceSteps; k++ {
				variance := w.sigma[last] * w.sigma[last]
				if w.modelError != nil {
					variance += float64(k) * w.modelError[last] * w.modelError[last]
				}
				tolerance := c.samplingError() * math.Sqrt(variance)
				if assert.InDelta(t, w.mean[last], mean[k*w.size+last], tolerance, "seed %d, step %d", seed, k); std != nil {
					assert.InDelta(t, math.Sqrt(variance), std[k*w.size+last], tolerance/2, "seed %d, step %d", seed, k)
				}
			}
		}
	})
}

func TestConformsInStatingASpreadThatMatchesTheError(t *testing.T) {
	skipIfShort(t)
	forEveryMethod(t, func(t *testing.T, c candidate) {
		var squares []float64 // of the errors over the spread, one mean for each twin
		for seed := range uint64(conformanceSeeds(60)) {
			w := newWorld(c, 100+seed)
			mean, std := w.solve(t, c.method, w.plainView())
			if std == nil {
				t.Skip("it states no spread")
			}
			z := floats.SubTo(mean, mean, slices.Concat(w.truth...))
			floats.Div(z, std)
			squares = append(squares, floats.Dot(z, z)/float64(len(z)))
		}
		mean, deviation := stat.MeanStdDev(squares, nil)
		allowed := 3.5 * deviation / math.Sqrt(float64(len(squares)))
		if c.members > 0 {
			allowed += 10 / c.members // a sample understates its own error
		}
		assert.InDelta(t, 1, mean, allowed)
		assert.Less(t, deviation, 1.5)
	})
}

// With no background, the variational methods must take their scales from the observations.
func TestConformsInAnyUnitsWithNoBackground(t *testing.T) {
	for seed := range uint64(conformanceSeeds(2)) {
		for _, c := range everyMethod[:5] {
			w, rng := newWorld(c, 2*seed), rand.New(rand.NewPCG(seed, 14))
			for k, state := range w.truth {
				r := reading{step: k, weights: make([]float64, w.size), value: state[k%w.size] + 0.1*rng.NormFloat64(), sigma: 0.1}
				r.weights[k%w.size] = 1
				w.readings = append(w.readings, r)
			}
			w.mean = nil
			mixed := w.plainView()
			for j := range w.size {
				mixed.units[j] = math.Pow(10, 16*rng.Float64()-8)
			}
			want, _ := w.solve(t, c.method, w.plainView())
			got, _ := w.solve(t, c.method, mixed)
			assert.LessOrEqual(t, floats.Distance(want, got, math.Inf(1)), 3e-3, "seed %d, %#v", seed, c.method)
		}
	}
}

func conformanceSeeds(quick int) int {
	if *longRuns {
		return 20 * quick
	}
	return quick
}
