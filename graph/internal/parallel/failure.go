package parallel

import "sync/atomic"

// Failure keeps the first error of a job's tasks, so that the others can stop.
type Failure struct {
	happened atomic.Bool
	err      error
}

// Record keeps err if it is the first that is not nil.
func (f *Failure) Record(err error) {
	if err != nil && f.happened.CompareAndSwap(false, true) {
		f.err = err
	}
}

// Stopped reports whether a task has failed, or interrupt fails now. Interrupt may be nil.
func (f *Failure) Stopped(interrupt func() error) bool {
	if interrupt != nil && !f.happened.Load() {
		f.Record(interrupt())
	}
	return f.happened.Load()
}

// Take returns the error and forgets it. The job must be over.
func (f *Failure) Take() (err error) {
	if f.happened.Load() {
		err, f.err = f.err, nil
		f.happened.Store(false)
	}
	return err
}
