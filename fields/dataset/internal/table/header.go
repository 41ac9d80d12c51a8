package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// findHeader picks the line and the delimiter that give the most expected
// names, preferring a line of words as wide as the rows of numbers below it.
func (t *Reader) findHeader(sample []string, delimiters string, known func(string) bool) error {
	best, rowsOfNumbers, inComment := 0, 0, false
	for i, line := range sample {
		hasNumbers := false
		for _, delimiter := range []byte(delimiters) {
			if delimiter != delimiters[0] && strings.IndexByte(line, delimiter) < 0 {
				continue
			}
			names := headerNames(line, delimiter)
			score, headsRows := 0, false
			for _, name := range names {
				if name != "" && known(name) {
					score += 4
				}
			}
			switch {
			case slices.ContainsFunc(names, looksNumeric):
				hasNumbers = hasNumbers || delimiter != ' ' || looksNumeric(names[0])
				score = score/4 - 1
			case len(names) > 1 && numbersFollow(sample[i+1:], delimiter, len(names), score > 0):
				score, headsRows = score+6, true
			case len(names) > 0:
				score++
			}
			if delimiter == ' ' {
				score = score * 2 / 3 // any sentence splits at spaces
			}
			// Prose in a comment may have many known words, but the rows have the shape of the header.
			belowProse := headsRows && inComment && !isComment(line) && rowsOfNumbers == 0 && (delimiter != t.Delimiter || len(names) != len(t.Header))
			if score > best || belowProse {
				inComment = isComment(line)
				best, t.Header, t.HeaderLine, t.Delimiter, rowsOfNumbers = score, names, i+1, delimiter, 0
			}
		}
		// A well-attested header above a run of data will not be bettered.
		if hasNumbers && !isComment(line) {
			rowsOfNumbers++
		}
		if best >= 14 && rowsOfNumbers >= 3 {
			break
		}
	}
	if best > 0 {
		return nil
	}
	return errors.New("no header found: the table needs a first row that names its columns, such as time,x[0],x[1], or their names under `columns`")
}

// headerNames splits a line into names, keeping x[3,4] whole though unquoted.
func headerNames(line string, delimiter byte) (names []string) {
	cells, _ := split(nil, unlabelled(uncommented(line)), delimiter)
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

// numbersFollow reports whether one of the next two rows has a number and the given width. Below a line
// that has known names it looks further, past comments and a logger's rows of units and statistics.
func numbersFollow(lines []string, delimiter byte, width int, known bool) bool {
	const far = 20
	rows := 0
	for _, line := range lines[:min(len(lines), far)] {
		cells, _ := split(nil, line, delimiter)
		if isBlank(cells) || known && isComment(line) {
			continue
		}
		fits := len(cells) >= width && isBlank(cells[width:])
		if fits && slices.ContainsFunc(cells, looksNumeric) {
			return true
		}
		if rows++; rows >= 2 && (!known || !fits) || rows > MaxHeadings {
			break
		}
	}
	return false
}

// MaxHeadings is the most rows of words between the header and the data.
const MaxHeadings = 4

// uncommented drops the marks that NumPy, MATLAB, Fortran and C put before a comment.
func uncommented(line string) string {
	if line == "" || line[0] > '/' {
		return line
	}
	// Without a space, %RH may be a name.
	for _, mark := range []string{"% ", "%\t", "%%", "! ", "//"} {
		if rest, ok := strings.CutPrefix(line, mark); ok {
			return rest
		}
	}
	return strings.TrimLeft(line, "#")
}

// unlabelled drops the start of a header such as "Columns: time x".
func unlabelled(line string) string {
	if colon := strings.IndexAny(line, ":="); colon > 0 && colon < 20 {
		if slices.Contains([]string{"columns", "column names", "fields", "header", "variables"}, strings.ToLower(strings.TrimSpace(line[:colon]))) {
			return line[colon+1:]
		}
	}
	return line
}

// findFirstRow finds where the data starts under names that the user gives, and returns the number of lines above.
// A line that starts with a number is data, whatever its width: it must not be passed over as a title.
func (t *Reader) findFirstRow(sample []string, delimiters string, names []string) (int, error) {
	for _, name := range names {
		t.Header = append(t.Header, Text(name))
	}
	if len(delimiters) > 1 {
		delimiters = "\t;|, " // beside the others, a comma is more likely a decimal mark
	}
	for i, line := range sample {
		if isComment(line) {
			continue
		}
		width := 0
		for _, delimiter := range []byte(delimiters) {
			cells, _ := split(nil, strings.TrimRight(line, " "), delimiter)
			if len(cells) >= len(names) && isBlank(cells[len(names):]) && slices.ContainsFunc(cells, startsNumber) &&
				(delimiter != ' ' || !strings.ContainsAny(line, ",;") || mostlyNumbers(cells)) {
				t.Delimiter = delimiter
				return i, nil
			}
			if width == 0 && (mostlyNumbers(cells) && len(cells) > 2 || startsNumber(cells[0]) && (len(cells) > 1 || delimiter == ' ')) {
				width = len(cells)
			}
		}
		if width > 0 {
			return 0, fmt.Errorf("line %d has %d cells but `columns` has %d: name every column, and list those that are not needed under `ignore`", i+1, width, len(names))
		}
	}
	return 0, fmt.Errorf("`columns` has %d names, but no row of numbers has that many cells: name every column, or set `delimiter`", len(names))
}

// startsNumber is true of numbers, and of most dates.
func startsNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && cell[0] >= '0' && cell[0] <= '9'
}

func mostlyNumbers(cells []string) bool {
	n := 0
	for _, cell := range cells {
		if startsNumber(cell) {
			n++
		}
	}
	return 2*n >= len(cells)
}
