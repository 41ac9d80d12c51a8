package nearby

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func TestNearestAgreesWithAScanAndExaminesFew(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var points [][]float64
	for i := range 10_000 {
		points = append(points, []float64{float64(i % 100), float64(i / 100), 7})
	}
	tree := New(points)
	for range 50 {
		query := []float64{500*rng.Float64() - 200, 500*rng.Float64() - 200, 7}
		distances := make([]float64, len(points))
		for i, p := range points {
			distances[i] = floats.Distance(p, query, 2)
		}
		sorted := slices.Sorted(slices.Values(distances))
		s := search{tree: tree, query: query, count: 6, floor: -1, reach: math.MaxFloat64}
		s.visit(tree.root)
		require.Len(t, s.found, 6)
		for k, p := range s.found {
			assert.InEpsilon(t, sorted[k], distances[p.Index], 1e-12)
		}
		assert.Less(t, s.examined, len(points)/50)
	}
	assert.Len(t, tree.Nearest([]float64{3.5, 3.5, 7}, 1), 4, "ties")
	assert.Equal(t, 1.0, tree.Spacing(123))
}
