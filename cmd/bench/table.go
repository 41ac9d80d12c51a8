package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const tableHead = `| work | peer | Reckon | peer's time | ratio | target | compile: Reckon, peer | peak memory: Reckon, peer | answers differ by |
|---|---|--:|--:|--:|---|--:|--:|--:|
`

// row sets Reckon beside the fastest form of one peer.
type row struct {
	work         work
	peer         peer
	ours, theirs score
	difference   float64 // the largest of any form
}

func newRow(w work, p peer, ours score, forms []score) row {
	r := row{work: w, peer: p, ours: ours, theirs: forms[0]}
	for _, s := range forms {
		if s.err = cmp.Or(ours.err, s.err); s.err != nil {
			r.theirs = s
			break
		}
		r.difference = max(r.difference, difference(ours.answer, s.answer))
		if median(s.Seconds) < median(r.theirs.Seconds) {
			r.theirs = s
		}
	}
	return r
}

// difference is NaN if either answer is.
func difference(ours, theirs []float64) float64 {
	if len(ours) != len(theirs) {
		return math.Inf(1)
	}
	var largest, scale float64
	for i, x := range ours {
		largest, scale = max(largest, math.Abs(x-theirs[i])), max(scale, math.Abs(x))
	}
	return largest / scale
}

// failure is nil unless the peer broke or disagrees. A missed target is a result, and no failure.
func (r row) failure() error {
	switch err := r.theirs.err; {
	case errors.Is(err, errAbsent):
		return nil
	case err != nil:
		return err
	case !(r.difference <= r.work.tolerance):
		return fmt.Errorf("%s: %s and Reckon differ by %.1e, more than %.1e", r.work.name, r.peer.name, r.difference, r.work.tolerance)
	}
	return nil
}

func (r row) String() string {
	cells := []string{r.work.name, r.peer.name, "", "failed", "", "", "", "", ""}
	if r.ours.err == nil {
		cells[2] = duration(median(r.ours.Seconds))
	}
	switch err := r.theirs.err; {
	case errors.Is(err, errAbsent):
		cells[3] = err.Error()
	case err == nil:
		if r.theirs.form != "" {
			cells[1] += " (" + r.theirs.form + ")"
		}
		ratio := median(r.theirs.Seconds) / median(r.ours.Seconds)
		verdict := ", met"
		if ratio < r.peer.target {
			verdict = ", **missed**"
		}
		copy(cells[3:], []string{
			duration(median(r.theirs.Seconds)), rounded(ratio), rounded(r.peer.target) + verdict,
			duration(r.ours.Setup) + ", " + duration(r.theirs.Setup), megabytes(r.ours.peak) + ", " + megabytes(r.theirs.peak),
			fmt.Sprintf("%.0e", r.difference),
		})
	}
	return "| " + strings.Join(cells, " | ") + " |"
}

// rounded keeps three significant digits, without an exponent.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64) // it was just formatted
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func duration(seconds float64) string {
	switch {
	case !(seconds > 0):
		return "-"
	case seconds < 1e-3:
		return rounded(1e6*seconds) + " µs"
	case seconds < 1:
		return rounded(1e3*seconds) + " ms"
	}
	return rounded(seconds) + " s"
}

func megabytes(bytes int64) string {
	if bytes == 0 {
		return "-"
	}
	return fmt.Sprintf("%d MB", (bytes+5e5)/1e6)
}
