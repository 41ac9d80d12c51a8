package catalog

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/fields"
)

type kalmanSmootherKeys struct {
	Lag *int `yaml:"lag" check:"nonnegative" doc:"number of later times whose observations an estimate uses; all of them by default"`
}

type inflationKeys struct {
	Inflation float64 `yaml:"inflation" check:"positive" doc:"factor on the spread after each analysis"`
}

type ensembleSizeKeys struct {
	Members int `yaml:"members" check:"min=2" doc:"size of the ensemble"`
	inflationKeys
}

type ensembleFilterKeys struct {
	ensembleSizeKeys
	Adaptive   bool    `yaml:"adaptive" doc:"adjust the inflation until the spread accounts for the innovations"`
	Relaxation float64 `yaml:"relaxation" check:"fraction" doc:"share of the spread removed by an analysis that is put back (RTPS)"`
	Linearize  bool    `yaml:"linearize" doc:"apply the tangent of a nonlinear operator at the mean, not the operator to each member"`
}

type localizationKeys struct {
	Cutoff     float64  `yaml:"cutoff" check:"positive" doc:"distance at which an observation's weight reaches zero, in km on the sphere; by default ten grid spacings for letkf, and otherwise none"`
	Directions []string `yaml:"directions" doc:"the coordinates along which distance is measured; by default longitude and latitude, or else all"`
}

// check refuses to localize fields that lie nowhere, in the words of an experiment file.
func (k localizationKeys) check(env registry.Env, otherwise string) error {
	located := func(f fields.Field) bool {
		return len(f.Positions) > 0 || slices.ContainsFunc(f.Axes, func(a fields.Axis) bool { return a.Values != nil })
	}
	if k.Cutoff == 0 || env.Layout == nil || slices.ContainsFunc(env.Layout.Fields(), located) {
		return nil
	}
	if env.Model == "stablehlo" {
		otherwise = "give the model the periodic length of each axis, as in lengths: [40], or " + otherwise
	}
	return fmt.Errorf("localization needs distances, but no field of the model %s has coordinates; %s", env.Model, otherwise)
}

type rotationKeys struct {
	Rotate bool `yaml:"rotate" doc:"mix the members at random after each analysis, keeping their mean and covariance"`
}

type enkfKeys struct {
	ensembleFilterKeys
	localizationKeys
}

type enksKeys struct {
	enkfKeys
	Lag int `yaml:"lag" check:"nonnegative" doc:"number of later times whose observations an estimate uses; 0 is the filter, and the default of EnKS.Lag in Go"`
}

type etkfKeys struct {
	ensembleFilterKeys
	rotationKeys
	Lag int `yaml:"lag" check:"nonnegative" doc:"number of later times whose observations an estimate uses; 0 is the filter"`
}

type letkfKeys struct {
	etkfKeys
	localizationKeys
}

type ienksKeys struct {
	ensembleSizeKeys
	rotationKeys
	Lag        int     `yaml:"lag" check:"positive" doc:"length of the window, in analyses; 1 is the iterative filter"`
	Adaptive   bool    `yaml:"adaptive" doc:"estimate an inflation within each analysis (the finite-size method)"`
	Iterations int     `yaml:"max_iterations" check:"positive" doc:"most Gauss-Newton steps in an analysis"`
	Tolerance  float64 `yaml:"tolerance" check:"positive" doc:"stop at a step of less than this many prior standard deviations"`
}

type particleKeys struct {
	Members   int     `yaml:"members" check:"min=2" doc:"number of particles"`
	Threshold float64 `yaml:"threshold" check:"positive,fraction" doc:"effective share of the particles below which they are resampled"`
	Bandwidth float64 `yaml:"bandwidth" check:"nonnegative" doc:"size of the jitter on resampled copies, relative to Scott's rule; it keeps their mean and covariance"`
}

func init() {
	registry.Method("kalman-filter", "Kalman filter: exact for linear Gaussian problems", struct{}{},
		func(struct{}, registry.Env) (assimilation.Method, error) { return assimilation.KalmanFilter{}, nil })
	registry.Method("kalman-smoother", "Rauch-Tung-Striebel or fixed-lag smoother: exact for linear Gaussian problems", kalmanSmootherKeys{},
		func(k kalmanSmootherKeys, _ registry.Env) (assimilation.Method, error) {
			if k.Lag == nil {
				return assimilation.KalmanSmoother{}, nil
			}
			return assimilation.FixedLagSmoother{Lag: *k.Lag}, nil
		})
	registry.Method("ekf", "Extended Kalman filter, from the automatic tangent", inflationKeys{1},
		func(k inflationKeys, _ registry.Env) (assimilation.Method, error) {
			return assimilation.EKF{Inflation: k.Inflation}, nil
		})
	registry.Method("particle-filter", "Regularised particle filter: any distribution, small states", particleKeys{1000, 0.3, 1},
		func(k particleKeys, _ registry.Env) (assimilation.Method, error) {
			if k.Bandwidth == 0 {
				k.Bandwidth = -1
			}
			return assimilation.ParticleFilter{Members: k.Members, Threshold: k.Threshold, Bandwidth: k.Bandwidth}, nil
		})
}

func init() {
	size := ensembleSizeKeys{50, inflationKeys{1}}
	enkf := enkfKeys{ensembleFilterKeys: ensembleFilterKeys{ensembleSizeKeys: size}}
	etkf := etkfKeys{ensembleFilterKeys: enkf.ensembleFilterKeys}
	registry.Method("enkf", "Ensemble Kalman filter with perturbed observations", enkf,
		func(k enkfKeys, env registry.Env) (assimilation.Method, error) {
			return assimilation.EnKF{
				Members: k.Members, Inflation: k.Inflation, Adaptive: k.Adaptive, Relaxation: k.Relaxation, Linearize: k.Linearize,
				Cutoff: k.Cutoff, Directions: k.Directions,
			}, k.check(env, "remove cutoff")
		})
	registry.Method("enks", "Fixed-lag ensemble Kalman smoother with perturbed observations", enksKeys{enkf, 10},
		func(k enksKeys, env registry.Env) (assimilation.Method, error) {
			return assimilation.EnKS{
				Members: k.Members, Inflation: k.Inflation, Adaptive: k.Adaptive, Relaxation: k.Relaxation, Linearize: k.Linearize,
				Cutoff: k.Cutoff, Directions: k.Directions, Lag: k.Lag,
			}, k.check(env, "remove cutoff")
		})
	registry.Method("etkf", "Ensemble transform Kalman filter", etkf,
		func(k etkfKeys, _ registry.Env) (assimilation.Method, error) {
			return assimilation.ETKF{
				Members: k.Members, Inflation: k.Inflation, Adaptive: k.Adaptive, Relaxation: k.Relaxation, Linearize: k.Linearize,
				Rotate: k.Rotate, Lag: k.Lag,
			}, nil
		})
	registry.Method("letkf", "Local ensemble transform Kalman filter: large states, few members", letkfKeys{etkfKeys: etkf},
		func(k letkfKeys, env registry.Env) (assimilation.Method, error) {
			if k.Cutoff == 0 {
				k.Cutoff = 10 * gridSpacing(env.Layout, k.Directions)
			}
			return assimilation.LETKF{
				Members: k.Members, Inflation: k.Inflation, Adaptive: k.Adaptive, Relaxation: k.Relaxation, Linearize: k.Linearize,
				Rotate: k.Rotate, Lag: k.Lag, Cutoff: k.Cutoff, Directions: k.Directions,
			}, k.check(env, "use etkf")
		})
	registry.Method("ienks", "Iterative ensemble Kalman smoother: strongly nonlinear models with no model error",
		ienksKeys{ensembleSizeKeys: size, Lag: 1, Iterations: 10, Tolerance: 1e-3},
		func(k ienksKeys, _ registry.Env) (assimilation.Method, error) {
			return assimilation.IEnKS{
				Members: k.Members, Inflation: k.Inflation, Adaptive: k.Adaptive, Rotate: k.Rotate,
				Lag: k.Lag, Iterations: k.Iterations, Tolerance: k.Tolerance,
			}, nil
		})
}

// gridSpacing is the distance from the middle of the largest field to its nearest neighbour
// there. It is 1 if there are no coordinates, which the method then reports.
func gridSpacing(layout *fields.Layout, directions []string) float64 {
	geometry, err := fields.NewGeometry(layout, directions...)
	if err != nil {
		return 1
	}
	var first, end int
	for _, name := range layout.Names() {
		if start, stop := layout.Range(name); stop-start > end-first {
			first, end = start, stop
		}
	}
	middle, nearest := geometry.Position(nil, (first+end)/2), math.Inf(1)
	var other []float64
	for i := first; i < end; i++ {
		other = geometry.Position(other, i)
		if d := geometry.Distance(middle, other); d > 0 {
			nearest = min(nearest, d)
		}
	}
	if math.IsInf(nearest, 0) {
		return 1
	}
	return nearest
}
