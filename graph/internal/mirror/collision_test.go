//go:build !cuda

package mirror

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/fnv"
	"slices"
	"testing"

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
	if original, merged := sum(first), sum(second); original != merged {
		t.Fatal("the sums did not merge, so this Gorgonia may no longer have the fault")
	}
	target := ir.NewInput("target", nil)
	if g.ledger[target] = pair(second); !errors.Is(g.audit(target, sum(second)), errMerged) {
		t.Error("the audit accepts the sum of other terms")
	}
	if g.ledger[target] = pair(first); g.audit(target, sum(first)) != nil {
		t.Error("the audit refuses the right sum")
	}
}

func TestInputsWithOneHashStayApart(t *testing.T) {
	name := func(i int) string { return fmt.Sprintf("%x", uint64(i)*0x9e3779b97f4a7c15) }
	first, second := collide(func(i int) []byte { return append([]byte(name(i)), 0) })
	a, b := ir.NewInput(name(first), nil), ir.NewInput(name(second), nil)
	if g := newGraph(0); g.newLeaf(a).Hashcode() != g.newLeaf(b).Hashcode() || !errors.Is(g.checkHashes(), errMerged) {
		t.Fatal("the names do not collide")
	}
	runner, err := Prepare[float64](ir.Function{Inputs: []*ir.Node{a, b}, Outputs: []*ir.Node{ir.Map(ir.Sub, a, b)}, Shared: make([]bool, 2)})
	if err != nil {
		t.Fatal(err)
	}
	out := [][]float64{{0}}
	if err := runner().Run([][]float64{{5}, {3}}, out); err != nil || out[0][0] != 2 {
		t.Errorf("5 - 3 gives %v, error %v", out, err)
	}
}
