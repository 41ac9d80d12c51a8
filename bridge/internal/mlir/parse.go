package mlir

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

type parser struct {
	scanner
	module    *Module
	aliases   map[string]Attribute
	locations map[*Value]string // aliases may be defined after their use
	scope     *scope
}

// scope maps SSA names to values. A name such as %0 in "%0:2 = ..." stands for several.
type scope struct {
	values map[string][]*Value
	outer  *scope
}

// Parse reads a module, or a bare list of functions. Its error is an *Error.
func Parse(text string) (*Module, error) {
	if err := screen(text); err != nil {
		return nil, err
	}
	p := &parser{
		scanner:   scanner{text: text},
		module:    &Module{byName: map[string]*Function{}},
		aliases:   map[string]Attribute{},
		locations: map[*Value]string{},
	}
	err := p.attempt(func() {
		for p.skipSpace(); p.pos < len(p.text); p.skipSpace() {
			p.parseItem()
		}
	})
	if err != nil {
		return nil, err
	}
	for v, alias := range p.locations {
		v.Name = p.aliases[alias].Text
	}
	return p.module, nil
}

// screen recognises the files that are given by mistake.
func screen(text string) *Error {
	head := text[:min(len(text), 4096)]
	switch {
	case len(text) > MaxBytes:
		return ErrTooLarge
	case strings.Contains(head, "ML\xefR"):
		return &Error{1, "this is MLIR bytecode, not text: save the string that jax.export.export(...)(...).mlir_module() returns"}
	case strings.ContainsRune(head, 0), head != "" && !utf8.RuneStart(head[0]):
		return &Error{1, "this is binary data or bytecode, not text: save the string that jax.export.export(...)(...).mlir_module() returns"}
	case strings.HasPrefix(head, "HloModule"):
		return &Error{1, "this is HLO, not StableHLO: save the string that jit(...).lower(...).as_text() returns, before compiling"}
	case strings.TrimSpace(text) == "":
		return &Error{1, "the file is empty: export the function again"}
	}
	return nil
}

// parseItem reads one thing at the level of the file or of a module.
func (p *parser) parseItem() {
	defer p.nest()()
	p.scope = &scope{values: map[string][]*Value{}}
	switch {
	case p.peek() == '#':
		p.parseAlias()
	case strings.HasPrefix(p.text[p.pos:], "{-#"): // the resources of elided constants
		p.skipGroup()
	case p.acceptWord("module"), p.acceptWord("builtin.module"):
		if p.accept("@") {
			p.name("the module's name")
		}
		if p.acceptWord("attributes") {
			p.parseDictionary()
		}
		p.parseModuleBody()
	case p.accept(`"builtin.module"`):
		p.parseGenericTail(&Op{Name: "builtin.module", Line: p.line(), Attributes: map[string]Attribute{}}, p.parseModuleBody)
	case p.acceptWord("func.func"):
		p.parseFunction()
	case p.accept(`"func.func"`):
		p.parseGenericFunction()
	case p.acceptWord("sdy.mesh"), p.accept(`"sdy.mesh"`):
		p.skipLine()
	default:
		p.expected("a StableHLO module or func.func")
	}
	p.parseLocation()
}

func (p *parser) parseModuleBody() {
	p.expect("{")
	for !p.accept("}") {
		p.parseItem()
	}
}

func (p *parser) parseAlias() {
	p.expect("#")
	name := p.name("an alias")
	p.expect("=")
	if p.skipSpace(); strings.HasPrefix(p.text[p.pos:], "loc(") {
		p.aliases[name] = Attribute{Text: p.parseLocation().name}
		return
	}
	p.aliases[name] = p.parseTypedAttribute()
}

func (p *parser) parseFunction() {
	f := &Function{Line: p.line(), Public: !p.acceptWord("private")}
	p.acceptWord("public")
	p.expect("@")
	f.Name = p.name("the function's name")
	var arguments []argument
	p.expect("(")
	p.list(")", func() {
		if p.peek() == '%' {
			arguments = append(arguments, p.parseArgument())
		} else { // a declaration has only types
			p.parseType()
		}
	})
	switch {
	case !p.accept("->"):
	case p.accept("("):
		p.list(")", func() {
			f.Results = append(f.Results, p.parseType())
			var attributes map[string]Attribute
			if p.peek() == '{' {
				attributes = p.parseDictionary()
			}
			f.ResultNames = append(f.ResultNames, attributes["jax.result_info"].Text)
		})
	default:
		f.Results, f.ResultNames = []Type{p.parseType()}, []string{""}
	}
	if p.acceptWord("attributes") {
		p.parseDictionary()
	}
	if p.peek() == '{' || len(arguments) > 0 || f.Public {
		f.Body = p.parseRegion(arguments)
	}
	p.addFunction(f)
}

func (p *parser) parseGenericFunction() {
	op := &Op{Name: "func.func", Line: p.line(), Attributes: map[string]Attribute{}}
	f := &Function{Line: op.Line}
	p.parseGenericTail(op, func() { f.Body = p.parseRegion(nil) })
	f.Name = op.Attributes["sym_name"].Text
	f.Public = op.Attributes["sym_visibility"].Text != "private"
	f.Results = op.Attributes["function_type"].Results
	f.ResultNames = make([]string, len(f.Results))
	for i, a := range op.Attributes["res_attrs"].List {
		if i < len(f.Results) {
			f.ResultNames[i] = a.Members["jax.result_info"].Text
		}
	}
	p.addFunction(f)
}

func (p *parser) addFunction(f *Function) {
	if p.module.byName[f.Name] != nil {
		panic(&Error{f.Line, fmt.Sprintf("@%s is defined twice: keep one module in a file", Clip(f.Name))})
	}
	p.module.byName[f.Name] = f
	p.module.Functions = append(p.module.Functions, f)
}

type argument struct {
	name  string
	value *Value
}

// parseArgument reads %name: type {attributes} loc(...).
func (p *parser) parseArgument() argument {
	a := argument{name: p.ssaName(), value: &Value{}}
	p.expect(":")
	a.value.Type = p.parseType()
	if p.peek() == '{' {
		a.value.Name = p.parseDictionary()["jax.arg_info"].Text
	}
	switch l := p.parseLocation(); {
	case a.value.Name != "":
	case l.alias != "":
		p.locations[a.value] = l.alias
	default:
		a.value.Name = l.name
	}
	return a
}

// parseRegion reads { ops }. The arguments come from the op's own syntax or from a ^block label.
func (p *parser) parseRegion(arguments []argument) *Region {
	defer p.nest()()
	outer := p.scope
	p.scope = &scope{values: map[string][]*Value{}, outer: outer}
	defer func() { p.scope = outer }()
	p.expect("{")
	if p.accept("^") {
		p.word()
		if p.accept("(") {
			p.list(")", func() { arguments = append(arguments, p.parseArgument()) })
		}
		p.expect(":")
	}
	r := &Region{}
	for _, a := range arguments {
		p.define(a.name, a.value)
		r.Arguments = append(r.Arguments, a.value)
	}
	for {
		if p.peek() == '}' {
			p.expected("a return")
		}
		op := p.parseOp()
		r.Ops = append(r.Ops, op)
		if op.IsReturn() {
			p.expect("}")
			return r
		}
	}
}

func (p *parser) ssaName() string {
	p.expect("%")
	start := p.pos
	for p.pos < len(p.text) && (isWordByte(p.text[p.pos]) || p.at('-')) {
		p.pos++
	}
	return p.text[start:p.pos]
}

func (p *parser) define(name string, values ...*Value) {
	if p.scope.values[name] != nil {
		p.fail("%%%s is defined twice: the file is damaged; export it again", Clip(name))
	}
	p.scope.values[name] = values
}

// parseOperand reads %name or %name#i.
func (p *parser) parseOperand() *Value {
	name, i := p.ssaName(), 0
	if p.at('#') {
		p.pos++
		i = p.integer()
	}
	for s := p.scope; s != nil; s = s.outer {
		if values := s.values[name]; 0 <= i && i < len(values) {
			return values[i]
		}
	}
	p.fail("%%%s is used but not defined: the file is damaged; export it again", Clip(name))
	return nil
}

// skipLine passes over the rest of the line, and over any bracket that opens in it.
func (p *parser) skipLine() {
	for !p.atLineEnd() {
		switch p.peek() {
		case '"':
			p.quoted()
		case '(', '[', '{':
			p.skipGroup()
		default:
			p.pos++
		}
	}
}
