package assimilation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
)

// windowFits sums the windows' departures. At the minimum of a Gaussian problem, 2J follows a
// chi-squared distribution with a degree of freedom for each observed value, less one for each flat prior.
type windowFits struct {
	Squares, Degrees float64
	// Fewest is the number of degrees if every prior is far wider than it need be, or NaN if that is not known.
	Fewest float64
	// Poor counts the windows that fail the test on their own, and FirstPoor is the step at which the first starts.
	Poor, FirstPoor int
	IllPosed        bool
}

// gaussian says whether J is half a sum of squares in a window.
func (r *variationalRun) gaussian(s *stage) bool {
	plain := func(d prob.Distribution) bool {
		_, ok := prob.AsGaussian(d)
		return ok || d == nil
	}
	return plain(r.Background) && (!r.weak || plain(r.ModelError)) &&
		!slices.ContainsFunc(s.window.Groups, func(g operators.Group) bool { return !variational.Normal(&g) })
}

func (s *stage) values() float64 {
	return float64(operators.Observations{Groups: s.window.Groups}.Count())
}

// poorFit says whether a result is worth a second search. Heavy tails raise the cost of a good fit.
func (r *variationalRun) poorFit(s *stage, found optim.Result) bool {
	if r.gaussian(s) {
		return fit{2 * found.Cost, s.values()}.tooPoor()
	}
	return fit{2 * found.Cost, 1.2 * s.values()}.tooPoor()
}

// flat says, for each element that the background describes, whether it has no prior.
func (r *variationalRun) flat() []bool {
	flat := slices.Repeat([]bool{r.Background == nil}, len(r.encodedGuess))
	if g, ok := prob.AsGaussian(r.Background); ok {
		for i := range flat {
			flat[i] = math.IsInf(g.Sigma, 1) || g.Sigmas != nil && math.IsInf(g.Sigmas[i], 1)
		}
	}
	return flat
}

func (r *variationalRun) addFit(s *stage, found optim.Result) error {
	f, unknowns := fit{2 * found.Cost, s.values()}, float64(r.engine.Controls()+len(r.estimateMean))
	if !r.gaussian(s) {
		squares, err := s.cost.Squares(found.X)
		if err != nil {
			return err
		}
		f.squares, unknowns = floats.Sum(squares.Sums), math.NaN()
	}
	if r.window.Shift != 0 && r.window.Shift < r.window.Steps {
		unknowns = math.NaN() // the background has seen some of the values already
	}
	all := &r.fits
	all.Squares, all.Degrees, all.Fewest = all.Squares+f.squares, all.Degrees+f.degrees, all.Fewest+max(f.degrees-unknowns, 0)
	if f.tooPoor() && f.chanceOfWorse()*float64(len(r.spans)) < falseAlarms {
		if all.Poor++; all.Poor == 1 {
			all.FirstPoor = s.first
		}
	}
	return nil
}

// judgeFit warns of departures that the stated errors do not explain.
func (r *variationalRun) judgeFit() {
	all, causes := r.fits, "the sigmas may be too small, some values may be wrong, or the search may have ended early or in a local minimum"
	if !r.threeD && r.longest >= retryStages {
		causes += ", which shorter windows avoid"
	}
	switch total, least := (fit{all.Squares, all.Degrees}), (fit{all.Squares, all.Fewest}); {
	case total.tooPoor():
		r.warn("the cost is %.3g times the %g expected from %s: %s", total.meanSquare(), total.degrees/2, counted(int(total.degrees), "observed value"), causes)
	case all.Poor > 0:
		r.warn("the cost is far above what is expected in %d of %d windows, the first from time %.13g: %s",
			all.Poor, len(r.spans), r.axis.Times[all.FirstPoor], causes)
	case least.tooGood():
		r.warn("the cost is %.2g times the %g expected from %s: the sigmas may be too large, or the errors of the values correlated",
			total.meanSquare(), total.degrees/2, counted(int(total.degrees), "observed value"))
	}
	r.judgeRejections(r.result)
}
