// Package box does the index arithmetic of rectangular parts of arrays.
package box

import "iter"

// Box has Count entries from Start along each dimension.
type Box struct{ Start, Count []int }

// New returns an empty box at the origin.
func New(rank int) Box {
	both := make([]int, 2*rank)
	return Box{both[:rank:rank], both[rank:]}
}

// Clone returns a copy that shares nothing with b.
func (b Box) Clone() Box {
	c := New(len(b.Start))
	copy(c.Start, b.Start)
	copy(c.Count, b.Count)
	return c
}

// End is the index after the last along a dimension.
func (b Box) End(d int) int { return b.Start[d] + b.Count[d] }

// Size counts the entries. It stops growing at 2^55, so that a count of bytes
// made from it cannot overflow.
func (b Box) Size() int {
	n := 1.0
	for _, count := range b.Count {
		n = min(n*float64(count), 1<<55)
	}
	return int(n)
}

// Contains reports whether an index lies in the box.
func (b Box) Contains(index []int) bool {
	for d, i := range index {
		if i < b.Start[d] || i >= b.End(d) {
			return false
		}
	}
	return true
}

// Intersect returns what two overlapping boxes share.
func (b Box) Intersect(c Box) Box {
	shared := New(len(b.Start))
	for d := range b.Start {
		shared.Start[d] = max(b.Start[d], c.Start[d])
		shared.Count[d] = min(b.End(d), c.End(d)) - shared.Start[d]
	}
	return shared
}

// Tiles yields, in row-major order, the tiles of a regular grid that a box
// with entries touches. The tile is reused.
func (b Box) Tiles(shape []int) iter.Seq[Box] {
	return func(yield func(Box) bool) {
		tile := Box{make([]int, len(shape)), shape}
		first := func(d int) int { return b.Start[d] / shape[d] * shape[d] }
		for d := range shape {
			tile.Start[d] = first(d)
		}
		for yield(tile) {
			d := len(shape) - 1
			for ; d >= 0 && tile.End(d) >= b.End(d); d-- {
				tile.Start[d] = first(d)
			}
			if d < 0 {
				return
			}
			tile.Start[d] += shape[d]
		}
	}
}

// Layout says where each entry of a box lies in a flat slice.
type Layout struct {
	Box
	Strides []int
}

// RowMajor lays a box out with its last dimension running fastest.
func (b Box) RowMajor() Layout {
	strides := make([]int, len(b.Count))
	for d, stride := len(b.Count)-1, 1; d >= 0; d-- {
		strides[d] = stride
		stride *= b.Count[d]
	}
	return Layout{b, strides}
}

func (l Layout) offset(index []int) (offset int) {
	for d, i := range index {
		offset += (i - l.Start[d]) * l.Strides[d]
	}
	return offset
}

// Run is N evenly spaced entries in each of two slices.
type Run struct{ N, To, ToStep, From, FromStep int }

// Runs covers a part of two layouts with runs that are as long as both allow.
func Runs(part Box, to, from Layout, visit func(Run)) {
	run := Run{N: 1, To: to.offset(part.Start), ToStep: 1, From: from.offset(part.Start), FromStep: 1}
	outer := len(part.Count)
	for ; outer > 0; outer-- {
		d := outer - 1
		if run.N == 1 {
			run.ToStep, run.FromStep = to.Strides[d], from.Strides[d]
		} else if part.Count[d] > 1 && (to.Strides[d] != run.N*run.ToStep || from.Strides[d] != run.N*run.FromStep) {
			break
		}
		run.N *= part.Count[d]
	}
	repeat(run, part.Count[:outer], to.Strides, from.Strides, visit)
}

func repeat(run Run, count, to, from []int, visit func(Run)) {
	if len(count) == 0 {
		visit(run)
		return
	}
	for range count[0] {
		repeat(run, count[1:], to[1:], from[1:], visit)
		run.To, run.From = run.To+to[0], run.From+from[0]
	}
}

// CopyBytes copies a run of entries that have size bytes each.
func (r Run) CopyBytes(dst, src []byte, size int) {
	dst, src = dst[r.To*size:], src[r.From*size:]
	switch {
	case r.ToStep == 1 && r.FromStep == 1:
		copy(dst, src[:r.N*size])
	case size == 4: // a constant size saves a call for each entry
		for i := range r.N {
			*(*[4]byte)(dst[4*i*r.ToStep:]) = [4]byte(src[4*i*r.FromStep:])
		}
	case size == 8:
		for i := range r.N {
			*(*[8]byte)(dst[8*i*r.ToStep:]) = [8]byte(src[8*i*r.FromStep:])
		}
	default:
		for i := range r.N {
			copy(dst[size*i*r.ToStep:], src[size*i*r.FromStep:][:size])
		}
	}
}
