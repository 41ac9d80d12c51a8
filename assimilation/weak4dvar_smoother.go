package assimilation

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
)

// smooth gives weak 4D-Var another start. A smoother takes the observations in order, each while
// its forecast is still close, and so is not led into the minima that a rough guess is.
func (s *prepared) smooth(ctx context.Context, w *variational.Window, sigmas []float64, attempt int) (states, parameters []float64, err error) {
	s.progress(Progress{Stage: "smoothing for a better start"})
	problem := s.smootherProblem(w, sigmas)
	problem.Seed += uint64(attempt) << 32
	lag := min(5*(w.Last-w.First)/max(len(problem.Observations.Times())-1, 1), 100) // five times with observations
	var smoother Method = ETKF{Members: min(max(3*s.size, smootherMembers), 200), Inflation: 1.02, Adaptive: true, Rotate: true, Lag: lag}
	if cutoff := neighbourhood(s.layout, smootherNeighbours); cutoff > 0 {
		smoother = LETKF{Cutoff: cutoff, Members: smootherMembers, Inflation: 1.02, Adaptive: true, Rotate: true, Lag: lag}
	}
	smoothed, err := smoother.Run(team.With(ctx, team.Alone{}), problem)
	if err != nil || smoothed.Analysis.Len() != len(problem.Times) {
		return nil, nil, ctx.Err()
	}
	for _, name := range s.estimate.Names() {
		parameters = append(parameters, smoothed.Parameters[name]...)
	}
	return smoothed.Analysis.Data, parameters, nil
}

// The smoother is localized so that each analysis sees about as many variables as its members can span.
const smootherMembers, smootherNeighbours = 40, 28

// neighbourhood returns the distance within which a typical variable has so many others, or 0 if
// the layout has no coordinates or too few variables.
func neighbourhood(layout *fields.Layout, count int) float64 {
	geometry, err := fields.NewGeometry(layout)
	if err != nil || layout.Size() <= count {
		return 0
	}
	var radii []float64
	var position []float64
	distances := make([]float64, layout.Size())
	for _, share := range []float64{0.13, 0.31, 0.5, 0.69, 0.87} {
		centre := geometry.Position(nil, int(share*float64(len(distances))))
		for i := range distances {
			position = geometry.Position(position, i)
			distances[i] = geometry.Distance(centre, position)
		}
		slices.Sort(distances)
		// Where many variables share a place, the next places must still be in reach.
		nearest := max(slices.IndexFunc(distances, func(d float64) bool { return d > 0 }), 0)
		radii = append(radii, max(distances[count], 4*distances[nearest]))
	}
	slices.Sort(radii)
	return radii[len(radii)/2]
}

// smootherProblem is the window's problem, with Gaussians in place of what a smoother cannot take.
func (s *prepared) smootherProblem(w *variational.Window, sigmas []float64) Problem {
	p := Problem{
		Dynamics: s.Dynamics, Times: s.axis.Times[w.First : w.Last+1], Forcing: s.forcing, ModelError: s.ModelError,
		Compute: s.Compute, Seed: s.Seed + uint64(w.First),
	}
	background, gaussian := prob.AsGaussian(s.Background)
	if !gaussian || background.Covariance == nil {
		background = prob.Gaussian{Sigmas: sigmas}
	}
	background.Mean, background.Sigmas = w.Centre, slices.Clone(background.Sigmas)
	if background.Sigmas == nil {
		background.Sigma = w.Factor * cmp.Or(background.Sigma, 1)
	}
	floats.Scale(w.Factor, background.Sigmas)
	p.Background = background
	for _, prior := range s.Estimate {
		start, end := s.estimate.Range(prior.Name)
		p.Estimate = append(p.Estimate, ParameterPrior{Name: prior.Name, Mean: w.Parameters[start:end], Sigma: w.Factor * prior.Sigma})
	}
	for _, g := range w.Groups {
		if g.Noise != nil {
			noise := make([]float64, len(g.Values))
			for j := range noise {
				noise[j] = variational.AbsoluteSigma(&g, j)
			}
			g.Noise, g.Sigma, g.Sigmas = nil, 0, noise
		}
		if g.SigmaAt(0) > 0 {
			p.Observations.Groups = append(p.Observations.Groups, g)
		}
	}
	return p
}
