package gemm

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// call holds the arguments of the product under way, in the order computed.
type call[T float32 | float64] struct {
	a, b, c     []T
	out         strides
	outBatch    int
	alpha, beta T
	interrupt   func() error
}

type worker[T float32 | float64] struct {
	args   kernelArgs
	a, b   []T
	packed block // what b holds
	_      [64]byte
}

type block struct{ start, depth, width int }

// Run sets c, which is contiguous [batch..., m, n], to a·b.
func (p *Plan[T]) Run(c, a, b []T) { p.Update(c, a, b, 1, 0) }

// RunUntil is Run, which an error from interrupt ends between blocks. Interrupt may be nil.
func (p *Plan[T]) RunUntil(interrupt func() error, c, a, b []T) error {
	p.call.interrupt = interrupt
	p.Run(c, a, b)
	p.call.interrupt = nil
	return p.failure.Take()
}

func (p *Plan[T]) stopped() bool {
	return p.call.interrupt != nil && p.failure.Stopped(p.call.interrupt)
}

// Update sets c to alpha·a·b + beta·c. With beta zero it does not read c.
func (p *Plan[T]) Update(c, a, b []T, alpha, beta T) {
	if p.count == 0 || p.rows == 0 || p.cols == 0 {
		return
	}
	_ = c[(p.count*p.rows-1)*p.cRow+p.cols-1]
	if p.k == 0 || alpha == 0 {
		p.scale(c, beta)
		return
	}
	_, _ = a[p.aLast], b[p.bLast] // the kernels check no bounds
	if p.flipped {
		a, b = b, a
	}
	x := &p.call
	x.a, x.b, x.c, x.alpha, x.beta = a, b, c, alpha, beta
	x.out, x.outBatch = strides{p.cRow, 1}, p.rows*p.cRow
	if p.staged {
		x.c, x.beta, x.out, x.outBatch = p.stage, 0, strides{p.n, 1}, p.m*p.n
	} else if p.flipped {
		x.out = x.out.transposed()
	}
	for i := range p.threads {
		p.workers[i].packed = block{}
	}
	if tasks := p.splits * p.batchTasks * p.rowTasks * p.colTasks; tasks > 1 {
		parallel.For((*job[T])(p), tasks, p.threads)
	} else {
		p.products(&p.workers[0], 0, span{0, p.count}, span{0, p.m}, span{0, p.n})
	}
	if p.staged {
		p.unstage(c, beta)
	}
	x.a, x.b, x.c = nil, nil, nil
}

func (p *Plan[T]) scale(c []T, beta T) {
	for i := range p.count * p.rows {
		row := c[i*p.cRow:][:p.cols]
		if beta == 0 {
			clear(row)
			continue
		}
		for j := range row {
			row[j] *= beta
		}
	}
}

// unstage adds up the splits of k and moves the result to c.
func (p *Plan[T]) unstage(c []T, beta T) {
	sum := p.stage[:p.count*p.m*p.n]
	for s := 1; s < p.splits; s++ {
		for i, v := range p.stage[s*len(sum):][:len(sum)] {
			sum[i] += v
		}
	}
	from := strides{p.n, 1}
	if p.flipped {
		from = from.transposed()
	}
	for item := range p.count {
		dst := c[item*p.rows*p.cRow:]
		if beta == 0 {
			p.pack(dst, p.cRow, sum, item*p.m*p.n, from, p.rows, p.cols)
			continue
		}
		for i := range p.rows {
			row := dst[i*p.cRow:][:p.cols]
			for j := range row {
				row[j] = sum[item*p.m*p.n+i*from.row+j*from.col] + beta*row[j]
			}
		}
	}
}

type span struct{ start, end int }

func part(i, size, total int) span { return span{i * size, min((i+1)*size, total)} }

type job[T float32 | float64] Plan[T]

func (j *job[T]) Do(task, worker int) {
	p := (*Plan[T])(j)
	rows := part(task%p.rowTasks, p.rowsPerTask, p.m)
	task /= p.rowTasks
	cols := part(task%p.colTasks, p.colsPerTask, p.n)
	task /= p.colTasks
	items := part(task%p.batchTasks, p.productsPerBatch, p.count)
	p.products(&p.workers[worker], task/p.batchTasks, items, rows, cols)
}

func (p *Plan[T]) products(w *worker[T], split int, items, rows, cols span) {
	depth := part(split, p.splitSize, p.k)
	w.args.alpha = float64(p.call.alpha)
	var inner axis
	var a, b, left int // left counts the products until an outer batch axis advances
	if len(p.axes) > 0 {
		inner = p.axes[len(p.axes)-1]
	}
	for item := items.start; item < items.end; item++ {
		if left == 0 {
			a, b, left = p.locate(item)
		}
		c := (split*p.count + item) * p.call.outBatch
		if p.dots {
			p.dotProducts(w, a, b, c, rows, cols, depth)
		} else {
			p.tileProducts(w, a, b, c, rows, cols, depth)
		}
		a, b, left = a+inner.a, b+inner.b, left-1
	}
}

func (p *Plan[T]) locate(item int) (a, b, left int) {
	a, b, left = p.aOffset, p.bOffset, 1
	for i := len(p.axes) - 1; i >= 0; i-- {
		x := p.axes[i]
		at := item % x.size
		if i == len(p.axes)-1 {
			left = x.size - at
		}
		a, b, item = a+at*x.a, b+at*x.b, item/x.size
	}
	return a, b, left
}

func (p *Plan[T]) tileProducts(w *worker[T], a, b, c int, rows, cols, depth span) {
	x, args, ks, size := &p.call, &w.args, p.kernels, sizeOf[T]()
	panel := ks.panel()
	args.cRow = x.out.row * size
	for j0 := cols.start; j0 < cols.end; j0 += p.width {
		width := min(p.width, cols.end-j0)
		for k0 := depth.start; k0 < depth.end && !p.stopped(); k0 += p.depth {
			args.k = min(p.depth, depth.end-k0)
			args.setScale(float64(x.beta), k0 == depth.start)
			bStart := b + k0*p.b.row + j0*p.b.col
			if p.packB {
				p.packPanels(w, block{bStart, args.k, width})
			}
			for i0 := rows.start; i0 < rows.end; i0 += blockRows {
				args.m = min(blockRows, rows.end-i0)
				aStart := a + i0*p.a.row + k0*p.a.col
				if p.packA {
					p.pack(w.a, blockRows, x.a, aStart, p.a.transposed(), args.k, args.m)
					args.a, args.aRow, args.aCol = unsafe.Pointer(&w.a[0]), size, blockRows*size
				} else {
					args.a, args.aRow, args.aCol = unsafe.Pointer(&x.a[aStart]), p.a.row*size, p.a.col*size
				}
				for j := 0; j < width; j += panel {
					n := min(panel, width-j)
					vectors := ks.vectors(n)
					if p.packB {
						args.b, args.bRow = unsafe.Pointer(&w.b[j*args.k]), vectors<<ks.shift*size
					} else {
						args.b, args.bRow = unsafe.Pointer(&x.b[bStart+j]), p.b.row*size
					}
					args.c = unsafe.Pointer(&x.c[c+i0*x.out.row+j0+j])
					args.last = n - (vectors-1)<<ks.shift
					if n == panel {
						ks.full(args)
					} else {
						ks.tiles[vectors-1](args)
					}
				}
			}
		}
	}
}

func (p *Plan[T]) dotProducts(w *worker[T], a, b, c int, rows, cols, depth span) {
	x, args, size := &p.call, &w.args, sizeOf[T]()
	args.aRow, args.cRow = p.a.row*size, x.out.row*size
	height := 8 * blockRows
	if p.n > 1 && !p.packB {
		height = blockRows // these rows are read again for each column
	}
	for k0 := depth.start; k0 < depth.end; k0 += p.depth {
		args.k = min(p.depth, depth.end-k0)
		args.last = args.k & (1<<p.kernels.shift - 1)
		args.setScale(float64(x.beta), k0 == depth.start)
		for i := rows.start; i < rows.end && !p.stopped(); i += height {
			args.m = min(height, rows.end-i)
			args.a = unsafe.Pointer(&x.a[a+i*p.a.row+k0])
			for j := cols.start; j < cols.end; j++ {
				column := block{b + k0*p.b.row + j*p.b.col, args.k, 1}
				args.b = unsafe.Pointer(&x.b[column.start])
				if p.packB {
					if w.packed != column {
						w.packed = column
						p.pack(w.b, 0, x.b, column.start, p.b.transposed(), 1, args.k)
					}
					args.b = unsafe.Pointer(&w.b[0])
				}
				args.c = unsafe.Pointer(&x.c[c+i*x.out.row+j*x.out.col])
				p.kernels.dot(args)
			}
		}
	}
}
