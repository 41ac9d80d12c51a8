package localize

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields"
)

func TestSearchFindsWhatBruteForceDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	lat, lon := fields.Uniform("lat", 13, 90, -15), fields.Uniform("lon", 24, -180, 15)
	lat.Units, lon.Units = "degrees_north", "degrees_east"
	x, y, layers := fields.Uniform("x", 20, -3.5, 1), fields.Uniform("y", 9, 100, 2), fields.Axis{Name: "layer", Size: 2}
	x.Period = 20
	for scale, list := range map[float64][]fields.Field{
		1:    {{Name: "a", Axes: []fields.Axis{layers, y, x}}, {Name: "profile", Axes: []fields.Axis{y}}, {Name: "scalar"}},
		1000: {{Name: "a", Axes: []fields.Axis{lat, lon}}, {Name: "zonal", Axes: []fields.Axis{lat}}},
	} {
		l, err := fields.NewLayout(list...)
		require.NoError(t, err)
		for _, cutoff := range []float64{1e-9, 1.1 * scale, 3 * scale, 7 * scale, 1e3 * scale} {
			s, err := New(l, cutoff, nil, 0, l.Size())
			require.NoError(t, err)
			elements := append(rng.Perm(l.Size())[:rng.IntN(150)], l.Size()-1)
			s.Observe(elements)
			other, err := New(l, cutoff, nil, 0, l.Size())
			require.NoError(t, err)
			reachable := other.ObserveReachable(elements)
			for site := range s.Len() {
				var got, want []int
				for _, n := range s.Near(site, new([]Neighbor)) {
					got = append(got, n.Index)
				}
				for k, element := range elements {
					if s.geometry.Distance(s.geometry.Position(nil, s.Variables(site)[0]), s.geometry.Position(nil, element)) < cutoff {
						want = append(want, k)
						require.True(t, slices.Contains(reachable, k), "cutoff %g: observation %d is not reachable", cutoff, k)
					}
				}
				slices.Sort(got)
				require.Equal(t, want, got, "cutoff %g, site %d", cutoff, site)
			}
		}
	}
}

func TestNeighboursComeInOneOrderOnEveryProcess(t *testing.T) {
	l, err := fields.NewLayout(fields.Field{Name: "a", Axes: []fields.Axis{fields.Uniform("y", 30, 0, 1), fields.Uniform("x", 17, 0, 1)}})
	require.NoError(t, err)
	const first, end = 300, 400
	elements := rand.New(rand.NewPCG(3, 4)).Perm(l.Size())
	whole, err := New(l, 3.3, nil, 0, l.Size())
	require.NoError(t, err)
	part, err := New(l, 3.3, nil, first, end)
	require.NoError(t, err)
	for _, count := range []int{200, 200, 90} { // the second time they come from the cache
		whole.Observe(elements[:count])
		reachable := part.ObserveReachable(elements[:count])
		assert.Less(t, len(reachable), count)
		for site := range part.Len() {
			got := slices.Clone(part.Near(site, new([]Neighbor)))
			for i := range got {
				got[i].Index = reachable[got[i].Index]
			}
			require.Equal(t, whole.Near(first+site, new([]Neighbor)), got)
		}
	}
}

func TestGaspariCohnOuterBranch(t *testing.T) {
	for r := 1.0; r < 2; r += 0.07 {
		want := 4 - 5*r + 5*r*r/3 + 5*r*r*r/8 - math.Pow(r, 4)/2 + math.Pow(r, 5)/12 - 2/(3*r)
		assert.InDelta(t, want, GaspariCohn(r, 2), 1e-13, "at %g", r)
	}
}
