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
	// Columns names the columns, in place of any header.
	Columns []string
	// Known reports whether a name is expected in the header.
	Known func(name string) bool
}

// Reader gives the rows below the header.
type Reader struct {
	Header     []string
	HeaderLine int    // 0 if Options.Columns gave the names
	Encoding   string // "" if the file does not say
	Delimiter  byte
	Numbers    Numbers
	// HeaderIsComment suggests that a row of units is a comment too.
	HeaderIsComment bool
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
	if strings.TrimSpace(strings.Join(sample, "")) == "" {
		return nil, errors.New("the file is empty")
	}
	if start := strings.TrimLeft(sample[0], "[ "); strings.HasPrefix(start, `{"`) {
		return nil, errors.New("this is JSON, which is not read: ask its source for CSV or NetCDF")
	}
	var above int
	if len(o.Columns) > 0 {
		above, err = t.findFirstRow(sample, delimiters, o.Columns)
	} else {
		err = t.findHeader(sample, delimiters, o.Known)
		above = t.HeaderLine
	}
	if err != nil {
		return nil, err
	}
	t.width, t.HeaderIsComment = len(t.Header), t.HeaderLine > 0 && isComment(sample[t.HeaderLine-1])
	t.lines.queued, t.lines.number = sample[above:], above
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
			if isComment(line) {
				continue
			}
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

// NamedBy says for a message where the columns' names come from.
func (t *Reader) NamedBy() string {
	if t.HeaderLine == 0 {
		return "`columns`"
	}
	return fmt.Sprintf("the header on line %d", t.HeaderLine)
}

// Row is a line that Peek shows. It may be narrower or wider than the header.
type Row struct {
	Line    int
	Cells   []string
	Comment bool
}

// Peek shows the first rows, other than blank ones, before the first call of Next.
func (t *Reader) Peek() (rows []Row) {
	for i, line := range t.lines.queued {
		row := Row{Line: t.lines.number + i + 1, Comment: isComment(line)}
		if row.Comment {
			line = uncommented(line)
		}
		if row.Cells, _ = split(nil, strings.TrimRight(line, " "), t.Delimiter); !isBlank(row.Cells) && !slices.Equal(row.Cells, t.Header) {
			rows = append(rows, row)
		}
	}
	return rows
}

// Skip passes over the lines up to and including a row from Peek.
func (t *Reader) Skip(row Row) {
	t.lines.queued, t.lines.number = t.lines.queued[row.Line-t.lines.number:], row.Line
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
		if len(t.Cells) > t.width && !isBlank(t.Cells[t.width:]) && !t.endsInNote() {
			t.err = fmt.Errorf("line %d has %d cells but %s has %d: look for a stray %q, or a decimal comma that is not in quotes",
				t.Line, len(t.Cells), t.NamedBy(), t.width, t.Delimiter)
			return false
		}
		if len(t.Cells) < t.width && t.Delimiter == ' ' {
			t.err = fmt.Errorf("line %d has %d cells but %s has %d: between spaces, write NA for a missing value", t.Line, len(t.Cells), t.NamedBy(), t.width)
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

// endsInNote spots words such as Provisional after a full row of numbers, where nothing can have moved out of its column.
func (t *Reader) endsInNote() bool {
	return t.Delimiter == ' ' && !slices.ContainsFunc(t.Cells[:t.width], func(cell string) bool { return !looksNumeric(cell) && !IsMissing(cell) }) &&
		!looksNumeric(t.Cells[t.width]) && !IsMissing(t.Cells[t.width])
}

// isComment does not take a spreadsheet's #N/A or #DIV/0! for a comment.
func isComment(line string) bool {
	if rest, ok := strings.CutPrefix(line, "#"); ok {
		return !slices.ContainsFunc([]string{"N/A", "DIV/", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"},
			func(word string) bool { return strings.HasPrefix(rest, word) })
	}
	return strings.HasPrefix(line, "```") || uncommented(line) != line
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
