package lanes

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
)

// Float is an element type that has kernels.
type Float interface{ float32 | float64 }

// MaxRadix is the largest radix that has butterflies.
const MaxRadix = 16

// Columns is the number of vectors that the tridiagonal kernels carry at once, to hide latency.
const Columns = 4

// Pass is a kernel from complex rows to complex rows, guided by a table.
type Pass func(dstRe, dstIm unsafe.Pointer, dstRow int, srcRe, srcIm unsafe.Pointer, srcRow int, table unsafe.Pointer, count, groups int)

// Kernels is the family of kernels for one instruction set and element type.
type Kernels struct {
	Width int // lanes in a row
	Size  int // bytes in a lane

	// First[r] runs count butterflies of radix r. Butterfly b reads rows table[b] + j*count,
	// where table holds int32, and writes rows b*r + j. It is nil for a radix with no kernel.
	First [MaxRadix + 1]Pass
	// Later[r] joins r transforms of length count into one, in each of groups groups.
	// The table holds r-1 complex twiddles for each of the count butterflies. It can run in place.
	Later [MaxRadix + 1]Pass
	// Multiply multiplies count rows by a table of complex rows, lane by lane.
	Multiply Pass

	// Scale copies count rows and multiplies them by *factor.
	Scale func(dst unsafe.Pointer, dstRow int, src unsafe.Pointer, srcRow int, factor unsafe.Pointer, count int)
	// Untangle combines count pairs of packed complex rows in place, walking up from low and
	// down from high. With (h, c) from the table, s = low + conj(high) and d = low - conj(high),
	// it stores h*s + c*d in low and conj(h*s - c*d) in high.
	Untangle func(low, high, table unsafe.Pointer, count int)

	// The next three work along a single line, and the portable set lacks them.

	// Split deals length >= Width pairs into two lines, and Merge undoes that.
	Split, Merge func(pairs, even, odd unsafe.Pointer, length int)
	// Mirror is Untangle, out of place, for elements i and last-i of a line and i below count*Width.
	// The table holds rows.
	Mirror func(dstRe, dstIm, srcRe, srcIm, table unsafe.Pointer, last, count int)

	// Solve solves the tridiagonal systems of n rows that start at the byte offsets in starts.
	// It needs 2*n*Columns rows of work.
	Solve func(x, lower, diagonal, upper, rhs, work unsafe.Pointer, starts *[Columns]int, row, n int)
	// Substitute is Solve for factored systems. Row i has its factors at the byte offset
	// index[i]: for each column, rows of 1/pivot, lower/pivot and upper/pivot.
	// It needs n*Columns rows of work.
	Substitute func(x, rhs, factors unsafe.Pointer, index *int, work unsafe.Pointer, starts *[Columns]int, row, n int)

	transpose func(dst unsafe.Pointer, dstRow, dstStep int, src unsafe.Pointer, srcRow, srcStep, length int)
}

// Widest returns the widest kernels, up to set, that have at most limit lanes.
func Widest[T Float](set isa.Set, limit int) *Kernels {
	single := unsafe.Sizeof(T(0)) == 4
	for ; set > isa.Portable; set-- {
		if k := vectorKernels(set, single); k != nil && k.Width <= limit {
			return k
		}
	}
	if single {
		return portable32
	}
	return portable64
}

// Row is the size of a row in bytes.
func (k *Kernels) Row() int { return k.Width * k.Size }

// Blocks is the number of blocks of Width that cover n.
func (k *Kernels) Blocks(n int) int { return (n + k.Width - 1) / k.Width }

// Start is where a block begins among n >= Width items. The last block may overlap the one before.
func (k *Kernels) Start(block, n int) int { return min(block*k.Width, n-k.Width) }

// Gather turns Width contiguous lines of length >= Width numbers into length rows.
func (k *Kernels) Gather(rows unsafe.Pointer, row int, lines unsafe.Pointer, line, length int) {
	k.transpose(rows, row, row, lines, line, k.Size, length)
}

// Scatter undoes Gather.
func (k *Kernels) Scatter(lines unsafe.Pointer, line int, rows unsafe.Pointer, row, length int) {
	k.transpose(lines, line, k.Size, rows, row, row, length)
}

const cacheLine = 64

// Alloc returns zeroed memory that starts on a cache line. It is longer than asked for,
// so that a pointer just past the end is still valid.
func Alloc(bytes int) unsafe.Pointer {
	p := unsafe.Pointer(unsafe.SliceData(make([]byte, bytes+2*cacheLine)))
	return unsafe.Add(p, -uintptr(p)%cacheLine)
}

// Table rounds values to the kernels' precision, in memory from Alloc.
func (k *Kernels) Table(values []float64) unsafe.Pointer {
	p := Alloc(len(values) * k.Size)
	if k.Size == 8 {
		copy(unsafe.Slice((*float64)(p), len(values)), values)
		return p
	}
	singles := unsafe.Slice((*float32)(p), len(values))
	for i, v := range values {
		singles[i] = float32(v)
	}
	return p
}

// Base is the address of s, which must have at least n elements.
func Base[T Float](s []T, n int) unsafe.Pointer {
	_ = s[n-1]
	return unsafe.Pointer(unsafe.SliceData(s))
}

// Bytes views n bytes at p, for copy and clear.
func Bytes(p unsafe.Pointer, n int) []byte { return unsafe.Slice((*byte)(p), n) }
