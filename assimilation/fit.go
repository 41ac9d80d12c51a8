package assimilation

import "gonum.org/v1/gonum/stat/distuv"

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
