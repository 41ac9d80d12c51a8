package plan

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// schedule orders the steps. Of those that are ready it runs the one that frees the most scratch memory,
// and of equals the last to become ready, whose operands are still in the cache.
func (p *Plan) schedule(interrupt ir.Interrupt) error {
	readers, waiting := p.readers(), map[*Step]int{}
	unread := map[*Buffer]int{}
	for _, s := range p.Steps {
		for _, b := range s.writes {
			unread[b] = len(readers[b])
			for _, r := range readers[b] {
				waiting[r]++
			}
		}
	}
	gain := func(s *Step) (freed int) {
		for _, b := range s.reads {
			if b.Slot == p.ScratchSlot() && unread[b] == 1 {
				freed += b.Size
			}
		}
		for _, b := range s.writes {
			if b.Slot == p.ScratchSlot() {
				freed -= b.Size
			}
		}
		return freed
	}
	// Steps that need no other wait until their reader is next, or they would all hold memory from the start.
	early := func(s *Step) bool { return waiting[s] == 0 }
	sources := slices.DeleteFunc(slices.Clone(p.Steps), func(s *Step) bool { return !early(s) })
	var order, ready []*Step
	for len(ready)+len(sources) > 0 {
		if err := interrupt.Check(); err != nil {
			return err
		}
		if len(ready) == 0 {
			ready, sources = append(ready, sources[0]), sources[1:]
		}
		best := 0
		for i, s := range ready {
			if gain(s) >= gain(ready[best]) {
				best = i
			}
		}
		s := ready[best]
		order, ready = append(order, s), slices.Delete(ready, best, best+1)
		for _, b := range s.reads {
			unread[b]--
		}
		for _, b := range s.writes {
			for _, r := range readers[b] {
				if waiting[r]--; waiting[r] == 0 {
					ready = append(ready, r)
				}
			}
		}
	}
	p.Steps = order
	return nil
}

func (p *Plan) readers() map[*Buffer][]*Step {
	readers := map[*Buffer][]*Step{}
	for _, s := range p.Steps {
		for _, b := range s.reads {
			readers[b] = append(readers[b], s)
		}
	}
	return readers
}

// padded rounds a size up to whole cache lines. It also keeps arrays from starting a whole
// number of pages apart, where they would compete for the same cache sets.
func padded(size int) int {
	const line, page = 16, 512
	size = (size + line - 1) / line * line
	if size%page == 0 {
		size += 5 * line
	}
	return size
}

// allocate gives each intermediate the lowest gap in the scratch memory that is free while it lives.
func (p *Plan) allocate() {
	last := map[*Buffer]*Step{}
	for _, s := range p.Steps {
		for _, b := range slices.Concat(s.writes, s.reads) {
			last[b] = s
		}
	}
	free := gaps{{0, math.MaxInt}}
	for _, s := range p.Steps {
		for _, b := range s.writes {
			if b.Slot == p.ScratchSlot() {
				b.Start = free.take(padded(b.Size))
				p.Scratch = max(p.Scratch, b.Start+padded(b.Size))
			}
		}
		for _, b := range slices.Concat(s.writes, s.reads) {
			if b.Slot == p.ScratchSlot() && last[b] == s {
				free.release(gap{b.Start, b.Start + padded(b.Size)})
			}
		}
	}
}

type gap struct{ start, end int }

// gaps is the free memory, in order. The last gap has no end.
type gaps []gap

func (g *gaps) take(size int) (start int) {
	i := slices.IndexFunc(*g, func(free gap) bool { return free.end-free.start >= size })
	free := &(*g)[i]
	if start, free.start = free.start, free.start+size; free.start == free.end {
		*g = slices.Delete(*g, i, i+1)
	}
	return start
}

func (g *gaps) release(freed gap) {
	to, _ := slices.BinarySearchFunc(*g, freed.start, func(free gap, start int) int { return free.start - start })
	from := to
	if from > 0 && (*g)[from-1].end == freed.start {
		from--
		freed.start = (*g)[from].start
	}
	if (*g)[to].start == freed.end {
		freed.end = (*g)[to].end
		to++
	}
	*g = slices.Replace(*g, from, to, freed)
}
