package windows

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"github.com/reckon-da/reckon/assimilation/internal/fault"
	"github.com/reckon-da/reckon/assimilation/internal/variational"
	"github.com/reckon-da/reckon/operators"
)

// A span is one window of a variational run, in steps of the axis.
type span struct {
	first, last int
	// next is the first step that it does not supply the analysis of.
	next int
	// The groups from index from up to to end in it. Those from fresh on end in no
	// earlier window.
	from, fresh, to int
}

// Sliding divides the axis into windows, as the public Window describes.
type Sliding struct {
	Steps, Shift     int
	BackgroundFactor float64
}

func (w Sliding) check(r *Run) error {
	switch {
	case w.Steps < 0:
		return fault.Inputf("the window is %d steps long, but must be positive", w.Steps)
	case w.Shift != 0 && w.Steps == 0:
		return fault.Inputf("a shift needs a window length")
	case w.Shift < 0 || w.Shift > w.Steps:
		return fault.Inputf("the shift is %d steps, but must be between 1 and the window's %d", w.Shift, w.Steps)
	case !(w.BackgroundFactor >= 0) || math.IsInf(w.BackgroundFactor, 0):
		return fault.Inputf("the window's factor is %g, but must be positive", w.BackgroundFactor)
	case r.Background == nil && r.Parameters == nil && w.BackgroundFactor != 0 && w.BackgroundFactor != 1:
		return fault.Inputf("the window's factor scales the background, but there is none")
	}
	return nil
}

// stepsOf returns the first and last steps that each group of observations depends on.
func (r *Run) stepsOf() (firsts, lasts []int) {
	groups := r.Observations.Groups
	firsts, lasts = make([]int, len(groups)), make([]int, len(groups))
	for i := range groups {
		firsts[i], lasts[i] = variational.Span(&groups[i], r.Axis)
	}
	return firsts, lasts
}

// addSpan takes a window that will supply the analysis up to the next one's start.
func (r *Run) addSpan(w span) {
	if len(r.spans) > 0 {
		r.spans[len(r.spans)-1].next = w.first
	}
	w.next = len(r.Axis.Times)
	r.spans, r.longest = append(r.spans, w), max(r.longest, w.last-w.first)
	r.mostValues = max(r.mostValues, operators.Observations{Groups: r.Observations.Groups[w.from:w.to]}.Count())
}

// divide gives the run its windows.
func (w Sliding) divide(r *Run) error {
	if err := w.check(r); err != nil {
		return err
	}
	firsts, lasts := r.stepsOf()
	end := r.Axis.Steps()
	length := min(cmp.Or(w.Steps, end), end)
	shift := cmp.Or(w.Shift, length)
	used := make([]bool, len(firsts))
	for s := (span{}); ; s.first += shift {
		s.last, s.fresh = min(s.first+length, end), s.to
		if s.to = sort.SearchInts(lasts, s.last+1); s.first > 0 {
			s.from = sort.SearchInts(lasts, s.first+1)
		}
		for i := s.from; i < s.to; i++ {
			used[i], r.observed[lasts[i]] = used[i] || firsts[i] >= s.first, true
		}
		if r.addSpan(s); s.last == end {
			break
		}
	}
	for i, ok := range used {
		if !ok {
			return fault.Inputf("the %s depend on steps %d to %d, which no one window holds; lengthen the windows or let them overlap",
				r.Observations.Groups[i].Label(), firsts[i], lasts[i])
		}
	}
	return nil
}

// screenStream keeps the background check's draws apart from other uses of the seed.
const screenStream = 0x73637265656e0000

// observationsOf gives a window the groups that lie within it and pass the
// background check. It returns the number of values first rejected here.
func (r *Run) observationsOf(w *variational.Window) (rejected int, err error) {
	s := r.spans[r.index]
	fresh := 0 // the first of w.Groups that no earlier window had
	if w.Groups = r.Observations.Groups[s.from:s.to]; r.index > 0 {
		w.Groups = nil
		for i := s.from; i < s.to; i++ {
			if first, _ := variational.Span(&r.Observations.Groups[i], r.Axis); first >= s.first {
				if w.Groups = append(w.Groups, r.Observations.Groups[i]); i < s.fresh {
					fresh++
				}
			}
		}
	}
	if r.BackgroundCheck == 0 || len(w.Groups) == 0 {
		return 0, nil
	}
	passed, err := r.engine.Screen(*w, r.BackgroundCheck, rand.New(rand.NewPCG(r.Seed, screenStream+uint64(r.index))))
	if err != nil {
		return 0, fmt.Errorf("background check: %w", err)
	}
	var kept []operators.Group
	for i, g := range w.Groups {
		if i >= fresh {
			rejected += len(g.Values) - len(passed[i])
		}
		if len(passed[i]) < len(g.Values) {
			if g, err = g.Subset(passed[i]); err != nil {
				return 0, fault.Input(err)
			}
		}
		if len(g.Values) > 0 {
			kept = append(kept, g)
		}
	}
	w.Groups = kept
	return rejected, nil
}
