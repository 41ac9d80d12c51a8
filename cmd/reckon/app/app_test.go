package app_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/app"
	"github.com/reckon-da/reckon/cmd/reckon/internal/command"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

const twin = "model: {name: lorenz96, n: 8}\ntwin: {steps: 20, spin_up: 100}\nobservations: {sigma: 1, every: 2}\n" +
	"background: {sigma: 1}\nmethod: {name: etkf, members: 10}\n"

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(data)
}

func load(t *testing.T, overrides ...string) *app.Experiment {
	t.Helper()
	e, err := app.Load(t.Context(), write(t, t.TempDir(), "e.yaml", twin), overrides...)
	require.NoError(t, err)
	t.Cleanup(e.Close)
	return e
}

func run(t *testing.T, e *app.Experiment, o app.RunOptions) *app.Summary {
	t.Helper()
	summary, err := e.Run(t.Context(), o)
	require.NoError(t, err)
	return summary
}

// expect runs the command line in this process.
func expect(t *testing.T, status int, text string, args ...string) {
	t.Helper()
	var output strings.Builder
	assert.Equal(t, status, command.Main(t.Context(), args, &output, &output), "%v: %s", args, &output)
	assert.Contains(t, output.String(), text, args)
}

var names atomic.Int64

// newName is one that no test has registered.
func newName() string { return "own-" + strconv.FormatInt(names.Add(1), 10) }

type methodFunc func(context.Context, assimilation.Problem) (*assimilation.Result, error)

func (f methodFunc) Run(ctx context.Context, p assimilation.Problem) (*assimilation.Result, error) {
	return f(ctx, p)
}

type hooked struct{ assimilation.Method }

func (hooked) UsesHooks() {}

var _ app.HookedMethod = hooked{}

func registerMethod(method assimilation.Method) string {
	name := newName()
	app.RegisterMethod(name, "", struct{}{}, func(struct{}, app.Env) (assimilation.Method, error) { return method, nil })
	return name
}

func registerModel[S any](name string, defaults S, model simulators.Dynamics, err error) string {
	app.RegisterModel(name, "", defaults, func(S, app.Env) (simulators.Dynamics, error) { return model, err })
	return name
}

func decay(n int) *simulators.Model { return simulators.FromTendency(n, 0.01, graph.Value.Neg) }

func TestAMethodWithoutHooksScoresAsOneWithThem(t *testing.T) {
	e := load(t, "method=3dvar", "forecast.steps=3", "output.every=7", "output.csv=true")
	streamed, replayed := t.TempDir(), t.TempDir()
	want := run(t, e, app.RunOptions{Dir: streamed})
	e.Method = methodFunc(e.Method.Run)
	got := run(t, e, app.RunOptions{Dir: replayed, Resume: true})
	assert.Equal(t, []float64{want.RMSE, want.RMSEAnalysis, want.ForecastRMSE}, []float64{got.RMSE, got.RMSEAnalysis, got.ForecastRMSE})
	for _, name := range []string{"analysis.nc", "analysis.csv", "forecast.nc"} {
		assert.Equal(t, read(t, streamed, name), read(t, replayed, name), name)
	}
	assert.Contains(t, read(t, replayed, "report.html"), "Run from Go")
	assert.Contains(t, read(t, replayed, "summary.json"), "app_test.methodFunc")
}

func TestAMethodThatCorrectsAnotherIsScoredOnItsOwnResult(t *testing.T) {
	e := load(t)
	inner := e.Method
	e.Method = methodFunc(func(ctx context.Context, p assimilation.Problem) (*assimilation.Result, error) {
		result, err := inner.Run(ctx, p)
		for i, time := range result.Analysis.Times {
			for j, x := range p.Truth(time) {
				result.Analysis.At(i)[j] = x + 3
			}
		}
		return result, err
	})
	assert.InDelta(t, 3, run(t, e, app.RunOptions{}).RMSE, 1e-12)
}

func TestAMethodsResultIsVetted(t *testing.T) {
	path := write(t, t.TempDir(), "e.yaml", twin+"forecast: {steps: 2}\nestimate: {forcing: {sigma: 1}}")
	giving := func(change func(*assimilation.Result) *assimilation.Result) methodFunc {
		return func(_ context.Context, p assimilation.Problem) (*assimilation.Result, error) {
			return change(&assimilation.Result{Analysis: fields.NewState(p.Dynamics.Layout(), slices.Clone(p.Times[:2]), 1)}), nil
		}
	}
	type result = *assimilation.Result
	for want, change := range map[string]func(result) result{
		"neither a Result nor an error": func(result) result { return nil },
		"gave no estimate":              func(r result) result { r.Analysis = nil; return r },
		"Result.Analysis has 3 values":  func(r result) result { r.Analysis.Data = r.Analysis.Data[:3]; return r },
		"Result.Std has 0 values":       func(r result) result { r.Std = &fields.State{}; return r },
		"give increasing times":         func(r result) result { r.Analysis.Times[1] = 0; return r },
		"x[1] at time 0.01 is not":      func(r result) result { r.Analysis.Data[9] = math.NaN(); return r },
	} {
		dir, set := filepath.Join(t.TempDir(), "out"), "method="+registerMethod(giving(change))
		expect(t, 1, want, "run", path, "--set", set, "--out", dir)
		expect(t, 1, want, "check", path, "--set", set)
		assert.NoDirExists(t, dir)
	}
	silent := registerMethod(hooked{giving(func(result) result { return &assimilation.Result{} })})
	expect(t, 1, "gave no estimate", "run", path, "--set", "method="+silent, "--out", t.TempDir())

	bare, dir := registerMethod(giving(func(r result) result { return r })), t.TempDir()
	for _, want := range []string{"2 of the 21 times", "Result.Forecast empty", "no estimate of forcing", "saves no restarts"} {
		expect(t, 0, want, "run", path, "--set", "method="+bare, "--out", dir, "--resume", "--set", "output.report=false")
	}
	expect(t, 0, bare, "compare", path, "--methods", "etkf,"+bare, "--out", dir)
}

func TestRunFromGoResumes(t *testing.T) {
	e, whole, parts := load(t, "output.report=false"), t.TempDir(), t.TempDir()
	e.Method = hooked{e.Method}
	want := run(t, e, app.RunOptions{Dir: whole})

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	e.Problem.Hooks.Stream = func(s assimilation.Snapshot) error {
		if s.Index == 8 {
			stop()
		}
		return nil
	}
	_, err := e.Run(ctx, app.RunOptions{Dir: parts})
	require.ErrorIs(t, err, context.Canceled)

	method := e.Method
	e.Method = assimilation.ETKF{Members: 11}
	_, err = e.Run(t.Context(), app.RunOptions{Dir: parts, Resume: true})
	require.ErrorIs(t, err, assimilation.ErrInput)

	var log strings.Builder
	e.Method = method
	got := run(t, e, app.RunOptions{Dir: parts, Resume: true, Log: &log})
	assert.Contains(t, log.String(), "Resuming")
	assert.Equal(t, want.Result.Analysis.Data, got.Result.Analysis.Data)
	assert.Equal(t, read(t, whole, "analysis.nc"), read(t, parts, "analysis.nc"))
}

func TestALoadedProblemRunsWithoutTheExperiment(t *testing.T) {
	e := load(t)
	result, err := e.Method.Run(t.Context(), e.Problem)
	require.NoError(t, err)
	summary := run(t, e, app.RunOptions{})
	assert.Equal(t, result.Analysis.Data, summary.Result.Analysis.Data)
	assert.Equal(t, result.Scores.RMSE, summary.RMSEAnalysis)
	assert.True(t, math.IsNaN(summary.ForecastRMSE))
}

func TestMistakesFromGo(t *testing.T) {
	_, err := app.Load(t.Context(), "l96-enkf", "method.membres=3")
	assert.ErrorIs(t, err, assimilation.ErrInput)
	assert.ErrorContains(t, err, `did you mean "members"?`)
	for want, change := range map[string]func(*app.Experiment){
		"Method is nil":            func(e *app.Experiment) { e.Method = nil },
		"Problem.Dynamics must":    func(e *app.Experiment) { e.Problem.Dynamics = nil },
		"must keep the fields [x]": func(e *app.Experiment) { e.Problem.Dynamics = decay(3) },
		"Times is empty":           func(e *app.Experiment) { e.Problem.Times = nil },
		"closed":                   (*app.Experiment).Close,
	} {
		e := load(t)
		change(e)
		_, err := e.Run(t.Context(), app.RunOptions{})
		assert.ErrorIs(t, err, assimilation.ErrInput)
		assert.ErrorContains(t, err, want)
	}
}

func TestAModelThatCannotRunIsRefusedAtItsLine(t *testing.T) {
	for want, name := range map[string]string{
		"returned nil":            registerModel(newName(), struct{}{}, nil, nil),
		"must return the model":   registerModel(newName(), struct{}{}, (*simulators.Model)(nil), nil),
		"too deep":                registerModel(newName(), struct{}{}, nil, errors.New("too deep")),
		"needs either a Tendency": registerModel(newName(), struct{}{}, &simulators.Model{}, nil),
	} {
		_, err := app.Load(t.Context(), write(t, t.TempDir(), "e.yaml", strings.Replace(twin, "lorenz96, n: 8", name, 1)))
		assert.ErrorIs(t, err, assimilation.ErrInput)
		assert.ErrorContains(t, err, "e.yaml:1: model: ")
		assert.ErrorContains(t, err, want)
	}
}

type one[T any] struct {
	Value T `yaml:"value"`
}

type tree struct {
	Branches []tree `yaml:"branches"`
}

func refusal[S any](name string, defaults S) (message any) {
	defer func() { message = recover() }()
	registerModel(name, defaults, nil, nil)
	return ""
}

func TestMistakesInRegistering(t *testing.T) {
	type (
		reserved struct {
			Unit string `yaml:"time_unit"`
		}
		misspelt struct {
			N int `yaml:"n" check:"postive"`
		}
		unexported struct {
			n int `yaml:"n"`
		}
	)
	for want, got := range map[string]any{
		"registered twice":         refusal(registerModel(newName(), struct{}{}, nil, nil), struct{}{}),
		"letters, digits":          refusal("a, b", struct{}{}),
		"use a struct":             refusal("m", &one[int]{}),
		`tag it yaml:"depth"`:      refusal("m", struct{ Depth int }{}),
		"capital letter":           refusal("m", unexported{n: 1}),
		`has a key "time_unit"`:    refusal("m", reserved{}),
		`did you mean "positive"?`: refusal("m", misspelt{}),
		"holds itself":             refusal("m", tree{}),
		"not a pointer":            refusal("m", struct{ *tree }{}),
		"give a [2]int":            refusal("m", one[[2]int]{}),
		"give a map[int]int":       refusal("m", one[map[int]int]{}),
		"give a interface {}":      refusal("m", one[[]any]{}),
		"give a time.Time":         refusal("m", one[time.Time]{}),
	} {
		assert.Contains(t, got, want)
	}
	assert.PanicsWithValue(t, `cannot register the method "m": the build function is nil; pass one`,
		func() { app.RegisterMethod("m", "", struct{}{}, nil) })
}

func init() { registerModel("drifters", one[int8]{}, decay(2), nil) }

func TestANameOfOnesOwnHidesABuiltin(t *testing.T) {
	args := []string{"check", write(t, t.TempDir(), "e.yaml", twin), "--set"}
	expect(t, 0, "the model drifters is this program's own", append(args, "model={name: drifters, value: 3}")...)
	expect(t, 2, "out of range", append(args, "model={name: drifters, value: 300}")...)
}

func TestAFileInTheSettingsFollowsTheExperiment(t *testing.T) {
	type settings struct {
		Table string `yaml:"table" check:"required,file"`
	}
	name, dir, out := newName(), t.TempDir(), t.TempDir()
	app.RegisterModel(name, "", settings{}, func(s settings, _ app.Env) (simulators.Dynamics, error) {
		text, err := os.ReadFile(s.Table)
		return decay(len(text)), err
	})
	path := write(t, dir, "e.yaml", strings.Replace(twin, "lorenz96, n: 8", name+", table: size.txt", 1))
	expect(t, 2, "size.txt does not exist", "check", path)
	write(t, dir, "size.txt", "abc")
	expect(t, 0, "Wrote", "simulate", path, "--out", out)
	expect(t, 0, name+", 3 values", "check", filepath.Join(out, "experiment.yaml"))

	expect(t, 0, "Shard", "compare", path, "--out", out, "--shard", "1/1")
	write(t, dir, "size.txt", "abcd")
	expect(t, 2, "no record", "compare", path, "--out", out, "--merge")
}

func TestRecordsOfOtherDefaultsAreNotMerged(t *testing.T) {
	name, defaults := newName(), one[*int]{new(10)}
	app.RegisterMethod(name, "", defaults, func(s one[*int], _ app.Env) (assimilation.Method, error) {
		return assimilation.ETKF{Members: *s.Value}, nil
	})
	args := []string{"compare", write(t, t.TempDir(), "e.yaml", twin), "--methods", name, "--out", t.TempDir()}
	expect(t, 0, "Shard", append(args, "--shard=1/1")...)
	expect(t, 0, name, append(args, "--merge")...)
	*defaults.Value = 12 // as an edit of the program would
	expect(t, 2, "no record", append(args, "--merge")...)
}
