package zarr

import (
	"cmp"
	"fmt"
	"path"
	"slices"
)

// arrayV2 is a .zarray document.
type arrayV2 struct {
	Format        int `json:"zarr_format"`
	Shape, Chunks []int
	DType         any
	Compressor    *extension
	Filters       []extension
	Fill          any `json:"fill_value"`
	Order         string
	Separator     string `json:"dimension_separator"`
}

func (s *Store) nodeV2(name string) (n node, err error) {
	var m arrayV2
	file := path.Join(name, ".zarray")
	isArray, err := s.document(file, &m)
	if err != nil {
		return n, err
	}
	if isArray {
		if n.array, err = m.array(); err != nil {
			return n, damaged(file, err)
		}
	} else if n.group, err = s.document(path.Join(name, ".zgroup"), new(struct{})); err != nil {
		return n, err
	}
	_, err = s.document(path.Join(name, ".zattrs"), &n.attributes)
	return n, err
}

func (m arrayV2) array() (*Array, error) {
	if m.Format != 2 {
		return nil, fmt.Errorf("zarr_format is %d, not 2", m.Format)
	}
	a := &Array{Shape: m.Shape, Chunks: m.Chunks, separator: cmp.Or(m.Separator, ".")}
	if err := a.checkGrid(); err != nil {
		return nil, err
	}
	if m.Order == "F" {
		slices.Reverse(a.order)
	} else if m.Order != "C" {
		return nil, fmt.Errorf("order is %q, not C or F", m.Order)
	}
	if m.DType == nil {
		return nil, fmt.Errorf("there is no dtype")
	}
	a.stored = numpyType(fmt.Sprint(m.DType))
	codecs := m.Filters
	if a.stored.name == "|O" && len(codecs) > 0 && isVariableText(codecs[0].name) {
		a.stored.Kind, codecs = Text, codecs[1:]
	}
	if m.Compressor != nil {
		codecs = append(codecs, *m.Compressor)
	}
	return a, a.finish(m.Fill, codecs)
}
