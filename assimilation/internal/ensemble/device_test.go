//go:build linux && (cuda || reckoncuda) && cgo

package ensemble

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/operators"
)

// exercise makes every call of a Store, and returns all that it sees.
func exercise(t *testing.T, backend graph.Backend) (seen []float64) {
	const members, size, width = 9, 11, 13
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(rows, cols int) linalg.Matrix {
		m := linalg.New(rows, cols+1)
		for i := range m.Data {
			m.Data[i] = rng.NormFloat64()
		}
		return m.Columns(0, cols)
	}
	view := func(s Store) linalg.Matrix {
		m, err := s.ByMember()
		require.NoError(t, err)
		seen = append(seen, m.Data...)
		return m
	}
	s, err := NewStore(Shape{members, size, width, team.Alone{}}, graph.Options{Backend: backend})
	require.NoError(t, err)
	view(s).Copy(random(members, width))
	held, err := s.Copy(nil)
	require.NoError(t, err)

	x, noise, dt := graph.Input("x", width), graph.Input("noise", width), graph.Input("dt")
	step := &filtering.Kernel{Own: []graph.Value{x, noise}, Shared: []graph.Value{dt}, Output: x.Roll(1).Mul(dt).Add(noise)}
	require.NoError(t, s.Advance(step, random(members, width).Clone().Data, []float64{0.5}))
	require.NoError(t, s.Transform(Update{Left: random(members, members)}))
	view(s).Data[3]++
	for _, rank := range []int{3, 5} {
		require.NoError(t, s.Transform(Update{random(members, rank), random(rank, members)}))
	}
	mean, std := make([]float64, width), make([]float64, width)
	require.NoError(t, s.Moments(mean, std))
	require.NoError(t, s.Inflate(mean, random(1, width).Clone().Data))
	seen = append(append(seen, mean...), std...)

	sparse := &operators.Sparse{Starts: []int{0, 2, 2, 5}, Indices: []int{1, 10, 0, 1, 4}, Weights: []float64{1, 2, 3, 4, 5}}
	sine := &operators.Function{Size: size, F: graph.Value.Sin}
	for _, c := range []struct {
		count int
		group operators.Group
	}{
		{size, operators.Group{}}, {3, operators.Group{Indices: []int{10, 0, 0}}},
		{3, operators.Group{Operator: sparse}}, {2, operators.Group{Operator: sparse, Indices: []int{2, 1}}},
		{size, operators.Group{Operator: sine}}, {2, operators.Group{Operator: sine, Indices: []int{7, 2}}},
	} {
		dst := random(members, c.count)
		require.NoError(t, s.Observe(&c.group, dst))
		seen = append(seen, dst.Data...)
	}

	view(held)
	held, err = s.Copy(held)
	require.NoError(t, err)
	view(held)
	return seen
}

func TestDeviceStoreMatchesTheHostStore(t *testing.T) {
	got, want := exercise(t, graph.CUDA), exercise(t, graph.CPU)
	require.Len(t, got, len(want))
	assert.True(t, floats.EqualApprox(got, want, 1e-12), "they differ by %g", floats.Distance(got, want, 2))
}
