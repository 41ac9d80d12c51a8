package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"gonum.org/v1/plot"
)

// maxSamples bounds the values that go into a histogram.
const maxSamples = 20000

func (v *view) diagnostics() section {
	return section{Title: "Diagnostics", Figures: slices.Concat(
		v.overallScores().figures(),
		convergenceChart("Convergence", "cost", v.Costs).figures(),
		convergenceChart("Gradient", "gradient norm", v.GradientNorms).figures(),
		v.innovationChart().figures(),
		v.rankChart().figures(),
	)}
}

func (v *view) emptyScoreChart(title, units string, span int) *chart {
	c := &chart{title: title, frame: frame{x: timeAxis(v.Clock), y: axis{label: withUnits("root mean square", units)}, span: span, height: 220}}
	c.ys.add(0)
	return c
}

// addScores uses a logarithmic axis when the largest scores dwarf the usual ones.
func (c *chart) addScores(curves []Curve) {
	var sample []float64
	for _, curve := range curves {
		for _, i := range spread(len(curve.Y), 200) {
			if drawable(curve.Y[i]) {
				sample = append(sample, curve.Y[i])
			}
		}
	}
	slices.Sort(sample)
	logarithmic := len(sample) > 0 && sample[0] > 0 && sample[len(sample)-1] > 12*sample[len(sample)/4]
	if logarithmic {
		c.ys, c.y.ticks = extent{}, plot.TickerFunc(logTicks)
	}
	for i, curve := range curves {
		if logarithmic {
			curve.Y = logarithms(curve.Y)
		}
		// The spread is blue, like the bands.
		colour := [...]color.NRGBA{red, grey, green, purple, orange, black}[i%6]
		if curve.Name == "spread" {
			colour = blue
		}
		c.add(layer{name: curve.Name, mark: line, colour: colour, x: curve.X, y: curve.Y})
	}
}

func (v *view) rmsCurves(start, end int) []Curve {
	curves := []Curve{{Name: "error"}, {Name: "spread"}}
	curves[0].X, curves[0].Y = v.miss.rms(start, end)
	curves[1].X, curves[1].Y = v.std.rms(start, end)
	return curves
}

func (v *view) scoreChart(name, units string, start, end int) *chart {
	c := v.emptyScoreChart("Error and spread of "+name, units, half)
	if c.addScores(v.rmsCurves(start, end)); len(c.layers) == 1 {
		c.title, c.layers[0].name = name+": "+c.layers[0].name+" over time", ""
	}
	return c
}

// overallScores is empty if it would repeat the chart of the only field.
func (v *view) overallScores() *chart {
	c := v.emptyScoreChart("Error and spread over time", "", whole)
	if len(v.Scores) > 0 {
		c.addScores(v.Scores)
	} else if len(v.layout.Names()) > 1 && v.span.high > v.span.low {
		c.addScores(v.rmsCurves(0, v.layout.Size()))
	}
	return c
}

func convergenceChart(title, label string, values []float64) *chart {
	c := &chart{title: title, frame: frame{x: axis{"iteration", plot.TickerFunc(wholeTicks)}, y: axis{label: label}, span: half, height: 200}}
	if len(values) < 2 {
		return c
	}
	c.note = fmt.Sprintf("ends at %.7g", values[len(values)-1])
	if low := slices.Min(values); low >= 0 && slices.Max(values) > 10*low {
		values, c.y.ticks = logarithms(values), plot.TickerFunc(logTicks)
	}
	iterations := fields.Uniform("", len(values), 0, 1).Values
	c.add(layer{mark: line, colour: blue, x: iterations, y: values})
	if len(values) <= 40 {
		c.add(layer{mark: dots, colour: blue, x: iterations, y: values})
	}
	return c
}

// residuals are (observation - analysis) / sigma, where the analysis has the observation's time.
func (v *view) residuals() (values []float64) {
	o := v.Observations
	if o == nil || v.analysis.at == nil {
		return nil
	}
	group := 0
	for _, k := range scattered(o.Len(), maxSamples) {
		for o.Starts[group+1] <= k {
			group++
		}
		sigma, frame := math.NaN(), v.analysis.frameAt(o.Times[group])
		if o.Sigmas != nil {
			sigma = o.Sigmas[k]
		}
		if math.IsNaN(sigma) && v.Sigma != nil {
			sigma = v.Sigma(o.Indices[k])
		}
		if frame < 0 {
			continue
		}
		residual := o.Values[k]
		indices, weights := o.Row(k)
		for j, index := range indices {
			residual -= weights[j] * v.analysis.at(frame, index)
		}
		values = append(values, residual/sigma)
	}
	return values
}

func (v *view) innovationChart() *chart {
	c := &chart{title: "Innovations", frame: frame{x: axis{label: "(observation − forecast) / s.d."}, y: axis{label: "density"}, span: half, height: 200}}
	values := v.Innovations
	if len(values) == 0 {
		values, c.title, c.x.label = v.residuals(), "Residuals", "(observation − analysis) / sigma"
	}
	var n, sum, squares float64
	for _, x := range values {
		if drawable(x) {
			n, sum, squares = n+1, sum+x, squares+x*x
		}
	}
	if n == 0 {
		return c
	}
	c.note = fmt.Sprintf("mean %.2g, root mean square %.3g", sum/n, math.Sqrt(squares/n))
	reach, bins := max(4, 3*math.Sqrt(squares/n)), int(min(max(2*math.Sqrt(n), 12), 48))
	width := 2 * reach / float64(bins)
	density := make([]float64, bins)
	for _, x := range values {
		if drawable(x) {
			density[int(min(max((x+reach)/width, 0), float64(bins-1)))] += 1 / (n * width)
		}
	}
	normal := layer{name: "standard normal", mark: dashed, colour: black, x: fields.Uniform("", 81, -4, 0.1).Values}
	for _, x := range normal.x {
		normal.y = append(normal.y, math.Exp(-x*x/2)/math.Sqrt(2*math.Pi))
	}
	c.ys.add(0)
	c.add(layer{mark: bars, colour: sky, x: fields.Uniform("", bins+1, -reach, width).Values, y: density})
	c.add(normal)
	return c
}

// deciles counts where the truth falls in the Gaussian of the analysis and its standard deviation.
func (v *view) deciles() []int {
	counts, size := make([]int, 10), v.layout.Size()
	for _, k := range scattered(len(v.miss.times)*size, maxSamples) {
		frame, index := k/size, k%size
		if at := v.std.frameAt(v.miss.times[frame]); at >= 0 {
			if z := -v.miss.at(frame, index) / v.std.at(at, index); drawable(z) {
				counts[min(int(5*math.Erfc(-z/math.Sqrt2)), 9)]++
			}
		}
	}
	return counts
}

func (v *view) rankChart() *chart {
	c := &chart{title: "Rank histogram", note: "flat if the spread is right, U-shaped if it is too small"}
	c.frame = frame{x: axis{"rank of the truth in the ensemble", plot.TickerFunc(wholeTicks)}, y: axis{label: "share"}, span: half, height: 200}
	counts, first := v.RankHistogram, -0.5
	if len(counts) == 0 {
		counts, first, c.x.label = v.deciles(), 0.5, "decile of the truth in the analysis"
	}
	// Many ranks are drawn several to a bar.
	perBar, total := (len(counts)+99)/100, 0
	for _, n := range counts {
		total += n
	}
	if total == 0 {
		return c
	}
	shares := layer{mark: bars, colour: sky, x: []float64{first}}
	for group := range slices.Chunk(counts, perBar) {
		share := 0.0
		for _, n := range group {
			share += float64(n) / float64(total*len(group))
		}
		shares.x, shares.y = append(shares.x, shares.x[len(shares.y)]+float64(len(group))), append(shares.y, share)
	}
	flat := 1 / float64(len(counts))
	c.ys.add(0)
	c.add(shares)
	c.add(layer{mark: dashed, colour: black, x: []float64{first, first + float64(len(counts))}, y: []float64{flat, flat}})
	return c
}
