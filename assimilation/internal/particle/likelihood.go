package particle

import (
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// likelihood scores particles against observations with any noise.
type likelihood struct {
	screen  filtering.Screen
	runner  filtering.Runner
	kernels map[noiseKey]*filtering.Kernel
	misfit  misfit
	// squares holds each particle's misfit to the Gaussian values.
	squares []float64
	// counted lists the values in the misfit, numbered through all the groups.
	counted []int
}

// misfit sums over the Gaussian values of an analysis that passed the background check.
type misfit struct {
	count float64
	// squares is of the innovations, and explained of the share of their variance that the particles supply.
	squares, explained float64
}

const (
	// implausible is the chance of so large a misfit below which the particles are taken to have lost the truth.
	implausible = 1e-5
	maxWidening = 100
)

// shortfall returns the multiple of their covariance that the particles lack for the last misfit to be plausible, or 0.
func (l *likelihood) shortfall() float64 {
	m := l.misfit
	if m.count == 0 || m.squares < 2*m.count || (distuv.ChiSquared{K: m.count}).Survival(m.squares) > implausible {
		return 0
	}
	return min((m.squares-m.count)/m.explained, maxWidening)
}

type noiseKey struct {
	noise operators.Noise
	count int
}

// logs returns each particle's log likelihood, less the constant that is in the statistics. It overwrites predicted.
func (l *likelihood) logs(due []filtering.Observation, predicted linalg.Matrix, weights []float64) ([]float64, filtering.Statistics, error) {
	logs, mean, variance := make([]float64, predicted.Rows), make([]float64, predicted.Cols), make([]float64, predicted.Cols)
	weightedMoments(predicted, weights, mean, variance)
	var all filtering.Statistics
	end := 0
	l.misfit, l.squares = misfit{}, linalg.Grow(l.squares, len(logs))
	clear(l.squares)
	l.counted = l.counted[:0]
	for k, o := range due {
		first := end
		end += len(o.Values)
		part := predicted.Columns(first, end)
		var err error
		if o.Noise == nil {
			err = l.gaussian(due[k:k+1], part, mean[first:end], variance[first:end], logs, &all)
			for _, i := range l.screen.Kept {
				l.counted = append(l.counted, first+i)
			}
		} else {
			err = l.general(o.Group, part.Clone(), logs)
		}
		if err != nil {
			return nil, all, fmt.Errorf("%s: %w", o.Label(), err)
		}
	}
	return logs, all, nil
}

func (l *likelihood) gaussian(due []filtering.Observation, predicted linalg.Matrix, mean, variance, logs []float64, all *filtering.Statistics) error {
	stats, err := l.screen.Check(due, mean, variance)
	if err != nil {
		return err
	}
	for i := range logs {
		d := l.screen.Innovation(predicted.Row(i))
		squares := floats.Dot(d, d)
		logs[i] -= squares / 2
		l.squares[i] += squares
	}
	for _, i := range l.screen.Kept {
		z, sigma := stats.Innovations[i], due[0].SigmaAt(i)
		l.misfit = misfit{l.misfit.count + 1, l.misfit.squares + z*z, l.misfit.explained + variance[i]/(variance[i]+sigma*sigma)}
	}
	all.Innovations = append(all.Innovations, stats.Innovations...)
	all.Misfit.Merge(stats.Misfit)
	all.Rejected += stats.Rejected
	all.LogLikelihood += l.screen.LogNormalizer()
	return nil
}

// general skips the background check, since only the density knows what an outlier is.
func (l *likelihood) general(g *operators.Group, predicted linalg.Matrix, logs []float64) error {
	sigmas, costs := g.Sigmas, make([]float64, len(logs))
	if sigmas == nil {
		sigmas = slices.Repeat([]float64{g.Sigma}, len(g.Values))
	}
	err := l.runner.Run(l.kernel(noiseKey{g.Noise, len(g.Values)}), len(logs), costs, predicted.Data, g.Values, sigmas)
	floats.Sub(logs, costs)
	return err
}

func (l *likelihood) kernel(key noiseKey) *filtering.Kernel {
	cacheable := reflect.ValueOf(key.noise).Comparable()
	if cacheable && l.kernels[key] != nil {
		return l.kernels[key]
	}
	predicted, observed, sigma := graph.Input("predicted", key.count), graph.Input("observed", key.count), graph.Input("sigma", key.count)
	k := &filtering.Kernel{Own: []graph.Value{predicted}, Shared: []graph.Value{observed, sigma}, Output: key.noise.Cost(observed, predicted, sigma)}
	if l.kernels == nil {
		l.kernels = map[noiseKey]*filtering.Kernel{}
	}
	if cacheable {
		l.kernels[key] = k
	}
	return k
}
