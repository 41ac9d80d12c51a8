package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/simulators"
)

// findLand adds to the model's land what a file of the prior lacks at every time. It comes before
// all other reading, since the observations and the twin must know of the coast.
func (b *builder) findLand(context.Context) error {
	sources := []Source{b.FirstGuess.Source}
	if keys := b.Background; keys != nil && keys.Ensemble != nil {
		sources = []Source{keys.Ensemble.Source, keys.Source, b.FirstGuess.Source}
	} else if keys != nil {
		sources = []Source{keys.Source, b.FirstGuess.Source}
	}
	for _, source := range sources {
		if err := b.addLand(source, b.lastingGaps(source)); err != nil {
			return err
		}
	}
	for _, late := range b.lateLand {
		if err := b.addLand(late.source, late.gaps); err != nil {
			return err
		}
	}
	return nil
}

// lateLand is what a file of the prior lacks at the start, though not at every time, as under sea ice.
// The start is known only once the observations have been read, so the build begins again with this land.
type lateLand struct {
	source Source
	gaps   []int
}

func (l lateLand) Error() string { return fmt.Sprintf("%s has gaps at the start", l.source.File) }

func (b *builder) addLand(source Source, gaps []int) error {
	if len(gaps) == 0 {
		return nil
	}
	model, err := withLand(b.Problem.Dynamics, gaps)
	if err != nil {
		return source.At.Wrap(err)
	}
	b.Problem.Dynamics, b.Layout, b.env.Layout = model, model.Layout(), model.Layout()
	if len(b.Layout.Land()) == b.Layout.Size() {
		return source.At.Errorf("%s has no value for any variable at sea; check its \"mask\" and \"fill_value\", "+
			"or pick another frame with \"from\" and \"to\"", source.File)
	}
	b.landWarnings = append(b.landWarnings, fmt.Sprintf("%s has no value for %d of the %d variables; they are taken for land, "+
		"which is zero in the model and missing in the results", source.File, len(gaps), b.Layout.Size()))
	return nil
}

// lastingGaps lists the variables at sea that a file lacks in every frame and member. A file that
// cannot be read has none: the stage that needs its values says why, and simulate needs none.
func (b *builder) lastingGaps(source Source) (gaps []int) {
	if !source.File.IsSet() {
		return nil
	}
	reader, err := read(source, b.Layout, dataset.Clock{Unit: b.Clock.Unit}, dataset.Open)
	if err != nil {
		return nil
	}
	defer func() { _ = reader.Close() }()
	frame := fields.NewState(b.Layout, nil, reader.Members())
	for k := range reader.Times() {
		if reader.Read(k, frame.Data) != nil {
			return nil
		}
		if k == 0 {
			b.Layout.FillLand(frame.Data, 0)
			gaps = (&dataset.Series{State: *frame, Absent: reader.Absent()}).FillLand(math.NaN())
		}
		for member := range slices.Chunk(frame.Data, b.Layout.Size()) {
			gaps = slices.DeleteFunc(gaps, func(i int) bool { return !math.IsNaN(member[i]) })
		}
		if len(gaps) == 0 {
			break
		}
	}
	return gaps
}

// coastal is a model with more land than it knew of.
type coastal struct {
	simulators.Dynamics
	layout *fields.Layout
}

func (c coastal) Layout() *fields.Layout      { return c.layout }
func (c coastal) Describe() simulators.Traits { return simulators.TraitsOf(c.Dynamics) }

// withLand puts more of a model's variables on land.
func withLand(d simulators.Dynamics, variables []int) (simulators.Dynamics, error) {
	if len(variables) == 0 {
		return d, nil
	}
	layout := d.Layout()
	land, list := make([]bool, layout.Size()), layout.Fields()
	for _, i := range slices.Concat(layout.Land(), variables) {
		land[i] = true
	}
	for i, f := range list {
		start, end := layout.Range(f.Name)
		list[i].Land = land[start:end]
	}
	layout, err := fields.NewLayout(list...)
	return coastal{d, layout}, err
}
