package tridiag

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/isa"
	"github.com/reckon-da/reckon/graph/internal/lanes"
)

// taskPoints is about the least work, in unknowns, that is worth handing to another thread.
const taskPoints = 32768

// tasksPerThread leaves room to balance the load while keeping each task's memory contiguous.
const tasksPerThread = 4

// layout divides the systems into columns, which fill a vector, and tiles, which fill a kernel call.
type layout struct {
	k               *lanes.Kernels
	outer, n, inner int
	// transposed says that the systems are contiguous, and go through a buffer to fill the lanes.
	transposed     bool
	tiles          [][lanes.Columns]int // the byte offset of each column
	inBuffer       [lanes.Columns]int   // the same in a buffer
	threads, tasks int
}

func newLayout[T lanes.Float](set isa.Set, threads, outer, n, inner int) layout {
	l := layout{k: lanes.Widest[T](set, inner), outer: outer, n: n, inner: inner}
	var starts []int
	if inner == 1 {
		l.k = lanes.Widest[T](set, min(outer, n))
		l.transposed = l.k.Width > 1
		for block := range l.k.Blocks(outer) {
			starts = append(starts, l.k.Start(block, outer)*n)
		}
	} else {
		for o := range outer {
			for block := range l.k.Blocks(inner) {
				starts = append(starts, o*n*inner+l.k.Start(block, inner))
			}
		}
	}
	l.tiles = make([][lanes.Columns]int, (len(starts)+lanes.Columns-1)/lanes.Columns)
	for c := range lanes.Columns {
		l.inBuffer[c] = c * l.k.Row()
		for t := range l.tiles {
			l.tiles[t][c] = starts[min(t*lanes.Columns+c, len(starts)-1)] * l.k.Size
		}
	}
	l.threads = max(1, min(threads, len(l.tiles), l.size()/taskPoints))
	l.tasks = min(len(l.tiles), tasksPerThread*l.threads)
	return l
}

func (l *layout) size() int { return l.outer * l.n * l.inner }

// tileRow and tileBytes measure a buffer that holds one tile.
func (l *layout) tileRow() int   { return lanes.Columns * l.k.Row() }
func (l *layout) tileBytes() int { return l.n * l.tileRow() }

// share is the range of tiles of a task.
func (l *layout) share(task int) (first, end int) {
	return task * len(l.tiles) / l.tasks, (task + 1) * len(l.tiles) / l.tasks
}

// scratch allocates so many tile buffers for each thread.
func (l *layout) scratch(buffers int) []unsafe.Pointer {
	s := make([]unsafe.Pointer, l.threads)
	for i := range s {
		s[i] = lanes.Alloc(buffers * l.tileBytes())
	}
	return s
}

func (l *layout) gather(buffer, array unsafe.Pointer, tile int) {
	for c, start := range l.tiles[tile] {
		l.k.Gather(unsafe.Add(buffer, l.inBuffer[c]), l.tileRow(), unsafe.Add(array, start), l.n*l.k.Size, l.n)
	}
}

func (l *layout) scatter(array, buffer unsafe.Pointer, tile int) {
	for c, start := range l.tiles[tile] {
		l.k.Scatter(unsafe.Add(array, start), l.n*l.k.Size, unsafe.Add(buffer, l.inBuffer[c]), l.tileRow(), l.n)
	}
}
