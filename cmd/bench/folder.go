package main

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
)

// folder holds the inputs of one work, and the answer of the last contender, as raw little-endian float64.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) write(name string, data []float64) error {
	raw, err := binary.Append(nil, binary.LittleEndian, data)
	return errors.Join(err, os.WriteFile(f.path(name+".f64"), raw, 0o644))
}

func (f folder) read(name string) ([]float64, error) {
	raw, err := os.ReadFile(f.path(name + ".f64"))
	if err != nil {
		return nil, err
	}
	data := make([]float64, len(raw)/8)
	_, err = binary.Decode(raw, binary.LittleEndian, data)
	return data, err
}
