package report

import (
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/simulators"
)

// track is a state over time: the truth, the analysis, its error or its standard deviation.
type track struct {
	times []float64
	at    func(frame, index int) float64
}

// stateTrack gives the mean of a batch, and an empty track for a state that is absent.
func stateTrack(s *fields.State) track {
	if s == nil || len(s.Data) == 0 {
		return track{}
	}
	times, size, members := s.Times, s.Layout.Size(), max(s.Members, 1)
	if times == nil {
		times = []float64{0}
	}
	if members == 1 {
		return track{times, func(frame, index int) float64 { return s.Data[frame*size+index] }}
	}
	return track{times, func(frame, index int) (mean float64) {
		for m := range members {
			mean += s.Data[(frame*members+m)*size+index]
		}
		return mean / float64(members)
	}}
}

// atSea leaves a layout's land blank, whatever the state holds there.
func (t track) atSea(l *fields.Layout) track {
	indices := l.Land()
	if t.at == nil || indices == nil {
		return t
	}
	land := make([]bool, l.Size())
	for _, i := range indices {
		land[i] = true
	}
	return track{t.times, func(frame, index int) float64 {
		if land[index] {
			return math.NaN()
		}
		return t.at(frame, index)
	}}
}

// nearest returns the index of the entry of sorted that is nearest to x.
func nearest(sorted []float64, x float64) int {
	i, _ := slices.BinarySearch(sorted, x)
	if i == len(sorted) || i > 0 && x-sorted[i-1] <= sorted[i]-x {
		return i - 1
	}
	return i
}

// frameAt returns the frame at a time, to within rounding, or -1.
func (t track) frameAt(time float64) int {
	n := len(t.times)
	if n == 0 {
		return -1
	}
	i := nearest(t.times, time)
	if !simulators.SameTime(time, t.times[i], (t.times[n-1]-t.times[0])/float64(n), t.times...) {
		return -1
	}
	return i
}

// interpolate returns a value at any time within the track's span, and NaN outside it.
func (t track) interpolate(time float64, index int) float64 {
	if i := t.frameAt(time); i >= 0 {
		return t.at(i, index)
	}
	i, _ := slices.BinarySearch(t.times, time)
	if i == 0 || i == len(t.times) {
		return math.NaN()
	}
	weight := (time - t.times[i-1]) / (t.times[i] - t.times[i-1])
	return (1-weight)*t.at(i-1, index) + weight*t.at(i, index)
}

// minus is t - other, at the times that both have.
func (t track) minus(other track) track {
	var times []float64
	var pairs [][2]int
	for i, time := range t.times {
		if j := other.frameAt(time); j >= 0 {
			times, pairs = append(times, time), append(pairs, [2]int{i, j})
		}
	}
	return track{times, func(frame, index int) float64 { return t.at(pairs[frame][0], index) - other.at(pairs[frame][1], index) }}
}

// within drops the frames outside a span of time.
func (t track) within(span extent) track {
	slack := 1e-9 * (span.high - span.low + math.Abs(span.high))
	first, _ := slices.BinarySearch(t.times, span.low-slack)
	end := first
	for end < len(t.times) && t.times[end] <= span.high+slack {
		end++
	}
	if first == 0 {
		return track{t.times[:end], t.at}
	}
	return track{t.times[first:end], func(frame, index int) float64 { return t.at(first+frame, index) }}
}

// series is one value at every time.
func (t track) series(index int) []float64 {
	values := make([]float64, len(t.times))
	for frame := range values {
		values[frame] = t.at(frame, index)
	}
	return values
}

// rms is the root mean square of a range of the state, over time. Large states and long runs are sampled.
func (t track) rms(start, end int) (times, values []float64) {
	const maxFrames, maxValues = 2000, 1 << 20
	frames := spread(len(t.times), maxFrames)
	offsets := scattered(end-start, maxValues/max(len(frames), 1))
	for _, frame := range frames {
		sum, n := 0.0, 0.0
		for _, offset := range offsets {
			if x := t.at(frame, start+offset); drawable(x) {
				sum, n = sum+x*x, n+1
			}
		}
		times, values = append(times, t.times[frame]), append(values, math.Sqrt(sum/n))
	}
	return times, values
}

// view is a Run prepared for drawing.
type view struct {
	Run
	layout                     *fields.Layout
	analysis, std, truth, miss track // miss is the analysis less the truth
	span                       extent
}

func newView(r Run) *view {
	v := &view{Run: r, analysis: stateTrack(r.Analysis), std: stateTrack(r.Std), truth: stateTrack(r.Truth)}
	for _, s := range []*fields.State{r.Truth, r.Analysis} {
		if s != nil && len(s.Data) > 0 {
			v.layout, v.span = s.Layout, extent{}
			v.span.add(stateTrack(s).times...)
		}
	}
	v.analysis, v.std, v.truth = v.analysis.atSea(v.layout), v.std.atSea(v.layout), v.truth.within(v.span).atSea(v.layout)
	v.miss = v.analysis.minus(v.truth)
	return v
}

// observed calls visit for the observations of a range of the state, in some of
// the groups if there are very many.
func (v *view) observed(start, end int, visit func(time float64, record int)) {
	const maxGroups = 20000
	o := v.Observations
	if o == nil || o.Len() == 0 {
		return
	}
	for _, group := range scattered(len(o.Times), max(50, min(maxGroups, len(o.Times)*(1<<21)/o.Len()))) {
		if time := o.Times[group]; time >= v.span.padded(1e-9).low && time <= v.span.padded(1e-9).high {
			v.observedIn(group, start, end, func(k int) { visit(time, k) })
		}
	}
}

func (v *view) observedIn(group, start, end int, visit func(record int)) {
	o := v.Observations
	for k := o.Starts[group]; k < o.Starts[group+1]; k++ {
		if o.Indices[k] >= start && o.Indices[k] < end {
			visit(k)
		}
	}
}

// nearestGroup returns the group nearest to a time among those that observe a range of the state, or -1.
func (v *view) nearestGroup(time float64, start, end int) int {
	o := v.Observations
	if o == nil || len(o.Times) == 0 {
		return -1
	}
	const reach = 200
	centre := nearest(o.Times, time)
	for step := range 2 * reach {
		group, found := centre+(step+1)/2*(1-step%2*2), false
		if group < 0 || group >= len(o.Times) {
			continue
		}
		if v.observedIn(group, start, end, func(int) { found = true }); found {
			return group
		}
	}
	return -1
}

// bestObserved returns the index in a range of the state that has the most observations, nearest the middle.
func (v *view) bestObserved(start, end int) int {
	counts := map[int]int{}
	v.observed(start, end, func(_ float64, k int) {
		if i := v.Observations.Indices[k]; len(counts) < 4096 || counts[i] > 0 {
			counts[i]++
		}
	})
	middle := (start + end) / 2
	best, offCentre := middle, func(i int) int { return max(2*(i-middle)-1, 2*(middle-i)) }
	for i, n := range counts {
		if n > counts[best] || n == counts[best] && offCentre(i) < offCentre(best) {
			best = i
		}
	}
	return best
}
