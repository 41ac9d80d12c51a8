package parallel

import (
	"sync/atomic"
	"testing"
	"time"
)

type counter struct {
	runs   []atomic.Int32
	nested *counter
}

func (c *counter) Do(task, _ int) {
	c.runs[task].Add(1)
	if c.nested != nil {
		For(c.nested, len(c.nested.runs), 4)
	}
}

func TestEveryTaskRunsOnce(t *testing.T) {
	const rounds, tasks = 300, 7
	job := &counter{runs: make([]atomic.Int32, tasks), nested: &counter{runs: make([]atomic.Int32, 3)}}
	for round := range rounds {
		For(job, tasks, 1+round%4)
	}
	for i := range job.runs {
		if got := job.runs[i].Load(); got != rounds {
			t.Errorf("task %d ran %d times, want %d", i, got, rounds)
		}
	}
	if got := job.nested.runs[2].Load(); got != rounds*tasks {
		t.Errorf("a nested task ran %d times, want %d", got, rounds*tasks)
	}
}

func TestPaceFollowsTheFasterWay(t *testing.T) {
	var p Pace
	for _, serialIsFaster := range []bool{true, false, true} {
		slow := 0
		for range 1000 {
			p.Begin()
			took := time.Microsecond
			if p.locked != serialIsFaster {
				took, slow = 2*took, slow+1
			}
			if p.locked {
				pool.Unlock()
			}
			p.record(took)
		}
		if p.serial != serialIsFaster || slow > keptRuns+5*trialRuns {
			t.Errorf("serial is faster: %v; chose serial: %v, after %d slow runs", serialIsFaster, p.serial, slow)
		}
	}
}
