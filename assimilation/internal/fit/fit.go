// Package fit tests departures from observations against the errors that were stated for them.
package fit

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"
)

// ChiSquared is a sum of squared departures, each over its expected standard deviation. If the stated
// errors are right, it follows a chi-squared distribution with so many degrees of freedom.
type ChiSquared struct{ Squares, Degrees float64 }

// FalseAlarms is the chance that a right problem is warned of, in each tail.
const FalseAlarms = 1e-5

// With many values any imperfection is significant, so the mean square must also be this far from 1.
const highMeanSquare, lowMeanSquare = 1.25, 0.5

// Add joins an independent sum.
func (c *ChiSquared) Add(other ChiSquared) {
	c.Squares, c.Degrees = c.Squares+other.Squares, c.Degrees+other.Degrees
}

// MeanSquare is near 1 if the stated errors are right.
func (c ChiSquared) MeanSquare() float64 { return c.Squares / c.Degrees }

// ChanceOfWorse is the probability of a larger sum. It is 1 if there is nothing to test.
func (c ChiSquared) ChanceOfWorse() float64 {
	if c.Degrees <= 0 {
		return 1
	}
	return distuv.ChiSquared{K: c.Degrees}.Survival(c.Squares)
}

// TooPoor says that the departures are larger than the stated errors explain.
func (c ChiSquared) TooPoor() bool {
	return c.MeanSquare() > highMeanSquare && c.ChanceOfWorse() < FalseAlarms
}

// TooGood says that the departures are smaller than the stated errors explain.
func (c ChiSquared) TooGood() bool {
	return c.Degrees > 0 && c.MeanSquare() < lowMeanSquare && 1-c.ChanceOfWorse() < FalseAlarms
}

// grossErrors is the share of the values that a background check may reject beyond those that chance explains.
const grossErrors = 0.25

// Rejections returns a warning if a background check of so many sigmas has rejected so many
// values that the background is the likelier culprit.
func Rejections(rejected, used int, limit float64) (warnings []string) {
	all := rejected + used
	if rejected == 0 || used > 0 && float64(rejected) <= float64(all)*(grossErrors+2*distuv.UnitNormal.Survival(limit))+1 {
		return nil
	}
	return []string{fmt.Sprintf("the background check rejected %d of %s, so the analysis is largely the background: "+
		"check their units and the background's mean, or widen its sigma or the check", rejected, Counted(float64(all), "observed value"))}
}

// Counted writes a count with its noun.
func Counted(n float64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%.0f %ss", n, noun)
}
