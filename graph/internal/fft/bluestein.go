package fft

import (
	"math/cmplx"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// bluestein writes a transform of any length as a convolution of a fast length.
type bluestein struct {
	n, padded     int
	core          *core
	chirp, filter pass
}

func newBluestein(k *lanes.Kernels, n int) *bluestein {
	padded := 2*n - 1
	for !smooth(padded) {
		padded++
	}
	chirp := func(j, _ int) complex128 { return root(j*j, 2*n) }
	filter, spectrum := make([]complex128, padded), make([]complex128, padded)
	for j := range n {
		filter[j] = cmplx.Conj(chirp(j, 0)) / complex(float64(padded), 0)
		filter[(padded-j)%padded] = filter[j]
	}
	// The portable kernels' packed rows are laid out as complex128.
	exact := lanes.Widest[float64](isa.Portable, 1)
	out := packed(exact, unsafe.Pointer(&spectrum[0]))
	newCore(exact, padded).run(out, packed(exact, unsafe.Pointer(&filter[0])), out, nil)
	return &bluestein{
		n: n, padded: padded, core: newCore(k, padded),
		chirp:  multiplier(k, n, chirp),
		filter: multiplier(k, padded, func(j, _ int) complex128 { return spectrum[j] }),
	}
}

func (b *bluestein) run(dst, src rows, scratch unsafe.Pointer) {
	signal := packed(b.core.k, scratch)
	spectrum := signal.shifted(b.padded * signal.stride)
	b.chirp.run(signal, src)
	clear(lanes.Bytes(signal.re, b.padded*signal.stride)[b.n*signal.stride:])
	b.core.run(spectrum, signal, spectrum, nil)
	b.filter.run(spectrum, spectrum)
	b.core.run(signal.swapped(), spectrum.swapped(), signal.swapped(), nil)
	b.chirp.run(dst, signal)
}
