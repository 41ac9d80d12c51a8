package zarr

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/fields/dataset/internal/box"
)

// ReadText fills dst with a box of strings, in row-major order and without padding.
func (a *Array) ReadText(b box.Box, dst []string) error {
	to := b.RowMajor()
	return a.eachChunk(b, func(data []byte, from box.Layout) error {
		texts, err := a.texts(data)
		if err != nil {
			return err
		}
		box.Runs(b.Intersect(from.Box), to, from, func(r box.Run) {
			for i := range r.N {
				dst[r.To+i*r.ToStep] = texts[r.From+i*r.FromStep]
			}
		})
		return nil
	})
}

func (a *Array) texts(data []byte) (texts []string, err error) {
	if data == nil {
		return []string{a.fillText}, nil
	}
	if a.Type.Kind == Text {
		return variableTexts(data, a.chunkValues())
	}
	if err := a.checkLength(data); err != nil {
		return nil, err
	}
	unit := Type{Kind: Uint, Size: 4, bigEndian: a.stored.bigEndian}
	for value := range slices.Chunk(data, a.Type.Size) {
		var text strings.Builder
		if a.Type.Kind == Bytes {
			text.Write(value)
		} else {
			for r := range slices.Chunk(value, unit.Size) {
				text.WriteRune(rune(unit.bits(r)))
			}
		}
		texts = append(texts, strings.TrimRight(text.String(), "\x00"))
	}
	return texts, nil
}

// variableTexts reads a count, and then each string after its length.
func variableTexts(data []byte, n int) ([]string, error) {
	le := binary.LittleEndian
	if len(data) < 4+4*n || int64(le.Uint32(data)) != int64(n) {
		return nil, errors.New("it has not as many strings as its shape")
	}
	texts := make([]string, n)
	data = data[4:]
	for i := range texts {
		if len(data) < 4 || int64(le.Uint32(data)) > int64(len(data)-4) {
			return nil, errors.New("a string is cut short")
		}
		texts[i] = string(data[4:][:le.Uint32(data)])
		data = data[4+len(texts[i]):]
	}
	return texts, nil
}
