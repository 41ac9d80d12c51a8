package gemm

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// Matrix places a batch of matrices in a slice. Strides count elements and may be zero or negative.
type Matrix struct {
	Offset, Row, Col int
	Batch            []int // one stride per batch axis
}

// Block sizes, in elements unless named otherwise.
const (
	blockDepth    = 256
	blockRows     = 48 // a multiple of every tile height
	blockRowBytes = 1536
	level1Bytes   = 32 << 10
	taskWork      = 1 << 14 // vector operations that repay handing a task to another thread
	splitDepth    = 2048
	maxSplits     = 8
)

// strides is one matrix without its batch.
type strides struct{ row, col int }

func (s strides) transposed() strides { return strides{s.col, s.row} }

// axis is a batch axis with its stride in each operand.
type axis struct{ size, a, b int }

// Plan multiplies matrices of one shape and layout. One goroutine may use it at a time.
type Plan[T float32 | float64] struct {
	kernels *kernels
	threads int

	axes             []axis
	count            int // products in the batch
	aOffset, bOffset int
	aLast, bLast     int // the highest indices read
	rows, cols, cRow int // the result as the caller sees it

	// The product as computed, which is the transpose of the caller's when flipped.
	m, n, k      int
	a, b         strides
	flipped      bool
	dots         bool // vectors run along k instead of n
	packA, packB bool
	depth, width int // block sizes along k and n

	// Only splits changes the order of sums, so it must not depend on threads.
	splits, splitSize            int
	rowTasks, rowsPerTask        int
	colTasks, colsPerTask        int
	batchTasks, productsPerBatch int
	staged                       bool // results go through stage, to be summed or transposed

	stage   []T
	workers []worker[T]
	call    call[T]
	failure parallel.Failure
}

// New plans c = a·b for a of [batch..., m, k] and b of [batch..., k, n].
func New[T float32 | float64](set isa.Set, threads int, batch []int, m, n, k int, a, b Matrix) *Plan[T] {
	p := new(Plan[T])
	p.Reset(set, threads, batch, m, n, k, a, b, n)
	return p
}

// Reset plans another product, whose result has rows cRow apart, and keeps the scratch memory.
func (p *Plan[T]) Reset(set isa.Set, threads int, batch []int, m, n, k int, a, b Matrix, cRow int) {
	p.kernels = kernelsFor[T](set)
	p.aOffset, p.bOffset = a.Offset, b.Offset
	p.aLast, p.bLast = a.last(batch, m, k), b.last(batch, k, n)
	p.m, p.n, p.k = m, n, k
	p.a, p.b = strides{a.Row, a.Col}, strides{b.Row, b.Col}
	p.mergeBatch(batch, a.Batch, b.Batch)
	p.rows, p.cols, p.cRow = p.m, n, cRow
	if p.count == 0 || m == 0 || n == 0 || k == 0 {
		return
	}
	work := p.chooseForm()
	p.chooseBlocks()
	p.chooseTasks(threads, work)
	p.allocate()
}

// Bytes is the size of the plan's scratch memory.
func (p *Plan[T]) Bytes() int64 {
	n := cap(p.stage)
	for i := range p.workers {
		n += cap(p.workers[i].a) + cap(p.workers[i].b)
	}
	return int64(n * sizeOf[T]())
}

func (x Matrix) last(batch []int, rows, cols int) int {
	last := x.Offset + max(0, (rows-1)*x.Row) + max(0, (cols-1)*x.Col)
	for i, size := range batch {
		last += max(0, (size-1)*x.Batch[i])
	}
	return last
}

// mergeBatch joins batch axes that are evenly spaced, and makes more rows of a last one that shares b.
func (p *Plan[T]) mergeBatch(batch, a, b []int) {
	p.axes, p.count = p.axes[:0], 1
	for i, size := range batch {
		p.count *= size
		switch last := len(p.axes) - 1; {
		case size <= 1:
		case last >= 0 && p.axes[last].a == size*a[i] && p.axes[last].b == size*b[i]:
			p.axes[last] = axis{p.axes[last].size * size, a[i], b[i]}
		default:
			p.axes = append(p.axes, axis{size, a[i], b[i]})
		}
	}
	for len(p.axes) > 0 {
		x := p.axes[len(p.axes)-1]
		if x.b != 0 || (p.m != 1 && x.a != p.m*p.a.row) {
			return
		}
		if p.m == 1 {
			p.a.row = x.a
		}
		p.m *= x.size
		p.count /= x.size
		p.axes = p.axes[:len(p.axes)-1]
	}
}

// chooseForm picks the cheapest axis to vectorise and returns the cost of one product in vector operations.
func (p *Plan[T]) chooseForm() int {
	m, n, k := p.m, p.n, p.k
	if m == 1 {
		p.a.row = 1
	}
	if n == 1 {
		p.b.col = 1
	}
	p.flipped, p.dots = false, false
	best := p.tileCost(m, n, p.b)
	if best < 64 { // not worth weighing
		return best
	}
	if cost := p.tileCost(n, m, p.a.transposed()) + 2*m*n; cost < best {
		best, p.flipped = cost, true
	}
	if p.a.col == 1 && (p.b.row == 1 || n <= 4) {
		cost := m * n * (3*p.kernels.vectors(k)/2 + 5)
		if p.b.row != 1 {
			cost += k * n
		}
		if cost < best {
			best, p.dots, p.flipped = cost, true, n > m && p.b.row == 1
		}
	}
	if p.flipped {
		p.m, p.n, p.a, p.b = n, m, p.b.transposed(), p.a.transposed()
		p.aOffset, p.bOffset = p.bOffset, p.aOffset
		for i, x := range p.axes {
			p.axes[i] = axis{x.size, x.b, x.a}
		}
	}
	return best
}

func (p *Plan[T]) tileCost(m, n int, b strides) int {
	cost := m * p.kernels.vectors(n) * p.k
	switch {
	case b.col == 1:
		return cost
	case b.row == 1 && min(n, p.k) >= 8:
		return cost + p.k*n/2
	}
	return cost + 2*p.k*n
}

func (p *Plan[T]) chooseBlocks() {
	size := sizeOf[T]()
	if p.dots {
		p.packA, p.packB = false, p.b.row != 1
		p.depth, p.width = min(p.k, level1Bytes/2/size), 1
		return
	}
	p.depth, p.width = p.k, min(p.n, blockRowBytes/size)
	if p.k > blockDepth {
		p.depth = ceilDiv(p.k, ceilDiv(p.k, blockDepth))
	}
	panel := p.kernels.panel()
	scattered := p.b.row > 2*panel && p.depth*p.b.row*size > 2*level1Bytes
	p.packB = p.b.col != 1 || scattered && p.m >= 24
	if scattered && !p.packB {
		// Too few rows to repay a copy: stream along a few rows of b at a time.
		p.depth, p.width = min(p.k, 16), p.n
	}
	p.packA = p.a.row == 1 && p.a.col*size >= 1024 && p.n > panel && p.m > 8 && p.depth > 32
}

func (p *Plan[T]) chooseTasks(threads, work int) {
	p.splits, p.splitSize = 1, p.k
	if p.k >= 2*splitDepth && p.count*p.m*p.n <= 1<<15 {
		p.splitSize = roundUp(ceilDiv(p.k, min(maxSplits, p.k/splitDepth)), p.depth)
		p.splits = ceilDiv(p.k, p.splitSize)
	}
	transposes := p.flipped && !p.dots && (p.m > 1 || p.cRow > 1)
	p.staged = p.splits > 1 || transposes

	p.threads = max(1, min(threads, p.count*work/taskWork))
	p.batchTasks, p.productsPerBatch = 1, p.count
	p.rowTasks, p.rowsPerTask, p.colTasks, p.colsPerTask = 1, p.m, 1, p.n
	if p.threads == 1 {
		return
	}
	want := ceilDiv(min(4*p.threads, p.count*work/taskWork), p.splits)
	p.batchTasks, p.productsPerBatch = divide(p.count, want, 1)
	want = ceilDiv(want, p.batchTasks)
	if p.n > p.m || p.n > p.width {
		// Columns first, since tasks that share columns each pack them.
		p.colTasks, p.colsPerTask = divide(p.n, want, p.kernels.panel())
		if p.m >= 4*blockRows && p.colsPerTask < p.width && !p.dots {
			p.colTasks, p.colsPerTask = divide(p.n, roundUp(ceilDiv(p.n, p.width), p.threads), p.kernels.panel())
		}
		want /= p.colTasks
	}
	if p.packB && !p.dots {
		want = min(want, max(ceilDiv(p.threads, p.colTasks*p.batchTasks*p.splits), p.m/(8*blockRows)))
	}
	p.rowTasks, p.rowsPerTask = divide(p.m, max(want, 1), blockRows/2)
}

func (p *Plan[T]) allocate() {
	if p.staged {
		p.stage = grow(p.stage, p.splits*p.count*p.m*p.n)
	}
	for len(p.workers) < p.threads {
		p.workers = append(p.workers, worker[T]{})
	}
	for i := range p.threads {
		w := &p.workers[i]
		if p.packA {
			w.a = grow(w.a, blockRows*p.depth)
		}
		if p.packB {
			w.b = grow(w.b, (p.width+p.kernels.panel())*p.depth)
		}
	}
}

// grow returns at least n elements that start on a cache line.
func grow[T float32 | float64](s []T, n int) []T {
	if len(s) >= n {
		return s
	}
	const line = 64
	s = make([]T, n+line)
	return s[int(-uintptr(unsafe.Pointer(&s[0]))%line)/sizeOf[T]():]
}

// divide cuts n into at most the given number of parts, each a multiple of unit.
func divide(n, parts, unit int) (count, size int) {
	size = roundUp(ceilDiv(n, parts), unit)
	return ceilDiv(n, size), size
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func roundUp(a, b int) int { return ceilDiv(a, b) * b }

func sizeOf[T float32 | float64]() int { return int(unsafe.Sizeof(T(0))) }
