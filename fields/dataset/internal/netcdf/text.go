package netcdf

import (
	"fmt"
	"strings"
)

// maxText bounds the characters or strings of one variable, which is read whole.
const maxText = MaxValues / 4

// textStore is a store that can also read a whole Char or String variable of n entries.
type textStore interface {
	chars(v *Variable, n int) ([]byte, error)
	strings(v *Variable, n int) ([]string, error)
}

// ReadText returns the texts of a variable in row-major order, without padding.
// A Char variable gives one for each width characters.
func (f *File) ReadText(v *Variable, width int) ([]string, error) {
	n := Product(v.Shape())
	store, ok := f.store.(textStore)
	switch {
	case !ok || v.Type != Char && v.Type != String:
		return nil, fmt.Errorf("variable %q holds %s values, which cannot be read as text from %s", v.Name, v.Type, f.Format)
	case n > maxText:
		return nil, fmt.Errorf("variable %q of shape %v is over the limit of %d characters or strings", v.Name, v.Shape(), maxText)
	case n == 0:
		return nil, nil
	}
	texts, err := readText(store, v, n, width)
	if err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.Name, err)
	}
	for i, text := range texts {
		text, _, _ = strings.Cut(text, "\x00")
		texts[i] = strings.TrimSpace(text)
	}
	return texts, nil
}

func readText(store textStore, v *Variable, n, width int) ([]string, error) {
	if v.Type == String {
		return store.strings(v, n)
	}
	chars, err := store.chars(v, n)
	if err != nil {
		return nil, err
	}
	all, texts := string(chars), make([]string, n/width)
	for i := range texts {
		texts[i] = all[i*width:][:width]
	}
	return texts, nil
}

func (c *classic) chars(v *Variable, n int) ([]byte, error) {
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

func (c *classic) strings(*Variable, int) ([]string, error) {
	return nil, fmt.Errorf("the classic formats have no type %s", String)
}
