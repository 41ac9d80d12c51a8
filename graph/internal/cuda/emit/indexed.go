package emit

import (
	"fmt"
	"math"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// indexKey identifies a table that is made from constant indices.
type indexKey struct {
	index  *ir.Node
	length int
	op     ir.Op
}

// indexed gives each element of the result a thread. For a ScatterAdd, the thread looks up
// the updates that fall on its element and adds them in order, as the CPU does.
func (e *emitter) indexed(s *plan.Step) error {
	n := s.Node
	length, count, fixed := n.IndexedLength(), n.Args[1].Size(), s.In[1].Buffer == nil
	if length+count >= math.MaxInt32 || !fixed && e.size == 4 && length > 1<<24 {
		return fmt.Errorf("%v: %d indices into %d elements are too many; the limit is 2^31 together, and 2^24 elements for computed indices in float32", n.Op, count, length)
	}
	var lookup array
	switch {
	case fixed:
		index, err := ir.Evaluate(n.Args[1], e.interrupt)
		if err != nil {
			return err
		}
		lookup = table(e, indexKey{n.Args[1], length, n.Op}, func() []int32 {
			if n.Op == ir.Gather {
				return positions(index, length)
			}
			return inverse(positions(index, length), length)
		})
	case n.Op == ir.Gather:
		lookup = e.from(s.In[1])
	default:
		lookup = e.sortedKeys(e.from(s.In[1]), count, length)
	}
	_, along, inner := ir.Around(n.Shape, n.Axis)
	k := e.kernel()
	out, x, list := k.writes(e.from(s.Out)), k.reads(e.from(s.In[0])), k.reads(lookup)
	blocks := k.each(n.Size(), 0)
	k.line("const ix o = e / %d, j = e / %d %% %d, i = e %% %[2]d;", along*inner, inner, along)
	switch {
	case n.Op == ir.Gather:
		k.line("%s[e] = %s ? %s[(o * %d + (ix)%s[j]) * %d + i] : 0;", out, inRange(list+"[j]", length), x, length, list, inner)
	case fixed:
		k.line(`real sum = 0;
			for (int q = %[1]s[j]; q < %[1]s[j + 1]; q++) sum += %[2]s[(o * %[3]d + %[1]s[q]) * %[4]d + i];
			%[5]s[e] = sum;`, list, x, count, inner, out)
	default:
		k.line("const long long key = (long long)j << 32;\nreal sum = 0;")
		k.search(list, "0", fmt.Sprint(count))
		k.line(`for (; lo < %[3]d && %[1]s[lo] >> 32 == j; lo++) sum += %[2]s[(o * %[3]d + (ix)(%[1]s[lo] - key)) * %[4]d + i];
			%[5]s[e] = sum;`, list, x, count, inner, out)
	}
	k.line("}")
	k.launch(blocks)
	return nil
}

func inRange(index string, length int) string {
	return fmt.Sprintf("%s >= 0 && %[1]s < %d", index, length)
}

func positions(index []float64, length int) []int32 {
	at := make([]int32, len(index))
	for i, x := range index {
		at[i] = int32(ir.Position(x, length))
	}
	return at
}

// inverse returns a table t in which t[t[j]:t[j+1]] lists where j occurs in positions.
func inverse(positions []int32, length int) []int32 {
	t := make([]int32, length+1+len(positions))
	t[0] = int32(length + 1)
	for _, at := range positions {
		if at >= 0 {
			t[at]++
		}
	}
	for j := range length {
		t[j+1] += t[j]
	}
	for i := len(positions) - 1; i >= 0; i-- {
		if at := positions[i]; at >= 0 {
			t[at]--
			t[t[at]] = int32(i)
		}
	}
	return t
}

// sortedKeys merge-sorts the numbers position<<32 | i, with the indices that are out of range last.
func (e *emitter) sortedKeys(index array, count, length int) array {
	keys, spare := e.temporary("long long", 8, count), e.temporary("long long", 8, count)
	k := e.kernel()
	blocks, at := k.each(count, 0), k.reads(index)+"[e]"
	k.line("%s[e] = (%s ? (long long)%s : %d) << 32 | e;\n}", k.writes(keys), inRange(at, length), at, length)
	k.launch(blocks)
	for run := 1; run < count; run *= 2 {
		// A key moves on by the number of smaller keys in the other run of its pair.
		k = e.kernel()
		k.each(count, 0)
		k.line(`const long long run = %s, key = %s[e], own = e & -run, other = own ^ run;
			const long long end = other + run < %d ? other + run : %[3]d;`, k.variable(run), k.reads(keys), count)
		k.search(k.reads(keys), "other", "end")
		k.line("%s[(own & ~run) + (e - own) + (lo - other)] = key;\n}", k.writes(spare))
		k.launch(blocks)
		keys, spare = spare, keys
	}
	return keys
}

// search sets lo to the first place from start on where a sorted list has no less than key, or to its end.
func (k *kernel) search(list, start, end string) {
	k.line(`long long lo = %s;
		for (long long hi = %s; lo < hi;) {
			const long long middle = (lo + hi) / 2;
			if (%s[middle] < key) lo = middle + 1; else hi = middle;
		}`, start, end, list)
}
