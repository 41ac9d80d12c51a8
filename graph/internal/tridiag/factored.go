package tridiag

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// Factored solves systems with constant coefficients. It is safe for concurrent use,
// and allocates only when more calls overlap than ever before.
type Factored[T float32 | float64] struct {
	factors
	mutex sync.Mutex
	idle  []*substitution
}

// factors holds the eliminated coefficients by tile. A row that repeats the one before
// is stored once: where the coefficients are uniform the pivots soon settle, and a
// solve then reads little more than its right-hand side.
type factors struct {
	layout
	rows  []unsafe.Pointer // by tile
	index []int            // by tile and row, a byte offset into rows
	bytes int
}

// Factor eliminates coefficients of shape [outer, n, inner] in float64, whatever T is.
func Factor[T float32 | float64](set isa.Set, threads int, outer, n, inner int, lower, diagonal, upper []float64) *Factored[T] {
	f := &Factored[T]{factors: factors{layout: newLayout[T](set, threads, outer, n, inner)}}
	for tile := range f.tiles {
		f.factorTile(tile, lower, diagonal, upper)
	}
	f.idle = append(f.idle, f.newSubstitution())
	return f
}

func (f *factors) factorTile(tile int, lower, diagonal, upper []float64) {
	width, laneStride := f.k.Width, 1
	if f.transposed {
		laneStride = f.n
	}
	var table []float64
	row := make([]float64, 3*lanes.Columns*width)
	for i := range f.n {
		for c, start := range f.tiles[tile] {
			inverse, below, above := row[3*c*width:], row[(3*c+1)*width:], row[(3*c+2)*width:]
			for lane := range width {
				at := start/f.k.Size + lane*laneStride + i*f.inner
				var l, u float64
				if i > 0 {
					l = lower[at]
				}
				if i < f.n-1 {
					u = upper[at]
				}
				r := 1 / (diagonal[at] - l*above[lane])
				inverse[lane], below[lane], above[lane] = r, l*r, u*r
			}
		}
		if i == 0 || !slices.Equal(row, table[len(table)-len(row):]) {
			table = append(table, row...)
		}
		f.index = append(f.index, (len(table)-len(row))*f.k.Size)
	}
	f.rows = append(f.rows, f.k.Table(table))
	f.bytes += len(table)*f.k.Size + f.n*int(unsafe.Sizeof(0))
}

// Bytes is the size of the factors and of the scratch memory of one call.
func (f *Factored[T]) Bytes() int64 { return int64(f.bytes + f.threads*f.tileBytes()) }

// Run solves the systems for a right-hand side.
func (f *Factored[T]) Run(x, rhs []T) {
	if f.size() == 0 {
		return
	}
	s := f.borrow()
	s.x, s.rhs = lanes.Base(x, f.size()), lanes.Base(rhs, f.size())
	parallel.For(s, f.tasks, f.threads)
	s.x, s.rhs = nil, nil
	f.mutex.Lock()
	f.idle = append(f.idle, s)
	f.mutex.Unlock()
}

func (f *Factored[T]) borrow() *substitution {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	last := len(f.idle) - 1
	if last < 0 {
		return f.newSubstitution()
	}
	s := f.idle[last]
	f.idle = f.idle[:last]
	return s
}

// substitution is the state of one call.
type substitution struct {
	*factors
	work   []unsafe.Pointer
	x, rhs unsafe.Pointer
}

func (f *factors) newSubstitution() *substitution {
	return &substitution{factors: f, work: f.scratch(1)}
}

// Do implements parallel.Job.
func (s *substitution) Do(task, worker int) {
	work := s.work[worker]
	for tile, end := s.share(task); tile < end; tile++ {
		rows, index := s.rows[tile], &s.index[tile*s.n]
		if !s.transposed {
			s.k.Substitute(s.x, s.rhs, rows, index, work, &s.tiles[tile], s.inner*s.k.Size, s.n)
			continue
		}
		s.gather(work, s.rhs, tile)
		s.k.Substitute(work, work, rows, index, work, &s.inBuffer, s.tileRow(), s.n)
		s.scatter(s.x, work, tile)
	}
}
