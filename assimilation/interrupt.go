package assimilation

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// A run whose context has ended stops at the end of its iteration or cycle, where it can save a restart.
// If that takes longer than its grace, the program that it is running is interrupted.
const (
	shortGrace   = 200 * time.Millisecond
	restartGrace = 3 * time.Second
	// resultGrace is the further time that it has to put its best estimate in the Result.
	resultGrace = time.Second
)

type grace struct {
	ctx    context.Context
	length time.Duration
	end    atomic.Pointer[time.Time] // nil until the context's end has been noticed
}

func (g *grace) interrupt() error {
	err := g.ctx.Err()
	if err == nil {
		return nil
	}
	g.end.CompareAndSwap(nil, new(time.Now().Add(g.length)))
	if time.Now().Before(*g.end.Load()) {
		return nil
	}
	return err
}

// interruptOn ties every program that the run compiles to its context.
func (s *prepared) interruptOn(ctx context.Context) {
	if s.grace.ctx, s.grace.length = ctx, shortGrace; s.Hooks.Restart.Save != nil {
		s.grace.length = restartGrace
	}
	if ctx.Done() != nil {
		s.Compute.Interrupt = s.grace.interrupt
	}
}

// interruptedBy says whether an error is the end of the run's context.
func (s *prepared) interruptedBy(err error) bool {
	return err != nil && s.grace.ctx != nil && s.grace.ctx.Err() != nil && errors.Is(err, s.grace.ctx.Err())
}

// lastChance lets programs run a little longer. What is emitted from now on is not final, so it is not streamed.
func (s *prepared) lastChance() {
	s.grace.end.Store(new(time.Now().Add(resultGrace)))
	s.Hooks.Stream = nil
}

// conclude returns what a method's Run does, given how its work ended.
func (s *prepared) conclude(err error) (*Result, error) {
	switch {
	case s.interruptedBy(err):
		s.result.Converged, s.result.Stop = false, Interrupted
		return s.result, s.grace.ctx.Err()
	case err != nil:
		return nil, err
	}
	return s.result, nil
}
