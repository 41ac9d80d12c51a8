package fft

import (
	"math"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// fold is a transform of one line, seen as a matrix of height by width: transform the
// columns, multiply by twiddles, transpose, and transform the columns again.
type fold struct {
	k             *lanes.Kernels
	height, width int
	down, across  *core
	twiddles      []pass // by block of columns
	// Sizes in bytes: a row of the transposed matrix, one plane of it, and the work rows.
	pitch, plane, work int
}

// bestHeight returns the cheapest height for a line of n, and its cost, which is infinite if none fills the lanes.
func bestHeight(k *lanes.Kernels, n int) (best int, least float64) {
	const moving, calling = 6, 30 // the cost of a row's twiddle and transposition, and of a block's calls
	least = math.Inf(1)
	for height := k.Width; height*k.Width <= n; height++ {
		if n%height != 0 {
			continue
		}
		width := n / height
		down := rowCost(k)*(float64(height)*coreCost(height)+float64(k.Blocks(height)*k.Width*moving)) + 3*calling
		across := rowCost(k)*float64(width)*coreCost(width) + calling
		// Among equal costs the squarest matrix has the smallest blocks.
		cost := float64(k.Blocks(width))*down + float64(k.Blocks(height))*across + float64(height+width)/4
		if cost < least {
			best, least = height, cost
		}
	}
	return best, least
}

// rowCost is the time of an operation on a row, relative to one on 64 bytes.
func rowCost(k *lanes.Kernels) float64 {
	if k.Row() < 64 {
		return 0.6
	}
	return 1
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
		height, _ := bestHeight(k, n)
		f := &fold{k: k, height: height, width: n / height, pitch: k.Blocks(height) * k.Row()}
		f.plane, f.work = f.width*f.pitch, 2*max(f.height, f.width)*k.Row()
		f.down, f.across = newCore(k, f.height), newCore(k, f.width)
		for block := range k.Blocks(f.width) {
			f.twiddles = append(f.twiddles, multiplier(k, height, func(row, lane int) complex128 {
				return complex(gain, 0) * root(row*(k.Start(block, f.width)+lane), n)
			}))
		}
		return f
	})
}

func (f *fold) scratch() int { return 2*f.plane + f.work + max(f.down.extra, f.across.extra) }

// transform reads all of its source before it writes.
func (f *fold) transform(dstRe, dstIm, srcRe, srcIm, scratch unsafe.Pointer) {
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
