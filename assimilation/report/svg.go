package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"sync"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svgCanvas is a vg.Canvas for SVG inside a page. Beside vgsvg it writes a
// fraction of the bytes, leaves the font to the page, and keeps the cells of an
// image sharp.
type svgCanvas struct {
	out   []byte
	state svgState
	stack []svgState
}

type svgState struct {
	// A point (x, y) goes to (a x + c y + e, b x + d y + f).
	a, b, c, d, e, f float64
	colour           color.Color
	width            vg.Length
	dashes           []vg.Length
}

func newSVG(width, height float64, label string) *svgCanvas {
	s := &svgCanvas{state: svgState{a: 1, d: -1, f: height, colour: color.Black, width: 1}}
	s.out = fmt.Appendf(make([]byte, 0, 8<<10), `<svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`, width, height, html.EscapeString(label))
	return s
}

func (s *svgCanvas) String() string { return string(append(s.out, "</svg>"...)) }

func (s *svgCanvas) SetLineWidth(w vg.Length)                    { s.state.width = w }
func (s *svgCanvas) SetLineDash(dashes []vg.Length, _ vg.Length) { s.state.dashes = dashes }
func (s *svgCanvas) Push()                                       { s.stack = append(s.stack, s.state) }
func (s *svgCanvas) Translate(p vg.Point)                        { s.state.e, s.state.f = s.place(p) }

func (s *svgCanvas) SetColor(c color.Color) {
	if s.state.colour = c; c == nil {
		s.state.colour = color.Black
	}
}

func (s *svgCanvas) Pop() {
	s.state, s.stack = s.stack[len(s.stack)-1], s.stack[:len(s.stack)-1]
}

func (s *svgCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	m := &s.state
	m.a, m.b, m.c, m.d = m.a*cos+m.c*sin, m.b*cos+m.d*sin, m.c*cos-m.a*sin, m.d*cos-m.b*sin
}

func (s *svgCanvas) Scale(x, y float64) {
	m := &s.state
	m.a, m.b, m.c, m.d = m.a*x, m.b*x, m.c*y, m.d*y
}

func (s *svgCanvas) place(p vg.Point) (x, y float64) {
	m := &s.state
	return m.a*float64(p.X) + m.c*float64(p.Y) + m.e, m.b*float64(p.X) + m.d*float64(p.Y) + m.f
}

// number writes one decimal, which is finer than a pixel.
func (s *svgCanvas) number(before string, x float64) {
	s.out = append(s.out, before...)
	tenths := int64(math.Round(min(max(x, -1e5), 1e5) * 10))
	if tenths < 0 {
		s.out, tenths = append(s.out, '-'), -tenths
	}
	if s.out = strconv.AppendInt(s.out, tenths/10, 10); tenths%10 != 0 {
		s.out = append(s.out, '.', byte('0'+tenths%10))
	}
}

func (s *svgCanvas) paint(attribute string) {
	c, _ := color.NRGBAModel.Convert(s.state.colour).(color.NRGBA)
	s.out = fmt.Appendf(s.out, ` %s="#%02x%02x%02x%02x"`, attribute, c.R, c.G, c.B, c.A)
}

// path writes straight segments, which are all that the figures use.
func (s *svgCanvas) path(p vg.Path) {
	s.out = append(s.out, `<path d="`...)
	for _, part := range p {
		x, y := s.place(part.Pos)
		switch part.Type {
		case vg.CloseComp:
			s.out = append(s.out, 'Z')
			continue
		case vg.MoveComp:
			s.number("M", x)
		default:
			s.number("L", x)
		}
		s.number(" ", y)
	}
	s.out = append(s.out, '"')
}

func (s *svgCanvas) Stroke(p vg.Path) {
	if len(p) == 0 || s.state.width <= 0 {
		return
	}
	s.path(p)
	s.paint("stroke")
	s.number(` fill="none" stroke-width="`, float64(s.state.width))
	if len(s.state.dashes) > 0 {
		s.out = append(s.out, `" stroke-dasharray="`...)
		for _, dash := range s.state.dashes {
			s.number(" ", float64(dash))
		}
	}
	s.out = append(s.out, `"/>`...)
}

func (s *svgCanvas) Fill(p vg.Path) {
	if len(p) > 0 {
		s.path(p)
		s.paint("fill")
		s.out = append(s.out, "/>"...)
	}
}

func (s *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := s.place(at)
	s.number(`<text transform="translate(`, x)
	s.number(" ", y)
	if s.state.b != 0 {
		s.number(") rotate(", math.Atan2(s.state.b, s.state.a)*180/math.Pi)
	}
	s.number(`)" font-size="`, float64(face.Font.Size))
	s.out = append(append(append(s.out, `">`...), html.EscapeString(text)...), "</text>"...)
}

func (s *svgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	var data bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: &encoderBuffers}
	if encoder.Encode(&data, img) != nil {
		return // only an empty image fails
	}
	x, y := s.place(vg.Point{X: r.Min.X, Y: r.Max.Y})
	s.number(`<image preserveAspectRatio="none" x="`, x)
	s.number(`" y="`, y)
	s.number(`" width="`, float64(r.Size().X))
	s.number(`" height="`, float64(r.Size().Y))
	s.out = append(s.out, `" href="data:image/png;base64,`...)
	s.out = append(base64.StdEncoding.AppendEncode(s.out, data.Bytes()), `"/>`...)
}

// bufferPool shares the compressor, which takes a megabyte to set up.
type bufferPool struct{ pool sync.Pool }

var encoderBuffers bufferPool

func (p *bufferPool) Put(b *png.EncoderBuffer) { p.pool.Put(b) }

func (p *bufferPool) Get() *png.EncoderBuffer {
	b, _ := p.pool.Get().(*png.EncoderBuffer)
	return b
}
