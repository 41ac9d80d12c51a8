// Package particle implements the regularised bootstrap particle filter.
package particle

import (
	"errors"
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
	watcher    watcher
	mean, std  []float64
	known      bool

	equal, forecastStd      []float64
	orthogonal              linalg.Orthogonal
	moving, old, draws, few linalg.Matrix
}

type progress struct {
	Cycle, Collapses, Rescues int
	Weights                   []float64
	Ties                      ties
	// Fewest is the least effective number of particles after any analysis.
	Fewest float64
	// Unrenewed marks the uncertain columns that no noise reaches. SamplingError
	// estimates the variance of the error in their means, over their own variance.
	Unrenewed     []bool
	SamplingError []float64
}

// New returns a filter whose particles are the members of c, equally weighted.
func New(c *ensemble.Cloud, s Settings) (*Filter, error) {
	x, err := c.Store.ByMember()
	if err != nil {
		return nil, err
	}
	f := &Filter{Cloud: c, Settings: s, streams: filtering.NewStreams(c.Model.Seed), equal: slices.Repeat([]float64{1 / float64(c.Members)}, c.Members)}
	f.progress = progress{Weights: slices.Clone(f.equal), Ties: newTies(c.Model, c.Background), Unrenewed: uncertain(x), SamplingError: make([]float64, c.Width)}
	f.mean, f.std = make([]float64, c.Width), make([]float64, c.Width)
	f.likelihood.runner.Compute, f.likelihood.screen.Limit = c.Model.Compute, s.BackgroundCheck
	f.watcher.cloud, f.watcher.runner.Compute = c, c.Model.Compute
	return f, nil
}

// SetStates replaces the states of the particles, whose history is then unknown.
func (f *Filter) SetStates(states []float64) error {
	f.known, f.progress.Ties = false, nil
	clear(f.progress.Unrenewed[:min(f.Size, len(f.progress.Unrenewed))])
	return f.Cloud.SetStates(states)
}

// Forecast resamples if too few particles count, and advances them by one step.
// Resampling this late leaves the analysis free of its noise.
func (f *Filter) Forecast(s filtering.Step) error {
	f.known = false
	if f.effective() < f.Threshold*float64(f.Members) {
		if err := f.resample(s.Index); err != nil {
			return err
		}
	}
	if f.progress.Ties != nil {
		if err := f.watcher.step(f.progress.Ties, s); err != nil {
			return err
		}
	}
	x, err := f.Store.ByMember()
	if err != nil {
		return err
	}
	f.few.Resize(2, f.Width).Copy(x)
	if err := f.Cloud.Forecast(s); err != nil {
		return err
	}
	if x, err = f.Store.ByMember(); err == nil {
		f.noteRenewal(f.few, x)
	}
	return err
}

func (f *Filter) effective() float64 { return 1 / floats.Dot(f.progress.Weights, f.progress.Weights) }

// Analyze multiplies the weights by the likelihood of the observations.
func (f *Filter) Analyze(due []filtering.Observation) (filtering.Statistics, error) {
	if err := f.watchObservations(due); err != nil {
		return filtering.Statistics{}, err
	}
	_, std, err := f.Moments()
	if err != nil {
		return filtering.Statistics{}, err
	}
	effective := f.effective()
	f.forecastStd, f.known = append(f.forecastStd[:0], std...), false
	f.likelihood.screen.Sample = filtering.Sample{Members: effective, HeavyTails: f.Sample.HeavyTails}
	logs, stats, err := f.score(due)
	if err != nil {
		return stats, err
	}
	if widening := f.likelihood.shortfall(); widening > 0 && f.Bandwidth > 0 {
		forecast := stats
		if err := f.rescue(due, widening); err != nil {
			return stats, err
		}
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
	if f.effective() >= 2 {
		// Several particles lie about the best fit, so the truth fits little better than the best of them.
		stats.Misfit.SetJoint(floats.Min(f.likelihood.squares), 1)
	}
	return stats, f.noteAnalysis(effective, f.forecastStd)
}

// watchObservations ends the watch for bystanders once there are none.
func (f *Filter) watchObservations(due []filtering.Observation) error {
	if f.progress.Ties == nil {
		return nil
	}
	err := f.watcher.observe(f.progress.Ties, due)
	if len(f.weighted()) == f.Width {
		f.progress.Ties = nil
	}
	f.known = false
	return err
}

// rescue widens the particles towards the values that they missed.
func (f *Filter) rescue(due []filtering.Observation, widening float64) error {
	predicted, err := f.Predict(due)
	if err != nil {
		return err
	}
	counted := linalg.New(f.Members, len(f.likelihood.counted))
	for i := range counted.Rows {
		for k, value := range f.likelihood.counted {
			counted.Row(i)[k] = predicted.Row(i)[value]
		}
	}
	f.progress.Rescues++
	return f.widen(widening, counted)
}

func (f *Filter) score(due []filtering.Observation) ([]float64, filtering.Statistics, error) {
	predicted, err := f.Predict(due)
	if err != nil {
		return nil, filtering.Statistics{}, err
	}
	return f.likelihood.logs(due, predicted, f.progress.Weights)
}

func weightedMean(x linalg.Matrix, weights, mean []float64) {
	clear(mean)
	for i, w := range weights {
		for j, v := range x.Row(i) {
			mean[j] += w * v
		}
	}
}

// weightedMoments finds the mean and variance of each column.
func weightedMoments(x linalg.Matrix, weights, mean, variance []float64) {
	weightedMean(x, weights, mean)
	clear(variance)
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
		for j := range f.std {
			if f.progress.Ties.bystander(j) {
				weightedMoments(x.Columns(j, j+1), f.equal, f.mean[j:j+1], f.std[j:j+1])
			}
			f.std[j] = math.Sqrt(f.std[j])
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
		if f.progress.Ties.bystander(j) {
			copy(weights, f.equal)
		}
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
	if t := f.progress.Ties; t != nil && len(t) != f.Width+f.Model.Draws()+f.Size+1 {
		return errors.New("its model takes another number of random draws")
	}
	return f.Cloud.Load(d)
}
