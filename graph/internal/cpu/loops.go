package cpu

import (
	"slices"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/native"
	"github.com/reckon-da/reckon/graph/internal/parallel"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// Amounts of work, in scalar instructions.
const (
	threadWork = 100_000     // from which threads pay
	bandWork   = 1_000_000   // of a task, when there is enough for several on each thread
	maxBands   = 16          // tasks for each thread
	checkWork  = 1_000_000   // between calls of the interrupt
	longWork   = 200_000_000 // of a task at most, since nothing interrupts one
)

// kernel runs one task of some loops, whose first axis numbers the tasks.
type kernel[T Float] func(m *Instance[T], table []unsafe.Pointer, task, worker int)

func (c *Code[T]) isNative(l plan.Loop) bool {
	return c.builder != nil && !slices.ContainsFunc(l.Code, func(in plan.Instr) bool { return in.Applies() && !native.Supports(in.Op) })
}

// kernel compiles loops that are all native, or one that is not.
func (c *Code[T]) kernel(loops ...plan.Loop) kernel[T] {
	if !c.isNative(loops[0]) {
		tiled := newTiledLoop[T](loops[0])
		c.frameSize = max(c.frameSize, tiled.registers*tile)
		return func(m *Instance[T], table []unsafe.Pointer, task, worker int) {
			tiled.run(table, m.frames[worker], task)
		}
	}
	entry := c.builder.Function(loops)
	return func(m *Instance[T], table []unsafe.Pointer, task, worker int) {
		c.module.Call(entry, &table[0], unsafe.Pointer(&m.frames[worker][0]), task)
	}
}

func (c *Code[T]) addSerial(loops []plan.Loop) {
	for len(loops) > 0 {
		n := 1
		for c.isNative(loops[0]) && n < len(loops) && c.isNative(loops[n]) {
			n++
		}
		run := c.kernel(loops[:n]...)
		c.steps = append(c.steps, func(m *Instance[T]) step {
			return func() error { run(m, m.table, 0, 0); return nil }
		})
		loops = loops[n:]
	}
}

// work counts scalar instructions, of which a portable one costs several native ones.
func (c *Code[T]) work(loops []plan.Loop) (work int) {
	for _, l := range loops {
		if c.isNative(l) {
			work += l.Work()
		} else {
			work += 8 * l.Work()
		}
	}
	return work
}

// piece is one task of one loop.
type piece[T Float] struct {
	run    kernel[T]
	number int
}

type loopJob[T Float] struct {
	instance *Instance[T]
	tasks    [][]piece[T]
	failure  parallel.Failure
}

func (j *loopJob[T]) Do(i, worker int) {
	if j.failure.Stopped(j.instance.code.interrupt) {
		return
	}
	for _, p := range j.tasks[i] {
		p.run(j.instance, j.instance.table, p.number, worker)
	}
}

// addParallel adds loops that write disjoint memory. Each task takes the same band of every loop,
// so the edges of an array are done by the core that holds its neighbouring interior.
func (c *Code[T]) addParallel(loops []plan.Loop) {
	c.divided++
	share := c.work(loops) / c.threads
	tasks := make([][]piece[T], c.threads*max(1, min(maxBands, share/bandWork), share/longWork))
	for i, l := range loops {
		parts, count := split(c.vectorAxisLast(l), len(tasks)), 0
		for _, part := range parts {
			count += part.Extents[0]
		}
		done := 0
		for _, part := range parts {
			run := c.kernel(part)
			for number := range part.Extents[0] {
				at := i % len(tasks) // loops too small to cut take turns
				if count > 1 {
					at = (2*done + 1) * len(tasks) / (2 * count)
				}
				tasks[at] = append(tasks[at], piece[T]{run, number})
				done++
			}
		}
	}
	c.steps = append(c.steps, func(m *Instance[T]) step {
		job := &loopJob[T]{instance: m, tasks: tasks}
		return func() error { parallel.For(job, len(tasks), c.threads); return job.failure.Take() }
	})
}

// whole makes a loop into one task.
func whole(l plan.Loop) plan.Loop { return chunks(l, 0, 0, 1, l.Extents[0]) }

// chunks puts count pieces of an axis, each of some length, along a new first axis.
func chunks(l plan.Loop, axis, start, count, length int) plan.Loop {
	return l.Remapped(slices.Concat([]int{count}, ir.Resized(l.Extents, axis, length)), func(v ir.View) ir.View {
		stride := v.Strides[axis]
		return ir.View{Offset: v.Offset + start*stride, Strides: slices.Concat([]int{length * stride}, v.Strides)}
	})
}

// split cuts a loop into about so many tasks. It never cuts an axis that is summed over, so that the
// order of the additions, and with it the result, is the same for any number of threads.
func split(l plan.Loop, tasks int) []plan.Loop {
	const vectorGrain = 16
	axis, most := -1, 1
	for d, pieces := range l.Extents {
		if d == len(l.Extents)-1 {
			pieces /= vectorGrain
		}
		if !l.Reduced(d) && pieces > most && most < tasks {
			axis, most = d, pieces
		}
	}
	if axis < 0 {
		return []plan.Loop{whole(l)}
	}
	extent := l.Extents[axis]
	length := (extent + tasks - 1) / tasks
	if axis == len(l.Extents)-1 {
		length = (length + vectorGrain - 1) / vectorGrain * vectorGrain
	}
	parts := []plan.Loop{chunks(l, axis, 0, extent/length, length)}
	if rest := extent % length; rest > 0 {
		parts = append(parts, chunks(l, axis, extent-rest, 1, rest))
	}
	return parts
}

// vectorAxisLast moves the axis that is cheapest to run along to the end.
func (c *Code[T]) vectorAxisLast(l plan.Loop) plan.Loop {
	last := len(l.Extents) - 1
	best := last
	for d := last - 1; d >= 0; d-- {
		if c.costAlong(l, d) < 0.8*c.costAlong(l, best) {
			best = d
		}
	}
	return l.Permuted(append(slices.Delete(ir.Axes(last+1), best, best+1), best))
}

// costAlong estimates the instructions per element with vectors along an axis.
func (c *Code[T]) costAlong(l plan.Loop, axis int) float64 {
	extent := l.Extents[axis]
	vectors, perRow := extent, 12*len(l.Code)
	if c.isNative(l) {
		lanes := c.builder.Lanes(extent)
		vectors, perRow = (extent+lanes-1)/lanes, 3
		if l.Reduced(axis) {
			vectors, perRow = extent/lanes+extent%lanes, 12
		}
	}
	cost := perRow
	for _, in := range l.Code {
		cost += vectors
		if in.Access.Buffer != nil && uint(in.Access.Strides[axis]) > 1 {
			cost += 2 * extent
		}
	}
	return float64(cost) / float64(extent)
}
