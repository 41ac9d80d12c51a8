package assimilation_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// BenchmarkFullSizeOcean sets the gradient of a 500-step window, under the default
// memory budget, beside its cost alone, which is one forward run. It takes minutes.
func BenchmarkFullSizeOcean(b *testing.B) {
	model, err := simulators.QG{Nx: 769}.Model()
	require.NoError(b, err)
	start := make([]float64, model.Fields.Size())
	model.Start(rand.New(rand.NewPCG(1, 0)), start)
	sampler, err := operators.NewSampler(model.Fields, 1, operators.Sampling{Probability: 0.005, Sigma: 0.05})
	require.NoError(b, err)
	for step := range 501 { // the work does not depend on the values observed
		require.NoError(b, sampler.Observe(float64(step)*model.Dt, start))
	}
	objective, err := assimilation.Strong4DVar{}.Objective(assimilation.Problem{
		Dynamics: model, Observations: sampler.Observations(), FirstGuess: operators.FirstGuess{State: start},
	})
	require.NoError(b, err)
	x := objective.Start()
	seconds := func(gradient []float64) float64 {
		began := time.Now()
		_, err := objective.Evaluate(x, gradient)
		require.NoError(b, err)
		return time.Since(began).Seconds()
	}
	for b.Loop() {
		forward, both := seconds(nil), seconds(make([]float64, len(x)))
		b.ReportMetric(forward, "forward-s")
		b.ReportMetric(both, "gradient-s")
		b.ReportMetric(both/forward, "gradient/forward")
	}
}
