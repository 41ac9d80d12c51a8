package netcdf

import (
	"errors"
	"fmt"
	"strings"
)

// maxText bounds the characters or strings of one variable, which is read whole.
const maxText = MaxValues / 4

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
	switch n := Product(v.Shape()); v.Type {
	case String:
		return f.store.strings(v, n)
	case Char:
		chars, err := f.store.chars(v, n)
		for all := string(chars); all != ""; all = all[width:] {
			texts = append(texts, all[:width])
		}
		return texts, err
	}
	return nil, fmt.Errorf("%s values cannot be read as text", v.Type)
}

func (*classic) strings(*Variable, int) ([]string, error) {
	return nil, errors.New("the classic formats have no strings")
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
