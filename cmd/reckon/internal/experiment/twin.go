package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

// twinCompute is fixed, so that every precision and back end is given the same truth and observations.
var twinCompute = graph.Options{}

type twinKeys struct {
	At config.Node

	Steps      int                  `yaml:"steps" check:"required,nonnegative" doc:"how many steps of the model's dt to simulate"`
	SpinUp     *int                 `yaml:"spin_up" check:"nonnegative" doc:"steps to discard first; the model's own number by default, or 0 after a start with a mean or file"`
	Start      startKeys            `yaml:"start" doc:"the state before spin-up; the model's own by default"`
	Irregular  bool                 `yaml:"irregular" doc:"observe at as many times, but drawn uniformly over the same span"`
	Model      registry.ModelChoice `yaml:"model" doc:"the model of the truth, if it differs from the assimilating one"`
	Variables  map[string]string    `yaml:"variables" doc:"its fields, as in {field: field_of_the_truth}; matched by name by default"`
	ModelError *errorKeys           `yaml:"model_error" doc:"noise added to the truth at each step, with the keys of model_error"`
}

type startKeys struct {
	Mean  config.ByField `yaml:"mean" doc:"the state"`
	Sigma config.ByField `yaml:"sigma" check:"nonnegative" doc:"standard deviation of noise added to it"`
	Source
}

// twin simulates a truth, the same one each time.
type twin struct {
	dynamics simulators.Dynamics
	forcing  *simulators.Forcing
	noise    prob.Distribution
	from     []int // where each variable of the assimilating model is in the truth's, or -1; nil if they are the same
}

func (b *builder) startTwin(ctx context.Context) error {
	keys := b.Twin
	if keys == nil {
		return nil
	}
	w, err := b.newTwin()
	if err != nil {
		return err
	}
	truth, err := b.twinTimes()
	if err != nil {
		return err
	}
	if _, _, err := simulators.Substeps(w.dynamics, truth.Times[0], truth.Times[min(1, len(truth.Times)-1)]); err != nil {
		return keys.At.Wrap(err)
	}
	if err := b.refuseOversized(ctx, w, truth); err != nil {
		return err
	}
	start, err := b.spinUp(ctx, w, truth.Times[0])
	if err != nil {
		return twinError(keys.At, "spinning up the twin", err)
	}
	truth.simulate = func(ctx context.Context, visit func([]float64) error) error {
		return twinError(keys.At, "simulating the twin's truth", b.rollOut(ctx, w, start, truth.Times, visit))
	}
	if values := len(truth.Times) * truth.size; values <= maxCachedValues {
		truth.cache = make([]float64, 0, values)
	}
	b.Truth = truth
	return nil
}

// twinError tells a simulation that failed from one that was set up wrongly.
func twinError(at config.Node, doing string, err error) error {
	if _, blewUp := errors.AsType[*simulators.BlowUpError](err); blewUp || errors.Is(err, context.Canceled) || errors.Is(err, errEnough) {
		return fmt.Errorf("%s: %w", doing, err)
	}
	return at.Wrap(err)
}

func (b *builder) newTwin() (w *twin, err error) {
	keys := b.Twin
	w = &twin{dynamics: b.Problem.Dynamics, forcing: b.Problem.Forcing}
	if keys.Model.IsSet() {
		if w.dynamics, err = keys.Model.Build(registry.Env{Seed: b.Seed, Compute: twinCompute}); err != nil {
			return nil, err
		}
		if simulators.TraitsOf(w.dynamics).Forcing == nil {
			w.forcing = nil
		}
	}
	if keys.Variables != nil || !w.dynamics.Layout().Equal(b.Layout) {
		if w.from, err = keys.matchFields(b.Layout, w.dynamics.Layout()); err != nil {
			return nil, err
		}
	}
	if keys.Model.IsSet() {
		if w.dynamics, err = withLand(w.dynamics, w.inTruth(b.Layout.Land())); err != nil {
			return nil, keys.Model.At.Wrap(err)
		}
	}
	if keys.ModelError != nil {
		w.noise, err = keys.ModelError.distribution(w.dynamics.Layout(), nil)
	}
	return w, err
}

// inTruth returns the places in the truth of those variables of the assimilating model that have one.
func (w *twin) inTruth(variables []int) (places []int) {
	if w.from == nil {
		return variables
	}
	for _, i := range variables {
		if w.from[i] >= 0 {
			places = append(places, w.from[i])
		}
	}
	return places
}

func (k *twinKeys) matchFields(model, truth *fields.Layout) ([]int, error) {
	at := k.At.Key("variables")
	for _, name := range at.Keys() {
		if err := cmp.Or(config.CheckField(at, name, model), config.CheckField(at.Key(name), k.Variables[name], truth)); err != nil {
			return nil, err
		}
	}
	from := slices.Repeat([]int{-1}, model.Size())
	for _, name := range model.Names() {
		start, end := model.Range(name)
		source, sourceEnd := truth.Range(cmp.Or(k.Variables[name], name))
		if sourceEnd > source && sourceEnd-source != end-start {
			return nil, k.At.Errorf("the field %q has %d values in the model but %d in the truth", name, end-start, sourceEnd-source)
		}
		for i := range sourceEnd - source {
			from[start+i] = source + i
		}
	}
	if slices.Max(from) < 0 {
		return nil, k.At.Errorf("the truth has the fields %v and the model %v; pair them with variables: {%s: %s}",
			truth.Names(), model.Names(), model.Names()[0], truth.Names()[0])
	}
	return from, nil
}

// twinTimes lays out a truth on the model's steps, and on any irregular observation times as well.
func (b *builder) twinTimes() (*Truth, error) {
	steps, dt := b.Twin.Steps, b.Problem.Dynamics.TimeStep()
	if steps+b.Forecast.Steps > maxTimes {
		return nil, b.Twin.At.Key("steps").Errorf("the limit is %d steps, the forecast included", maxTimes)
	}
	start, err := b.bound("start", b.Time.Start, 0)
	if err != nil {
		return nil, err
	}
	times := regular(start, dt, steps+b.Forecast.Steps)
	truth := &Truth{Times: times, observed: times[:steps+1], span: [2]float64{start, times[steps]},
		layout: b.Layout, size: b.Layout.Size(), dt: dt}
	if !b.Twin.Irregular {
		return truth, nil
	}
	// The draws lie on a fine grid, so that no two times are close enough to be taken for one.
	const ticks = 1000
	random, drawn := b.random(streamTwinTimes), map[int]bool{0: true, steps * ticks: true}
	for len(drawn) <= steps {
		drawn[random.IntN(steps*ticks)] = true
	}
	truth.observed = nil
	for tick := range drawn {
		time := times[tick/ticks] + float64(tick%ticks)/ticks*dt
		truth.observed = append(truth.observed, time)
		if tick%ticks != 0 {
			truth.Times = append(truth.Times, time)
		}
	}
	slices.Sort(truth.observed)
	slices.Sort(truth.Times)
	return truth, nil
}

// spinUp returns the truth's first state.
func (b *builder) spinUp(ctx context.Context, w *twin, time float64) ([]float64, error) {
	keys, layout, traits := b.Twin.Start, w.dynamics.Layout(), simulators.TraitsOf(w.dynamics)
	random := b.random(streamTwinStart)
	state, steps, err := make([]float64, layout.Size()), 0, keys.checkUnused()
	switch {
	case err != nil:
	case keys.File.IsSet() && keys.Mean.IsSet():
		err = keys.At.Errorf("give either mean or file, not both")
	case keys.File.IsSet():
		state, err = b.stateAt(keys.Source, layout, time, wholeFrame)
	case keys.Mean.IsSet():
		state, err = keys.Mean.Expand(layout)
	case traits.Start != nil:
		traits.Start(random, state)
		steps = traits.SpinUp
	default:
		err = prob.Gaussian{Sigma: 1}.Sample(random, state)
		steps = traits.SpinUp
	}
	if err != nil {
		return nil, err
	}
	if keys.File.IsSet() {
		b.warnOfChangedStart(fmt.Sprintf("the twin's start in %s", keys.File), w.dynamics, state, time, w.forcing)
	} else if keys.Mean.IsSet() {
		b.warnOfChangedStart("the twin's start", w.dynamics, state, time, w.forcing)
	}
	if keys.Sigma.IsSet() {
		sigmas, err := keys.Sigma.ExpandOr(layout, 0)
		if err != nil {
			return nil, err
		}
		for i, sigma := range sigmas {
			state[i] += sigma * random.NormFloat64()
		}
	}
	if steps = *cmp.Or(b.Twin.SpinUp, &steps); steps == 0 {
		return state, nil
	}
	options := simulators.RolloutOptions{Start: time, Steps: steps, Forcing: w.forcing, Noise: random, Compute: twinCompute}
	spun := make([]float64, len(state))
	err = simulators.Rollout(ctx, w.dynamics, state, options, func(step int, _ float64, state []float64) error {
		b.progress(assimilation.Progress{Stage: "spin-up", Done: step, Total: steps})
		if step == steps {
			copy(spun, state)
		}
		return nil
	})
	return spun, err
}

func (b *builder) warnOfChangedStart(what string, d simulators.Dynamics, state []float64, time float64, forcing *simulators.Forcing) {
	if warning := simulators.StartWarning(d, state, time, forcing); warning != "" {
		b.Warnings = append(b.Warnings, what+": "+warning)
	}
}

// rollOut visits the truth at each time, as a state of the assimilating model with NaN on land.
func (b *builder) rollOut(ctx context.Context, w *twin, start, times []float64, visit func([]float64) error) error {
	random := b.random(streamTwinNoise)
	options := simulators.RolloutOptions{Times: times, Forcing: w.forcing, Noise: random, Compute: twinCompute}
	mapped := make([]float64, len(w.from))
	var perturbed, masked []float64
	layout := w.dynamics.Layout()
	hasLand := layout.Land() != nil
	if w.noise != nil {
		perturbed = make([]float64, len(start))
	}
	return simulators.Rollout(ctx, w.dynamics, start, options, func(k int, _ float64, state []float64) error {
		if w.noise != nil && k > 0 {
			if err := prob.Perturb(w.noise, random, perturbed, state); err != nil {
				return err
			}
			scale := math.Sqrt((times[k] - times[k-1]) / b.Problem.Dynamics.TimeStep()) // the variance is per whole step
			for i := range state {
				state[i] += scale * (perturbed[i] - state[i])
			}
		}
		if hasLand {
			masked = append(masked[:0], state...)
			state = masked
			layout.FillLand(state, math.NaN())
		}
		if w.from == nil {
			return visit(state)
		}
		for i, source := range w.from {
			if mapped[i] = math.NaN(); source >= 0 {
				mapped[i] = state[source]
			}
		}
		return visit(mapped)
	})
}
