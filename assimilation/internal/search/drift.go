package search

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/graph/optim"
)

// Without a background, the observations may say next to nothing of some patterns of the first state,
// such as those that the model damps at once. A search fits what they do determine first. It then spends
// its iterations on making those patterns ever larger, to fit the noise.

// IllPosed is the reason that such a search gives for stopping.
const IllPosed optim.Stop = "stopped early, since the problem is ill-posed"

var errAdrift = errors.New(string(IllPosed))

const (
	// driftLimit is the root mean square change of a field, in units of its variability, that is too far to go for nothing.
	driftLimit = 1
	// leapLimit is the same for the change from the first guess, which may be a poor one.
	leapLimit = 2
	// A well-posed problem that is small has converged by then.
	firstDriftCheck = 10
	// variabilitySteps bounds the states that variability is measured from.
	variabilitySteps = 128
)

// watchDrift returns errAdrift once the first state has moved far from the last sound point for no significant gain.
func (s *Search) watchDrift(optimizer optim.Optimizer, state *optim.State) error {
	i := uint(state.Iterations)
	_, lbfgs := optimizer.(optim.LBFGS)
	_, newton := optimizer.(variational.Newton)
	if state.X == nil || !newton && (!lbfgs || i < firstDriftCheck) || bits.Len(i)-bits.TrailingZeros(i) > 3 {
		return nil // four checks in each doubling of the iterations cost next to nothing
	}
	flat := s.Engine.Flat()
	if flat == nil {
		return nil
	}
	// Each unknown that fits noise lowers 2J by about the mean square of the departures.
	gain := 2 * (s.SoundCost - state.Cost)
	if s.Engine.Gaussian(&s.Window) {
		gain /= max(2*state.Cost/max(s.Window.Values(), 1), 1)
	}
	if s.sound != nil && gain < float64(len(flat)) {
		field, drift, distance, err := s.drift(flat, s.sound, state.X)
		if err != nil {
			return err
		}
		if gain < distance && drift > driftLimit {
			s.Adrift = field
			return errAdrift
		} else if gain < distance {
			return nil
		}
	}
	s.sound, s.SoundCost = append(s.sound[:0:0], state.X...), state.Cost
	return nil
}

// leapt says whether Gauss-Newton may have gone straight to a fit of the noise. It cannot stop short of
// that, since each of its steps changes all patterns alike, but L-BFGS can.
func (s *weak) leapt(guess []float64) (bool, error) {
	flat := s.Engine.Flat()
	if s.newton() == nil || flat == nil {
		return false, nil
	}
	_, drift, _, err := s.drift(flat, guess, s.kept)
	return s.KeptStop == IllPosed || drift > leapLimit, err
}

// A Field is one whose first state has drifted.
type Field struct {
	Name        string
	Variability float64
}

// drift compares the first state at a control with that at a base, in units of each field's variability over the window.
// It returns the field with the largest root mean square change, that change, and the sum of squares over all fields.
func (s *Search) drift(flat []bool, base, control []float64) (worst Field, drift, distance float64, err error) {
	var sound, first []float64
	layout := s.Engine.Dynamics.Layout()
	if err := s.Objective.Walk(base, s.Window.First, func(_ int, x []float64) error { sound = slices.Clone(x); return nil }); err != nil {
		return worst, 0, 0, err
	}
	names, count, every := layout.Names(), 0.0, 1+(s.Window.Last-s.Window.First)/variabilitySteps
	means, variances := make([][]float64, len(names)), make([]float64, len(names))
	err = s.Objective.Walk(control, s.Window.Last, func(k int, x []float64) error {
		if k == s.Window.First {
			first = slices.Clone(x)
		}
		if (k-s.Window.First)%every != 0 {
			return nil
		}
		count++
		for f, name := range names {
			start, end := layout.Range(name)
			mean, variance := stat.PopMeanVariance(x[start:end], nil)
			means[f], variances[f] = append(means[f], mean), variances[f]+variance
		}
		return nil
	})
	if err != nil {
		return worst, 0, 0, err
	}
	observed := s.Engine.ObservedSigmas()
	for f, name := range names {
		start, end := layout.Range(name)
		mean, variance := stat.PopMeanVariance(means[f], nil)
		// A field may be all but constant. It is then judged by its observations' noise, or else by its size.
		floor := slices.Max(observed[start:end])
		if floor == 0 {
			floor = mean
		}
		variability, squares := math.Sqrt(variances[f]/count+variance+floor*floor), 0.0
		for i := start; i < end && variability > 0; i++ {
			if change := (first[i] - sound[i]) / variability; flat[i] {
				squares += change * change
			}
		}
		if distance += squares; squares > drift*drift*float64(end-start) {
			worst, drift = Field{name, variability}, math.Sqrt(squares/float64(end-start))
		}
	}
	return worst, drift, distance, nil
}
