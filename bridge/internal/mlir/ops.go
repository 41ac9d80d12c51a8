package mlir

import (
	"maps"
	"strconv"
	"strings"
)

// parseOp reads one op and defines its results.
func (p *parser) parseOp() *Op {
	p.skipSpace()
	op := &Op{Line: p.line(), Attributes: map[string]Attribute{}}
	names, counts, total := p.parseResultNames()
	generic := p.peek() == '"'
	op.Name = p.name("an op")
	var types []Type
	if generic {
		types = p.parseGenericTail(op, func() { op.Regions = append(op.Regions, p.parseRegion(nil)) })
	} else {
		types = p.parsePretty(op, total)
	}
	if len(types) != total {
		p.damaged(op, "has "+strconv.Itoa(len(types))+" result types for "+strconv.Itoa(total)+" results")
	}
	for _, t := range types {
		op.Results = append(op.Results, &Value{Type: t})
	}
	rest := op.Results
	for i, name := range names {
		p.define(name, rest[:counts[i]]...)
		rest = rest[counts[i]:]
	}
	p.parseLocation()
	return op
}

func (p *parser) damaged(op *Op, what string) {
	p.checkNotCut()
	panic(&Error{op.Line, Clip(op.Name) + " " + what + ": the file is damaged; export it again"})
}

// parseResultNames reads "%a, %b:2 =", if present.
func (p *parser) parseResultNames() (names []string, counts []int, total int) {
	if p.peek() != '%' {
		return nil, nil, 0
	}
	p.list("=", func() {
		names = append(names, p.ssaName())
		n := 1
		if p.accept(":") {
			n = p.integer()
		}
		if total += n; n < 1 || n > maxResults || total > maxResults {
			p.fail("an op must have between 1 and %d results: export a smaller function", maxResults)
		}
		counts = append(counts, n)
	})
	return names, counts, total
}

// parseGenericTail reads (operands) <{properties}> (regions) {attributes} : type, and returns the result types.
func (p *parser) parseGenericTail(op *Op, region func()) []Type {
	p.expect("(")
	p.list(")", func() { op.Operands = append(op.Operands, p.parseOperand()) })
	if p.accept("<") {
		p.addAttributes(op)
		p.expect(">")
	}
	if p.accept("(") {
		p.list(")", region)
	}
	if p.peek() == '{' {
		p.addAttributes(op)
	}
	p.expect(":")
	operands, results := p.parseFunctionType()
	p.checkOperandTypes(op, operands)
	return results
}

func (p *parser) checkOperandTypes(op *Op, types []Type) {
	if len(types) != len(op.Operands) {
		p.damaged(op, "lists "+strconv.Itoa(len(types))+" types for "+strconv.Itoa(len(op.Operands))+" operands")
	}
	for i, t := range types {
		if actual := op.Operands[i].Type; t.Kind != Other && actual.Kind != Other && !t.Equal(actual) {
			p.damaged(op, "takes "+t.Text+" but is given "+actual.Text)
		}
	}
}

// parsePretty reads an op's custom syntax, and returns the types of its results.
func (p *parser) parsePretty(op *Op, results int) []Type {
	switch op.Name {
	case "stablehlo.constant", "chlo.constant", "arith.constant":
		return p.parseConstant(op)
	case "stablehlo.while":
		return p.parseWhile(op)
	case "stablehlo.reduce":
		return p.parseReduce(op)
	}
	if op.IsReturn() && p.peek() != '%' {
		return nil
	}
	var types []Type
	parse := func() { types = p.parseCommonSyntax(op, results) }
	if dialect, _, dotted := strings.Cut(op.Name, "."); !dotted || dialect == "stablehlo" || dialect == "func" {
		parse()
	} else if p.attempt(parse) != nil {
		// Another dialect's syntax: the op will be reported as unsupported, so its text does not matter.
		p.skipLine()
		op.Operands, types = nil, make([]Type, results)
	}
	return types
}

func (p *parser) parseConstant(op *Op) []Type {
	if p.peek() == '{' {
		p.addAttributes(op)
	}
	value := p.parseAttribute()
	if value.Dense == nil {
		p.damaged(op, "has no dense value")
	}
	op.Attributes["value"] = value
	return []Type{value.Dense.Type}
}

// parseCommonSyntax reads the form that most ops share: operands, keywords and
// "key = value" clauses in any order, then a colon and types.
func (p *parser) parseCommonSyntax(op *Op, results int) []Type {
	var keywords []string
	for !p.accept(":") {
		switch p.peek() {
		case ',', '(', ')':
			p.pos++
		case '%':
			op.Operands = append(op.Operands, p.parseOperand())
		case '@':
			symbol := p.parseAttribute()
			op.Attributes["callee"], op.Attributes["call_target_name"] = symbol, symbol
		case '{':
			p.addAttributes(op)
		case '[':
			p.parseSliceRanges(op)
		case '"', '<':
			p.parseAttribute()
		default:
			a := p.parseAttribute()
			if a.Dense != nil { // check.expect_eq_const %0, dense<...> : type
				op.Attributes["value"] = a
				p.parseTrailingAttributes(op)
				return nil
			}
			if p.accept("=") {
				p.parseClause(op, a.Text)
			} else {
				keywords = append(keywords, a.Text)
			}
		}
	}
	for i, key := range []string{"comparison_direction", "compare_type"} {
		if i < len(keywords) {
			op.Attributes[key] = Attribute{Text: keywords[i]}
		}
	}
	operands, types, arrow := p.parseSignature()
	if arrow {
		p.checkOperandTypes(op, operands)
		return types
	}
	return types[max(len(types)-results, 0):]
}

func (p *parser) parseTrailingAttributes(op *Op) {
	if p.peek() == '{' {
		p.addAttributes(op)
	}
	if p.accept(",") {
		key := p.name("an attribute name")
		p.expect("=")
		op.Attributes[key] = p.parseTypedAttribute()
	}
}

// genericNames maps "op key" of the pretty form to the attribute's generic name.
var genericNames = map[string]string{
	"broadcast_in_dim dims": "broadcast_dimensions", "transpose dims": "permutation", "reverse dims": "dimensions",
	"concatenate dim": "dimension", "iota dim": "iota_dimension", "get_dimension_size dim": "dimension",
	"dynamic_slice sizes": "slice_sizes", "broadcast sizes": "broadcast_sizes",
	"pad low": "edge_padding_low", "pad high": "edge_padding_high", "pad interior": "interior_padding",
	"fft type": "fft_type", "fft length": "fft_length",
	"convolution stride": "window_strides", "convolution pad": "padding", "convolution reverse": "window_reversal",
	"convolution lhs_dilate": "lhs_dilation", "convolution rhs_dilate": "rhs_dilation",
}

func setAttribute(op *Op, key string, a Attribute) {
	if generic, ok := genericNames[strings.TrimPrefix(op.Name, "stablehlo.")+" "+key]; ok {
		key = generic
	}
	op.Attributes[key] = a
}

// parseClause reads the value of "key = value".
func (p *parser) parseClause(op *Op, key string) {
	switch key {
	case "batching_dims", "contracting_dims":
		name := strings.TrimSuffix(key, "dims") + "dimensions"
		op.Attributes["lhs_"+name] = p.parseAttribute()
		p.expect("x")
		op.Attributes["rhs_"+name] = p.parseAttribute()
	case "dim_numbers":
		maps.Copy(op.Attributes, p.parseConvolutionLayouts())
	case "window":
		for key, a := range p.parseDictionary() {
			setAttribute(op, key, a)
		}
	case "format": // e8m23
		exponent, mantissa, _ := strings.Cut(strings.TrimPrefix(p.word(), "e"), "m")
		op.Attributes["exponent_bits"], op.Attributes["mantissa_bits"] = Attribute{Text: exponent}, Attribute{Text: mantissa}
	default:
		setAttribute(op, key, p.parseAttribute())
	}
}

// parseSliceRanges reads [start:limit:stride, ...], or the [i] of get_tuple_element.
func (p *parser) parseSliceRanges(op *Op) {
	if op.Name != "stablehlo.slice" {
		op.Attributes["index"] = p.parseAttribute()
		return
	}
	var starts, limits, strides []Attribute
	p.expect("[")
	p.list("]", func() {
		starts = append(starts, Attribute{Text: p.literal()})
		p.expect(":")
		limits = append(limits, Attribute{Text: p.literal()})
		stride := "1"
		if p.accept(":") {
			stride = p.literal()
		}
		strides = append(strides, Attribute{Text: stride})
	})
	op.Attributes["start_indices"] = Attribute{List: starts}
	op.Attributes["limit_indices"] = Attribute{List: limits}
	op.Attributes["strides"] = Attribute{List: strides}
}

// parseWhile reads (%a = %x, ...) : types cond { ... } do { ... }.
func (p *parser) parseWhile(op *Op) []Type {
	var names []string
	p.expect("(")
	p.list(")", func() {
		names = append(names, p.ssaName())
		p.expect("=")
		op.Operands = append(op.Operands, p.parseOperand())
	})
	var types []Type
	if p.accept(":") {
		_, types, _ = p.parseSignature()
	}
	p.checkOperandTypes(op, types)
	if p.acceptWord("attributes") {
		p.addAttributes(op)
	}
	for _, keyword := range []string{"cond", "do"} {
		p.expectWord(keyword)
		arguments := make([]argument, len(names))
		for i, name := range names {
			arguments[i] = argument{name, &Value{Type: types[i]}}
		}
		op.Regions = append(op.Regions, p.parseRegion(arguments))
	}
	return types
}

// parseReduce reads (%x init: %c), ... [applies op] across dimensions = [...] : type [reducer(...) { ... }].
func (p *parser) parseReduce(op *Op) []Type {
	var inits []*Value
	for more := true; more; more = p.accept(",") {
		p.expect("(")
		op.Operands = append(op.Operands, p.parseOperand())
		p.expectWord("init")
		p.expect(":")
		inits = append(inits, p.parseOperand())
		p.expect(")")
	}
	op.Operands = append(op.Operands, inits...)
	applied := ""
	if p.acceptWord("applies") {
		applied = p.name("an op")
	}
	p.expectWord("across")
	p.expectWord("dimensions")
	p.expect("=")
	op.Attributes["dimensions"] = p.parseAttribute()
	if p.peek() == '{' {
		p.addAttributes(op)
	}
	p.expect(":")
	operands, results := p.parseFunctionType()
	p.checkOperandTypes(op, operands)
	if applied != "" {
		op.Regions = []*Region{binaryRegion(applied, inits[0].Type, op.Line)}
		return results
	}
	// The arguments are printed in pairs, but the region takes all left ones first.
	var left, right []argument
	for p.expectWord("reducer"); p.accept("("); p.expect(")") {
		left = append(left, p.parseArgument())
		p.expect(",")
		right = append(right, p.parseArgument())
	}
	op.Regions = []*Region{p.parseRegion(append(left, right...))}
	return results
}

// binaryRegion builds the region that "applies name" stands for.
func binaryRegion(name string, t Type, line int) *Region {
	arguments, result := []*Value{{Type: t}, {Type: t}}, []*Value{{Type: t}}
	return &Region{Arguments: arguments, Ops: []*Op{
		{Name: name, Line: line, Operands: arguments, Results: result},
		{Name: "stablehlo.return", Line: line, Operands: result},
	}}
}
