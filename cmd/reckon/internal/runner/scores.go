package runner

import (
	"math"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
)

// maxCurvePoints bounds the report's curves of error over time. Longer runs are averaged in blocks.
const maxCurvePoints = 2000

// average is a running mean. Like the other types here, it exports its fields so that restarts can hold it.
type average struct {
	Sum   float64
	Count int
}

func (a *average) add(b average) { a.Sum, a.Count = a.Sum+b.Sum, a.Count+b.Count }

// mean and root are NaN when nothing was added.
func (a average) mean() float64 { return a.Sum / float64(a.Count) }
func (a average) root() float64 { return math.Sqrt(a.mean()) }

// squaredError sums over the values whose truth is known.
func squaredError(estimate, truth []float64) (total average) {
	for i, value := range estimate {
		if miss := value - truth[i]; !math.IsNaN(miss) {
			total.Sum += miss * miss
			total.Count++
		}
	}
	return total
}

type curvePoint struct{ Time, Error, Guess, Variance average }

// scores accumulates errors one time after another, so that no history of states is needed.
type scores struct {
	ByField                []average
	Error, Guess, Forecast average
	Analyses, Spread       average // of each analysis time's own root mean square
	Curve                  []curvePoint
}

// add scores one time. truth may be nil. point is where the time goes on the curves.
func (s *scores) add(layout *fields.Layout, snapshot assimilation.Snapshot, truth []float64, point int, burntIn bool) {
	now := curvePoint{Time: average{snapshot.Time, 1}}
	if s.ByField == nil {
		s.ByField = make([]average, len(layout.Fields()))
	}
	for i, field := range layout.Fields() {
		if truth == nil {
			break
		}
		start, end := layout.Range(field.Name)
		errors := squaredError(snapshot.Mean[start:end], truth[start:end])
		now.Error.add(errors)
		if !snapshot.Forecast {
			s.ByField[i].add(errors)
		}
	}
	if truth != nil {
		now.Guess = squaredError(snapshot.FirstGuess, truth)
	}
	for _, std := range snapshot.Std {
		if !math.IsNaN(std) {
			now.Variance.add(average{std * std, 1})
		}
	}
	if snapshot.Forecast {
		s.Forecast.add(now.Error)
	} else {
		s.Error.add(now.Error)
		s.Guess.add(now.Guess)
	}
	if snapshot.Observed && burntIn && now.Error.Count > 0 {
		s.Analyses.add(average{now.Error.root(), 1})
	}
	if snapshot.Observed && burntIn && now.Variance.Count > 0 {
		s.Spread.add(average{now.Variance.root(), 1})
	}
	for point >= len(s.Curve) {
		s.Curve = append(s.Curve, curvePoint{})
	}
	block := &s.Curve[point]
	block.Time.add(now.Time)
	block.Error.add(now.Error)
	block.Guess.add(now.Guess)
	block.Variance.add(now.Variance)
}
