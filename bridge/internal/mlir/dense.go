package mlir

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Dense is a constant tensor. A splat holds one element, and Im is nil unless it is complex.
//
// An integer is held exactly, except that the largest i64 and ui64, which JAX
// uses as sentinels, are rounded up to a power of two.
type Dense struct {
	Type   Type
	Re, Im []float64
}

const elided = "the constant is elided, so its values are not in the file: " +
	"print the module in full, with mlir_module() or as_text() and no large_elements_limit"

// parseDense reads <literal> : type. The literal is read last, as its meaning depends on the type.
func (p *parser) parseDense(keyword string) Attribute {
	start := p.pos + 1
	if p.pos = start; p.accept("...") {
		keyword = "elided"
	}
	p.pos = start - 1
	p.skipGroup()
	p.expect(":")
	d := &Dense{Type: p.parseType()}
	end := p.pos
	if keyword != "dense" || strings.Contains(p.text[start:min(start+16, end)], "__elided__") {
		return Attribute{Dense: d, Unparsed: elided}
	}
	if d.Type.Problem != "" {
		return Attribute{Dense: d, Unparsed: d.Type.Problem}
	}
	p.pos = start
	r := denseReader{parser: p, Dense: d}
	switch p.peek() {
	case '>':
		if d.Type.Size() > 0 {
			p.expected("the values of " + d.Type.Text)
		}
	case '"':
		r.readHex()
	case '[':
		r.readNested(d.Type.Shape)
	default:
		r.readElement()
	}
	p.expect(">")
	p.pos = end
	return Attribute{Dense: d, Unparsed: r.problem}
}

type denseReader struct {
	*parser
	*Dense
	problem string
}

func (r *denseReader) readNested(shape []int) {
	if len(shape) == 0 {
		r.readElement()
		return
	}
	r.expect("[")
	n := 0
	r.list("]", func() { r.readNested(shape[1:]); n++ })
	if n != shape[0] {
		r.fail("a constant of type %s has %d entries where %d belong: the file is damaged; export it again", r.Type, n, shape[0])
	}
}

func (r *denseReader) readElement() {
	if r.Type.Kind != Complex {
		r.Re = append(r.Re, r.readNumber())
		return
	}
	r.expect("(")
	r.Re = append(r.Re, r.readNumber())
	r.expect(",")
	r.Im = append(r.Im, r.readNumber())
	r.expect(")")
}

func (r *denseReader) readNumber() float64 {
	text := r.literal()
	x, err := r.number(text)
	if err != nil {
		r.pos -= len(text)
		r.expected("a value of type " + r.Type.Element.String())
	}
	return x
}

func (r *denseReader) number(text string) (float64, error) {
	e := r.Type.Element
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		bits, err := strconv.ParseUint(digits, 16, e.Bits)
		return r.fromBits(bits), err
	}
	switch {
	case e.Kind == Bool:
		b, err := strconv.ParseBool(text)
		if b {
			return 1, err
		}
		return 0, err
	case !e.Discrete():
		return strconv.ParseFloat(text, e.Bits)
	case text[0] == '-' && e.Kind == Signed:
		n, err := strconv.ParseInt(text, 10, e.Bits)
		return r.fromBits(uint64(n)), err
	}
	n, err := strconv.ParseUint(text, 10, e.Bits)
	return r.fromBits(n), err
}

// fromBits interprets the low bits of a word as a real element, or as one part of a complex one.
func (r *denseReader) fromBits(bits uint64) float64 {
	e := r.Type.Element
	switch e.Kind {
	case Bool:
		return float64(min(bits, 1))
	case Signed:
		n := int64(bits) << (64 - e.Bits) >> (64 - e.Bits)
		if x := float64(n); n != math.MaxInt64 && (x >= 1<<63 || int64(x) != n) {
			r.tooLarge(n)
		}
		return float64(n)
	case Unsigned:
		if x := float64(bits); bits != math.MaxUint64 && (x >= 1<<64 || uint64(x) != bits) {
			r.tooLarge(bits)
		}
		return float64(bits)
	}
	if e.Bits == 32 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func (r *denseReader) tooLarge(n any) {
	if r.problem == "" {
		r.problem = fmt.Sprintf("the integer %d is unsupported, since a float64 cannot hold it: keep integers below 2^53", n)
	}
}

// readHex reads the little-endian bytes of all elements, or of one for a splat.
func (r *denseReader) readHex() {
	digits, prefixed := strings.CutPrefix(r.quoted(), "0x")
	data, err := hex.DecodeString(digits)
	if err != nil || !prefixed {
		r.fail("a constant is not hexadecimal: the file is damaged; export it again")
	}
	n, width, parts := r.Type.Size(), max(r.Type.Bits/8, 1), 1
	if r.Type.Kind == Complex {
		parts = 2
	}
	// Older printers pack eight booleans into a byte.
	if r.Type.Kind == Bool && len(data) != n && len(data) == (n+7)/8 {
		for i := range n {
			r.Re = append(r.Re, float64(data[i/8]>>(i%8)&1))
		}
		return
	}
	if len(data) != n*width*parts && len(data) != width*parts {
		r.fail("a constant of type %s has %d bytes where %d belong: the file is damaged; export it again", r.Type, len(data), n*width*parts)
	}
	r.Re = make([]float64, 0, len(data)/width/parts)
	for i := 0; i < len(data)/width; i++ {
		var word [8]byte
		copy(word[:], data[i*width:(i+1)*width])
		if x := r.fromBits(binary.LittleEndian.Uint64(word[:])); i%parts == 0 {
			r.Re = append(r.Re, x)
		} else {
			r.Im = append(r.Im, x)
		}
	}
}
