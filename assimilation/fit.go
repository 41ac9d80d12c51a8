package assimilation

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"
)

// A fit is a sum of squared departures, each over its expected standard deviation. If the stated
// errors are right, it follows a chi-squared distribution with so many degrees of freedom.
type fit struct{ squares, degrees float64 }

const (
	// falseAlarms is the chance that a right problem is warned of, in each tail.
	falseAlarms = 1e-5
	// With many values any imperfection is significant, so the mean square must also be this far from 1.
	highMeanSquare, lowMeanSquare = 1.25, 0.5
)

func (f fit) meanSquare() float64 { return f.squares / f.degrees }

// chanceOfWorse is the probability of a larger sum. It is 1 if there is nothing to test.
func (f fit) chanceOfWorse() float64 {
	if f.degrees <= 0 {
		return 1
	}
	return distuv.ChiSquared{K: f.degrees}.Survival(f.squares)
}

// tooPoor says that the departures are larger than the stated errors explain.
func (f fit) tooPoor() bool {
	return f.meanSquare() > highMeanSquare && f.chanceOfWorse() < falseAlarms
}

// tooGood says that the departures are smaller than the stated errors explain.
func (f fit) tooGood() bool {
	return f.degrees > 0 && f.meanSquare() < lowMeanSquare && 1-f.chanceOfWorse() < falseAlarms
}

// grossErrors is the share of the values that a background check may reject beyond those that chance explains.
const grossErrors = 0.25

// judgeRejections warns if the background check has rejected so many values that the background is the likelier culprit.
func (s *prepared) judgeRejections(r *Result) {
	rejected, all := r.ObservationsRejected, r.ObservationsRejected+r.ObservationsUsed
	if rejected == 0 || r.ObservationsUsed > 0 && float64(rejected) <= float64(all)*(grossErrors+2*distuv.UnitNormal.Survival(s.BackgroundCheck))+1 {
		return
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("the background check rejected %d of %s, so the analysis is largely the background: "+
		"check their units and the background's mean, or widen its sigma or the check", rejected, counted(all, "observed value")))
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
