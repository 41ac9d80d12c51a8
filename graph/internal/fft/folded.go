package fft

import (
	"math"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// fold is a transform of one line, seen as a matrix of height by width: transform the
// columns, multiply by twiddles, transpose, and transform the columns again.
type fold struct {
	k             *lanes.Kernels
	height, width int
	down, across  *core
	twiddles      []pass         // by block of columns
	zeros         unsafe.Pointer // the imaginary part of a real line
}

// bestHeight returns the cheapest height for a line of n, or 0 if none fills the lanes.
func bestHeight(k *lanes.Kernels, n int) (best int) {
	const moving, calling = 6, 30 // the cost of a row's twiddle and transposition, and of a block's calls
	least := math.Inf(1)
	for height := k.Width; height*k.Width <= n; height++ {
		if n%height != 0 {
			continue
		}
		width := n / height
		down := float64(height)*coreCost(height) + float64(k.Blocks(height)*k.Width*moving) + 3*calling
		across := float64(width)*coreCost(width) + calling
		// Among equal costs the squarest matrix has the smallest blocks.
		cost := float64(k.Blocks(width))*down + float64(k.Blocks(height))*across + float64(height+width)/4
		if cost < least {
			best, least = height, cost
		}
	}
	return best
}

// coreCost is the rough time per point of a core, in the units of passCost.
func coreCost(n int) float64 {
	if !smooth(n) {
		return 10 * math.Log2(float64(4*n))
	}
	_, cost := factorise(n, lanes.MaxRadix)
	return cost
}

type foldTable struct{ gain float64 }

func newFold(k *lanes.Kernels, n int, gain float64) *fold {
	return shared(tableKey{k, foldTable{gain}, n}, func() *fold {
		height := bestHeight(k, n)
		if height == 0 {
			return nil
		}
		f := &fold{k: k, height: height, width: n / height, zeros: lanes.Alloc(n * k.Size)}
		f.down, f.across = newCore(k, f.height), newCore(k, f.width)
		for block := range k.Blocks(f.width) {
			f.twiddles = append(f.twiddles, multiplier(k, height, func(row, lane int) complex128 {
				return complex(gain, 0) * root(row*(k.Start(block, f.width)+lane), n)
			}))
		}
		return f
	})
}

// folded transforms one line at a time.
type folded[T lanes.Float] struct {
	*fold
	kind     Kind
	count, n int
	// Sizes in bytes: a row of the transposed matrix, one plane of it, and the work rows.
	pitch, plane, work int
}

// newFolded returns nil if no vector kernels suit the length.
func newFolded[T lanes.Float](set isa.Set, kind Kind, count, n int) stage {
	gain := 1.0
	if kind == RealInverse {
		gain = 2
	}
	for k := lanes.Widest[T](set, n); k.Width > 1; k = lanes.Widest[T](set, k.Width-1) {
		if f := newFold(k, n, gain); f != nil {
			pitch := k.Blocks(f.height) * k.Row()
			return &folded[T]{f, kind, count, n, pitch, f.width * pitch, 2 * max(f.height, f.width) * k.Row()}
		}
	}
	return nil
}

func (f *folded[T]) blocks() int  { return f.count }
func (f *folded[T]) scratch() int { return 4*f.plane + f.work + max(f.down.extra, f.across.extra) }

func (f *folded[T]) run(line int, dst, src array, scratch unsafe.Pointer) {
	dst, src = dst.from(line), src.from(line)
	rest := unsafe.Add(scratch, 2*f.plane)
	re, im := unsafe.Slice((*T)(scratch), f.n), unsafe.Slice((*T)(unsafe.Add(scratch, f.plane)), f.n)
	stageRe, stageIm, modes := unsafe.Pointer(&re[0]), unsafe.Pointer(&im[0]), f.n/2+1
	switch f.kind {
	case RealForward:
		f.transform(stageRe, stageIm, src.re, f.zeros, rest)
		im[0] = 0
		if f.n%2 == 0 {
			im[f.n/2] = 0
		}
		copy(unsafe.Slice((*T)(dst.re), modes), re)
		copy(unsafe.Slice((*T)(dst.im), modes), im)
	case RealInverse:
		// The twiddles double every mode, which is once too often for those that are their own mirror.
		clear(re[copy(re, unsafe.Slice((*T)(src.re), modes)):])
		clear(im[copy(im, unsafe.Slice((*T)(src.im), modes)):])
		re[0], im[0] = re[0]/2, 0
		if f.n%2 == 0 {
			re[f.n/2], im[f.n/2] = re[f.n/2]/2, 0
		}
		f.transform(stageIm, dst.re, stageIm, stageRe, rest)
	default:
		f.transform(dst.re, dst.im, src.re, src.im, rest)
	}
}

// transform reads all of its source before it writes.
func (f *folded[T]) transform(dstRe, dstIm, srcRe, srcIm, scratch unsafe.Pointer) {
	k := f.k
	turned := rows{scratch, unsafe.Add(scratch, f.plane), f.pitch}
	work, extra := packed(k, unsafe.Add(scratch, 2*f.plane)), unsafe.Add(scratch, 2*f.plane+f.work)
	src, dst := rows{srcRe, srcIm, f.width * k.Size}, rows{dstRe, dstIm, f.height * k.Size}
	for block := range f.twiddles {
		column := k.Start(block, f.width)
		f.down.run(work, src.shifted(column*k.Size), work, extra)
		f.twiddles[block].run(work, work)
		out := turned.shifted(column * f.pitch)
		k.Scatter(out.re, f.pitch, work.re, work.stride, f.height)
		k.Scatter(out.im, f.pitch, work.im, work.stride, f.height)
	}
	for column := 0; column < f.height; column += k.Width {
		offset := min(column, f.height-k.Width) * k.Size
		f.across.run(dst.shifted(offset), turned.shifted(offset), work, extra)
	}
}
