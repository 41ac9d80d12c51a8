package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type mark string

const (
	line   mark = "line"
	dashed mark = "dashed"
	dots   mark = "dots"
	band   mark = "band" // from y up to upper
	bars   mark = "bars" // x has the edges
)

// layer is one set of marks in a chart. Without a name it is not in the legend.
type layer struct {
	name        string
	mark        mark
	colour      color.NRGBA
	x, y, upper []float64
}

// chart is a figure of lines, dots, bands and bars.
type chart struct {
	frame
	title, note string
	layers      []layer
}

// A chart shows this many points of a layer at most.
const (
	maxBuckets = 500
	maxDots    = 1000
)

// add ignores a layer that has nothing to draw.
func (c *chart) add(l layer) {
	if slices.ContainsFunc(l.y, drawable) {
		c.layers = append(c.layers, l)
	}
}

// figures returns the chart, or nothing if it is empty.
func (c *chart) figures() []figure {
	if len(c.layers) == 0 {
		return nil
	}
	f := figure{Title: c.title, Note: c.note, Span: c.span}
	fromZero := c.ys.filled && c.ys.low == 0 && c.ys.high == 0
	for _, l := range c.layers {
		c.xs.add(l.x...)
		c.ys.add(l.y...)
		c.ys.add(l.upper...)
		if l.name != "" {
			f.Legend = append(f.Legend, legendEntry{l.name, string(l.mark), template.CSS(fmt.Sprintf("#%02x%02x%02x%02x", l.colour.R, l.colour.G, l.colour.B, l.colour.A))}) //nolint:gosec // digits only
		}
	}
	fromZero = fromZero && c.ys.low == 0
	if c.xs, c.ys = c.xs.padded(0.01), c.ys.padded(0.05); fromZero {
		c.ys.low = 0
	}
	f.SVG = c.draw(c.title, vg.Point{}, func(canvas draw.Canvas, x, y func(float64) vg.Length) {
		ticker := c.y.ticks
		if ticker == nil {
			ticker = plot.TickerFunc(roundTicks)
		}
		for _, t := range ticker.Ticks(c.ys.low, c.ys.high) {
			canvas.StrokeLine2(draw.LineStyle{Color: faint, Width: 1}, canvas.Min.X, y(t.Value), canvas.Max.X, y(t.Value))
		}
		for _, l := range c.layers {
			l.draw(canvas, func(px, py float64) vg.Point { return vg.Point{X: x(px), Y: y(py)} })
		}
	})
	return []figure{f}
}

var paths = sync.Pool{New: func() any { return new(make(vg.Path, 0, 4*maxBuckets+1)) }}

func (l layer) draw(c draw.Canvas, at func(x, y float64) vg.Point) {
	style := draw.LineStyle{Color: l.colour, Width: 1.4}
	if l.mark == dashed {
		style.Dashes, style.Width = []vg.Length{3, 4}, 1.1
	}
	// A path's parts are large, and touching fresh memory is much of a short run's time.
	buffer, _ := paths.Get().(*vg.Path)
	path := (*buffer)[:0]
	defer paths.Put(buffer)
	switch {
	case l.mark == bars:
		c.SetColor(l.colour)
		for i, height := range l.y {
			inset := (l.x[i+1] - l.x[i]) * 0.05
			path = append(path, vg.Rectangle{Min: at(l.x[i]+inset, 0), Max: at(l.x[i+1]-inset, height)}.Path()...)
		}
		c.Fill(path)
		return
	case l.mark == band:
		c.SetColor(l.colour)
		c.Fill(l.outline(path, at))
		return
	case l.mark == dots || len(l.x) == 1:
		// A segment of no length, with round ends, is a dot.
		style.Width = vg.Length(min(7, max(2.5, 50/math.Sqrt(float64(len(l.x))))))
		for _, i := range spread(len(l.x), maxDots) {
			if drawable(l.x[i]) && drawable(l.y[i]) {
				path.Move(at(l.x[i], l.y[i]))
				path.Line(at(l.x[i], l.y[i]))
			}
		}
	default:
		for _, i := range extremes(l.y) {
			if drawable(l.x[i]) {
				path.Line(at(l.x[i], l.y[i]))
			}
		}
		if len(path) > 0 {
			path[0].Type = vg.MoveComp
		}
	}
	c.SetLineStyle(style)
	c.Stroke(path)
}

// outline goes along the lower edge of a band and back along the upper.
func (l layer) outline(path vg.Path, at func(x, y float64) vg.Point) vg.Path {
	top := extremes(l.upper)
	slices.Reverse(top)
	for _, i := range extremes(l.y) {
		path.Line(at(l.x[i], l.y[i]))
	}
	for _, i := range top {
		path.Line(at(l.x[i], l.upper[i]))
	}
	path[0].Type = vg.MoveComp
	path.Close()
	return path
}

// spread returns up to most indices below n, evenly spaced, with the first and last.
func spread(n, most int) []int {
	indices := make([]int, min(n, most))
	for k := 1; k < len(indices); k++ {
		indices[k] = k * (n - 1) / (len(indices) - 1)
	}
	return indices
}

// extremes thins a curve to the least and greatest point of each stretch, so that spikes survive.
func extremes(y []float64) (indices []int) {
	buckets := min(len(y), maxBuckets)
	for b := range buckets {
		low, high := -1, -1
		for i := b * len(y) / buckets; i < (b+1)*len(y)/buckets; i++ {
			if !drawable(y[i]) {
				continue
			}
			if low < 0 || y[i] < y[low] {
				low = i
			}
			if high < 0 || y[i] > y[high] {
				high = i
			}
		}
		if low >= 0 {
			indices = append(indices, min(low, high))
		}
		if low != high {
			indices = append(indices, max(low, high))
		}
	}
	return indices
}
