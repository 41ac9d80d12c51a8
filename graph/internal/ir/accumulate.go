package ir

import "slices"

// Accumulate adds cotangents. Those of disjoint slices are concatenated, not padded and added,
// so that a later slice of the sum finds its part again.
func Accumulate(terms []*Node) *Node {
	if joined := joinPads(terms); joined != nil {
		return joined
	}
	sum := terms[0]
	for _, t := range terms[1:] {
		sum = Map(Add, sum, t)
	}
	return sum
}

func joinPads(terms []*Node) *Node {
	axis, shape := terms[0].Axis, terms[0].Shape
	if len(terms) < 2 || slices.ContainsFunc(terms, func(t *Node) bool { return t.Op != Pad || t.Axis != axis }) {
		return nil
	}
	terms = slices.SortedStableFunc(slices.Values(terms), func(a, b *Node) int { return a.Ints[0] - b.Ints[0] })
	gap := func(n int) *Node { return Splat(0, Resized(shape, axis, n)) }
	var parts []*Node
	lastStart, end := -1, 0
	for _, t := range terms {
		x, start := t.Args[0], t.Ints[0]
		switch {
		case start == lastStart && start+x.Shape[axis] == end:
			parts[len(parts)-1] = Map(Add, parts[len(parts)-1], x)
		case start >= end:
			parts = append(parts, gap(start-end), x)
		default:
			return nil
		}
		lastStart, end = start, start+x.Shape[axis]
	}
	return NewConcat(axis, append(parts, gap(shape[axis]-end))...)
}
