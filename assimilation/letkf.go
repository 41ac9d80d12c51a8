package assimilation

import (
	"context"

	"github.com/reckon-da/reckon/assimilation/internal/team"
)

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

// Run implements [Method].
func (m LETKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

// start localizes the ETKF's analysis as Hunt, Kostelich and Szunyogh (2007) do, Physica D 230, 112-126.
func (m LETKF) start(s *prepared, t team.Team) (*filterCore, error) {
	return EnsembleFilter{
		Analysis: etkf{}, Members: m.Members, Inflation: m.Inflation, Adaptive: m.Adaptive, Relaxation: m.Relaxation,
		Rotate: m.Rotate, Lag: m.Lag, Linearize: m.Linearize, Cutoff: m.Cutoff, Directions: m.Directions,
	}.startLocalized(s, t, true)
}
