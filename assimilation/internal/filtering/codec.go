package filtering

import (
	"fmt"
	"io"

	"github.com/reckon-da/reckon/assimilation/internal/restartfile"
)

// Encoder writes each value as a restart of its own, so that a large ensemble is
// written and checked a member at a time.
type Encoder struct{ To io.Writer }

// Encode writes a []float64, or anything that gob can encode.
func (e Encoder) Encode(v any) error {
	if array, ok := v.([]float64); ok {
		return restartfile.Write(e.To, nil, [][]float64{array})
	}
	return restartfile.Write(e.To, []any{v}, nil)
}

// Decoder reads what an Encoder wrote.
type Decoder struct{ From io.Reader }

// Decode reads anything but a []float64.
func (d Decoder) Decode(dst any) error {
	file, err := restartfile.Read(d.From)
	if err != nil {
		return err
	}
	return file.Decode(0, dst)
}

// DecodeInto reads a []float64, which must be as long as dst.
func (d Decoder) DecodeInto(dst []float64) error {
	file, err := restartfile.Read(d.From)
	if err != nil {
		return err
	}
	if len(file.Arrays) != 1 || len(file.Arrays[0]) != len(dst) {
		return fmt.Errorf("the restart is not of a state with %d values", len(dst))
	}
	copy(dst, file.Arrays[0])
	return nil
}
