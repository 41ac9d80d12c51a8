package assimilation

import (
	"cmp"
	"context"
	"math"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// defaultMembers is the size of an ensemble that names none.
const defaultMembers = 50

// EnsembleFilter is the filter or fixed-lag smoother that cycles an [EnsembleAnalysis].
// Its other fields are as in [ETKF] and [LETKF], except that a Cutoff of zero means no localization.
type EnsembleFilter struct {
	// Analysis must be given. A restart belongs to its type and to the values of its fields.
	Analysis EnsembleAnalysis

	Members    int
	Inflation  float64
	Adaptive   bool
	Relaxation float64
	Rotate     bool
	Lag        int
	Linearize  bool
	Cutoff     float64
	Directions []string
}

// Run implements [Method].
func (m EnsembleFilter) Run(ctx context.Context, p Problem) (*Result, error) {
	return runFilter(ctx, m, p)
}

func (m EnsembleFilter) start(s *prepared, t team.Team) (*filterCore, error) {
	if m.Analysis == nil {
		return nil, fault.Inputf("the EnsembleFilter has no Analysis; give it one, or use ETKF or EnKF")
	}
	return m.startLocalized(s, t, m.Cutoff != 0)
}

func (m EnsembleFilter) startLocalized(s *prepared, t team.Team, localized bool) (*filterCore, error) {
	settings := ensemble.Settings{
		Analysis:  func(w *ensemble.Workspace) error { return m.Analysis.Update((*Ensemble)(w)) },
		Inflation: cmp.Or(m.Inflation, 1), Adaptive: m.Adaptive, Relaxation: m.Relaxation, Rotate: m.Rotate, Lag: m.Lag,
		Localized: localized, Cutoff: m.Cutoff, Directions: m.Directions, BackgroundCheck: s.BackgroundCheck,
	}
	if err := cmp.Or(checkInflation(settings.Inflation), checkLag(settings.Lag)); err != nil {
		return nil, err
	}
	if !(settings.Relaxation >= 0 && settings.Relaxation <= 1) {
		return nil, fault.Inputf("the relaxation is %g, but must be from 0 to 1", settings.Relaxation)
	}
	if s.Decoder != nil {
		encoder, ok := s.Decoder.(Encoder)
		if !ok || settings.Localized || settings.Lag > 0 {
			return nil, fault.Inputf("only etkf and enkf update in latent space, with no cutoff or lag and a decoder that can also encode; strong-4dvar takes any decoder")
		}
		settings.Encoder = encoder
	}
	members := cmp.Or(m.Members, defaultMembers)
	c, err := startCloud(s, t, members, min(settings.Lag, s.analysisTimes()), s.analysisBytes(members, settings.Rotate))
	if err != nil {
		return nil, err
	}
	c.cloud.Linearize = m.Linearize
	if c.estimator, err = ensemble.NewFilter(c.cloud, settings); err != nil {
		return nil, fault.Input(err)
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
		return nil, fault.Inputf("an ensemble needs at least 2 members, not %d", members)
	}
	if members < t.Size() {
		return nil, fault.Inputf("there are %d members for %d processes; each process needs at least one", members, t.Size())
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
		return fault.Inputf("the inflation is %g, but must be a positive factor such as 1.05", inflation)
	}
	return nil
}

func checkLag(lag int) error {
	if lag < 0 {
		return fault.Inputf("the lag is %d, but must not be negative", lag)
	}
	return nil
}

func needsOneProcess(t team.Team) error {
	if t.Size() > 1 {
		return fault.Inputf("this method runs in one process, not %d; enkf, enks, etkf, letkf and ienks spread over several", t.Size())
	}
	return nil
}
