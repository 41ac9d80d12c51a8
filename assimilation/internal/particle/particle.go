// Package particle implements the regularised bootstrap particle filter.
package particle

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// Settings configure the filter.
type Settings struct {
	// Threshold is the effective fraction of particles below which they are resampled.
	Threshold float64
	// Bandwidth scales the jitter, relative to Scott's rule.
	Bandwidth       float64
	BackgroundCheck float64
}

// Filter is a weighted set of particles, all in one process.
type Filter struct {
	*ensemble.Cloud
	Settings
	progress progress
	mark     *filtering.Label

	likelihood likelihood
	streams    *filtering.Streams
	mean, std  []float64
	known      bool
}

type progress struct {
	Cycle, Collapses, Rescues int
	Weights                   []float64
}

// New returns a filter whose particles are the members of c, equally weighted.
func New(c *ensemble.Cloud, s Settings) *Filter {
	f := &Filter{Cloud: c, Settings: s, streams: filtering.NewStreams(c.Model.Seed)}
	f.progress.Weights = slices.Repeat([]float64{1 / float64(c.Members)}, c.Members)
	f.mean, f.std = make([]float64, c.Width), make([]float64, c.Width)
	f.likelihood.runner.Compute, f.likelihood.screen.Limit = c.Model.Compute, s.BackgroundCheck
	return f
}

// SetStates replaces the states of the particles.
func (f *Filter) SetStates(states []float64) error {
	f.known = false
	return f.Cloud.SetStates(states)
}

// Weights returns the weights, which sum to one.
func (f *Filter) Weights() []float64 { return f.progress.Weights }

// Forecast resamples if too few particles count, and advances them by one step.
// Resampling this late leaves the analysis free of its noise.
func (f *Filter) Forecast(s filtering.Step) error {
	f.known = false
	if f.effective() < f.Threshold*float64(f.Members) {
		if err := f.resample(s.Index); err != nil {
			return err
		}
	}
	return f.Cloud.Forecast(s)
}

func (f *Filter) effective() float64 { return 1 / floats.Dot(f.progress.Weights, f.progress.Weights) }

// Analyze multiplies the weights by the likelihood of the observations.
func (f *Filter) Analyze(due []filtering.Observation) (filtering.Statistics, error) {
	f.likelihood.screen.Sample = filtering.Sample{Members: f.effective(), HeavyTails: f.Sample.HeavyTails}
	logs, stats, err := f.score(due)
	if err != nil {
		return stats, err
	}
	if widening := f.likelihood.shortfall(); widening > 0 && f.Bandwidth > 0 {
		if err := f.widen(widening); err != nil {
			return stats, err
		}
		f.progress.Rescues++
		forecast := stats
		if logs, stats, err = f.score(due); err != nil {
			return stats, err
		}
		stats.Innovations, stats.Misfit = forecast.Innovations, forecast.Misfit
	}
	weights := f.progress.Weights
	for i, w := range weights {
		if logs[i] += math.Log(w); math.IsNaN(logs[i]) {
			logs[i] = math.Inf(-1) // as for a negative prediction under log-normal noise
		}
	}
	total := floats.LogSumExp(logs)
	if math.IsInf(total, 0) {
		return stats, errors.New("no particle can explain the observations; check the background and the observation noise")
	}
	for i, l := range logs {
		weights[i] = math.Exp(l - total)
	}
	stats.LogLikelihood += total
	f.known = false
	if f.progress.Cycle++; f.effective() < 2 {
		f.progress.Collapses++
	} else {
		// Several particles lie about the best fit, so the truth fits little better than the best of them.
		stats.Misfit.SetJoint(floats.Min(f.likelihood.squares), 1)
	}
	return stats, nil
}

func (f *Filter) score(due []filtering.Observation) ([]float64, filtering.Statistics, error) {
	predicted, err := f.Predict(due)
	if err != nil {
		return nil, filtering.Statistics{}, err
	}
	return f.likelihood.logs(due, predicted, f.progress.Weights)
}

// weightedMoments finds the mean and variance of each column.
func weightedMoments(x linalg.Matrix, weights, mean, variance []float64) {
	clear(mean)
	clear(variance)
	for i, w := range weights {
		for j, v := range x.Row(i) {
			mean[j] += w * v
		}
	}
	for i, w := range weights {
		for j, v := range x.Row(i) {
			variance[j] += w * (v - mean[j]) * (v - mean[j])
		}
	}
}

// Moments returns the weighted mean and standard deviation.
func (f *Filter) Moments() (mean, std []float64, err error) {
	if !f.known {
		x, err := f.Store.ByMember()
		if err != nil {
			return nil, nil, err
		}
		weightedMoments(x, f.progress.Weights, f.mean, f.std)
		for j, variance := range f.std {
			f.std[j] = math.Sqrt(variance)
		}
		f.known = true
	}
	return f.mean, f.std, nil
}

// Verify scores the weighted particles.
func (f *Filter) Verify(truth []float64) (crps float64, ranks []int, err error) {
	x, err := f.Store.ByMember()
	if err != nil {
		return 0, nil, err
	}
	ranks = make([]int, filtering.RankBins)
	var values, weights []float64
	for j, actual := range truth {
		values, weights = x.Column(values, j), append(weights[:0], f.progress.Weights...)
		stat.SortWeighted(values, weights)
		passed, below := 0.0, 0.0
		for i, v := range values {
			w := weights[i]
			crps += w * (math.Abs(v-actual) - (2*passed+w-1)*(v-actual))
			if passed += w; v < actual {
				below = passed
			}
		}
		ranks[filtering.RankBin(below)]++
	}
	return crps / float64(len(truth)), ranks, nil
}

// Mark asks for an estimate of the present state.
func (f *Filter) Mark(label filtering.Label) error {
	f.mark = &label
	return nil
}

// Flush hands over the estimate that was just marked.
func (f *Filter) Flush(_ bool, visit func(filtering.Estimate) error) error {
	mean, std, err := f.Moments()
	if err != nil || f.mark == nil {
		return err
	}
	label := *f.mark
	f.mark = nil
	return visit(filtering.Estimate{Label: label, Mean: mean, Std: std})
}

// Warnings says whether the particles were too few.
func (f *Filter) Warnings() (warnings []string) {
	if 10*f.progress.Collapses > f.progress.Cycle {
		warnings = append(warnings, "the particle filter collapsed onto one particle in over a tenth of its analyses; use more particles, or etkf")
	}
	if 100*f.progress.Rescues > f.progress.Cycle {
		warnings = append(warnings, fmt.Sprintf("at %d of %d analyses the observations lay far outside the particles, which were widened to reach them; "+
			"use more particles, or a background check if those were outliers", f.progress.Rescues, f.progress.Cycle))
	}
	return warnings
}

// Save writes the filter's state.
func (f *Filter) Save(e filtering.Encoder) error {
	if err := e.Encode(f.progress); err != nil {
		return err
	}
	return f.Cloud.Save(e)
}

// Load reads what Save wrote.
func (f *Filter) Load(d filtering.Decoder) error {
	f.progress, f.known = progress{}, false
	if err := d.Decode(&f.progress); err != nil {
		return err
	}
	if len(f.progress.Weights) != f.Members {
		return errors.New("it has another number of particles")
	}
	return f.Cloud.Load(d)
}
