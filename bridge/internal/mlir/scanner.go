package mlir

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// scanner reads tokens on demand. Its methods panic with an *Error, which Parse recovers.
type scanner struct {
	text  string
	pos   int
	depth int
	// Lines are counted lazily: there are newlines newlines before counted.
	counted, newlines int
}

func (s *scanner) line() int {
	if s.pos < s.counted {
		s.newlines -= strings.Count(s.text[s.pos:s.counted], "\n")
	} else {
		s.newlines += strings.Count(s.text[s.counted:s.pos], "\n")
	}
	s.counted = s.pos
	return s.newlines + 1
}

func (s *scanner) fail(format string, args ...any) {
	s.checkNotCut()
	panic(&Error{s.line(), fmt.Sprintf(format, args...)})
}

// checkNotCut blames a fault on truncation if it is at the end, or in a last line that closes nothing.
func (s *scanner) checkNotCut() {
	rest := strings.TrimSpace(s.text[s.pos:])
	if rest == "" || !strings.ContainsAny(rest, "}\n") && strings.Contains(s.text[:s.pos], "{") {
		s.truncated()
	}
}

func (s *scanner) truncated() {
	s.pos = len(strings.TrimRightFunc(s.text, unicode.IsSpace))
	panic(&Error{s.line(), "unexpected end of file: it is truncated; export or copy it again"})
}

func (s *scanner) expected(what string) {
	s.skipSpace()
	found, _, _ := strings.Cut(s.text[s.pos:], "\n")
	s.fail("expected %s, found %q: give the text as jax.export or jit(...).lower(...) prints it", what, Clip(found))
}

// Clip shortens a piece of the file and makes it safe to print in a message.
func Clip(text string) string {
	const limit = 80
	if len(text) > limit {
		text = text[:limit] + "..."
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

// nest counts one level of nesting, until the returned function is called.
func (s *scanner) nest() func() {
	if s.depth++; s.depth > MaxNesting {
		s.tooDeep()
	}
	return func() { s.depth-- }
}

func (s *scanner) tooDeep() {
	panic(&Error{s.line(), fmt.Sprintf("nesting exceeds the limit of %d levels: flatten the function and export it again", MaxNesting)})
}

func (s *scanner) skipSpace() {
	for s.pos < len(s.text) {
		switch c := s.text[s.pos]; {
		case c == ' ' || c == '\t' || c == '\n' || c == '\r':
			s.pos++
		case c == '/' && strings.HasPrefix(s.text[s.pos:], "//"):
			for s.pos < len(s.text) && !s.at('\n') && !s.at('\r') {
				s.pos++
			}
		default:
			return
		}
	}
}

// at reports whether c comes next, with no space before it.
func (s *scanner) at(c byte) bool { return s.pos < len(s.text) && s.text[s.pos] == c }

// peek returns the first byte of the next token, or 0 at the end.
func (s *scanner) peek() byte {
	if s.skipSpace(); s.pos < len(s.text) {
		return s.text[s.pos]
	}
	return 0
}

// atLineEnd reports whether the next token starts a line.
func (s *scanner) atLineEnd() bool {
	s.skipSpace()
	i := s.pos
	for i > 0 && (s.text[i-1] == ' ' || s.text[i-1] == '\t') {
		i--
	}
	return s.pos == len(s.text) || i > 0 && s.text[i-1] == '\n'
}

func (s *scanner) accept(token string) bool {
	s.skipSpace()
	if !strings.HasPrefix(s.text[s.pos:], token) {
		return false
	}
	s.pos += len(token)
	return true
}

func (s *scanner) expect(token string) {
	if !s.accept(token) {
		s.expected(strconv.Quote(token))
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || isDigit(c) || c == '_' || c == '.' || c == '$'
}

// word reads an identifier, or returns "".
func (s *scanner) word() string {
	s.skipSpace()
	start := s.pos
	for s.pos < len(s.text) && isWordByte(s.text[s.pos]) {
		s.pos++
	}
	return s.text[start:s.pos]
}

func (s *scanner) acceptWord(want string) bool {
	start := s.pos
	if s.word() == want {
		return true
	}
	s.pos = start
	return false
}

func (s *scanner) expectWord(want string) {
	if !s.acceptWord(want) {
		s.expected(strconv.Quote(want))
	}
}

// literal reads a number, or a word such as true.
func (s *scanner) literal() string {
	s.skipSpace()
	start := s.pos
	for s.pos < len(s.text) && (isWordByte(s.text[s.pos]) || s.at('+') || s.at('-')) {
		s.pos++
	}
	if s.pos == start {
		s.expected("a value")
	}
	return s.text[start:s.pos]
}

func (s *scanner) integer() int {
	text := s.literal()
	n, err := strconv.Atoi(text)
	if err != nil {
		s.pos -= len(text)
		s.expected("an integer")
	}
	return n
}

// quoted reads a string and decodes its escapes.
func (s *scanner) quoted() string {
	s.expect(`"`)
	var decoded []byte
	for {
		n := strings.IndexAny(s.text[s.pos:], "\"\\\n")
		if n < 0 {
			s.truncated()
		}
		piece := s.text[s.pos : s.pos+n]
		s.pos += n
		switch {
		case s.at('\n'):
			s.fail("a string is not closed: the file is damaged; export it again")
		case s.at('"') && decoded == nil:
			s.pos++
			return piece
		case s.at('"'):
			s.pos++
			return string(decoded) + piece
		case s.pos+3 > len(s.text):
			s.truncated()
		}
		decoded = append(decoded, piece...)
		if b, err := strconv.ParseUint(s.text[s.pos+1:s.pos+3], 16, 8); err == nil {
			decoded, s.pos = append(decoded, byte(b)), s.pos+3
		} else {
			decoded, s.pos = append(decoded, s.text[s.pos+1]), s.pos+2
		}
	}
}

// name reads a word or a string.
func (s *scanner) name(what string) string {
	if s.peek() == '"' {
		return s.quoted()
	}
	w := s.word()
	if w == "" {
		s.expected(what)
	}
	return w
}

// list reads items separated by commas, and the closing token.
func (s *scanner) list(closing string, item func()) {
	if s.accept(closing) {
		return
	}
	for item(); s.accept(","); {
		item()
	}
	s.expect(closing)
}

// skipGroup passes over the bracket at the current position and all up to its partner.
func (s *scanner) skipGroup() {
	for open := 0; ; {
		switch s.peek() {
		case '"':
			s.quoted()
			continue
		case '(', '[', '{', '<':
			if open++; open > MaxNesting {
				s.tooDeep()
			}
		case ')', ']', '}', '>':
			open--
		case '-':
			if s.accept("->") {
				continue
			}
		}
		if s.pos == len(s.text) {
			s.truncated()
		}
		if s.pos++; open <= 0 {
			return
		}
	}
}

// attempt runs parse. If that fails, it rewinds and returns the fault.
func (s *scanner) attempt(parse func()) (err *Error) {
	pos, depth := s.pos, s.depth
	defer func() {
		if r := recover(); r != nil {
			var ours bool
			if err, ours = r.(*Error); !ours {
				panic(r)
			}
			s.pos, s.depth = pos, depth
		}
	}()
	parse()
	return nil
}
