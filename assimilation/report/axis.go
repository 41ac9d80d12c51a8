package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
	"gonum.org/v1/plot"
)

// axis is how one direction of a figure is labelled.
type axis struct {
	label string
	ticks plot.Ticker // nil for round numbers
}

// drawable excludes NaN, and values so large that a range of them would overflow.
func drawable(x float64) bool { return math.Abs(x) < 1e150 }

// extent is a range of values. The zero extent is empty.
type extent struct {
	low, high float64
	filled    bool
}

func (e *extent) add(values ...float64) {
	for _, x := range values {
		switch {
		case !drawable(x):
		case !e.filled:
			*e = extent{x, x, true}
		case x < e.low:
			e.low = x
		case x > e.high:
			e.high = x
		}
	}
}

// padded widens the extent by a fraction at each end, and gives it a width if it has none.
func (e extent) padded(fraction float64) extent {
	margin := fraction * (e.high - e.low)
	if size := max(math.Abs(e.low), math.Abs(e.high)); size < 1e-150 {
		margin = 0.5
	} else if e.high-e.low <= 1e-12*size {
		margin = 0.05 * size
	}
	return extent{e.low - margin, e.high + margin, true}
}

// roundStep is 1, 2 or 5 times a power of ten, and fits about n times into span.
func roundStep(span float64, n int) float64 {
	power := math.Pow(10, math.Floor(math.Log10(span/float64(n))))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*power) <= 1.25*float64(n) {
			return factor * power
		}
	}
	return 10 * power
}

func ticksEvery(low, high, step float64, label func(x float64) string) (ticks []plot.Tick) {
	first := math.Ceil(low/step - 1e-9)
	for k := 0.0; k < 40 && (first+k)*step <= high+1e-9*step; k++ {
		x := (first + k) * step // adding k also turns -0 into 0
		ticks = append(ticks, plot.Tick{Value: min(max(x, low), high), Label: label(x)})
	}
	return ticks
}

func formatNumber(x float64) string {
	text := strconv.FormatFloat(x, 'g', 13, 64)
	if size := math.Abs(x); size >= 1e6 || size < 1e-3 && x != 0 {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 12, 64), "e")
		power, _ := strconv.Atoi(exponent)
		text = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
	}
	return strings.ReplaceAll(text, "-", "\u2212")
}

func roundTicks(low, high float64) []plot.Tick {
	return ticksEvery(low, high, roundStep(high-low, 5), formatNumber)
}

func wholeTicks(low, high float64) []plot.Tick {
	return ticksEvery(low, high, max(1, roundStep(high-low, 5)), formatNumber)
}

func degreeTicks(low, high float64) []plot.Tick {
	if high-low < 100 {
		return roundTicks(low, high)
	}
	return ticksEvery(low, high, 30*math.Ceil((high-low)/200), formatNumber)
}

// logTicks labels an axis whose values are logarithms.
func logTicks(low, high float64) (ticks []plot.Tick) {
	if high-low >= 2.5 {
		return ticksEvery(low, high, max(1, roundStep(high-low, 5)), func(x float64) string { return formatNumber(math.Pow(10, x)) })
	}
	candidates := roundTicks(math.Pow(10, low), math.Pow(10, high))
	if high-low > 0.9 {
		candidates = nil
		for power := math.Floor(low); power <= high; power++ {
			for _, factor := range []float64{1, 2, 5} {
				x := factor * math.Pow(10, power)
				candidates = append(candidates, plot.Tick{Value: x, Label: formatNumber(x)})
			}
		}
	}
	for _, t := range candidates {
		if t.Value = math.Log10(t.Value); t.Value >= low && t.Value <= high {
			ticks = append(ticks, t)
		}
	}
	return ticks
}

func logarithms(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log10(x)
	}
	return logs
}

func withUnits(name, units string) string {
	if units == "" {
		return name
	}
	return name + " (" + units + ")"
}

func spaceAxis(a fields.Axis) axis {
	switch {
	case a.IsLongitude():
		return axis{"longitude (°E)", plot.TickerFunc(degreeTicks)}
	case a.IsLatitude():
		return axis{"latitude (°N)", plot.TickerFunc(degreeTicks)}
	case a.Values == nil:
		return axis{a.Name + " (index)", plot.TickerFunc(wholeTicks)}
	case a.Units == "m" && max(slices.Max(a.Values), -slices.Min(a.Values)) >= 20e3:
		return axis{withUnits(a.Name, "km"), plot.TickerFunc(func(low, high float64) []plot.Tick {
			return ticksEvery(low, high, roundStep(high-low, 5), func(x float64) string { return formatNumber(x / 1e3) })
		})}
	}
	return axis{label: withUnits(a.Name, a.Units)}
}

func timeAxis(clock dataset.Clock) axis {
	if clock.Epoch == "" {
		return axis{label: withUnits("time", clock.Unit)}
	}
	return axis{"date", plot.TickerFunc(func(low, high float64) []plot.Tick { return dateTicks(clock, low, high) })}
}

// dateTicks falls on years or months where the axis is long enough.
func dateTicks(clock dataset.Clock, low, high float64) (ticks []plot.Tick) {
	var months [2]int
	for i, t := range []float64{low, high} {
		var year, month int
		if _, err := fmt.Sscanf(clock.Date(t), "%d-%d", &year, &month); err != nil || year < 0 {
			return roundTicks(low, high)
		}
		months[i] = 12*year + month - 1
	}
	span := months[1] - months[0]
	if span < 3 {
		return ticksEvery(low, high, roundStep(high-low, 3), func(t float64) string { return shortDate(clock, t) })
	}
	step := 12 * int(max(1, roundStep(float64(span)/12, 5)))
	for _, n := range []int{6, 3, 2, 1} {
		if span <= 6*n {
			step = n
		}
	}
	for m := months[0] / step * step; m <= months[1]; m += step {
		label := fmt.Sprintf("%04d-%02d", m/12, m%12+1)
		if t, err := clock.Time(label); err == nil && t >= low && t <= high {
			if step >= 12 {
				label = label[:len(label)-3]
			}
			ticks = append(ticks, plot.Tick{Value: t, Label: label})
		}
	}
	return ticks
}

// shortDate leaves out seconds that are zero.
func shortDate(clock dataset.Clock, t float64) string {
	if clock.Epoch == "" {
		return strings.TrimSpace(fmt.Sprintf("time %.6g %s", t, clock.Unit))
	}
	return strings.TrimSuffix(clock.Date(t), ":00")
}
