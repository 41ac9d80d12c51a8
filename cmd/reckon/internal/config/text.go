package config

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Word processors and web pages leave these in text that is pasted from them.
var lookalikes = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "", "\u2212", "-")

// decodeText reads UTF-8 or UTF-16, and guesses that any byte which is neither is Windows-1252.
func decodeText(text []byte) (decoded string, guessed bool) {
	order := unicode.LittleEndian
	if len(text) > 1 && text[0] == 0 {
		order = unicode.BigEndian
	}
	if bytes.HasPrefix(text, []byte{0xff, 0xfe}) || bytes.HasPrefix(text, []byte{0xfe, 0xff}) ||
		len(text) > 3 && (text[0] == 0 && text[2] == 0 || text[1] == 0 && text[3] == 0) {
		if wide, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(text); err == nil {
			text = wide
		}
	}
	var letters strings.Builder
	for len(text) > 0 {
		letter, size := utf8.DecodeRune(text)
		if letter == utf8.RuneError && size == 1 {
			letter, guessed = charmap.Windows1252.DecodeByte(text[0]), true
		}
		letters.WriteRune(letter)
		text = text[size:]
	}
	return lookalikes.Replace(strings.TrimRight(letters.String(), "\x1a")), guessed
}

// syntaxError puts the parser's complaint in the form of the others, and shows the line.
func syntaxError(name, source string, err error) error {
	if tab := regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`).FindStringIndex(source); tab != nil {
		return Inputf("%s:%d: YAML does not allow tabs for indentation; use spaces", name, 1+strings.Count(source[:tab[0]], "\n"))
	}
	line, message := 1, strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(message, "line %d:", &line); err == nil {
		_, message, _ = strings.Cut(message, ": ")
	}
	if lines := strings.Split(source, "\n"); line >= 1 && line <= len(lines) {
		message += fmt.Sprintf(", at or after %.60q", strings.TrimSpace(lines[line-1]))
	}
	return Inputf("%s:%d: not valid YAML: %s", name, line, message)
}
