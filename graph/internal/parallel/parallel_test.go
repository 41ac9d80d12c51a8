package parallel

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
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
		assert.EqualValues(t, rounds, job.runs[i].Load(), "task %d", i)
	}
	assert.EqualValues(t, rounds*tasks, job.nested.runs[2].Load(), "a nested task")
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
		assert.Equal(t, serialIsFaster, p.serial)
		assert.LessOrEqual(t, slow, keptRuns+5*trialRuns, "serial is faster: %v", serialIsFaster)
	}
}
