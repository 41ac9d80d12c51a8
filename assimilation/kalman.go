package assimilation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/kalman"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// KalmanFilter is the exact filter for linear dynamics and operators with Gaussian errors.
// It gives the log-likelihood unless the prior is flat, and keeps no history of covariances.
type KalmanFilter struct{}

// KalmanSmoother is the Rauch-Tung-Striebel smoother: every time is estimated from
// all the observations. Its memory grows with the number of steps.
type KalmanSmoother struct{}

// FixedLagSmoother is the Kalman smoother with a bounded look ahead, and bounded memory.
type FixedLagSmoother struct {
	// Lag is the number of later times whose observations an estimate uses. Zero is the filter.
	Lag int
}

// EKF is the extended Kalman filter, which takes the derivatives of the model and the operators at its mean.
type EKF struct {
	// Inflation multiplies the standard deviations after each analysis. The default is 1.
	Inflation float64
}

// Run implements [Method].
func (m KalmanFilter) Run(ctx context.Context, p Problem) (*Result, error) {
	return runFilter(ctx, m, p)
}

// Run implements [Method].
func (m KalmanSmoother) Run(ctx context.Context, p Problem) (*Result, error) {
	return runFilter(ctx, m, p)
}

// Run implements [Method].
func (m FixedLagSmoother) Run(ctx context.Context, p Problem) (*Result, error) {
	return runFilter(ctx, m, p)
}

// Run implements [Method].
func (m EKF) Run(ctx context.Context, p Problem) (*Result, error) { return runFilter(ctx, m, p) }

func (KalmanFilter) start(s *prepared, t team.Team) (*filterCore, error) {
	return FixedLagSmoother{}.start(s, t)
}

func (KalmanSmoother) start(s *prepared, t team.Team) (*filterCore, error) {
	return FixedLagSmoother{Lag: math.MaxInt32}.start(s, t)
}

func (m FixedLagSmoother) start(s *prepared, t team.Team) (*filterCore, error) {
	settings := kalman.Settings{Lag: m.Lag, Inflation: 1}
	if err := checkKalman(s, t, settings); err != nil {
		return nil, err
	}
	linear := linearity{instead: "ekf or etkf", known: map[*operators.Function]bool{}}
	if linear.runner.Compute.Interrupt = s.Compute.Interrupt; m.Lag > 0 {
		linear.instead = "enks or weak-4dvar"
	}
	if err := linear.checkModel(s); err != nil {
		return nil, err
	}
	background, err := s.background()
	if err != nil {
		return nil, err
	}
	g, ok := prob.AsGaussian(background)
	flat := background == nil || ok && hasFlatPart(g)
	if flat {
		if background, err = s.diffuse(g); err != nil {
			return nil, err
		}
	}
	c, err := startKalman(s, t, settings, background)
	if err != nil {
		return nil, err
	}
	s.result.HasLogLikelihood = !flat
	c.accepts = func(g *operators.Group) error { return cmp.Or(needsGaussianNoise(g), linear.checkOperator(g, s.size)) }
	c.remedy = "a larger model error or background sigma"
	return c, nil
}

func (m EKF) start(s *prepared, t team.Team) (*filterCore, error) {
	settings := kalman.Settings{Inflation: cmp.Or(m.Inflation, 1)}
	if err := checkKalman(s, t, settings); err != nil {
		return nil, err
	}
	background, err := s.filterBackground()
	if err != nil {
		return nil, err
	}
	s.result.HasLogLikelihood = true
	return startKalman(s, t, settings, background)
}

func checkKalman(s *prepared, t team.Team, settings kalman.Settings) error {
	if _, ok := prob.AsGaussian(s.ModelError); !ok && s.ModelError != nil {
		return fault.Inputf("the Kalman methods need Gaussian model error; etkf, particle-filter and weak-4dvar take any")
	}
	if s.Decoder != nil {
		return fault.Inputf("the Kalman methods cannot use a decoder; etkf and strong-4dvar can")
	}
	if err := cmp.Or(needsOneProcess(t), checkLag(settings.Lag), checkInflation(settings.Inflation), s.checkSampledError()); err != nil {
		return err
	}
	width, steps := float64(s.size+s.estimate.Size()), 0.0
	if settings.Lag > 0 {
		steps = float64(s.axis.Steps()) * min(1, float64(settings.Lag)/float64(s.analysisTimes()))
	}
	if err := s.requireMemory(int64(min(8*width*width*(20+3*steps), 1e18)), "the Kalman covariance"); err != nil {
		return fault.Inputf("%w; letkf and enks form no covariance", err)
	}
	return nil
}

func startKalman(s *prepared, t team.Team, settings kalman.Settings, background prob.Distribution) (*filterCore, error) {
	g, ok := prob.AsGaussian(background)
	if !ok {
		return nil, fault.Inputf("the Kalman methods need a Gaussian background; etkf, particle-filter and weak-4dvar take any")
	}
	stateRoot, err := kalman.RootRows(g, s.size)
	if err != nil {
		return nil, fault.Inputf("background: %w", err)
	}
	model, parameters := s.filterModel(), s.filterParameters()
	mean, root := make([]float64, model.Width()), linalg.New(stateRoot.Rows+len(parameters.Mean), model.Width())
	copy(mean, g.Mean)
	copy(mean[s.size:], parameters.Mean)
	root.Block(0, stateRoot.Rows).Columns(0, s.size).Copy(stateRoot)
	for i, sigma := range parameters.Sigmas {
		root.Row(stateRoot.Rows + i)[s.size+i] = sigma
	}
	settings.BackgroundCheck = s.BackgroundCheck
	estimator, err := kalman.New(model, mean, root, settings)
	return &filterCore{prepared: s, estimator: estimator, team: t, accepts: needsGaussianNoise, remedy: "more inflation or model error, or etkf"}, err
}

// diffuse replaces the flat part of g, which is all of the zero Gaussian, with a width at which the
// prior's pull is about 1e-12 of that of an observation. Square roots keep ten digits at that ratio.
func (s *prepared) diffuse(g prob.Gaussian) (prob.Gaussian, error) {
	if g.Mean == nil && g.Sigmas == nil {
		g.Mean, _ = s.firstState() // without a first guess, zero serves as well
	}
	sigmas := s.observationScales()
	var step filtering.Step
	if s.axis.Steps() > 0 {
		step = filtering.Step{Time: s.axis.Times[0], Dt: s.axis.Step}
	}
	resolutions, err := kalman.Resolutions(s.filterModel(), step, s.Observations.Groups)
	if err != nil {
		return g, err
	}
	// A variable may be in other units than the observations of it. A response of under 1e-15 is only rounding error.
	for i, resolution := range resolutions {
		if resolution < 1e15*sigmas[i] {
			sigmas[i] = max(sigmas[i], resolution)
		}
	}
	floats.Scale(1e6, sigmas)
	for i, sigma := range g.Sigmas {
		if !math.IsInf(sigma, 0) {
			sigmas[i] = sigma
		}
	}
	g.Sigma, g.Sigmas = 0, sigmas
	return g, nil
}

// linearity refuses models and operators that are not linear.
type linearity struct {
	instead string
	known   map[*operators.Function]bool
	runner  filtering.Runner
}

// checkModel tries a few times, since forcing might switch a nonlinear term off at one of them.
func (l *linearity) checkModel(s *prepared) error {
	model, steps := s.filterModel(), s.axis.Steps()
	indices := []int{0}
	if steps > 0 {
		indices = slices.Compact([]int{0, steps / 3, steps * 5 / 7, steps - 1})
	}
	for _, index := range indices {
		k, shared, err := model.Kernel(filtering.Step{Time: s.axis.Times[index], Dt: s.axis.Step})
		if err != nil {
			return fault.Input(err)
		}
		if ok, err := kalman.IsAffine(k, shared, &l.runner); err != nil {
			return err
		} else if !ok {
			return fault.Inputf("the Kalman filter and smoother need a model that is linear in all that is estimated, and this one is not; use %s", l.instead)
		}
	}
	return nil
}

func (l *linearity) checkOperator(g *operators.Group, size int) error {
	function, shareable := g.Operator.(*operators.Function)
	if filtering.IsLinear(g) || shareable && l.known[function] {
		return nil
	}
	if len(g.Weights) == 0 {
		size *= max(len(g.Times), 1)
	}
	state := graph.Input("state", size)
	ok, err := kalman.IsAffine(&filtering.Kernel{Own: []graph.Value{state}, Output: g.Operator.Apply(state)}, nil, &l.runner)
	if err == nil && !ok {
		err = errors.New("the Kalman filter and smoother need linear operators, and this one is not; use " + l.instead)
	}
	l.known[function] = err == nil
	return err
}
