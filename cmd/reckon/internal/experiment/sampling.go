package experiment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/operators"
)

// samplingKeys say how an instrument without a file draws its observations from the truth.
type samplingKeys struct {
	Every       int            `yaml:"every" check:"positive" doc:"without a file, sample the truth at every k-th of its times; 1 by default"`
	First       int            `yaml:"first" check:"nonnegative" doc:"the number of the first time that is sampled, from 0"`
	Fields      []string       `yaml:"fields" doc:"sample only these fields"`
	Count       config.ByField `yaml:"count" check:"nonnegative" doc:"sample exactly this many values at each time; a map leaves the fields that it omits unobserved"`
	Probability config.ByField `yaml:"probability" check:"fraction" doc:"or sample each value with this probability; with neither, all are sampled"`
}

// SamplingKeys lists the keys of an instrument that have no meaning beside a file.
func SamplingKeys() []string {
	var names []string
	for _, key := range config.Describe(samplingKeys{}) {
		names = append(names, key.Path)
	}
	return names
}

func (k instrumentKeys) checkSampling() error {
	if k.Count.IsSet() && k.Probability.IsSet() {
		return k.At.Errorf("give either count or probability, not both")
	}
	for _, key := range SamplingKeys() {
		if value := k.At.Key(key); value.IsSet() && k.hasFile() {
			return value.Errorf("this key samples observations from the truth, but these are read from %s; remove one", k.File)
		}
	}
	return nil
}

// sampler draws one instrument's observations as the truth goes by.
type sampler struct {
	*operators.Sampler
	instrument *Instrument
	recent     [][]float64 // the last true states, for values over several steps
}

// sampleInstruments makes one pass over the truth for all the instruments that have no file.
func (b *builder) sampleInstruments(ctx context.Context) error {
	var samplers []*sampler
	for i := range b.Instruments {
		instrument := &b.Instruments[i]
		if !instrument.Sampled {
			continue
		}
		if b.Truth == nil {
			return instrument.keys.At.Errorf("the key \"file\" is missing; to sample observations instead, add a twin or truth block")
		}
		samplings, err := instrument.samplings()
		if err != nil {
			return err
		}
		if len(samplings) == 0 {
			continue
		}
		draw, err := operators.NewSampler(b.Layout, b.random(streamInstruments+uint64(i)).Uint64(), samplings...)
		if err != nil {
			return instrument.keys.At.Wrap(err)
		}
		samplers = append(samplers, &sampler{Sampler: draw, instrument: instrument})
	}
	if len(samplers) == 0 && b.visit == nil {
		return nil
	}
	if err := b.passOverTruth(ctx, samplers); err != nil {
		return err
	}
	for _, s := range samplers {
		s.instrument.Groups = s.Observations().Groups
		for i := range s.instrument.Groups {
			group := &s.instrument.Groups[i]
			group.Times, group.Weights = s.instrument.window(group.Time)
		}
	}
	return nil
}

func (b *builder) passOverTruth(ctx context.Context, samplers []*sampler) error {
	cursor := b.Truth.Cursor(ctx)
	defer cursor.Close()
	times, observed := b.Truth.observed, 0
	if b.visit != nil {
		times = b.Truth.Times
	}
	for frame, time := range times {
		b.progress(assimilation.Progress{Stage: "truth", Done: frame, Total: len(times)})
		state, err := cursor.At(time)
		if err = cmp.Or(err, ctx.Err()); err == nil && b.visit != nil {
			err = b.visit(&b.Setup, frame, state)
		}
		if err != nil {
			return err
		}
		if observed == len(b.Truth.observed) || time != b.Truth.observed[observed] {
			continue
		}
		for _, s := range samplers {
			if err := s.observe(b.Truth.observed[:observed+1], state); err != nil {
				return s.instrument.keys.At.Wrap(err)
			}
		}
		observed++
	}
	return nil
}

// observe takes the true state at the last of the times so far.
func (s *sampler) observe(times, state []float64) error {
	keys, frame := s.instrument.keys, len(times)-1
	if keys.Over != nil {
		s.recent = append(s.recent[max(0, len(s.recent)-keys.Over.Steps):], slices.Clone(state))
	}
	if frame < keys.First || (frame-keys.First)%max(1, keys.Every) != 0 {
		return nil
	}
	if keys.Over == nil {
		return s.Observe(times[frame], state)
	}
	if frame < keys.Over.Steps {
		return nil
	}
	window, weights := s.instrument.window(times[frame])
	combined := make([]float64, len(state))
	for k, weight := range weights {
		if at, found := locate(times, window[k], s.instrument.dt); !found || at != frame-keys.Over.Steps+k {
			return keys.At.Key("over").Errorf("sampling over several steps needs a truth at every model step, and regular times")
		}
		floats.AddScaled(combined, weight, s.recent[k])
	}
	return s.Observe(times[frame], combined)
}

// samplings is one choice among all the observed fields, or one for each when count or probability is a map.
func (m *Instrument) samplings() ([]operators.Sampling, error) {
	keys := m.keys
	key, amounts := "count", keys.Count
	if keys.Probability.IsSet() {
		key, amounts = "probability", keys.Probability
	}
	for _, name := range keys.Fields {
		if err := config.CheckField(keys.At.Key("fields"), name, m.Layout); err != nil {
			return nil, err
		}
	}
	pools := [][]string{keys.Fields}
	if amounts.Names() != nil {
		pools = nil
	}
	for _, name := range amounts.Names() {
		if err := config.CheckField(keys.At.Key(key), name, m.Layout); err != nil {
			return nil, err
		}
		if keys.Fields == nil || slices.Contains(keys.Fields, name) {
			pools = append(pools, []string{name})
		}
	}
	var samplings []operators.Sampling
	for _, names := range pools {
		amount := amounts.Field(cmp.Or(names...))
		if len(amount) == 1 && amount[0] == 0 {
			continue
		}
		sampling, candidates, err := m.sampling(names)
		switch {
		case err != nil:
			return nil, err
		case amount == nil:
		case len(amount) != 1:
			return nil, keys.At.Key(key).Errorf("expected one number, or one for each field")
		case key == "probability":
			sampling.Probability = amount[0]
		case amount[0] != math.Trunc(amount[0]) || amount[0] > float64(candidates):
			return nil, keys.At.Key(key).Errorf("expected a whole number up to %d, the number of values to choose from, but found %g", candidates, amount[0])
		default:
			sampling.Count = int(amount[0])
		}
		samplings = append(samplings, sampling)
	}
	return samplings, nil
}

// sampling observes everything in the named fields, or in all if there are no names.
func (m *Instrument) sampling(names []string) (sampling operators.Sampling, candidates int, err error) {
	sampling = operators.Sampling{Operator: m.operator, Sigma: m.sigma, Noise: m.keys.likelihood(), Instrument: m.keys.Name}
	if m.covariance != nil {
		sampling.Covariance = m.covariance
	}
	if m.sigmas != nil {
		sampling.Sigmas = slices.Repeat([]float64{1}, len(m.sigmas))
	}
	for _, field := range m.Layout.Fields() {
		if names != nil && !slices.Contains(names, field.Name) {
			continue
		}
		start, end := m.Layout.Range(field.Name)
		candidates += end - start
		for _, land := range field.Land {
			if land {
				candidates--
			}
		}
		for i := start; i < end && names != nil; i++ {
			sampling.Indices = append(sampling.Indices, i)
		}
		for i := start; i < end && m.sigmas != nil; i++ {
			if sampling.Sigmas[i], err = m.sigmaOf(i); err != nil {
				return sampling, 0, err
			}
		}
	}
	return sampling, candidates, nil
}
