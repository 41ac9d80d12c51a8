package experiment

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// Setup is an experiment that is ready to run.
type Setup struct {
	*File
	Problem assimilation.Problem
	// Solver is the method that the file chose; nil after [File.Simulate].
	Solver assimilation.Method
	Layout *fields.Layout
	Clock  dataset.Clock
	// Truth is nil when the experiment has none.
	Truth *Truth
	// Instruments holds each instrument's observations, in the file's order.
	Instruments []Instrument
	// Skipped counts the missing values that were dropped while reading observations.
	Skipped int
	// Warnings are doubts about the data.
	Warnings []string

	fromGo bool
}

// Close releases the truth's file or simulation.
func (s *Setup) Close() {
	if s.Truth != nil {
		s.Truth.close()
	}
}

type builder struct {
	Setup
	env      registry.Env
	progress func(assimilation.Progress)
	visit    Visitor
	// landWarnings wait for the observations, whose reading starts the Warnings anew.
	landWarnings []string
	lateLand     []lateLand
}

// Visitor receives the true state at setup.Truth.Times[frame]. The setup has no observations yet.
type Visitor func(setup *Setup, frame int, state []float64) error

// Each use of randomness has its own stream, so that changing one part of an experiment leaves the others' draws alone.
const (
	streamTwinStart = iota + 0x7477696e
	streamTwinTimes
	streamTwinNoise
	streamBackground
	streamClimate
	streamInstruments // and one more for each further instrument
)

func (b *builder) random(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(b.Seed, stream)) }

// Build reads the files, or simulates the twin, and assembles the problem and its method.
func (f *File) Build(ctx context.Context, progress func(assimilation.Progress)) (*Setup, error) {
	if !f.Method.IsSet() {
		return nil, f.At.Errorf("the key \"method\" is missing, as in method: {name: weak-4dvar}; see \"%s list methods\"", program.Name)
	}
	if len(f.Observations) == 0 {
		return nil, f.At.Errorf("the key \"observations\" is missing, as in observations: {file: observations.csv, sigma: 1}")
	}
	return f.build(ctx, progress, nil, (*builder).buildModel, (*builder).findLand, (*builder).buildMethod, (*builder).buildData, (*builder).buildProblem)
}

// Simulate builds only the model, the truth and the observations. It passes each true state to visit, in order.
func (f *File) Simulate(ctx context.Context, progress func(assimilation.Progress), visit Visitor) (*Setup, error) {
	if f.Twin == nil && f.Truth == nil {
		return nil, f.At.Errorf("there is nothing to simulate; add a block such as twin: {steps: 100}")
	}
	return f.build(ctx, progress, visit, (*builder).buildModel, (*builder).findLand, (*builder).buildData)
}

func (f *File) build(ctx context.Context, progress func(assimilation.Progress), visit Visitor,
	stages ...func(*builder, context.Context) error) (*Setup, error) {
	return f.buildWith(ctx, &builder{progress: progress, visit: visit}, stages)
}

func (f *File) buildWith(ctx context.Context, b *builder, stages []func(*builder, context.Context) error) (*Setup, error) {
	b.Setup = Setup{File: f, Clock: dataset.Clock{Unit: f.Model.TimeUnit}}
	b.env = registry.Env{Seed: f.Seed, Memory: int64(f.Compute.Memory), Compute: graph.Options{Backend: graph.Backend(f.Compute.Backend)}}
	if f.Compute.Precision == "float32" {
		b.env.Compute.Precision = graph.Float32
	}
	for _, stage := range stages {
		if err := stage(b, ctx); err != nil {
			b.Close()
			if late, ok := errors.AsType[lateLand](err); ok {
				return f.buildWith(ctx, &builder{progress: b.progress, visit: b.visit, lateLand: append(b.lateLand, late)}, stages)
			}
			return nil, b.DatedError(err)
		}
	}
	return &b.Setup, nil
}

func (b *builder) buildModel(context.Context) error {
	dynamics, err := b.Model.Build(b.env)
	if err != nil {
		return err
	}
	b.Layout, b.env.Layout, b.env.Model = dynamics.Layout(), dynamics.Layout(), b.Model.Name
	b.Problem = assimilation.Problem{
		Dynamics: dynamics, Forecast: b.Forecast.Steps, BackgroundCheck: b.BackgroundCheck, BurnIn: b.Scores.BurnIn,
		Compute: b.env.Compute, Memory: b.env.Memory, Seed: b.Seed, Hooks: assimilation.Hooks{Keep: -1},
	}
	return nil
}

func (b *builder) buildMethod(context.Context) (err error) {
	if b.env.Compute.Backend != graph.CPU { // find out that it is missing before simulating anything
		x := graph.Input("x")
		if _, err := graph.Compile([]graph.Value{x}, []graph.Value{x.Neg()}, b.env.Compute); err != nil {
			return b.At.Key("compute").Key("backend").Wrap(err)
		}
	}
	b.Solver, err = b.Method.Build(b.env)
	return err
}

// buildData reads observation files first, since dates count from the first observation.
func (b *builder) buildData(ctx context.Context) error {
	if err := b.readInstruments(); err != nil {
		return err
	}
	b.Warnings = append(b.Warnings, b.landWarnings...)
	if err := b.readTruth(); err != nil {
		return err
	}
	if err := b.readForcing(); err != nil {
		return err
	}
	if err := b.checkTruthStart(ctx); err != nil {
		return err
	}
	if err := b.startTwin(ctx); err != nil {
		return err
	}
	return b.sampleInstruments(ctx)
}

func (b *builder) buildProblem(ctx context.Context) (err error) {
	for _, instrument := range b.Instruments {
		b.Problem.Observations.Groups = append(b.Problem.Observations.Groups, instrument.Groups...)
	}
	if b.Problem.Observations.Count() == 0 {
		return b.At.Key("observations").Errorf("there is not one observed value")
	}
	if b.Problem.Times, err = b.stateTimes(); err != nil {
		return err
	}
	if b.Truth != nil {
		b.Truth.axis = b.Problem.Times
	}
	// A row without values has done its part by extending the axis.
	b.Problem.Observations.Groups = slices.DeleteFunc(b.Problem.Observations.Groups, func(g operators.Group) bool { return len(g.Values) == 0 })
	if b.ModelError != nil {
		if b.Problem.ModelError, err = b.ModelError.distribution(b.Layout, nil); err != nil {
			return err
		}
	}
	if err := b.buildPrior(ctx); err != nil {
		return err
	}
	if err := b.buildEstimate(); err != nil {
		return err
	}
	if !b.Decoder.IsSet() {
		return nil
	}
	attach, err := b.Decoder.Build(b.env)
	if err != nil {
		return err
	}
	return b.Decoder.At.Wrap(attach(&b.Problem))
}

func (b *builder) readForcing() error {
	declared := simulators.TraitsOf(b.Problem.Dynamics).Forcing
	switch {
	case b.Forcing == nil && declared != nil && declared.Func == nil && len(declared.Times) == 0:
		return b.Model.At.Errorf("the forcing %s has no values; add a block such as forcing: {file: forcing.nc}",
			strings.Join(declared.Layout.Names(), ", "))
	case b.Forcing == nil:
		return nil
	case declared == nil:
		return b.Forcing.At.Errorf("the model %s takes no time-varying forcing", b.Model.Name)
	}
	series, err := b.Forcing.completeSeries(declared.Layout, b.Clock, nil)
	if err != nil {
		return err
	}
	if series.Members > 1 {
		return b.Forcing.At.Errorf("%s has %d members; pick one with \"select\"", b.Forcing.File, series.Members)
	}
	if b.Twin != nil && b.Clock.Epoch == "" {
		b.Clock = series.Clock // the twin takes its dates from the forcing
	}
	b.Problem.Forcing = &simulators.Forcing{Layout: declared.Layout, Times: series.Times, Data: series.Data, Hold: b.Forcing.Hold}
	return nil
}

func (b *builder) buildEstimate() error {
	var known []string
	for _, parameter := range simulators.TraitsOf(b.Problem.Dynamics).Parameters {
		known = append(known, parameter.Name)
	}
	block := b.At.Key("estimate")
	for _, name := range block.Keys() {
		if _, _, err := simulators.ParameterLayout(b.Problem.Dynamics, name); err != nil {
			return block.Key(name).Errorf("the model %s has no parameter %q; %s", b.Model.Name, name, config.Suggest(name, known))
		}
		keys := b.Estimate[name]
		b.Problem.Estimate = append(b.Problem.Estimate, assimilation.ParameterPrior{Name: name, Mean: keys.Mean, Sigma: keys.Sigma})
	}
	return nil
}

// Heading is the experiment's title, or failing that the name of its file.
func (f *File) Heading() string { return cmp.Or(f.Title, f.Document.Name) }
