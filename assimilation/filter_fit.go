package assimilation

import (
	"fmt"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/fit"
)

// innovationTest sums the misfits of a filter's analyses, which are independent if the filter is right.
// Its fields are exported for restarts.
type innovationTest struct {
	// Shown is the sum to report. Apart and Joint are those to judge by, which allow for what the filter cannot know.
	Shown, Apart, Joint, Noise fit.ChiSquared

	Worst, GuardedWorst, WorstTime float64
}

// wildSquare is that of an innovation that earns a warning alone, however many others dilute it.
// Healthy filters of chaotic models have brief excursions to half as far.
const wildSquare = 40 * 40

func (t *innovationTest) add(time float64, m *filtering.Misfit) {
	t.Shown.Add(fit.ChiSquared{Squares: max(m.Plain.Squares, m.Joint.Squares), Degrees: m.Plain.Degrees})
	t.Apart.Add(m.Guarded())
	t.Joint.Add(m.GuardedJoint)
	t.Noise.Add(m.Noise)
	if m.GuardedWorst > t.GuardedWorst {
		t.Worst, t.GuardedWorst, t.WorstTime = m.Worst, m.GuardedWorst, time
	}
}

// warnings takes what to try if the filter's own spread is at fault.
func (t *innovationTest) warnings(remedy string) []string {
	shown, noise := t.Shown, t.Noise
	switch {
	case t.Apart.TooPoor() || t.Joint.TooPoor():
		return []string{fmt.Sprintf("the fit is poor: the innovations have a chi-squared of %.4g for %s, so they are %.3g times "+
			"as large as the stated errors allow; check the sigmas, the units and the model, set a burn-in if the start is a spin-up, or try %s",
			shown.Squares, fit.Counted(shown.Degrees, "value"), math.Sqrt(shown.MeanSquare()), remedy)}
	case t.GuardedWorst > wildSquare:
		return []string{fmt.Sprintf("the fit is poor at time %.13g, where a value lies %.3g standard deviations from its forecast; "+
			"check that value and its sigma, or reject outliers with a background check", t.WorstTime, math.Abs(t.Worst))}
	case noise.TooGood():
		return []string{fmt.Sprintf("the fit is too good: the innovations have a chi-squared of %.4g for %s, so they are only %.3g times "+
			"as large as the observation noise alone would make them; the observation sigmas are probably too large",
			noise.Squares, fit.Counted(noise.Degrees, "value"), math.Sqrt(noise.MeanSquare()))}
	}
	return nil
}

// judgeRejections serves every method, from the counts in its Result.
func (s *prepared) judgeRejections(r *Result) {
	r.Warnings = append(r.Warnings, fit.Rejections(r.ObservationsRejected, r.ObservationsUsed, s.BackgroundCheck)...)
}
