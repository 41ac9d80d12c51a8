package localize

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

func locate(t *testing.T, inputs, outputs int, f func(graph.Value) graph.Value) []int {
	l, all := NewLocator(&operators.Function{Size: outputs, F: f}, inputs, nil), make([]int, outputs)
	for i := range all {
		all[i] = i
	}
	require.NoError(t, l.Search(all, []float64{0}, []float64{1}))
	return l.Elements
}

func TestLocatorAgreesWithTheMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		inputs, outputs, reach := 1+rng.IntN(300), 1+rng.IntN(300), 1+rng.IntN(40)
		h := mat.NewDense(outputs, inputs, nil)
		for i := range outputs {
			for range rng.IntN(reach + 1) {
				h.Set(i, rng.IntN(inputs), []float64{rng.NormFloat64(), float64(2*rng.IntN(2) - 1)}[trial%2])
			}
		}
		g := operators.Group{Operator: operators.Dense(h)}
		for i, got := range locate(t, inputs, outputs, g.Operator.Apply) {
			want, ok := g.Location(i)
			if !ok {
				want = Nowhere
			}
			require.Equal(t, want, got, "output %d of trial %d", i, trial)
		}
	}
}

func TestLocatorLooksPastDerivativesThatVanish(t *testing.T) {
	for name, f := range map[string]func(graph.Value) graph.Value{
		"square":    graph.Value.Square,
		"logarithm": graph.Value.Log,
		"threshold": func(x graph.Value) graph.Value { return x.AddConst(-280).Abs().Add(x) },
	} {
		for _, n := range []int{5, 2000} {
			want := rand.New(rand.NewPCG(3, 4)).Perm(n)
			assert.Equal(t, want, locate(t, n, n, func(x graph.Value) graph.Value { return f(x).Take(0, want) }), name)
		}
	}
}
