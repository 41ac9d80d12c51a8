package ensemble

import (
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
)

// Settings are an analysis and all that a filter or smoother does around it.
type Settings struct {
	Analysis Analysis
	Rotate   bool
	// Lag is the number of later marked times whose observations an estimate uses.
	Lag int

	Inflation  float64
	Adaptive   bool
	Relaxation float64

	Localized  bool
	Cutoff     float64
	Directions []string

	BackgroundCheck float64
	Encoder         Encoder
}

// Filter is an ensemble Kalman filter or fixed-lag smoother.
type Filter struct {
	*Cloud
	Settings
	progress filterProgress
	lagged   []Store // for progress.Marks; the last is missing while it is the present

	departures departures
	workspace  Workspace
	local      *local
	latent     *latent
	rotation   rotation

	priorStd, factors     []float64
	laggedMean, laggedStd []float64
}

// filterProgress is what a restart needs besides members.
type filterProgress struct {
	Cycle     int
	Inflation float64
	Growth    filtering.Growth
	Marks     []filtering.Label
	Lagged    int
}

// NewFilter returns a filter of the members of c. Its errors are faults in the settings.
func NewFilter(c *Cloud, s Settings) (f *Filter, err error) {
	f = &Filter{Cloud: c, Settings: s, progress: filterProgress{Inflation: s.Inflation}}
	f.departures = departures{cloud: c, screen: filtering.Screen{Limit: s.BackgroundCheck, Sample: c.Sample}}
	f.workspace.solver.interruptOn(c.Model.Compute.Interrupt)
	if s.Encoder != nil {
		f.latent = newLatent(c, s.Encoder)
	}
	if s.Localized {
		f.local, err = newLocal(c, s.Cutoff, s.Directions)
	}
	return f, err
}

// Forecast advances the members by one step.
func (f *Filter) Forecast(s filtering.Step) error {
	if len(f.lagged) < len(f.progress.Marks) {
		kept, err := f.copyOf(f.Store)
		if err != nil {
			return err
		}
		f.lagged = append(f.lagged, kept)
	}
	return f.Cloud.Forecast(s)
}

// Analyze updates the members, and the earlier ones that are kept.
func (f *Filter) Analyze(due []filtering.Observation) (filtering.Statistics, error) {
	_, std, err := f.Moments()
	if err != nil {
		return filtering.Statistics{}, err
	}
	f.priorStd = append(f.priorStd[:0], std...)
	f.progress.Cycle++
	f.departures.cycle = f.progress.Cycle
	stats, err := f.departures.observe(due)
	if err != nil || len(f.departures.innovation) == 0 {
		return stats, err
	}
	// Only a transform that treats all variables alike keeps the model's linear constraints.
	var before Store
	if f.constrained() && (f.Localized || f.Relaxation > 0 || f.latent != nil) {
		if before, err = f.copyOf(f.Store); err != nil {
			return stats, err
		}
		defer f.recycle(before)
	}
	stores := append(f.Stores(), f.lagged...)
	if f.Changed(); f.local != nil {
		err = f.analyzeLocally(due, stores, &stats.Misfit)
	} else {
		err = f.analyzeGlobally(stores)
		f.workspace.solver.judge(&f.departures, due, &stats.Misfit)
	}
	if err == nil && f.Adaptive {
		err = f.adapt()
	}
	if err == nil {
		err = f.inflate()
	}
	if err == nil && before != nil {
		err = f.constrain(before)
	}
	if err == nil && f.local != nil && f.Rotate {
		err = transformAll(stores, f.rotation.of(f.Cloud, f.progress.Cycle, f.rotation.identity(f.Members)))
	}
	return stats, err
}

func (f *Filter) analyzeLocally(due []filtering.Observation, stores []Store, misfit *filtering.Misfit) error {
	if err := f.workspace.solver.solveToJudge(&f.departures, due, misfit); err != nil {
		return err
	}
	if err := f.local.observe(&f.departures, due); err != nil {
		return err
	}
	return f.local.analyze(f.Analysis, &f.departures, stores)
}

func (f *Filter) analyzeGlobally(stores []Store) error {
	u, err := f.workspace.global(f.Analysis, &f.departures)
	if err != nil {
		return err
	}
	// What a member keeps outside the latent space must be rotated along with the rest of it.
	if f.latent != nil {
		if err := f.latent.transform(f.Store, u); err != nil {
			return err
		}
		if err := transformAll(stores[1:], u); err != nil || !f.Rotate {
			return err
		}
		u = f.rotation.identity(f.Members)
	}
	if f.Rotate {
		u = f.rotation.of(f.Cloud, f.progress.Cycle, u)
	}
	return transformAll(stores, u)
}

func transformAll(stores []Store, u Update) error {
	for _, s := range stores {
		if err := s.Transform(u); err != nil {
			return err
		}
	}
	return nil
}

const (
	// adaptation is the change in the inflation for innovations one standard deviation too large.
	adaptation   = 0.002
	maxInflation = 2
)

// adapt nudges the inflation until the innovations are as large as the ensemble and the observation errors predict.
func (f *Filter) adapt() error {
	meanSquare, err := f.departures.meanSquare()
	excess := (meanSquare - 1) * math.Sqrt(float64(len(f.departures.innovation))/2)
	f.progress.Inflation = min(max(f.progress.Inflation+adaptation*min(max(excess, -10), 10), 1), max(maxInflation, f.Inflation))
	return err
}

// inflate relaxes the spread towards that of the forecast, and then multiplies it.
func (f *Filter) inflate() error {
	inflation := f.progress.Inflation
	if inflation == 1 && f.Relaxation == 0 {
		return nil
	}
	mean, std, err := f.Moments()
	if err != nil {
		return err
	}
	f.factors = linalg.Grow(f.factors, f.Width)
	for i, spread := range std {
		f.factors[i] = inflation
		if f.Relaxation > 0 && spread > 0 {
			f.factors[i] *= 1 + f.Relaxation*(f.priorStd[i]/spread-1)
		}
		std[i] *= f.factors[i]
	}
	f.progress.Growth.Update(f.Model, f.priorStd, std)
	return f.Store.Inflate(mean, f.factors)
}

// Mark asks for an estimate of the present state.
func (f *Filter) Mark(label filtering.Label) error {
	f.progress.Marks = append(f.progress.Marks, label)
	return nil
}

// Flush hands over the estimates that have left the lag.
func (f *Filter) Flush(all bool, visit func(filtering.Estimate) error) error {
	for len(f.progress.Marks) > f.Lag || all && len(f.progress.Marks) > 0 {
		store := f.Store
		mean, std, err := f.Moments()
		if err == nil && len(f.lagged) > 0 {
			store, f.lagged = f.lagged[0], f.lagged[1:]
			f.recycle(store)
			f.laggedMean, f.laggedStd = linalg.Grow(f.laggedMean, f.Width), linalg.Grow(f.laggedStd, f.Width)
			mean, std = f.laggedMean, f.laggedStd
			err = store.Moments(mean, std)
		}
		if err != nil {
			return err
		}
		if err := visit(f.estimate(f.progress.Marks[0], store, mean, std)); err != nil {
			return err
		}
		f.progress.Marks = append(f.progress.Marks[:0], f.progress.Marks[1:]...)
	}
	return nil
}

// Warnings returns what the user should know of the run so far.
func (f *Filter) Warnings() []string { return f.progress.Growth.Warnings() }

// Save writes the filter's state.
func (f *Filter) Save(e filtering.Encoder) error {
	f.progress.Lagged = len(f.lagged)
	if err := e.Encode(f.progress); err != nil {
		return err
	}
	if err := f.Cloud.Save(e); err != nil {
		return err
	}
	return f.saveStores(e, f.lagged)
}

// Load reads what Save wrote.
func (f *Filter) Load(d filtering.Decoder) (err error) {
	f.progress = filterProgress{}
	if err := d.Decode(&f.progress); err != nil {
		return err
	}
	if !f.Adaptive {
		f.progress.Inflation = f.Inflation
	}
	if err := f.Cloud.Load(d); err != nil {
		return err
	}
	f.lagged = make([]Store, min(max(f.progress.Lagged, 0), len(f.progress.Marks)))
	for i := range f.lagged {
		if f.lagged[i], err = f.copyOf(f.Store); err != nil {
			return err
		}
	}
	return f.loadStores(d, f.lagged)
}
