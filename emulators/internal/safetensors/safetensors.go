// Package safetensors reads and writes floating-point arrays in the safetensors format:
// a little-endian header length, a JSON header, and the arrays end to end.
package safetensors

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Tensor is a row-major array.
type Tensor struct {
	Shape []int
	Data  []float64
}

// File is the content of a safetensors file.
type File struct {
	Metadata map[string]string
	Tensors  map[string]Tensor
}

const (
	metadataKey = "__metadata__"
	lengthBytes = 8
)

type entry struct {
	Type    string `json:"dtype"`
	Shape   []int  `json:"shape"`
	Offsets [2]int `json:"data_offsets"`
}

var widths = map[string]int{"F32": 4, "F64": 8}

// Encode stores each tensor as F32 if that loses nothing, and otherwise as F64.
func (f File) Encode() ([]byte, error) {
	header := map[string]any{metadataKey: f.Metadata}
	var body []byte
	for _, kind := range []string{"F64", "F32"} { // the wider first keeps every array aligned
		for _, name := range slices.Sorted(maps.Keys(f.Tensors)) {
			t, start := f.Tensors[name], len(body)
			if wide := slices.ContainsFunc(t.Data, func(v float64) bool { return float64(float32(v)) != v }); wide != (kind == "F64") {
				continue
			}
			body = slices.Grow(body, widths[kind]*len(t.Data))
			for _, v := range t.Data {
				if kind == "F64" {
					body = binary.LittleEndian.AppendUint64(body, math.Float64bits(v))
				} else {
					body = binary.LittleEndian.AppendUint32(body, math.Float32bits(float32(v)))
				}
			}
			header[name] = entry{kind, append([]int{}, t.Shape...), [2]int{start, len(body)}}
		}
	}
	text, err := json.Marshal(header)
	if err != nil {
		return nil, err
	}
	text = append(text, bytes.Repeat([]byte{' '}, -len(text)&7)...)
	return slices.Concat(binary.LittleEndian.AppendUint64(nil, uint64(len(text))), text, body), nil
}

// Decode parses a whole file.
func Decode(data []byte) (File, error) {
	if len(data) <= lengthBytes {
		return File{}, fmt.Errorf("the file is truncated: it has only %d bytes", len(data))
	}
	if data[lengthBytes] != '{' {
		return File{}, errors.New("not a safetensors file")
	}
	length, data := binary.LittleEndian.Uint64(data), data[lengthBytes:]
	if length > uint64(len(data)) {
		return File{}, fmt.Errorf("the file is truncated: it holds %d of the header's %d bytes", len(data), length)
	}
	var header map[string]json.RawMessage
	if err := json.Unmarshal(data[:length], &header); err != nil {
		return File{}, fmt.Errorf("the header is damaged: %w", err)
	}
	f, body, used := File{Tensors: map[string]Tensor{}}, data[length:], 0
	for _, name := range slices.Sorted(maps.Keys(header)) {
		if name == metadataKey {
			if err := json.Unmarshal(header[name], &f.Metadata); err != nil {
				return File{}, fmt.Errorf("the metadata are damaged: %w", err)
			}
			continue
		}
		var e entry
		if err := json.Unmarshal(header[name], &e); err != nil {
			return File{}, fmt.Errorf("the header of tensor %q is damaged: %w", name, err)
		}
		if err := e.check(len(body)); err != nil {
			return File{}, fmt.Errorf("tensor %q: %w", name, err)
		}
		if used += e.Offsets[1] - e.Offsets[0]; used > len(body) {
			return File{}, fmt.Errorf("tensor %q overlaps another", name)
		}
		f.Tensors[name] = e.read(body)
	}
	if used != len(body) {
		return File{}, fmt.Errorf("%d bytes of the file belong to no tensor", len(body)-used)
	}
	return f, nil
}

func (e entry) check(available int) error {
	size := float64(widths[e.Type]) // a float cannot overflow
	if size == 0 {
		return fmt.Errorf("its type is %s; convert it to F32 or F64", e.Type)
	}
	for _, n := range e.Shape {
		if n < 0 {
			return fmt.Errorf("its shape is %v", e.Shape)
		}
		size *= float64(n)
	}
	start, end := e.Offsets[0], e.Offsets[1]
	if start < 0 || end < start || float64(end-start) != size {
		return fmt.Errorf("bytes %d to %d do not fit its shape %v", start, end, e.Shape)
	}
	if end > available {
		return fmt.Errorf("the file is truncated: the tensor ends at byte %d of the data, but there are only %d", end, available)
	}
	return nil
}

func (e entry) read(body []byte) Tensor {
	raw, width := body[e.Offsets[0]:e.Offsets[1]], widths[e.Type]
	values := make([]float64, len(raw)/width)
	for i := range values {
		if width == 8 {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
		} else {
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:])))
		}
	}
	return Tensor{e.Shape, values}
}
