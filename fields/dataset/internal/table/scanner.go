package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// MaxLine bounds one row, in bytes.
const MaxLine = 64 << 20

// lineReader gives lines that end in LF, CR LF or CR, and can take some back.
type lineReader struct {
	scanner *bufio.Scanner
	queued  []string
	number  int
}

func newLineReader(r io.Reader) *lineReader {
	s := bufio.NewScanner(r)
	s.Buffer(make([]byte, 64<<10), MaxLine)
	s.Split(splitLines)
	return &lineReader{scanner: s}
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c > '\r':
		case c == '\n':
			return i + 1, data[:i], nil
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case c == '\r' && bytes.HasPrefix(data[i+1:], []byte{'\n'}):
			return i + 2, data[:i], nil
		case c == '\r':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (l *lineReader) next() (string, bool) {
	l.number++
	if len(l.queued) > 0 {
		line := l.queued[0]
		l.queued = l.queued[1:]
		return line, true
	}
	if !l.scanner.Scan() {
		return "", false
	}
	return l.scanner.Text(), true
}

func (l *lineReader) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is over the limit of %d MiB: use the long form or NetCDF", l.number, MaxLine>>20)
	}
	return l.scanner.Err()
}

// split appends the trimmed cells of a line. It reports false if the line ends
// inside quotes. Unlike encoding/csv it allows spaces around a quoted cell and
// quotes inside a bare one, and still notices a quote that is never closed.
func split(cells []string, line string, delimiter byte) ([]string, bool) {
	for {
		for line != "" && (line[0] == ' ' || line[0] == '\t' && delimiter != '\t') {
			line = line[1:]
		}
		quoted := ""
		if line != "" && line[0] == '"' {
			end := closingQuote(line)
			if end < 0 {
				return append(cells, line), false
			}
			quoted, line = strings.ReplaceAll(line[1:end], `""`, `"`), line[end+1:]
		}
		end := 0
		for end < len(line) && line[end] != delimiter && (delimiter != ' ' || line[end] != '\t') {
			end++
		}
		cell := line[:end]
		if quoted != "" {
			cell = quoted + cell
		}
		cells = append(cells, trim(cell))
		if end == len(line) {
			return cells, true
		}
		line = line[end+1:]
	}
}

func closingQuote(line string) int {
	for i := 1; i < len(line); i++ {
		if line[i] == '"' {
			if i+1 == len(line) || line[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// trim removes spaces of every kind, and the padding and marks that exports leave.
func trim(cell string) string {
	if cell == "" || isPlain(cell[0]) && isPlain(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimSpace(strings.Trim(toUTF8(cell), " \t\x00\x1a\u00a0\u200b\ufeff"))
}

func isPlain(c byte) bool { return c > ' ' && c < 0x7f }
