package filtering

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
)

// Purpose separates the uses of random numbers.
type Purpose uint64

// The purposes.
const (
	Start Purpose = iota + 1
	ModelNoise
	ModelError
	ObservationNoise
	Rotation
	Resampling
	Probing
	Widening
	Analysis
)

// Streams gives a separate sequence for each purpose, time and member. Draws then do not
// depend on how members are spread over threads and ranks, and a restart need not save them.
type Streams struct {
	seed   uint64
	source rand.PCG
	rng    *rand.Rand
}

// NewStreams returns the streams of a seed, for one goroutine.
func NewStreams(seed uint64) *Streams {
	s := &Streams{seed: mix(seed)}
	s.rng = rand.New(&s.source)
	return s
}

// At starts a stream, and ends the one before.
func (s *Streams) At(purpose Purpose, time, member int) *rand.Rand {
	key := mix(mix(s.seed+uint64(purpose)) + uint64(time))
	s.source.Seed(key, mix(key+uint64(member)))
	return s.rng
}

// mix is SplitMix64's scrambler.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Workers returns the number of goroutines worth starting for about so many arithmetic operations.
func Workers(operations int) int {
	if operations < 1<<19 {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Parallel runs the tasks on the given number of workers, and returns an error if any of them does.
func Parallel(tasks, workers int, do func(task, worker int) error) error {
	if workers == 1 {
		for task := range tasks {
			if err := do(task, 0); err != nil {
				return err
			}
		}
		return nil
	}
	var next atomic.Int64
	var failure atomic.Pointer[error]
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			for task := int(next.Add(1)) - 1; task < tasks && failure.Load() == nil; task = int(next.Add(1)) - 1 {
				if err := do(task, worker); err != nil {
					kept := err // so that err escapes only on failure
					failure.Store(&kept)
				}
			}
		})
	}
	group.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}
