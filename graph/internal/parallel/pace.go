package parallel

import "time"

// Pace finds out whether a short piece of repeated work is faster with threads or without.
//
// Passing data between cores can cost more than a second core gains: when they share no cache, when the
// machine is busy, or when a hypervisor moves them apart. So Pace tries the other way now and then, and
// keeps the faster. Jobs give the same result either way. The zero value starts with threads.
type Pace struct {
	serial bool // the way that won the last trial
	runs   int  // since the last trial
	took   [2]time.Duration
	start  time.Time
	locked bool
}

const (
	trialRuns = 4   // each way, of which the first only moves the data
	keptRuns  = 250 // between trials
	longRun   = 5 * time.Millisecond
)

// Begin starts a run. Until End, calls of For may do all their work on the caller's thread.
func (p *Pace) Begin() {
	p.locked = p.serial != (p.runs/trialRuns == 1) && pool.TryLock()
	if p.runs < 2*trialRuns {
		p.start = time.Now()
	}
}

// End ends the run.
func (p *Pace) End() {
	if p.locked {
		pool.Unlock()
	}
	if p.runs < 2*trialRuns {
		p.record(time.Since(p.start))
	} else {
		p.record(0)
	}
}

func (p *Pace) record(took time.Duration) {
	if p.runs < 2*trialRuns && p.runs%trialRuns > 0 {
		p.took[p.runs/trialRuns] += took
	}
	switch p.runs++; {
	case p.runs == trialRuns && !p.serial && took > longRun: // threads pay, and a trial would be dear
		*p = Pace{runs: 2 * trialRuns}
	case p.runs == 2*trialRuns:
		p.serial = p.serial != (p.took[1] < p.took[0])
	case p.runs == 2*trialRuns+keptRuns:
		*p = Pace{serial: p.serial}
	}
}
