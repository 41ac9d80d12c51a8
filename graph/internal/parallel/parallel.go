// Package parallel runs numbered tasks on a shared pool of goroutines without allocating.
package parallel

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Job is work in independent tasks. Its result must not depend on which worker runs which task.
type Job interface {
	// Do runs one task. No two calls with the same worker overlap, so worker can index scratch memory.
	Do(task, worker int)
}

// Threads is the number of workers worth asking For for.
func Threads() int { return runtime.GOMAXPROCS(0) }

// spins is how long an idle helper polls before it sleeps. Waking costs tens of
// microseconds, more than many of the loops in a plan.
const spins = 20000

type helper struct {
	state atomic.Int32
	wake  chan struct{}
	_     [48]byte // keeps helpers on separate cache lines
}

const (
	idle int32 = iota
	asleep
	offered
	working
)

var pool struct {
	sync.Mutex
	helpers []*helper
	job     Job
	shares  []share
}

// share is the run of tasks that a worker does first. Successive jobs on the same arrays
// then find their parts of them in the same core's cache.
type share struct {
	next atomic.Int64
	end  int64
	_    [48]byte // keeps shares on separate cache lines
}

// For runs job.Do for every task below tasks, with workers numbered below threads.
// While the pool is busy, as in a nested call, the caller does all the work itself.
func For(job Job, tasks, threads int) {
	threads = min(threads, tasks)
	if threads <= 1 || !pool.TryLock() {
		for task := range tasks {
			job.Do(task, 0)
		}
		return
	}
	defer pool.Unlock()
	for len(pool.helpers) < threads-1 {
		h := &helper{wake: make(chan struct{}, 1)}
		pool.helpers = append(pool.helpers, h)
		go h.serve(len(pool.helpers))
	}
	pool.job, pool.shares = job, slices.Grow(pool.shares[:0], threads)[:threads]
	for w := range pool.shares {
		pool.shares[w].next.Store(int64(w * tasks / threads))
		pool.shares[w].end = int64((w + 1) * tasks / threads)
	}
	helpers := pool.helpers[:threads-1]
	for _, h := range helpers {
		if h.state.Swap(offered) == asleep {
			h.wake <- struct{}{}
		}
	}
	drain(0)
	for _, h := range helpers {
		// Withdrawing the offer avoids waiting for a helper that the system has not scheduled.
		h.state.CompareAndSwap(offered, idle)
		for i := 0; h.state.Load() == working; i++ {
			if i > spins {
				runtime.Gosched()
			}
		}
	}
	pool.job = nil
}

// drain does a worker's own share, and then what is left of the others.
func drain(worker int) {
	for i := range pool.shares {
		s := &pool.shares[(worker+i)%len(pool.shares)]
		for s.next.Load() < s.end {
			if task := s.next.Add(1) - 1; task < s.end {
				pool.job.Do(int(task), worker)
			}
		}
	}
}

func (h *helper) serve(worker int) {
	for waited := 0; ; waited++ {
		if h.state.Load() == offered && h.state.CompareAndSwap(offered, working) {
			drain(worker)
			h.state.Store(idle)
			waited = 0
		} else if waited > 5*spins && h.state.CompareAndSwap(idle, asleep) {
			<-h.wake
			waited = 0
		}
	}
}
