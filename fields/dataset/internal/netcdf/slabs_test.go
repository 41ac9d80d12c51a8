package netcdf

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
)

// counter is a store whose values are their own row-major indices. It counts the chunks that it unpacks.
type counter struct {
	*slabs
	t                *testing.T
	unpacked, loaded int
}

func newCounter(t *testing.T, budget int) *counter {
	c := &counter{t: t}
	c.slabs = newSlabs(func(v *Variable, b box.Box, dst []byte) error {
		for range b.Tiles(v.chunks) {
			c.unpacked++
		}
		c.loaded += b.Size()
		for i, x := range indicesIn(v, b) {
			binary.NativeEndian.PutUint32(dst[4*i:], uint32(x))
		}
		return nil
	})
	c.budget, c.share = budget, budget
	return c
}

func indicesIn(v *Variable, b box.Box) (indices []float64) {
	for entry := range b.Tiles(slices.Repeat([]int{1}, len(v.Dims))) {
		k := 0
		for d, i := range entry.Start {
			k = k*v.Dims[d].Size + i
		}
		indices = append(indices, float64(k))
	}
	return indices
}

func (c *counter) check(v *Variable, start, count []int) {
	got := make([]float64, Product(count))
	require.NoError(c.t, c.read(v, start, count, got))
	require.Equal(c.t, indicesIn(v, box.Box{Start: start, Count: count}), got)
	held := 0
	for _, s := range c.held {
		held += cap(s.data)
	}
	require.LessOrEqual(c.t, held, c.budget)
}

func chunkedAs(chunks []int, dims ...Dim) *Variable {
	return &Variable{Type: Int, Dims: dims, chunks: chunks}
}

func TestChunksAlongTimeAreUnpackedFewTimes(t *testing.T) {
	const frames, run = 96, 96 * 20 * 4
	for name, c := range map[string]struct {
		budget, variables, passes int
		backwards                 bool
	}{
		"within the bound":        {run, 1, 1, false},
		"backwards":               {run, 1, 1, true},
		"three variables":         {3 * run, 3, 1, false},
		"thrice the bound":        {run / 3, 1, 3, false},
		"thrice, backwards":       {run / 3, 1, 3, true},
		"three that do not fit":   {run, 3, 6, false},
		"not even room for frame": {10, 1, frames, false},
	} {
		t.Run(name, func(t *testing.T) {
			store := newCounter(t, c.budget)
			var variables []*Variable
			for range c.variables {
				variables = append(variables, chunkedAs([]int{frames, 5}, Dim{Name: "time", Size: frames}, Dim{Name: "x", Size: 20}))
			}
			for i := range frames {
				if c.backwards {
					i = frames - 1 - i
				}
				for _, v := range variables {
					store.check(v, []int{i, 0}, []int{1, 20})
				}
			}
			assert.LessOrEqual(t, store.unpacked, 4*c.variables*c.passes)
		})
	}
}

func TestEachMemberKeepsASlab(t *testing.T) {
	store := newCounter(t, 1<<20)
	v := chunkedAs([]int{1, 10, 3}, Dim{Name: "member", Size: 5}, Dim{Name: "time", Size: 30}, Dim{Name: "x", Size: 3})
	for i := range 30 * 5 {
		store.check(v, []int{i % 5, i / 5, 0}, []int{1, 1, 3})
	}
	assert.Equal(t, 5*3, store.unpacked)
	assert.LessOrEqual(t, len(store.held), 5, "slabs that were read to their end are dropped")
}

func TestLevelsThatAreNotSelectedAreNotKept(t *testing.T) {
	store := newCounter(t, 1<<20)
	v := chunkedAs([]int{1, 50, 3}, Dim{Name: "time", Size: 30}, Dim{Name: "depth", Size: 50}, Dim{Name: "x", Size: 3})
	for i := range 30 {
		store.check(v, []int{i, 7, 0}, []int{1, 1, 3})
	}
	assert.Equal(t, 50*3+29*3, store.loaded)
}

func TestAnyBoxIsServedInAnyBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		store, v := newCounter(t, 1<<random.IntN(14)), chunkedAs([]int{})
		for range random.IntN(5) {
			v.Dims, v.chunks = append(v.Dims, Dim{Size: 1 + random.IntN(7)}), append(v.chunks, 1+random.IntN(8))
		}
		for range 20 {
			b := box.New(len(v.Dims))
			for d, dim := range v.Dims {
				b.Start[d] = random.IntN(dim.Size)
				b.Count[d] = 1 + random.IntN(dim.Size-b.Start[d])
			}
			store.check(v, b.Start, b.Count)
		}
	}
}
