package plan

import (
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Writing a large array and reading it back costs as much as many instructions, so a cheap expression of
// arrays that are in memory anyway is better computed again at each use. Adjoints of stencils are full of them.
const (
	minRecomputedSize   = 4096    // elements: a smaller array stays in the first cache
	cachedSize          = 1 << 16 // elements: a smaller array stays in the second
	maxCachedWork       = 3       // extra instructions for each element, if so,
	maxRecomputedWork   = 24      // and otherwise
	maxRecomputedArrays = 2       // so that the readers take no more from memory than storing would
)

// expression is what it takes to compute one element of a node from memory.
type expression struct {
	work   int
	arrays []*ir.Node
}

// recomputable picks, among the nodes that f stores, those that are better not stored.
func (f *fusion) recomputable(order []*ir.Node) map[*ir.Node]bool {
	chosen, expressions := map[*ir.Node]bool{}, map[*ir.Node]expression{}
	for _, n := range order {
		e := f.expression(n, expressions)
		if f.stored[n] != nil {
			if chosen[n] = f.worthRecomputing(n, e); !chosen[n] {
				e = loaded(n)
			}
		}
		expressions[n] = e
	}
	// What was computed on the way to such a node now has as many uses, and must follow it.
	for _, n := range slices.Backward(order) {
		for _, a := range n.Args {
			chosen[a] = chosen[a] || chosen[n] && f.stored[a] == nil
		}
	}
	return chosen
}

func loaded(n *ir.Node) expression {
	if _, number := n.Splat(); number || n.Size() < minRecomputedSize {
		return expression{}
	}
	return expression{arrays: []*ir.Node{n}}
}

func (f *fusion) expression(n *ir.Node, known map[*ir.Node]expression) (e expression) {
	if len(n.Args) == 0 {
		return loaded(n)
	}
	for _, a := range n.Args {
		operand := known[a]
		if n.Op.Moves() { // an element comes from one piece
			e.work = max(e.work, operand.work)
		} else {
			e.work += operand.work
		}
		for _, array := range operand.arrays {
			if len(e.arrays) <= maxRecomputedArrays && !slices.Contains(e.arrays, array) {
				e.arrays = append(e.arrays, array)
			}
		}
	}
	switch {
	case n.Op.Moves():
	case n.Op == ir.Add, n.Op == ir.Sub, n.Op == ir.Mul, n.Op == ir.Neg:
		e.work = min(e.work, maxRecomputedWork) + 1
	default:
		e.work = maxRecomputedWork + 1
	}
	return e
}

func (f *fusion) worthRecomputing(n *ir.Node, e expression) bool {
	d := f.demands[n]
	if d.stored || !n.Op.Elementwise() || n.Size() < minRecomputedSize || len(e.arrays) > maxRecomputedArrays {
		return false
	}
	visits := 0
	for _, u := range d.uses {
		if size := ir.Size(u.group.shape); u.path != nil && u.path.repeats {
			visits += size
		} else { // a Concat or Pad makes the loop larger than what it reads of n
			visits += min(size, n.Size())
		}
	}
	budget := maxRecomputedWork
	if n.Size() < cachedSize {
		budget = maxCachedWork
	}
	return e.work <= budget && e.work*(visits-n.Size()) <= budget*n.Size()
}
