package zarr

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// document decodes a JSON file of the store, and reports whether there is one.
func (s *Store) document(name string, into any) (found bool, err error) {
	f, size, err := s.open(name)
	text := []byte(s.consolidated[name])
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if text == nil {
			return false, nil
		}
	case err != nil:
		return false, damaged(name, err)
	default:
		defer f.Close()
		if size > int64(maxMetadata-s.metadata) {
			return false, fmt.Errorf("with %s the metadata is over the limit of %d MiB: name one group of the store, or shorten its attributes", name, maxMetadata>>20)
		}
		s.metadata += int(size)
		// An editor may have added a byte-order mark.
		if text, err = io.ReadAll(transform.NewReader(io.LimitReader(f, size), unicode.BOMOverride(transform.Nop))); err != nil {
			return false, damaged(name, err)
		}
	}
	if err := decodeJSON(text, into); err != nil {
		return false, damaged(name, err)
	}
	return true, nil
}

// decodeJSON keeps numbers as json.Number, so that 64-bit integers stay exact.
func decodeJSON(text []byte, into any) error {
	if !utf8.Valid(text) {
		return errors.New("the text is not UTF-8")
	}
	text = quoteNonFinite(text)
	d := json.NewDecoder(bytes.NewReader(text))
	d.UseNumber()
	err := d.Decode(into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n")), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the key %q cannot hold the JSON %s", wrong.Field, wrong.Value)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON is cut short")
	}
	return err
}

// quoteNonFinite makes strings of the bare NaN and Infinity that Python writes.
func quoteNonFinite(text []byte) []byte {
	var out []byte
	done, inString := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case !inString && (c == 'N' || c == 'I' || c == '-'):
			for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
				if bytes.HasPrefix(text[i:], []byte(word)) {
					out = strconv.AppendQuote(append(out, text[done:i]...), word)
					done = i + len(word)
					i = done - 1
					break
				}
			}
		}
	}
	return append(out, text[done:]...)
}

// Number returns the number that a value of the metadata stands for.
func Number(value any) (float64, bool) {
	switch value {
	case "NaN":
		return math.NaN(), true
	case "Infinity":
		return math.Inf(1), true
	case "-Infinity":
		return math.Inf(-1), true
	}
	text, _ := value.(json.Number)
	x, err := text.Float64()
	return x, err == nil
}

// extension is a codec, data type or the like: a name with a configuration.
type extension struct {
	name   string
	config json.RawMessage
}

// UnmarshalJSON takes version 3's object or bare name, and version 2's object with an id.
func (e *extension) UnmarshalJSON(text []byte) error {
	if json.Unmarshal(text, &e.name) == nil {
		return nil
	}
	var object struct {
		Name, ID      string
		Configuration json.RawMessage
	}
	err := json.Unmarshal(text, &object)
	if e.name, e.config = object.Name, object.Configuration; object.ID != "" {
		e.name, e.config = object.ID, bytes.Clone(text)
	}
	return err
}

func (e extension) configure(into any) error {
	if e.config == nil {
		return nil
	}
	if err := decodeJSON(e.config, into); err != nil {
		return fmt.Errorf("%s: %w", e.name, err)
	}
	return nil
}
