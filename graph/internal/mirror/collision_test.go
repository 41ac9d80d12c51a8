//go:build !cuda

package mirror

import (
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorgonia.org/gorgonia"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// collide returns the first two numbers for which write gives Gorgonia's hash of a scalar node the same value.
func collide(write func(i int) []byte) (first, second int) {
	seen := map[uint32]int{}
	for i := 0; ; i++ {
		h := fnv.New32a()
		_, _ = h.Write(append([]byte("float64()"), write(i)...))
		if other, ok := seen[h.Sum32()]; ok {
			return other, i
		}
		seen[h.Sum32()] = i
	}
}

// recorder is a hash that keeps what it is given.
type recorder struct {
	hash.Hash
	written []byte
}

func (r *recorder) Write(b []byte) (int, error) {
	r.written = append(r.written, b...)
	return len(b), nil
}

func TestAuditCatchesARealMerge(t *testing.T) {
	g := newGraph(0)
	g.ledger = ledger{}
	terms := make([]entry, 1000)
	for i := range terms {
		terms[i].term = ir.NewInput(fmt.Sprint(i), nil)
		terms[i].mirror = g.newLeaf(terms[i].term)
	}
	pair := func(i int) []entry { return []entry{terms[i/len(terms)], terms[i%len(terms)]} }
	sum := func(i int) *gorgonia.Node { return gorgonia.Must(gorgonia.Add(pair(i)[0].mirror, pair(i)[1].mirror)) }
	var add recorder
	sum(0).Op().WriteHash(&add)
	first, second := collide(func(i int) []byte {
		key := append(slices.Clone(add.written), 2)
		for _, e := range pair(i) {
			key = binary.LittleEndian.AppendUint32(key, e.mirror.Hashcode())
		}
		return key
	})
	require.Same(t, sum(first), sum(second), "the sums did not merge, so this Gorgonia may no longer have the fault")
	target := ir.NewInput("target", nil)
	g.ledger[target] = pair(second)
	assert.ErrorIs(t, g.audit(target, sum(second)), errMerged, "the sum of other terms")
	g.ledger[target] = pair(first)
	assert.NoError(t, g.audit(target, sum(first)), "the right sum")
}

func TestInputsWithOneHashStayApart(t *testing.T) {
	name := func(i int) string { return fmt.Sprintf("%x", uint64(i)*0x9e3779b97f4a7c15) }
	first, second := collide(func(i int) []byte { return append([]byte(name(i)), 0) })
	a, b := ir.NewInput(name(first), nil), ir.NewInput(name(second), nil)
	g := newGraph(0)
	require.Equal(t, g.newLeaf(a).Hashcode(), g.newLeaf(b).Hashcode(), "the names do not collide")
	require.ErrorIs(t, g.checkHashes(), errMerged)
	runner, err := Prepare[float64](ir.Function{Inputs: []*ir.Node{a, b}, Outputs: []*ir.Node{ir.Map(ir.Sub, a, b)}, Shared: make([]bool, 2)})
	require.NoError(t, err)
	out := [][]float64{{0}}
	require.NoError(t, runner().Run([][]float64{{5}, {3}}, out))
	assert.Equal(t, 2.0, out[0][0])
}
