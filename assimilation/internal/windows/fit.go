package windows

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/fit"
	"github.com/reckon-da/reckon/assimilation/internal/search"
	"github.com/reckon-da/reckon/graph/optim"
)

// windowFits sums the windows' departures. At the minimum of a Gaussian problem, 2J follows a
// chi-squared distribution with a degree of freedom for each observed value, less one for each flat prior.
type windowFits struct {
	Total fit.ChiSquared
	// Fewest is the number of degrees if every prior is far wider than it need be, or NaN if that is not known.
	Fewest float64
	// Poor counts the windows that fail the test on their own, and FirstPoor is the step at which the first starts.
	Poor, FirstPoor int
	IllPosed        bool
}

func (r *Run) addFit(s *stage, found optim.Result) error {
	all := &r.fits
	if found.Stop == search.IllPosed && !all.IllPosed {
		all.IllPosed = true
		r.Warn("the observations do not determine the first state of %s, so the search stopped before it fitted their noise with ever larger values; "+
			"give a background, such as {mean: first-guess, sigma: %.2g}", s.Adrift.Name, s.Adrift.Variability)
	}
	f, unknowns := fit.ChiSquared{Squares: 2 * found.Cost, Degrees: s.Window.Values()}, float64(r.engine.Controls()+len(r.ParameterMean))
	if !r.engine.Gaussian(&s.Window) {
		squares, err := s.Objective.Squares(found.X)
		if err != nil {
			return err
		}
		f.Squares, unknowns = floats.Sum(squares.Sums), math.NaN()
	}
	if s.fresh > s.from {
		unknowns = math.NaN() // the background has seen some of the values already
	}
	all.Total.Add(f)
	all.Fewest += max(f.Degrees-unknowns, 0)
	if f.TooPoor() && f.ChanceOfWorse()*float64(len(r.spans)) < fit.FalseAlarms {
		if all.Poor++; all.Poor == 1 {
			all.FirstPoor = s.first
		}
	}
	return nil
}

// judgeFit warns of departures that the stated errors do not explain.
func (r *Run) judgeFit() {
	all, causes := r.fits, "the sigmas may be too small, some values may be wrong, or the search may have ended early or in a local minimum"
	if r.longest >= search.RetryStages {
		causes += ", which shorter windows avoid"
	}
	ratio, expected, values := all.Total.MeanSquare(), all.Total.Degrees/2, fit.Counted(all.Total.Degrees, "observed value")
	switch {
	case all.Total.TooPoor():
		r.Warn("the cost is %.3g times the %g expected from %s: %s", ratio, expected, values, causes)
	case all.Poor > 0:
		r.Warn("the cost is far above what is expected in %d of %d windows, the first from time %.13g: %s",
			all.Poor, len(r.spans), r.Axis.Times[all.FirstPoor], causes)
	case fit.ChiSquared{Squares: all.Total.Squares, Degrees: all.Fewest}.TooGood():
		r.Warn("the cost is %.2g times the %g expected from %s: the sigmas may be too large, or the errors of the values correlated", ratio, expected, values)
	}
}
