package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

type guessKeys struct {
	Method  string         `yaml:"method" check:"oneof=nearest next linear background" doc:"each variable's nearest or next observation in time, a line between them, or the background mean; by default whichever of nearest and background fits better"`
	Default config.ByField `yaml:"default" doc:"the value of variables that are never observed"`
	Source
}

type backgroundKeys struct {
	Mean meanKey `yaml:"mean" doc:"by field; or first-guess; or perturbed-truth, the truth plus a draw from this background. By default the state in file, else the ensemble's mean, else first-guess"`
	errorKeys
	Ensemble *ensembleKeys `yaml:"ensemble" doc:"learn the mean and covariance from the times and members of a file, or without one from a free run of the model"`
	Source
}

type ensembleKeys struct {
	Members     int      `yaml:"members" check:"min=2" doc:"states to take from the free run; 200 by default"`
	Every       int      `yaml:"every" check:"positive" doc:"model steps between them; 20 by default"`
	TaperLength float64  `yaml:"taper_length" check:"positive" doc:"localize the covariance by exp(-d²/2L²) with this L (km on the sphere)"`
	Scale       float64  `yaml:"scale" check:"positive" doc:"multiplies the ensemble's standard deviations; 1 by default"`
	Weight      *float64 `yaml:"weight" check:"fraction" doc:"the ensemble's share of a hybrid with the covariance that sigma gives; 0.5 by default"`
	Source
}

// meanKey is numbers by field, or a word for where to take them from.
type meanKey struct {
	word   string
	values config.ByField
}

const (
	onFirstGuess = "first-guess"
	onTruth      = "perturbed-truth"
)

// Kind says what the key takes.
func (meanKey) Kind() string { return "by field, or a word" }

// DecodeNode reads the word or the numbers.
func (m *meanKey) DecodeNode(n config.Node) error {
	if word := n.String(); word == onFirstGuess || word == onTruth {
		m.word = word
		return nil
	}
	err := n.Decode(&m.values)
	if err != nil && !n.IsBlock() && !n.IsList() {
		return fmt.Errorf("%w (the words allowed are %s and %s)", err, onFirstGuess, onTruth)
	}
	return err
}

// buildPrior sets the problem's background and first guess.
func (b *builder) buildPrior(ctx context.Context) error {
	var mean []float64
	if b.Background != nil {
		var err error
		if mean, err = b.buildBackground(ctx); err != nil {
			return err
		}
	}
	keys, guess := b.FirstGuess, &b.Problem.FirstGuess
	if err := keys.checkUnused(); err != nil {
		return err
	}
	var err error
	if guess.Defaults, err = guessDefaults(keys, b.Layout); err != nil {
		return err
	}
	switch {
	case keys.File.IsSet() && keys.Method != "":
		return keys.At.Errorf("give either file or method, not both")
	case keys.File.IsSet():
		err = b.readFirstGuess(keys.Source)
	case keys.Method == "background" && mean == nil:
		return keys.At.Key("method").Errorf("this needs a background with a mean of its own")
	case keys.Method == "background":
		guess.State = mean
	case keys.Method != "":
		guess.Method = map[string]operators.GuessMethod{"nearest": operators.GuessNearest, "next": operators.GuessNext, "linear": operators.GuessLinear}[keys.Method]
	}
	return err
}

// readFirstGuess reads the frames after the start too, if the method can start from them.
func (b *builder) readFirstGuess(source Source) (err error) {
	guess, times := &b.Problem.FirstGuess, b.Problem.Times
	if guess.State, err = b.stateAt(source, b.Layout, times[0], priorFrame); err != nil {
		return err
	}
	if _, weak := b.Solver.(assimilation.Weak4DVar); !weak {
		return nil
	}
	reader, err := read(source, b.Layout, b.Clock, dataset.Open)
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()
	dt := b.Problem.Dynamics.TimeStep()
	first, _ := b.frameFrom(reader.Times(), times[0])
	trajectory := &fields.State{Layout: b.Layout, Times: []float64{times[0]}, Data: guess.State}
	for frame := first + 1; frame < len(reader.Times()) && reader.Times()[frame] <= times[len(times)-1]+dt; frame++ {
		members, err := membersAt(source, reader, b.Layout, frame)
		if err != nil {
			return err
		}
		trajectory.Times, trajectory.Data = append(trajectory.Times, reader.Times()[frame]), append(trajectory.Data, meanOf(members)...)
	}
	if len(trajectory.Times) > 1 {
		guess.State, guess.Trajectory = nil, trajectory
	}
	return nil
}

func guessDefaults(keys guessKeys, layout *fields.Layout) (map[string]float64, error) {
	defaults := map[string]float64{}
	for _, name := range keys.Default.Names() {
		if err := config.CheckField(keys.At.Key("default"), name, layout); err != nil {
			return nil, err
		}
	}
	for _, name := range layout.Names() {
		switch values := keys.Default.Field(name); {
		case len(values) == 1:
			defaults[name] = values[0]
		case len(values) > 1:
			return nil, keys.At.Key("default").Errorf("expected one number for each field; a whole state can come from a file")
		}
	}
	return defaults, nil
}

// buildBackground returns the background's mean, which is nil when it is left to the first guess.
func (b *builder) buildBackground(ctx context.Context) (mean []float64, err error) {
	keys := b.Background
	if err := keys.checkUnused(); err != nil {
		return nil, err
	}
	var members *fields.State
	if keys.Ensemble != nil {
		if members, err = b.ensembleMembers(ctx, keys.Ensemble); err != nil {
			return nil, err
		}
	}
	switch {
	case keys.File.IsSet() && keys.At.Key("mean").IsSet():
		return nil, keys.At.Errorf("give either mean or file, not both")
	case keys.File.IsSet():
		mean, err = b.stateAt(keys.Source, b.Layout, b.Problem.Times[0], priorFrame)
	case keys.Mean.values.IsSet():
		mean, err = keys.Mean.values.Expand(b.Layout)
	case keys.Mean.word == onTruth:
		mean, err = b.firstTrueState(ctx)
	case keys.Mean.word == "" && members != nil:
		mean = meanOf(members)
	}
	if err != nil {
		return nil, err
	}
	b.Problem.BackgroundOnGuess = mean == nil
	if members == nil {
		b.Problem.Background, err = keys.distribution(b.Layout, mean)
	} else {
		b.Problem.Background, err = keys.learnt(members, mean)
	}
	if err != nil || keys.Mean.word != onTruth {
		return mean, err
	}
	// The background is centred on the truth so far, and shares its mean, which a draw now replaces.
	draw := make([]float64, len(mean))
	err = b.Problem.Background.Sample(b.random(streamBackground), draw)
	copy(mean, draw)
	b.Layout.FillLand(mean, 0)
	return mean, keys.At.Wrap(err)
}

func (b *builder) firstTrueState(ctx context.Context) ([]float64, error) {
	at, start := b.Background.At.Key("mean"), b.Problem.Times[0]
	if b.Truth == nil {
		return nil, at.Errorf("%s needs a twin or a truth file", onTruth)
	}
	cursor := b.Truth.Cursor(ctx)
	defer cursor.Close()
	state, err := cursor.At(start)
	state = slices.Clone(state)
	b.Layout.FillLand(state, 1) // any distribution can be centred there, a log-normal too
	if err == nil && (state == nil || floats.HasNaN(state)) {
		err = at.Errorf("%s needs the whole true state at the start, time %.13g", onTruth, start)
	}
	return state, err
}

// learnt is the Gaussian with an ensemble's covariance, blended with a static one if that is given too.
func (k *backgroundKeys) learnt(members *fields.State, mean []float64) (prob.Distribution, error) {
	if !k.gaussian() {
		return nil, k.At.Key("distribution").Errorf("a background from an ensemble is gaussian")
	}
	covariance, err := prob.Ensemble(members, k.Ensemble.TaperLength)
	if err != nil {
		return nil, k.Ensemble.At.Wrap(err)
	}
	learnt := prob.Gaussian{Mean: mean, Covariance: covariance, Sigma: k.Ensemble.Scale}
	if !k.Sigma.IsSet() && k.Covariance == nil && k.CorrelationLength == 0 && k.Ensemble.Weight == nil {
		return learnt, nil
	}
	static, err := k.distribution(members.Layout, nil)
	if err != nil {
		return nil, err
	}
	gaussian, _ := prob.AsGaussian(static)
	hybrid, err := prob.Hybrid(gaussian, learnt, *cmp.Or(k.Ensemble.Weight, new(0.5)))
	return prob.Gaussian{Mean: mean, Covariance: hybrid}, k.Ensemble.At.Wrap(err)
}

func (b *builder) ensembleMembers(ctx context.Context, keys *ensembleKeys) (*fields.State, error) {
	if err := keys.checkUnused(); err != nil {
		return nil, err
	}
	if keys.File.IsSet() {
		if keys.Members != 0 || keys.Every != 0 {
			return nil, keys.At.Errorf("members and every describe a free run; choose the times of a file with \"from\" and \"to\"")
		}
		series, err := keys.completeSeries(b.Layout, dataset.Clock{Unit: b.Clock.Unit}, func(_ Source, series *dataset.Series) {
			b.Layout.FillLand(series.Data, 0)
		})
		if err != nil {
			return nil, err
		}
		return &series.State, nil
	}
	members, every := cmp.Or(keys.Members, 200), cmp.Or(keys.Every, 20)
	if math.Max(float64(every), float64(b.Layout.Size())/20)*float64(members) > maxTimes {
		return nil, keys.At.Errorf("a free run for %d members of %d values, %d steps apart, is too large", members, b.Layout.Size(), every)
	}
	b.progress(assimilation.Progress{Stage: "free run"})
	start, err := simulators.SpinUp(ctx, b.Problem.Dynamics, b.random(streamClimate), twinCompute)
	if err != nil {
		return nil, fmt.Errorf("spinning up the background's free run: %w", err)
	}
	states, err := simulators.Trajectory(ctx, b.Problem.Dynamics, start, simulators.RolloutOptions{
		Start: b.Problem.Times[0], Steps: (members - 1) * every, Every: every, Forcing: b.Problem.Forcing, Compute: twinCompute,
	})
	if err != nil {
		return nil, fmt.Errorf("the background's free run: %w", err)
	}
	return states, nil
}
