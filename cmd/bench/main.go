// Bench times Reckon and its peers side by side, and checks that their answers agree.
//
//	go run ./cmd/bench [-python PATH] [-only REGEXP] [-seconds S] [-rounds N]
//
// Every contender is a process of its own, with the same inputs, precision and cores.
// It runs from a checkout, which holds the peers. A peer that is not installed is reported as not run.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
)

type settings struct {
	python, only, worker, keep string
	seconds                    float64
	rounds                     int
	seed                       uint64
}

func main() {
	var s settings
	flag.StringVar(&s.python, "python", "python3", "the Python that has the packages of cmd/bench/peers/requirements.txt")
	flag.StringVar(&s.only, "only", "", "run only the rows whose work/peer matches this regular expression, as in 'qg.*/JAX'")
	flag.Float64Var(&s.seconds, "seconds", 1, "how long each contender repeats its work in a round")
	flag.IntVar(&s.rounds, "rounds", 1, "how many times the contenders take turns")
	flag.Uint64Var(&s.seed, "seed", 1, "the seed of the inputs")
	flag.StringVar(&s.keep, "keep", "", "keep the inputs and answers in this folder")
	flag.StringVar(&s.worker, "worker", "", "time Reckon alone on the inputs in this folder, which is named after the work")
	profile := flag.String("cpuprofile", "", "with -worker, write a CPU profile to this file")
	flag.Parse()

	var err error
	if s.worker != "" {
		err = serve(folder(s.worker), s.seconds, *profile)
	} else {
		err = compareAll(s)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func compareAll(s settings) error {
	only, err := regexp.Compile(s.only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	a, err := newArena(s)
	if err != nil {
		return err
	}
	defer a.close()
	fmt.Print(tableHead)
	var failures []error
	for _, w := range works() {
		if w = w.selected(only); len(w.peers) == 0 {
			continue
		}
		rows, err := a.compare(w)
		for _, r := range rows {
			fmt.Println(r)
			failures = append(failures, r.failure())
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", w.name, err))
		}
	}
	return errors.Join(failures...)
}
