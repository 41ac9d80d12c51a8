//go:build !race

package assimilation_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/operators"
)

// The race detector makes pools forget what they hold, so this runs without it.
func TestLocalAnalysesDoNotAllocate(t *testing.T) {
	const places = 200
	for _, m := range []assimilation.Sequential{
		assimilation.LETKF{Members: 4, Cutoff: 4}, assimilation.LETKF{Members: 10, Cutoff: 4},
		assimilation.EnKF{Members: 4, Cutoff: 4}, assimilation.EnKF{Members: 10, Cutoff: 4},
	} {
		g := operators.Group{Values: make([]float64, places), Sigma: 1}
		f := orPanic(assimilation.NewFilter(t.Context(), m, stillRing(places, g)))
		analyze := func() { require.NoError(t, f.Analyze(g)) }
		analyze()
		assert.Less(t, testing.AllocsPerRun(3, analyze), places/4.0, "%#v", m)
	}
}
