package experiment

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/operators/recorded"
)

type instrumentKeys struct {
	Name string `yaml:"name" doc:"what to call this instrument"`
	noiseKeys
	Operator registry.OperatorChoice `yaml:"operator" doc:"observe a function of the state, whose outputs are the field y: columns y[0], y[1] and so on"`
	Over     *overKeys               `yaml:"over" doc:"each value describes the steps that end at its time"`
	samplingKeys
	Source
}

type overKeys struct {
	Steps     int    `yaml:"steps" check:"required,positive" doc:"how many model steps, which span one more state than that"`
	Statistic string `yaml:"statistic" check:"oneof=mean trend" doc:"the mean of those states (the default), or their slope in time"`
}

func (k instrumentKeys) hasFile() bool { return k.File.IsSet() }

// Instrument is the observations of one entry of the experiment's list.
type Instrument struct {
	// Name is the one given, or else the entry's number.
	Name string
	// Layout describes what is observed: the state, or the outputs of an operator.
	Layout *fields.Layout
	Groups []operators.Group
	// Sampled tells observations drawn from the truth from those read from a file.
	Sampled bool
	// Stations are the file's records, if they observe the state directly but between its grid points.
	Stations *dataset.Records

	keys       instrumentKeys
	operator   operators.Operator
	sigma      float64   // if there is one for everything
	sigmas     []float64 // otherwise for each entry of Layout; NaN where none was given
	covariance *mat.SymDense
	dt         float64
}

// readInstruments prepares every instrument, and reads those that have a file.
func (b *builder) readInstruments() error {
	for i, keys := range b.Observations {
		instrument := Instrument{Name: cmp.Or(keys.Name, fmt.Sprint(i)), Layout: b.Layout, Sampled: !keys.hasFile(),
			keys: keys, dt: b.Problem.Dynamics.TimeStep()}
		if err := instrument.prepare(b.env); err != nil {
			return err
		}
		b.Instruments = append(b.Instruments, instrument)
	}
	if err := b.readFiles(); err != nil {
		return err
	}
	// Dates count from the first observation of all, which a later instrument may hold.
	first := 0.0
	for _, instrument := range b.Instruments {
		if len(instrument.Groups) > 0 {
			first = min(first, instrument.Groups[0].Time)
		}
	}
	if first == 0 || b.Clock.Epoch == "" {
		return nil
	}
	b.Clock.Epoch = b.Clock.Date(first)
	return b.readFiles()
}

func (b *builder) readFiles() error {
	b.Skipped, b.Warnings = 0, nil
	for i := range b.Instruments {
		instrument := &b.Instruments[i]
		if instrument.Sampled {
			continue
		}
		records, err := read(instrument.keys.Source, instrument.Layout, b.Clock, dataset.ReadRecords)
		if err != nil {
			return err
		}
		if b.Clock.Epoch == "" {
			b.Clock = records.Clock
		}
		b.Skipped, b.Warnings = b.Skipped+records.Skipped, append(b.Warnings, records.Warnings...)
		if records.Repeated > 0 {
			b.Warnings = append(b.Warnings, fmt.Sprintf("%s repeats %d records exactly, and each copy counts as an observation", instrument.keys.File, records.Repeated))
		}
		if err := instrument.group(records); err != nil {
			return err
		}
	}
	return nil
}

func (m *Instrument) prepare(env registry.Env) (err error) {
	keys := m.keys
	if err := cmp.Or(keys.check(false), keys.checkUnused(), keys.checkSampling()); err != nil {
		return err
	}
	if keys.Operator.IsSet() {
		if m.operator, err = keys.Operator.Build(env); err != nil {
			return err
		}
		outputs := fields.Field{Name: "y", Axes: []fields.Axis{{Name: "output", Size: m.operator.Outputs()}}}
		if m.Layout, err = fields.NewLayout(outputs); err != nil {
			return keys.Operator.At.Wrap(err)
		}
	}
	if keys.Covariance != nil {
		m.covariance, err = keys.definiteMatrix(m.Layout.Size())
		return err
	}
	var uniform bool
	if m.sigma, uniform = keys.Sigma.Scalar(); !uniform {
		m.sigmas, err = keys.Sigma.ExpandOr(m.Layout, math.NaN())
	}
	return err
}

// sigmaOf is the noise that the experiment gives to one entry of the layout.
func (m *Instrument) sigmaOf(index int) (float64, error) {
	if math.IsNaN(m.Sigma(index)) {
		return 0, m.keys.At.Key("sigma").Errorf("no standard deviation is given for the observations of %s", m.Layout.Label(index))
	}
	return m.Sigma(index), nil
}

// Sigma is the noise that the experiment gives to one entry of the layout, or NaN.
func (m *Instrument) Sigma(index int) float64 {
	if m.sigmas == nil {
		return m.sigma
	}
	return m.sigmas[index]
}

// group turns a file's records into a group for each time.
func (m *Instrument) group(records *dataset.Records) error {
	if records.Interpolated() && m.operator == nil && m.keys.Over == nil {
		m.Stations = records
	}
	m.Groups = recorded.Observations(records, 0).Groups
	for i, time := range records.Times {
		start, end := records.Starts[i], records.Starts[i+1]
		group := &m.Groups[i]
		group.Operator, group.Noise, group.Instrument = cmp.Or(group.Operator, m.operator), m.keys.likelihood(), m.keys.Name
		if records.Sigmas != nil {
			group.Sigmas = records.Sigmas[start:end:end] // so that the records get the experiment's sigmas too
		}
		if err := m.setNoise(group, records.Indices[start:end]); err != nil {
			return err
		}
		group.Times, group.Weights = m.window(time)
	}
	return nil
}

// setNoise gives a group the experiment's noise, wherever its file gave none. Its values lie at or nearest to indices.
func (m *Instrument) setNoise(group *operators.Group, indices []int) (err error) {
	switch {
	case len(group.Values) == 0:
	case m.covariance != nil && group.Sigmas != nil:
		return m.keys.At.Key("covariance").Errorf("%s has a sigma column too; remove one, or list the column under \"ignore\"", m.keys.File)
	case m.covariance != nil:
		block := new(mat.SymDense)
		block.SubsetSym(m.covariance, indices)
		group.Covariance = block
	case group.Sigmas == nil && m.sigmas == nil:
		group.Sigma = m.sigma
	default:
		given := group.Sigmas != nil
		if !given {
			group.Sigmas = make([]float64, len(group.Values))
		}
		for k, index := range indices {
			if given && !math.IsNaN(group.Sigmas[k]) {
				continue
			}
			if group.Sigmas[k], err = m.sigmaOf(index); err != nil {
				return err
			}
		}
	}
	return nil
}

// window returns the times that a value at the given time depends on, and their weights; nil for just that time.
func (m *Instrument) window(time float64) (times, weights []float64) {
	over := m.keys.Over
	if over == nil {
		return nil, nil
	}
	times = regular(time-float64(over.Steps)*m.dt, m.dt, over.Steps)
	times[over.Steps] = time
	if over.Statistic == "trend" {
		return times, operators.TrendOver(times)
	}
	return times, operators.MeanOver(times)
}
