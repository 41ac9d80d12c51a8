package cpu

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/reckon-da/reckon/graph/internal/ir"
	"github.com/reckon-da/reckon/graph/internal/parallel"
	"github.com/reckon-da/reckon/graph/internal/plan"
)

// indexJob gathers or scatters rows of inner elements. Tasks divide the outer axis.
type indexJob[T Float] struct {
	instance             *Instance[T]
	scatter              bool
	outer, length, inner int
	tasks                int
	positions            []int32
	addRow               kernel[T]          // adds slot 1 to slot 0; nil for short rows
	tables               [][]unsafe.Pointer // of addRow, by worker
	out, x               []T
}

func (c *Code[T]) indexed(s *plan.Step) (func(*Instance[T]) step, error) {
	n := s.Node
	shared := indexJob[T]{scatter: n.Op == ir.ScatterAdd, length: n.IndexedLength(), tasks: 1}
	shared.outer, _, shared.inner = ir.Around(n.Shape, n.Axis)
	fixed := s.In[1].Buffer == nil
	if shared.length > math.MaxInt32 || !fixed && elementSize[T]() == 4 && shared.length > 1<<24 {
		return nil, fmt.Errorf("%v: an axis of %d elements is too long to index; the limit is 2^31, or 2^24 for computed indices in float32", n.Op, shared.length)
	}
	if fixed {
		index, err := ir.Evaluate(n.Args[1], c.interrupt)
		if err != nil {
			return nil, err
		}
		shared.positions = make([]int32, len(index))
		locate(shared.positions, index, shared.length)
	}
	if 8*shared.outer*n.Args[1].Size()*shared.inner >= threadWork {
		shared.tasks = min(shared.outer, 4*c.threads)
	}
	if shared.scatter && shared.inner >= 8 && c.builder != nil {
		row := func(slot int) plan.Access {
			return plan.Access{Buffer: &plan.Buffer{Slot: slot, Size: shared.inner}, View: ir.View{Strides: []int{1}}}
		}
		shared.addRow = c.kernel(whole(plan.Loop{Extents: []int{shared.inner}, Code: []plan.Instr{
			{Kind: plan.Load, Access: row(1)},
			{Kind: plan.Accumulate, Op: ir.Add, Args: []int{0}, Access: row(0)},
		}}))
	}
	return func(m *Instance[T]) step {
		job := shared
		job.instance = m
		for range c.threads {
			job.tables = append(job.tables, make([]unsafe.Pointer, 2, 8)) // a cache line each
		}
		if !fixed {
			job.positions = make([]int32, n.Args[1].Size())
		}
		return func() error {
			if !fixed {
				locate(job.positions, m.operand(s, 1), job.length)
			}
			job.out, job.x = m.from(s.Out), m.operand(s, 0)
			parallel.For(&job, job.tasks, c.threads)
			return nil
		}
	}, nil
}

func locate[T Float](positions []int32, index []T, length int) {
	for k, x := range index {
		positions[k] = int32(ir.Position(x, length))
	}
}

func (j *indexJob[T]) Do(task, worker int) {
	listed, indexed := len(j.positions)*j.inner, j.length*j.inner
	for o := task * j.outer / j.tasks; o < (task+1)*j.outer/j.tasks; o++ {
		if j.scatter {
			j.scatterRows(j.out[o*indexed:][:indexed], j.x[o*listed:][:listed], worker)
		} else {
			j.gatherRows(j.out[o*listed:][:listed], j.x[o*indexed:][:indexed])
		}
	}
}

// run returns the end of the rows from k on that lie one after another in the indexed array.
func (j *indexJob[T]) run(k int) int {
	for k++; k < len(j.positions) && j.positions[k] == j.positions[k-1]+1; {
		k++
	}
	return k
}

func (j *indexJob[T]) gatherRows(out, x []T) {
	if j.inner == 1 {
		for k, at := range j.positions {
			if out[k] = 0; at >= 0 {
				out[k] = x[at]
			}
		}
		return
	}
	for k := 0; k < len(j.positions); {
		end := k + 1
		if at := int(j.positions[k]); at < 0 {
			clear(out[k*j.inner : end*j.inner])
		} else {
			end = j.run(k)
			copy(out[k*j.inner:end*j.inner], x[at*j.inner:])
		}
		k = end
	}
}

func (j *indexJob[T]) scatterRows(out, x []T, worker int) {
	clear(out)
	table := j.tables[worker]
	for k, at := range j.positions {
		switch {
		case at < 0:
		case j.inner == 1:
			out[at] += x[k]
		case j.addRow != nil:
			table[0], table[1] = unsafe.Pointer(&out[int(at)*j.inner]), unsafe.Pointer(&x[k*j.inner])
			j.addRow(j.instance, table, 0, worker)
		default:
			row := out[int(at)*j.inner:][:j.inner]
			for i, v := range x[k*j.inner:][:j.inner] {
				row[i] += v
			}
		}
	}
}
