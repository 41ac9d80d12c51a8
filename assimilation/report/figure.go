package report

import (
	"html/template"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// pageWidth is the width of the page's content in the units of a figure.
const pageWidth = 1140

// The widths of figures, in columns of the page.
const (
	quarter = 3
	third   = 4
	half    = 6
	whole   = 12
)

// figure is a drawing with its caption. Span is its width.
type figure struct {
	Title, Note string
	Span        int
	NewRow      bool
	Legend      []legendEntry
	SVG         template.HTML
}

// legendEntry is drawn by the page, so that it never covers the data.
type legendEntry struct {
	Name, Mark string
	Colour     template.CSS
}

// The colours are from Okabe and Ito's set, which colour-blind readers can tell apart.
var (
	black  = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	blue   = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	orange = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	red    = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	green  = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	purple = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	sky    = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	grey   = color.NRGBA{0x99, 0x99, 0x99, 0xff}
	faint  = color.NRGBA{0xec, 0xec, 0xec, 0xff}
)

func translucent(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// shortened keeps a user's text from crowding out the figure.
func shortened(label string, most int) string {
	runes := []rune(label)
	for i, r := range runes {
		if r < ' ' {
			runes[i] = ' '
		}
	}
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return string(runes)
}

// frame is the pair of axes that a figure is drawn in.
type frame struct {
	x, y   axis
	xs, ys extent
	span   int
	height float64
}

// The margins around the data are fixed, so that figures line up in the page.
const (
	marginLeft   = 58
	marginBottom = 40
	marginTop    = 8
	marginRight  = 16
	gap          = 20 // between figures
)

func (f frame) width() float64 { return float64(f.span)*(pageWidth+gap)/whole - gap }

// plotterFunc draws with the plot's transforms from data to the canvas.
type plotterFunc func(c draw.Canvas, x, y func(float64) vg.Length)

func (f plotterFunc) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	f(c, x, y)
}

// draw leaves extra room to the right of the axes and below them.
func (f frame) draw(label string, extra vg.Point, content plotterFunc) template.HTML {
	p := plot.New()
	p.BackgroundColor = nil
	for i, a := range []*plot.Axis{&p.X, &p.Y} {
		spec, span := [...]axis{f.x, f.y}[i], [...]extent{f.xs, f.ys}[i]
		a.Min, a.Max, a.Padding = span.low, span.high, 0
		a.Label.Text, a.Label.Padding = shortened(spec.label, 36), 3
		a.Label.TextStyle.Font, a.Tick.Label.Font = textStyle(12).Font, textStyle(11).Font
		a.Color, a.Tick.Color, a.Tick.Length = grey, grey, 4
		a.Width, a.Tick.Width = 1, 1
		if spec.ticks == nil {
			spec.ticks = plot.TickerFunc(roundTicks)
		}
		a.Tick.Marker = plot.ConstantTicks(spec.ticks.Ticks(a.Min, a.Max))
	}
	p.Add(content)
	svg := newSVG(f.width(), f.height, label)
	c := draw.Crop(draw.NewCanvas(svg, vg.Length(f.width()), vg.Length(f.height)), 2, -marginRight-extra.X, 2+extra.Y, -marginTop)
	data := p.DataCanvas(c)
	c.Min.X += max(0, marginLeft-data.Min.X)
	c.Min.Y += max(0, marginBottom+extra.Y-data.Min.Y)
	p.Draw(c)
	return template.HTML(svg.String()) //nolint:gosec // svgCanvas escapes all text
}
