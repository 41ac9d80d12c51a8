package assimilation_test

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// sampledTwin observes a run of a model, and returns the problem with its truth.
func sampledTwin(model simulators.Dynamics, steps int, seed uint64, instruments ...operators.Sampling) (assimilation.Problem, *fields.State) {
	ctx := context.Background()
	start := orPanic(simulators.SpinUp(ctx, model, rand.New(rand.NewPCG(seed, 7)), graph.Options{}))
	truth := orPanic(simulators.Trajectory(ctx, model, start, simulators.RolloutOptions{Steps: steps}))
	sampler := orPanic(operators.NewSampler(model.Layout(), seed, instruments...))
	for k, time := range truth.Times {
		if err := sampler.Observe(time, truth.At(k)); err != nil {
			panic(err)
		}
	}
	return assimilation.Problem{Dynamics: model, Observations: sampler.Observations(), ModelError: prob.Gaussian{Sigma: 0.05}}, truth
}

// smallRing is Lorenz-96 with 8 variables, half of them observed at each step.
func smallRing(steps int) (assimilation.Problem, *fields.State) {
	return sampledTwin(orPanic(simulators.Lorenz96{N: 8}.Model()), steps, 1, operators.Sampling{Count: 4, Sigma: 0.5})
}

// awkwardRing adds every kind of observation and unknown that Gauss-Newton takes.
func awkwardRing() assimilation.Problem {
	p, truth := smallRing(11)
	squares := &operators.Function{Size: 8, F: func(x graph.Value) graph.Value { return x.Square().MulConst(0.1).AddConst(1) }}
	square := func(k, i int) float64 { return 0.1*truth.At(k)[i]*truth.At(k)[i] + 1.2 }
	p.Observations.Groups = append(p.Observations.Groups,
		operators.Group{Time: 0.025, Indices: []int{1, 5}, Values: []float64{truth.At(2)[1], 30}, Sigma: 1, Noise: operators.StudentT{}},
		operators.Group{Time: 0.03, Indices: []int{2}, Values: []float64{truth.At(3)[2] + 3}, Sigma: 1, Noise: operators.Huber{}},
		operators.Group{Time: 0.04, Operator: squares, Indices: []int{0}, Values: []float64{square(4, 0)}, Sigma: 0.2, Noise: operators.LogNormal{}},
		operators.Group{
			Time: 0.067, Operator: squares, Indices: []int{3, 4}, Values: []float64{square(7, 3), square(7, 4)},
			Covariance: mat.NewSymDense(2, []float64{1, 0.6, 0.6, 1}),
		},
	)
	banded := func(variance float64) prob.Covariance {
		c := mat.NewSymDense(8, nil)
		for i := range 8 {
			for j := i; j < 8; j++ {
				c.SetSym(i, j, variance*math.Pow(0.5, float64(j-i)))
			}
		}
		return orPanic(prob.Full(c))
	}
	p.Times = []float64{0, 0.01, 0.016, 0.05, 0.11}
	p.Background = prob.Gaussian{Mean: truth.At(1), Covariance: banded(1)}
	p.ModelError = prob.Gaussian{Mean: []float64{0.01, 0, 0, 0, 0, 0, 0, -0.02}, Covariance: banded(0.01)}
	p.Estimate = []assimilation.ParameterPrior{{Name: "forcing", Mean: []float64{7}, Sigma: 2}}
	return p
}

// planeDecoder spans the states (a, b, a+b).
type planeDecoder struct{}

func (planeDecoder) LatentSize() int { return 2 }

func (planeDecoder) Decode(z graph.Value) graph.Value {
	return graph.Concat(0, z, z.Sum().Reshape(1))
}

// scalarAt observes a state of one variable with unit noise.
func scalarAt(time, value float64) operators.Group {
	return operators.Group{Time: time, Values: []float64{value}, Sigma: 1}
}
