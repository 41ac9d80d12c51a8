package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Numbers is the way in which a file writes its numbers.
type Numbers struct {
	Comma   bool // the decimal mark is a comma
	grouped bool // the other mark is known to separate thousands
	guessed bool // no cell so far has shown that the decimal mark is a point
}

// IsMissing reports whether a cell is one of the usual words for no value.
func IsMissing(cell string) bool {
	if len(cell) > 8 {
		return false
	}
	if cell == "MM" { // NDBC's, while mm is a unit
		return true
	}
	switch strings.ToLower(cell) {
	case "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "+nan", "null", "none", "missing", "-", "--", "---", "----", "\u2013", "\u2014", ".", "?":
		return true
	}
	return false
}

// Parse reads a finite number, or NaN for a word that IsMissing accepts.
func (n *Numbers) Parse(cell string) (float64, error) {
	if n.guessed && strings.Contains(cell, ".") && looksNumeric(cell) {
		if _, thousands := readings(strings.Map(swapMarks, tidy(cell))); thousands {
			return 0, doubtfulPoint(cell)
		}
		n.guessed = false
	}
	text := cell
	if n.Comma {
		text = strings.Map(swapMarks, cell)
	}
	if x, ok := parsePlain(text); ok {
		return x, nil
	}
	if IsMissing(cell) {
		return math.NaN(), nil
	}
	if text = tidy(cell); n.Comma {
		text = strings.Map(swapMarks, text)
	}
	if x, ok := parsePlain(text); ok {
		return x, nil
	}
	if x, ok := parseGrouped(text); ok && (n.grouped || strings.Contains(text, ".")) {
		return x, nil
	}
	if looksNumeric(cell) {
		return 0, fmt.Errorf("%q does not have the decimal mark of the file's other numbers: write them all one way, and set `decimal` to \".\" or \",\"", cell)
	}
	if x, _ := strconv.ParseFloat(text, 64); math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not finite: correct it, or leave the cell empty", cell)
	}
	return 0, fmt.Errorf("%.60q is not a number: correct it, or write NA or nothing for a missing value", toUTF8(cell))
}

func swapMarks(r rune) rune {
	switch r {
	case ',':
		return '.'
	case '.':
		return ','
	}
	return r
}

func parsePlain(text string) (float64, bool) {
	// ParseFloat also reads words, hexadecimal and underscores.
	for i := range len(text) {
		if c := text[i]; c > '9' && c != 'e' && c != 'E' || c == ',' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// parseGrouped reads a number with commas between its thousands.
func parseGrouped(text string) (float64, bool) {
	whole, fraction, _ := strings.Cut(strings.TrimLeft(text, "+-"), ".")
	groups := strings.Split(whole, ",")
	if len(groups) < 2 || len(groups[0]) > 3 || groups[0] == "" || groups[0][0] == '0' || strings.Contains(fraction, ",") || strings.ContainsAny(text, "eE") {
		return 0, false
	}
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return 0, false
		}
	}
	return parsePlain(strings.ReplaceAll(text, ",", ""))
}

// tidy undoes typography: wide digits, minus signs, accountants' negatives,
// Fortran exponents, a footnote's * or #, and spaces or apostrophes between thousands.
func tidy(cell string) string {
	if strings.ContainsAny(cell, "²³¹⁰⁴⁵⁶⁷⁸⁹") {
		return cell // normalising would turn 10³ into 103
	}
	runes := []rune(norm.NFKC.String(toUTF8(cell)))
	isDigit := func(i int) bool { return i >= 0 && i < len(runes) && runes[i] >= '0' && runes[i] <= '9' }
	var b strings.Builder
	for i, r := range runes {
		switch {
		case r == '\u2212' || r == '\u2013':
			b.WriteByte('-')
		case r == 'D' || r == 'd':
			b.WriteByte('e')
		case strings.ContainsRune(" '\u2019", r) && isDigit(i-1) && isDigit(i+1) && isDigit(i+2) && isDigit(i+3) && !isDigit(i+4):
		default:
			b.WriteRune(r)
		}
	}
	text := b.String()
	if marked := strings.TrimRight(text, "*#"); len(text)-len(marked) <= 2 {
		text = marked
	}
	switch last := len(text) - 1; {
	case last > 1 && text[0] == '(' && text[last] == ')':
		return "-" + text[1:last]
	case last > 0 && text[last] == '-':
		return "-" + text[:last]
	}
	return text
}

// readings tells how a tidied cell can be a number when the decimal mark is a point.
func readings(text string) (plain, grouped bool) {
	_, plain = parsePlain(text)
	_, grouped = parseGrouped(text)
	return plain, grouped
}

func looksNumeric(cell string) bool {
	if !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	if _, ok := parsePlain(cell); ok {
		return true
	}
	text := tidy(cell)
	a, b := readings(text)
	c, d := readings(strings.Map(swapMarks, text))
	return a || b || c || d
}

// markSurvey gathers what cells prove about the decimal mark.
type markSurvey struct {
	point, comma int
	grouped      bool
	doubtful     string // such as 1,234

	// By column, a cell such as 1.234, and whether there is one with no mark.
	doubtfulPoint []string
	whole         []bool
}

func (s *markSurvey) add(column int, cell string) {
	if !strings.ContainsAny(cell, ".,") {
		s.whole[column] = s.whole[column] || looksNumeric(cell)
		return
	}
	text := tidy(cell)
	pointPlain, pointGrouped := readings(text)
	commaPlain, commaGrouped := readings(strings.Map(swapMarks, text))
	switch point, comma := pointPlain || pointGrouped, commaPlain || commaGrouped; {
	case point && !comma:
		s.point++
		s.grouped = s.grouped || pointGrouped
	case comma && !point:
		s.comma++
		s.grouped = s.grouped || commaGrouped
	case pointGrouped:
		s.doubtful = cell
	case commaGrouped:
		s.doubtfulPoint[column] = cell
	}
}

func doubtfulPoint(cell string) error {
	return fmt.Errorf("the point in %q may mark decimals or thousands: set `decimal` to \".\" or \",\"", cell)
}

func (s *markSurvey) verdict(delimiter byte) (Numbers, error) {
	// Semicolons suggest decimal commas, and 963 beside 1.120 suggests thousands.
	for column, cell := range s.doubtfulPoint {
		if cell != "" && s.point+s.comma == 0 && (delimiter == ';' || delimiter != ',' && s.whole[column]) {
			return Numbers{}, doubtfulPoint(cell)
		}
	}
	switch {
	case s.point+s.comma > 0 || s.doubtful == "":
		unmarked := s.point+s.comma == 0 && strings.Join(s.doubtfulPoint, "") == ""
		return Numbers{Comma: s.comma > s.point, grouped: s.grouped, guessed: unmarked && delimiter != ','}, nil
	case delimiter == ';': // files use semicolons because their commas are decimal
		return Numbers{Comma: true}, nil
	}
	return Numbers{}, fmt.Errorf("the comma in %q may mark decimals or thousands: set `decimal` to \",\" or \".\"", s.doubtful)
}
