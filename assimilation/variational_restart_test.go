package assimilation_test

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph/optim"
	"github.com/reckon-da/reckon/operators"
	"github.com/reckon-da/reckon/simulators"
)

// storedProblem is what the stored restarts belong to. Their digests hold its bits, so its values are exact.
func storedProblem() assimilation.Problem {
	p := assimilation.Problem{
		Dynamics:   orPanic(simulators.Lorenz96{N: 4, Dt: 1.0 / 64}.Model()),
		Background: prob.Gaussian{Mean: []float64{1, 2, 3, 4}, Sigmas: []float64{1, 2, 4, 2}},
		ModelError: prob.Gaussian{Sigma: 1.0 / 32},
		Estimate:   []assimilation.ParameterPrior{{Name: "forcing", Sigma: 2}},
	}
	for k := range 13 {
		p.Observations.Groups = append(p.Observations.Groups,
			operators.Group{Time: float64(k) / 64, Indices: []int{k % 4}, Values: []float64{2 + float64(k*5%7)/4}, Sigma: 0.5})
	}
	return p
}

// storedRestarts names the samples that the first release saved in the middle of a search.
var storedRestarts = map[string]assimilation.Method{
	"strong":                assimilation.Strong4DVar{Window: assimilation.Window{Steps: 8, Shift: 4, BackgroundFactor: 0.5}},
	"strong-stages":         assimilation.Strong4DVar{Stages: 3, Optimizer: optim.LBFGS{History: 4}},
	"strong-adam":           assimilation.Strong4DVar{Optimizer: optim.Adam{Iterations: 40, Schedule: optim.Cosine{Start: 0.1, Steps: 40}}},
	"weak":                  assimilation.Weak4DVar{},
	"weak-gradient":         assimilation.Weak4DVar{Solver: assimilation.Gradient},
	"weak-gradient-widened": assimilation.Weak4DVar{Solver: assimilation.Gradient, Stride: 2},
	"incremental":           assimilation.Incremental4DVar{},
	"3dvar":                 assimilation.Var3D{},
}

func TestReleasedVariationalRestartsResume(t *testing.T) {
	for name, m := range storedRestarts {
		t.Run(name, func(t *testing.T) {
			stored, err := os.ReadFile("../testdata/formats/variational-v1/" + name + ".restart")
			require.NoError(t, err)
			p, iterations := storedProblem(), 0
			whole := filtered(t, m, p)
			p.Hooks = assimilation.Hooks{
				Restart:  assimilation.Restart{From: bytes.NewReader(stored)},
				Progress: func(assimilation.Progress) { iterations++ },
			}
			resumed := filtered(t, m, p)
			assert.LessOrEqual(t, largestGap(resumed.Analysis.Data, whole.Analysis.Data), 1e-3)
			assert.InEpsilon(t, whole.Cost, resumed.Cost, 1e-6)
			assert.Less(t, iterations, len(resumed.Costs), "the stored iterations are kept, and not done again")
		})
	}
}
