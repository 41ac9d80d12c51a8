package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// fillWatch looks for a fill value that nobody has declared: the like of -9999 or 99, far from the other values.
type fillWatch struct {
	suspects    [6]float64
	suspected   int
	least, most float64 // of the other values
	count       int
}

func (w *fillWatch) add(x float64) {
	switch {
	case math.IsNaN(x):
	case w.count > 0 && x >= w.least && x <= w.most:
	case !looksLikeFill(x):
		if w.count++; w.count == 1 {
			w.least, w.most = x, x
		}
		w.least, w.most = min(w.least, x), max(w.most, x)
	case w.suspected < len(w.suspects) && !slices.Contains(w.suspects[:w.suspected], x):
		w.suspects[w.suspected] = x
		w.suspected++
	}
}

// looksLikeFill spots rows of nines, the ends of a 16-bit integer's range, and the likes of 1e20.
func looksLikeFill(x float64) bool {
	size := math.Abs(x)
	if size >= 1e19 || size == 32767 || x == -32768 || x == 65535 {
		return true
	}
	for power := 100.0; power <= 1e9 && size >= power-1; power *= 10 {
		if size < power {
			return strings.Trim(strconv.FormatFloat(size, 'f', -1, 32), "9.") == "" || size == power-1
		}
	}
	return false
}

// warning is empty if no suspect stands apart, by more than the range of the others and by a third of its own size.
func (w *fillWatch) warning(name string) string {
	var far []string
	for _, x := range w.suspects[:w.suspected] {
		if gap := max(w.least-x, x-w.most); w.count == 0 || gap > w.most-w.least && gap > math.Abs(x)/3 {
			bits := 64
			if x == float64(float32(x)) && x != math.Floor(x) || math.Abs(x) >= 1e19 && x == float64(float32(x)) {
				bits = 32
			}
			far = append(far, strconv.FormatFloat(x, 'g', -1, bits))
		}
	}
	if far == nil {
		return ""
	}
	return fmt.Sprintf("%q has the value %s, which looks like a mark for missing data but is read as a number; if it is one, set `fill_value: [%s]`",
		name, strings.Join(far, " and "), strings.Join(far, ", "))
}
