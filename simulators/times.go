package simulators

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// lastBits is the relative error of a few operations in float64, and longSum that of thousands of additions.
	lastBits, longSum = 1e-15, 1e-12
	// cancelled is what a subtraction of some hundred steps leaves in place of zero, in steps.
	cancelled = 1e-13
	// negligible is the share of the spacing of times within which two count as one.
	negligible = 1e-6
	// coarsest is the largest share of a step that storing a time can cost it. A time whose last digit is worth
	// more is a round number, since nobody stores times too coarsely to show their steps.
	coarsest = 0.05
)

// SameTime reports whether t stands for the time exact, in a run with steps of dt. It does if it is exact rounded
// to float32 or to seven or more digits, or if it lies within a millionth of dt.
//
// Others are times, in order, that the caller tells apart. Where they crowd round t, their spacing takes the place
// of dt, so that they stay distinct however long the step.
func SameTime(t, exact, dt float64, others ...float64) bool {
	miss := math.Abs(t - exact)
	arithmetic := lastBits*math.Abs(exact) + cancelled*dt
	blur := longSum*math.Abs(t) + arithmetic
	switch {
	case miss <= arithmetic:
		return true
	case !(miss <= coarsest*dt):
		return false
	case miss <= negligible*min(dt, gapAround(t, others, blur, t)):
		return true
	}
	// Exact may count from a time that was rounded too, hence a whole unit and not half. Counts of seconds and
	// the like end in zeros by chance, so whole numbers are taken as they stand.
	unit := storedUnit(t)
	return unit < 1 && miss < 0.999*unit && unit <= coarsest*min(dt, gapAround(t, others, blur, exact))
}

// gapAround is the distance from t to the nearest of the sorted times, but for those within blur of t or of except.
func gapAround(t float64, times []float64, blur, except float64) float64 {
	gap := math.Inf(1)
	for _, centre := range [...]float64{t, except} {
		below, _ := slices.BinarySearch(times, centre-blur)
		above, _ := slices.BinarySearch(times, centre+blur)
		for _, i := range [...]int{below - 1, above} {
			if i >= 0 && i < len(times) && math.Abs(times[i]-t) > blur && math.Abs(times[i]-except) > blur {
				gap = min(gap, math.Abs(times[i]-t))
			}
		}
	}
	return gap
}

// storedUnit is the worth of the last place of t, in the coarsest of the forms that it may have been stored in.
func storedUnit(t float64) float64 {
	if t == 0 {
		return 0
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(t), 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	decimals := max(len(mantissa)-len("1."), 6)
	unit := math.Pow10(power - decimals)

	const singleDecimals = 8 // what a float32 is printed with
	single := float32(math.Abs(t))
	printed := strconv.FormatFloat(float64(single), 'e', max(decimals, singleDecimals), 64)
	if back, _ := strconv.ParseFloat(printed, 64); back == math.Abs(t) {
		unit = max(unit, float64(math.Nextafter32(single, math.MaxFloat32)-single))
	}
	return unit
}

// maxSubsteps keeps a mistake in the units of time from running for ever.
const maxSubsteps = math.MaxInt32

// Substeps divides the interval between two times into the fewest equal steps
// that are no longer than d's time step. When the interval is a multiple of
// that step, to a millionth of it, dt is exactly that step. However short an
// interval is, it gets a step unless its ends differ only in their last bits.
//
// A model with Traits.FixedStep takes the whole steps that end at the
// [SameTime], and any other interval is an error.
func Substeps(d Dynamics, from, to float64) (n int, dt float64, err error) {
	dt = d.TimeStep()
	gap := to - from
	whole, arithmetic := math.Round(gap/dt), lastBits*(math.Abs(from)+math.Abs(to))
	switch {
	case !(dt > 0):
		return 0, 0, fmt.Errorf("%s has time step %g: dt must be positive", TraitsOf(d).label(), dt)
	case gap <= 0 && SameTime(to, from, dt, from):
		return 0, dt, nil
	case !(gap > 0):
		return 0, 0, fmt.Errorf("cannot step from time %.13g to %.13g: times must increase", from, to)
	case gap/dt > maxSubsteps:
		return 0, 0, fmt.Errorf("from time %.13g to %.13g is %.3g steps of %g: check the units of time and dt", from, to, gap/dt, dt)
	case math.Abs(gap-whole*dt) <= min(whole, 1)*negligible*dt+arithmetic:
		return int(whole), dt, nil
	}
	traits := TraitsOf(d)
	if !traits.FixedStep {
		n = int(math.Ceil(gap / dt))
		return n, gap / float64(n), nil
	}
	if SameTime(to, from+whole*dt, dt, from) || whole > 0 && math.Abs(from) > math.Abs(to) && SameTime(from, to-whole*dt, dt) {
		return int(whole), dt, nil
	}
	return 0, 0, fmt.Errorf("%s takes only steps of %g, so it cannot go from time %.13g to %.13g: use times that are whole steps apart",
		traits.label(), dt, from, to)
}
