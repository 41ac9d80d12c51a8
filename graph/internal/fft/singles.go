package fft

import (
	"math"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// singles transforms one line at a time, by folding it.
type singles[T lanes.Float] struct {
	fold     *fold
	kind     Kind
	count, n int
	line     int            // bytes in each of the two staging lines
	mirror   unsafe.Pointer // the table for a real line that is folded in pairs, or nil
	zeros    unsafe.Pointer // the imaginary part of one that is not
}

// newSingles takes the cheapest fold on any vector kernels, and returns nil if there is none.
func newSingles[T lanes.Float](set isa.Set, kind Kind, count, n int) stage {
	const pairing = 4 // the cost of splitting and mirroring a row
	var best *lanes.Kernels
	least, paired := math.Inf(1), false
	for k := lanes.Widest[T](set, n); k.Width > 1; k = lanes.Widest[T](set, k.Width-1) {
		if _, cost := bestHeight(k, n); cost < least {
			best, least, paired = k, cost, false
		}
		if kind.real() && n%2 == 0 {
			_, cost := bestHeight(k, n/2)
			if cost += pairing * rowCost(k) * float64(k.Blocks(n)); cost < least {
				best, least, paired = k, cost, true
			}
		}
	}
	if best == nil {
		return nil
	}
	s := &singles[T]{kind: kind, count: count, n: n, line: best.Blocks(n) * best.Row()}
	switch {
	case paired:
		s.fold, s.mirror, s.line = newFold(best, n/2, 1), mirrorOf(best, kind, n), best.Blocks(n/2+1)*best.Row()
	case kind == RealForward:
		s.fold = newFold(best, n, 1)
		s.zeros = shared(tableKey{best, "zeros", n}, func() unsafe.Pointer { return lanes.Alloc(s.line) })
	case kind == RealInverse:
		s.fold = newFold(best, n, 2)
	default:
		s.fold = newFold(best, n, 1)
	}
	return s
}

type mirrorTable struct{ kind Kind }

func mirrorOf(k *lanes.Kernels, kind Kind, n int) unsafe.Pointer {
	return shared(tableKey{k, mirrorTable{kind}, n}, func() unsafe.Pointer {
		table := make([]float64, 3*k.Blocks(n/4+1)*k.Width)
		for j := range len(table) / 3 {
			h, c := untangling(kind, j, n)
			at := j/k.Width*3*k.Width + j%k.Width
			table[at], table[at+k.Width], table[at+2*k.Width] = h, real(c), imag(c)
		}
		return k.Table(table)
	})
}

func (s *singles[T]) blocks() int  { return s.count }
func (s *singles[T]) scratch() int { return 2*s.line + s.fold.scratch() }

func (s *singles[T]) run(line int, dst, src array, scratch unsafe.Pointer) {
	dst, src = dst.from(line), src.from(line)
	re, im, rest := scratch, unsafe.Add(scratch, s.line), unsafe.Add(scratch, 2*s.line)
	k, half := s.fold.k, s.n/2
	modes := func(p unsafe.Pointer) []T { return unsafe.Slice((*T)(p), half+1) }
	switch {
	case s.mirror != nil && s.kind == RealForward:
		k.Split(src.re, re, im, half)
		s.fold.transform(re, im, re, im, rest)
		k.Mirror(dst.re, dst.im, re, im, s.mirror, half, k.Blocks(half/2+1))
		evens, odds := modes(re)[0], modes(im)[0]
		modes(dst.re)[0], modes(dst.re)[half] = evens+odds, evens-odds
		modes(dst.im)[0], modes(dst.im)[half] = 0, 0
	case s.mirror != nil:
		k.Mirror(re, im, src.re, src.im, s.mirror, half, k.Blocks(half/2+1))
		mean, nyquist := modes(src.re)[0], modes(src.re)[half]
		modes(re)[0], modes(im)[0] = mean+nyquist, mean-nyquist
		s.fold.transform(im, re, im, re, rest)
		k.Merge(dst.re, re, im, half)
	case s.kind == RealForward:
		s.fold.transform(re, im, src.re, s.zeros, rest)
		s.ownMirrors(modes(re), modes(im), 1)
		copy(modes(dst.re), modes(re))
		copy(modes(dst.im), modes(im))
	case s.kind == RealInverse:
		// The signal is the real part of the transform of the half spectrum, which the twiddles double.
		clear(lanes.Bytes(scratch, 2*s.line))
		copy(modes(re), modes(src.re))
		copy(modes(im), modes(src.im))
		s.ownMirrors(modes(re), modes(im), 0.5)
		s.fold.transform(im, dst.re, im, re, rest)
	default:
		s.fold.transform(dst.re, dst.im, src.re, src.im, rest)
	}
}

// ownMirrors makes real, and scales, the modes that are their own conjugates.
func (s *singles[T]) ownMirrors(re, im []T, gain T) {
	re[0], im[0] = gain*re[0], 0
	if last := s.n / 2; s.n%2 == 0 {
		re[last], im[last] = gain*re[last], 0
	}
}
