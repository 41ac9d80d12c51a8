package fft

import (
	"math/cmplx"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// halved is a real transform of even length, done as a complex one of half the length.
// The real rows, taken in pairs, are already the packed complex rows that this needs.
type halved struct {
	*core
	half  int
	table unsafe.Pointer
}

// newHalved prepares a transform of kind RealForward or RealInverse, times a gain.
func newHalved(k *lanes.Kernels, kind Kind, n int, gain float64) *halved {
	return shared(tableKey{k, halvedTable{kind, gain}, n}, func() *halved {
		var table []float64
		for j := 0; j <= n/4; j++ {
			h, c := untangling(kind, j, n)
			table = append(table, gain*h, gain*real(c), gain*imag(c))
		}
		return &halved{newCore(k, n/2), n / 2, k.Table(table)}
	})
}

// untangling returns the coefficients that relate mode j of n real points to the transform of their pairs.
func untangling(kind Kind, j, n int) (h float64, c complex128) {
	if kind == RealInverse {
		return 1, 1i * cmplx.Conj(root(j, n))
	}
	return 0.5, -0.5i * root(j, n)
}

type halvedTable struct {
	kind Kind
	gain float64
}

// forward turns n real rows into n/2+1 packed complex rows.
func (h *halved) forward(spectrum, signal, extra unsafe.Pointer) {
	out := packed(h.k, spectrum)
	h.run(out, packed(h.k, signal), out, extra)
	last := unsafe.Add(spectrum, h.half*out.stride)
	copy(lanes.Bytes(last, out.stride), lanes.Bytes(spectrum, out.stride))
	h.k.Untangle(spectrum, last, h.table, h.half/2+1)
}

// inverse turns n/2+1 packed complex rows, which it overwrites, into n real rows.
func (h *halved) inverse(signal, spectrum, extra unsafe.Pointer) {
	in, out := packed(h.k, spectrum), packed(h.k, signal).swapped()
	last := in.shifted(h.half * in.stride)
	clear(lanes.Bytes(in.im, h.k.Row()))
	clear(lanes.Bytes(last.im, h.k.Row()))
	h.k.Untangle(spectrum, last.re, h.table, h.half/2+1)
	h.run(out, in.swapped(), out, extra)
}
