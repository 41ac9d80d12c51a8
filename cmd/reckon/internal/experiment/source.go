package experiment

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/datafile"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

// Source is the keys that every block which reads a data file shares.
type Source struct {
	At config.Node
	datafile.Keys
}

// checkUnused refuses keys that only mean something beside a file.
func (s Source) checkUnused() error {
	if s.File.IsSet() {
		return nil
	}
	for _, key := range config.Describe(Source{}) {
		if value := s.At.Key(key.Path); value.IsSet() {
			return value.Errorf("this key describes a file, but the block has no \"file\"")
		}
	}
	return nil
}

// read applies one of the dataset package's readers to the file.
func read[T any](s Source, layout *fields.Layout, clock dataset.Clock,
	reader func(string, *fields.Layout, dataset.Options) (T, error)) (result T, err error) {
	if !s.File.IsSet() {
		return result, s.At.Errorf("the key \"file\" is missing")
	}
	path, options, err := s.Options(clock)
	if err != nil {
		return result, err
	}
	result, err = reader(path, layout, options)
	return result, s.At.Wrap(err)
}

// completeSeries reads every frame of the file, which must have no gaps once it has been through mend.
func (s Source) completeSeries(layout *fields.Layout, clock dataset.Clock, mend func(Source, *dataset.Series)) (*dataset.Series, error) {
	series, err := read(s, layout, clock, dataset.ReadSeries)
	if err != nil {
		return nil, err
	}
	if mend != nil {
		mend(s, series)
	}
	return series, s.At.Wrap(series.Complete())
}

// readState reads one state: the file's only frame, or the one at the given time. Members are averaged.
func (b *builder) readState(s Source, layout *fields.Layout, time float64, mend func(Source, *dataset.Series)) ([]float64, error) {
	reader, err := read(s, layout, b.Clock, dataset.Open)
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }()
	frame, found := locate(reader.Times(), time, spacingAt(b.Problem.Times, time, b.Problem.Dynamics.TimeStep()))
	if len(reader.Times()) == 1 {
		frame = 0
	} else if !found {
		return nil, s.At.Errorf("%s has %d times, and none is the start (time %.13g); pick one with \"from\" and \"to\"", s.File, len(reader.Times()), time)
	}
	series := dataset.Series{State: *fields.NewState(layout, reader.Times()[frame:frame+1], reader.Members()), Absent: reader.Absent()}
	if err := reader.Read(frame, series.Data); err != nil {
		return nil, s.At.Wrap(err)
	}
	if mend != nil {
		mend(s, &series)
	}
	if len(series.Absent) > 0 {
		return nil, s.At.Errorf("%s lacks the field %q; add it, or give its name there under \"variables\"", s.File, series.Absent[0])
	}
	if gap := slices.IndexFunc(series.Data, math.IsNaN); gap >= 0 {
		return nil, s.At.Errorf("%s has no value for %s, and the whole state is needed", s.File, layout.Label(gap%layout.Size()))
	}
	return meanOf(&series.State), nil
}

// meanOf averages over times and members.
func meanOf(states *fields.State) []float64 {
	mean := make([]float64, states.Layout.Size())
	count := len(states.Data) / len(mean)
	for i, value := range states.Data {
		mean[i%len(mean)] += value / float64(count)
	}
	return mean
}
