package assimilation

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"sort"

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

// planWindows divides the axis and the observations.
func (r *variationalRun) planWindows() error {
	groups := r.Observations.Groups
	r.observed = make([]bool, len(r.axis.Times))
	firsts, lasts := make([]int, len(groups)), make([]int, len(groups))
	for i := range groups {
		firsts[i], lasts[i] = variational.Span(&groups[i], r.axis)
		if r.threeD && len(groups[i].Times) > 0 {
			return inputErrorf("3D-Var cannot take the %s, which depend on several times; use strong-4dvar", groups[i].Label())
		}
	}
	if r.threeD {
		r.planAnalyses(firsts, lasts)
	} else if err := r.planSlidingWindows(firsts, lasts); err != nil {
		return err
	}
	for i := range r.spans {
		w := &r.spans[i]
		if w.next = len(r.axis.Times); i+1 < len(r.spans) {
			w.next = r.spans[i+1].first
		}
		r.longest = max(r.longest, w.last-w.first)
		r.mostValues = max(r.mostValues, operators.Observations{Groups: groups[w.from:w.to]}.Count())
	}
	return nil
}

func (r *variationalRun) planSlidingWindows(firsts, lasts []int) error {
	end := r.axis.Steps()
	length := min(cmp.Or(r.window.Steps, end), end)
	shift := cmp.Or(r.window.Shift, length)
	used := make([]bool, len(firsts))
	for w := (span{}); ; w.first += shift {
		w.last, w.fresh = min(w.first+length, end), w.to
		if w.to = sort.SearchInts(lasts, w.last+1); w.first > 0 {
			w.from = sort.SearchInts(lasts, w.first+1)
		}
		for i := w.from; i < w.to; i++ {
			used[i], r.observed[lasts[i]] = used[i] || firsts[i] >= w.first, true
		}
		if r.spans = append(r.spans, w); w.last == end {
			break
		}
	}
	for i, ok := range used {
		if !ok {
			return inputErrorf("the %s depend on steps %d to %d, which no one window holds; lengthen the windows or let them overlap",
				r.Observations.Groups[i].Label(), firsts[i], lasts[i])
		}
	}
	return nil
}

// planAnalyses gives 3D-Var a window at each step that has observations on it or
// just after it. The window is one step long if there are any of the second kind.
func (r *variationalRun) planAnalyses(firsts, lasts []int) {
	r.spans = []span{{}}
	for i, first := range firsts {
		if first > r.spans[len(r.spans)-1].first {
			r.spans = append(r.spans, span{first: first, from: i, fresh: i})
		}
		w := &r.spans[len(r.spans)-1]
		w.last, w.to, r.observed[first] = lasts[i], i+1, true
	}
}

// screenStream keeps the background check's draws apart from other uses of the seed.
const screenStream = 0x73637265656e0000

// observationsOf gives a window the groups that lie within it and pass the
// background check. It returns the number of values first rejected here.
func (r *variationalRun) observationsOf(w *variational.Window, index int) (rejected int, err error) {
	s := r.spans[index]
	fresh := 0 // the first of w.Groups that no earlier window had
	if w.Groups = r.Observations.Groups[s.from:s.to]; index > 0 && !r.threeD {
		w.Groups = nil
		for i := s.from; i < s.to; i++ {
			if first, _ := variational.Span(&r.Observations.Groups[i], r.axis); first >= s.first {
				if w.Groups = append(w.Groups, r.Observations.Groups[i]); i < s.fresh {
					fresh++
				}
			}
		}
	}
	if r.BackgroundCheck == 0 || len(w.Groups) == 0 {
		return 0, nil
	}
	passed, err := r.engine.Screen(*w, r.BackgroundCheck, rand.New(rand.NewPCG(r.Seed, screenStream+uint64(index))))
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
				return 0, inputError{err}
			}
		}
		if len(g.Values) > 0 {
			kept = append(kept, g)
		}
	}
	w.Groups = kept
	return rejected, nil
}
