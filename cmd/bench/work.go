package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime/pprof"
	"slices"
	"time"
)

// work is one problem that Reckon and some peers all solve.
type work struct {
	name string
	// inputs writes the arrays that every contender reads.
	inputs func(a *arena, dir folder, rng *rand.Rand) error
	// reckon reads them and compiles.
	reckon func(dir folder) (task, error)
	// command replaces reckon where whole processes are timed. It returns the command line and what reads the answer.
	command func(a *arena, dir folder) ([]string, func() ([]float64, error), error)
	// tolerance bounds the difference between two answers, relative to the largest element of Reckon's.
	tolerance float64
	peers     []peer
}

// task is work that is ready to repeat.
type task struct {
	run    func() error
	answer func() []float64
	// timed replaces run where the work has a loop of its own. It returns the times of so many repetitions.
	timed func(count int) ([]float64, error)
}

// peer is another tool's solution. Each of its forms is run, and the fastest is reported.
type peer struct {
	name   string
	file   string // in peers/
	forms  []string
	target float64 // the least ratio of its time to Reckon's that Reckon aims for
}

func works() []work {
	return slices.Concat(lorenzWorks(), spectralWorks(), qgWorks(), trainingWorks(), filterWorks(), processWorks())
}

func (w work) selected(only *regexp.Regexp) work {
	w.peers = slices.DeleteFunc(slices.Clone(w.peers), func(p peer) bool { return !only.MatchString(w.name + "/" + p.name) })
	return w
}

// timing is what every contender prints, as its last line.
type timing struct {
	Setup   float64   `json:"setup"`   // seconds to compile and run once, less one later run
	Seconds []float64 `json:"seconds"` // of one repetition, many times over
}

// serve is Reckon's turn.
func serve(dir folder, seconds float64, profile string) error {
	all := works()
	i := slices.IndexFunc(all, func(w work) bool { return w.name == filepath.Base(string(dir)) && w.reckon != nil })
	if i < 0 {
		return fmt.Errorf("%s is not named after a work; make such folders with -keep", dir)
	}
	start := time.Now()
	t, err := all[i].reckon(dir)
	if err != nil {
		return err
	}
	if t.timed == nil {
		t.timed = t.repeat
	}
	if _, err := t.timed(1); err != nil {
		return err
	}
	result := timing{Setup: time.Since(start).Seconds()}
	if profile != "" {
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	for count, spent := 3, 0.0; count > 0; {
		times, err := t.timed(count)
		if err != nil {
			return err
		}
		result.Seconds = append(result.Seconds, times...)
		for _, s := range times {
			spent += s
		}
		count = int((seconds - spent) / median(result.Seconds))
	}
	result.Setup = max(0, result.Setup-median(result.Seconds))
	if err := dir.write("answer", t.answer()); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}

func (t task) repeat(count int) ([]float64, error) {
	times := make([]float64, count)
	for i := range times {
		start := time.Now()
		if err := t.run(); err != nil {
			return nil, err
		}
		times[i] = time.Since(start).Seconds()
	}
	return times, nil
}

func median(xs []float64) float64 {
	sorted := slices.Sorted(slices.Values(xs))
	return (sorted[(len(xs)-1)/2] + sorted[len(xs)/2]) / 2
}
