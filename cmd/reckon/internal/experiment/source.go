package experiment

import (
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
