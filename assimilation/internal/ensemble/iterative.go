package ensemble

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
)

// IterativeSettings configure the iterative ensemble Kalman smoother.
type IterativeSettings struct {
	// Lag is the length of the window in analyses.
	Lag, Iterations int
	Tolerance       float64
	Inflation       float64
	FiniteSize      bool
	Rotate          bool
	BackgroundCheck float64
}

// Iterative is the iterative ensemble Kalman smoother. Each analysis minimises over the
// ensemble at the start of a window by Gauss-Newton, and then runs the window again.
type Iterative struct {
	*Cloud
	IterativeSettings
	anchor   Store // the members at the start of the window
	progress iterativeProgress

	departures departures
	rotation   rotation
	newton     gaussNewton
	solver     solver
	priorStd   []float64
}

type iterativeProgress struct {
	Cycle, Iterations int
	Growth            filtering.Growth
	// Window has the anchor's time first and the present last.
	Window []windowTime
	// Finished has the marked times that have left the window.
	Finished []windowTime
}

type windowTime struct {
	// Arrival is the step that leads here.
	Arrival                filtering.Step
	Label                  filtering.Label
	Analyzed, Held, Marked bool
	Mean, Std              []float64
}

// NewIterative returns a smoother of the members of c.
func NewIterative(c *Cloud, s IterativeSettings) (*Iterative, error) {
	m := &Iterative{Cloud: c, IterativeSettings: s, progress: iterativeProgress{Window: []windowTime{{}}}}
	m.departures = departures{cloud: c, screen: filtering.Screen{Limit: s.BackgroundCheck, Sample: c.Sample}}
	interrupt := c.Model.Compute.Interrupt
	m.solver.interruptOn(interrupt)
	m.newton.root.Interrupt, m.newton.spectrum.orthogonal.Interrupt = interrupt, interrupt
	if m.newton.rounding = 0x1p-53; c.Model.Compute.Precision == graph.Float32 {
		m.newton.rounding = 0x1p-24
	}
	var err error
	m.anchor, err = c.copyOf(c.Store)
	return m, err
}

// StepsTaken returns the number of Gauss-Newton steps so far.
func (m *Iterative) StepsTaken() int { return m.progress.Iterations }

func (m *Iterative) present() *windowTime { return &m.progress.Window[len(m.progress.Window)-1] }

// Forecast advances the members by one step, which lengthens the window.
func (m *Iterative) Forecast(s filtering.Step) error {
	m.progress.Window = append(m.progress.Window, windowTime{Arrival: s, Label: filtering.Label{Index: s.Index + 1}})
	return m.Cloud.Forecast(s)
}

// Hold keeps the present time within the window until it is released.
func (m *Iterative) Hold(index int) error {
	m.present().Held = true
	return m.Cloud.Hold(index)
}

// Release lets the window move past a time.
func (m *Iterative) Release(index int) {
	m.progress.Window[index-m.progress.Window[0].Label.Index].Held = false
	m.Cloud.Release(index)
}

// Analyze fits the start of the window to the observations at its end.
func (m *Iterative) Analyze(due []filtering.Observation) (filtering.Statistics, error) {
	m.progress.Cycle++
	m.present().Analyzed = true
	stats, err := m.departures.observe(due)
	if err != nil {
		return stats, err
	}
	if len(m.departures.innovation) > 0 {
		if err := m.solver.solveToJudge(&m.departures, due, &stats.Misfit); err != nil {
			return stats, err
		}
		if err := m.minimize(due); err != nil {
			return stats, err
		}
	}
	return stats, m.slide()
}

func (m *Iterative) minimize(due []filtering.Observation) error {
	m.newton.reset(m.Members, m.FiniteSize)
	for iteration := 1; ; iteration++ {
		settled, err := m.newton.step(&m.departures, m.Tolerance)
		if err != nil {
			return fmt.Errorf("iteration %d: %w; a shorter lag may help", iteration, err)
		}
		m.progress.Iterations++
		if settled || iteration == m.Iterations {
			return m.accept(m.newton.posterior())
		}
		if err := m.restart(); err != nil {
			return err
		}
		if err := m.Store.Transform(m.newton.trial()); err != nil {
			return err
		}
		if err := m.runWindow(nil); err != nil {
			return err
		}
		if err := m.departures.observeAgain(due); err != nil {
			return err
		}
	}
}

// accept moves the anchor to the analysis, and inflates it.
func (m *Iterative) accept(u Update) error {
	if m.Rotate {
		u = m.rotation.of(m.Cloud, m.progress.Cycle, u)
	}
	if m.Inflation == 1 {
		return m.anchor.Transform(u)
	}
	m.Changed() // the anchor borrows the buffers of the moments
	m.priorStd = linalg.Grow(m.priorStd, m.Width)
	if err := m.anchor.Moments(m.mean, m.priorStd); err != nil {
		return err
	}
	if err := m.anchor.Transform(u); err != nil {
		return err
	}
	if err := m.anchor.Moments(m.mean, m.std); err != nil {
		return err
	}
	floats.Scale(m.Inflation, m.std)
	m.progress.Growth.Update(m.Model, m.priorStd, m.std)
	return m.anchor.Inflate(m.mean, slices.Repeat([]float64{m.Inflation}, m.Width))
}

// restart takes the members back to the start of the window.
func (m *Iterative) restart() (err error) {
	m.Changed()
	m.Store, err = m.anchor.Copy(m.Store)
	return err
}

// runWindow advances the members through the window, visiting each of its times.
func (m *Iterative) runWindow(visit func(k int) error) error {
	for k, t := range m.progress.Window {
		var err error
		if k > 0 {
			err = m.Cloud.Forecast(t.Arrival)
		}
		if err == nil && t.Held {
			err = m.Cloud.Hold(t.Label.Index)
		}
		if err == nil && visit != nil {
			err = visit(k)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// slide runs the analysis through the window, and moves the anchor to where the next window starts.
func (m *Iterative) slide() error {
	window, start := m.progress.Window, 0
	for k, analyses := len(window)-1, 0; k > 0 && analyses < m.Lag; k-- {
		if window[k].Analyzed {
			if analyses++; analyses == m.Lag {
				start = k
			}
		}
	}
	if held := slices.IndexFunc(window, func(t windowTime) bool { return t.Held }); held >= 0 {
		start = min(start, held)
	}
	if err := m.restart(); err != nil {
		return err
	}
	err := m.runWindow(func(k int) (err error) {
		if k == start {
			m.anchor, err = m.Store.Copy(m.anchor)
		}
		if err == nil && window[k].Marked {
			err = m.record(&window[k])
		}
		return err
	})
	m.finish(window[:start])
	m.progress.Window = window[start:]
	return err
}

func (m *Iterative) record(t *windowTime) error {
	mean, std, err := m.Moments()
	t.Mean, t.Std = append(t.Mean[:0], mean...), append(t.Std[:0], std...)
	return err
}

func (m *Iterative) finish(times []windowTime) {
	for k, t := range times {
		if t.Marked {
			m.progress.Finished = append(m.progress.Finished, t)
			times[k].Marked, times[k].Mean, times[k].Std = false, nil, nil
		}
	}
}

// Mark asks for an estimate of the present state.
func (m *Iterative) Mark(label filtering.Label) error {
	t := m.present()
	t.Label, t.Marked = label, true
	return m.record(t)
}

// Flush hands over the estimates that have left the window.
func (m *Iterative) Flush(all bool, visit func(filtering.Estimate) error) error {
	if all {
		m.finish(m.progress.Window)
	}
	for _, t := range m.progress.Finished {
		if err := visit(filtering.Estimate{Label: t.Label, Mean: t.Mean, Std: t.Std}); err != nil {
			return err
		}
	}
	m.progress.Finished = m.progress.Finished[:0]
	return nil
}

// Warnings returns what the user should know of the run so far.
func (m *Iterative) Warnings() []string { return m.progress.Growth.Warnings() }

// Save writes the smoother's state.
func (m *Iterative) Save(e filtering.Encoder) error {
	if err := e.Encode(m.progress); err != nil {
		return err
	}
	if err := m.Cloud.Save(e); err != nil {
		return err
	}
	return m.saveStores(e, []Store{m.anchor})
}

// Load reads what Save wrote.
func (m *Iterative) Load(d filtering.Decoder) error {
	m.progress = iterativeProgress{}
	if err := d.Decode(&m.progress); err != nil {
		return err
	}
	if err := m.Cloud.Load(d); err != nil {
		return err
	}
	return m.loadStores(d, []Store{m.anchor})
}
