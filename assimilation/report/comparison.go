package report

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Comparison is the outcome of several methods or settings on one problem.
type Comparison struct {
	Title string
	// Score names what the rows' Scores measure. The default is "RMSE".
	Score string
	Rows  []Row
	// Table is shown above the plot. Its first row is the header.
	Table             [][]string
	Settings, Version string
}

// Row is one method or setting. It has a score and a time for each seed, NaN where the run failed.
type Row struct {
	Name            string
	Scores, Seconds []float64
}

// WriteComparison writes a page with the table, and a plot of score and time by row.
func WriteComparison(w io.Writer, c Comparison) error {
	score := cmp.Or(c.Score, "RMSE")
	plots := section{Title: score + " and time", Note: "Each dot is one seed, and each bar marks their mean.", Figures: slices.Concat(
		dotPlot(score, c.Rows, whole-third, true, func(r Row) []float64 { return r.Scores }),
		dotPlot("seconds", c.Rows, third, false, func(r Row) []float64 { return r.Seconds }),
	)}
	p := page{Title: cmp.Or(c.Title, "Comparison"), Table: c.Table, Settings: c.Settings, Version: c.Version}
	if len(plots.Figures) > 0 {
		p.Sections = []section{plots}
	}
	return pageTemplate().Execute(w, p)
}

func dotPlot(label string, rows []Row, span int, named bool, of func(Row) []float64) []figure {
	f := frame{x: axis{label: label}, span: span, height: float64(28*len(rows) + marginBottom + marginTop), ys: extent{-float64(len(rows)) + 0.5, 0.5, true}}
	values := make([][]float64, len(rows))
	var names plot.ConstantTicks
	for i, r := range rows {
		values[i] = slices.DeleteFunc(slices.Clone(of(r)), func(x float64) bool { return !drawable(x) })
		f.xs.add(values[i]...)
		if named {
			names = append(names, plot.Tick{Value: -float64(i), Label: shortened(r.Name, 56)})
		}
	}
	if !f.xs.filled {
		return nil
	}
	place := func(x ...float64) []float64 { return x }
	if f.xs.low > 0 && f.xs.high > 20*f.xs.low {
		place, f.x.ticks = func(x ...float64) []float64 { return logarithms(x) }, plot.TickerFunc(logTicks)
	}
	ends := place(f.xs.low, f.xs.high)
	f.xs, f.y.ticks = extent{ends[0], ends[1], true}.padded(0.04), names
	svg := f.draw(label, vg.Point{}, func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i, row := range values {
			level := y(-float64(i))
			c.StrokeLine2(draw.LineStyle{Color: faint, Width: 1}, c.Min.X, level, c.Max.X, level)
			if len(row) == 0 {
				style := textStyle(11)
				style.YAlign = draw.YCenter
				c.FillText(style, vg.Point{X: c.Min.X + 8, Y: level}, "no result")
				continue
			}
			for _, value := range place(row...) {
				c.StrokeLine2(draw.LineStyle{Color: translucent(blue, 0x99), Width: 8}, x(value), level, x(value)+0.1, level)
			}
			mean := x(place(stat.Mean(row, nil))[0])
			c.StrokeLine2(draw.LineStyle{Color: black, Width: 2}, mean, level-8, mean, level+8)
		}
	})
	return []figure{{Title: label, Span: span, SVG: svg}}
}
