package assimilation

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/reckon-da/reckon/graph/optim"
)

// Without a background, the observations may say next to nothing of some patterns of the first state,
// such as those that the model damps at once. A search fits what they do determine first. It then spends
// its iterations on making those patterns ever larger, to fit the noise.

const illPosed optim.Stop = "stopped early, since the problem is ill-posed"

var errAdrift = errors.New(string(illPosed))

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
func (r *variationalRun) watchDrift(s *stage, state *optim.State) error {
	q, i := &r.search, uint(state.Iterations)
	_, gradual := r.optimizer.(optim.LBFGS)
	if q.newtonOf(s) == nil && !r.incremental && (!gradual || i < firstDriftCheck) || r.Decoder != nil || bits.Len(i)-bits.TrailingZeros(i) > 3 {
		return nil // four checks in each doubling of the iterations cost next to nothing
	}
	flat := r.flat()
	if !slices.Contains(flat, true) {
		return nil
	}
	// Each unknown that fits noise lowers 2J by about the mean square of the departures.
	gain := 2 * (q.SoundCost - state.Cost)
	if r.gaussian(s) {
		gain /= max(2*state.Cost/max(s.values(), 1), 1)
	}
	if q.sound != nil && gain < float64(r.size) {
		field, drift, distance, err := r.drift(s, flat, q.sound, state.X)
		if err != nil {
			return err
		}
		if gain < distance && drift > driftLimit {
			q.Adrift = field
			return errAdrift
		} else if gain < distance {
			return nil
		}
	}
	q.sound, q.SoundCost = append(q.sound[:0:0], state.X...), state.Cost
	return nil
}

// leapt says whether Gauss-Newton may have gone straight to a fit of the noise. It cannot stop short of
// that, since each of its steps changes all patterns alike, but L-BFGS can.
func (r *variationalRun) leapt(s *stage, guess []float64) (bool, error) {
	q, flat := &r.search, r.flat()
	if q.newtonOf(s) == nil || !slices.Contains(flat, true) {
		return false, nil
	}
	_, drift, _, err := r.drift(s, flat, guess, q.kept)
	return q.KeptStop == illPosed || drift > leapLimit, err
}

func (r *variationalRun) warnOfDrift() {
	r.warn("the observations do not determine the first state of %s, so the search stopped before it fitted their noise with ever larger values; "+
		"give a background, such as {mean: first-guess, sigma: %.2g}", r.search.Adrift.Name, r.search.Adrift.Variability)
}

type driftingField struct {
	Name        string
	Variability float64
}

// drift compares the first state at a control with that at a base, in units of each field's variability over the window.
// It returns the field with the largest root mean square change, that change, and the sum of squares over all fields.
func (r *variationalRun) drift(s *stage, flat []bool, base, control []float64) (worst driftingField, drift, distance float64, err error) {
	var sound, first []float64
	if err := s.cost.Walk(base, s.first, func(_ int, x []float64) error { sound = slices.Clone(x); return nil }); err != nil {
		return worst, 0, 0, err
	}
	names, count, every := r.layout.Names(), 0.0, 1+(s.last-s.first)/variabilitySteps
	means, variances := make([][]float64, len(names)), make([]float64, len(names))
	err = s.cost.Walk(control, s.last, func(k int, x []float64) error {
		if k == s.first {
			first = slices.Clone(x)
		}
		if (k-s.first)%every != 0 {
			return nil
		}
		count++
		for f, name := range names {
			start, end := r.layout.Range(name)
			mean, variance := stat.PopMeanVariance(x[start:end], nil)
			means[f], variances[f] = append(means[f], mean), variances[f]+variance
		}
		return nil
	})
	if err != nil {
		return worst, 0, 0, err
	}
	observed := r.observedSigmas()
	for f, name := range names {
		start, end := r.layout.Range(name)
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
			worst, drift = driftingField{name, variability}, math.Sqrt(squares/float64(end-start))
		}
	}
	return worst, drift, distance, nil
}
