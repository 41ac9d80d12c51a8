package cpu

import "github.com/reckon-da/reckon/graph/internal/ir"

// Outline says how a runner does its work, so that a test can tell which ways it has tried.
type Outline struct {
	Recomputes bool // some array is computed again at each use
	Threads    bool // some loop is divided among threads
	Chunks     bool // the batch runs in several chunks,
	Rest       bool // of which the last is smaller
}

// OutlineOf describes a runner from Prepare.
func OutlineOf[T Float](r ir.Runner[T]) (o Outline) {
	switch r := r.(type) {
	case *pacedRunner[T]:
		o = OutlineOf(r.Runner)
	case *batchRunner[T]:
		o = OutlineOf[T](r.crew[0].instance)
		o.Chunks, o.Rest = r.chunks() > 1, r.rest != nil
	case *Instance[T]:
		o.Recomputes, o.Threads = r.code.plan.Recomputed > 0, r.code.threads > 1 && r.code.divided > 0
	}
	return o
}
