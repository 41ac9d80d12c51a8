package report

import (
	"image"
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// levels is the number of colours in a map. One more entry stands for no value.
const levels = 127

func paletteOf(m palette.ColorMap) color.Palette {
	m.SetMin(0)
	m.SetMax(1)
	colours := make(color.Palette, levels+1)
	for i := range levels {
		colours[i], _ = m.At((float64(i) + 0.5) / levels) // inside the range, so no error
	}
	colours[levels] = color.White
	return colours
}

// sequential runs through the hues of viridis at an even rate of lightness.
var sequential = sync.OnceValue(func() color.Palette {
	var controls []color.Color
	for _, rgb := range []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725} {
		controls = append(controls, color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff})
	}
	m, err := moreland.NewLuminance(controls)
	if err != nil {
		m = moreland.Kindlmann()
	}
	return paletteOf(m)
})

var diverging = sync.OnceValue(func() color.Palette { return paletteOf(moreland.SmoothBlueRed()) })

// raster is a grid of values from the bottom row up, with NaN for none.
type raster struct {
	width, height int
	values        []float64
}

func newRaster(width, height int) *raster {
	return &raster{width, height, slices.Repeat([]float64{math.NaN()}, width*height)}
}

// colourScale maps values to colours. Values beyond it take the end colours.
type colourScale struct {
	extent
	colours color.Palette
	label   string
}

// bulk is the range of the rasters' values without the outermost thousandth,
// so that one outlier does not wash out the picture.
func bulk(rasters ...*raster) (e extent) {
	var sample []float64
	for _, r := range rasters {
		if r == nil {
			continue
		}
		for _, i := range scattered(len(r.values), 2000) {
			if drawable(r.values[i]) {
				sample = append(sample, r.values[i])
			}
		}
	}
	slices.Sort(sample)
	if cut := len(sample) / 1000; len(sample) > 0 {
		e.add(sample[cut], sample[len(sample)-1-cut])
	}
	// A small feature on a flat field can slip through the sample.
	var all extent
	for _, r := range rasters {
		if r != nil {
			all.add(r.values...)
		}
	}
	if e.high-e.low < 0.05*(all.high-all.low) || !e.filled {
		return all
	}
	return e
}

// scattered returns up to most indices below n that follow no row or column of a grid.
func scattered(n, most int) []int {
	indices := spread(n, most)
	for k := range indices {
		if n > most {
			_, fraction := math.Modf(float64(k) * math.Phi)
			indices[k] = k*n/most + int(fraction*float64(n/most))
		}
	}
	return indices
}

func valueScale(label string, rasters ...*raster) colourScale {
	return colourScale{bulk(rasters...).padded(0), sequential(), label}
}

func errorScale(label string, r *raster) colourScale {
	e := bulk(r)
	reach := max(-e.low, e.high)
	return colourScale{extent{-reach, reach, true}.padded(0), diverging(), label}
}

func (s colourScale) image(r *raster) image.Image {
	img := image.NewPaletted(image.Rect(0, 0, r.width, r.height), s.colours)
	perLevel := levels / (s.high - s.low)
	for y := range r.height {
		row := img.Pix[(r.height-1-y)*img.Stride:]
		for x, value := range r.values[y*r.width:][:r.width] {
			if row[x] = levels; drawable(value) {
				row[x] = uint8(min(max((value-s.low)*perLevel, 0), levels-1))
			}
		}
	}
	return img
}

// barRoom is the room for the colour bar: to the right, or below a narrow figure.
func (f frame) barRoom() vg.Point {
	if f.span == quarter {
		return vg.Point{Y: 44}
	}
	return vg.Point{X: 58}
}

// heatmap returns a figure of the raster, or nothing if that has no values.
func (f frame) heatmap(title, note string, r *raster, s colourScale) []figure {
	if r == nil || !slices.ContainsFunc(r.values, drawable) {
		return nil
	}
	svg := f.draw(title, f.barRoom(), func(c draw.Canvas, _, _ func(float64) vg.Length) {
		c.DrawImage(c.Rectangle, s.image(r))
		s.drawBar(c, f.barRoom())
	})
	return []figure{{Title: title, Note: note, Span: f.span, SVG: svg}}
}

func (s colourScale) drawBar(c draw.Canvas, room vg.Point) {
	bar, ramp, style := c.Rectangle, newRaster(1, levels), textStyle(11)
	for i := range ramp.values {
		ramp.values[i] = s.low + (s.high-s.low)*(float64(i)+0.5)/levels
	}
	// The ticks lie along the edge that runs from start.
	var start, along, outward vg.Point
	if room.X > 0 {
		bar.Min.X, bar.Max.X = c.Max.X+8, c.Max.X+18
		start, along, outward = vg.Point{X: bar.Max.X, Y: bar.Min.Y}, vg.Point{Y: bar.Size().Y}, vg.Point{X: 1}
		style.YAlign = draw.YCenter
	} else {
		bar.Min.Y, bar.Max.Y = room.Y-10, room.Y
		start, along, outward = bar.Min, vg.Point{X: bar.Size().X}, vg.Point{Y: -1}
		ramp.width, ramp.height, style.XAlign, style.YAlign = levels, 1, draw.XCenter, draw.YTop
	}
	c.DrawImage(bar, s.image(ramp))
	ticks, widest := roundTicks(s.low, s.high), vg.Length(0)
	for _, t := range ticks {
		widest = max(widest, style.Width(t.Label))
	}
	if room.Y > 0 && (widest+4)*vg.Length(len(ticks)) > along.X {
		ticks = ticksEvery(s.low, s.high, roundStep(s.high-s.low, 3), formatNumber)
	}
	for _, t := range ticks {
		at := start.Add(along.Scale(vg.Length((t.Value - s.low) / (s.high - s.low))))
		c.StrokeLines(draw.LineStyle{Color: grey, Width: 1}, []vg.Point{at, at.Add(outward.Scale(3))})
		c.FillText(style, at.Add(outward.Scale(5)), t.Label)
	}
	distance := vg.Length(19)
	if room.X > 0 {
		distance, style.Rotation, style.XAlign = min(widest+15, room.X-6), math.Pi/2, draw.XCenter
	}
	c.FillText(style, start.Add(along.Scale(0.5)).Add(outward.Scale(distance)), shortened(s.label, 28))
}
