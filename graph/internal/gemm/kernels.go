package gemm

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

// kernelArgs asks for c = alpha·a·b + beta·c on m rows. Strides count bytes.
// The assembly relies on the order of these fields: see generate.go.
type kernelArgs struct {
	a, b, c                unsafe.Pointer
	m, k                   int
	aRow, aCol, bRow, cRow int
	last                   int // lanes in the last vector of a tile, or left over from a dot product
	flags                  int
	alpha, beta            float64
}

const (
	useAlpha = 1 << iota
	useBeta
)

// setScale applies beta in the first block along k, and accumulates in the others.
func (x *kernelArgs) setScale(beta float64, first bool) {
	if !first {
		beta = 1
	}
	x.beta, x.flags = beta, 0
	if x.alpha != 1 {
		x.flags |= useAlpha
	}
	if beta != 0 {
		x.flags |= useBeta
	}
}

// transposeBytes is the width of the squares that the transposing kernels turn over.
const transposeBytes = 32

// kernels is the code for one instruction set and precision.
type kernels struct {
	shift     int                 // a vector has 1<<shift lanes
	tiles     []func(*kernelArgs) // tiles[i] is i+1 vectors wide, the last one masked
	full      func(*kernelArgs)   // the widest tile with every lane in use
	dot       func(*kernelArgs)   // one column, for a and b contiguous along k
	transpose func(dst, src unsafe.Pointer, dstRow, srcRow, squares int)
}

func (k *kernels) vectors(n int) int { return (n + 1<<k.shift - 1) >> k.shift }
func (k *kernels) panel() int        { return len(k.tiles) << k.shift }

// The kernels by instruction set. Vector sets are filled in on the processors that have them.
var (
	kernels32 = [isa.AVX512 + 1]kernels{isa.Portable: portable[float32]()}
	kernels64 = [isa.AVX512 + 1]kernels{isa.Portable: portable[float64]()}
)

func kernelsFor[T float32 | float64](set isa.Set) *kernels {
	if sizeOf[T]() == 4 {
		return &kernels32[set]
	}
	return &kernels64[set]
}
