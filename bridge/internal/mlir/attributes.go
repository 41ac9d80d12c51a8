package mlir

import (
	"maps"
	"strings"
)

func (p *parser) parseAttribute() Attribute {
	defer p.nest()()
	switch p.peek() {
	case '"':
		return Attribute{Text: p.quoted()}
	case '@':
		p.pos++
		return Attribute{Text: p.name("a symbol")}
	case '[':
		p.pos++
		return p.parseList("]")
	case '{':
		return Attribute{Members: p.parseDictionary()}
	case '(':
		_, results := p.parseFunctionType()
		return Attribute{Results: results}
	case '#', '!':
		p.pos++
		return p.parseDialectAttribute()
	case '<':
		p.skipGroup()
		return Attribute{}
	}
	text := p.literal()
	switch {
	case text == "array" && p.accept("<"):
		p.word()
		p.accept(":")
		return p.parseList(">")
	case strings.HasPrefix(text, "dense") && p.at('<'), text == "opaque" && p.at('<'):
		return p.parseDense(text)
	case p.at('<') || p.at('('):
		p.skipGroup()
	}
	return Attribute{Text: text}
}

func (p *parser) parseFunctionType() (operands, results []Type) {
	operands = p.parseTypes()
	p.expect("->")
	return operands, p.parseTypes()
}

// parseTypedAttribute also drops the type of a scalar, as in "1 : i64".
func (p *parser) parseTypedAttribute() Attribute {
	a := p.parseAttribute()
	if p.accept(":") {
		p.parseType()
	}
	return a
}

func (p *parser) parseList(closing string) Attribute {
	a := Attribute{List: []Attribute{}}
	p.list(closing, func() { a.List = append(a.List, p.parseTypedAttribute()) })
	return a
}

func (p *parser) parseDictionary() map[string]Attribute {
	p.expect("{")
	return p.parseMembers("}")
}

func (p *parser) parseMembers(closing string) map[string]Attribute {
	members := map[string]Attribute{}
	p.list(closing, func() {
		key := p.name("an attribute name")
		members[key] = Attribute{Text: "true"}
		if p.accept("=") {
			members[key] = p.parseTypedAttribute()
		}
	})
	return members
}

// parseDialectAttribute reads what follows a '#': an alias, or a dialect's own attribute.
func (p *parser) parseDialectAttribute() Attribute {
	name := p.word()
	if !p.at('<') {
		return p.aliases[name]
	}
	switch name {
	case "stablehlo", "chlo": // an enumerator: <fft_type RFFT>
		p.pos++
		p.word()
		a := Attribute{Text: p.word()}
		p.expect(">")
		return a
	case "stablehlo.gather", "stablehlo.scatter", "stablehlo.dot":
		p.pos++
		return Attribute{Members: p.parseMembers(">")}
	case "stablehlo.conv":
		p.pos++
		a := Attribute{Members: p.parseConvolutionLayouts()}
		p.expect(">")
		return a
	}
	p.skipGroup()
	return Attribute{}
}

// parseConvolutionLayouts reads [b, 0, f]x[0, i, o]->[b, 0, f].
func (p *parser) parseConvolutionLayouts() map[string]Attribute {
	layouts := map[string]Attribute{"input_layout": p.parseAttribute()}
	p.expect("x")
	layouts["kernel_layout"] = p.parseAttribute()
	p.expect("->")
	layouts["output_layout"] = p.parseAttribute()
	return layouts
}

// addAttributes reads a dictionary into the op.
func (p *parser) addAttributes(op *Op) {
	for key, a := range p.parseDictionary() {
		op.Attributes[key] = a
		if strings.HasSuffix(key, "dimension_numbers") {
			maps.Copy(op.Attributes, a.Members)
		}
	}
}

// location is a loc(...): a plain name, a reference to an alias, or neither.
type location struct{ name, alias string }

func (p *parser) parseLocation() (l location) {
	if !p.acceptWord("loc") {
		return l
	}
	start := p.pos
	p.expect("(")
	switch p.peek() {
	case '#':
		p.pos++
		l.alias = p.word()
	case '"':
		if name := p.quoted(); p.peek() != ':' {
			l.name = name
		}
	}
	p.pos = start
	p.skipGroup()
	return l
}
