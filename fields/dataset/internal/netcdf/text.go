package netcdf

import (
	"fmt"
	"slices"
	"strings"
)

// maxText bounds the characters or strings of one variable, which is read whole.
const maxText = MaxValues / 4

// A store has either or both of these to read text. Each takes a whole variable, in row-major order.
type (
	charStore interface {
		readChars(v *Variable) ([]byte, error)
	}
	stringStore interface {
		readStrings(v *Variable) ([]string, error)
	}
)

// ReadText returns the texts of a variable in row-major order, without padding.
// A Char variable gives one for each width characters.
func (f *File) ReadText(v *Variable, width int) ([]string, error) {
	switch n := Product(v.Shape()); {
	case n > maxText:
		return nil, fmt.Errorf("variable %q of shape %v is over the limit of %d characters or strings", v.Name, v.Shape(), maxText)
	case n == 0:
		return nil, nil
	}
	texts, err := f.paddedText(v, width)
	if err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.Name, err)
	}
	for i, text := range texts {
		text, _, _ = strings.Cut(text, "\x00")
		texts[i] = strings.TrimSpace(text)
	}
	return texts, nil
}

func (f *File) paddedText(v *Variable, width int) (texts []string, err error) {
	if store, ok := f.store.(charStore); ok && v.Type == Char {
		chars, err := store.readChars(v)
		for all := string(chars); all != ""; all = all[width:] {
			texts = append(texts, all[:width])
		}
		return texts, err
	}
	store, ok := f.store.(stringStore)
	if !ok || v.Type != Char && v.Type != String {
		return nil, fmt.Errorf("%s values cannot be read as text", v.Type)
	}
	entries, err := store.readStrings(v)
	for parts := range slices.Chunk(entries, width) {
		texts = append(texts, strings.Join(parts, ""))
	}
	return texts, err
}

func (c *classic) readChars(v *Variable) ([]byte, error) {
	n := Product(v.Shape())
	chars, run := make([]byte, 0, n), v.bytes()
	for offset := v.begin; len(chars) < n; offset += int64(c.recordSize) {
		for done := 0; done < run; done += maxRead {
			data, err := c.bytesAt(offset+int64(done), min(run-done, maxRead))
			if err != nil {
				return nil, err
			}
			chars = append(chars, data...)
		}
	}
	return chars, nil
}
