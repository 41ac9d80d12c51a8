package lanes

import "unsafe"

var portable32, portable64 = portable[float32](), portable[float64]()

func portable[T Float]() *Kernels {
	k := &Kernels{
		Width: 1, Size: int(unsafe.Sizeof(T(0))),
		Multiply: multiply[T], Scale: scale[T], Untangle: untangle[T],
		Solve: solve[T], Substitute: substitute[T], transpose: transpose[T],
	}
	k.First, k.Later = butterflies[T]()
	return k
}

func at[T Float](p unsafe.Pointer, offset int) *T { return (*T)(unsafe.Add(p, offset)) }

func transpose[T Float](dst unsafe.Pointer, _, dstStep int, src unsafe.Pointer, _, srcStep, length int) {
	for i := range length {
		*at[T](dst, i*dstStep) = *at[T](src, i*srcStep)
	}
}

func scale[T Float](dst unsafe.Pointer, dstRow int, src unsafe.Pointer, srcRow int, factor unsafe.Pointer, count int) {
	f := *(*T)(factor)
	for i := range count {
		*at[T](dst, i*dstRow) = f * *at[T](src, i*srcRow)
	}
}

func multiply[T Float](dstRe, dstIm unsafe.Pointer, dstRow int, srcRe, srcIm unsafe.Pointer, srcRow int, table unsafe.Pointer, count, _ int) {
	for i, w := range unsafe.Slice((*[2]T)(table), count) {
		re, im := *at[T](srcRe, i*srcRow), *at[T](srcIm, i*srcRow)
		*at[T](dstRe, i*dstRow), *at[T](dstIm, i*dstRow) = re*w[0]-im*w[1], re*w[1]+im*w[0]
	}
}

func untangle[T Float](low, high, table unsafe.Pointer, count int) {
	row := int(unsafe.Sizeof([2]T{}))
	for i, w := range unsafe.Slice((*[3]T)(table), count) {
		a, b := (*[2]T)(unsafe.Add(low, i*row)), (*[2]T)(unsafe.Add(high, -i*row))
		sRe, sIm := w[0]*(a[0]+b[0]), w[0]*(a[1]-b[1])
		dRe, dIm := a[0]-b[0], a[1]+b[1]
		tRe, tIm := dRe*w[1]-dIm*w[2], dRe*w[2]+dIm*w[1]
		a[0], a[1], b[0], b[1] = sRe+tRe, sIm+tIm, sRe-tRe, tIm-sIm
	}
}

// distinct drops the repeats that fill up a short group of columns.
func distinct(starts *[Columns]int) []int {
	n := Columns
	for n > 1 && starts[n-1] == starts[n-2] {
		n--
	}
	return starts[:n]
}

func solve[T Float](x, lower, diagonal, upper, rhs, work unsafe.Pointer, starts *[Columns]int, row, n int) {
	// One system at a time keeps the recurrence in registers, and its latency is the whole cost.
	rows := unsafe.Slice((*[2]T)(work), n)
	for _, p := range distinct(starts) {
		pivot := *at[T](diagonal, p)
		y := *at[T](rhs, p) / pivot
		for i := range n - 1 {
			u, l := *at[T](upper, p), *at[T](lower, p+row)
			rows[i] = [2]T{u / pivot, y}
			p += row
			pivot = *at[T](diagonal, p) - l*rows[i][0]
			y = (*at[T](rhs, p) - l*y) / pivot
		}
		*at[T](x, p) = y
		for i := n - 2; i >= 0; i-- {
			p -= row
			y = rows[i][1] - rows[i][0]*y
			*at[T](x, p) = y
		}
	}
}

func substitute[T Float](x, rhs, factors unsafe.Pointer, index *int, work unsafe.Pointer, starts *[Columns]int, row, n int) {
	rows, offsets := unsafe.Slice((*[Columns]T)(work), n), unsafe.Slice(index, n)
	var a, b, c, d T
	for i, offset := range offsets {
		f, p := (*[Columns][3]T)(unsafe.Add(factors, offset)), i*row
		a = *at[T](rhs, p+starts[0])*f[0][0] - f[0][1]*a
		b = *at[T](rhs, p+starts[1])*f[1][0] - f[1][1]*b
		c = *at[T](rhs, p+starts[2])*f[2][0] - f[2][1]*c
		d = *at[T](rhs, p+starts[3])*f[3][0] - f[3][1]*d
		y := &rows[i]
		y[0], y[1], y[2], y[3] = a, b, c, d
	}
	a, b, c, d = 0, 0, 0, 0
	for i := n - 1; i >= 0; i-- {
		f, p, y := (*[Columns][3]T)(unsafe.Add(factors, offsets[i])), i*row, &rows[i]
		a, b, c, d = y[0]-f[0][2]*a, y[1]-f[1][2]*b, y[2]-f[2][2]*c, y[3]-f[3][2]*d
		*at[T](x, p+starts[0]), *at[T](x, p+starts[1]) = a, b
		*at[T](x, p+starts[2]), *at[T](x, p+starts[3]) = c, d
	}
}
