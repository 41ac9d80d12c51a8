// Package table reads delimited text as people and spreadsheets save it. It
// finds the encoding, the delimiter, the header and the decimal mark, and knows
// nothing of what the columns mean.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Options settles what would otherwise be detected.
type Options struct {
	Encoding, Delimiter, Decimal string
	// Known reports whether a name is expected in the header.
	Known func(name string) bool
}

// Reader gives the rows below the header.
type Reader struct {
	Header     []string
	HeaderLine int
	Encoding   string // "" if the file does not say
	Delimiter  byte
	Numbers    Numbers
	// Cells is the current row, as wide as the header, and Line its number.
	Cells []string
	Line  int

	lines *lineReader
	width int // of the header, without empty names at its end
	err   error
}

// The header and the decimal mark are looked for in this much of the file.
const (
	sampleLines = 500
	sampleBytes = 256 << 10
	enoughProof = 1000 // cells
)

// NewReader reads up to the end of the header.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	text, encoding, err := decode(r, o.Encoding)
	if err != nil {
		return nil, err
	}
	t := &Reader{Encoding: encoding, lines: newLineReader(text)}
	var sample []string
	for size := 0; len(sample) < sampleLines && (size < sampleBytes || len(sample) < 8); {
		line, ok := t.lines.next()
		if !ok {
			break
		}
		sample, size = append(sample, line), size+len(line)
	}
	if err := t.lines.err(); err != nil {
		return nil, err
	}
	delimiters, err := candidateDelimiters(o.Delimiter, sample)
	if err != nil {
		return nil, err
	}
	if err := t.findHeader(sample, delimiters, o.Known); err != nil {
		return nil, err
	}
	t.lines.queued, t.lines.number = sample[t.HeaderLine:], t.HeaderLine
	t.Numbers, err = t.findNumbers(o.Decimal)
	return t, err
}

func candidateDelimiters(named string, sample []string) (string, error) {
	if named == "" && len(sample) > 0 {
		if declared, ok := strings.CutPrefix(strings.Trim(sample[0], `"`), "sep="); ok && len(declared) == 1 {
			named, sample[0] = declared, ""
		}
	}
	switch {
	case named == "":
		return ",\t;| ", nil
	case named == "tab" || named == `\t`:
		return "\t", nil
	case named == "space":
		return " ", nil
	case len(named) == 1 && named != `"`:
		return named, nil
	}
	return "", fmt.Errorf("`delimiter` is %q: give one character, tab or space", named)
}

// findHeader picks the line and the delimiter that give the most expected
// names, preferring a line of words as wide as the rows of numbers below it.
func (t *Reader) findHeader(sample []string, delimiters string, known func(string) bool) error {
	best, rowsOfNumbers := 0, 0
	for i, line := range sample {
		hasNumbers := false
		for _, delimiter := range []byte(delimiters) {
			if delimiter != delimiters[0] && strings.IndexByte(line, delimiter) < 0 {
				continue
			}
			names := headerNames(line, delimiter)
			score := 0
			for _, name := range names {
				if name != "" && known(name) {
					score += 4
				}
			}
			switch {
			case slices.ContainsFunc(names, looksNumeric):
				hasNumbers = hasNumbers || delimiter != ' ' || looksNumeric(names[0])
				score = score/4 - 1
			case len(names) > 1 && numbersFollow(sample[i+1:], delimiter, len(names)):
				score += 6
			case len(names) > 0:
				score++
			}
			if delimiter == ' ' {
				score = score * 2 / 3 // any sentence splits at spaces
			}
			if score > best {
				best, t.Header, t.HeaderLine, t.Delimiter, rowsOfNumbers = score, names, i+1, delimiter, 0
			}
		}
		// A well-attested header above a run of data will not be bettered.
		if hasNumbers {
			rowsOfNumbers++
		}
		if best >= 14 && rowsOfNumbers >= 3 {
			break
		}
	}
	if best > 0 {
		t.width = len(t.Header)
		return nil
	}
	if strings.TrimSpace(strings.Join(sample, "")) == "" {
		return errors.New("the file is empty")
	}
	return errors.New("no header found: the table needs a first row that names its columns, such as time,x[0],x[1]")
}

// headerNames splits a line into names, keeping x[3,4] whole though unquoted.
func headerNames(line string, delimiter byte) (names []string) {
	cells, _ := split(nil, strings.TrimLeft(line, "#"), delimiter) // NumPy writes its header as a comment
	for i := 0; i < len(cells); i++ {
		name := cells[i]
		if strings.Count(name, "[") > strings.Count(name, "]") {
			rest := cells[i+1 : min(i+8, len(cells))]
			if n := slices.IndexFunc(rest, func(s string) bool { return strings.Contains(s, "]") }); n >= 0 {
				name, i = strings.Join(cells[i:i+n+2], ","), i+n+1
			}
		}
		names = append(names, Text(name))
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}

// numbersFollow reports whether one of the next two rows has a number and the given width.
func numbersFollow(lines []string, delimiter byte, width int) bool {
	rows := 0
	for _, line := range lines {
		cells, _ := split(nil, line, delimiter)
		if isBlank(cells) {
			continue
		}
		if len(cells) >= width && isBlank(cells[width:]) && slices.ContainsFunc(cells, looksNumeric) {
			return true
		}
		if rows++; rows == 2 {
			break
		}
	}
	return false
}

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

func (t *Reader) findNumbers(decimal string) (Numbers, error) {
	switch decimal {
	case ".", ",":
		return Numbers{Comma: decimal == ",", grouped: true}, nil
	case "":
	default:
		return Numbers{}, fmt.Errorf("`decimal` is %q: give \".\" or \",\"", decimal)
	}
	hint := ".,"
	if t.Delimiter == ',' {
		hint = `"`
	}
	survey := markSurvey{doubtfulPoint: make([]string, t.width), whole: make([]bool, t.width)}
	if slices.ContainsFunc(t.lines.queued, func(line string) bool { return strings.ContainsAny(line, hint) }) {
		for _, line := range t.lines.queued {
			t.Cells, _ = split(t.Cells[:0], line, t.Delimiter)
			for i, cell := range t.Cells {
				if i < t.width && !strings.EqualFold(t.Header[i], "index") { // an index may be 3,4
					survey.add(i, cell)
				}
			}
			if max(survey.point, survey.comma) > enoughProof {
				break
			}
		}
	}
	return survey.verdict(t.Delimiter)
}

// Next moves to the next row, past blank rows, comments and repeats of the
// header. It returns false at the end, or on an error that Err then gives.
func (t *Reader) Next() bool {
	for t.err == nil {
		line, ok := t.lines.next()
		if !ok {
			t.err = t.lines.err()
			return false
		}
		t.Line = t.lines.number
		if isComment(line) || !t.splitRow(line) || isBlank(t.Cells) {
			continue
		}
		if len(t.Cells) > t.width && !isBlank(t.Cells[t.width:]) {
			t.err = fmt.Errorf("line %d has %d cells but the header on line %d has %d: look for a stray %q, or a decimal comma that is not in quotes",
				t.Line, len(t.Cells), t.HeaderLine, t.width, t.Delimiter)
			return false
		}
		if len(t.Cells) < t.width && t.Delimiter == ' ' {
			t.err = fmt.Errorf("line %d has %d cells but the header on line %d has %d: between spaces, write NA for a missing value", t.Line, len(t.Cells), t.HeaderLine, t.width)
			return false
		}
		for len(t.Cells) < t.width {
			t.Cells = append(t.Cells, "")
		}
		if t.Cells = t.Cells[:t.width]; !slices.Equal(t.Cells, t.Header) {
			return true
		}
	}
	return false
}

// isComment does not take a spreadsheet's #N/A or #DIV/0! for a comment.
func isComment(line string) bool {
	if rest, ok := strings.CutPrefix(line, "#"); ok {
		return !slices.ContainsFunc([]string{"N/A", "DIV/", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"},
			func(word string) bool { return strings.HasPrefix(rest, word) })
	}
	return strings.HasPrefix(line, "```")
}

// splitRow reads further lines while a quote is open.
func (t *Reader) splitRow(line string) bool {
	const maxLinesInCell = 100
	for range maxLinesInCell {
		var closed bool
		if t.Cells, closed = split(t.Cells[:0], line, t.Delimiter); closed {
			return true
		}
		more, ok := t.lines.next()
		if !ok || len(line) > MaxLine {
			break
		}
		line += "\n" + more
	}
	t.err = fmt.Errorf("line %d opens a quote that is not closed", t.Line)
	return false
}

// Err returns the error that stopped Next, if any.
func (t *Reader) Err() error { return t.err }
