package assimilation

import (
	"slices"

	"github.com/reckon-da/reckon/simulators"
)

// warnOfChangedStart looks at the states that the user gave. A first guess made of observations is not one.
func (s *prepared) warnOfChangedStart() error {
	check := func(what string, state []float64) {
		if state == nil {
			return
		}
		if warning := simulators.StartWarning(s.wholeModel, s.sea.Restore(state), s.axis.Times[0], s.forcing); warning != "" {
			s.warn("%s: %s", what, warning)
		}
	}
	var mean []float64
	if s.Decoder == nil && !s.BackgroundOnGuess {
		mean = centreOf(s.Background, s.size)
	}
	check("the background's mean", mean)
	if !slices.Equal(s.FirstGuess.State, mean) {
		check("the first guess", s.FirstGuess.State)
	}
	return nil
}
