package mlir

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Kind is a family of element types.
type Kind uint8

// The kinds of element. Other covers all that Reckon cannot hold.
const (
	Other Kind = iota
	Bool
	Signed
	Unsigned
	Float
	Complex
)

// Element is the type of a tensor's elements. Bits of a Complex are those of one part.
type Element struct {
	Kind Kind
	Bits int
}

var elements = map[string]Element{
	"i1": {Bool, 1}, "f32": {Float, 32}, "f64": {Float, 64},
	"complex<f32>": {Complex, 32}, "complex<f64>": {Complex, 64},
	"i8": {Signed, 8}, "i16": {Signed, 16}, "i32": {Signed, 32}, "i64": {Signed, 64}, "index": {Signed, 64},
	"si8": {Signed, 8}, "si16": {Signed, 16}, "si32": {Signed, 32}, "si64": {Signed, 64},
	"ui8": {Unsigned, 8}, "ui16": {Unsigned, 16}, "ui32": {Unsigned, 32}, "ui64": {Unsigned, 64},
}

// Discrete reports whether the elements are integers or booleans.
func (e Element) Discrete() bool { return e.Kind == Bool || e.Kind == Signed || e.Kind == Unsigned }

func (e Element) String() string {
	return fmt.Sprintf([...]string{"?%d", "i%d", "i%d", "ui%d", "f%d", "complex<f%d>"}[e.Kind], e.Bits)
}

// Type is a tensor type. If Reckon cannot hold it, Problem says why and what to do.
type Type struct {
	Element
	Shape   []int
	Text    string // as written
	Problem string
}

// Size is the number of elements.
func (t Type) Size() int {
	n := 1
	for _, d := range t.Shape {
		n *= d
	}
	return n
}

// Equal reports whether two types have the same elements and shape.
func (t Type) Equal(u Type) bool { return t.Element == u.Element && slices.Equal(t.Shape, u.Shape) }

func (t Type) String() string { return t.Text }

func (p *parser) parseType() Type {
	p.skipSpace()
	start := p.pos
	p.accept("!")
	if p.word() == "" {
		p.expected("a type")
	}
	if p.at('<') {
		p.skipGroup()
	}
	return interpretType(p.text[start:p.pos])
}

func interpretType(text string) Type {
	t := Type{Text: Clip(text)}
	body, ok := strings.CutPrefix(text, "tensor<")
	if !ok {
		t.Problem = fmt.Sprintf("unsupported type %s: export a function of arrays, without tokens or effects such as jax.debug.print", t)
		return t
	}
	body = strings.TrimSpace(strings.TrimSuffix(body, ">"))
	extent := 1.0 // zero dimensions count as one, so that no stride can overflow
	for {
		digits, rest, found := strings.Cut(body, "x")
		digits = strings.TrimSpace(digits)
		if digits == "?" || digits == "*" {
			return Type{Text: t.Text, Problem: fmt.Sprintf("dynamic shape in %s: export with concrete shapes, not symbolic ones", t)}
		}
		if !found || digits == "" || strings.Trim(digits, "0123456789") != "" {
			break
		}
		d, _ := strconv.Atoi(digits) // saturates
		extent *= float64(max(d, 1))
		if extent > MaxElements || len(t.Shape) == MaxRank {
			return Type{Text: t.Text, Problem: fmt.Sprintf(
				"%s exceeds the limit of %d elements and %d axes in a tensor: export a smaller model", t, MaxElements, MaxRank)}
		}
		t.Shape, body = append(t.Shape, d), strings.TrimSpace(rest)
	}
	if t.Element, ok = elements[body]; !ok {
		t.Problem = fmt.Sprintf("unsupported type %s: cast to float32, float64, complex, int32, int64 or bool before exporting", Clip(body))
	}
	return t
}

// parseTypes reads one type, or a list of them in parentheses.
func (p *parser) parseTypes() []Type {
	if !p.accept("(") {
		return []Type{p.parseType()}
	}
	var types []Type
	p.list(")", func() { types = append(types, p.parseType()) })
	return types
}

// parseSignature reads what follows an op's colon: "(a, b) -> c", "a, b -> c" or "a, b".
func (p *parser) parseSignature() (operands, results []Type, arrow bool) {
	operands = p.parseTypes()
	for p.accept(",") {
		operands = append(operands, p.parseType())
	}
	if p.accept("->") {
		results = p.parseTypes()
		for p.accept(",") {
			results = append(results, p.parseType())
		}
		return operands, results, true
	}
	return nil, operands, false
}
