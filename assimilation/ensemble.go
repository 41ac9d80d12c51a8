package assimilation

import (
	"cmp"
	"context"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// defaultMembers is the size of an ensemble that names none.
const defaultMembers = 50

// ETKF is the ensemble transform Kalman filter, a square-root filter that adds no noise to the observations.
// With a Problem.Decoder, which must be an [Encoder], it updates the members in latent space.
type ETKF struct {
	// Members is the size of the ensemble. The default is 50.
	Members int
	// Inflation multiplies the anomalies after each analysis. The default is 1.
	Inflation float64
	// Adaptive starts from Inflation, and adjusts it so that the spread accounts for the innovations.
	Adaptive bool
	// Relaxation, from 0 to 1, restores this share of the spread that an analysis removes (RTPS).
	Relaxation float64
	// Rotate mixes the members at random after each analysis, keeping their mean and covariance.
	Rotate bool
	// Lag makes it a smoother that uses the observations of this many later times.
	Lag int
	// Linearize applies the tangent of a nonlinear operator at the mean, and not the operator to each member.
	Linearize bool
}

// LETKF is the ETKF done separately at each place, with the observations near it. Its
// time and memory are proportional to the size of the state. The other fields are as in [ETKF].
type LETKF struct {
	// Cutoff is the distance at which the Gaspari-Cohn weight of an observation reaches
	// zero, in the units of the coordinates, or in kilometres on the sphere. It must be given.
	Cutoff float64
	// Directions are those along which distance is measured. The default is that of fields.NewGeometry.
	Directions []string

	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Rotate     bool
	Lag        int
	Linearize  bool
}

// EnKF is the ensemble Kalman filter with perturbed observations. Its fields are as in
// [ETKF] and [LETKF], except that a Cutoff of zero means no localization.
type EnKF struct {
	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Linearize  bool
	Cutoff     float64
	Directions []string
}

// EnKS is the fixed-lag ensemble Kalman smoother with perturbed observations. The other fields are as in [EnKF].
type EnKS struct {
	// Lag is the number of later times whose observations an estimate uses. Zero is the filter.
	Lag int

	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Linearize  bool
	Cutoff     float64
	Directions []string
}

// Run implements [Method].
func (m ETKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

// Run implements [Method].
func (m LETKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

// Run implements [Method].
func (m EnKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

// Run implements [Method].
func (m EnKS) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

func (m ETKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return startEnsemble(s, t, m.Members, m.Linearize, ensemble.Settings{
		Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation, Rotate: m.Rotate, Lag: m.Lag,
	})
}

func (m LETKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return startEnsemble(s, t, m.Members, m.Linearize, ensemble.Settings{
		Localized: true, Cutoff: m.Cutoff, Directions: m.Directions,
		Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation, Rotate: m.Rotate, Lag: m.Lag,
	})
}

func (m EnKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return EnKS{0, m.Members, m.Inflation, m.Adaptive, m.Relaxation, m.Linearize, m.Cutoff, m.Directions}.start(s, t)
}

func (m EnKS) start(s *prepared, t team.Team) (*filterCore, error) {
	return startEnsemble(s, t, m.Members, m.Linearize, ensemble.Settings{
		Perturbed: true, Localized: m.Cutoff != 0, Cutoff: m.Cutoff, Directions: m.Directions,
		Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation, Lag: m.Lag,
	})
}

func startEnsemble(s *prepared, t team.Team, members int, linearize bool, settings ensemble.Settings) (*filterCore, error) {
	settings.Inflation, settings.BackgroundCheck = cmp.Or(settings.Inflation, 1), s.BackgroundCheck
	if err := cmp.Or(checkInflation(settings.Inflation), checkLag(settings.Lag)); err != nil {
		return nil, err
	}
	if !(settings.Relaxation >= 0 && settings.Relaxation <= 1) {
		return nil, inputErrorf("the relaxation is %g, but must be from 0 to 1", settings.Relaxation)
	}
	if s.Decoder != nil {
		encoder, ok := s.Decoder.(Encoder)
		if !ok || settings.Localized || settings.Lag > 0 {
			return nil, inputErrorf("only etkf and enkf update in latent space, with no cutoff or lag and a decoder that can also encode; strong-4dvar takes any decoder")
		}
		settings.Encoder = encoder
	}
	members = cmp.Or(members, defaultMembers)
	c, err := startCloud(s, t, members, min(settings.Lag, s.analysisTimes()), s.analysisBytes(members, settings.Rotate))
	if err != nil {
		return nil, err
	}
	c.cloud.Linearize = linearize
	if c.estimator, err = ensemble.NewFilter(c.cloud, settings); err != nil {
		return nil, inputError{err}
	}
	c.remedy = "more members or inflation"
	if settings.Localized {
		c.remedy += ", or a shorter cutoff"
	} else {
		c.remedy += ", or letkf"
	}
	return c, nil
}

// mostValues returns the largest number of values at one time.
func (s *prepared) mostValues() int {
	most, count := 0, 0
	for i, g := range s.Observations.Groups {
		if i > 0 && g.Time != s.Observations.Groups[i-1].Time {
			count = 0
		}
		count += len(g.Values)
		most = max(most, count)
	}
	return most
}

// analysisBytes is the size of the square matrices of an ensemble analysis.
func (s *prepared) analysisBytes(members int, inEnsembleSpace bool) float64 {
	side := float64(members)
	if !inEnsembleSpace {
		side = min(side, float64(s.mostValues()))
	}
	return 8 * 10 * side * side
}

// startCloud draws the first members, if there is memory for them, for so many copies and for extra bytes.
func startCloud(s *prepared, t team.Team, members, copies int, extra float64) (*filterCore, error) {
	if members < 2 {
		return nil, inputErrorf("an ensemble needs at least 2 members, not %d", members)
	}
	if members < t.Size() {
		return nil, inputErrorf("there are %d members for %d processes; each process needs at least one", members, t.Size())
	}
	if err := s.checkSampledError(); err != nil {
		return nil, err
	}
	model := s.filterModel()
	perMember := float64(model.Width())*float64(3+copies) + 3*float64(s.mostValues())
	if err := s.requireMemory(int64(min(8*perMember*float64(members)/float64(t.Size())+extra, 1e18)), "the ensemble"); err != nil {
		return nil, err
	}
	background, err := s.filterBackground()
	if err != nil {
		return nil, err
	}
	cloud, err := ensemble.NewCloud(model, members, t, ensemble.Prior{State: background, Decoder: s.Decoder, Parameters: s.filterParameters()})
	return &filterCore{prepared: s, cloud: cloud, team: t, accepts: needsGaussianNoise}, err
}

func checkInflation(inflation float64) error {
	if !(inflation > 0) || math.IsInf(inflation, 0) {
		return inputErrorf("the inflation is %g, but must be a positive factor such as 1.05", inflation)
	}
	return nil
}

func checkLag(lag int) error {
	if lag < 0 {
		return inputErrorf("the lag is %d, but must not be negative", lag)
	}
	return nil
}

func needsOneProcess(t team.Team) error {
	if t.Size() > 1 {
		return inputErrorf("this method runs in one process, not %d; enkf, enks, etkf, letkf and ienks spread over several", t.Size())
	}
	return nil
}
