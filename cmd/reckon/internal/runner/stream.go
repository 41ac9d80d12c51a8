package runner

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation"
)

// reportValues is about how many values of the analysis the report is given to draw.
const reportValues = 1 << 19

// take scores one time of the analysis or forecast, and spools it if the output or the report wants it.
func (r *run) take(snapshot assimilation.Snapshot) error {
	setup, t := r.setup, &r.tally
	if size := setup.Layout.Size(); len(snapshot.Mean) != size ||
		snapshot.Std != nil && len(snapshot.Std) != size || snapshot.FirstGuess != nil && len(snapshot.FirstGuess) != size {
		return fmt.Errorf("the method %s streamed a state of the wrong size at time %.13g; give %d values", setup.Method.Name, snapshot.Time, size)
	}
	snapshot.Mean, snapshot.Std, snapshot.FirstGuess = r.masked(snapshot.Mean), r.masked(snapshot.Std), r.masked(snapshot.FirstGuess)
	total, position := r.times+r.forecasts, t.Times+t.Forecasts
	truth, err := r.score(snapshot, position/(1+(total-1)/maxCurvePoints))
	if err != nil {
		return err
	}
	t.HasStd = t.HasStd || snapshot.Std != nil

	f := frame{time: snapshot.Time, mean: snapshot.Mean, std: snapshot.Std}
	number, last := t.Times, r.times-1
	if snapshot.Forecast {
		t.Forecasts++
		f.flags, number, last = isForecast, t.Forecasts, r.forecasts
	} else {
		t.Times++
	}
	if number%setup.Output.Every == 0 || number == last {
		f.flags |= forOutput
	}
	if position%r.reportStride() == 0 || position == total-1 {
		f.flags, f.truth = f.flags|forReport, truth
	}
	if r.Dir == "" || f.flags&(forOutput|forReport) == 0 {
		return nil
	}
	if r.spool.add(f); r.spool.full() {
		return r.flushSpool()
	}
	return nil
}

// instant is the estimate at one time.
type instant struct {
	Time             float64
	Mean, FirstGuess []float64
}

// score adds a time to the scores, at the given point of their curves, and returns its truth if there is one.
func (r *run) score(now assimilation.Snapshot, point int) (truth []float64, err error) {
	setup, last := r.setup, &r.tally.Last
	add := func(s assimilation.Snapshot) {
		if r.truth != nil && err == nil {
			truth, err = r.truth.At(s.Time)
		}
		burntIn := setup.Problem.BurnIn == 0 || s.Time-setup.Problem.Times[0] > setup.Problem.BurnIn*(1+1e-12)
		r.tally.Scores.add(setup.Layout, s, truth, point, burntIn)
	}
	if last.Mean != nil {
		for _, time := range setup.Truth.Between(last.Time, now.Time) {
			share := (time - last.Time) / (now.Time - last.Time)
			add(assimilation.Snapshot{Time: time, Forecast: now.Forecast,
				Mean: blend(last.Mean, now.Mean, share), FirstGuess: blend(last.FirstGuess, now.FirstGuess, share)})
		}
	}
	if r.between {
		*last = instant{now.Time, slices.Clone(now.Mean), slices.Clone(now.FirstGuess)}
	}
	add(now)
	return truth, err
}

// blend goes a share of the way from a to b. It is nil unless there are both.
func blend(a, b []float64, share float64) []float64 {
	if a == nil || b == nil {
		return nil
	}
	return floats.AddScaledTo(make([]float64, len(a)), a, share, floats.SubTo(make([]float64, len(a)), b, a))
}

// masked returns a state with its land missing, as a user's own method may not have left it.
func (r *run) masked(state []float64) []float64 {
	if state == nil || !r.hasLand {
		return state
	}
	state = slices.Clone(state)
	r.setup.Layout.FillLand(state, math.NaN())
	return state
}

// reportStride is the spacing of the times that the report draws.
func (r *run) reportStride() int {
	total := r.times + r.forecasts
	return 1 + (total-1)/max(3, reportValues/r.setup.Layout.Size())
}
