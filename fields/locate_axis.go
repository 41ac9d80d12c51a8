package fields

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// ruler finds coordinates along one axis of a grid.
type ruler struct {
	name string
	// knots increase. If the axis wraps round, its first node appears again at the end.
	knots  []knot
	period float64
	margin float64 // the share of a cell that an end node stands for beyond it
}

type knot struct {
	at    float64
	index int
}

func newRuler(a Axis) *ruler {
	r := &ruler{name: a.Name, period: a.Period, margin: 0.5}
	if a.Values == nil {
		a.Values, r.margin = Uniform(a.Name, a.Size, 0, 1).Values, 1e-9
	}
	for i, at := range a.Values {
		r.knots = append(r.knots, knot{at, i})
	}
	slices.SortStableFunc(r.knots, func(a, b knot) int { return cmp.Compare(a.at, b.at) })
	r.knots = slices.CompactFunc(r.knots, func(a, b knot) bool { return a.at == b.at })
	wraps := a.Period > 0
	if !wraps && a.IsLongitude() {
		// Any longitude repeats, but only a global grid has a cell across the seam.
		if r.period = 360; r.knots[0].index != 0 && r.knots[0].index != a.Size-1 {
			r.startAfterWidestGap()
		}
		wraps = len(r.knots) > 1 && 360-r.span() < 1.5*r.span()/float64(len(r.knots)-1)
	}
	if first := r.knots[0]; wraps && r.span() < r.period {
		r.knots = append(r.knots, knot{first.at + r.period, first.index})
	}
	return r
}

func (r *ruler) span() float64 { return r.knots[len(r.knots)-1].at - r.knots[0].at }

// startAfterWidestGap joins the two parts of a region that is stored as in 350, 355, 0, 5.
func (r *ruler) startAfterWidestGap() {
	start, widest := 0, r.period-r.span()
	for k := 1; k < len(r.knots) && widest > 0; k++ {
		if gap := r.knots[k].at - r.knots[k-1].at; gap > widest {
			start, widest = k, gap
		}
	}
	for k := range start {
		r.knots[k].at += r.period
	}
	r.knots = slices.Concat(r.knots[start:], r.knots[:start])
}

func (*ruler) dimensions() int { return 1 }

func (r *ruler) locate(point []float64) (neighbours, error) {
	given, last := point[0], len(r.knots)-1
	x, low, high := given, r.knots[0].at, r.knots[last].at
	if r.period > 0 && (x < low || x > high) {
		x -= r.period * math.Round((x-(low+high)/2)/r.period)
	}
	if last == 0 && isOnLoneNode(given, x-low) {
		return onNode(r.knots[0].index, 0), nil
	}
	if last > 0 {
		k, _ := slices.BinarySearchFunc(r.knots, x, func(k knot, x float64) int { return cmp.Compare(k.at, x) })
		k = min(max(k, 1), last)
		below, above := r.knots[k-1], r.knots[k]
		cell := above.at - below.at
		share, nearest := (x-below.at)/cell, below
		if share > 0.5 {
			nearest = above
		}
		switch offset := math.Abs(x-nearest.at) / cell; {
		case share > 0 && share < 1 && below.index != above.index && !isRounding(given, x-nearest.at, cell):
			return neighbours{[]node{{below.index, 1 - share}, {above.index, share}}, nearest.index, offset}, nil
		case share >= -r.margin && share <= 1+r.margin:
			return onNode(nearest.index, offset), nil
		}
	}
	return neighbours{}, fmt.Errorf("%s = %g is %w, which runs from %g to %g", r.name, given, ErrOutside, low, high)
}
