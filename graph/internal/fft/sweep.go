package fft

import (
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/lanes"
	"github.com/reckon-da/reckon/graph/internal/parallel"
)

// taskPoints is about the least work, in transformed points, that is worth handing to another thread.
const taskPoints = 8192

// tasksPerThread leaves room to balance the load while keeping each task's memory contiguous.
const tasksPerThread = 4

// workers is the scratch memory of each thread that a plan uses.
type workers struct {
	scratch []unsafe.Pointer
	bytes   int
}

// usefulThreads limits threads to what a transform of so many points keeps busy.
func usefulThreads(threads, points int) int { return max(1, min(threads, points/taskPoints)) }

func newWorkers(threads, bytes int) workers {
	w := workers{make([]unsafe.Pointer, threads), threads * bytes}
	for i := range w.scratch {
		w.scratch[i] = lanes.Alloc(bytes)
	}
	return w
}

// sweep runs all the blocks of a stage.
type sweep struct {
	workers
	stage         stage
	dst, src      array
	blocks, tasks int
}

func (s *sweep) run(st stage, dst, src array) {
	if len(s.scratch) == 1 {
		runBlocks(st, 0, st.blocks(), dst, src, s.scratch[0])
		return
	}
	s.stage, s.dst, s.src, s.blocks = st, dst, src, st.blocks()
	s.tasks = min(s.blocks, tasksPerThread*len(s.scratch))
	parallel.For(s, s.tasks, len(s.scratch))
	s.dst, s.src = array{}, array{}
}

// Do implements parallel.Job.
func (s *sweep) Do(task, worker int) {
	runBlocks(s.stage, task*s.blocks/s.tasks, (task+1)*s.blocks/s.tasks, s.dst, s.src, s.scratch[worker])
}

func runBlocks(st stage, first, end int, dst, src array, scratch unsafe.Pointer) {
	for block := first; block < end; block++ {
		st.run(block, dst, src, scratch)
	}
}
