package netcdf

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"
)

// Writer streams a file: the values of each fixed variable in order, then for
// each record those of each record variable. It writes Float and Double data.
type Writer struct {
	file    io.WriterAt
	w       *bufio.Writer
	version byte
}

// NewWriter writes the header, in the 64-bit-offset format unless a variable
// is too large for it, and then in CDF-5.
func NewWriter(file io.WriterAt, dims []Dim, attributes Attributes, variables []*Variable) (*Writer, error) {
	w := &Writer{file: file, w: bufio.NewWriterSize(io.NewOffsetWriter(file, 0), 1<<17), version: 2}
	if slices.ContainsFunc(variables, func(v *Variable) bool { return v.bytes() > math.MaxUint32-3 }) {
		w.version = 5
	}
	// The header holds the offsets, which follow from its own length.
	offset := int64(len(w.header(dims, attributes, variables)))
	for _, record := range []bool{false, true} {
		for _, v := range variables {
			if v.isRecord() == record {
				v.begin = offset
				offset += int64(v.bytes())
			}
		}
	}
	_, err := w.w.Write(w.header(dims, attributes, variables))
	return w, err
}

func (w *Writer) count(b []byte, n int) []byte {
	if w.version == 5 {
		return binary.BigEndian.AppendUint64(b, uint64(n))
	}
	return binary.BigEndian.AppendUint32(b, uint32(n))
}

func (w *Writer) list(b []byte, tag uint32, n int) []byte {
	if n == 0 {
		tag = 0
	}
	return w.count(binary.BigEndian.AppendUint32(b, tag), n)
}

func (w *Writer) text(b []byte, s string) []byte {
	b = append(w.count(b, len(s)), s...)
	return append(b, make([]byte, pad(len(s))-len(s))...)
}

func (w *Writer) attributes(b []byte, list Attributes) []byte {
	b = w.list(b, attributeTag, len(list))
	for _, a := range list {
		b = binary.BigEndian.AppendUint32(w.text(b, a.Name), uint32(a.Type))
		if a.Type == Char {
			b = w.text(b, a.Text)
		} else {
			b = appendValues(w.count(b, len(a.Numbers)), a.Type, a.Numbers)
		}
	}
	return b
}

func (w *Writer) header(dims []Dim, attributes Attributes, variables []*Variable) []byte {
	b := w.list(w.count([]byte{'C', 'D', 'F', w.version}, 0), dimensionTag, len(dims))
	for _, d := range dims {
		b = w.count(w.text(b, d.Name), d.Size)
	}
	b = w.list(w.attributes(b, attributes), variableTag, len(variables))
	for _, v := range variables {
		b = w.count(w.text(b, v.Name), len(v.Dims))
		for _, d := range v.Dims {
			b = w.count(b, slices.Index(dims, d))
		}
		b = binary.BigEndian.AppendUint32(w.attributes(b, v.Attributes), uint32(v.Type))
		b = binary.BigEndian.AppendUint64(w.count(b, v.bytes()), uint64(v.begin))
	}
	return b
}

func appendValues(b []byte, t Type, values []float64) []byte {
	for _, x := range values {
		if t == Float {
			b = binary.BigEndian.AppendUint32(b, math.Float32bits(float32(x)))
		} else {
			b = binary.BigEndian.AppendUint64(b, math.Float64bits(x))
		}
	}
	return b
}

// Write appends values of type Float or Double.
func (w *Writer) Write(t Type, values []float64) error {
	for len(values) > 0 {
		if w.w.Available() < t.size() {
			if err := w.w.Flush(); err != nil {
				return err
			}
		}
		n := min(len(values), w.w.Available()/t.size())
		if _, err := w.w.Write(appendValues(w.w.AvailableBuffer(), t, values[:n])); err != nil {
			return err
		}
		values = values[n:]
	}
	return nil
}

// Finish flushes the data and puts the number of records in the header.
func (w *Writer) Finish(records int) error {
	if err := w.w.Flush(); err != nil {
		return err
	}
	_, err := w.file.WriteAt(w.count(nil, records), 4)
	return err
}
