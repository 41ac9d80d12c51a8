package emulators

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/simulators"
)

// drift returns random waves about a mean of 280 that move along a periodic grid, one to a member.
func drift(seed uint64, members int, shape ...int) *fields.State {
	const times = 10
	rng := rand.New(rand.NewPCG(seed, 0))
	var axes []fields.Axis
	for i, n := range shape {
		axes = append(axes, fields.Ring("xy"[i:i+1], n))
	}
	s := fields.NewState(must(fields.NewLayout(fields.Field{Name: "u", Axes: axes})), floats.Span(make([]float64, times), 0, 0.9), members)
	n := shape[len(shape)-1]
	for member := range members {
		for k := 1.0; k <= 2; k++ {
			size, phase := rng.NormFloat64(), 7*rng.Float64()
			for t := range times {
				for i := range s.Layout.Size() {
					s.Member(t, member)[i] += 140 + size*math.Sin(2*math.Pi*k*(float64(i%n+i/n)-0.5*float64(t))/float64(n)+phase)
				}
			}
		}
	}
	return s
}

// skill is the emulator's error after some steps, as a share of that of persistence.
func skill(e *Emulator, truth *fields.State, steps int) float64 {
	forecast := must(simulators.Trajectory(context.Background(), e, truth.At(0), simulators.RolloutOptions{Steps: steps, Members: truth.Members}))
	return floats.Distance(forecast.At(steps), truth.At(steps), 2) / floats.Distance(truth.At(0), truth.At(steps), 2)
}

func TestEmulatorsForecastUnseenWaves(t *testing.T) {
	for name, c := range map[string]struct {
		network Architecture
		shape   []int
		rollout int
	}{
		"fno 1-D": {FNO{Width: 8, Layers: 1, Modes: 3}, []int{12}, 2},
		"fno 2-D": {FNO{Width: 8, Layers: 1, Modes: 3, Kernel: 3, Harmonics: 1}, []int{8, 8}, 1},
		"cnn":     {CNN{Width: 8, Layers: 1}, []int{12}, 1},
		"mlp":     {MLP{Width: 32, Layers: 1}, []int{12}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "w.safetensors")
			o := Training{Steps: 300, Batch: 8, Rate: 0.02, ValidateEvery: 100, WeightDecay: 1e-3, Output: path, Rollout: c.rollout, InputNoise: 0.01}
			trained := must(Train(t.Context(), c.network, drift(1, 40, c.shape...), o))
			e := must(Load(path))
			assert.Equal(t, trained.Weights(), e.Weights())
			assert.Equal(t, 0.1, e.TimeStep())
			assert.Less(t, skill(e, drift(2, 5, c.shape...), 3), 0.25)
			assert.NoError(t, must(simulators.Check(t.Context(), e, simulators.CheckOptions{State: drift(3, 1, c.shape...).At(0), Steps: 2})).Err())
		})
	}
}

var tiny = MLP{Width: 4, Layers: 1}

func TestResumedRunIsBitwiseTheSameOnOtherThreads(t *testing.T) {
	data, path := drift(1, 4, 6), filepath.Join(t.TempDir(), "w.safetensors")
	o := Training{Steps: 30, ValidateEvery: 10, Symmetries: []Symmetry{{Shift: map[string]int{"x": 1}}}, InputNoise: 0.1}
	whole := must(Train(t.Context(), tiny, data, o))

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ctx, cancel := context.WithCancel(t.Context())
	o.Output, o.Progress = path, func(p Progress) {
		if p.Step == 13 {
			cancel()
		}
	}
	_, err := Train(ctx, tiny, data, o)
	require.ErrorIs(t, err, context.Canceled)
	o.Resume = true
	_, err = Train(t.Context(), tiny, drift(2, 4, 6), o)
	assert.ErrorContains(t, err, "other data or settings")
	var steps []int
	o.Progress = func(p Progress) { steps = append(steps, p.Step) }
	assert.Equal(t, whole.Weights(), must(Train(t.Context(), tiny, data, o)).Weights())
	assert.Equal(t, 14, steps[0])
	_, err = Train(t.Context(), tiny, data, o)
	assert.ErrorContains(t, err, "no interrupted run")
}

type explodesAt int

func (s explodesAt) Rate(step int) float64 {
	if step >= int(s) {
		return 1e6
	}
	return 0.01
}

func TestDivergenceKeepsTheBestWeights(t *testing.T) {
	data, path := drift(1, 4, 6), filepath.Join(t.TempDir(), "w.safetensors")
	_, err := Train(t.Context(), tiny, data, Training{Steps: 200, Schedule: explodesAt(100), Output: path})
	require.ErrorIs(t, err, ErrDiverged)
	assert.ErrorContains(t, err, path)
	// Nor does a run that only gets worse replace them.
	_, err = Train(t.Context(), tiny, data, Training{Steps: 1, Rate: 1.5, Output: path})
	assert.ErrorContains(t, err, "diverged at step 1")
	assert.Less(t, skill(must(Load(path)), data, 1), 0.7, "the surviving weights")
}

func TestTheBestWeightsWinAndValidationIsHeldOut(t *testing.T) {
	// The weight moves from 0 to the training stretch's value, past the validation stretch's on the way.
	data := fields.NewState(must(fields.NewLayout(fields.Field{Name: "a"})), []float64{0, 1, 2, 3, 4}, 0)
	copy(data.Data, []float64{-1, 1, -1, 1, 0.5})
	w := must(Training{Steps: 100, Rate: 0.05, ValidateEvery: 1, Validation: 0.2}.Fit(t.Context(), data, Objective{
		Loss: func(l *Layers, frames, _ graph.Value) graph.Value {
			return frames.Abs().Sub(l.Parameter("level", 0, 0)).Square().Mean()
		}}))
	assert.InDelta(t, 0.5, w.Tensors["level"].Data[0], 0.03)
}

func TestTrainerTakesTheStepsOfAdamW(t *testing.T) {
	const steps, rate, decay, clip = 12, 0.05, 0.1, 2.5
	target := []float64{3, -1}
	w := must(Training{Steps: steps, Schedule: optim.Constant(rate), WeightDecay: decay, Clip: clip}.Fit(t.Context(), drift(1, 1, 4), Objective{
		Loss: func(l *Layers, _, _ graph.Value) graph.Value {
			return l.Parameter("x", 0, 0, 2).Sub(graph.Const(target)).Square().Sum().MulConst(0.5)
		}}))
	want := must(optim.Adam{Rate: rate, Iterations: steps, WeightDecay: decay}.Minimize(t.Context(), optim.Problem{Start: []float64{0, 0},
		Evaluate: func(x, gradient []float64) (float64, error) {
			norm := floats.Norm(floats.SubTo(gradient, x, target), 2)
			floats.Scale(min(1, clip/norm), gradient)
			return norm, nil
		}})).X
	assert.InEpsilonSlice(t, want, w.Tensors["x"].Data, 1e-5)
}

func TestFineTuningStartsFromTheGivenWeights(t *testing.T) {
	data := drift(1, 4, 6)
	first := must(Train(t.Context(), tiny, data, Training{Steps: 100, Rate: 0.02}))
	o := Training{Steps: 1, Rate: 1e-9, Start: first.Weights(), Rollout: 2}
	assert.InDelta(t, skill(first, data, 1), skill(must(Train(t.Context(), tiny, drift(2, 4, 6), o)), data, 1), 1e-4)
	_, err := Train(t.Context(), tiny, drift(1, 4, 8), o)
	assert.ErrorContains(t, err, "another grid")
}

func TestBadTrainingInputIsRefused(t *testing.T) {
	_, err := Training{Rollout: 2}.Fit(t.Context(), drift(1, 2, 6), Objective{})
	assert.ErrorContains(t, err, "only to emulators")
	type setup struct {
		Training
		data    *fields.State
		network Architecture
	}
	for text, spoil := range map[string]func(*setup){
		"u[2] is NaN in frame 3":   func(s *setup) { s.data.Member(3, 1)[2] = math.NaN() },
		"frames 8 and 9":           func(s *setup) { s.data.Times[9] = 1.1 },
		"too few":                  func(s *setup) { s.Rollout = 5 },
		"must not be negative":     func(s *setup) { s.Batch = -1 },
		`direction "z"`:            func(s *setup) { s.Symmetries = []Symmetry{{Reflect: []string{"z"}}} },
		"sizes must be positive":   func(s *setup) { s.network = FNO{Width: -3} },
		"-1 layers":                func(s *setup) { s.network = CNN{Layers: -1} },
		"too wide for an axis":     func(s *setup) { s.network = CNN{Kernel: 15} },
		"without an output file":   func(s *setup) { s.Resume = true },
		"must be between 0 and 1":  func(s *setup) { s.Validation = 1 },
		"too large to standardise": func(s *setup) { s.data.Data[0] = 1e300 },
	} {
		s := setup{data: drift(1, 2, 6), network: tiny}
		spoil(&s)
		_, err := Train(t.Context(), s.network, s.data, s.Training)
		assert.ErrorContains(t, err, text)
	}
}

func TestDamagedWeightsAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w.safetensors")
	must(Train(t.Context(), MLP{Width: 4}, drift(1, 2, 6), Training{Steps: 1, Output: path}))
	good := must(os.ReadFile(path))
	open := func(data []byte) error {
		w, err := ParseWeights(data)
		if err == nil {
			_, err = New(w, nil)
		}
		return err
	}
	for n := range good {
		assert.ErrorContains(t, open(good[:n]), "truncated")
	}
	for text, edit := range map[string][2]string{
		`"hidden0.weight" has shape [6 4]`: {`width\":4`, `width\":5`},
		`"hidden2.weight" is missing`:      {`layers\":2`, `layers\":3`},
		`no use for tensor "hidden1.bias"`: {`layers\":2`, `layers\":1`},
		`format version is "2"`:            {`"format_version":"1"`, `"format_version":"2"`},
		`architecture "vae"`:               {`"mlp"`, `"vae"`},
		`convert it to F32`:                {`"F32"`, `"I32"`},
	} {
		assert.ErrorContains(t, open([]byte(strings.Replace(string(good), edit[0], edit[1], 1))), text)
	}
	assert.ErrorContains(t, open(append(slices.Clone(good[:len(good)-4]), 0, 0, 0xc0, 0x7f)), "holds NaN")
	rng := rand.New(rand.NewPCG(1, 0))
	refused := 0
	for range 2000 { // none may panic
		data := slices.Clone(good)
		data[rng.IntN(len(data))] = "0123456789-,[]\"x"[rng.IntN(16)]
		if open(data) != nil {
			refused++
		}
	}
	assert.GreaterOrEqual(t, refused, 500, "edits noticed, of 2000")
}

func TestSymmetryFollowsStaggeredCoordinates(t *testing.T) {
	faces, centres := fields.Uniform("x_face", 4, 1, 1), fields.Uniform("x", 4, 0.5, 1)
	faces.Period, faces.Direction, centres.Period = 4, "x", 4
	l := must(fields.NewLayout(fields.Field{Name: "u", Axes: []fields.Axis{faces}}, fields.Field{Name: "h", Axes: []fields.Axis{centres}}))
	s := must(Symmetry{Reflect: []string{"x"}, Shift: map[string]int{"x": 1}, Negate: []string{"u"}}.compile(l))
	// The new value at x is the old one at 1 - x.
	assert.Equal(t, permutation{{3, -1}, {2, -1}, {1, -1}, {0, -1}, {4, 1}, {7, 1}, {6, 1}, {5, 1}}, s.powers[0])
	group, seen := []symmetry{s, must(Symmetry{Shift: map[string]int{"x": 1}}.compile(l))}, map[[8]move]bool{}
	rng, scratch := rand.New(rand.NewPCG(1, 0)), new([2]permutation)
	for range 200 {
		if p := randomSymmetry(rng, group, scratch); p != nil {
			seen[[8]move(p)] = true
		}
	}
	assert.Len(t, seen, 8, "the symmetries of a square")
	faces.Direction = ""
	l = must(fields.NewLayout(fields.Field{Name: "u", Axes: []fields.Axis{faces}}, fields.Field{Name: "h", Axes: []fields.Axis{centres}}))
	_, err := Symmetry{Shift: map[string]int{"x": 1}}.compile(l)
	assert.ErrorContains(t, err, "[x_face] too")
}
